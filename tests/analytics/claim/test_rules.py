import tomllib
from dataclasses import replace
from datetime import date

import pytest
import tomli_w

from analytics.claim.rows import RowChoice, Rows
from analytics.errors import InputError
from tests.analytics.text_tables import table_of


def chosen(values, rule, **changes):
    table = replace(table_of(Column=values), **changes)
    return Rows(table, RowChoice.parse({"include": {"Column": rule}}))


@pytest.mark.parametrize(
    ("values", "rule", "kept"),
    [
        (["F", " f ", "M"], "f", [1, 1, 0]),
        (["1", "1.0", "10", "0"], 1, [1, 1, 0, 0]),
        (["1", "1.0", "10"], 1.0, [1, 1, 0]),
        (["1.1", "1.10"], "1.1", [1, 0]),
        (["TRUE", "false"], True, [1, 0]),
        (["0", "1", "2", "3"], [1, 3], [0, 1, 0, 1]),
        (["", "x"], "", [1, 0]),
        (["NA", "EU"], "NA", [1, 0]),
        (["49.9", "50", "61"], {"at_least": 50}, [0, 1, 1]),
        (["40", "45", "50"], {"above": 40, "below": 50}, [0, 1, 0]),
        (["1984-03-01", "1984-03-02", "1950-07-04"], {"at_least": 40, "as_of": date(2024, 3, 1)}, [1, 0, 1]),
        (["2/29/84", "2/28/84", "12/25/64"], {"at_least": 41, "as_of": date(2025, 2, 28)}, [0, 1, 1]),
    ],
)
def test_rules_match(values, rule, kept):
    assert chosen(values, rule).kept.tolist() == kept


def test_a_labelled_code_matches_by_code_or_label():
    labels = {"Column": {"1": "Yes", "0": "No"}}
    for rule in (1, "Yes"):
        rows = chosen(["0", "1"], rule, value_labels=labels)
        assert rows.kept.tolist() == [0, 1]
        assert rows.set_aside[0].cause == "outside “Column: Yes”"


def test_a_rule_that_matches_nobody_lists_the_values():
    with pytest.raises(InputError, match="“F” and “M”"):
        chosen(["M", "F"], "Female")
    with pytest.raises(InputError, match="from 22 to 39"):
        chosen(["22", "39"], {"at_least": 40})


def test_blank_and_unreadable_values_are_missing():
    rows = chosen(["55", "", "N/A", "fifty", "30"], {"at_least": 40})
    assert [(one.cause, one.lines.tolist()) for one in rows.set_aside[:2]] == [
        ("“Column” is blank or marked as missing", [3, 4]),
        ("“Column” is not a number, as in “fifty”", [5]),
    ]


def test_an_impossible_birth_date_is_missing():
    rows = chosen(["1960-05-05", "2030-01-01", "1800-01-01"], {"at_least": 40, "as_of": "2024-01-01"})
    assert rows.set_aside[0].lines.tolist() == [3, 4]
    assert "outside" not in rows.set_aside[0].cause


def test_birth_years_alone_are_used_with_a_warning():
    rows = chosen(["1960", "1990"], {"at_least": 40, "as_of": "2024-01-01"})
    assert rows.kept.tolist() == [1, 0]
    assert "middle" in rows.warnings[0]


def test_an_ambiguous_date_order_must_be_given():
    rule = {"at_least": 40, "as_of": "2024-03-01"}
    with pytest.raises(InputError, match="date_order"):
        chosen(["01/06/1984", "06/01/1984"], rule)
    assert chosen(["01/06/1984", "06/01/1984"], rule | {"date_order": "day-first"}).kept.tolist() == [0, 1]


def test_a_misspelt_value_and_an_unknown_group_are_warned_of():
    misspelt, unknown = chosen(["Black", "White", "Declined to say"], ["Black", "Hispanc"]).warnings
    assert "Hispanc" in misspelt
    assert "Declined to say" in unknown


@pytest.mark.parametrize("rule", [{}, {"over": 3}, {"at_least": "old"}, [[1]], None])
def test_a_bad_rule_is_named(rule):
    with pytest.raises(InputError, match=r"include\.Age"):
        RowChoice.parse({"include": {"Age": rule}})


def test_rules_survive_json_and_toml():
    choice = RowChoice.parse({"include": {"A": [1, "b"], "Born": {"at_least": 40, "as_of": "2024-01-01"}}})
    assert RowChoice.parse(choice.model_dump(mode="json")) == choice
    assert RowChoice.parse(tomllib.loads(tomli_w.dumps(choice.model_dump(exclude_none=True)))) == choice
