import base64
from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import numpy as np
import plotly.graph_objects as go
import pytest

from analytics import simulation
from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.methods.surface.method import SURFACE
from analytics.records.source import DataFile
from cache.engine import NotReady
from cache.jobs import Job
from components.pages.classwide.page import PAGE as CLASS_PAGE
from components.pages.findings.page import PAGE as FINDINGS_PAGE
from components.pages.methods import METHOD_PAGES
from components.pages.surface.page import PAGE
from components.ui import wording
from components.ui.blocks import (
    Cards,
    Caution,
    Figure,
    Lead,
    Problem,
    TableBlock,
    Text,
    Waiting,
    flattened,
    on_paper,
    text_of,
)

ESCAPED = "&lt;b&gt;X&lt;/b&gt;"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    employer, path = simulation.simulated_employer(), tmp_path_factory.mktemp("surface") / "roster.csv"
    employer.roster.to_csv(path, index=False)
    window = {"start": simulation.WINDOW.start, "end": simulation.WINDOW.end}
    parts = {
        "flow": {"file": "roster", "involuntary": simulation.INVOLUNTARY_REASONS, **window},
        "plaintiffs": employer.plaintiffs(),
        "events": [simulation.NEW_CEO],
        "surface": {"period_days": 28},
    }
    return Study(Analysis.parse(parts), {"roster": DataFile.at(path)}, Engine())


def changed(study, **settings):
    return study.changed({f"surface.{name}": value for name, value in settings.items()})


def with_parties(study, **parties):
    return replace(study, analysis=study.analysis.replace(**parties))


def blocks(study, kind):
    return [block for block in flattened(PAGE.blocks(study)) if isinstance(block, kind)]


def figures(study):
    return {block.key: block.figure for block in blocks(study, Figure)}


def unpacked(array):
    values = np.frombuffer(base64.b64decode(array["bdata"]), "<f4")
    return values.reshape([int(size) for size in array["shape"].split(",")])


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"view": "flat", "baseline": "smooth", "cutoff": 45},
        {"map": "odds", "smoothness": 0.01, "anisotropy": 3},
        {"rates": "elicited", "roughness": 3, "anisotropy": [1, 0, 0, 0, 0, 2], "shape": 0.1},
        {"point_date": date(2019, 1, 1), "point_age": 67},
        {"point_date": date(1990, 1, 1), "plaintiff": 9},
    ],
)
def test_every_figure_is_valid_and_no_text_holds_nan(study, settings):
    study = changed(study, **settings)
    shown = blocks(study, Figure)
    assert len(shown) >= 4
    for block in shown:
        go.Figure(block.figure)
        assert "nan" not in block.description.split()
    assert not blocks(study, Problem)
    assert PAGE.controls(SimpleNamespace(analysis=study.analysis, study=study))


def test_the_sentence_cards_table_and_figures_agree(study):
    study = changed(study, plaintiff=2, roughness=5)
    plaintiff, plots = study.result(SURFACE).plaintiffs[1], figures(study)
    assert wording.a_probability(plaintiff.probability) in blocks(study, Lead)[0].text
    assert [card.chosen for card in blocks(study, Cards)[0].cards] == [False, True]
    assert blocks(study, TableBlock)[0].rows[1][3].value == plaintiff.probability
    from_oldest = plaintiff.band - study.result(SURFACE).grid.bands, plaintiff.period
    heights = [
        unpacked(plots[key]["data"][0]["z"])[from_oldest]
        for key in ("probability", "probability-map", "odds")
    ]
    assert heights == pytest.approx(
        [plaintiff.probability, plaintiff.probability, plaintiff.ratio.log], abs=1e-5
    )
    expected = [plaintiff.ratio.value, plaintiff.ratio.low, plaintiff.ratio.high]
    assert unpacked(plots["over-time"]["data"][1]["customdata"])[plaintiff.period] == pytest.approx(
        expected, 1e-4
    )
    assert unpacked(plots["over-age"]["data"][1]["customdata"])[plaintiff.band] == pytest.approx(
        expected, 1e-4
    )


