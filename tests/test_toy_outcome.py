"""An outcome added by an adapter and its words alone gets every page that can apply, and a report."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analytics.case.methods import METHODS
from analytics.case.study import Study
from analytics.claim.outcome import OUTCOMES
from analytics.decisions.adapters import ADAPTERS
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.bands.method import BANDS
from analytics.methods.chance.method import CHANCE
from analytics.methods.chance.permutations import PermutationNull
from analytics.methods.chance.replays import own_spells, passed_over_counts
from analytics.methods.chance.settings import ReplaySettings
from analytics.methods.selection.method import SELECTION
from analytics.methods.surface.classwide.method import CLASS
from analytics.methods.surface.grid import count_grid
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.model import checked_counts
from analytics.methods.timing.method import TIMING
from components.exports.document import printable, texts_of
from components.pages.curves.words import TABLEMAN_STAHEL
from components.pages.report.content.every_page import every_page
from components.pages.report.content.experts_report import experts_report
from components.pages.report.content.material import Material
from components.pages.report.content.numbers import numbers_of
from components.pages.reported import available_pages
from components.ui.blocks import Figure, Problem
from tests.toy_outcome import AWARD, add_awards, awards, write_case

OF_TERMINATIONS = re.compile(
    r"[^.\n]*(?:terminat|dismiss|layoff|laid off|let \w+ go|involuntar|adverse|higher odds)[^.\n]*",
    re.IGNORECASE,
)
LABELS = re.compile(r'"(?:name|text|hovertemplate)": "([^"]*)"')
PLAINTIFF = '[[plaintiffs]]\nname = "Plaintiff A"\nage = 55\ndate = 2020-06-01\n'
QUICK = """
[surface]
period_days = 183
band_years = 10
draws = 100
[bands]
period_days = 183
[chance]
replays = 200
[curves]
resamples = 200
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("awards")


@pytest.fixture(scope="module")
def study(folder):
    """As on the server, where flow data set up every method unasked."""
    with pytest.MonkeyPatch.context() as monkeypatch:
        add_awards(monkeypatch)
        monkeypatch.setitem(OUTCOMES, "burden", replace(AWARD, is_adverse=True))
        monkeypatch.setitem(ADAPTERS, "burden", awards)
        path = write_case(folder)
        path.write_text(path.read_text() + QUICK + PLAINTIFF)
        loaded = Study.load(path, Engine())
        yield Study(loaded.analysis, loaded.files, loaded.engine)


def said(parts):
    return "\n".join(text for part in parts for text in texts_of(part))


def test_fewer_awards_are_a_disadvantage(study, folder):
    results = study.changed({"findings.verdict_from": "explanations"}).summary(["explanations", "findings"])
    (headline,), (verdict,) = results["explanations"]["headlines"], results["findings"]["verdicts"]
    assert headline["chosen_in_all"] == pd.read_csv(folder / "staff.csv")["Honoured On"].count()
    assert headline["observed"] < headline["expected"]
    assert headline["is_worse"]
    assert (verdict["analysis"], verdict["verdict"]) == ("explanations", "disadvantage")
    leans = {one["analysis"]: one["verdict"] for one in results["findings"]["analyses"]}
    assert leans["cox"] == leans["surface"] == leans["bands"] == "disadvantage"
    assert "advantage" not in leans.values()
    states = {one["code"]: one["state"] for one in results["findings"]["challenges"]}
    assert states["explanations"] == states["one-unit"] == "holds"


def test_the_same_choices_point_the_other_way_where_being_chosen_is_bad(study):
    sides = study, study.changed({"comparison.outcome": "burden"})
    by_mcmc = [one.changed({"surface.method": "mcmc"}).result(SURFACE).plaintiffs[0] for one in sides]
    for good, bad in (
        [one.result(SURFACE).plaintiffs[0] for one in sides],
        [one.result(BANDS).plaintiffs[0].odds for one in sides],
        [one.result(CLASS).overall.answer for one in sides],
        by_mcmc,
    ):
        assert good.ratio == bad.ratio
        assert good.ratio.value < 1
        assert good.probability > 0.9
        assert good.probability == pytest.approx(1 - bad.probability)


