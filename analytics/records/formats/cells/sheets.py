"""What every kind of workbook comes to: named sheets of cells."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from analytics.errors import InputError, NoData, Unsettled
from analytics.notices import Notice
from analytics.records.words import folded, quoted

if TYPE_CHECKING:  # an isolated process imports this module, and should not wait for NumPy
    from analytics.records.formats.cells.raw_cells import RawCells


@dataclass(frozen=True, eq=False)
class Sheet:
    """One sheet of a workbook, or one web page."""

    name: str
    cells: "RawCells | InputError"  # or why they were not read
    warnings: tuple[Notice, ...] = ()

    @property
    def size(self) -> int:
        """The number of cells held, blank ones included."""
        return 0 if isinstance(self.cells, InputError) else len(self.cells.lines) * len(self.cells.columns)


@dataclass(frozen=True, eq=False)
class Book:
    """A workbook of any format."""

    names: tuple[str, ...]  # of every sheet, read or not; none for a single web page
    sheets: Iterable[Sheet]
    counts_from_1904: bool = False


def sheets_to_read(is_visible: Mapping[str, bool], wanted: str | None) -> dict[str, NoData | None]:
    """The wanted sheet, or else every sheet; each with the reason for passing over it, if it is hidden."""
    if not is_visible:
        raise InputError("The workbook has no sheet of cells.")
    if wanted is None:
        hidden = (
            NoData("The sheet is hidden.", "Set `sheet` to read it.") if any(is_visible.values()) else None
        )
        return {name: None if shown else hidden for name, shown in is_visible.items()}
    for name in is_visible:
        if folded(name) == folded(wanted):
            return {name: None}
    raise Unsettled(
        f"The workbook has no sheet “{wanted}”.", f"Set `sheet` to one of {quoted(is_visible, 40)}."
    )
