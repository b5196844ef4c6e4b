"""Promotions from a job history, on careers worked by hand."""

from datetime import date

import pytest

from analytics.case.study import Study
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.curves.groups import until_first_chosen
from analytics.records.flow import INVOLUNTARY, OTHER_EXIT

ANALYSIS = """
[flow]
files = ["staff.csv", "jobs.csv"]
start = 2020-01-01
end = 2022-12-31
involuntary = ["Layoff"]

[comparison]
outcome = "promotion"
protected = { Sex = "F" }
within = ["Grade"]

[promotions]
column = "Grade"
min_days_in_grade = 365
"""
# By id, whose letter is the sex: the date, action and grade of each row.
CAREERS = {
    "M1": [("2015-01-05", "Hire", 9), ("2020-06-01", "Promotion", 10), ("2021-06-01", "Promotion", 11)],
    "M2": [("2015-01-05", "Hire", 10), ("2021-05-31", "Termination", 10)],  # the day before a round
    "M3": [("2020-03-02", "Hire", 9), ("2020-06-01", "Promotion", 10)],  # too soon
    "F1": [("2016-01-05", "Hire", 9), ("2022-02-01", "Reclassification", 10)],
    "F2": [("2016-01-05", "Hire", 11), ("2020-06-02", "Demotion", 10)],  # a day short of a year
    "F3": [("2016-01-05", "Hire", 9), ("2019-02-01", "Promotion", 10)],  # before the window
}


def study_of(folder, careers=CAREERS, label=str):
    staff = [f"{name},{name[0]},1980-02-03" for name in careers]
    jobs = [
        f"{name},{when},{action},{'Layoff' if action == 'Termination' else ''},{label(grade)}"
        for name, rows in careers.items()
        for when, action, grade in rows
    ]
    (folder / "staff.csv").write_text("\n".join(["Employee ID,Sex,Date of Birth", *staff]))
    (folder / "jobs.csv").write_text("\n".join(["Employee ID,Effective Date,Action,Reason,Grade", *jobs]))
    (folder / "case.toml").write_text(ANALYSIS)
    return Study.load(folder / "case.toml", Engine())


@pytest.fixture(scope="module")
def by_hand(tmp_path_factory):
    study = study_of(tmp_path_factory.mktemp("promotions"))
    assert study.draft.intake  # read once, for every change of settings
    return study


def pools(study):
    """By date: women promoted and passed over, then men."""
    tables = Pools(study.timeline, study.claim).by_date(1, study.timeline.window.days)
    dates = (str(study.timeline.window.date(day)) for day in tables.day)
    return list(zip(dates, tables.counts.tolist(), strict=True))


def codes(study):
    return [one.code for one in study.promotions.warnings]


BY_HAND = [("2020-06-01", [0, 1, 1, 0]), ("2021-06-01", [0, 1, 1, 2]), ("2022-02-01", [1, 0, 0, 0])]


def test_a_pool_is_those_employed_the_day_before_and_long_enough_in_that_grade(by_hand):
    assert pools(by_hand) == BY_HAND
    (outside,) = by_hand.summary(["promotions"])["promotions"]["outside_the_pool"]
    assert (outside["employee"], outside["grade"], outside["days_in_grade"]) == ("M3", "9", 91)
    assert codes(by_hand) == ["promoted-from-outside"]
    assert "outside the pool" in " ".join(Pools(by_hand.timeline, by_hand.claim).rows.account)


def test_without_a_least_time_everyone_is_in_a_pool_from_the_day_after_a_change(by_hand):
    study = by_hand.changed({"promotions.min_days_in_grade": 0})
    assert pools(study)[:2] == [("2020-06-01", [0, 1, 2, 0]), ("2021-06-01", [0, 2, 1, 2])]


@pytest.mark.parametrize("column", ["Grade", None])
def test_a_stated_action_leaves_other_rises_out(by_hand, column):
    study = by_hand.changed({"promotions.actions": "promotion", "promotions.column": column})
    women_passed_over = 1 if column else 2  # without the column, a demotion does not restart the clock
    assert pools(study) == [BY_HAND[0], ("2021-06-01", [0, women_passed_over, 1, 2])]


