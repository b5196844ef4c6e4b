"""What reading a roster and reading a plain table share: levels, groups, and dealing with faulty rows."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.errors import InputError
from analytics.methods.timing.settings import RecordSettings
from analytics.records.table import column_name
from analytics.records.words import counted, folded, on_lines, quoted

COHORTS = ("Others", "Protected")


@dataclass
class RowChecks:
    lines: NDArray[np.int64]
    lenient: bool
    warnings: list[str] = field(default_factory=list)

    def where(self, rows: NDArray[np.bool_]) -> str:
        lines = np.unique(self.lines[rows])
        return f"{counted(len(lines), 'row')} ({on_lines(lines)})"

    def refuse(self, rows: NDArray[np.bool_], fault: str, remedy: str) -> None:
        if rows.any():
            raise InputError(f"{fault} on {self.where(rows)}. {remedy}")

    def allow_if_lenient(self, rows: NDArray[np.bool_], fault: str, remedy: str, outcome: str) -> None:
        if not self.lenient:
            self.refuse(rows, fault, f"{remedy} Or turn on `lenient` (carry on past faulty rows): {outcome}.")
        self.note(rows, fault, outcome)

    def note(self, rows: NDArray[np.bool_], finding: str, outcome: str) -> None:
        if rows.any():
            self.warnings.append(f"{finding} on {self.where(rows)}: {outcome}.")


def _key(text: str) -> str:
    """Equal for spellings of one value; a workbook may hold grade 3 as 3.0."""
    return folded(text).removesuffix(".0")


def positions(texts: pd.Series, values: tuple[str, ...]) -> NDArray[np.int64]:
    """Each text's place among the values, or -1."""
    places = {_key(value): place for place, value in enumerate(values)}
    codes, distinct = pd.factorize(texts)
    return np.array([places.get(_key(text), -1) for text in distinct], np.int64)[codes]


def read_levels(frame: pd.DataFrame, settings: RecordSettings, checks: RowChecks) -> NDArray[np.int64]:
    """Each row's level from 0, or -1 for a row to leave out."""
    if settings.level is None:
        raise InputError(f"Choose the column that holds the grade or degree (`level`): {quoted(frame, 40)}.")
    texts = frame[column_name(frame, settings.level)]
    blank = (texts == "").to_numpy()
    if len(settings.levels) < 2:
        raise InputError(
            f"List at least two levels, lowest first (`levels`). Column “{texts.name}” holds "
            f"{quoted(sorted(texts[~blank].unique())) or 'nothing'}."
        )
    level = positions(texts, settings.levels)
    unlisted = (level < 0) & ~blank
    left_out = "such rows are left out"
    checks.allow_if_lenient(blank, f"“{texts.name}” is empty", "Fill it in.", left_out)
    fault = f"“{texts.name}” holds {quoted(texts[unlisted].unique(), 5)}, which the list of levels lacks,"
    checks.allow_if_lenient(unlisted, fault, "Add every level to `levels`, in order.", left_out)
    return level


def note_undated(level: NDArray[np.int64], undated: NDArray[np.bool_], name: str, checks: RowChecks) -> None:
    above_lowest = level > 0
    if above_lowest.any() and undated[above_lowest].all():
        raise InputError(
            f"Column “{name}” does not say when anybody above the lowest level reached it. "
            "Choose another column for `level_date`, or none."
        )
    outcome = "the level may have been reached at any time, and the gaps are taken to be unrelated to when"
    checks.note(undated & above_lowest, f"“{name}” is blank or unreadable", outcome)


def marked(
    frame: pd.DataFrame, name: str, value: str, setting: str, used: NDArray[np.bool_], checks: RowChecks
) -> NDArray[np.bool_]:
    """The rows whose column holds the value, which is that of the named setting."""
    texts = frame[column_name(frame, name)]
    checks.refuse(used & (texts == "").to_numpy(), f"“{texts.name}” is empty", "Fill it in.")
    holds = positions(texts, (value,)) == 0
    if not holds.any():
        raise InputError(
            f"No row of “{texts.name}” holds “{value}”. Set `{setting}` to one of {quoted(texts.unique())}."
        )
    return holds


def group_names(settings: RecordSettings) -> tuple[str, str]:
    return f"{settings.group} not {settings.protected}", f"{settings.group} {settings.protected}"
