"""Each demo teaches what the front page and docs/demos.md say that it does."""

import sys
from pathlib import Path

import numpy as np
import pytest
from numba.extending import is_jitted

from analytics.case.study import Study
from analytics.engine import Engine
from analytics.findings.challenges import challenges_summary
from analytics.findings.hiring import stages_of
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.surface.plain import STAND_INS
from analytics.records.flow import INVOLUNTARY
from analytics.simulation import WINDOW, simulated_employer
from analytics.stand_ins import standing_in
from cache.workspace import Workspace
from components.pages.case_list import demo, demo_files
from components.pages.data.rounds import proposed
from components.pages.findings.page import PAGE as FINDINGS
from components.pages.selection.page import PAGE as SELECTION_PAGE
from components.ui import wording
from components.ui.blocks import Cards, Caution


def opened(folder, which):
    workspace = Workspace(folder)
    case_id = demo.create_demo(workspace, "expert", which)
    assert "Simulated" in workspace.cases.get(case_id).name
    saved = workspace.cases.revision(case_id, 1)
    files = {name: workspace.files.verified(case_id, digest) for name, digest in saved.files.items()}
    # Only the sections named here run, which spares the test every other method.
    sections = (
        {"surface": {}, "chance": {"replays": 400}, "explanations": {}} if saved.analysis.has("flow") else {}
    )
    return Study(saved.analysis.replace(**sections), files, Engine(), all_flow_methods=False)


@pytest.fixture(scope="module")
def layoffs(tmp_path_factory):
    return opened(tmp_path_factory.mktemp("demo"), demo.LAYOFFS)


def verdicts(study):
    return [one["verdict"] for one in study.section_summary("findings")["verdicts"]]


def test_three_files_are_read_without_a_doubt_and_date_the_department_but_not_the_grade(layoffs):
    assert len(layoffs.files) == 3
    assert not layoffs.intake.warnings
    assert not layoffs.plaintiff_warnings()
    assert list(layoffs.flow.dated) == ["Department"]


def test_department_explains_part_of_the_gap_and_the_rest_is_significant_for_one_plaintiff(layoffs):
    raw, within = layoffs.section_summary("explanations")["steps"]
    assert 0.25 < within["log_odds_ratio"] / raw["log_odds_ratio"] < 0.75
    assert within["p"] < 0.01
    assert verdicts(layoffs) == ["disadvantage", "not significant"]


def test_the_worked_case_quotes_the_products_numbers(layoffs):
    page = " ".join((Path(__file__).parents[3] / "docs/worked-case.md").read_text(encoding="utf-8").split())
    flow, whole = layoffs.section_summary("flow"), layoffs.pattern.headline
    rounds = proposed(layoffs.changed({"flow.decision_column": ""}))
    explained = layoffs.section_summary("explanations")
    raw, within = (step["odds_ratio"] for step in explained["steps"])
    (operations,) = (one for one in explained["units"]["units"] if "Operations" in one["name"])
    a, b = layoffs.section_summary("surface")["plaintiffs"]
    rough_a, rough_b = layoffs.changed({"surface.roughness": 10}).section_summary("surface")["plaintiffs"]
    quoted = [
        f"here {wording.day(WINDOW.start)} to {wording.day(WINDOW.end)}",
        f"show {flow['employees']} employees and {flow['involuntary']} terminations",
        f"proposes {len(rounds)} rounds",
        f"fourth round is proposed for {wording.day(rounds[3].date)}",
        f"notices went out on {wording.day(layoffs.judged_plaintiffs[0].date)}",
        f"had {whole.observed} of the {whole.chosen_in_all} terminations, where {whole.expected:.1f} would",
        f"shortfall of {whole.shortfall:.1f}, or {whole.standard_deviations:.2f} standard deviations",
        f"were {a['odds_ratio']:.2f} times",
        f"a {b['probability']:.0%} probability",
        f"from {raw:.2f} down to {within:.2f}",
        f"worse in all {explained['units']['leaning']['observed']} departments",
        f"without Operations the odds ratio is {operations['left_out']['odds_ratio']:.2f}",
        f"Operations had {operations['chosen']} of",
        f"falls from {b['probability']:.0%} to {rough_b['probability']:.0%}",
        f"A's stays {wording.probability(rough_a['probability'])}",
    ]
    assert [phrase for phrase in quoted if phrase not in page] == []
    assert whole.p < 0.05 < operations["left_out"]["p"]
    assert [one["is_shown"] for one in layoffs.section_summary("findings")["plaintiffs"]] == [True, False]


