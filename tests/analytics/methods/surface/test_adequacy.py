"""The check of fit and the raw odds ratios, on tables whose truth is known."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy.special import expit
from scipy.stats import hypergeom
from statsmodels.stats.contingency_tables import StratifiedTable

from analytics.errors import InputError
from analytics.methods.surface.adequacy import check_fit, raw_log_ratios
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.lattice import fit_grid
from analytics.methods.surface.model import checked_counts
from analytics.methods.surface.settings import ModelSettings
from analytics.records.flow import Window

AGES, PERIODS = np.arange(22, 66, 2), np.arange(12)[:, None]
WINDOW = Window(date(2020, 1, 1), date(2020, 3, 24))


def drawn(log_odds, people=2500):
    at_risk = np.full((len(PERIODS), len(AGES)), people)
    return Grid(
        WINDOW, 7, 22, 2, 40, at_risk, np.random.default_rng(1).binomial(at_risk, expit(log_odds - 4))
    )


def fit_of(log_odds):
    return fit_grid(drawn(log_odds), ModelSettings(), (1.0,)).fit


def test_a_step_in_age_is_found_and_only_its_neighbours_are_doubted():
    fit = fit_of(np.log(2) * (AGES >= 50))
    assert fit.adequate is False
    assert {each.where for each in fit.misfits[:2]} == {"at ages 48–49", "at ages 50–51"}
    assert "Do not rely" in fit.caution_about(3, AGES.tolist().index(48))
    assert fit.caution_about(3, AGES.tolist().index(62)) is None


def test_one_targeted_week_is_found():
    fit = fit_of(np.log(2) * (AGES >= 40) * (PERIODS == 5))
    assert fit.misfits[0].periods == range(5, 6)
    assert "5 February 2020" in fit.warnings[0]


def test_a_smooth_truth_passes():
    fit = fit_of(np.exp(-(((AGES - 56) / 12) ** 2)) * PERIODS / 12)
    assert (fit.adequate, fit.warnings) == (True, ())


def test_the_score_of_one_layoff_is_near_the_hypergeometric_one():
    grid = Grid(WINDOW, 84, 38, 2, 40, np.array([[3000, 1000]]), np.array([[560, 240]]))
    worst = check_fit(grid, checked_counts(grid, "free"), np.zeros(2)).misfits[0]
    exact = hypergeom(4000, 1000, 800)
    assert (worst.observed, worst.expected) == (560, pytest.approx(600))
    assert abs(worst.score) == pytest.approx(40 / exact.std(), rel=0.03)


def test_raw_odds_ratios_are_mantel_and_haenszels():
    grid = drawn(0.02 * AGES, people=100)
    fired, kept = grid.terminated, grid.at_risk - grid.terminated
    tables = [[[fired[i, 15], kept[i, 15]], [fired[i, :9].sum(), kept[i, :9].sum()]] for i in range(2, 9)]
    expected = StratifiedTable(np.transpose(tables, (1, 2, 0))).logodds_pooled
    assert raw_log_ratios(grid, range(2, 9))[15] == pytest.approx(expected)


def at(grid, settings, period, age):
    """The odds ratio in one cell, and the check of fit."""
    lattice = fit_grid(replace(grid, step_age=settings.step_age), settings, (1.0,))
    node = lattice.log_evidence.argmax()
    return np.exp(lattice.means[node, grid.cell(period, grid.band_of(age))]), lattice.fit


def test_the_suggested_step_in_age_repairs_the_fit():
    grid = drawn(np.log(2) * (AGES >= 50))
    smoothed, fit = at(grid, ModelSettings(), 5, 48)
    assert (smoothed > 1.15, fit.step_age, fit.step_date) == (True, 50, None)
    (below, fit), (above, _) = (at(grid, ModelSettings(step_age=50), 5, age) for age in (48, 50))
    assert (below, above, fit.adequate) == (pytest.approx(1, abs=0.06), pytest.approx(2, abs=0.12), True)


@pytest.mark.parametrize("age", [None, 50])
def test_the_suggested_step_in_time_repairs_the_fit(age):
    grid = drawn(np.log(3) * ((age or 40) <= AGES) * (PERIODS >= 7))
    when = at(grid, ModelSettings(step_age=age), 5, 60)[1].step_date
    assert when == date(2020, 2, 19)
    settings = ModelSettings(step_age=age, step_date=when)
    (before, fit), (after, _) = (at(grid, settings, period, 60) for period in (6, 7))
    assert (before, after, fit.adequate) == (pytest.approx(1, abs=0.1), pytest.approx(3, abs=0.3), True)


@pytest.mark.parametrize("step", [{"step_age": 22}, {"step_age": 66}, {"step_date": date(2020, 1, 7)}])
def test_a_step_needs_records_on_both_sides(step):
    with pytest.raises(InputError, match="on both sides"):
        at(drawn(0 * AGES), ModelSettings(**step), 0, 50)
