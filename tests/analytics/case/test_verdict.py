from dataclasses import replace

import pytest

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.case.verdict import Findings, primary_of
from analytics.engine import Engine
from analytics.findings.judgement import Judgement, Lean
from analytics.methods.chance.method import CHANCE
from analytics.methods.selection.method import SELECTION
from analytics.methods.surface.adequacy import FitCheck, Misfit
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.result import SurfaceResult
from analytics.records.source import DataFile
from analytics.simulation import INVOLUNTARY_REASONS, WINDOW, simulated_employer
from components.pages.findings.page import PAGE as FINDINGS
from components.pages.selection.page import PAGE as SELECTION_PAGE
from components.ui.blocks import TableBlock, text_of

FLOW = {"file": "roster.csv", "start": WINDOW.start, "end": WINDOW.end, "involuntary": INVOLUNTARY_REASONS}
PLAINTIFF = {"name": "A", "date": "2022-03-18", "age": 56}


def typed(a, b, c, d, **parts):
    return Study(Analysis.parse({"selection": {"tables": [[a, b, c, d]]}} | parts), {}, Engine())


def said(page, study):
    return " ".join(text_of(block.text) for block in page.blocks(study) if hasattr(block, "text"))


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("verdict") / "roster.csv"
    simulated_employer(300, age_effect=2).roster.to_csv(path, index=False)
    quick = {"surface": {"period_days": 183, "band_years": 10}, "chance": {"replays": 200}}
    analysis = Analysis.parse({"flow": FLOW, "plaintiffs": [PLAINTIFF]} | quick)
    return Study(analysis, {"roster.csv": DataFile.at(path)}, Engine(), all_flow_methods=False)


@pytest.mark.parametrize(
    ("above", "below", "lean"),
    [(0.024, 0.98, Lean.WORSE), (0.025, 0.98, Lean.UNCLEAR), (0.99, 0.02, Lean.BETTER), (1, 1, Lean.UNCLEAR)],
)
def test_a_share_has_half_of_the_two_sided_bar(above, below, lean):
    assert Judgement("surface", probability=0.99).by_shares(above, below, 0.05).lean is lean


def test_other_analyses_never_outvote_the_named_one():
    others = [Judgement(name, lean=Lean.WORSE) for name in ("cox", "selection", "pay")]
    others += [Judgement("day", 0, Lean.UNCLEAR), Judgement("day", 1, Lean.WORSE), Judgement("bands", 0)]
    (verdict,) = Findings(0.05, "surface", (Judgement("surface", 0, Lean.UNCLEAR), *others), ()).verdicts
    found = verdict.summary()
    assert (found["verdict"], found["corroborated_by"]) == ("not significant", ["day"])
    assert found["not_corroborated_by"] == ["cox", "selection"]


@pytest.mark.parametrize(
    ("parts", "primary"),
    [
        ({"flow": FLOW, "plaintiffs": [PLAINTIFF]}, "surface"),
        ({"flow": FLOW, "plaintiffs": [PLAINTIFF], "findings": {"verdict_from": "cox"}}, "cox"),
        ({"flow": FLOW, "plaintiffs": [PLAINTIFF], "comparison": {"protected": {"Sex": "F"}}}, "selection"),
        ({"flow": FLOW, "comparison": {"adjust_for": ["Grade"]}}, "explanations"),
        ({"pay": {"file": "pay.csv"}}, "pay"),
    ],
)
def test_the_kind_of_case_decides_which_analysis_gives_the_verdict(parts, primary):
    analysis = Analysis.parse(parts)
    assert primary_of(analysis, analysis.comparison) == primary


def test_one_bar_moves_the_verdict_and_the_methods_own_page():
    # R's fisher.test gives 0.0857 for 19 of 28 against 9 of 22.
    for significance, verdict in ((0.05, "not significant"), (0.1, "disadvantage")):
        study = typed(19, 9, 9, 13, findings={"significance": significance})
        given = study.summary()["findings"]["verdicts"][0]
        assert (given["verdict"], given["p"]) == (verdict, pytest.approx(0.0857, abs=1e-4))
        assert ("that is statistically significant" in said(SELECTION_PAGE, study)) == (significance == 0.1)
        assert study.result(SELECTION).pooled.ratio.level == 1 - significance


