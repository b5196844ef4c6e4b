import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from scipy import optimize, special, stats

from analytics.claim.comparison import Comparison
from analytics.claim.factors import factors_of
from analytics.decisions import risk_sets as tally
from analytics.decisions import thinning
from analytics.decisions.plain_list import ListSettings, PlainList
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.explanations import estimate, units
from analytics.methods.explanations.bearing import e_value, weigh_factors
from analytics.methods.explanations.steps import combine, take_steps
from analytics.methods.explanations.ties import screen
from analytics.records.flow import INVOLUNTARY
from analytics.simulation import simulated_employer
from tests.analytics.text_tables import table_of


def listed(old, out, within=(), count=None, **columns):
    """A list of decisions, allowing for every further column that is not a unit or the count."""
    others = [name for name in columns if name not in (*within, count)]
    comparison = Comparison.parse({"protected": {"old": "1"}, "within": within, "adjust_for": others})
    table = table_of(old=np.array(old, int), out=np.array(out, int), **columns)
    return PlainList(table, comparison, ListSettings.parse({"adverse": {"out": "1"}, "count": count}))


def run(step, records):
    return step(records, factors_of(records.comparison), 0.95)


def last(records):
    return run(take_steps, records).steps[-1].estimate


@pytest.fixture(scope="module")
def small():
    """Six units of eight, with from one to seven chosen."""
    random = np.random.default_rng(3)
    unit = np.repeat(np.arange(6), 8)
    old, score = random.integers(0, 2, 48), random.normal(size=48).round(1)
    rank = (old + score + random.logistic(size=48)).reshape(6, 8).argsort().argsort()
    return old, (rank >= np.array([[7], [6], [5], [4], [2], [1]])).ravel(), unit, score


def every_choice(terms, out, unit):
    """For each unit, the terms' total over those chosen, and over every choice of as many."""
    for one in np.unique(unit):
        own, chosen = terms[unit == one], out[unit == one]
        yield own[chosen].sum(axis=0), np.array([sum(each) for each in combinations(own, chosen.sum())])


def by_enumeration(terms, out, unit):
    sets, beta = list(every_choice(terms, out, unit)), np.zeros(terms.shape[1])
    for _ in range(30):
        weights = [np.exp(totals @ beta) for _, totals in sets]
        slope = sum(seen - np.average(totals, 0, w) for (seen, totals), w in zip(sets, weights, strict=True))
        information = sum(np.cov(t.T, aweights=w, bias=True) for (_, t), w in zip(sets, weights, strict=True))
        beta += np.linalg.solve(information, slope)
    return beta, np.sqrt(np.diag(np.linalg.inv(information)))


def test_the_estimate_and_its_error_are_those_of_enumerating_every_choice(small):
    old, out, unit, score = small
    records = listed(old, out, ["unit"], unit=unit, score=score)
    beta, errors = by_enumeration(np.column_stack([old, score]), out, unit)
    assert (last(records).ratio.log, last(records).se) == pytest.approx((beta[0], errors[0]), rel=1e-4)
    (value,) = run(weigh_factors, records).each[1].values
    assert value.ratio.log == pytest.approx(beta[1] * value.per, rel=1e-4)
    assert (value.protected, value.reference) == pytest.approx(
        (score[old == 1].mean(), score[old == 0].mean())
    )


def test_a_category_never_chosen_a_repeated_column_and_a_wild_number_change_nothing(small):
    old, out, unit, score = small
    plain = last(listed(old, out, ["unit"], unit=unit, score=score))
    old, out, unit = np.append(old, [1, 0]), np.append(out, [0, 0]), np.append(unit, [0, 1])
    kind, padded = ["a"] * 48 + ["b"] * 2, np.append(score, [0, 1])
    for columns in (
        {"score": padded, "kind": kind},
        {"score": padded, "kind": kind, "again": 1e6 + 1000 * padded, "site": [f"s{n}" for n in unit]},
        {"score": np.append(score, [-99999, -99999])},
    ):
        found = last(listed(old, out, ["unit"], unit=unit, **columns))
        assert (found.ratio.log, found.se) == pytest.approx((plain.ratio.log, plain.se), rel=1e-3)


def test_head_counts_of_millions_give_the_textbook_answer():
    cells = [300_000, 700_000, 200_000, 1_800_000]
    found = last(listed([1, 1, 0, 0], [1, 0, 1, 0], count="n", n=cells))
    assert found.ratio.value == pytest.approx(3 * 18 / (7 * 2), rel=1e-5)
    assert found.se == pytest.approx(math.sqrt(sum(1 / n for n in cells)), rel=1e-3)