def test_labels_take_an_order_that_is_to_be_confirmed(tmp_path):
    study = study_of(tmp_path, label="GS-{}".format)
    assert pools(study) == BY_HAND
    (guessed,) = (one for one in study.promotions.warnings if one.code == "grade-order-guessed")
    assert guessed.remedy.changes == {"columns.kinds": {"Grade": ["GS-9", "GS-10", "GS-11"]}}
    assert "grade-order-guessed" not in codes(study.changed(guessed.remedy.changes))
    upside_down = study.changed({"columns.kinds": {"Grade": ["GS-11", "GS-10", "GS-9"]}})
    assert [when for when, _ in pools(upside_down)] == ["2020-06-02"]


def test_the_curves_stop_at_a_first_promotion_and_a_layoff_competes(by_hand):
    causes = until_first_chosen(by_hand.timeline).cause.tolist()
    assert (causes.count(INVOLUNTARY), causes.count(OTHER_EXIT)) == (2, 1)


def test_rises_on_schedule_and_on_one_day_are_no_choice(tmp_path):
    def career(day, month):
        return [(date(2020, 2, day), "Hire", 1), (date(2021, month, day), "Promotion", 2)]

    in_turn = {f"F{day}": career(day, 3) for day in range(10, 22)}
    assert codes(study_of(tmp_path, in_turn)) == ["promotions-on-schedule"]
    together = {f"F{number}": career(10, 3) for number in range(6)}
    assert codes(study_of(tmp_path, together)) == ["title-regraded"]


def test_a_promotion_on_the_first_day_and_mixed_grades_are_said(by_hand):
    study = by_hand.changed({"flow.start": "2020-06-01", "comparison.within": []})
    assert codes(study) == ["promotions-on-first-day", "grades-mixed"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"flow.start": "2022-06-01"}, r"shows no promotions.*5 employees \(.*line"),
        ({"promotions.column": None}, "what counts as a promotion.*rise in “Grade”"),
        ({"promotions.column": "Sex"}, "one value of “Sex” that never changes"),
        ({"promotions.actions": ["Advance"]}, "No row .* “Advance”.*“Promotion”"),
        ({"promotions.min_days_in_grade": 7000}, "Everyone promoted had under 7,000 days"),
    ],
)
def test_settings_that_do_not_fit_the_history_say_why(by_hand, changes, message):
    with pytest.raises(InputError, match=message):
        pools(by_hand.changed(changes))


def test_a_plaintiff_is_found_in_their_pool_or_told_why_not(by_hand):
    entered = [("F1", "2020-06-01", 40), ("F2", "2021-05-01", 41), ("F1", "2022-02-01", 41)]
    plaintiffs = [{"name": "A", "id": id_, "date": when, "age": age} for id_, when, age in entered]
    study = Study(by_hand.analysis.replace(plaintiffs=plaintiffs), by_hand.files, by_hand.engine)
    passed_over, too_new, promoted = study.plaintiff_records(study.claim)
    assert (passed_over.linked_by, passed_over.warnings) == ("id", ())
    assert "is in no pool on 1 May 2021" in too_new.warnings[0]
    assert "they were promoted on 1 February 2022" in promoted.warnings[0]


def test_another_spelling_of_a_grade_is_no_promotion_and_keeps_the_time_in_grade(tmp_path):
    respelled = [("2016-01-05", "Hire", "GS-9"), ("2021-01-04", "Transfer", "GS-09")]
    careers = {
        "F1": [*respelled, ("2021-06-01", "Promotion", "GS-11")],
        "M1": [("2016-01-05", "Hire", "GS-09"), ("2021-01-04", "Transfer", "GS-9")],
    }
    study = study_of(tmp_path, careers)
    assert (study.promotions.from_pools, len(study.promotions.outside)) == (1, 0)
    assert pools(study) == [("2021-06-01", [1, 0, 0, 1])]


@pytest.mark.parametrize(("label", "is_warned"), [(str, False), (lambda grade: 12 - grade, True)])
def test_grades_that_mostly_fall_may_be_upside_down(tmp_path, label, is_warned):
    found = study_of(tmp_path, label=label).promotions
    assert ("grades-fall" in [one.code for one in found.warnings]) is is_warned
