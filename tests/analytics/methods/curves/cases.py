"""Flows small enough to work by hand."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.methods.curves.analyse import analyse
from analytics.methods.curves.settings import CurvesSettings
from analytics.records.flow import Flow, Window

WINDOW = Window(date(2020, 1, 1), date(2020, 4, 9))  # 100 days
OLD, YOUNG = "1960-01-01", "1995-01-01"
STAYS, FIRED, QUITS = 0, 1, 2


def flow_of(*spells, person=None, **columns):
    """Each spell is (birth, first day at risk, last day at risk, cause)."""
    birth, hire, last, cause = zip(*spells, strict=True)
    rows = np.arange(len(spells))
    return Flow(
        WINDOW,
        rows if person is None else np.array(person),
        np.array(birth, "datetime64[D]"),
        np.array(hire),
        np.array(last),
        np.array(cause, np.int8),
        rows + 2,
        pd.DataFrame(columns, dtype="str"),
    )


def staying(birth, count):
    return [(birth, 1, 100, STAYS)] * count


@st.composite
def flows(draw):
    """Tiny and heavily tied, with birthdays inside the window and groups that empty."""

    def spell(births):
        days = st.lists(st.sampled_from([1, 2, 10, 11, 31, 32, 60, 100]), min_size=2, max_size=2).map(sorted)
        return st.builds(
            lambda birth, both, cause: (birth, *both, cause), st.sampled_from(births), days, st.integers(0, 2)
        )

    others = draw(st.lists(spell([OLD, YOUNG, "1980-02-01", "1970-01-11", "1976-02-29"]), max_size=14))
    return flow_of(draw(spell([OLD])), draw(spell([YOUNG])), *others)


def shuffled(flow, seed):
    """The same employees in another row order, under other numbers."""
    random = np.random.default_rng(seed)
    rows = random.permutation(len(flow.exit))
    arrays = {name: getattr(flow, name)[rows] for name in ("birth", "hire", "exit", "cause", "lines")}
    person = random.permutation(flow.person.max() + 1)[flow.person][rows]
    columns = flow.columns.iloc[rows].reset_index(drop=True) if flow.columns.size else flow.columns
    return replace(flow, person=person, columns=columns, **arrays)


def run(flow, *days, **settings):
    plaintiffs = tuple(Plaintiff(name="Plaintiff A", date=flow.window.date(day), age=60) for day in days)
    return analyse(flow, CurvesSettings(**{"resamples": 200} | settings), plaintiffs, Engine())
