"""How often the 95% intervals hold the truth, on simulated employers whose grade histories are known.

With the argument `undated`, the fits do not see the level dates. With `known`, the hazard alone is fitted to
the true histories of many more employers, which shows what the prior and the kind of interval cost.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from analytics.arrays import Floats
from analytics.engine import Engine
from analytics.methods.timing.analyse import analyse
from analytics.methods.timing.fits import MASS, PosteriorRatio
from analytics.methods.timing.hazard import draw_hazards, hazard_prior
from analytics.methods.timing.settings import TimingSettings
from analytics.methods.timing.simulation import SETTINGS, TRUTH, GradedEmployer, graded_employer
from analytics.records.flow import INVOLUNTARY, YEAR
from benchmarks.measuring import ARGUMENTS, show, sized

# The risks mix far faster than the level process, so a short run is enough for their intervals.
SHORT = SETTINGS.replace(draws=250, rounds=1)
KNOWN_DRAWS = 8000
TRUE = {"protected": TRUTH.protected, "Senior": TRUTH.levels[1], "Lead": TRUTH.levels[2]}
TRUE |= {f"baseline {index + 1}": risk for index, risk in enumerate(TRUTH.baseline)}
BASELINES = slice(3, None)

Found = dict[str, Floats]  # by fit: a row for each of TRUE, with the median and the two limits


def true_counts(employer: GradedEmployer) -> tuple[Floats, Floats]:
    """Events and years by interval, level and group, from the histories that no fit sees."""
    flow, never = employer.flow, np.full(len(employer.grade_days), np.inf)
    tenures = np.add.outer(np.array([0, *SETTINGS.intervals, np.inf]) * YEAR, flow.hire - 1)[:, None, None]
    grades = np.vstack([employer.grade_days.T - 1, never])[:, None]
    groups = np.vstack([-never, flow.birthday(40) - 1, never])
    begin = np.maximum(np.maximum(tenures[:-1], grades[:-1]), np.maximum(groups[:-1], flow.entry))
    end = np.minimum(np.minimum(tenures[1:], grades[1:]), np.minimum(groups[1:], flow.exit))
    events = (begin < end) & (end == flow.exit) & (flow.cause == INVOLUNTARY)
    return events.sum(axis=-1, dtype=float), np.maximum(end - begin, 0).sum(axis=-1) / YEAR


def known_draws(counts: tuple[Floats, Floats], settings: TimingSettings, seed: int) -> Floats:
    random = np.random.default_rng(seed)
    beta, alpha, gamma = draw_hazards(*counts, hazard_prior(settings), KNOWN_DRAWS, random)
    return np.vstack([gamma.T[1:], alpha.T[1:], beta.T])


def limits(estimates: Sequence[PosteriorRatio | None]) -> Floats:
    return np.array([(e.value, e.low, e.high) if e else (np.nan,) * 3 for e in estimates])


def fitted(people: int, settings: TimingSettings, seed: int) -> Found:
    employer = graded_employer(people, seed)
    fits = analyse(employer.flow, settings.replace(seed=seed), Engine()).fits
    del fits["unadjusted"]
    found = {name: limits([fit.protected, *fit.levels[1:], *fit.baseline]) for name, fit in fits.items()}
    known = known_draws(true_counts(employer), settings, seed)
    return found | {"true histories": limits([PosteriorRatio.of(draws) for draws in known])}


def known_only(people: int, seed: int) -> Found:
    draws = known_draws(true_counts(graded_employer(people, seed)), SETTINGS, seed)
    return {
        "true histories": limits([PosteriorRatio.of(each) for each in draws]),
        "equal tails": np.quantile(draws, [0.5, (1 - MASS) / 2, (1 + MASS) / 2], axis=1).T,
    }


def report(employers: list[Found]) -> None:
    truth = np.array(list(TRUE.values()))
    for name in employers[0]:
        median, low, high = np.moveaxis(np.array([found[name] for found in employers if name in found]), 2, 0)
        covered = 100 * ((low <= truth) & (truth <= high)).mean(axis=0)
        target = (90, 99) if name == "corrected" else (None, None)
        for index, (parameter, value) in enumerate(TRUE.items()):
            show(f"{name}, {parameter}: average estimate of {value:g}", np.nanmean(median[:, index]))
            show(f"{name}, {parameter}: intervals that cover, %", covered[index], *target)
        show(f"{name}, baselines: intervals wholly too low, %", 100 * (high < truth)[:, BASELINES].mean())
        show(f"{name}, baselines: intervals wholly too high, %", 100 * (low > truth)[:, BASELINES].mean())
    if "corrected" in employers[0]:
        gaps = [
            np.log(found["corrected"][BASELINES, 0] / found["true histories"][BASELINES, 0]).mean()
            for found in employers
        ]
        show("baselines, corrected against true histories: average gap, %", 100 * np.mean(gaps))
        show("its standard error", 100 * np.std(gaps, ddof=sized(1, 0)) / len(gaps) ** 0.5)


STUDIES: dict[str, tuple[int, Callable[[int], Found]]] = {  # employers, and the fits of one from its seed
    "dated": (200, partial(fitted, sized(1312, 300), SHORT)),
    "undated": (100, partial(fitted, 500, SHORT.replace(level_date=None))),
    "known": (3000, partial(known_only, 500)),
}


def main(study: str = "dated") -> None:
    employers, fit = sized(STUDIES[study][0], 1), STUDIES[study][1]
    print(f"{study}: {employers:,} simulated employers")
    report([fit(seed) for seed in range(1, employers + 1)])


if __name__ == "__main__":
    main(*ARGUMENTS)