def test_empty_cells_are_masked_and_the_plane_follows_the_threshold(study):
    surface, plane = figures(changed(study, threshold=0.85))["probability"]["data"][:2]
    grid = study.result(SURFACE).grid
    assert (np.isnan(unpacked(surface["z"]).T) == (grid.at_risk[:, grid.protected] == 0)).all()
    assert plane["z"] == [0.85] * 4


def test_a_chosen_point_is_not_passed_off_as_a_plaintiff(study):
    study = changed(study, point_age=45)
    lead = blocks(study, Lead)[0].text
    assert "aged 44–45" in lead
    assert "18 March 2022" in lead
    assert "Plaintiff" not in lead
    assert [card.title for card in blocks(study, Cards)[0].cards if card.chosen] == ["Chosen point"]


def test_without_plaintiffs_the_page_looks_at_the_largest_layoff(study):
    study = with_parties(study, plaintiffs=[])
    assert study.result(SURFACE).focus.period == study.result(SURFACE).grid.terminated.sum(axis=1).argmax()
    assert "over-age" in figures(study)


def test_a_plaintiff_outside_the_window_is_explained(study):
    study = with_parties(study, plaintiffs=[{"name": "Plaintiff C", "date": "2030-01-01", "age": 50}])
    assert "no estimate for Plaintiff C" in blocks(study, Lead)[0].text
    assert "outside the window" in blocks(study, Caution)[0].text
    assert "odds" in figures(study)


def test_names_stay_text_in_figures(study):
    party = {"name": "<b>X</b>", "date": "2021-01-01"}
    plots = figures(with_parties(study, plaintiffs=[party | {"age": 50}], events=[party]))
    assert ESCAPED in str(plots["odds"]["layout"])
    assert "<b>X" not in str(plots)


def test_the_panel_appears_when_there_is_nothing_to_compare(study):
    study = changed(study, cutoff=18)
    assert [problem.text[:15] for problem in blocks(study, Problem)] == ["Nobody under 18"]
    assert PAGE.controls(SimpleNamespace(analysis=study.analysis, study=study))


class NoRunYet(Engine):
    def sample(self, step, *arguments):
        raise NotReady(Job("run", "case", True))


def test_where_only_the_oldest_were_laid_off_there_is_one_limit_and_a_run_starts_unasked(study, tmp_path):
    rows = [f"{1997 - 2 * k}-01-01,2018-01-01,{'2021-06-15,Layoff' if k > 15 else ','}" for k in range(20)]
    path = tmp_path / "firm.csv"
    path.write_text("\n".join(["Date of Birth,Hire Date,Termination Date,Termination Reason", *rows]))
    changes = {"flow.involuntary": ["Layoff"], "surface.period_days": 366, "surface.method": "mcmc"}
    firm = with_parties(study, plaintiffs=[{"name": "P", "date": "2021-06-15", "age": 60}]).changed(changes)
    firm = Study(firm.analysis, {"roster": DataFile.at(path)}, NoRunYet())
    ratio, size = firm.shown(SURFACE).focus.ratio, " ".join(blocks(firm, Cards)[0].cards[0].lines)
    assert ratio.value > 1000
    assert f"had at least {wording.ratio(ratio.low)} times" in size
    assert "no upper limit" in size
    for page in (FINDINGS_PAGE, *METHOD_PAGES):
        if page.slug in ("findings", "surface", "chance", "sensitivity", "questions"):
            answer = page.answer(firm)
            assert any(isinstance(block, Waiting) and block.unasked for block in answer), page.slug
    members = CLASS_PAGE.exhibit(firm, "class-members").frame
    assert members["Lower 90% limit"].notna().all()
    assert members[["Odds ratio", "Upper 90% limit"]].isna().all(axis=None)
    assert not blocks(changed(firm, slope_sd=0.5, roughness=0.01), Waiting)[0].unasked


def test_a_report_says_that_there_is_no_plaintiff_without_asking_for_one(study):
    texts = [each.text for each in PAGE.answer(with_parties(study, plaintiffs=())) if isinstance(each, Text)]
    assert list(map(text_of, texts)) == ["No plaintiff is entered yet. Add one on the Case page."]
    assert list(map(on_paper, texts)) == ["No plaintiff is entered yet."]
