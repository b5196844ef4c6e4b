"""A joint-distribution test. When the truth is drawn from the prior and the data from the model, the
posterior mean's error averages zero. With many undated people, a wrong Jacobian shows plainly."""

from contextlib import suppress

import numpy as np

from analytics.errors import InputError
from analytics.methods.timing.records import Spells, lay_out
from analytics.methods.timing.sampler import WARM_UP, TimingChain
from analytics.methods.timing.settings import TimingSettings

PEOPLE, STUDIES, DRAWS = 60, 60, 100
RISK_PRIORS = {"baseline_shape": 6, "baseline_rate": 30, "level_shape": 3, "level_rate": 3}
SETTINGS = TimingSettings(levels=("A", "B", "C"), intervals=(), draws=DRAWS, rounds=1, **RISK_PRIORS)


def simulated(random):
    shape, rate, stay = random.gamma(2, 1 / 0.5, 2), random.gamma(2, 1 / 2, 2), random.random(2)
    beta, alpha = random.gamma(6, 1 / 30), np.append(1, random.gamma(3, 1 / 3, 2))
    start = random.choice(3, PEOPLE, p=random.dirichlet([1, 1, 1]))
    waits = np.where(random.random((PEOPLE, 2)) < stay, 1e6, random.gamma(shape, 1 / rate, (PEOPLE, 2)))
    zero = np.zeros(PEOPLE)
    reached = np.column_stack([zero, waits * (np.arange(2) >= start[:, None])]).cumsum(axis=1)
    struck = reached + random.exponential(1 / (beta * alpha), (PEOPLE, 3))
    struck = np.where(struck < np.column_stack([reached[:, 1:], zero + np.inf]), struck, np.inf).min(axis=1)
    survey = random.uniform(1, 15, PEOPLE)
    level = (reached <= survey[:, None]).sum(axis=1) - 1
    dates = np.where(random.random(PEOPLE) < 0.2, reached[np.arange(PEOPLE), level], np.nan)
    exit_ = np.minimum(struck, survey)
    spells = Spells(
        np.arange(PEOPLE),
        level,
        dates,
        survey,
        zero,
        zero,
        exit_,
        struck < survey,
        zero + np.inf,
        zero + np.inf,
        1,
    )
    return spells, np.log([*shape, *rate, *stay, *alpha[1:], beta])


def test_errors_average_zero_over_data_drawn_from_the_prior():
    random, errors = np.random.default_rng(1), []
    while len(errors) < STUDIES:
        spells, truth = simulated(random)
        with suppress(InputError):  # leaving a study out for what its data show biases no posterior
            chain = TimingChain(lay_out(spells, SETTINGS, None, ("", ""), False, []), SETTINGS, random)
            chain.advance(0, WARM_UP + DRAWS)
            stages = chain.kept.stages[:, 0, :2]
            draws = [
                stages["shape"],
                stages["rate"],
                stages["stay"],
                chain.kept.alpha[:, 1:],
                chain.kept.beta,
            ]
            errors.append(np.log(np.hstack(draws)).mean(axis=0) - truth)
    scores = np.mean(errors, axis=0) / np.std(errors, axis=0, ddof=1) * np.sqrt(STUDIES)
    assert np.abs(scores).max() < 3.5, scores.round(1)
