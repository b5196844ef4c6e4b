"""Small tables and rosters, written out row by row."""

from datetime import date

import numpy as np
import pandas as pd

from analytics.methods.timing.settings import TimingSettings
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow, Window
from analytics.records.table import Table

LEVELS = ("A", "B", "C")
WINDOW = Window(date(2020, 1, 1), date(2021, 12, 31))
ROSTER = TimingSettings(level="Grade", levels=LEVELS, level_date="Since")
DURATIONS = TimingSettings(level="level", levels=LEVELS, duration="years", event="event")


def table(columns, rows):
    frame = pd.DataFrame(
        [["" if cell is None else str(cell) for cell in row] for row in rows], columns=columns
    )
    return Table(frame, np.arange(len(rows)) + 2, frame.to_csv())


def spell(grade="A", since="", hire="2020-01-01", left="", birth="1990-01-01", fired=True, person=None):
    return {"Grade": grade, "Since": since, "Hire": hire, "Left": left, "Birth": birth} | {
        "fired": fired,
        "person": person,
    }


def roster(*spells):
    """The spells, on lines 2 onwards, and then six people who are let go on their first day."""
    rows = pd.DataFrame([*spells, *(spell(grade, "2020-01-01", left="2020-01-01") for grade in LEVELS * 2)])
    hire, left = (
        WINDOW.day_numbers(rows[name].replace("", "2099-01-01").to_numpy().astype("datetime64[D]"))
        for name in ("Hire", "Left")
    )
    cause = np.where(left > WINDOW.days, CENSORED, np.where(rows.pop("fired"), INVOLUNTARY, OTHER_EXIT))
    person = pd.factorize(
        pd.Series([name if isinstance(name, str) else row for row, name in rows.pop("person").items()])
    )[0]
    birth = rows["Birth"].to_numpy().astype("datetime64[D]")
    lines = np.arange(len(rows)) + 2
    later = np.where((left > WINDOW.days) & (rows["Left"] != ""), left, np.inf)
    return Flow(
        WINDOW,
        person,
        birth,
        hire,
        np.minimum(left, WINDOW.days),
        cause.astype(np.int8),
        lines,
        rows,
        later_exits=later,
    )