@pytest.mark.parametrize("way", [1, 0])
def test_where_everyone_chosen_was_older_the_one_limit_and_the_test_are_exact(way):
    old = np.array([1] * 12 + [0] * 18)
    found = last(listed(old == way, [1] * 5 + [0] * 25))
    table = [[5, 7], [0, 18]] if way else [[0, 18], [5, 7]]
    exact = stats.contingency.odds_ratio(table).confidence_interval(0.95)
    assert (found.ratio.low, found.ratio.high) == pytest.approx(tuple(exact), rel=1e-5)
    assert found.p == pytest.approx(2 * math.comb(12, 5) / math.comb(30, 5))
    assert found.se is None
    assert "are exact" in found.note


def test_with_an_explanation_the_one_limit_is_that_of_the_profile():
    old, out = np.array([1] * 6 + [0] * 6), np.array([1, 1, 1] + [0] * 9, bool)
    score = np.array([1, 3, 4, 2, 2, 5, 1, 2, 3, 3, 4, 1])
    ((seen, totals),) = every_choice(np.column_stack([old, score]), out, old * 0)

    def best(log):
        return -optimize.minimize_scalar(lambda b: np.logaddexp.reduce((totals - seen) @ [log, b])).fun

    found = last(listed(old, out, score=score))
    assert best(math.log(found.ratio.low)) - best(40) == pytest.approx(math.log(0.025), abs=1e-5)
    assert found.p == pytest.approx(2 * math.exp(best(0) - best(40)), rel=1e-4)


def test_what_leaves_nothing_to_compare_says_why(small):
    old, out, *_ = small
    assert last(listed(old, out, ["desk"], desk=range(48))).note == estimate.NOBODY_ALIKE
    assert last(listed(old, out, band=old)).note == estimate.SAME_AS_GROUP
    assert last(listed(old, out, rehire=np.where(out, "no", "yes"))).note == estimate.SAME_AS_OUTCOME
    assert "same for everyone" in run(take_steps, listed(old, out, firm=["x"] * 48)).warnings[0]
    with pytest.raises(InputError, match="identifies each employee"):
        last(listed(old, out, **{"Employee ID": range(48)}))
    with pytest.raises(InputError, match="94 terms"):
        last(listed(old, out, **{name: [f"{name}{n}" for n in range(48)] for name in "ab"}))


def test_a_blank_sets_its_row_aside_at_every_step(small):
    old, out, _, score = small
    steps = run(take_steps, listed(old, out, score=["", "", *score[2:]]))
    assert steps.steps[0].estimate == last(listed(old[2:], out[2:]))
    assert "“score” is blank" in steps.warnings[0]


def test_each_combination_is_the_model_of_its_columns(small, monkeypatch):
    old, out, unit, score = small
    records = listed(old, out, ["unit"], unit=unit, score=score)
    found = {tuple(one.name for one in step.factors): step.estimate for step in run(combine, records)}
    assert list(found) == [(), ("unit",), ("score",), ("unit", "score")]
    assert found["score",] == last(listed(old, out, score=score))
    monkeypatch.setattr(tally, "MOST_CELLS", 20)
    monkeypatch.setattr(thinning, "MOST_CELLS", 20)  # even thinning cannot bring it under the limit
    assert "Too many people differ" in run(combine, records)[-1].estimate.note


def test_the_units_are_held_against_every_choice_that_chance_could_make(small):
    old, out, unit, score = small
    found = run(units.unit_by_unit, listed(old, out, ["unit"], unit=unit, score=score))
    terms = np.column_stack([old, score])
    (beta, errors), sets = by_enumeration(terms, out, unit), list(every_choice(terms, out, unit))
    own = 1 / sum(np.cov(t[:, 0], aweights=np.exp(t @ beta), bias=True) for _, t in sets)
    tilts = stats.norm.ppf((np.arange(2000) + 0.5) / 2000) * math.sqrt(errors[0] ** 2 - own)
    leaning = 0
    for number, (one, (seen, totals)) in enumerate(zip(found.units, sets, strict=True)):
        counts, by_score = totals[:, 0], beta[1] * totals[:, 1]
        assert (one.observed, one.expected) == pytest.approx(
            (seen[0], special.softmax(by_score) @ counts), 1e-4
        )
        chances = special.softmax(by_score + np.outer(tilts, counts), axis=1).mean(axis=0)
        assert one.p_against == pytest.approx(chances[counts >= seen[0]].sum(), rel=1e-3)
        rest = by_enumeration(*(column[unit != number] for column in (terms, out, unit)))
        assert one.left_out.ratio.log == pytest.approx(rest[0][0], rel=1e-3)
        leaning += chances[counts > one.expected].sum()
    assert found.leaning.expected == pytest.approx(leaning, rel=1e-3)


