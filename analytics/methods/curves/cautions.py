"""What a reader must be told before relying on the curves."""

import numpy as np
from numpy.typing import NDArray

from analytics.claim.outcome import TERMINATION
from analytics.methods.curves.estimates import Cumulative, RatioCurve
from analytics.methods.curves.limits import runs_of_days
from analytics.methods.curves.readings import FEW
from analytics.methods.curves.settings import CurvesSettings
from analytics.notices import Notice, Remedy
from analytics.records.flow import Window

SMALL_GROUP = 20
MUCH_UNCOMPARED = 0.25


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
    return (
        (stayed == 0) & (counts.at_risk > 0) & (counts.days > max(cumulative.first_day, _opening(cumulative)))
    )


def _opening(cumulative: Cumulative) -> int:
    """The first day that can have a pool. That of a promotion is of the day before, so day 1 has none."""
    return 1 if cumulative.outcome.is_adverse else 2


def risk_set_warnings(cumulative: Cumulative, window: Window) -> list[Notice]:
    """A warning for each group that dies out, is empty at times, or has an exit while tiny."""
    counts, warnings, remedy = cumulative.counts, [], None
    if day := later_start(cumulative):
        start = window.date(day).isoformat()
        remedy = Remedy(f"Start the cumulative curves on {start} to avoid this.", {"curves.start": start})
    has_exit = counts.involuntary + counts.other > 0
    thin = (counts.at_risk < FEW) & has_exit & (counts.days >= cumulative.first_day)
    for group, (name, fresh) in enumerate(zip(cumulative.names, _fresh_starts(cumulative), strict=True)):
        all_left = cumulative.survival[group] == 0
        empty = runs_of_days((counts.at_risk[group] == 0) & (counts.days >= _opening(cumulative)))
        if all_left.any() and fresh[all_left.argmax() + 1 :].any():
            fact = (
                f"All {name.phrase} had left by {window.date(all_left.argmax() + 1)}, and others joined "
                "later. The cumulative curves cannot take in the newcomers, so they stop there."
            )
            warnings.append(Notice("group-died-out", fact, remedy))
        elif empty:
            first, last = map(window.date, empty[0])
            again = ", and again later" if len(empty) > 1 else ""
            fact = (
                f"There were no {name.phrase} from {first} to {last}{again}. The curves count no risk "
                "for them then, which understates their side of each ratio."
            )
            warnings.append(Notice("group-empty-at-times", fact, remedy if fresh.any() else None))
        elif thin[group].any():
            index = thin[group].argmax()
            fact = (
                f"On {window.date(index + 1)} the {name.phrase} numbered only "
                f"{counts.at_risk[group, index]:.0f}, so one exit moves their curves a long way from then on."
            )
            warnings.append(Notice("group-tiny-at-times", fact))
    return warnings


def sample_warnings(cumulative: Cumulative) -> list[Notice]:
    """Warnings about groups with no events, few of them, or few people."""
    events, outcome = cumulative.counts.involuntary.sum(axis=1), cumulative.outcome
    chosen = f"{outcome.chosen} involuntarily" if outcome == TERMINATION else outcome.chosen
    if not events.any():
        fact = f"Nobody in either group was {chosen}, so there are no ratios to estimate."
        return [Notice("no-events", fact)]
    warnings = []
    for name, people, count in zip(cumulative.names, cumulative.employees, events, strict=True):
        if count == 0:
            fact = (
                f"No {name.phrase} were {chosen}, so the ratio curves are not finite. "
                "The log-rank test and the Cox model’s one-sided limit still apply."
            )
            warnings.append(Notice("no-events-in-group", fact))
        elif count < FEW or people < SMALL_GROUP:
            fact = (
                f"The sample is small: {count:.0f} {outcome.chosen} among {people:,} {name.phrase}. "
                "Limits and p-values are rough."
            )
            remedy = Remedy("an exact test on the Selection page is safer.", joined_by="; ")
            warnings.append(Notice("small-sample", fact, remedy))
    return warnings


def likeness_warnings(cumulative: Cumulative) -> list[Notice]:
    """A warning where the adjusted curves speak for only a part of the workforce."""
    if cumulative.uncompared < MUCH_UNCOMPARED:
        return []
    fact = (
        f"For {cumulative.uncompared:.0%} of their time at risk, the {cumulative.outcome.people} had nobody "
        "like them in the other group. The adjusted curves say nothing about that time."
    )
    return [Notice("much-uncompared", fact, "Compare within broader units, or allow for less.")]


def band_warnings(curves: dict[str, RatioCurve], settings: CurvesSettings) -> list[Notice]:
    """A warning for each whole-curve band that holds too few of the resampled curves."""
    return [
        Notice(
            "band-too-narrow",
            f"The whole-curve band of the {name} holds only {int(100 * curve.simultaneous_level)}% of the "
            f"resampled curves, short of {100 * settings.level:g}%.",
            "Use more resamples.",
        )
        for name, curve in curves.items()
        if curve.simultaneous_level < settings.level
    ]
