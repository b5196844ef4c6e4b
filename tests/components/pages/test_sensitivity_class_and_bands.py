"""The Sensitivity, Class and Age bands pages."""

import re
from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import plotly.graph_objects as go
import pytest

from analytics import simulation
from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.methods.bands.method import BANDS
from analytics.methods.surface.classwide.method import CLASS
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.methods.surface.sensitivity.trimmed import fit_trimmed
from analytics.records.source import DataFile
from cache.engine import NotReady
from cache.jobs import Job
from components.pages.bands import page as bands
from components.pages.classwide import page as questions
from components.pages.sensitivity import page as sensitivity
from components.pages.surface import page as surface
from components.ui import wording
from components.ui.blocks import (
    Cards,
    Figure,
    Lead,
    Listing,
    Note,
    Problem,
    TableBlock,
    Waiting,
    flattened,
    text_of,
)

PAGES = [sensitivity.PAGE, questions.PAGE, bands.PAGE]
PINNED = {"sensitivity.pinned": {"period_days": 120, "band_years": 5, "cutoff": 45}}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    employer, path = simulation.simulated_employer(), tmp_path_factory.mktemp("rivals") / "roster.csv"
    employer.roster.to_csv(path, index=False)
    window = simulation.WINDOW
    analysis = Analysis(plaintiffs=employer.plaintiffs(), events=[simulation.NEW_CEO]).changed(
        {
            "flow.file": "roster",
            "flow.involuntary": simulation.INVOLUNTARY_REASONS,
            "flow.start": window.start,
        }
        | {"flow.end": window.end, "surface.period_days": 182, "surface.band_years": 5}
    )
    return Study(analysis, {"roster": DataFile.at(path)}, Engine())


def found(page, study, kind):
    return [block for block in flattened(page.blocks(study)) if isinstance(block, kind)]


def lead(page, study):
    return text_of(found(page, study, Lead)[0].text)


def with_parties(study, **parties):
    return replace(study, analysis=study.analysis.replace(**parties))


class Unfinished(Engine):
    """As the server is while no sampler, and no fit of another model, has finished."""

    def __init__(self, engine):
        self.engine = engine

    def compute(self, step, *arguments):
        if step is fit_trimmed and arguments[2].slope_sd == 10:
            raise NotReady(Job("fit", "case", False, "running"))
        return self.engine.compute(step, *arguments)

    def sample(self, step, *arguments):
        raise NotReady(Job("run", "case", True))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.slug)
@pytest.mark.parametrize(
    "changes",
    [
        {},
        PINNED | {"bands.jump_event": 1, "questions.reference_oldest": 29},
        PINNED | {"surface.map": "odds", "sensitivity.view": "3d", "bands.edges": [30, 35, 40, 45, 50, 55]},
        {
            "surface.smoothness": 0.1,
            "surface.anisotropy": 3,
            "sensitivity.basis_vector": 30,
            "bands.held": True,
        },
        {"bands.jump_date": "2020-02-02", "questions.event_date": "2020-02-02", "surface.plaintiff": 9},
    ],
)
def test_every_figure_is_valid_and_the_controls_are_there(page, changes, study):
    changed = study.changed(changes)
    figures = found(page, changed, Figure)
    assert not found(page, changed, Problem)
    assert len({figure.key for figure in figures}) == len(figures) > 0
    for figure in figures:
        go.Figure(figure.figure)
    assert page.controls(SimpleNamespace(analysis=changed.analysis, study=changed))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.slug)
@pytest.mark.parametrize("plaintiffs", [[], [{"name": "<b>X</b>", "date": date(2001, 1, 1), "age": 50}]])
def test_a_case_without_a_usable_plaintiff_still_has_a_page(page, plaintiffs, study):
    changed = with_parties(study, plaintiffs=plaintiffs, events=[]).changed(PINNED)
    assert found(page, changed, Figure)
    assert not found(page, changed, Problem)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.slug)
def test_names_are_escaped_in_figures(page, study):
    named = [each.replace(name="<b>X</b>") for each in study.analysis.plaintiffs]
    changed = with_parties(study, plaintiffs=named, events=[simulation.NEW_CEO.replace(name="<b>X</b>")])
    figures = [
        str(each.figure) for each in found(page, changed.changed(PINNED | {"bands.jump_event": 1}), Figure)
    ]
    assert not any("<b>X" in figure for figure in figures)
    assert any("&lt;b&gt;X" in figure for figure in figures)


