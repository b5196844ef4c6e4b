"""What the covariate-timing analysis found."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analytics.claim.outcome import Outcome
from analytics.methods.headline import Headline
from analytics.methods.timing.correction import CorrectedFit
from analytics.methods.timing.fits import HazardFit, QuickFits
from analytics.methods.timing.records import TIMINGS, TimingRecords
from analytics.notices import Notice
from analytics.records.words import capitalised

FIT_NAMES = {
    "unadjusted": "No adjustment",
    "face_value": "Face value",
    "reduced": "Reduced",
    "corrected": "Corrected",
}
NO_REDUCED_FIT = Notice(
    "no-reduced-fit",
    "There is no reduced fit: too few events or levels are left among the people known to have held their "
    "level before their time at risk began.",
)


@dataclass(frozen=True, eq=False)
class TimingResult:
    """The records, and each fit of the hazard to them."""

    outcome: Outcome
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

    def headline_of(self, name: str) -> Headline:
        """The protected group's relative risk by one of the fits in FIT_NAMES."""
        allowed_for, fit = "" if name == "unadjusted" else "the level", self.fits.get(name)
        if fit is None or fit.protected is None:
            is_pending = name == "corrected" and self.correction is None
            why = "Its MCMC run has not been finished." if is_pending else "The data cannot give it."
            return Headline(allowed_for=allowed_for, note=why)
        return Headline(
            allowed_for=allowed_for,
            is_worse=self.outcome.is_worse(fit.protected.value > 1),
            ratio=fit.protected,
            probability=fit.protected_above_one,
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """The cautions about the records, what each fit cannot estimate, and convergence."""
        return (
            *self.records.warnings,
            *self._gaps(),
            *(() if self.quick.reduced else (NO_REDUCED_FIT,)),
            *(self.correction.convergence.warnings if self.correction else ()),
        )

    def _gaps(self) -> list[Notice]:
        fits_by_gap: dict[str, list[str]] = {}
        for name, fit in self.fits.items():
            for gap in fit.gaps:
                fits_by_gap.setdefault(gap, []).append(FIT_NAMES[name].lower())
        return [
            Notice("risk-not-estimable", f"{capitalised(gap)} ({', '.join(names)}).")
            for gap, names in fits_by_gap.items()
        ]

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
