import dataclasses
import json
from datetime import date

import numpy as np
import pytest
from scipy.special import expit, logit
from statsmodels.stats.contingency_tables import StratifiedTable

from analytics.errors import InputError
from analytics.json_values import json_value
from analytics.methods.surface import analyse as live
from analytics.methods.surface.classwide.analyse import analyse
from analytics.methods.surface.classwide.settings import ClassSettings
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.flow import INVOLUNTARY
from analytics.simulation import NEW_CEO, WINDOW, simulated_employer
from tests.analytics.methods.surface.small_employers import ENGINE, FLOW, PLAINTIFFS, warns, young_gone_after

FIFTIES = {"youngest": 50, "oldest": 59}


def surface_of(flow=FLOW, **settings):
    return live.analyse(flow, SurfaceSettings(**{"period_days": 28} | settings), PLAINTIFFS, ENGINE)


def ask(flow=FLOW, surface=None, events=(NEW_CEO,), **settings):
    return analyse(flow, ClassSettings.parse(settings), surface or surface_of(flow), events, ENGINE)


def plain_draws(surface, count):
    """Whole surfaces, one at a time and in double precision."""
    lattice, random = surface.posterior.lattice, np.random.default_rng(7)
    weights = surface.posterior.weights
    for node in random.choice(weights.size, count, p=weights.ravel()):
        row, rung = divmod(node, weights.shape[1])
        path = lattice.paths[row]
        coefficients = path.means[rung] + path.roots[rung] @ random.standard_normal(path.means.shape[1])
        yield (lattice.designs[row] @ coefficients).reshape(surface.grid.at_risk.shape)


@pytest.mark.parametrize("baseline", ["free", "smooth"])
def test_the_answers_are_those_of_a_plain_loop_over_draws(baseline):
    surface = surface_of(baseline=baseline, period_days=91)
    ages = {"youngest": 44, "oldest": 51, "reference_youngest": 60}
    result = ask(surface=surface, start=date(2019, 12, 31), draws=40_000, **ages)
    grid, cut = surface.grid, WINDOW.day(NEW_CEO.date)
    ours, theirs = grid.at_risk * ((grid.ages >= 44) & (grid.ages <= 51)), grid.at_risk * (grid.ages >= 60)
    people = ours.sum(axis=1) * (grid.last_days >= 365)
    rate, back = (np.exp, np.log) if baseline == "free" else (expit, logit)
    averages = []
    for f in plain_draws(surface, 5000):
        logs = back(np.average(rate(f), 1, ours)) - back(np.average(rate(f), 1, theirs))
        stretches = (people, people * (grid.last_days < cut), people * (grid.first_days >= cut))
        averages.append([np.average(logs, weights=weights) for weights in stretches])
    overall, before, after = np.array(averages).T
    contrast = result.contrast
    answers = result.overall.answer, contrast.before.answer, contrast.after.answer, contrast.change
    for answer, draws in zip(answers, (overall, before, after, after - before), strict=True):
        assert answer.probability == pytest.approx((draws > 0).mean(), abs=0.03)
        logs = np.log([answer.ratio.low, answer.ratio.value, answer.ratio.high])
        assert logs == pytest.approx(np.quantile(draws, [0.05, 0.5, 0.95]), abs=0.15 * draws.std())


@pytest.mark.parametrize("baseline", ["free", "smooth"])
def test_a_class_of_one_cell_gets_that_cell_s_answer(baseline):
    surface, (_, party) = surface_of(baseline=baseline), PLAINTIFFS
    result = ask(surface=surface, youngest=party.age, oldest=party.age, start=party.date, end=party.date)
    assert result.overall.answer.probability == pytest.approx(surface.plaintiffs[1].probability, abs=0.025)
    assert result.overall.answer.ratio.value == pytest.approx(surface.plaintiffs[1].ratio.value, rel=0.03)


def test_with_ample_records_the_average_is_mantel_and_haenszel_s():
    flow = simulated_employer(20_000).flow
    result = ask(flow, start=date(2021, 9, 1), end=date(2022, 4, 1), **FIFTIES)
    grid, tables = result.surface.grid, []
    for period in np.flatnonzero(result.scope.dates.periods(grid)):
        groups = (grid.ages >= 50) & (grid.ages < 60), grid.ages < 40
        fired, kept = grid.terminated[period], grid.at_risk[period] - grid.terminated[period]
        tables.append([[fired[group].sum(), kept[group].sum()] for group in groups])
    assert result.overall.answer.ratio.value == pytest.approx(
        StratifiedTable(tables).oddsratio_pooled, rel=0.15
    )
    assert result.overall.members.terminated == sum(table[0][0] for table in tables)


