"""An Excel export of 300,000 simulated employees, beside XlsxWriter in its mode for constant memory."""

import io
import tracemalloc

import pandas as pd
import xlsxwriter

from analytics.simulation import simulated_employer
from benchmarks.measuring import processor_seconds, show, sized
from components.exports.spreadsheets import as_csv, as_excel
from components.ui.blocks import Listing

ROWS = sized(300_000, 300)


def by_peer(frame: pd.DataFrame) -> None:
    with xlsxwriter.Workbook(io.BytesIO(), {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(frame.fillna("").itertuples(index=False, name=None)):
            for column, cell in enumerate(row):
                (sheet.write_string if isinstance(cell, str) else sheet.write_number)(line, column, cell)


if __name__ == "__main__":
    listing = Listing("rows", "Rows", simulated_employer(ROWS).roster)
    ours = processor_seconds(lambda: as_excel(listing, []))
    show(f"Excel, {ROWS:,} rows of {listing.frame.shape[1]} columns (s)", ours)
    show("CSV (s)", processor_seconds(lambda: as_csv(listing, [])))
    peer = processor_seconds(lambda: by_peer(listing.frame))
    show("XlsxWriter (s)", peer)
    show("Our time over XlsxWriter's", ours / peer, at_most=0.25)
    tracemalloc.start()
    show("The workbook (MB)", len(as_excel(listing, [])) / 2**20)
    show(
        "The most that the export allocates, workbook included (MB)",
        tracemalloc.get_traced_memory()[1] / 2**20,
        at_most=100,
    )
