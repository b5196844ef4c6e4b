"""The Data page's tables: how the file was read, and where every row went."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from analytics.claim.overview import Overview
from analytics.notices import Notice, Seriousness
from analytics.records import table as records
from analytics.records.careers.intake import Intake
from analytics.records.careers.reasons import Reason
from analytics.records.careers.settings import ROLES, FlowSettings
from analytics.records.flow import CENSORED, Flow
from analytics.records.places import on_lines, place_columns
from analytics.records.row_notes import MERGED, NOTED, SET_ASIDE, joined
from analytics.records.words import mid_sentence
from components.ui import wording
from components.ui.blocks import Listing, TableBlock

OUTCOMES = ("No exit in the window", "Involuntary", "Other exit")  # by a flow's cause
CLASSES = {True: "Involuntary", False: "Other exit", None: "Not decided"}


def title_of(setting: str) -> str:
    """The label of a flow setting's control, or else the setting's name."""
    return FlowSettings.model_fields[setting].title or setting


def mapping(tables: Sequence[records.Table], settings: FlowSettings, intake: Intake | None) -> TableBlock:
    """Each column beside one row's value, and what was made of it if the reading finished."""
    flow = intake.flow if intake else None
    spell = _fullest_example(flow) if flow else 0
    place = flow.lines[[spell]] if flow else tables[0].lines[:1]
    cells, read = records.cells_at(tables, place).iloc[0], _as_read(flow, spell) if flow else {}
    if flow:  # what this line lacks comes from another table
        cells = cells[cells != ""].combine_first(flow.columns.iloc[spell])
    rows = [
        (
            title_of(f"{role}_column"),
            name or "Not found",
            cells.get(name, " ".join(cells.get(part, "") for part in name.split(" + "))),
            read.get(role, ""),
        )
        for role in ROLES
        if (name := settings.column(role))
        or (role in ("hire", "exit", "reason") and not settings.action_column)
        or (role == "birth" and not settings.age_column)
    ]
    where = "For one employee" if len(tables) > 1 else f"On {on_lines(place)}"
    columns = ("Meaning", "Column in the file", where, "Read as")
    width = len(columns) if flow else -1
    return TableBlock("mapping", "The columns", columns[:width], [row[:width] for row in rows], personal=True)


def _fullest_example(flow: Flow) -> int:
    """The first spell with an exit and a day of decision, or else with an exit."""
    has_left = flow.cause != CENSORED
    has_both = has_left & flow.has_decision_date
    return int((has_both if has_both.any() else has_left).argmax())


def _as_read(flow: Flow, spell: int) -> dict[str, str]:
    born, has_left = wording.day(flow.birth[spell].item()), flow.cause[spell] != CENSORED
    last_day = wording.day(flow.window.date(flow.exit[spell]))
    decided = wording.day(flow.window.date(flow.decision_day[spell]))
    return {
        "decision": decided if flow.has_decision_date[spell] else "",
        "birth": born,
        "age": f"Born about {born}",
        "hire": wording.day(flow.window.date(flow.hire[spell])),
        "exit": last_day if has_left else OUTCOMES[CENSORED],
        "effective": f"Last day {last_day}" if has_left else "",
        "reason": OUTCOMES[flow.cause[spell]] if has_left else "",
    }


def reasons(found: Sequence[Reason]) -> TableBlock:
    """The table of exit reasons: their counts, what each counts as, and what classed it."""
    rows = [
        (
            reason.name,
            wording.count(reason.exits),
            wording.count(reason.rows),
            CLASSES[reason.involuntary],
            "The settings" if reason.is_confirmed else "Its wording" if reason.suggested is not None else "",
        )
        for reason in found
    ]
    columns = ("Reason", "Exits in the window", "Rows in the file", "Counts as", "Classed by")
    return TableBlock("reasons", "Exit reasons", columns, rows)


def ledger(intake: Intake) -> TableBlock:
    """The table that leads from the rows read to the employees analysed."""
    totals = [("Spells of employment", len(intake.flow.exit)), ("Employees analysed", intake.flow.employees)]
    return rows_accounted(
        intake, totals, "From rows read to employees analysed", "A rehire starts a new spell."
    )


