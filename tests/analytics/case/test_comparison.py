"""One comparison for the whole case: every method follows it, or says how it does not."""

import json
import re
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analytics.case.analysis import SECTIONS, Analysis
from analytics.case.study import Study
from analytics.case.verification import verify
from analytics.claim.comparison import Comparison
from analytics.claim.overview import count_groups
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.bands.settings import BandsSettings
from analytics.methods.bands.tally import count_bands
from analytics.methods.surface.grid import count_grid
from analytics.methods.surface.settings import GridSettings
from analytics.methods.timing.method import TIMING
from analytics.records.flow import INVOLUNTARY, Flow, Window
from analytics.records.source import DataFile
from analytics.simulation import GRADES, INVOLUNTARY_REASONS, WINDOW, simulated_employer

FLOW = {"file": "r.csv", "start": WINDOW.start, "end": WINDOW.end, "involuntary": INVOLUNTARY_REASONS}
QUICK = {
    "surface": {"period_days": 182},
    "questions": {"draws": 1000},
    "bands": {"period_days": 182},
    "curves": {"resamples": 200},
    "selection": {"sweep_to": 41},
    "pay": {"pay": "Salary", "resamples": 0},
}
LEVELS = {"level": "Grade", "levels": GRADES}
EMPLOYER = simulated_employer(300)
ROSTER = EMPLOYER.roster.assign(Sex=EMPLOYER.roster["Sex"].mask(EMPLOYER.roster.index % 17 == 0, "N/A"))
FIRED = EMPLOYER.flow.cause == INVOLUNTARY
AGES = EMPLOYER.flow.age_on(EMPLOYER.flow.exit)


@pytest.fixture(scope="module")
def study_of(tmp_path_factory):
    path, engine = tmp_path_factory.mktemp("comparison") / "r.csv", Engine()
    ROSTER.to_csv(path, index=False)
    return lambda **parts: Study(Analysis.parse({"flow": FLOW} | parts), {"r.csv": DataFile.at(path)}, engine)


def terminations(study):
    """By method: in the protected group, and in the reference group."""
    results = study.summary(["flow", *QUICK])
    exits, pooled, bands = results["flow"]["exits_by_group"], results["selection"]["pooled"], results["bands"]
    pieces = study.shown(TIMING).records.pieces
    found = {
        "flow": (exits["protected"]["involuntary"], exits["reference"]["involuntary"]),
        "bands": (sum(band["terminated"] for band in bands["bands"]), bands["reference"]["terminated"]),
        "curves": tuple(results["curves"][group]["involuntary"] for group in ("protected", "reference")),
        "selection": (pooled["protected_adverse"], pooled["others_adverse"]),
        "timing": tuple(pieces["event"][pieces["group"] == group].sum() for group in (1, 0)),
    }
    if study.claim.is_by_age:
        counts, overall = results["surface"]["terminations"], results["questions"]["overall"]
        found["surface"] = counts["protected"], counts["younger"]
        found["class"] = overall["members"]["terminated"], overall["reference"]["terminated"]
    return found


@pytest.mark.parametrize(
    ("comparison", "protected", "reference"),
    [
        ({}, AGES >= 40, AGES < 40),
        ({"protected_age": 50}, AGES >= 50, AGES < 50),
        ({"protected_age": 50, "reference_under": 45}, AGES >= 50, AGES < 45),
        ({"protected": {"sex": "f"}}, ROSTER["Sex"] == "F", ROSTER["Sex"] == "M"),
        (
            {"protected": {"Department": "Sales"}, "reference": {"Department": "Operations"}},
            ROSTER["Department"] == "Sales",
            ROSTER["Department"] == "Operations",
        ),
    ],
)
def test_every_method_counts_the_comparisons_terminations(study_of, comparison, protected, reference):
    study = study_of(comparison=comparison, anticipatory=LEVELS | {"draws": 100, "rounds": 1}, **QUICK)
    found = terminations(study)
    assert found == dict.fromkeys(found, ((FIRED & protected).sum(), (FIRED & reference).sum()))
    assert len(found) == (7 if study.claim.is_by_age else 5)
    assert not any(study.scope(section).departs for section in SECTIONS if section != "comparison")


@st.composite
def near_birthdays(draw):
    """Employees who turn 40, 45 or 50 within days of their exit."""
    window, count = Window(date(2020, 1, 1), date(2020, 3, 31)), draw(st.integers(1, 12))
    spells = []
    for _ in range(count):
        last, age = draw(st.integers(1, window.days)), draw(st.sampled_from([30, 40, 45, 50]))
        birthday = np.datetime64(window.date(last) + timedelta(draw(st.integers(-9, 9))))
        birth = (pd.Timestamp(birthday) - pd.DateOffset(years=age)).date()
        spells.append((birth, last - draw(st.integers(0, 200)), last, draw(st.sampled_from([1, 1, 2]))))
    birth, hire, last, cause = map(np.array, zip(*spells, strict=True))
    people = np.arange(count)
    return Flow(window, people, birth.astype("datetime64[D]"), hire, last, cause.astype(np.int8), people + 2)


