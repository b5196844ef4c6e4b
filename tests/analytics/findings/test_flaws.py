"""The checks for what undoes a test, on seeded employers whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.decisions.closures import closures_in
from analytics.engine import Engine
from analytics.findings.at_issue import judge_pattern
from analytics.findings.challenges import challenges_summary
from analytics.findings.comparators import comparators_of
from analytics.findings.judgement import Lean
from benchmarks import untidy_employers as untidy
from benchmarks.untidy_employers import AUTUMN, SPRING, STAFF


def study_of(folder, employer, is_biased=False, seed=1, has_plaintiff=False):
    study = Study.load(untidy.write_case(employer, is_biased, seed, folder), Engine())
    return study if has_plaintiff else replace(study, analysis=study.analysis.replace(plaintiffs=[]))


def codes(study):
    return [one.flaw.code for one in study.mendings]


@pytest.mark.parametrize(
    ("employer", "is_biased", "seed", "code", "named"),
    [
        (untidy.plants_closed, False, 2, "closures", "“Plant”"),
        (untidy.extremes_cut, False, 1, "wrong-shape", "“Salary”"),
        (untidy.appraisals_wiped, True, 1, "blank-for-chosen", "“Appraisal” is blank for 76%"),
        (untidy.scores_lowered, True, 2, "changed-for-chosen", "“Score” was changed in the last 60 days"),
        (untidy.pressed_to_go, True, 1, "unfree-exits", "51 employees aged 45 and over left"),
    ],
)
def test_a_wrong_finding_is_withheld_and_its_mend_gives_the_truth(
    tmp_path, employer, is_biased, seed, code, named
):
    study, truth = study_of(tmp_path, employer, is_biased, seed), Lean.WORSE if is_biased else Lean.UNCLEAR
    unchecked, withheld = judge_pattern(study), study.pattern
    assert unchecked.lean not in (truth, None)
    assert (codes(study), withheld.lean, withheld.headline) == ([code], None, unchecked.headline)
    assert named in withheld.note and f"odds ratio {unchecked.headline.ratio.value:.2f}" in withheld.note
    mended = study.changed(withheld.note.remedy.changes)
    assert mended.pattern.lean is truth
    if code != "unfree-exits":  # whose note also counts the ordinary resignations of those days
        assert f"odds ratio {mended.pattern.headline.ratio.value:.2f}" in withheld.note


def test_notice_withholds_only_the_finding_that_it_changes(tmp_path):
    study = study_of(tmp_path, untidy.notice_by_age, has_plaintiff=True)
    findings = study.summary(["findings"])["findings"]
    assert (findings["pattern"]["verdict"], findings["verdicts"][0]["verdict"]) == ("not significant", None)
    assert "in order of age" in findings["verdicts"][0]["note"]
    assert not findings["plaintiffs"][0]["is_shown"]
    row = findings["challenges"][0]
    assert (row["code"], row["state"]) == ("staggered-notice", "in doubt")
    mended = study.changed(row["changes"])
    assert (mended.mendings, mended.findings.verdicts[0].given.lean) == ((), Lean.UNCLEAR)


def test_a_flaw_that_changes_nothing_withholds_nothing(tmp_path):
    study = study_of(tmp_path, untidy.notice_by_age, is_biased=True)
    assert (codes(study), study.pattern.lean) == (["staggered-notice"], Lean.WORSE)
    assert replace(study, is_checked=False).pattern.lean is None


def lookalikes(staff):
    """Exits in no order over two months, columns that mark the leavers, and a buyout that all ages take."""
    staff.end(staff.is_there(SPRING) & (staff.random.random(STAFF) < 0.1), SPRING - 5, "Buyout")
    chosen = staff.lay_off(SPRING, -1.5)
    staff.end(chosen, SPRING + staff.random.integers(0, 60, STAFF))
    has_left = staff.exit <= untidy.WINDOW.days
    staff.columns["Package"] = np.where(chosen, "Enhanced", "None paid")
    staff.columns["Badge"] = np.where(has_left, "Returned", staff.random.choice(["Red", "Blue"], STAFF))
    staff.columns["Survey"] = np.where(staff.random.random(STAFF) < 0.3, "", "Sent")
    staff.comparison["within"] = ["Survey"]


@pytest.mark.parametrize("employer", [untidy.tidy, lookalikes])
def test_nothing_is_said_where_no_cause_is_present(tmp_path, employer):
    assert codes(study_of(tmp_path, employer)) == []


def oldest_plant_closed(staff):
    plant = np.argsort(np.argsort(staff.age + staff.random.normal(0, 10, STAFF))) // 70
    staff.columns["Plant"] = [f"P{number}" for number in plant]
    staff.end(staff.is_there(AUTUMN) & (plant == 9), AUTUMN)


def test_a_closure_is_one_draw_among_the_units(tmp_path):
    study = study_of(tmp_path, oldest_plant_closed, has_plaintiff=True)
    (closure,) = closures_in(study.timeline, "Plant")
    assert (closure.label, closure.day, len(closure.spells)) == (
        "P9",
        AUTUMN,
        study.flow.totals["involuntary"],
    )
    assert judge_pattern(study).p < 1e-6
    (mending,) = study.mendings
    # The oldest of ten plants is drawn one time in ten, and the test is two-sided.
    assert mending.flaw.closures.headline.p == pytest.approx(0.2, abs=0.02)
    mended = study.changed(mending.flaw.remedy.changes)
    assert "with closures of Plant set apart" in mended.claim.statement
    for judged in (study.pattern, study.verdict_by("surface").verdicts[0].given, mended.pattern):
        assert judged.lean is None and "“P9” in “Plant”" in judged.note
    assert "That test shows no significant difference" in mended.pattern.note


def a_plant_closed_after_a_layoff(staff):
    staff.end(staff.is_there(SPRING) & (np.arange(STAFF) % 10 == 0), SPRING)
    staff.columns["Plant"] = [f"P{number % 9}" for number in range(STAFF)]
    staff.end(staff.is_there(AUTUMN) & (np.arange(STAFF) % 9 == 0), AUTUMN)


def test_setting_a_closure_apart_changes_no_fact_about_a_plaintiffs_pool(tmp_path):
    study = study_of(tmp_path, a_plant_closed_after_a_layoff)
    flow = study.flow
    own = np.flatnonzero((flow.exit == AUTUMN) & flow.ends_involuntarily & (flow.age_on(AUTUMN) > 50))[0]
    plaintiff = {"name": "A", "date": flow.window.date(AUTUMN), "age": int(flow.age_on(AUTUMN)[own])}
    analysis = Analysis.parse({"flow": study.analysis.flow, "plaintiffs": [plaintiff]})
    study = replace(study, analysis=analysis)
    (mending,) = study.mendings
    assert not [one for one in mending.changed if one.place is None]  # there is no surface to have a finding

    mended = study.changed(mending.flaw.remedy.changes)
    was, now = (comparators_of(one, 0) for one in (study, mended))
    assert (now.date, now.chosen, now.comparators) == (plaintiff["date"], was.chosen, was.comparators)
    assert mended.plaintiff_findings[0].test.comparators == was.comparators

    earlier = mended.changed({"comparison.until": str(flow.window.date(AUTUMN - 1))})
    assert "That test" not in earlier.mendings[0].only_test
    assert "outside the period" in challenges_summary(earlier)[0]["sentence"]


def test_a_gradual_closure_is_found_from_its_first_day(tmp_path):
    timeline = study_of(tmp_path, untidy.plants_closed, seed=4004).timeline
    closures = closures_in(timeline, "Plant")
    in_autumn = np.flatnonzero(timeline.ends_involuntarily & (timeline.exit >= AUTUMN))
    assert sorted(np.concatenate([one.spells for one in closures])) == in_autumn.tolist()
