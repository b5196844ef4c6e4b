"""Reading a roster from bytes to checked spells, beside pandas with every format known in advance."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import pandas as pd

from analytics.records.careers.intake import read_flow
from analytics.records.careers.settings import FlowSettings
from analytics.records.formats.read import read_table
from analytics.records.source import DataFile
from analytics.simulation import simulated_employer
from benchmarks.measuring import median_seconds, peak_gigabytes, show, sized

DATES = ["Date of Birth", "Hire Date", "Termination Date"]
FORMAT = "%m/%d/%Y"
SMALL, LARGE = sized(100_000, 300), sized(1_000_000, 3000)


def write_rosters(folder: Path) -> None:
    """Twelve columns of simulated employees, with American dates."""
    roster = simulated_employer(LARGE).roster
    for name in DATES:
        codes, days = pd.factorize(roster[name])
        roster[name] = pd.to_datetime(days).strftime(FORMAT).fillna("").take(codes)
    for rows in (SMALL, LARGE):
        roster[:rows].to_csv(folder / str(rows), index=False)


def read_with_pandas(path: Path) -> None:
    frame = pd.read_csv(path)
    for name in DATES:
        pd.to_datetime(frame[name], format=FORMAT)


def read_with_nothing_known(path: Path) -> int:
    settings = FlowSettings()
    return read_flow(read_table(DataFile.at(path), settings), settings).flow.employees


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        small, large = Path(name, str(SMALL)), Path(name, str(LARGE))
        # Processes of their own, so that making the files does not count as the reader's memory.
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            pool.submit(write_rosters, Path(name)).result()
            peak = pool.submit(peak_gigabytes, read_with_nothing_known, large).result()
        assert read_with_nothing_known(small) == SMALL
        peer = median_seconds(partial(read_with_pandas, large), repeats=3)
        few, many = (median_seconds(partial(read_with_nothing_known, path), 3) for path in (small, large))
    show("pandas read_csv and to_datetime, 1,000,000 rows (s)", peer)
    show("Reader, 100,000 rows (s)", few)
    show("Reader, 1,000,000 rows (s)", many)
    show("Reader ÷ pandas, 1,000,000 rows", many / peer, at_most=2)
    show("Time a row, 1,000,000 ÷ 100,000 rows (1 is linear)", many / few * SMALL / LARGE, at_most=1.3)
    show("Peak memory, 1,000,000 rows (GB)", peak, at_most=2)


if __name__ == "__main__":
    main()
