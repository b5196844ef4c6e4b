from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analytics.claim.comparison import Comparison
from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.selection.analyse import analyse
from analytics.methods.selection.settings import SelectionSettings
from analytics.methods.selection.uninformative import why_fixed
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow, Window
from analytics.records.formats.read import read_table
from analytics.records.source import DataFile, ReadSettings
from analytics.simulation import simulated_employer
from analytics.stats.exact_counts import fisher_test
from tests.analytics.text_tables import table_of

RULES = {"adverse": {"Outcome": "laid off"}, "protected": {"Sex": "F"}}
PEOPLE = table_of(
    Outcome=["Laid off", "kept", "LAID  OFF", "kept", "kept", "Laid off", "", "kept", "kept"],
    Sex=["F", "f", "M", "M", "F", "F", "M", "", "M"],
    Grade=["10", "10", "10.0", "10", "2", "2", "2", "2", "2"],
)


def run(data, plaintiffs=(), **settings):
    return analyse(data, SelectionSettings.parse(settings), plaintiffs, Engine())


def counts(one):
    return one.protected_adverse, one.protected_total, one.others_adverse, one.others_total


@pytest.mark.parametrize(
    ("settings", "needs"),
    [
        ({}, "flow"),
        ({"protected": {"Sex": "F"}}, "flow"),
        ({"file": "a.csv"}, "table"),
        (RULES, "table"),
        ({"tables": [[1, 2, 3, 4]]}, "nothing"),
        ({"tables": [[1, 2, 3, 4]], "source": "flow"}, "flow"),
    ],
)
def test_the_settings_say_what_data_they_need(settings, needs):
    assert SelectionSettings.parse(settings).needs == needs


def test_a_row_a_person():
    result = run(PEOPLE, **RULES, strata=["Grade"])
    assert [(one.name, counts(one)) for one in result.strata] == [
        ("Grade 2", (1, 2, 0, 1)),
        ("Grade 10", (1, 2, 1, 2)),
    ]
    assert [one.lines.tolist() for one in result.set_aside] == [[8], [9]]
    assert any("blank_means_no" in warning for warning in result.warnings)


def test_a_blank_outcome_can_mean_that_nothing_happened():
    assert counts(run(PEOPLE, **RULES, blank_means_no=["outcome"]).pooled) == (2, 4, 1, 4)


def test_blanks_that_leave_nothing_to_compare_point_to_the_setting():
    with pytest.raises(InputError, match=r"everyone in it had the adverse.*blank_means_no"):
        run(table_of(Outcome=["Laid off", "", "Laid off", ""], Sex=list("FFMM")), **RULES)


def test_rows_with_counts():
    columns = {"Outcome": ["Laid off", "kept"] * 2, "Sex": list("FFMM")}
    assert counts(run(table_of(**columns, N=[3, 5, 0, 1200]), **RULES, count="N").pooled) == (3, 8, 0, 1200)
    with pytest.raises(InputError, match="lines 3 and 4"):
        run(table_of(**columns, N=[3, -5, 2.5, 7]), **RULES, count="N")


def test_westvaco(shared):
    table = read_table(DataFile.at(shared / "data" / "westvaco.csv"), ReadSettings())
    result = run(
        table, adverse={"Round": [1, 2, 3, 4, 5]}, protected={table.frame.columns[-1]: {"at_least": 50}}
    )
    assert counts(result.pooled) == (19, 28, 9, 22)
    assert result.pooled.fisher.p_one_sided == pytest.approx(0.0525, abs=5e-5)
    assert {cutoff.age: cutoff.exact for cutoff in result.sweep}[50] == result.exact


@pytest.fixture(scope="module")
def employer():
    return simulated_employer(400)


def test_cutting_by_date_agrees_with_counting_each_day(employer):
    flow, result = employer.flow, run(employer.flow, strata=["Department"])
    expected = {}
    for day in np.unique(flow.exit[flow.cause == INVOLUNTARY]):
        for unit in ("Engineering", "Operations", "Sales"):
            present = (
                (flow.entry < day) & (day <= flow.exit) & (flow.columns["Department"] == unit).to_numpy()
            )
            fired, old = present & (flow.exit == day) & (flow.cause == INVOLUNTARY), flow.age_on(day) >= 40
            if fired.any():
                when = flow.window.date(day)
                masks = (fired & old, present & old, fired & ~old, present & ~old)
                expected[f"{when.day} {when:%b %Y}, Department {unit}"] = tuple(mask.sum() for mask in masks)
    assert [(one.name, counts(one)) for one in result.strata] == list(expected.items())


