import math

import numpy as np
import pytest
from scipy import stats

from analytics.engine import Engine
from analytics.methods.timing.analyse import preview
from analytics.methods.timing.hazard import draw_hazards
from tests.analytics.methods.timing.making import DURATIONS, LEVELS, table

COLUMNS = ["level", "entry", "years", "event", "reached", "group"]
SETTINGS = DURATIONS.replace(entry="entry", level_date="reached")
EDGES = [0, 1, 2, 3, 6, 30]
# Ghilagaber and Koskinen (2006), Table 5: a row a duration, a column a level.
EVENTS = np.array([[4, 4, 1], [2, 5, 7], [7, 5, 4], [16, 22, 15], [42, 47, 25]])
YEARS = np.array([[437, 570, 286], [420, 534, 273], [407, 508, 257], [1130, 1327, 681], [3631, 3360, 1788]])
REDUCED_EVENTS = np.array([[4, 4, 0], [2, 2, 2], [7, 3, 3], [16, 16, 7], [42, 30, 9]])
REDUCED_YEARS = np.array(
    [[437, 476, 135], [420, 441, 126], [407, 418, 115], [1130, 1076, 285], [3631, 2542, 498]]
)


def cell(interval, level, events, years, late=False, group=0):
    """Rows that add so many events and years to one cell."""
    low, high = EDGES[interval : interval + 2]
    count = max(math.ceil(years / (high - low)), events)
    return [
        (LEVELS[level], low, round(low + years / count, 8), int(row < events), low + 0.01 * late, group)
        for row in range(count)
    ]


def fitted(rows, **changes):
    return preview(table(COLUMNS, rows), SETTINGS.replace(**changes), Engine())


def means(estimates):
    return [each.mean for each in estimates[1:]]


def test_the_papers_table_5_gives_its_tables_2_to_4():
    rows = []
    for at in np.ndindex(EVENTS.shape):
        rows += cell(*at, REDUCED_EVENTS[at], REDUCED_YEARS[at])
        rows += cell(*at, EVENTS[at] - REDUCED_EVENTS[at], YEARS[at] - REDUCED_YEARS[at], late=True)
    quick = fitted(rows).quick
    np.testing.assert_array_equal(quick.face_value.events, EVENTS)
    np.testing.assert_allclose(quick.reduced.exposure, REDUCED_YEARS, atol=1e-4)
    assert means(quick.face_value.levels) == pytest.approx([1.13, 1.37], abs=0.03)
    assert means(quick.face_value.relative_baseline) == pytest.approx([1.83, 2.21, 2.73, 2.11], abs=0.03)
    assert means(quick.face_value.cells[3]) == pytest.approx([3.10, 3.73], abs=0.05)
    assert means(quick.reduced.levels) == pytest.approx([0.96, 1.58], abs=0.03)
    assert means(quick.reduced.relative_baseline) == pytest.approx([0.92, 2.10, 2.37, 1.87], abs=0.03)


def test_a_rare_reference_group_has_the_exact_f_posterior():
    # With flat priors on the logarithms, the ratio of two Poisson rates over its estimate is F(2 d₁, 2 d₀).
    events, exposure = np.array([[[3.0, 900.0]]]), np.array([[[50.0, 6000.0]]])
    gamma = draw_hazards(events, exposure, np.full((3, 2), 1e-6), 20_000, np.random.default_rng(1))[2][:, 1]
    assert stats.kstest(gamma / 2.5, stats.f(1800, 6).cdf).statistic < 0.015


def test_a_level_without_events_has_no_estimate_until_a_prior_gives_it_one():
    rows = [*cell(0, 0, 10, 100), *cell(0, 1, 8, 100), *cell(0, 2, 0, 50)]
    result = fitted(rows, intervals=())
    assert result.quick.face_value.levels[2] is None
    assert (
        "No event is known at the level “C”, so its risk cannot be estimated (face value, reduced)."
        in result.warnings
    )
    assert fitted(rows, intervals=(), level_shape=2, level_rate=2).quick.face_value.levels[2].value < 0.5


@pytest.mark.parametrize(
    ("events", "has_median", "has_mean"), [(0, False, False), (2, True, False), (3, True, True)]
)
def test_ratios_to_a_category_with_few_events(events, has_median, has_mean):
    rows = [*cell(0, 0, events, 100), *cell(0, 1, 8, 100), *cell(0, 2, 4, 50), *cell(0, 2, 8, 50, group=1)]
    fit = fitted(rows, intervals=(), group="group").quick.face_value
    assert (fit.levels[1] is not None) == has_median
    assert (has_median and fit.levels[1].mean is not None) == has_mean
    assert fit.protected.value == pytest.approx(8 / 12 * 3, rel=0.5)


def test_an_interval_that_nobody_reaches_is_not_filled_in_by_its_prior():
    rows = [row for level in range(3) for row in cell(0, level, 5, 50)]
    fit = fitted(rows, intervals=(40,), baseline_shape=2, baseline_rate=20).quick.face_value
    assert fit.baseline[0] and fit.baseline[1] is None


def test_a_level_that_is_the_group_by_another_name_gives_no_number():
    result = fitted([*cell(0, 0, 9, 90), *cell(0, 1, 9, 90), *cell(0, 2, 9, 50, group=1)], group="group")
    assert result.quick.face_value.protected is None
    assert result.quick.unadjusted.protected.value == pytest.approx(1.8, rel=0.05)
    assert any("overlap too little" in warning for warning in result.warnings)