@settings(max_examples=150)
@given(
    near_birthdays(),
    st.sampled_from([(40, 40), (50, 40), (50, 45), (45, 45)]),
    st.integers(1, 40),
    st.integers(1, 5),
)
def test_all_shapes_of_risk_set_agree_on_each_groups_terminations(flow, ages, period_days, band_years):
    comparison = Comparison(protected_age=ages[0], reference_under=ages[1])
    sets, fired, age = Pools(flow, comparison), flow.cause == INVOLUNTARY, flow.age_on(flow.exit)
    expected = [(fired & (age >= ages[0])).sum(), (fired & (age < ages[1])).sum()]
    grid = count_grid(sets, GridSettings(period_days=period_days, band_years=band_years))
    bands = BandsSettings(period_days=period_days)
    tally, stretches = count_bands(sets, bands.edges_under(comparison), bands, None), sets.stretches()
    assert [grid.terminated[:, group].sum() for group in (grid.protected, grid.reference)] == expected
    assert [tally.terminated[:, 1:].sum(), tally.terminated[:, 0].sum()] == expected
    assert sets.by_date(1, flow.window.days).counts[:, [0, 2]].sum(axis=0).tolist() == expected
    assert [(stretches.cause[stretches.value == group] == INVOLUNTARY).sum() for group in (1, 0)] == expected
    assert count_groups(flow, comparison).exits[:2, 0].tolist() == expected
    assert (grid.terminated <= grid.at_risk).all() and (tally.terminated <= tally.at_risk).all()


def test_a_sex_marked_missing_is_set_aside_and_said_by_every_method(study_of):
    study = study_of(
        comparison={"protected": {"Sex": "F"}}, anticipatory=LEVELS | {"draws": 100, "rounds": 1}, **QUICK
    )
    results = study.summary()
    for section in ("flow", "bands", "curves", "selection", "pay", "anticipatory"):
        assert any(
            text.startswith("18 rows set aside: “Sex” is blank") for text in results[section]["warnings"]
        ), section
    assert results["pay"]["groups"]["Sex"]["employees"] == (ROSTER["Sex"] == "F").sum()
    assert results["surface"] == {"applies": False, "note": results["warnings"][0]}
    assert "Surface page concerns age alone" in results["warnings"][0]


def test_pay_takes_ages_on_the_last_day_and_leaves_out_those_between(study_of):
    pay = study_of(comparison={"protected_age": 50, "reference_under": 40}, pay=QUICK["pay"]).summary()["pay"]
    ages = EMPLOYER.flow.age_on(WINDOW.days)
    assert pay["groups"]["Date of Birth"]["employees"] == (ages >= 50).sum()
    assert pay["employees"] == ((ages >= 50) | (ages < 40)).sum()


def test_the_comparison_gives_the_numbers_of_the_older_settings(study_of):
    comparison = {
        "protected_age": 50,
        "reference_under": 40,
        "within": ["Department"],
        "adjust_for": ["Grade"],
    }
    older = {"cutoff": 50, "reference_under": 40, "stratify_by": ["Department"], "adjust_for": ["Grade"]}
    ours = study_of(comparison=comparison, **QUICK).summary(["curves"])
    assert ours["curves"] == study_of(curves=QUICK["curves"] | older).summary(["curves"])["curves"]


def test_what_a_method_cannot_allow_for_is_said(study_of):
    study = study_of(comparison={"within": ["Department"], "tenure_bands": "2, 5"}, **QUICK)
    assert study.claim.statement.endswith(
        "in the same Department, allowing for tenure (under 2, 2 to 4, 5 or more years)"
    )
    assert not any(
        study.scope(name).shortfall for name in ("surface", "sensitivity", "questions", "bands", "curves")
    )
    assert "does not allow for Department and tenure." in study.scope("anticipatory").shortfall
    results = study.summary(["selection", "explanations"])
    assert results["selection"]["adjusted"]["p"] == pytest.approx(results["explanations"]["steps"][-1]["p"])
    assert not study.scope("selection").shortfall