@pytest.mark.parametrize("change", [{"selection.sides": "one"}, {"selection.level": 0.9}])
def test_a_page_with_its_own_bar_says_so_and_leaves_the_verdict_alone(change):
    study = typed(19, 9, 9, 13).changed(change)
    assert "its own level or sides" in said(SELECTION_PAGE, study)
    assert study.findings.verdicts[0].given.lean is Lean.UNCLEAR


def test_a_lone_termination_gives_no_verdict_however_small_its_p_value():
    study = typed(1, 1, 0, 98)  # Fisher's p is 2 in 100
    assert study.summary()["findings"]["analyses"] == []
    assert "There is no finding." in said(FINDINGS, study)
    assert not any(isinstance(block, TableBlock) for block in FINDINGS.blocks(study))
    assert "Chance gives" not in said(FINDINGS, study)
    assert "No test can tell" in said(SELECTION_PAGE, study)


def test_the_surfaces_verdict_rests_on_its_share(study):
    both = replace(study, analysis=study.analysis.replace(bands={}))
    given, chance = both.section_summary("findings")["verdicts"][0], both.result(CHANCE)
    assert (given["verdict"], given["share"]) == ("disadvantage", chance.plaintiffs[0].share)
    assert given["corroborated_by"] == ["bands"]
    assert both.findings.of("bands", 0).share == chance.by_bands[0].share


def test_the_surface_gives_no_verdict_on_the_plaintiffs_own_termination_alone(study, tmp_path):
    employer = simulated_employer(300, age_effect=2)
    plaintiff, roster = employer.plaintiffs()[0], employer.roster
    roster.loc[roster["Employee ID"] == plaintiff.id, "Termination Reason"] = "Misconduct"
    roster.to_csv(tmp_path / "a.csv", index=False)
    analysis = study.analysis.replace(flow=FLOW | {"involuntary": ["Misconduct"]}, plaintiffs=[plaintiff])
    lone = replace(study, analysis=analysis, files={"roster.csv": DataFile.at(tmp_path / "a.csv")})
    given = lone.findings.verdicts[0].given
    assert (given.share, given.lean, given.is_informative) == (1, None, False)


def test_the_surface_gives_no_verdict_where_it_does_not_fit(study, monkeypatch):
    point = study.result(SURFACE).plaintiffs[0]
    for band, lean in ((point.band, None), (point.band - 1, Lean.WORSE)):
        misfit = Misfit("there", range(point.period + 1), range(band, band + 1), 30, 10.0, 5.0)
        monkeypatch.setattr(SurfaceResult, "fit", FitCheck((misfit,)))
        assert replace(study).findings.verdicts[0].given.lean is lean


def test_a_probability_without_a_share_is_given_but_gets_no_verdict(study):
    parts = {name: part for name, part in study.analysis.given().items() if name != "chance"}
    unasked = replace(study, analysis=Analysis.parse(parts))
    for each in (unasked, study.changed({"surface.baseline": "smooth"})):
        given = each.findings.verdicts[0].given
        assert given.lean is None and given.probability > 0.9
    assert "needs a [chance] section" in said(FINDINGS, unasked)


def test_an_analysis_that_does_not_make_people_alike_gives_no_verdict(study):
    named = {"findings.verdict_from": "selection", "selection.sweep_to": 40}
    parts = {name: part for name, part in study.analysis.given().items() if name in ("flow", "plaintiffs")}
    alone = replace(study, analysis=Analysis.parse(parts)).changed(named)
    assert alone.findings.verdicts[0].given.lean is Lean.WORSE
    given = alone.changed({"comparison.adjust_for": ["Grade"]}).findings.verdicts[0].given
    assert (given.lean, given.note) == (None, "It does not allow for Grade.")