@pytest.mark.parametrize("cut", ["date", "quarter", "unit"])
def test_every_cut_counts_each_termination_once_and_the_sweep_agrees(employer, cut):
    flow, result = employer.flow, run(employer.flow, cut=cut, cutoff=50, since=date(2021, 3, 1))
    terminations = ((flow.cause == INVOLUNTARY) & (flow.exit >= flow.window.day(date(2021, 3, 1)))).sum()
    assert result.pooled.protected_adverse + result.pooled.others_adverse == terminations
    assert {cutoff.age: cutoff.exact for cutoff in result.sweep}[50] == result.exact


def test_flow_data_can_compare_the_sexes(employer):
    result = run(employer.flow, employer.plaintiffs(), protected={"Sex": "F"}, cut="unit")
    flow, women = employer.flow, (employer.roster["Sex"] == "F").to_numpy()
    days = np.unique(flow.exit[flow.cause == INVOLUNTARY])
    assert result.pooled.protected_total == sum(
        (women & (flow.entry < day) & (day <= flow.exit)).sum() for day in days
    )
    assert result.sweep == result.plaintiffs == ()


def small_flow():
    """Day 100 is 9 April 2020. Person 1 is rehired, and person 2 turns 40 on day 100."""
    births = ["1960-01-01", "1962-01-01", "1962-01-01", "1980-04-09", "1990-01-01", "1991-01-01"]
    return Flow(
        Window(date(2020, 1, 1), date(2020, 6, 30)),
        person=np.array([0, 1, 1, 2, 3, 4]),
        birth=np.array(births, dtype="datetime64[D]"),
        hire=np.array([-9, -9, 120, -9, 100, -9]),
        exit=np.array([100, 95, 182, 182, 182, 100]),
        cause=np.array([INVOLUNTARY, OTHER_EXIT, CENSORED, CENSORED, CENSORED, OTHER_EXIT], dtype=np.int8),
        lines=np.arange(2, 8),
    )


def test_hires_exits_and_birthdays_on_the_day_count():
    assert counts(run(small_flow()).strata[0]) == (1, 2, 0, 2)


def test_a_rehired_employee_counts_once_in_a_quarter():
    result = run(small_flow(), cut="quarter")
    assert [(one.name, counts(one)) for one in result.strata] == [
        ("2020 Q1", (0, 2, 0, 2)),
        ("2020 Q2", (1, 2, 0, 3)),
    ]


def test_no_terminations_is_said():
    with pytest.raises(InputError, match="Nobody counted was terminated"):
        run(replace(small_flow(), cause=np.zeros(6, dtype=np.int8)))


