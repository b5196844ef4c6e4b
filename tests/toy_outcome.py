"""A simulated outcome that the product does not ship: a good one, added by an adapter and its words alone."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from analytics.claim.outcome import OUTCOMES, Outcome
from analytics.decisions.adapters import ADAPTERS
from analytics.records.flow import CENSORED, INVOLUNTARY

AWARD = Outcome("award", "merit award", "honoured", "passed over", "nominee", is_adverse=False)
CEREMONIES = (date(2020, 6, 1), date(2021, 6, 1))
ANALYSIS = """
[flow]
file = "staff.csv"
start = 2020-01-01
end = 2021-12-31
involuntary = ["Layoff"]

[comparison]
outcome = "award"
within = ["Office"]
adjust_for = ["Rating"]

[explanations]
"""


def awards(case):
    """Everyone employed is in the pool until the day in their “Honoured On”."""
    flow = case.flow
    dates = pd.to_datetime(flow.table.column("Honoured On"), errors="coerce").to_numpy()
    has_won = ~np.isnat(dates)
    day = np.where(has_won, flow.window.day_numbers(dates), flow.exit)
    return replace(flow, exit=day, cause=np.where(has_won, INVOLUNTARY, CENSORED).astype(np.int8))


def add_awards(monkeypatch):
    monkeypatch.setitem(OUTCOMES, "award", AWARD)
    monkeypatch.setitem(ADAPTERS, "award", awards)


def write_case(folder):
    """An employer that honours those under 40 three times as often. Returns the analysis file."""
    random, rows = np.random.default_rng(1), []
    for number in range(600):
        birth = date(2020, 1, 1) - timedelta(int(random.uniform(22, 62) * 365.25))
        won = [day for day in CEREMONIES if random.random() < (0.06 if birth.year < 1981 else 0.18)]
        has_left = not won and random.random() < 0.1
        leaving = (date(2021, 9, 1), random.choice(["Layoff", "Resigned"])) if has_left else ("", "")
        office, rating = random.choice(["North", "South", "West"]), random.choice(["Meets", "Exceeds"])
        rows.append([f"E{number}", birth, date(2018, 1, 2), *leaving, office, rating, won[0] if won else ""])
    columns = ["Employee ID", "Date of Birth", "Hire Date", "Exit Date", "Reason", "Office", "Rating"]
    pd.DataFrame(rows, columns=[*columns, "Honoured On"]).to_csv(folder / "staff.csv", index=False)
    (folder / "case.toml").write_text(ANALYSIS)
    return folder / "case.toml"
