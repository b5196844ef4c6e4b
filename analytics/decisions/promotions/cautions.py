"""What a reader must be told before taking the promotions for choices."""

import re
from collections.abc import Iterator
from datetime import timedelta

import numpy as np
import pandas as pd

from analytics.arrays import Mask
from analytics.decisions.promotions.settings import PromotionSettings
from analytics.decisions.promotions.steps import Steps, grades_held, is_ranked_by_number
from analytics.decisions.risk_sets import RiskSets
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.columns.meaning import grades_in_order
from analytics.records.flow import INVOLUNTARY, Flow
from analytics.records.source import for_column
from analytics.records.words import counted, folded, listed, long_date, name_words, quoted

NEARLY_ALL = 0.9
FEWEST_ON_SCHEDULE, FEWEST_REGRADED = 10, 5
SLACK = 1.5  # a rise is on schedule within so many times the usual wait
MOST_NAMED = 3
TITLE_WORDS = re.compile(r"\b(title|job|position|role|occupation)\b")


def on_schedule(flow: Flow, steps: Steps, grade: str | None) -> Iterator[Notice]:
    """A warning for each grade from which nearly everyone who stays moves up after much the same wait."""
    held = (
        flow.dated[grade].on(steps.spell, steps.until - 1)
        if grade
        else pd.Series("", range(len(steps.spell)))
    )
    waits = steps.until - steps.since
    for name, own in held.groupby(held).indices.items():
        wait, is_promoted = waits[own], steps.is_promoted[own]
        if is_promoted.sum() < FEWEST_ON_SCHEDULE:
            continue
        limit = SLACK * np.median(wait[is_promoted])
        in_time = is_promoted & (wait <= limit)
        moved, could_have = int(in_time.sum()), int(in_time.sum() + (wait > limit).sum())
        if moved >= NEARLY_ALL * could_have:
            place = f"In {grade} “{name}”, nearly" if grade else "Nearly"
            yield Notice(
                "promotions-on-schedule",
                f"{place} everyone moves up on schedule: {moved:,} of the {could_have:,} who stayed did so "
                f"within {counted(int(wait[in_time].max()), 'day')}. That is no choice, and counting it can "
                "hide a gap in the real choices.",
                "Leave that grade out with `flow.filter_column`, or count only some `promotions.actions`.",
                Seriousness.SERIOUS,
            )


def regraded(timeline: Flow, grade: str | None) -> Iterator[Notice]:
    """A warning of the days on which nearly all who held one title, or one grade, moved up together."""
    titles = [name for name in timeline.columns if name != grade and TITLE_WORDS.search(name_words(name))]
    found: dict[int, str] = {}  # by day, so that a title and its job family are not both named
    for columns in ([*filter(None, (title, grade))] for title in (None, *titles)):
        if columns:
            found = dict(_moved_together(timeline, columns)) | found
    if found:
        told = [found[day] for day in sorted(found)]
        more = f", and so on {counted(len(told) - MOST_NAMED, 'more day')}" if len(told) > MOST_NAMED else ""
        yield Notice(
            "title-regraded",
            f"A whole title seems to have been regraded: {listed(told[:MOST_NAMED])}{more}. That is no "
            "choice among people, but it counts here as promotions.",
            "Compare within the title, or count only some `promotions.actions`.",
            Seriousness.SERIOUS,
        )


def _moved_together(timeline: Flow, columns: list[str]) -> Iterator[tuple[int, str]]:
    episodes = timeline.in_force(columns)
    unit, values = pd.MultiIndex.from_frame(episodes.columns[columns]).factorize()
    is_chosen = episodes.cause == INVOLUNTARY
    sets = RiskSets.of_choices(episodes.entry, episodes.exit, unit, is_chosen)
    everyone = np.ones(len(unit), np.int64)
    chosen, others = sets.two_by_two(everyone > 0, everyone, is_chosen.astype(np.int64))[:, :2].T
    for at in np.flatnonzero((chosen >= FEWEST_REGRADED) & (chosen >= NEARLY_ALL * (chosen + others))):
        who = listed(f"{name} “{value}”" for name, value in zip(columns, values[sets.unit[at]], strict=True))
        when = long_date(timeline.window.date(sets.time[at]))
        yield (
            int(sets.time[at]),
            f"{chosen[at]:,} of the {chosen[at] + others[at]:,} with {who} moved up on {when}",
        )


def outside_the_pool(flow: Flow, steps: Steps, is_outside: Mask, least_days: int) -> Iterator[Notice]:
    """The warning that some were promoted sooner than the pool allows."""
    if count := int(is_outside.sum()):
        yield Notice(
            "promoted-from-outside",
            f"{count:,} of the {counted(int(steps.is_promoted.sum()), 'promotion')} went to somebody "
            f"with under {counted(least_days, 'day')} in grade ({flow.where(steps.spell[is_outside])}). "
            "Those came from outside the pool, and are not compared.",
            "The Data page lists them. If they are many, lower `promotions.min_days_in_grade`.",
        )


def on_the_first_day(flow: Flow, steps: Steps) -> Iterator[Notice]:
    """The warning that promotions on the window's first day have no pool, since that is of the day before."""
    if count := len(steps.on_first_day):
        earlier = flow.window.start - timedelta(1)
        yield Notice(
            "promotions-on-first-day",
            f"The window's first day has {counted(count, 'promotion')} ({flow.where(steps.on_first_day)}). "
            "That day is not compared, since its pool is of the day before.",
            Remedy("If the records cover that day, start the window on it.", {"flow.start": str(earlier)}),
        )


def order_unconfirmed(flow: Flow, settings: PromotionSettings, grade: str | None) -> Iterator[Notice]:
    """The warning that grades written as labels were put in order by their spelling alone."""
    kinds = flow.stated.kinds
    if not grade or settings.actions or isinstance(for_column(kinds, grade), tuple):
        return
    if not is_ranked_by_number(table := grades_held(flow, grade), grade):
        order = grades_in_order(table, grade)
        others = {name: kind for name, kind in kinds.items() if folded(name) != folded(grade)}
        yield Notice(
            "grade-order-guessed",
            f"The grades in “{grade}” were put in order by their spelling, from the lowest: "
            f"{quoted(order, 30)}.",
            Remedy(
                "Confirm that order, or change it in `columns.kinds`.",
                {"columns.kinds": others | {grade: list(order)}},
            ),
        )


def order_reversed(steps: Steps, grade: str | None) -> Iterator[Notice]:
    """The warning that people mostly move down, as they seem to where grade 1 is the highest."""
    if steps.falls > (rises := int(steps.is_promoted.sum())):
        yield Notice(
            "grades-fall",
            f"“{grade}” falls {steps.falls:,} times and rises only {counted(rises, 'time')}. If its order "
            "is upside down, what is counted here is the demotions.",
            "List the grades from the lowest in `columns.kinds`.",
            Seriousness.SERIOUS,
        )


def grades_mixed(grade: str | None, within: tuple[str, ...]) -> Iterator[Notice]:
    """The warning that people in different grades share a pool."""
    if grade and folded(grade) not in map(folded, within):
        yield Notice(
            "grades-mixed",
            f"People in every {grade} share one pool, though they are not up for the same promotions.",
            Remedy(f"Compare within {grade}.", {"comparison.within": [*within, grade]}),
            Seriousness.SERIOUS,
        )
