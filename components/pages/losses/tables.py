"""The totals, and the rows that each opens into."""

import numpy as np
import pandas as pd

from analytics.claim.outcome import Outcome
from analytics.methods.losses.pricing import Money, dates_of
from analytics.methods.losses.result import Loss, LossResult
from analytics.methods.losses.settings import FOR_A_PAY_GAP
from components.pages.losses import words
from components.ui import wording
from components.ui.blocks import Block, Listing, TableBlock, Text

COLUMNS = (*words.PARTS.values(), "Total")


def _cells(money: Money) -> list[str]:
    return [words.money(value) for value in money.summary().values()]


def totals(result: LossResult) -> TableBlock:
    """A row for each plaintiff, and for each of the class's losses."""
    rows: list[list[str]] = []
    for place, name in enumerate(result.names):
        if money := result.of_plaintiff(place):
            rows.append([name, *_cells(money), ""])
    for kind, loss in result.losses.items():
        if loss.members:
            rows.append(
                [f"The class: {words.TITLES[kind].lower()}", *_cells(loss.money), words.range_of(loss)]
            )
        elif len(rows) > 1:
            rows.append(["All plaintiffs", *_cells(loss.money), ""])
    columns, note = ["Loss", *COLUMNS], f"{words.LIMITS} Each figure is rounded by itself."
    if any(loss.members for loss in result.losses.values()):
        columns.append("Range")
        note += " A range comes from the finding's own interval, with the assumptions held fixed."
    return TableBlock("totals", "The totals", columns, [row[: len(columns)] for row in rows], note)


def assumptions(result: LossResult) -> TableBlock:
    """Each date and rate, beside the records' own where they have one."""
    own = {name: wording.percent(rate) for name, rate in result.own_rates.items()}
    rows = [
        [words.label(name), words.assumption(result.settings, name), own.get(name, "")]
        for name in result.assumed
    ]
    good_year = "offsets the other years" if result.settings.offset_years else "counts as no loss"
    note = f"A year in which a plaintiff earned more than they lost {good_year}."
    if result.assumed == FOR_A_PAY_GAP:
        note = ""
    return TableBlock("assumptions", "The assumptions", ["Assumption", "Value", "In the records"], rows, note)


def rows_of(result: LossResult, loss: Loss, outcome: Outcome) -> list[Block]:
    """One total by year, by person and row by row."""
    title, key = words.TITLES[loss.kind], loss.kind.replace("_", "-")
    years = loss.priced.by(loss.priced.year, loss.share)
    rows = [[str(year), *_cells(Money(*parts))] for year, *parts in years.itertuples()]
    by_year = TableBlock(f"{key}-years", f"{title}, by year", ["Year", *COLUMNS], rows)
    if not loss.members:
        return [_jobs(result), by_year, _every_row(loss, np.array(result.names, object), key)]
    people = Listing(f"{key}-people", f"{title}, by person", _by_person(loss))
    return [Text(words.basis(loss, outcome)), by_year, people, _every_row(loss, loss.members.owners, key)]


def _jobs(result: LossResult) -> TableBlock:
    rows = [
        [name, wording.day(job.first_day), words.money(job.a_year), job.source]
        for name, job in zip(result.names, result.jobs, strict=True)
        if job.first_day
    ]
    return TableBlock("jobs", "The pay that was lost", ["Plaintiff", "From", "Pay a year", "Whose pay"], rows)


def _by_person(loss: Loss) -> pd.DataFrame:
    assert loss.members
    sharers = loss.members.sharers
    if loss.kind == "pay_gap":
        priced = loss.priced_by_person
        frame = priced.by(priced.rows.owner, loss.share).reindex(range(len(sharers)), fill_value=0.0)
    else:
        frame = pd.DataFrame(vars(loss.money), index=range(len(sharers))) / len(sharers)
    frame = frame.rename(columns=words.PARTS).assign(Total=frame.sum(axis=1)).round(2)
    frame.insert(0, "Who", sharers)
    return frame


def _every_row(loss: Loss, names: np.ndarray, key: str) -> Listing:
    priced = loss.priced_by_person
    rows = priced.rows
    frame = pd.DataFrame(
        {"Who": names[rows.owner], "First day": _spelled(rows.first), "Last day": _spelled(rows.after - 1)}
        | {"Pay a year": rows.a_year.round(2), "Paid in these days": priced.amount.round(2)}
        | dict(zip(words.PARTS.values(), (loss.share * priced.parts).round(2), strict=True))
    )
    note = "“Pay a year” is before raises and benefits. "
    if loss.members:
        note += f"The loss is {wording.significant(loss.share, 6)} times each row's pay."
    else:
        note += "Earnings are below 0. A year that counts as no loss has 0 in the last three columns."
    return Listing(f"{key}-rows", f"{words.TITLES[loss.kind]}, row by row", frame, note)


def _spelled(days: np.ndarray) -> np.ndarray:
    """Each distinct day is spelled once, since a large class has a million rows."""
    codes, distinct = pd.factorize(days)
    return dates_of(distinct).astype(str).astype(object)[codes]
