import json
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analytics.engine import Engine, step_key
from analytics.errors import InputError
from analytics.json_values import json_value
from analytics.methods.curves.analyse import analyse
from analytics.methods.curves.bootstrap import resample
from analytics.methods.curves.settings import CurvesSettings
from analytics.records.flow import Window
from analytics.simulation import simulated_employer
from tests.analytics.methods.curves.cases import FIRED, OLD, YOUNG, flow_of, flows, run, shuffled, staying


def leaves(value):
    if isinstance(value, dict | list):
        return [
            leaf for item in (value.values() if isinstance(value, dict) else value) for leaf in leaves(item)
        ]
    return [value]


@given(flows())
def test_survival_and_both_incidences_sum_to_one(flow):
    curves = run(flow).cumulative
    total = curves.survival + curves.cif + curves.other_cif
    known = ~np.isnan(total)
    assert known.any(axis=1).all()
    assert total[known] == approx(1)
    assert not (np.diff(curves.cif) < 0).any() and not (curves.cp < curves.cif - 1e-12).any()


@given(flows(), st.integers(0, 9))
def test_row_order_does_not_matter(flow, seed):
    ours, theirs = (leaves(json_value(run(rows, 11, 60).summary())) for rows in (flow, shuffled(flow, seed)))
    assert ours == approx(theirs, abs=1e-4)


@settings(max_examples=150)
@given(flows())
def test_every_missing_number_has_a_reason(flow):
    result = run(flow, 1, 11, 60, 400)
    for reading in (*result.plaintiffs, result.end):
        for ratio in (reading.odds_ratio, reading.hazard_ratio):
            if ratio.pointwise is None:
                assert ratio.note
            else:
                (lower, upper), (outer_lower, outer_upper) = (
                    ratio.pointwise.log_limits,
                    ratio.simultaneous.log_limits,
                )
                assert outer_lower <= lower <= upper <= outer_upper
    for effect in (result.regressions.group, result.regressions.age):
        assert effect.note if effect.coefficient is None else 0 < effect.p <= 1
    assert "nan" not in json.dumps(json_value(result.summary()), allow_nan=False).split()


def test_a_group_without_terminations_is_flagged_and_never_called_significant():
    result = run(flow_of(*[(OLD, 1, 50, FIRED)] * 6, *staying(OLD, 30), *staying(YOUNG, 2)), 50)
    assert "ratio is infinite" in result.plaintiffs[0].hazard_ratio.note
    assert result.hazards.ratio.pointwise.above_zero == result.odds_ratio.pointwise.above_zero == []
    assert result.regressions.log_rank.p > 0.5
    assert "No employees under 40 were terminated" in result.warnings[0]


def test_no_terminations_and_a_tiny_sample_are_flagged():
    quiet = run(flow_of(*staying(OLD, 3), *staying(YOUNG, 3)), 50)
    assert "Nobody in either group" in quiet.warnings[0] and quiet.end.protected.cif == 0
    tiny = run(flow_of((OLD, 1, 40, FIRED), (YOUNG, 1, 50, FIRED), *staying(OLD, 2), *staying(YOUNG, 2)), 50)
    assert "sample is small" in tiny.warnings[0]
    assert tiny.plaintiffs[0].hazard_ratio.pointwise.log_limits == (-np.inf, np.inf)


def test_the_remedy_for_a_group_that_dies_out_starts_the_curves_where_it_fills_again():
    flow = flow_of((YOUNG, 1, 10, FIRED), (YOUNG, 31, 100, 0), *staying(OLD, 5))
    (notice,) = (each for each in run(flow).warnings if each.code == "group-died-out")
    assert notice.remedy.changes == {"curves.start": "2020-01-31"}
    assert "group-died-out" not in {each.code for each in run(flow, start="2020-01-31").warnings}


def test_swapping_the_groups_turns_the_ratios_over():
    flow = simulated_employer().flow
    women, men = (run(flow, 900, group_by="Sex", protected_values=(sex,)) for sex in "FM")
    assert women.hazards.ratio.estimate == approx(-men.hazards.ratio.estimate)
    assert women.regressions.group.coefficient == approx(-men.regressions.group.coefficient)


def test_the_dates_above_one_find_the_simulated_layoffs():
    employer = simulated_employer(4000)
    result = analyse(employer.flow, CurvesSettings(cutoff=50, reference_under=40), (), Engine())
    ((first, last),) = result.summary()["hazard_ratio"]["simultaneous"]["higher"]
    assert date(2021, 3, 1) < first < date(2021, 9, 17) and last > date(2022, 11, 4)


def test_bandwidth_level_and_plaintiffs_reuse_the_resamples():
    class Recording(Engine):
        def compute(self, step, *arguments):
            if step is resample:
                keys.add(step_key(step, arguments))
            return super().compute(step, *arguments)

    keys, employer, engine = set(), simulated_employer(200), Recording()
    analyse(employer.flow, CurvesSettings(), (), engine)
    changed = CurvesSettings(bandwidth=90, level=0.9, curve="incidence")
    analyse(employer.flow, changed, simulated_employer().plaintiffs(), engine)
    assert len(keys) == 1


def test_resamples_beyond_the_memory_limit_are_refused():
    flow = replace(simulated_employer(50).flow, window=Window(date(2019, 1, 1), date(2048, 12, 31)))
    with pytest.raises(InputError, match="at most 1,825 resamples"):
        run(flow, resamples=10_000)