def test_the_sentence_gives_the_range_and_the_crossing(study):
    second = study.changed({"surface.plaintiff": 2})
    robustness = second.result(SENSITIVITY).robustness[1]
    (crossing,) = robustness.overall.crossings(0.7)
    low, high = map(wording.probability, robustness.stated_range)
    assert f"from {low} to {high}." in lead(sensitivity.PAGE, second)
    plot = str(vars(sensitivity.PAGE.exhibit(second, "robustness-2")))
    assert f"falls below the 70% threshold at roughness {wording.significant(crossing.at, 2)}" in plot


def test_the_two_surfaces_share_one_scale(study):
    changed = study.changed(PINNED | {"surface.map": "odds", "surface.roughness": 100})
    pinned, current = (
        sensitivity.PAGE.exhibit(changed, key).figure["data"][0] for key in ("pinned", "current")
    )
    assert pinned["zmax"] == current["zmax"] == -pinned["zmin"]


def test_many_plaintiffs_are_drawn_a_batch_at_a_time(study):
    many = [study.analysis.plaintiffs[0].replace(name=f"P{age}", age=age) for age in range(41, 49)]
    changed = with_parties(study, plaintiffs=many).changed({"surface.plaintiff": 8})
    changed = replace(changed, engine=Unfinished(study.engine))
    assert [card.title for card in found(sensitivity.PAGE, changed, Cards)[0].cards] == ["P47", "P48"]
    assert sensitivity.PAGE.exhibit(changed, "robustness-8").title == "Robustness: P48"


def test_unfinished_alternatives_hold_up_nothing_else(study):
    waiting = replace(study, engine=Unfinished(study.engine))
    (table,) = found(sensitivity.PAGE, waiting, TableBlock)
    assert len(table.rows) == 3
    assert "Still to come: 5 rows" in table.note
    assert len(found(sensitivity.PAGE, waiting, Waiting)) == 1
    assert len(found(sensitivity.PAGE, waiting, Figure)) == 3


def test_a_pin_that_fails_leaves_the_rest_of_the_page(study):
    changed = study.changed({"sensitivity.pinned": {"cutoff": 80}})
    assert "pinned setting has no result" in found(sensitivity.PAGE, changed, Problem)[0].text
    assert sensitivity.PAGE.exhibit(changed, "robustness-1")


def test_the_class_page_says_which_draws_it_used(study):
    def notes(each):
        return " ".join(text_of(note.text) for note in found(questions.PAGE, each, Note))

    sampled = study.changed({"surface.method": "mcmc", "surface.draws": 200})
    assert "800 whole surfaces drawn by the MCMC run" in notes(sampled)
    unfinished = notes(replace(sampled, engine=Unfinished(study.engine)))
    assert "drawn by the live fit" in unfinished
    assert "No MCMC run has finished" in unfinished


def test_the_class_page_lists_employees_as_personal_and_warns_against_hunting(study):
    (grid,) = found(questions.PAGE, study, Listing)
    assert grid.personal
    assert len(grid.frame) == len(study.result(CLASS).terminated)
    assert "hunting for the peak" in grid.note
    assert wording.a_probability(study.result(CLASS).overall.answer.probability) in lead(
        questions.PAGE, study
    )


def test_the_bands_page_sets_the_surface_beside_its_own_numbers(study):
    *own, surface = bands.PAGE.exhibit(study, "band-rivals").rows
    assert own[1][1].value == study.result(BANDS).plaintiffs[0].odds.probability
    assert surface[2].value == study.result(SURFACE).plaintiffs[1].probability


@pytest.mark.parametrize("page", [surface.PAGE, *PAGES])
def test_an_adjusted_page_says_who_was_compared_and_gives_the_unadjusted_figure(study, page):
    alike = study.changed({"comparison.within": ["Department"], "comparison.adjust_for": ["Grade"]})
    assert not found(page, alike, Problem)
    assert "mong employees in the same Department, with the same Grade, " in lead(page, alike)
    before, after = (found(page, each, Cards)[0].cards[0] for each in (study, alike))
    assert re.search(f"nadjusted(:| probability) {before.value}", " ".join([after.label, *after.lines]))