def rows_accounted(
    intake: Intake, totals: Sequence[tuple[str, int]], title: str, remark: str = ""
) -> TableBlock:
    """The table that leads from the rows read to some totals."""
    account = intake.ledger

    def entries(outcome: str) -> list[tuple[str, str, str]]:
        return [
            (
                f"{outcome.capitalize()}: {mid_sentence(entry.cause)}",
                wording.count(len(entry.lines)),
                on_lines(entry.lines, entry.tables, 3 if entry.tables else 5),
            )
            for entry in account.entries
            if entry.outcome == outcome
        ]

    rows = [
        ("Rows read", wording.count(account.rows_read), ""),
        *entries(SET_ASIDE),
        *entries(MERGED),
        ("Rows used", wording.count(account.rows_used), ""),
        *entries(NOTED),
        *((name, wording.count(count), "") for name, count in totals),
    ]
    opening = f"Rows read equal those set aside, merged and used. {remark}".strip()
    note = Notice("reading-notes", *joined(opening, intake.notes), Seriousness.NOTE)
    return TableBlock("ledger", title, ("Step", "Count", "Where"), rows, note)


def listing(intake: Intake, tables: Sequence[records.Table]) -> Listing:
    """Every line of the file that was set aside, merged or noted."""
    frame = intake.ledger.listing(tables)
    return Listing("set-aside", "Every line set aside, merged or noted", frame)


def exits_by_group(overview: Overview) -> TableBlock:
    """The table of how each group's spells ended."""
    names, counts = (*(name.label for name in overview.names), "Neither group", "All"), overview.exits
    rows = [
        (
            name,
            *map(wording.count, (*row, row.sum())),
            wording.percent(row[0] / row.sum() if row.any() else None),
        )
        for name, row in zip(names, (*counts, counts.sum(axis=0)), strict=True)
        if row.any() or name != "Neither group"
    ]
    return TableBlock(
        "exits-by-age",
        "Each group by type of exit",
        ("Group", "Involuntary", "Other exit", "No exit in the window", "Total", "Share terminated"),
        rows,
        "Each spell counts once, in its group on its last day in the window. The findings go by the day of "
        "each decision, so their counts can differ. These shares do not allow for how long people "
        "were employed.",
    )


def spells(flow: Flow) -> Listing:
    """The listing of each spell of employment as it was read, beside the file's own columns."""
    read = pd.DataFrame(
        {
            **place_columns(flow.lines, flow.made_from),
            "Born (as read)": iso_dates(flow.birth),
            "Hired (as read)": iso_dates(flow.window.dates(flow.hire)),
            "Last day counted": iso_dates(flow.window.dates(flow.exit)),
            "Age that day": flow.age_on(flow.exit),
            "Counts as": pd.array(OUTCOMES, dtype="str").take(flow.cause),
        }
    )
    if flow.decided is not None:
        read["Decided (as read)"] = iso_dates(flow.window.dates(flow.decision_day)).where(
            flow.has_decision_date, ""
        )
    own = flow.columns.rename(columns={name: f"{name} (in the file)" for name in read})
    note = (
        "A row for each spell of employment. The file's own columns follow on the right, as on its last day."
    )
    return Listing(
        "records", "The records analysed", pd.concat([read, own], axis=1), note, from_file=list(own)
    )


def file_rows(table: records.Table, number: int) -> Listing:
    """The listing of the table as it stands in the file, with line numbers."""
    frame = table.frame.rename(columns={"Line": "Line (in the file)"})
    frame.insert(0, "Line", table.lines)
    note = Notice("reading-notes", *joined("", table.notes), Seriousness.NOTE)
    return Listing(
        f"file{number or ''}", f"The rows of “{table.origin.name}”", frame, note, from_file=list(frame)[1:]
    )


def iso_dates(dates: NDArray[np.datetime64]) -> pd.Series:
    """The dates as text that sorts."""
    return pa.array(dates).cast(pa.string()).to_pandas()
