import re

import pytest

from analytics.case.analysis import Analysis
from analytics.case.verification import verify

STORED = {
    "version": "0.1.0",
    "files": {"a.csv": "abc"},
    "pay": {"n": 1_000_000, "gaps": [0.25, 1e-30], "p": None},
}


def with_pay(**changes):
    return STORED | {"pay": STORED["pay"] | changes}


def test_rounding_and_new_keys_are_no_difference():
    outcome = verify(STORED, with_pay(gaps=[0.25 + 1e-9, 1.0000001e-30], extra=1) | {"version": "0.2.0"})
    assert (outcome.numbers, outcome.differences) == (3, ())
    assert "0.2.0" in outcome.notes[0]


@pytest.mark.parametrize(
    ("fresh", "named"),
    [
        (with_pay(gaps=[0.2501, 1e-30]), "pay.gaps.0: stored 0.25, now 0.2501"),
        (with_pay(n=1_000_001), "pay.n: stored 1000000, now 1000001"),
        (with_pay(gaps=[0.25]), "pay.gaps: stored 2 items, now 1 items"),
        (with_pay(p=0.5), "pay.p: stored null, now 0.5"),
        (STORED | {"files": {"a.csv": "abd"}}, 'files.a.csv: stored "abc", now "abd"'),
        ({"version": "0.1.0", "files": STORED["files"]}, "pay: stored 3 items, now missing"),
    ],
)
def test_a_difference_is_named(fresh, named):
    assert verify(STORED, fresh).differences == (named,)


def test_a_section_without_stored_results_is_not_passed_over_in_silence():
    assert verify(STORED, STORED | {"curves": {}}).notes == ("[curves] has no stored result to compare.",)


def test_a_surface_is_allowed_the_rounding_of_single_precision_and_no_more():
    def surface(probability):
        return {"version": "0.1.0", "surface": {"probability": probability}}

    assert not verify(surface(0.9), surface(0.90003)).differences
    assert verify(surface(0.9), surface(0.9005)).differences


def test_a_correction_is_named_with_the_version_that_gives_the_old_numbers():
    stored = {"version": "0.1.0", "selection": {"p": 0.011, "warnings": ["Worded one way."]}}
    fresh = {"version": "0.2.0", "selection": {"p": 0.99, "warnings": []}}
    by_unit = Analysis.parse({"selection": {"cut": "unit"}})
    outcome = verify(stored, fresh, by_unit)
    assert outcome.differences == ("selection.p: stored 0.011, now 0.99",)
    assert re.search(r"0\.2\.0 corrected.*\[selection\].*cut by unit.*run version 0\.1\.0", outcome.notes[1])

    cut_by_date, corrected_already = verify(stored, fresh, Analysis()), stored | {"version": "0.10.0"}
    assert len(cut_by_date.notes) == len(verify(corrected_already, fresh, by_unit).notes) == 1
    assert len(verify(stored, fresh | {"version": "0.1.0"}, by_unit).differences) == 2


def test_a_later_versions_further_notes_are_no_difference():
    stored = {"version": "0.2.0", "pay": {"n": 9, "notes": []}, "flow": {"assumptions": ["One."]}}
    fresh = {"version": "0.3.0", "pay": {"n": 9, "notes": ["New."]}, "flow": {"assumptions": ["Two."]}}
    assert not verify(stored, fresh).differences


def test_only_corrections_that_the_case_could_have_met_are_named():
    def blamed(columns):
        stored = {"version": "0.2.0", "selection": {"p": 0.1}, "findings": {"p": 0.1}}
        fresh = {"version": "0.3.0", "selection": {"p": 0.2}, "findings": {"p": 0.2}}
        analysis = Analysis.parse({"flow": {"file": "a.csv"}, "selection": {}})
        return " ".join(verify(stored, fresh | {"flow": {"columns": columns}}, analysis).notes)

    assert "[selection] and [findings]: terminations were judged" in blamed({"decision": "Notice Date"})
    assert not re.search("terminations were judged|free baseline", blamed({}))
