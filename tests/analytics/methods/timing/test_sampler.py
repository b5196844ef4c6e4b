"""The sampler against a posterior found without it: draws from the prior, weighted by a likelihood in which
every history is integrated out by Gauss-Legendre quadrature, with scipy's gamma distribution."""

import numpy as np
import pytest
from scipy import stats

from analytics.claim.comparison import AS_BY_STATUTE
from analytics.methods.timing.durations import read_durations
from analytics.methods.timing.sampler import WARM_UP, TimingChain
from analytics.stats.diagnostics import monte_carlo_error
from tests.analytics.methods.timing.making import DURATIONS, LEVELS, table

COLUMNS = ["level", "reached", "entry", "years", "survey", "event", "group"]
PEOPLE = [
    (0, None, 0, 4, 4, 0, 0),
    (0, None, 1, 1.5, 3, 1, 1),
    (1, None, 0, 3, 3, 1, 0),
    (1, 2.5, 1, 5, 5, 0, 1),
    (2, 4, 0, 3, 6, 1, 0),  # reached after the event, whose level is therefore unknown
    (2, 5, 1, 6, 6, 1, 1),
    (2, None, 0, 5, 5, 1, 0),
    (2, None, 0, 3, 3, 0, 1),
]
CUT = 2
SETTINGS = DURATIONS.replace(
    level_date="reached",
    entry="entry",
    recorded="survey",
    group="group",
    by_group=False,
    intervals=(CUT,),
    draws=5000,
    rounds=1,
).replace(
    **{"baseline_shape": 4, "baseline_rate": 16, "level_shape": 2, "level_rate": 1.5},
    **{"group_shape": 3, "group_rate": 3, "zeta_shape": 12, "zeta_rate": 4, "eta_shape": 5, "eta_rate": 4},
    **{"stay_weight": 2, "move_weight": 3, "start_weight": 2},
)
SAMPLES = 12_000
NODES, WEIGHTS = np.polynomial.legendre.leggauss(4)


def prior_draws(settings):
    """Each has shape (categories, samples, 1), to broadcast against quadrature nodes."""
    random, size = np.random.default_rng(0), (2, SAMPLES, 1)
    one = np.ones((1, SAMPLES, 1))
    start = random.dirichlet([2, 2, 2], SAMPLES).T[..., None]
    return {
        "beta": random.gamma(4, 1 / 16, size),
        "alpha": np.concatenate([one, random.gamma(2, 1 / 1.5, size)]),
        "gamma": np.concatenate([one, random.gamma(3, 1 / 3, one.shape)]),
        "shape": random.gamma(12, 1 / 4, size) if settings.waits == "gamma" else np.ones(size),
        "rate": random.gamma(5, 1 / settings.eta_rate, size),
        "stay": random.beta(2, 3, size) * (settings.stayers != "none"),
        "start": np.eye(3)[0, :, None, None] * one if settings.start_age else start,
    }


def quadrature(low, high, kinks):
    edges = np.unique(np.clip([low, *kinks, high], low, high))
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (NODES + 1)).ravel(), (half * WEIGHTS).ravel()


def histories(level, reached, survey, kinks, start):
    """Nodes for the times at which levels 0 to `level` began, shape (level + 1, nodes), and their weights."""
    paths = [([0.0] * (start + 1), 1.0)]
    for _ in range(start + 1, level + (reached is None)):
        paths = [
            ([*path, time], weight * more)
            for path, weight in paths
            for time, more in zip(*quadrature(path[-1], reached or survey, kinks), strict=True)
        ]
    times = np.array([path + [reached] * (reached is not None) for path, _ in paths])
    return times.T, np.array([weight for _, weight in paths])


def likelihood(person, draws, settings):
    level, reached, entry, years, survey, event, group = person
    total = 0
    for start in range(level + (reached is None)):
        times, value = histories(level, reached, survey, (entry, CUT, years), start)
        value = value * draws["start"][start]
        for j in range(start, level + 1):
            begin, end = times[j], times[j + 1] if j < level else np.inf
            if j < 2:
                wait, stay = stats.gamma(draws["shape"][j], scale=1 / draws["rate"][j]), draws["stay"][j]
                if j < level:
                    value = value * (1 - stay) * wait.pdf(end - begin)
                else:
                    value = value * (
                        stay + (settings.stayers != "final") * (1 - stay) * wait.sf(survey - begin)
                    )
            for i, (low, high) in enumerate([(0, CUT), (CUT, np.inf)]):
                rate = draws["beta"][i] * draws["alpha"][j] * draws["gamma"][group]
                at_risk = np.minimum(end, min(high, years)) - np.maximum(begin, max(low, entry))
                struck = event * (low < years <= high) * (begin < years) * (years <= end)
                value = value * np.exp(-rate * np.maximum(at_risk, 0)) * np.where(struck, rate, 1)
        total += value.sum(axis=1)
    return total


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"start_age": "zero", "stayers": "final"},
        {"waits": "exponential", "stayers": "none", "eta_rate": 16},
    ],
    ids=["grades", "the paper's section 4.5", "the paper's section 3.2"],
)
def test_posterior_means_match_numerical_integration(changes):
    settings = SETTINGS.replace(**changes)
    draws = prior_draws(settings)
    weights = np.prod([likelihood(person, draws, settings) for person in PEOPLE], axis=0)
    weights /= weights.sum()
    rows = [(LEVELS[level], *rest, 0) for level, *rest in PEOPLE]
    records = read_durations(table([*COLUMNS, "zero"], rows), settings, settings.compared(AS_BY_STATUTE))
    chains = [TimingChain(records, settings, np.random.default_rng(seed)) for seed in range(4)]
    for chain in chains:
        chain.advance(0, WARM_UP + settings.draws)

    stages = np.array([chain.kept.stages[:, 0] for chain in chains])
    sampled = {
        name: np.array([getattr(chain.kept, name) for chain in chains]) for name in ("beta", "alpha", "gamma")
    }
    sampled |= {name: stages[name] for name in ("shape", "rate", "stay")} | {
        "start": np.exp(stages["log_start"])
    }
    assert 1 / (weights**2).sum() > 500
    for name, categories in draws.items():
        for index, values in enumerate(categories[..., 0]):
            expected, found = weights @ values, sampled[name][..., index]
            error = np.hypot(np.linalg.norm(weights * (values - expected)), monte_carlo_error(found))
            assert found.mean() == pytest.approx(expected, abs=4 * error + 1e-9), (name, index)


def test_draws_do_not_depend_on_where_chunks_end():
    settings = SETTINGS.replace(draws=100)
    records = read_durations(table(COLUMNS, [(LEVELS[level], *rest) for level, *rest in PEOPLE]), settings)
    whole, parts = (TimingChain(records, settings, np.random.default_rng(3)) for _ in range(2))
    whole.advance(0, 500)
    for first, last in ((0, 7), (7, 433), (433, 500)):
        parts.advance(first, last)
    np.testing.assert_array_equal(whole.kept.alpha, parts.kept.alpha)
