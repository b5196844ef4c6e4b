"""The adjusted rates against a plain loop over days, with statsmodels' logistic regression."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.curves.analyse import analyse
from analytics.methods.curves.groups import both_groups
from analytics.methods.curves.overlap import OverlapCounter
from analytics.methods.curves.settings import CurvesSettings
from analytics.records.flow import INVOLUNTARY
from benchmarks.confounded import allowing_for, confounded_employer

FLOW = confounded_employer(["department", "rating"], employees=400, departments=3, years=2).flow
ALIKE = allowing_for(["department", "rating"])
QUICK = CurvesSettings(resamples=200, bandwidth=300)


def rates_by_hand(people, days):
    design = pd.get_dummies(people[["Department", "Rating"]], dtype=float).drop(columns="Rating_Meets")
    time = people["drawn"] * (people["last"] - people["entry"])
    chance = sm.GLM(people["group"], design, sm.families.Binomial(), freq_weights=time).fit().predict(design)
    people = people.assign(weight=people["drawn"] * np.where(people["group"], 1 - chance, chance))
    for day in days:
        present = people[(people["entry"] < day) & (day <= people["last"])]
        present = present.assign(lost=present["weight"] * ((present["last"] == day) & present["chosen"]))
        sums = present.groupby(["group", "Department"])[["drawn", "weight", "lost"]].sum()
        others, protected = sums.loc[0], sums.loc[1]
        standard = others["drawn"] * protected["weight"] + protected["drawn"] * others["weight"]
        standard /= others["drawn"] + protected["drawn"]
        yield [np.average(one["lost"] / one["weight"], weights=standard) for one in (others, protected)]


def test_each_resample_has_the_rates_of_its_own_overlap_weights():
    pools = Pools(FLOW, ALIKE)
    records = both_groups(pools)
    days = np.unique(records.last_day[records.cause != 0])
    counter = OverlapCounter(pools, records, records.spell, days)
    drawn = np.column_stack([np.ones(counter.people), np.random.default_rng(1).poisson(1, counter.people)])
    counts = counter.count(drawn)
    people = FLOW.columns.iloc[records.spell].assign(
        group=records.value, entry=records.entry, last=records.last_day, chosen=records.cause == INVOLUNTARY
    )
    busy = counts.involuntary[..., 0].any(axis=0)
    for resample in range(2):
        expected = list(rates_by_hand(people.assign(drawn=drawn[records.spell, resample]), days[busy]))
        assert (
            pytest.approx(np.array(expected), 1e-3) == counts.share(counts.involuntary)[:, busy, resample].T
        )


def test_a_unit_with_one_group_drops_out_and_is_counted():
    is_old = FLOW.age_on(1) >= 58
    flow = replace(FLOW, columns=FLOW.columns.assign(Department=np.where(is_old, "Seniors", "Rest")))
    result = analyse(flow, QUICK, (), Engine(), allowing_for(["department"]))
    rest = np.flatnonzero(~is_old)
    without = flow.parts(rest, flow.entry[rest] + 1, flow.exit[rest])
    plain = analyse(without, QUICK, (), Engine(), ALIKE.keeping())
    assert result.cumulative.cif == pytest.approx(plain.cumulative.cif)
    all_days = result.unadjusted.cumulative.counts.at_risk.sum()
    assert result.cumulative.uncompared == pytest.approx((flow.exit - flow.entry)[is_old].sum() / all_days)


def test_the_released_keys_keep_the_plain_curves():
    adjusted, plain = (analyse(FLOW, QUICK, (), Engine(), one).summary() for one in (ALIKE, ALIKE.keeping()))
    assert plain["adjusted"] is None
    assert adjusted["end"] == plain["end"] != adjusted["adjusted"]["end"]


def test_the_order_of_the_rows_changes_no_limit():
    order = np.random.default_rng(2).permutation(len(FLOW.exit))
    shuffled = FLOW.parts(order, FLOW.entry[order] + 1, FLOW.exit[order])
    one, other = (analyse(flow, QUICK, (), Engine(), ALIKE).middle.hazard_ratio for flow in (FLOW, shuffled))
    assert one.pointwise.log_limits == pytest.approx(other.pointwise.log_limits, abs=1e-4)
