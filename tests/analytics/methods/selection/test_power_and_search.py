"""The exact test's power, and the allowance for searching among age cut-offs."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from analytics.claim.comparison import Comparison
from analytics.engine import Engine
from analytics.methods.selection.analyse import analyse
from analytics.methods.selection.settings import SelectionSettings
from analytics.simulation import simulated_employer
from analytics.stats.power import power_of
from tests.analytics.text_tables import table_of


def test_power_for_westvaco_is_that_of_the_noncentral_distribution():
    power = power_of(np.array([[23, 13, 5, 9]]), 0.95, is_one_sided=True)
    assert (power.at_2, power.at_3) == pytest.approx((0.157, 0.358), abs=5e-4)
    critical = stats.hypergeom(50, 36, 28).isf(0.05)
    assert stats.nchypergeom_fisher(50, 36, 28, power.smallest_odds_ratio).sf(critical) == pytest.approx(0.8)


def test_a_table_too_small_to_be_significant_has_no_power():
    power = power_of(np.array([[2, 0, 0, 2]]), 0.95, is_one_sided=False)
    assert (power.at_3, power.smallest_odds_ratio) == (0, None)


def test_the_best_cut_off_agrees_with_every_way_to_choose():
    ages, chosen = np.array([30, 35, 38, 41, 41, 42, 42, 43, 50]), (5, 7, 8)

    def smallest_p(people):
        tails = [
            stats.hypergeom.sf((ages[list(people)] >= age).sum() - 1, 9, (ages >= age).sum(), 3)
            for age in range(40, 44)
        ]
        return min(tails)

    exact = np.mean([smallest_p(each) <= smallest_p(chosen) + 1e-9 for each in combinations(range(9), 3)])
    table = table_of(Age=list(map(str, ages)), Out=["yes" if n in chosen else "no" for n in range(9)])
    rules = {"adverse": {"Out": "yes"}, "protected": {"Age": {"at_least": 40}}}
    settings = SelectionSettings.parse(rules | {"sides": "one", "sweep_from": 40, "sweep_to": 43})
    assert analyse(table, settings, (), Engine()).best_cutoff_share() == pytest.approx(exact, abs=0.025)


def test_the_search_in_flow_data_lies_between_the_best_p_and_bonferronis():
    flow, settings = (
        simulated_employer(300, age_effect=0.5).flow,
        SelectionSettings(sweep_from=48, sweep_to=54),
    )
    for comparison in Comparison(), Comparison(protected_age=50, reference_under=40):
        result = analyse(flow, settings, (), Engine(), comparison)
        best = min(cutoff.exact.p_two_sided for cutoff in result.sweep)
        assert best < result.best_cutoff_share() < 7 * best


def test_the_search_with_ages_left_out_agrees_with_every_way_to_choose():
    ages, chosen = np.array([30, 35, 38, 40, 41, 41, 42, 42, 43, 50]), (1, 4, 7, 9)

    def largest(people):
        gone, deviates = np.isin(np.arange(10), people), []
        for age in range(39, 44):
            used = (ages >= age) | (ages < min(age, 41))
            null = stats.hypergeom(used.sum(), (ages >= age).sum(), (gone & used).sum())
            excess = (gone & (ages >= age)).sum() - null.mean()
            deviates.append((excess - 0.5) / null.std() if null.std() else -np.inf)
        return max(deviates)

    with np.errstate(all="ignore"):
        exact = np.mean([largest(each) >= largest(chosen) - 1e-9 for each in combinations(range(10), 4)])
    table = table_of(Age=list(map(str, ages)), Out=["yes" if n in chosen else "no" for n in range(10)])
    groups = {"protected": {"Age": {"at_least": 43}}, "reference": {"Age": {"below": 41}}}
    search = {"adverse": {"Out": "yes"}, "sides": "one", "sweep_from": 39, "sweep_to": 43}
    found = analyse(
        table, SelectionSettings.parse(search), (), Engine(), Comparison.parse(groups)
    ).best_cutoff_share()
    assert found == pytest.approx(exact, abs=0.03)
