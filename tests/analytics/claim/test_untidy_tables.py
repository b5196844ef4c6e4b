"""Faults that real tables have. Each must give the tidy table's numbers, or a warning that names it."""

import numpy as np
import pytest

from analytics.claim.rows import RowChoice, Rows
from analytics.claim.rules import Categories, Threshold, match
from analytics.claim.written_once import filled_down
from analytics.engine import Engine
from analytics.methods.pay import analyse as pay
from analytics.methods.pay.payroll import Payroll
from analytics.methods.pay.settings import PaySettings
from analytics.methods.selection import analyse as selection
from analytics.methods.selection.settings import SelectionSettings
from analytics.stats.design import number_units
from tests.analytics.text_tables import table_of

_rng = np.random.default_rng(3)
FEMALE, SERVICE, ODD = _rng.random(80) < 0.45, _rng.integers(0, 9000, 80), _rng.random(80) < 0.3
SALARY = 20.8 * np.round(2400 * np.exp(SERVICE / 20_000 - 0.1 * FEMALE + _rng.normal(0, 0.05, 80)))
TIDY = {"Sex": np.where(FEMALE, "F", "M"), "Service": SERVICE, "Pay": SALARY}


def fitted(**columns):
    settings = PaySettings.parse(
        {"pay": "Pay", "qualifications": ["Service"], "protected": {"Sex": "F"}, "resamples": 0}
    )
    return pay.analyse(Payroll(table_of(**TIDY | columns)), settings, Engine())


def has_true_gap(result, used=slice(None)):
    design = np.column_stack([np.ones(80), SERVICE, FEMALE])[used]
    gap = np.linalg.lstsq(design, np.log(SALARY[used]))[0][2]
    return result.direct.gaps["Sex"].estimate == pytest.approx(gap, abs=1e-9)


def weighed(settings, **columns):
    settings = SelectionSettings.parse({"adverse": {"Out": "Y"}, "protected": {"Sex": "F"}} | settings)
    return selection.analyse(table_of(**columns), settings, (), Engine())


def said(result):
    return " ".join(result.warnings)


def mixed(odd, usual):
    return [(odd if is_odd else usual)(amount) for is_odd, amount in zip(ODD, SALARY, strict=True)]


@pytest.mark.parametrize(
    ("values", "rule", "members"),
    [
        (["F", "Female", "M", "male", "Woman"], "female", [1, 1, 0, 0, 1]),
        (["Y", "Yes", "TRUE", "1", "N", "no", "0"], "Y", [1, 1, 1, 1, 0, 0, 0]),
        (["Laid off", "Laid-off", "LaidOff", "Kept"], "laid off", [1, 1, 1, 0]),
        (["A", "A-", "F", "W"], "F", [0, 0, 1, 0]),
        (["1", "2", "Yes"], "Yes", [0, 0, 1]),
    ],
)
def test_spellings_beyond_doubt_are_one_value(values, rule, members):
    found = match(table_of(X=values), "X", (rule,))
    assert found.member.tolist() == members
    assert any("several ways" in text for text in found.warnings) == (sum(members) > 1)


@pytest.mark.parametrize(
    "pair",
    [
        ("Black", "B"),
        ("Black", "African American"),
        ("Black", "Black or African American"),
        ("Hispanic", "Hispanic/Latino"),
        ("Human Resources", "HR"),
        ("Senior Buyer", "Sr. Buyer"),
        ("Female", "Femal"),
        ("007", "7"),
        ("R-01", "R-1"),
        ("Yes", "X"),
    ],
)
def test_doubtful_spellings_are_pointed_out_in_rules_and_units(pair):
    table = table_of(X=[*pair, "Other"])
    assert "kept apart" in match(table, "X", pair[:1]).warnings[0]
    assert not match(table, "X", pair).warnings
    rows = Rows(table, RowChoice())
    assert len(number_units(rows, ["X"]).names) == 3
    assert "kept apart" in rows.warnings[0]


def test_different_values_are_left_in_peace():
    values = ["Engineer I", "Engineer II", "Grade 1", "Grade 10", "A", "A+", "Sales", "Service", "1", "10"]
    assert not Categories.of(table_of(X=values), "X").spelling_warnings("X")


def test_a_band_is_placed_only_if_it_lies_on_one_side():
    table = table_of(Age=["60+", "Under 40", "35-44", "40 to 49", "65 and over", "<20", "over 30", "39"])
    rows = Rows(table, RowChoice())
    assert rows.match("Age", Threshold(at_least=40)).member.tolist() == [1, 0, 0, 1, 1, 0, 0, 0]
    assert rows.set_aside[0].lines.tolist() == [4, 8]
    assert "both sides" in rows.set_aside[0].cause
    assert match(table, "Age", Threshold(at_least=39, at_most=49)).missing.tolist() == [
        0,
        1,
        1,
        0,
        0,
        0,
        1,
        0,
    ]