def test_mcmc_draws_are_used_when_the_surface_has_them():
    sampled = ask(surface=surface_of(method="mcmc", period_days=182, draws=1500), oldest=49)
    approximate = ask(surface=surface_of(period_days=182), oldest=49)
    assert (sampled.summary()["method"], sampled.draws) == ("mcmc", 6000)
    assert (approximate.summary()["method"], approximate.draws) == ("live", 5000)
    assert sampled.overall.answer.probability == pytest.approx(
        approximate.overall.answer.probability, abs=0.04
    )
    assert 0 < sampled.overall.answer.probability_error < 0.02


def test_the_simulated_change_under_the_new_ceo_is_found():
    result = ask(simulated_employer(5000).flow, **FIFTIES)
    assert result.contrast.change.probability > 0.9
    assert result.contrast.before.dates.end < NEW_CEO.date < result.contrast.after.dates.start
    assert "neither side" in result.contrast_note
    assert result.warnings == ()


def test_an_event_on_the_first_day_of_a_period_leaves_nothing_out():
    result = ask(event_date=WINDOW.date(28 * 30 + 1))
    assert result.contrast_note is None
    sides = result.contrast.before, result.contrast.after
    assert sum(side.members.person_periods for side in sides) == result.overall.members.person_periods


@pytest.mark.parametrize(
    ("settings", "words"), [({"events": ()}, "add a dated"), ({"end": "2020-01-01"}, "one side")]
)
def test_a_missing_contrast_has_a_reason(settings, words):
    result = ask(**settings)
    assert result.contrast is None
    assert words in result.contrast_note


def test_ranges_are_widened_to_whole_cells_and_say_so():
    result = ask(youngest=51, oldest=54, start=date(2019, 2, 1), end=date(2030, 1, 1))
    assert result.scope.ages.label == "50–55"
    assert (result.scope.dates.start, result.scope.dates.end) == (date(2019, 1, 29), WINDOW.end)
    ages, dates = result.scope.snapping
    assert "51–54" in ages
    assert "2019-01-29" in dates
    assert ask(**FIFTIES).scope.snapping == ()


def test_the_seed_fixes_the_answer_and_the_stated_error_is_the_real_one():
    surface = surface_of(period_days=182)
    answers = [ask(surface=surface, oldest=45, draws=1000, seed=seed).overall.answer for seed in range(40)]
    again = analyse(FLOW, ClassSettings(oldest=45, draws=1000, seed=0), surface, [NEW_CEO], type(ENGINE)())
    assert again.overall.answer == answers[0]
    assert np.std([each.probability for each in answers]) == pytest.approx(
        answers[0].probability_error, rel=0.35
    )


def test_every_terminated_protected_employee_gets_a_plaintiff_s_numbers():
    flow = dataclasses.replace(FLOW, id_column="Employee ID")
    result = ask(flow, **FIFTIES)
    rows = result.terminated
    expected = (flow.cause == INVOLUNTARY) & (flow.birthday(40) <= flow.exit)
    assert sorted(rows["employee"]) == sorted(flow.columns["Employee ID"][expected])
    assert rows["in_class"].tolist() == rows["age"].between(50, 59).tolist()
    for row in rows.iloc[::9].itertuples():
        alone = result.surface.estimate(date.fromisoformat(row.date), row.age)
        assert (row.probability, row.odds_ratio, row.upper) == pytest.approx(
            (alone.probability, alone.ratio.value, alone.ratio.high), rel=1e-4
        )


def test_dates_without_a_comparison_group_are_left_out():
    flow = young_gone_after(1300)
    result = ask(flow)
    assert warns(result, "left out")
    assert np.isfinite(result.overall.answer.ratio.value)
    last = json.loads(json.dumps(json_value(result.summary()), allow_nan=False))["terminated"][-1]
    assert last["probability"] is None
    assert "Nobody under 40" in last["note"]
    with pytest.raises(InputError, match="never employed at the same time"):
        ask(flow, start=date(2023, 1, 1))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"youngest": 55, "reference_youngest": 40, "reference_oldest": 54}, "age band to 1 year"),
        ({"youngest": 30}, "share some ages"),
        ({"youngest": 90}, "none of those in the records"),
        ({"oldest": 30}, "none of those in the records"),
        ({"youngest": 60, "oldest": 50}, "runs backwards"),
        ({"start": "2030-01-01"}, "outside the window"),
        ({"end": "2001-01-01"}, "outside the window"),
    ],
)
def test_refusals_name_their_cause(settings, words):
    with pytest.raises(InputError, match=words):
        ask(**settings)