@pytest.mark.parametrize(
    ("changes", "departing"),
    [
        ({"surface.cutoff": 50}, {"surface", "chance", "sensitivity", "questions"}),
        ({"surface.cutoff": 40}, set()),
        (
            {"surface.cutoff": 40, "comparison.protected_age": 50},
            {"surface", "chance", "sensitivity", "questions"},
        ),
        ({"bands.edges": [45, 55]}, {"bands"}),
        ({"bands.edges": [40, 55]}, set()),
        ({"curves.group_by": "Sex", "curves.protected_values": ["F"]}, {"curves"}),
        (
            {
                "curves.group_by": "sex",
                "curves.protected_values": ["f"],
                "comparison.protected": {"Sex": "F"},
            },
            set(),
        ),
        ({"curves.adjust_for": ["Grade"], "selection.strata": ["Department"]}, {"curves", "selection"}),
        ({"selection.strata": ["Department"], "comparison.within": ["department"]}, set()),
        ({"flow.protected_age": 55, "anticipatory.cutoff": 55}, {"flow", "anticipatory"}),
        ({"questions.reference_oldest": 29}, {"questions"}),
        ({"selection.protected": {"Age": {"at_least": 40}}}, set()),
    ],
)
def test_an_older_setting_is_a_departure_when_it_changes_who_is_compared(study_of, changes, departing):
    study = study_of().changed(changes)
    scopes = {section: study.scope(section) for section in SECTIONS if section != "comparison"}
    assert {section for section, scope in scopes.items() if scope.departs} == departing
    undone = study.changed({name: None for scope in scopes.values() for name in scope.departures})
    assert not any(undone.scope(section).departs for section in scopes)


def test_the_defaults_that_an_older_case_spelled_out_follow_a_comparison_set_later(study_of):
    stored = {"surface": {"cutoff": 40}, "bands": {"edges": [40, 50]}, "curves": {"cutoff": 45}}
    study = study_of(flow=FLOW | {"protected_age": 40}, **stored).changed({"comparison.protected_age": 50})
    assert [study.scope(section).own.cutoff for section in ("flow", *stored)] == [50, 50, 50, 45]
    again = replace(study, analysis=Analysis.parse(study.changed({"surface.cutoff": 40}).analysis.given()))
    assert again.scope("surface").own.cutoff == 40


def test_an_older_case_whose_methods_agree_has_that_as_its_comparison(study_of):
    fifty = {
        "surface": {"cutoff": 50},
        "bands": {"edges": [50]},
        "curves": {"cutoff": 50},
        "selection": {"cutoff": 50},
    }
    assert study_of(**fifty).claim.cutoff == 50
    only_pay = study_of(flow={}, pay={"file": "r.csv", "pay": "Salary", "protected": {"Sex": "F"}})
    assert only_pay.claim.statement == "Employees whose Sex is F against other employees"
    assert not only_pay.scope("pay").departs


@pytest.mark.parametrize(
    ("comparison", "message"),
    [
        ({"protected_age": 50, "protected": {"Sex": "F"}}, "not both"),
        ({"reference": {"Sex": "M"}}, "reference needs a rule in protected"),
        ({"reference_under": 45}, "overlap"),
        ({"tenure_bands": [5, 2]}, "larger than the one before"),
        ({"protected": {"Race": "B"}}, "no column “Race”"),
        ({"protected": {"Sex": "F"}, "reference": {"Grade": "Lead"}}, "both groups, as on lines"),
        ({"protected": {"Sex": "F"}, "adjust_for": ["Sex"]}, "sets the groups"),
    ],
)
def test_an_impossible_comparison_is_explained(study_of, comparison, message):
    with pytest.raises(InputError, match=message):
        study_of(comparison=comparison, curves=QUICK["curves"]).summary()


def test_results_stored_by_version_0_1_0_are_reproduced(tmp_path):
    """The fixture is that version's own output, on the simulated employer: never regenerate it."""
    stored = json.loads(Path(__file__).with_name("results-0.1.0.json").read_text(encoding="utf-8"))
    EMPLOYER.roster.to_csv(tmp_path / "r.csv", index=False, lineterminator="\n")
    analysis = Analysis.parse(stored.pop("analysis"))
    study = Study(analysis, {"r.csv": DataFile.at(tmp_path / "r.csv")}, Engine())
    fresh = study.summary()
    outcome = verify(stored, fresh, analysis)
    assert outcome.numbers > 500
    # Only the free baseline has been corrected, and for so many employees it moves little.
    assert any("0.2.0 corrected" in note for note in outcome.notes)
    for difference in outcome.differences:
        path, was, now = re.fullmatch(r"(.*): stored (.*), now (.*)", difference).groups()
        assert path.partition(".")[0] in ("surface", "sensitivity", "questions", "bands")
        assert float(now) == pytest.approx(float(was), abs=0.005, rel=0.03), path