def test_the_older_are_paid_less_and_grade_would_hide_it(layoffs):
    pay = layoffs.section_summary("pay")
    assert not (pay["warnings"] or layoffs.scope("pay").warnings)
    assert pay["direct"]["gaps"]["Date of Birth"]["high"]["percent"] < 0
    with_grade = layoffs.changed({"pay.qualifications": [*pay["qualifications"], "Grade"]}).section_summary(
        "pay"
    )
    assert with_grade["direct"]["gaps"]["Date of Birth"]["p_two_sided"] > 0.5
    assert [one["name"] for one in with_grade["without_controls"]] == ["Grade"]


def test_the_timing_correction_gives_back_what_the_latest_grade_seemed_to_explain(layoffs):
    fits = layoffs.changed({"anticipatory.draws": 200, "anticipatory.rounds": 1}).section_summary(
        "anticipatory"
    )
    raw, face_value, corrected = (
        fits[name]["protected"]["median"] for name in ("unadjusted", "face_value", "corrected")
    )
    assert corrected > 1.1 * face_value
    assert corrected - face_value > (raw - face_value) / 2


def test_the_age_blind_employer_looks_guilty_only_when_departments_are_ignored(tmp_path):
    study = opened(tmp_path, demo.AGE_BLIND)
    assert verdicts(study) == ["not significant"] * 2
    assert not any(isinstance(block, Caution) for block in FINDINGS.opening(study))
    unadjusted = study.changed({"comparison.within": []})
    assert verdicts(unadjusted) == ["disadvantage"] * 2
    assert [one["name"] for one in unadjusted.section_summary("explanations")["suspects"]] == ["Department"]


def test_the_disclosure_shows_a_disadvantage_within_job_titles(tmp_path):
    study = opened(tmp_path, demo.DISCLOSURE)
    selection = study.section_summary("selection")
    assert verdicts(study) == ["disadvantage"]
    assert (selection["disclosure"]["column"], selection["warnings"]) == ("Job Title", [])
    explanations = study.result(EXPLANATIONS)
    assert explanations.headline.ratio.value == pytest.approx(study.pattern.headline.ratio.value)
    assert not explanations.suspects
    (cards,) = (block for block in SELECTION_PAGE.answer(study) if isinstance(block, Cards))
    assert cards.cards[0].value == wording.ratio(study.pattern.headline.ratio)
    assert wording.interval(study.pattern.headline.ratio) in cards.cards[0].label


def test_the_history_and_the_disclosure_agree_with_the_roster():
    employer = simulated_employer(200, practices=demo.AGAINST_THE_OLDER)
    roster, flow, when = employer.roster, employer.flow, employer.plaintiffs()[0].date
    last = demo_files.production(employer)[demo_files.HISTORY].groupby(demo_files.ID).last()
    assert list(last["Department"]) == list(roster["Department"])
    assert list(last["Reason"]) == list(roster["Termination Reason"])
    (listed,) = demo_files.disclosure(employer, when).values()
    laid_off = (flow.exit == WINDOW.day(when)) & (flow.cause == INVOLUNTARY)
    ages = np.repeat(listed["Age"], listed["Number Selected"])
    assert sorted(ages) == sorted(flow.age_on(flow.exit)[laid_off])


def test_on_a_first_start_the_first_finding_waits_for_no_kernel(tmp_path, monkeypatch):
    def refuse(*_):
        raise AssertionError("a kernel was called")

    for module in [module for name, module in sys.modules.items() if name.startswith("analytics.")]:
        for name in [name for name, value in vars(module).items() if is_jitted(value)]:
            monkeypatch.setattr(module, name, refuse)
    with standing_in(STAND_INS):
        assert "Plaintiff A" in str(FINDINGS.answer(opened(tmp_path, demo.LAYOFFS)))


def test_women_are_promoted_less_and_paid_less_and_nothing_else_is_amiss(tmp_path):
    study = opened(tmp_path, demo.PROMOTIONS)
    assert (*study.intake.warnings, *study.promotions.warnings, *study.plaintiff_warnings()) == ()
    assert study.pattern.lean.value == "disadvantage"
    assert study.pattern.headline.ratio.low < 0.6 < study.pattern.headline.ratio.high
    assert study.section_summary("pay")["headlines"][0]["gap"] == pytest.approx(-0.05, abs=0.015)


def test_the_hiring_gap_arises_at_the_interview(tmp_path):
    study = opened(tmp_path, demo.HIRING)
    assert study.pattern.summary()["verdict"] == "disadvantage"
    assert [row.headline.p < 0.05 for row in stages_of(study).rows] == [False, False, True]
    assert study.plaintiff_warnings() == []
    # Applicants of other races are in neither group, which is the comparison's choice and no fault.
    assert not any(isinstance(block, Caution) for block in FINDINGS.opening(study))
    assert "in-neither-group" in [one.code for one in study.result(EXPLANATIONS).warnings]
    challenges = {one["code"]: one["state"] for one in challenges_summary(study)}
    assert challenges["missing-rows"] == "holds"