def counted_units(*tables):
    old, out, unit = zip(*((o, c, u) for u, o, c in product(range(len(tables)), (1, 0), (1, 0))), strict=True)
    return listed(old, out, ["unit"], "n", unit=unit, n=np.ravel(tables))


def test_a_gap_everywhere_is_common_and_a_gap_in_one_unit_is_not():
    fair, unfair = (10, 40, 10, 40), (20, 30, 10, 40)
    common = run(units.unit_by_unit, counted_units(*[unfair] * 4))
    assert (common.pattern, common.leaning.observed) == ("common", 4)
    exact = stats.contingency.odds_ratio([[20, 30], [10, 40]])
    ratio = common.units[0].ratio
    assert (ratio.value, ratio.low, ratio.high) == pytest.approx(
        (exact.statistic, *exact.confidence_interval())
    )
    assert run(units.unit_by_unit, counted_units((45, 5, 5, 45), fair, fair, fair)).pattern == "uneven"
    assert run(units.unit_by_unit, counted_units(fair, fair, fair)).pattern == "none"


def test_among_many_units_one_step_is_as_good_as_a_refit(monkeypatch):
    records = counted_units(*np.random.default_rng(1).poisson((6, 12, 4, 14), (30, 4)))
    quick = run(units.unit_by_unit, records).units
    monkeypatch.setattr(units, "MOST_REFITS", 30)
    for one, other in zip(quick, run(units.unit_by_unit, records).units, strict=True):
        assert one.left_out.ratio.log_limits == pytest.approx(other.left_out.ratio.log_limits, abs=0.003)


def test_the_e_value_is_of_the_risk_ratio_and_not_of_the_odds_ratio():
    assert e_value(10.73) == pytest.approx(20.95, abs=0.005)
    omitted = run(weigh_factors, counted_units((600, 400, 300, 700))).omitted
    assert omitted.risk_ratio == pytest.approx(2, abs=0.01)
    reverse = run(weigh_factors, counted_units((300, 700, 600, 400))).omitted
    assert (reverse.e_value, reverse.e_value_of_limit) == pytest.approx(
        (omitted.e_value, omitted.e_value_of_limit)
    )


def test_the_risk_sets_of_a_flow_are_those_counted_day_by_day():
    flow = simulated_employer(200).flow
    comparison = Comparison(protected_age=50, reference_under=40, within=("Department",), tenure_bands=(2,))
    people = Pools(flow, comparison).decisions
    found = people.tally(True, people.covariates["(tenure)"].codes)
    names = sorted(set(flow.columns["Department"]))
    for number, (day, unit) in enumerate(zip(found.day, found.unit, strict=True)):
        here = (
            (flow.entry < day) & (day <= flow.exit) & (flow.columns["Department"] == names[unit]).to_numpy()
        )
        fired, age, is_new = (
            (flow.exit == day) & (flow.cause == INVOLUNTARY),
            flow.age_on(day),
            flow.anniversary(2) > day,
        )
        kinds = [here & group & band for group in (age < 40, age >= 50) for band in (is_new, ~is_new)]
        own = found.risk_set == number
        assert list(zip(found.size[own], found.chosen[own], strict=True)) == [
            (kind.sum(), (kind & fired).sum()) for kind in kinds if kind.any()
        ]
    assert (
        found.chosen.sum() == ((flow.cause == INVOLUNTARY) & (abs(flow.age_on(flow.exit) - 44.5) > 5)).sum()
    )


def test_only_a_column_tied_both_ways_is_named():
    flow, random = simulated_employer(1500, age_effect=0).flow, np.random.default_rng(2)
    old, fired = flow.age_on(800) >= 40, flow.cause == INVOLUNTARY
    chances = {"Plant": 0.1 + 0.4 * old + 0.4 * fired, "Shift": 0.2 + 0.6 * old, "Rating": 0.2 + 0.5 * fired}
    columns = {name: np.where(random.random(1500) < chance, "a", "b") for name, chance in chances.items()}
    columns |= {
        "Rehire": np.where(fired | (old & (flow.cause > 0)), "no", "yes"),
        "Age band": columns["Plant"],
    }
    flow = replace(flow, columns=flow.columns[["Grade"]].assign(**columns))
    assert [one.name for one in screen(Pools(flow, Comparison()), ())] == ["Plant"]