def test_selection_counts_those_chosen_and_tests_for_too_few(study):
    result = study.changed({"comparison.within": []}).result(SELECTION)
    first = result.strata[0]
    a, c = first.protected_adverse, first.others_adverse
    table = [[a, first.protected_total - a], [c, first.others_total - c]]
    odds_ratio, p = stats.fisher_exact(table, alternative="less")
    assert (first.ratio.value, first.fisher.p_one_sided) == pytest.approx((odds_ratio, p))
    assert first.shortfall == pytest.approx(first.expected - a)
    assert first.four_fifths_ratio == pytest.approx(first.protected_rate / first.others_rate)
    tests = result.exact, result.mantel_haenszel, result.woolf, result.logistic, result.sweep[0].exact
    assert all(test.p_one_sided < 0.001 for test in tests)
    assert 0.3 < result.power.smallest_odds_ratio < 1


def test_a_plaintiff_who_was_passed_over_stays_so_in_their_own_pool(study):
    pools = study.result(CHANCE).surface.pools
    grid = count_grid(pools, study.settings(SURFACE))
    counts, (stay,) = checked_counts(grid, "free"), own_spells(pools, study.plaintiffs)
    null = PermutationNull(counts, np.ones((len(counts.cells), 1)), ReplaySettings(replays=200))
    (own,) = passed_over_counts(null, pools, grid.risk_sets, study.plaintiffs, grid.band_of)
    office = study.timeline.columns["Office"].iloc[stay]
    assert pools.units.names[grid.risk_sets.unit[own]] == f"Office {office}"
    assert grid.window.date(grid.risk_sets.day[own]) == study.plaintiffs[0].date
    at_risk = counts.at_risk.copy()
    at_risk[own] = 1  # the plaintiff alone
    alone = PermutationNull(counts._replace(at_risk=at_risk), null.design, null.settings)
    risk_set = np.searchsorted(counts.starts, own, "right") - 1
    assert own in alone.draw(risk_set)[1:]
    assert own not in alone.draw(risk_set, own, is_chosen=False)[1:]
    assert study.result(CHANCE).smallest_odds_ratio(0) < 1


def test_every_page_speaks_in_the_outcomes_words(study):
    pages = available_pages(study)
    assert {"surface", "questions", "bands", "chance", "sensitivity", "selection", "curves"} < {
        page.slug for page in pages
    }
    for page in pages:
        blocks = list(printable(page.blocks(study), True))
        drawn = (json.dumps(one.figure, default=str) for one in blocks if isinstance(one, Figure))
        text = "\n".join([said(blocks), *(label for plot in drawn for label in LABELS.findall(plot))])
        assert not any(isinstance(one, Problem) for one in blocks)
        assert "award" in text
        assert OF_TERMINATIONS.findall(text) == [], page.slug


def test_the_reports_speak_in_the_outcomes_words(study):
    material = Material(study, "Awards", study.analysis.report)
    for document in (experts_report(material), every_page(material, list(material.pages))):
        text = said(part for chapter in document.chapters for part in chapter.parts)
        assert re.search(r"had \d+ of \d+ awards, where .* The records show a significant disadvantage", text)
        assert OF_TERMINATIONS.findall(text.replace(TABLEMAN_STAHEL, "")) == []  # a paper's title
    assert OF_TERMINATIONS.findall("\n".join(numbers_of(study).values)) == []


def test_a_method_for_terminations_is_set_apart_and_says_why(study):
    assert [method.name for method in METHODS if not study.scope(method.section).applies] == ["timing"]
    why = "The Covariate timing page concerns terminations alone, and this case is about awards."
    assert study.section_summary("anticipatory") == {"applies": False, "note": why}
    with pytest.raises(InputError, match="concerns terminations alone"):
        study.result(TIMING)
    assert not study.changed({"comparison.outcome": "hiring"}).scope("curves").applies