def test_headings_are_filled_down_and_gaps_are_not():
    table = table_of(
        Site=["N", "", "", "", "S", "", "", ""],
        Job=["a", "", "b", "", "a", "", "b", ""],
        Union=["Y", "", "", "Y", "", "Y", "", ""],
        Unit=["a", "b", "", "a", "b", "a", "b", "a"],
    )
    filled = filled_down(table, table.frame)
    assert ["".join(filled.frame[name]) for name in table.frame] == ["NNNNSSSS", "aabbaabb", "YYY", "abababa"]
    assert len(filled.warnings) == 2
    assert not filled_down(table_of(Degree=["BA", "MA", "PhD", "", "", ""]), ["Degree"]).warnings


@pytest.mark.parametrize("name", ["Count", "N", "Number of employees", "Headcount"])
def test_an_evident_column_of_counts_is_used(name):
    result = weighed({}, Sex="FFMM", Out="YNYN", **{name: [9, 20, 3, 41]})
    assert (result.pooled.protected_adverse, result.pooled.others_total) == (9, 44)
    assert f"“{name}”" in said(result)


def test_a_doubtful_column_of_counts_is_a_warning():
    for result in (
        weighed({}, Sex="FFMMF", Out="YNYNY", Total=[9, 20, 3, 41, 2]),
        weighed({}, Sex="FFMM", Out="YNYN", Anzahl=[9, 20, 3, 41]),
    ):
        assert result.pooled.others_total == 2
        assert "looks like a count" in said(result)
    assert not weighed({}, Sex="FFMM", Out="YNYN", Number=[1, 2, 3, 4]).warnings


@pytest.mark.parametrize("name", ["Applicant ID", "CandidateNo", "App #", "Applicant", "E-mail", "EMPLID"])
def test_a_repeated_person_is_a_warning(name):
    columns = {"Manager ID": "111111", name: "aabcde"}
    assert f"“{name}” repeats on line 3." in said(weighed({}, Sex="FFFMMM", Out="NYNYNN", **columns))


def test_the_lean_of_rows_set_aside_is_always_said():
    columns = {"Sex": ["F"] * 30 + ["M"] * 30, "Out": list("YN" * 30)}
    units = [""] * 12 + ["a"] * 48
    assert "lean towards “Sex: F”: 12 of 12" in said(weighed({"strata": ["U"]}, **columns, U=units))
    assert "no clear lean" in weighed({"strata": ["U"]}, **columns, U=np.roll(units, 24)).notes[0]
    assert not weighed({"include": {"U": "a"}}, **columns, U=[unit or "b" for unit in units]).notes
    columns["Sex"][:24:2] = [""] * 12
    assert "group is unknown lean towards “Out: Y”: 12 of 12" in said(weighed({}, **columns))


@pytest.mark.parametrize(
    "columns",
    [
        {"Pay": mixed(lambda x: x / 2080, float), "Paid Per": np.where(ODD, "Hour", "Year")},
        {"Pay": mixed(lambda x: x / 2080, float), "Pay Type": np.where(ODD, "H", "S")},
        {"Pay": mixed(lambda x: x / 12, float), "Kind": np.where(ODD, "Monthly", "Annual")},
        {"Pay": mixed(lambda x: f"${x / 2080:.2f}/hr", lambda x: f"${x:,.2f}")},
        {"Pay": mixed(lambda x: f"{x / 2080:.2f} USD per hour", lambda x: f"{x:.2f} USD a year")},
    ],
)
def test_pay_for_different_periods_is_made_annual(columns):
    result = fitted(**columns)
    assert has_true_gap(result)
    assert "made annual" in said(result)


def test_pay_that_is_already_annual_is_left_alone():
    result = fitted(Basis=np.where(ODD, "Hourly", "Salaried"), Frequency=np.where(ODD, "Weekly", "Monthly"))
    assert has_true_gap(result)
    assert not result.warnings


@pytest.mark.parametrize("times", [2080, 12])
def test_an_unexplained_spread_is_a_warning(times):
    assert "mixes hourly, monthly and annual" in said(fitted(Pay=mixed(lambda x: x / times, float)))


@pytest.mark.parametrize(
    "columns",
    [
        {"Pay": mixed(lambda x: f"€{x * 0.9:.2f}", lambda x: f"${x:.2f}")},
        {"Pay": mixed(lambda x: f"${x * 1.4:.2f} CAD", lambda x: f"${x:.2f}")},
        {"Pay": mixed(lambda x: x * 17, float), "Currency Code": np.where(ODD, "MXN", "USD")},
    ],
)
def test_only_the_commonest_currency_is_analysed(columns):
    result = fitted(**columns)
    assert has_true_gap(result, ~ODD)
    assert "several currencies" in said(result)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "%Y%m%d", "%B %d, %Y"])
def test_a_date_is_a_number(form):
    result = fitted(Service=[f"{day:{form}}" for day in (np.datetime64("1995-01-01") + SERVICE).tolist()])
    assert has_true_gap(result)
    assert "holds dates" in result.notes[0]
