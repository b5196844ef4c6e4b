"""Lists a file's exit reasons and classes each, never silently."""

import difflib
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.errors import InputError
from analytics.notices import Notice, Remedy
from analytics.records.careers.settings import FlowSettings
from analytics.records.careers.suggestions import LEAVE, MOVE, NO, is_no_reason, suggest_for_column
from analytics.records.table import Table
from analytics.records.words import folded, name_words, quoted

NOT_GIVEN = "(no reason given)"
MAX_REASONS = 2_000
ANY_GAP = 10**6  # days


@dataclass(frozen=True)
class Reason:
    """One exit reason in the file, with its counts and whether it counts as involuntary."""

    text: str  # the commonest spelling
    label: str  # what the file says a code means
    suggested: bool | None  # involuntary or not; None where the words do not decide it
    exits: int = 0  # in the window, among the spells analysed
    rows: int = 0  # with an exit date, in the whole file
    involuntary: bool | None = None
    is_confirmed: bool = False  # classed by the settings, not by the suggestion

    @property
    def name(self) -> str:
        """The reason's text, with its label if it has one: "1 = Involuntary"."""
        return f"{self.text} = {self.label}" if self.label else self.text

    def is_among(self, keys: set[str]) -> bool:
        """Whether the key of the reason's text or of its label is one of these."""
        return reason_key(self.text) in keys or bool(self.label and reason_key(self.label) in keys)

    def summary(self) -> dict[str, object]:
        """The reason, its counts, its class and what classed it, for the JSON."""
        suggestion = None if self.suggested is None else "suggestion"
        return {
            "reason": self.text,
            "label": self.label,
            "exits": self.exits,
            "rows": self.rows,
            "class": {True: "involuntary", False: "other", None: None}[self.involuntary],
            "classed_by": "settings" if self.is_confirmed else suggestion,
        }


@dataclass(frozen=True, eq=False)
class ReasonColumn:
    """A table's distinct exit reasons, and which of them each row gives."""

    reasons: list[Reason]  # the first stands for every way of giving none
    codes: NDArray[np.intp]  # each row's reason

    @classmethod
    def of(cls, table: Table, name: str) -> Self:
        """The distinct reasons in a column, with suggested classes; without a column, only "none given"."""
        if not name:
            return cls([Reason(NOT_GIVEN, "", None)], np.zeros(len(table.frame), np.intp))
        texts = table.column(name)
        codes, distinct = pd.factorize(texts)
        if len(distinct) > MAX_REASONS:
            raise InputError(
                f"Column “{texts.name}” has over {MAX_REASONS:,} different values, too many to class as exit "
                "reasons.",
                "Set `reason_column` to a column of codes.",
            )
        labels = dict(table.value_labels.get(texts.name, {}))
        spellings, numbers = {"": NOT_GIVEN}, np.zeros(len(distinct), np.intp)
        places = {"": 0}
        for at in np.argsort(-np.bincount(codes), kind="stable"):
            text = distinct[at]
            key = "" if is_no_reason(labels.get(text, text)) else reason_key(text)
            spellings.setdefault(key, " ".join(text.split()))
            numbers[at] = places.setdefault(key, len(places))
        given = list(spellings.values())[1:]
        title = f"{texts.name} {table.labels.get(texts.name, '')}"
        suggested = suggest_for_column(title, {text: text for text in given} | labels)
        reasons = [Reason(text, labels.get(text, ""), suggested[text]) for text in given]
        # Where no row gives a reason, calling every exit voluntary would decide the case.
        return cls([Reason(NOT_GIVEN, "", False if given else None), *reasons], numbers[codes])

    @property
    def is_silent(self) -> NDArray[np.bool_]:
        """For each reason, whether someone still employed could carry it: none, or a flag's “no”."""
        return np.array([at == 0 or folded(reason.text) in NO for at, reason in enumerate(self.reasons)])

    def bridges(self, days: int) -> NDArray[np.int64]:
        """For each reason, the days that may pass before the next job: some for a move, any for a leave."""

        def longest_gap(reason: Reason) -> int:
            if reason.suggested is not None:
                return 0
            if LEAVE.search(words := name_words(reason.name)):
                return ANY_GAP
            return days if MOVE.search(words) else 0

        return np.array([longest_gap(reason) for reason in self.reasons])


