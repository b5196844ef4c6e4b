"""An Excel export of 300,000 simulated employees, beside XlsxWriter in its mode for constant memory."""

import io
import time

import pandas as pd
import xlsxwriter

from analytics.simulation import simulated_employer
from benchmarks.measuring import peak_gigabytes, show
from components.exports.spreadsheets import as_csv, as_excel
from components.ui.blocks import Listing

ROWS = 300_000


def by_peer(frame: pd.DataFrame) -> None:
    with xlsxwriter.Workbook(io.BytesIO(), {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(frame.fillna("").itertuples(index=False, name=None)):
            for column, cell in enumerate(row):
                (sheet.write_string if isinstance(cell, str) else sheet.write_number)(line, column, cell)


def by_us(frame: pd.DataFrame) -> None:
    as_excel(Listing("rows", "Rows", frame), [])


def measure() -> None:
    frame = simulated_employer(ROWS).roster
    before, seconds = peak_gigabytes(lambda: None), {}
    works = {"Excel": by_us, "CSV": lambda rows: as_csv(Listing("rows", "Rows", rows), []), "peer": by_peer}
    for name, work in works.items():
        start = time.process_time()
        peak = peak_gigabytes(work, frame)
        seconds[name] = time.process_time() - start
        show(f"{name}: {len(frame):,} rows of {frame.shape[1]} columns, seconds", seconds[name])
        if name == "Excel":
            show("Peak memory before the export, GB", before)
            show("Peak memory with it, GB", peak, at_most=0.6)
    show("Our time over XlsxWriter's", seconds["Excel"] / seconds["peer"], at_most=0.5)


if __name__ == "__main__":
    measure()
