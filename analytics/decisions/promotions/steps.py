"""Each career as steps: the times between one hire, change of grade or promotion and the next."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask, from_moments, moments
from analytics.decisions.promotions.settings import PromotionSettings
from analytics.errors import InputError
from analytics.notices import Remedy
from analytics.records.careers.reasons import reason_key
from analytics.records.columns.grades import grade_key
from analytics.records.columns.meaning import grade_ranks, known_numbers, unknown_rows
from analytics.records.flow import NOT_RECORDED, Flow
from analytics.records.source import for_column
from analytics.records.table import Table
from analytics.records.words import name_words, quoted

GRADE_WORDS = re.compile(r"\b(grade|level|band|rank)\b")
NOTHING: Integers = np.empty(0, np.int64)


@dataclass(frozen=True, eq=False)
class Steps:
    """The steps that reach into the window, by spell and then by day."""

    spell: Integers
    since: Integers  # the day of the hire or the change that began it
    until: Integers  # the day on which the next step begins; the day after the spell's last, if none does
    is_promoted: Mask  # on that day
    on_first_day: Integers  # the spells with a promotion on the window's first day, whose pool is unknown
    falls: int  # of grade, in the window; 0 where actions say what a promotion is

    @classmethod
    def of(cls, flow: Flow, settings: PromotionSettings) -> "Steps":
        """The steps of some careers. It is an error if the settings do not fit the records."""
        if not (settings.column or settings.actions):
            raise InputError("The case does not yet say what counts as a promotion.", _suggestion(flow))
        changes, rises, falls = _changes(flow, settings) if settings.column else (NOTHING,) * 3
        promotions = _actions(flow, settings.actions) if settings.actions else rises
        hires = moments(np.arange(len(flow.exit)), flow.hire)
        spell, since = from_moments(np.unique(np.concatenate([hires, changes, promotions])))
        is_own = (flow.hire[spell] <= since) & (since <= flow.exit[spell])
        spell, since = spell[is_own], since[is_own]
        has_next = np.append(spell[1:] == spell[:-1], False)
        until = np.where(has_next, np.roll(since, -1), flow.exit[spell] + 1)
        is_promoted = has_next & np.isin(moments(spell, until), promotions)
        is_seen = until > flow.entry[spell] + 1  # the records hold the day before it ends
        return cls(
            spell[is_seen],
            since[is_seen],
            until[is_seen],
            is_promoted[is_seen],
            spell[is_promoted & (until == 1)],
            int(np.sum(is_seen & has_next & np.isin(moments(spell, until), falls))),
        )


def grade_column(flow: Flow, settings: PromotionSettings) -> str | None:
    """The grade column as the records spell it, if one is set. It is an error if it has no history."""
    if not settings.column:
        return None
    name = flow.table.name(settings.column)
    if name not in flow.dated:
        raise InputError(
            f"The records give each employee one value of “{name}” that never changes "
            f"({flow.where(np.arange(len(flow.exit)))}), so they cannot show who moved up, or when.",
            "Add the job history, or choose another `promotions.column`.",
        )
    return name


def _changes(flow: Flow, settings: PromotionSettings) -> tuple[Integers, Integers, Integers]:
    """The spell and day, as `moments`, of each change of grade, of the rises and of the falls."""
    name = grade_column(flow, settings)
    assert name
    grades = flow.dated[name]
    is_first = np.diff(grades.spell, prepend=-1) != 0
    is_unrecorded = np.asarray(grades.texts == NOT_RECORDED)[grades.codes]
    # A new payroll system, with its own spelling, promotes nobody.
    held = pd.factorize(np.array(list(map(grade_key, grades.texts))))[0][grades.codes]
    # The first value on record counts from the hire.
    is_change = ~is_first & ~np.roll(is_unrecorded, 1) & (held != np.roll(held, 1))
    when = moments(grades.spell, grades.day)
    if settings.actions:
        return when[is_change], NOTHING, NOTHING
    table = grades_held(flow, name)
    rank = known_numbers(table, name) if is_ranked_by_number(table, name) else grade_ranks(table, name)
    is_known = ~np.isnan(rank)
    is_move = (np.diff(grades.spell[is_known]) == 0) & (np.diff(held[is_known]) != 0)
    moves, way = when[is_known][1:][is_move], np.diff(rank[is_known])[is_move]
    return when[is_change], moves[way > 0], moves[way < 0]


def grades_held(flow: Flow, name: str) -> Table:
    """A table of one dated column, with a row for each value that it has had."""
    grades = flow.dated[name]
    held = pd.DataFrame({name: grades.texts.take(grades.codes)})
    return replace(flow, columns=held, lines=flow.lines[grades.spell]).table


def is_ranked_by_number(table: Table, name: str) -> bool:
    """Whether a column's grades are all numbers, and no order is stated for them."""
    is_known = ~unknown_rows(table, name) & (table.column(name) != NOT_RECORDED).to_numpy()
    is_stated = isinstance(for_column(table.stated.kinds, name), tuple)
    return not (is_stated or np.isnan(known_numbers(table, name)[is_known]).any())


def _actions(flow: Flow, names: tuple[str, ...]) -> Integers:
    """The spell and day, as `moments`, of each of the named actions."""
    if flow.actions is None:
        raise InputError(
            "The records have no job history with a column of actions.",
            "Add one, or clear `promotions.actions` and give `promotions.column`.",
        )
    history, wanted = flow.actions, list(map(reason_key, names))
    keys = list(map(reason_key, history.texts))
    if absent := [name for name, key in zip(names, wanted, strict=True) if key not in keys]:
        raise InputError(
            f"No row of the job history has the action {quoted(absent)}.",
            f"Choose `promotions.actions` from {quoted(history.texts, 30)}.",
        )
    is_named = np.isin(keys, wanted)[history.codes]
    return moments(history.spell[is_named], history.day[is_named])


def _suggestion(flow: Flow) -> Remedy:
    """What the names in the records suggest, as a change of settings."""
    if grade := next((name for name in flow.dated if GRADE_WORDS.search(name_words(name))), None):
        return Remedy(f"Count each rise in “{grade}” (`promotions.column`).", {"promotions.column": grade})
    texts = [] if flow.actions is None else flow.actions.texts.tolist()
    if named := [text for text in texts if re.search(r"^pro$|promot", name_words(text))]:
        return Remedy(f"Count each {quoted(named)} (`promotions.actions`).", {"promotions.actions": named})
    return Remedy("Give `promotions.column` or `promotions.actions`, from a job history.")