def reason_key(text: str) -> str:
    """A key shared by a code's spellings: spreadsheets drop leading zeros, and data frames add “.0”."""
    key = folded(text)
    digits = key.removesuffix(".0")
    return digits.lstrip("0") or "0" if digits.isdecimal() else key


def classed(
    column: ReasonColumn, settings: FlowSettings, exits: NDArray[np.int64], rows: NDArray[np.int64]
) -> list[Reason]:
    """Every reason with its counts and its class, which is None where nothing gives one."""
    involuntary, others = (
        set(map(reason_key, listed or ())) for listed in (settings.involuntary, settings.other_reasons)
    )
    found = []
    side: bool | None
    for reason, exit_count, row_count in zip(column.reasons, exits.tolist(), rows.tolist(), strict=True):
        if reason.is_among(involuntary) or reason.is_among(others):
            side, is_confirmed = reason.is_among(involuntary), True
        elif settings.involuntary is None:
            side, is_confirmed = reason.suggested, False
        else:
            side, is_confirmed = (False, True) if settings.other_reasons is None else (None, False)
        found.append(
            replace(reason, exits=exit_count, rows=row_count, involuntary=side, is_confirmed=is_confirmed)
        )
    return found


def check_classes(reasons: list[Reason], settings: FlowSettings) -> list[Notice]:
    """The warnings about classes that nobody chose. A reason without a class is an error."""
    is_decided = reasons[0].involuntary or (settings.other_reasons and reasons[0].is_confirmed)
    if not settings.reason_column and reasons[0].exits and not is_decided:
        raise InputError(
            "No column gives the reason for an exit.",
            f"Set `reason_column`, or put “{NOT_GIVEN}” in `involuntary` if every exit was a termination.",
        )
    others = set(map(reason_key, settings.other_reasons or ()))
    if both := [text for text in settings.involuntary or () if reason_key(text) in others]:
        raise InputError(f"{quoted(both)} cannot be in both `involuntary` and `other_reasons`.")
    warnings = _check_listed(reasons, settings)
    counted = [reason for reason in reasons if reason.exits]
    if unknown := [reason.name for reason in counted if reason.involuntary is None]:
        rest = "" if settings.other_reasons is None else ", and the rest in `other_reasons`"
        raise InputError(
            f"Whether these exit reasons are involuntary needs your decision: {quoted(unknown, 30)} (column "
            f"“{settings.reason_column}”).",
            f"List the involuntary ones in `involuntary`{rest}.",
        )
    if suggested := [reason for reason in counted if not reason.is_confirmed]:
        sides = [
            quoted((r.name for r in suggested if r.involuntary is side), 30) or "none"
            for side in (True, False)
        ]
        fact = (
            f"Exit reasons were classed by their wording. Involuntary: {sides[0]}. Other: {sides[1]}. "
            "This is a legal judgement."
        )
        remedy = Remedy("set `involuntary` to confirm or change it.", joined_by=": ")
        warnings.append(Notice("reasons-guessed", fact, remedy))
    unlisted = [one.name for one in counted if not one.involuntary and one.suggested is not False]
    if unlisted and settings.other_reasons is None:
        fact = f"Counted as other exits because `involuntary` does not list them: {quoted(unlisted, 30)}."
        warnings.append(Notice("reasons-unlisted", fact, "List them in `other_reasons` to confirm."))
    return warnings


def _check_listed(reasons: list[Reason], settings: FlowSettings) -> list[Notice]:
    """An entry that matches nothing may be a misspelling, which would turn terminations into other exits."""
    listed = settings.involuntary or ()
    present = {reason_key(text) for reason in reasons for text in (reason.text, reason.label) if text}
    if not (absent := [text for text in listed if reason_key(text) not in present]):
        return []
    complaint = f"No row has the reason {quoted(absent)}, which `involuntary` lists."
    if settings.other_reasons is None:
        unlisted = [reason_key(reason.text) for reason in reasons if reason.exits and not reason.involuntary]
        is_misspelt = any(difflib.get_close_matches(reason_key(text), unlisted, 1, 0.88) for text in absent)
        if unlisted and (is_misspelt or len(absent) == len(listed)):
            given = quoted((reason.name for reason in reasons if reason.rows), 30)
            raise InputError(f"{complaint} The reasons in column “{settings.reason_column}” are {given}.")
    return [Notice("listed-reason-absent", complaint)]
