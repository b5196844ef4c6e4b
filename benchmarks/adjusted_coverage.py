"""Bias, coverage and false alarms of the surface, for simulated employers with each kind of confounding.

Every figure is for age 57 on the day of the third layoff, with 28-day periods. The prior is the default
but for ρ, which is held at the middle of its range so that each fit takes a sixth of the time.
"""

from collections.abc import Collection

import numpy as np
from threadpoolctl import threadpool_limits

from analytics.arrays import Floats
from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.methods.surface.analyse import analyse
from analytics.methods.surface.settings import SurfaceSettings
from benchmarks.confounded import CONFOUNDERS, allowing_for, confounded_employer, layoff_days
from benchmarks.measuring import ARGUMENTS, sized

SETTINGS = SurfaceSettings(period_days=28, anisotropy=1.4)
KINDS: tuple[tuple[str, ...], ...] = ((), *((name,) for name in CONFOUNDERS), CONFOUNDERS)
AGE_EFFECTS: tuple[float, ...] = (0.0, float(np.log(2)))
ALARM = 0.95


def estimates(confounders: Collection[str], age_effect: float, seed: int) -> Floats:
    """The error, whether the interval covers, and whether the alarm sounds: unadjusted, then adjusted.

    An employer with no confounder is adjusted for all three, needlessly.
    """
    flow = confounded_employer(confounders, age_effect, seed).flow
    point = Plaintiff(name="A", date=flow.window.date(layoff_days(flow.window)[2]), age=57)
    adjusted = analyse(
        flow, SETTINGS, [point], Engine(), allowing_for(confounders or CONFOUNDERS)
    ).plaintiffs[0]
    rows = []
    for one in (adjusted.unadjusted, adjusted):
        assert one and one.ratio and one.probability is not None
        covers = one.ratio.low <= np.exp(age_effect) <= one.ratio.high
        rows.append([np.log(one.ratio.value) - age_effect, covers, one.probability >= ALARM])
    return np.array(rows)


def main(employers: int) -> None:
    """Prints each mean with its standard error. No two employers share a seed."""
    seeds = iter(range(1, 10**6))
    print(f"{'':<38}{'Unadjusted: bias, coverage, alarms':<51}Adjusted")
    for age_effect in sized(AGE_EFFECTS, AGE_EFFECTS[:1]):
        for kind in sized(KINDS, KINDS[-1:]):
            found = np.array([estimates(kind, age_effect, next(seeds)) for _ in range(employers)])
            means, errors = found.mean(axis=0).ravel(), found.std(axis=0, ddof=1).ravel() / np.sqrt(employers)
            figures = "".join(
                f"{mean:7.3f} ± {error:.3f}  " for mean, error in zip(means, errors, strict=True)
            )
            print(f"{np.exp(age_effect):<3g}{', '.join(kind) or 'none':<34}{figures}", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main(int(ARGUMENTS[0]) if ARGUMENTS else sized(250, 2))
