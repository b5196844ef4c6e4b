"""How often the 95% intervals hold the truth, on simulated employers whose grade histories are known.

With the argument `undated`, the fits do not see the level dates.
"""

import sys

import numpy as np

from analytics.engine import Engine
from analytics.methods.timing.analyse import analyse
from analytics.methods.timing.fits import Estimate, HazardFit
from analytics.methods.timing.simulation import SETTINGS, TRUTH, graded_employer
from benchmarks.measuring import show

# The risks mix far faster than the level process, so a short run is enough for their intervals.
SHORT = SETTINGS.replace(draws=250, rounds=1)
STUDIES = {  # employers, people each, settings
    "dated": (200, 1312, SHORT),
    "undated": (100, 500, SHORT.replace(level_date=None)),
}
TRUE = {"protected": TRUTH.protected, "Senior": TRUTH.levels[1], "Lead": TRUTH.levels[2]}
TRUE |= {f"baseline {index + 1}": risk for index, risk in enumerate(TRUTH.baseline)}


def estimates(fit: HazardFit) -> list[Estimate | None]:
    return [fit.protected, *fit.levels[1:], *fit.baseline]


def main(study: str = "dated") -> None:
    employers, people, settings = STUDIES[study]
    found: dict[str, list[list[tuple[float, float, float]]]] = {}
    for seed in range(1, employers + 1):
        result = analyse(graded_employer(people, seed).flow, settings.replace(seed=seed), Engine())
        for name, fit in result.fits.items():
            if name != "unadjusted":
                row = [(e.value, e.low, e.high) if e else (np.nan,) * 3 for e in estimates(fit)]
                found.setdefault(name, []).append(row)
    print(f"{study}: {employers} simulated employers of {people:,} people")
    truth = np.array(list(TRUE.values()))
    for name, rows in found.items():
        median, low, high = np.moveaxis(np.array(rows), 2, 0)
        covered = 100 * ((low <= truth) & (truth <= high)).mean(axis=0)
        target = (90, 99) if name == "corrected" else (None, None)
        for index, (parameter, value) in enumerate(TRUE.items()):
            show(f"{name}, {parameter}: average estimate of {value:g}", np.nanmean(median[:, index]))
            show(f"{name}, {parameter}: intervals that cover, %", covered[index], *target)


if __name__ == "__main__":
    main(*sys.argv[1:])
