"""What reading a roster and reading a plain table share: levels, groups, and dealing with faulty rows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.claim.rows import Rows
from analytics.errors import InputError
from analytics.methods.timing.settings import RecordSettings
from analytics.notices import Remedy
from analytics.records.places import on_lines
from analytics.records.table import column_name
from analytics.records.words import counted, quoted, value_key

COHORTS = ("Others", "Protected")


@dataclass
class RowChecks:
    """Refuses faulty rows, or with `lenient` works round them and records that in `rows`."""

    rows: Rows
    lenient: bool

    def refuse(self, faulty: NDArray[np.bool_], fault: str, remedy: Remedy | str) -> None:
        """Raises an InputError that names the faulty rows still in use, if there are any."""
        if len(lines := np.unique(self.rows.table.lines[faulty & self.rows.kept])):
            raise InputError(f"{fault} on {counted(len(lines), 'row')} ({on_lines(lines)}).", remedy)

    def allow_if_lenient(self, faulty: NDArray[np.bool_], fault: str, remedy: str, treatment: str) -> None:
        """Refuses the faulty rows, or notes how they are treated."""
        self._refuse_unless_lenient(faulty, fault, remedy, treatment)
        self.note(faulty, fault, treatment)

    def drop_if_lenient(self, faulty: NDArray[np.bool_], fault: str, remedy: str) -> None:
        """Refuses the faulty rows, or sets them aside."""
        self._refuse_unless_lenient(faulty, fault, remedy, "such rows are left out")
        self.rows.drop(faulty, fault.rstrip(","))

    def note(self, doubtful: NDArray[np.bool_], finding: str, treatment: str) -> None:
        """Warns of rows that are still used."""
        self.rows.note(doubtful, f"{finding.rstrip(',')}; {treatment}")

    def _refuse_unless_lenient(
        self, faulty: NDArray[np.bool_], fault: str, remedy: str, treatment: str
    ) -> None:
        if not self.lenient:
            text = f"{remedy} Or turn on `lenient` (carry on past faulty rows): {treatment}."
            self.refuse(faulty, fault, Remedy(text, {"anticipatory.lenient": True}))


def positions(texts: pd.Series, values: tuple[str, ...]) -> NDArray[np.int64]:
    """Each text's place among the values, or -1."""
    places = {value_key(value): place for place, value in enumerate(values)}
    codes, distinct = pd.factorize(texts)
    return np.array([places.get(value_key(text), -1) for text in distinct], np.int64)[codes]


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
    checks.drop_if_lenient(blank, f"“{texts.name}” is empty", "Fill it in.")
    fault = f"“{texts.name}” holds {quoted(texts[unlisted].unique(), 5)}, which the list of levels lacks,"
    checks.drop_if_lenient(unlisted, fault, "Add every level to `levels`, in order.")
    return np.where(checks.rows.kept, level, -1)


def note_undated(level: NDArray[np.int64], undated: NDArray[np.bool_], name: str, checks: RowChecks) -> None:
    """Warns of undated rows above the lowest level. It is an error if all of those are undated."""
    above_lowest = level > 0
    if above_lowest.any() and undated[above_lowest].all():
        raise InputError(
            f"Column “{name}” does not say when anybody above the lowest level reached it.",
            "Choose another column for `level_date`, or none.",
        )
    treatment = "the level may have been reached at any time, and the gaps are taken to be unrelated to when"
    checks.note(undated & above_lowest, f"“{name}” is blank or unreadable", treatment)


def marked(
    frame: pd.DataFrame, name: str, value: str, setting: str, used: NDArray[np.bool_], checks: RowChecks
) -> NDArray[np.bool_]:
    """The rows whose column holds the value, which is that of the named setting."""
    texts = frame[column_name(frame, name)]
    checks.refuse(used & (texts == "").to_numpy(), f"“{texts.name}” is empty", "Fill it in.")
    holds = positions(texts, (value,)) == 0
    if not holds.any():
        raise InputError(
            f"No row of “{texts.name}” holds “{value}”.",
            f"Set `{setting}` to one of {quoted(texts.unique())}.",
        )
    return holds
