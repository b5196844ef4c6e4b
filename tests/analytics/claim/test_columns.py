from datetime import date

import pytest

from analytics.claim.columns import guess_pay, guess_rule, guess_selection, profile_columns
from analytics.simulation import simulated_employer
from tests.analytics.text_tables import table_of

DAY = date(2024, 1, 1)


def test_a_roster_suggests_its_pay_model():
    columns = profile_columns(table_of(**simulated_employer(100).roster))
    assert guess_pay(columns, DAY) == {
        "pay": "Salary",
        "qualifications": ["Grade", "Years of Education", "Years of Service"],
        "protected": {"Sex": ["F"]},
    }
    assert guess_rule(columns["Date of Birth"], DAY) == {"at_least": 40, "as_of": DAY}


def test_a_table_of_counts_suggests_its_comparison():
    table = table_of(Admit=["Admitted", "Rejected"], Gender=["Male", "Female"], Dept=["A", "B"], Freq=[5, 7])
    assert guess_selection(profile_columns(table), DAY) == {
        "adverse": {"Admit": ["Rejected"]},
        "protected": {"Gender": ["Female"]},
        "strata": ["Dept"],
        "count": "Freq",
    }


@pytest.mark.parametrize(
    ("name", "values", "adverse", "rule"),
    [
        ("Minority", [0, 1], False, ["1"]),
        ("Sex", [0, 1], False, []),
        ("Race", [1, 2, 3], False, []),
        ("Round", [0, 1, 2], True, ["1", "2"]),
        ("Laid off", ["Yes", "No"], True, ["Yes"]),
        ("Hired", ["Yes", "No"], True, []),
    ],
)
def test_codes_that_could_go_either_way_are_not_guessed(name, values, adverse, rule):
    assert guess_rule(profile_columns(table_of(**{name: values}))[name], DAY, adverse) == rule
