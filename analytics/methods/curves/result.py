"""The result of the curves method."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from analytics.claim.comparison import Comparison
from analytics.claim.groups import PROTECTED, REFERENCE
from analytics.methods.curves.cox import Effect
from analytics.methods.curves.estimates import Cumulative, Hazards, RatioCurve
from analytics.methods.curves.limits import Band
from analytics.methods.curves.readings import CurvesAtDate, RatioReading
from analytics.methods.curves.regression import Regressions
from analytics.methods.curves.settings import CurvesSettings
from analytics.methods.headline import Headline
from analytics.notices import Notice
from analytics.records.flow import Window


@dataclass(frozen=True, eq=False)
class CurvesResult:
    """The curves of both groups, their values on the dates of interest, and the Cox models."""

    settings: CurvesSettings
    comparison: Comparison
    window: Window
    cumulative: Cumulative
    odds_ratio: RatioCurve
    hazards: Hazards
    regressions: Regressions
    plaintiffs: tuple[CurvesAtDate, ...]
    middle: CurvesAtDate  # on the window's middle day, for a case without plaintiffs
    end: CurvesAtDate  # on its last day
    suggested_start: date | None  # when a group empties and refills
    warnings: tuple[Notice, ...]
    unadjusted: "CurvesResult | None" = None  # the plain curves, where these compare like with like

    @property
    def chosen(self) -> int:
        """The position of the plaintiff whose date the sentences describe."""
        return self.settings.plaintiff - 1 if self.settings.plaintiff <= len(self.plaintiffs) else 0

    def dates(self, runs: list[tuple[int, int]]) -> list[tuple[date, date]]:
        """The first and last date of each run of day numbers."""
        return [(self.window.date(first), self.window.date(last)) for first, last in runs]

    @property
    def headline(self) -> Headline:
        """The protected group's hazard ratio by Cox regression."""
        return self.headline_of(self.regressions.group)

    def headline_of(self, effect: Effect) -> Headline:
        """The headline of either Cox model: the group's, or that of age."""
        return Headline(
            allowed_for=self.comparison.likeness_in_brief,
            is_worse=self.cumulative.outcome.is_worse(effect.ratio.value > 1) if effect.ratio else None,
            compared=effect.terminations,
            ratio=effect.ratio,
            p=effect.p,
            note=effect.note,
        )

    def summary(self) -> dict[str, Any]:
        """The `curves` section of the JSON. The plain curves are at the top, and any others in `adjusted`."""
        plain = self.unadjusted or self
        adjusted = self._curves() | {"uncompared": self.cumulative.uncompared} if self.unadjusted else None
        return {
            "records": plain.cumulative.records,
            **plain._curves(),
            "start": self.window.date(self.cumulative.first_day),
            "suggested_start": self.suggested_start,
            "bandwidth": self.hazards.bandwidth,
            "default_bandwidth": plain.cumulative.default_bandwidth,
            "level": self.settings.level,
            "resamples": self.settings.resamples,
            "seed": self.settings.seed,
            "adjusted": adjusted,
            **self._models(),
            "warnings": list(dict.fromkeys([*plain.warnings, *self.warnings])),
        }

    def _curves(self) -> dict[str, Any]:
        return {
            "reference": self._group(REFERENCE),
            "protected": self._group(PROTECTED),
            "plaintiffs": [_reading(reading) for reading in self.plaintiffs],
            "end": _reading(self.end),
            "odds_ratio": self._curve(self.odds_ratio),
            "hazard_ratio": self._curve(self.hazards.ratio),
        }

    def _group(self, group: int) -> dict[str, Any]:
        counts = self.cumulative.counts
        return {
            "label": self.cumulative.names[group].label,
            "employees": self.cumulative.employees[group],
            "person_days": int(counts.at_risk[group].sum()),
            "involuntary": int(counts.involuntary[group].sum()),
            "other_exits": int(counts.other[group].sum()),
        }

    def _curve(self, curve: RatioCurve) -> dict[str, Any]:
        def clear_of_one(band: Band) -> dict[str, Any]:
            return {"higher": self.dates(band.above_zero), "lower": self.dates(band.below_zero)}

        return {
            "pointwise": clear_of_one(curve.pointwise),
            "simultaneous": clear_of_one(curve.simultaneous) | {"level": curve.simultaneous_level},
        }

    def _models(self) -> dict[str, Any]:
        models, trend = self.regressions, self.regressions.trend
        return {
            "cox": {
                **models.group.summary(),
                "linear_trend_p": trend and trend.linear_p,
                "quadratic_trend_p": trend and trend.quadratic_p,
                "from": models.dates.start,
                "to": models.dates.end,
                "adjusted_for": models.adjustments,
                "stratified_by": self.comparison.within,
            },
            "cox_age": models.age and models.age.summary() | {"years_above": self.comparison.reference_age},
            "log_rank": models.log_rank,
        }


def _reading(reading: CurvesAtDate) -> dict[str, Any]:
    return {
        "name": reading.name,
        "date": reading.date,
        "protected": reading.protected,
        "reference": reading.reference,
        **_ratio("log_odds_ratio", reading.odds_ratio),
        **_ratio("log_hazard_ratio", reading.hazard_ratio),
    }


def _ratio(key: str, ratio: RatioReading) -> dict[str, Any]:
    return {
        key: ratio.pointwise and ratio.pointwise.log,
        f"{key}_limits": ratio.pointwise and ratio.pointwise.log_limits,
        f"{key}_simultaneous_limits": ratio.simultaneous and ratio.simultaneous.log_limits,
        f"{key}_note": ratio.note,
    }
