"""Reading a simulated job history with two more tables, beside pandas with everything known in advance."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from analytics.arrays import Integers
from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.records.source import DataFile
from benchmarks.measuring import median_seconds, peak_gigabytes, show, sized

FILES = ("people.csv", "jobs.csv", "reviews.csv")
FORMAT = "%m/%d/%Y"
SMALL, LARGE = sized(10_000, 100), sized(100_000, 1000)  # people
ACTIONS, REVIEWS = 10, 3  # for each


def written(days: Integers) -> pd.Index:
    distinct, codes = np.unique(days, return_inverse=True)
    return pd.to_datetime(distinct, unit="D").strftime(FORMAT).take(codes)


def write_production(folder: Path, people: int) -> None:
    """Each person is hired and has nine further actions, the last of which is an exit for two in five."""
    folder.mkdir(exist_ok=True)
    random, ids = np.random.default_rng(0), np.arange(people) + 100_001
    hire = random.integers(11_000, 17_500, people)
    days = hire[:, None] + np.sort(random.random((people, ACTIONS)) * (19_300 - hire[:, None])).astype(int)
    days = days + np.arange(ACTIONS)
    action = random.choice(["PAY", "XFR", "PRO", "DTA"], days.shape)
    action[:, 0], action[random.random(people) < 0.4, -1] = "HIR", "TER"
    reason = np.where(action == "TER", random.choice(["Layoff", "Resigned", "Retired"], days.shape), "")
    jobs = {
        "EMPLID": ids.repeat(ACTIONS),
        "EFFDT": written(days.ravel()),
        "EFFSEQ": 0,
        "ACTION": action.ravel(),
        "ACTION_REASON": reason.ravel(),
        "Department": random.integers(100, 300, days.size),
        "Grade": random.integers(1, 12, days.size),
        "Salary": random.integers(300, 1500, days.size) * 100,
    }
    persons = {
        "EMPLID": ids,
        "BIRTHDATE": written(hire - random.integers(7_000, 16_000, people)),
        "Sex": random.choice(["F", "M"], people),
    }
    reviews = {
        "Employee ID": ids.repeat(REVIEWS),
        "Review Date": written(np.tile(18_300 + 365 * np.arange(REVIEWS), people)),
        "Rating": random.choice(["Below", "Meets", "Exceeds"], people * REVIEWS),
    }
    for name, columns in zip(FILES, (persons, jobs, reviews), strict=True):
        pd.DataFrame(columns).sample(frac=1, random_state=0).to_csv(folder / name, index=False)


def read_with_pandas(folder: Path) -> None:
    people, jobs, reviews = (pd.read_csv(folder / name) for name in FILES)
    for frame, name in ((people, "BIRTHDATE"), (jobs, "EFFDT"), (reviews, "Review Date")):
        frame[name] = pd.to_datetime(frame[name], format=FORMAT)
    jobs, reviews = jobs.sort_values(["EFFDT", "EFFSEQ"]), reviews.sort_values("Review Date")
    on = {"left_on": "EFFDT", "right_on": "Review Date", "left_by": "EMPLID", "right_by": "Employee ID"}
    pd.merge_asof(jobs, reviews, **on).merge(people, on="EMPLID")  # type: ignore[arg-type]


def read_with_nothing_known(folder: Path) -> int:
    files = {name: DataFile.at(folder / name) for name in FILES}
    return Study(Analysis.parse({"flow": {"files": FILES}}), files, Engine()).flow.employees


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        small, large = Path(name, "small"), Path(name, "large")
        # Processes of their own, so that making the files does not count as the reader's memory.
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            list(pool.map(write_production, (small, large), (SMALL, LARGE)))
            peak = pool.submit(peak_gigabytes, read_with_nothing_known, large).result()
        assert read_with_nothing_known(small) == SMALL
        peer = median_seconds(partial(read_with_pandas, large), repeats=3)
        few, many = (median_seconds(partial(read_with_nothing_known, path), 3) for path in (small, large))
    show("pandas read_csv, to_datetime and merge_asof, 1,000,000 actions (s)", peer)
    show("Reader, 1,000,000 actions (s)", many)
    show("Reader ÷ pandas", many / peer, at_most=3)
    show("Time a row, 1,000,000 ÷ 100,000 actions (1 is linear)", many / few * SMALL / LARGE, at_most=1.3)
    show("Peak memory (GB)", peak, at_most=2)


if __name__ == "__main__":
    main()
