"""What the covariate-timing analysis found."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analytics.methods.timing.correction import CorrectedFit
from analytics.methods.timing.fits import HazardFit, QuickFits
from analytics.methods.timing.records import TIMINGS, TimingRecords

FIT_NAMES = {
    "unadjusted": "No adjustment",
    "face_value": "Face value",
    "reduced": "Reduced",
    "corrected": "Corrected",
}


@dataclass(frozen=True, eq=False)
class TimingResult:
    records: TimingRecords
    quick: QuickFits
    correction: CorrectedFit | None  # None in a preview

    @property
    def fits(self) -> dict[str, HazardFit]:
        """The fits that exist, under the keys of FIT_NAMES."""
        fits = {**vars(self.quick), "corrected": self.correction.fit if self.correction else None}
        return {name: fit for name, fit in fits.items() if fit}

    @property
    def affected(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Table 1: people and their events, each of shape (timings, levels)."""
        records = self.records
        people, events = np.zeros((2, len(TIMINGS), len(records.levels)), np.int64)
        cell = (records.timing, records.people["level"])
        np.add.at(people, cell, 1)
        np.add.at(events, cell, np.bincount(records.owner, records.pieces["event"]).astype(np.int64))
        return people, events

    @property
    def warnings(self) -> tuple[str, ...]:
        """The cautions about the records, what each fit cannot estimate, and convergence."""
        warnings = [*self.records.warnings, *self._gaps()]
        if not self.quick.reduced:
            warnings.append(
                "There is no reduced fit: too few events or levels are left among the people known to have "
                "held their level before their time at risk began."
            )
        if self.correction:
            warnings += self.correction.convergence.warnings
        return tuple(warnings)

    def _gaps(self) -> list[str]:
        fits_by_gap: dict[str, list[str]] = {}
        for name, fit in self.fits.items():
            for gap in fit.gaps:
                fits_by_gap.setdefault(gap, []).append(FIT_NAMES[name].lower())
        return [f"{gap[0].upper()}{gap[1:]} ({', '.join(names)})." for gap, names in fits_by_gap.items()]

    def summary(self) -> dict[str, Any]:
        """The `anticipatory` section of the JSON: who is affected, each fit, and the level process."""
        records, correction, fits = self.records, self.correction, self.fits
        people, events = self.affected
        return {
            "people": len(records.people),
            "events": events.sum(),
            "levels": records.levels,
            "intervals": records.intervals,
            "affected": {name: {"people": people[t], "events": events[t]} for t, name in enumerate(TIMINGS)},
            **{name: fits[name].summary() if name in fits else None for name in FIT_NAMES},
            "process": [each.summary() for each in correction.process] if correction else None,
            "convergence": correction.convergence.summary() if correction else None,
            "draws": correction.draws if correction else None,
            "warnings": self.warnings,
        }
