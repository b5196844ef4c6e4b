"""What a reader must be told before relying on the curves."""

import numpy as np
from numpy.typing import NDArray

from analytics.methods.curves.estimates import Cumulative, RatioCurve
from analytics.methods.curves.limits import stretches
from analytics.methods.curves.readings import FEW
from analytics.methods.curves.settings import CurvesSettings
from analytics.records.flow import Window

SMALL_GROUP = 20


def later_start(cumulative: Cumulative) -> int | None:
    """The first day from which no group starts afresh, if one does and both are present then."""
    days = np.flatnonzero(_fresh_starts(cumulative).any(axis=0))
    if len(days) and cumulative.counts.at_risk[:, days[-1]].all():
        return int(days[-1]) + 1
    return None


def _fresh_starts(cumulative: Cumulative) -> NDArray[np.bool_]:
    """Days on which a group has members although nobody stayed on from the day before."""
    counts = cumulative.counts
    stayed = np.roll(counts.at_risk - counts.involuntary - counts.other, 1, axis=1)
    return (stayed == 0) & (counts.at_risk > 0) & (counts.days > cumulative.first_day)


def risk_set_warnings(cumulative: Cumulative, window: Window) -> list[str]:
    """A warning for each group that dies out, is empty at times, or has an exit while tiny."""
    counts, warnings = cumulative.counts, []
    start = later_start(cumulative)
    advice = f" Start the cumulative curves on {window.date(start)} to avoid this." if start else ""
    thin = (
        (counts.at_risk < FEW)
        & (counts.involuntary + counts.other > 0)
        & (counts.days >= cumulative.first_day)
    )
    for group, (name, fresh) in enumerate(zip(cumulative.names, _fresh_starts(cumulative), strict=True)):
        spent = cumulative.survival[group] == 0
        empty = stretches(counts.at_risk[group] == 0)
        if spent.any() and fresh[spent.argmax() + 1 :].any():
            warnings.append(
                f"All {name.phrase} had left by {window.date(spent.argmax() + 1)}, and others joined later. "
                f"The cumulative curves cannot take in the newcomers, so they stop there.{advice}"
            )
        elif empty:
            first, last = map(window.date, empty[0])
            again = ", and again later" if len(empty) > 1 else ""
            warnings.append(
                f"There were no {name.phrase} from {first} to {last}{again}. The curves count no risk "
                f"for them then, which understates their side of each ratio.{advice if fresh.any() else ''}"
            )
        elif thin[group].any():
            index = thin[group].argmax()
            warnings.append(
                f"On {window.date(index + 1)} the {name.phrase} numbered only "
                f"{counts.at_risk[group, index]:.0f}, so one exit moves their curves a long way from then on."
            )
    return warnings


def sample_warnings(cumulative: Cumulative) -> list[str]:
    """Warnings about groups with no terminations, few of them, or few people."""
    terminations = cumulative.counts.involuntary.sum(axis=1)
    if not terminations.any():
        return ["Nobody in either group was terminated involuntarily, so there are no ratios to estimate."]
    warnings = []
    for name, people, count in zip(cumulative.names, cumulative.employees, terminations, strict=True):
        if count == 0:
            warnings.append(
                f"No {name.phrase} were terminated involuntarily, so the ratio curves are not finite. "
                "The log-rank test and the Cox model’s one-sided limit still apply."
            )
        elif count < FEW or people < SMALL_GROUP:
            warnings.append(
                f"The sample is small: {count:.0f} terminated among {people:,} {name.phrase}. "
                "Limits and p-values are rough; an exact test on the Selection page is safer."
            )
    return warnings


def band_warnings(curves: dict[str, RatioCurve], settings: CurvesSettings) -> list[str]:
    """A warning for each whole-curve band that holds too few of the resampled curves."""
    return [
        f"The whole-curve band of the {name} holds only {int(100 * curve.simultaneous_level)}% of the "
        f"resampled curves, short of {100 * settings.level:g}%. Use more resamples."
        for name, curve in curves.items()
        if curve.simultaneous_level < settings.level
    ]
