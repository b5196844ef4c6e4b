"""The largest file that the reader takes."""

from analytics.errors import InputError

MEGABYTE = 1024 * 1024
MAX_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 600 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_COLUMNS = 500
MAX_CELLS = 60_000_000  # a sparse or compressed file can be small on disk and still fill the memory
MAX_READING_BYTES = 3_000 * MEGABYTE  # of memory, for the process that runs a native library
MAX_READING_SECONDS = 600
MAX_BLOCKS = 200  # tables one under the other
SPARE_ROWS = 200  # titles, headers and totals do not count against the limit


def check_bytes(size: int) -> None:
    """Raises an InputError if a file of this size is over the limit."""
    if size > MAX_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MAX_BYTES // MEGABYTE} MB.",
            "Remove the columns or years that the case does not need.",
        )


def check_unpacked(size: int) -> None:
    """Raises an InputError if a ZIP or a workbook unpacks to too many bytes."""
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB.",
            "Keep only the files or sheets that the case needs.",
        )


def check_shape(rows: int, columns: int) -> None:
    """Raises an InputError if a table has too many rows, columns or cells."""
    for count, limit, unit in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"The file has more than the limit of {limit:,} {unit}.",
                "Remove the rows or columns that the case does not need.",
            )


def check_total(cells: int) -> None:
    """Raises an InputError if the tables of one file have too many cells between them."""
    if cells > MAX_CELLS + SPARE_ROWS * MAX_COLUMNS:
        raise InputError(
            f"The file's tables have more than the limit of {MAX_CELLS:,} cells between them.",
            "Keep only the files or sheets that the case needs.",
        )


def check_raw_shape(rows: int, columns: int) -> None:
    """Does as `check_shape`, for a count that still includes the lines above and below the table."""
    check_shape(max(rows - SPARE_ROWS, 0), columns)
