"""A change of rate for a simulated class of 50,000 over six years, and the workbook in LibreOffice.

The second needs `soffice` on PATH, as from Debian's libreoffice-calc-nogui.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.methods.losses.method import LOSSES
from analytics.records.source import DataFile
from benchmarks.measuring import CASES, IS_TINY, processor_seconds, show, sized
from components.pages.losses import page
from components.pages.losses.workbook import as_workbook

YEARS = np.arange(2017, 2023)
ASSUMPTIONS = {"since": "2017-01-01", "through": "2024-06-30", "front_pay_until": "2027-06-30"}
ASSUMPTIONS_OF_A_SHORTFALL = {"losses.exit_rate": 0.12, "losses.mitigation": 0.4}
RATES = {"growth": 0.03, "benefits": 0.2, "interest": 0.05, "discount": 0.04}


def employer(women: int, folder: Path) -> Study:
    """Each person has a raise every year, on a day of their own. A tenth are laid off in the last year."""
    random, people = np.random.default_rng(1), 2 * women
    ids, is_woman = np.char.add("E", np.arange(people).astype(str)), np.arange(people) < women
    pay = np.exp(random.normal(11, 0.2, people) - 0.04 * is_woman)
    day_of_raise = random.integers(0, 300, people)
    staff = pd.DataFrame(
        {"Employee ID": ids, "Sex": np.where(is_woman, "F", "M"), "Date of Birth": "1975-05-05"}
    )

    def actions(action: str, when: np.ndarray, salary: np.ndarray, reason: str = "") -> pd.DataFrame:
        dated = {"Employee ID": ids, "Effective Date": when, "Action": action, "Reason": reason}
        return pd.DataFrame(dated | {"Salary": salary.round()})

    history = [actions("Hire", np.datetime64("2015-01-01") + day_of_raise, pay)]
    for year in YEARS:
        pay = pay * random.uniform(1.01, 1.05, people)
        history.append(actions("Pay change", np.datetime64(f"{year}-01-02") + day_of_raise, pay))
    exits = actions("Termination", np.datetime64("2022-11-01") + day_of_raise % 50, pay, "Layoff")
    history.append(exits[random.random(people) < 0.08 + 0.04 * is_woman])
    tables = {"staff.csv": staff, "jobs.csv": pd.concat(history)}
    for name, table in tables.items():
        table.to_csv(folder / name, index=False)
    analysis = Analysis.parse(
        {
            "flow": {
                "files": list(tables),
                "start": "2017-01-01",
                "end": "2022-12-31",
                "involuntary": ["Layoff"],
            },
            "comparison": {"protected": {"Sex": "F"}},
            "pay": {"pay": "Salary", "resamples": 0},
            "losses": ASSUMPTIONS | RATES,
        }
    )
    files = {name: DataFile.at(folder / name) for name in tables}
    return Study(analysis, files, Engine()).changed(ASSUMPTIONS_OF_A_SHORTFALL)


def speed(folder: Path) -> None:
    study = employer(sized(50_000, 40), folder)
    show("from the files to the first totals, s", processor_seconds(page.answer, study))
    losses = study.result(LOSSES).losses
    show(
        "  people in the class", len(losses["pay_gap"].members.sharers) if losses["pay_gap"].members else None
    )

    def change(rate: float, shown: str) -> None:
        changed = study.changed({"losses.interest": rate, "losses.shown": shown})
        page.answer(changed)
        page.main_figures(changed)

    for shown in losses:
        times = [processor_seconds(change, rate, shown) for rate in np.linspace(0.01, 0.09, sized(9, 1))]
        show(
            f"a change of rate, to the totals and both figures of {shown}, ms",
            1000 * median(times),
            at_most=100,
        )
    show("the whole page, with every row, s", processor_seconds(page.exhibits, study))


def recalculated(folder: Path) -> None:
    if IS_TINY or not shutil.which("soffice"):
        print("The workbook was not recalculated: that needs LibreOffice, and the full size.")
        return
    study = Study.load(CASES / "claims/losses.toml", Engine())
    dated = {"losses.interest_table": "2021-07-01 = 0.03; 2023-02-15 = 0.08", "pay.resamples": 0}
    study = study.changed(ASSUMPTIONS_OF_A_SHORTFALL | dated)
    promotions = {
        "comparison.outcome": "promotion",
        "promotions.column": "Grade",
        "comparison.within": ["Grade"],
    }
    for name, one in (("layoffs", study), ("promotions", study.changed(promotions))):
        path = folder / f"{name}.xlsx"
        path.write_bytes(as_workbook(one.result(LOSSES), []))
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = [
            "soffice",
            profile,
            "--headless",
            "--convert-to",
            "xlsx",
            "--outdir",
            f"{folder}/out",
            str(path),
        ]
        subprocess.run(command, check=True, capture_output=True)
        rows = CalamineWorkbook.from_path(str(folder / "out" / path.name)).get_sheet_by_index(0).to_python()
        theirs, ours = np.array([row[-2:] for row in rows[1:]], float).T
        worst = np.abs(theirs - ours).max()
        show(f"{name}: LibreOffice against the page, the worst of {len(ours)} totals", worst, at_most=0.005)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        recalculated(Path(scratch))
        speed(Path(scratch))