def test_a_plaintiffs_tests_agree_with_counting_and_scipy(employer):
    flow, plaintiff = employer.flow, employer.plaintiffs()[0]
    tests = run(flow, [plaintiff]).plaintiffs[0]
    day, terminated = flow.window.day(plaintiff.date), flow.cause == INVOLUNTARY
    present = (flow.entry < day) & (day <= flow.exit)
    table = pd.crosstab((flow.age_on(day) < 50)[present], ~(terminated & (flow.exit == day))[present])
    assert tests.day.fisher.p_one_sided == pytest.approx(
        stats.fisher_exact(table, alternative="greater").pvalue
    )
    differences = []
    for quarter in pd.period_range("2019Q1", "2023Q2", freq="Q"):
        first, last = flow.window.day(quarter.start_time.date()), flow.window.day(quarter.end_time.date())
        present, age = (flow.entry < last) & (flow.exit >= first), flow.age_on(first)
        fired = terminated & (flow.exit <= last)
        differences.append(fired[present & (age // 10 == 5)].mean() - fired[present & (age < 40)].mean())
    peer = stats.wilcoxon([one for one in differences if one], alternative="greater", method="exact")
    assert (tests.quarterly.test.statistic, tests.quarterly.test.p_one_sided) == pytest.approx(tuple(peer))


@pytest.mark.parametrize(
    ("when", "age", "note"),
    [
        (date(2030, 1, 1), 60, "outside the window"),
        (date(2020, 4, 9), 30, "Under 40"),
        (date(2020, 2, 2), 60, "nobody"),
    ],
)
def test_a_plaintiff_who_does_not_fit_the_data_is_flagged(when, age, note):
    assert note in run(small_flow(), [Plaintiff(name="Plaintiff A", date=when, age=age)]).plaintiffs[0].note


def test_a_lone_dismissal_and_a_single_quarter_are_uninformative(employer):
    flow, plaintiff = employer.flow, employer.plaintiffs()[0]
    assert run(flow, [plaintiff], sweep_to=40).plaintiffs[0].day_is_informative
    alone = (employer.roster["Employee ID"] == plaintiff.id).to_numpy()
    cause = np.where((flow.cause == INVOLUNTARY) & ~alone, OTHER_EXIT, flow.cause).astype(np.int8)
    tests = run(replace(flow, cause=cause), [plaintiff], sweep_to=40).plaintiffs[0]
    day = tests.that_day
    share = day.protected_total / (day.protected_total + day.others_total)
    assert (day.fisher.p_one_sided, tests.quarterly.test.p_two_sided) == pytest.approx((share, 1))
    assert not (tests.day_is_informative or tests.quarters_are_informative)


@pytest.mark.parametrize(("table", "worst"), [((1, 2, 1, 2), (2, 1, 0, 3)), ((2, 3, 3, 9), (5, 0, 0, 12))])
def test_a_test_is_uninformative_if_its_worst_outcome_is_not_significant(table, worst):
    test, least = fisher_test(np.array(table)), stats.fisher_exact(np.reshape(worst, (2, 2))).pvalue
    assert test.p_at_worst == pytest.approx(least)
    assert (why_fixed(test, 0.95) is None) == (least < 0.05)


def test_a_unit_is_the_sum_of_its_dated_risk_sets(employer):
    by_date, by_unit = (run(employer.flow, cut=cut, strata=["Department"]) for cut in ("date", "unit"))
    assert (by_unit.exact, by_unit.mantel_haenszel) == (by_date.exact, by_date.mantel_haenszel)
    assert by_unit.homogeneity.breslow_day.df == 2
    for unit in by_unit.strata:
        dates = [one for one in by_date.strata if one.name.endswith(unit.name)]
        alone = run(employer.flow, include={"Department": unit.name.split()[1]})
        assert counts(unit) == tuple(np.sum([counts(one) for one in dates], axis=0))
        assert unit.expected == pytest.approx(sum(one.expected for one in dates))
        assert (unit.fisher, unit.ratio) == (alone.exact, alone.mantel_haenszel.estimate.ratio)


def test_cut_by_unit_seldom_cries_wolf_at_simulated_employers_that_ignore_age():
    flows = (simulated_employer(400, seed, age_effect=0).flow for seed in range(60))
    results = [run(flow, cut="unit", strata=["Department"], sweep_to=40) for flow in flows]
    assert (
        sum(result.exact.p_two_sided < 0.05 and result.mantel_haenszel.shortfall > 0 for result in results)
        <= 4
    )


def test_a_plaintiffs_day_is_tested_within_the_cases_units(employer):
    flow, plaintiff = employer.flow, employer.plaintiffs()[0]
    case = Comparison(protected_age=50, reference_under=40, within=("Department",))
    tests = analyse(flow, SelectionSettings(sweep_to=40), [plaintiff], Engine(), case).plaintiffs[0]
    day = flow.window.day(plaintiff.date)
    people = pd.DataFrame(
        {
            "age": flow.age_on(day),
            "unit": employer.roster["Department"],
            "fired": (flow.exit == day) & (flow.cause == INVOLUNTARY),
        }
    )[(flow.entry < day) & (day <= flow.exit)].query("age < 40 or age >= 50")
    expected = sum((unit.age >= 50).mean() * unit.fired.sum() for _, unit in people.groupby("unit"))
    assert tests.that_day.expected == pytest.approx(expected) != tests.day_protected.expected
    assert tests.that_day.others_total == (people.age < 40).sum()
