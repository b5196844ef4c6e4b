"""How far people who applied more than once widen the variance of a shortfall.

Someone who is turned down once tends to be turned down again, so their applications are not independent.
The stratified score is the sum of (group − its pool's mean) × (chosen − its pool's mean). Its variance gains
the covariances of each person's own terms, which are estimated in two ways: as they stand (the cluster
sandwich), and from one correlation for everybody (Moulton, 1986). The larger counts. The sandwich alone
understates it where a few people make many applications and are never chosen.
"""

from collections.abc import Collection

import numpy as np
import pandas as pd

from analytics.arrays import Floats, Integers
from analytics.claim.factors import WITHIN
from analytics.decisions.decisions import Decisions
from analytics.decisions.pools import Pools

MATTERS_FROM = 1.05  # a smaller design effect moves a number of standard deviations by under 2.5%
NEAR_YEARS = 5


def design_effect(
    decisions: Decisions, among: Integers | slice = slice(None), keys: Collection[str] | None = None
) -> float:
    """The variance clustered by person over the plain one; exactly 1 where repeats do not matter.

    It allows for the factors with these `keys`, or else for all.
    """
    if not decisions.has_repeat_applicants:
        return 1.0
    person, unit = decisions.person[among], decisions.unit[among]
    if pd.Index(person).is_unique:
        return 1.0
    keys = (WITHIN, *decisions.covariates) if keys is None else keys
    person, unit = pd.factorize(person)[0], pd.factorize(unit)[0] if WITHIN in keys else np.zeros_like(unit)
    size = np.bincount(unit)

    def centred(values: Floats) -> Floats:
        return values - (np.bincount(unit, values) / size)[unit]

    def between_own(values: Floats) -> float:
        """The sum of the products of two different applications of one person."""
        return float(np.sum(np.bincount(person, values) ** 2) - values @ values)

    group, chosen = (centred(each[among].astype(float)) for each in (decisions.protected, decisions.chosen))
    covariates = [one for key, one in decisions.covariates.items() if key in keys]
    terms = [term[one.codes[among]] for one in covariates for term in one.terms.T]
    if terms:
        design = np.column_stack([centred(term) for term in terms])
        group, chosen = (each - design @ np.linalg.lstsq(design, each)[0] for each in (group, chosen))
    spread = np.sqrt(np.bincount(unit, chosen**2) / np.maximum(size - 1, 1))[unit]
    plain, pairs = float(np.sum((group * spread) ** 2)), between_own(spread)
    if plain < 1e-12 or pairs < 1e-12:
        return 1.0
    # A real gap between the groups would otherwise pass for likeness among one person's applications.
    chosen = chosen - group * (group @ chosen) / (group @ group)
    correlation = min(between_own(chosen) / pairs, 1.0)
    effect = 1 + max(between_own(group * chosen), correlation * between_own(group * spread)) / plain
    return effect if effect >= MATTERS_FROM else 1.0


def design_effects_at(pools: Pools, ages: tuple[int, ...]) -> tuple[float, ...]:
    """For a result at each of some ages, the whole group's design effect or, if larger, that near the age.

    A few regular applicants can weigh heavily at one age and hardly at all in the whole group.
    """
    decisions = pools.decisions
    whole = design_effect(decisions)
    if not pools.comparison.is_by_age:
        return (whole,) * len(ages)
    flow = pools.flow
    stretches = pools.stretches().between(*pools.comparison.days_at_issue(flow.window))
    own = flow.age_on(flow.exit)[stretches.spell]
    near = (np.flatnonzero(~decisions.protected | (np.abs(own - age) <= NEAR_YEARS)) for age in ages)
    return tuple(max(whole, design_effect(decisions, among)) for among in near)
