"""The Data page of a case about hiring: how the log was read, and where every row went."""

import numpy as np
import pandas as pd
from dash import html

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.records.applicants.log import Log
from analytics.records.applicants.settings import ROLES, ApplicantSettings
from analytics.records.places import place_columns
from analytics.records.row_notes import MERGED, SET_ASIDE
from analytics.records.words import listed, quoted
from components.pages.data import applicant_choices as choices
from components.pages.data import tables
from components.pages.data.confirmation import confirm_button
from components.ui import wording
from components.ui.blocks import (
    Block,
    Card,
    Cards,
    Details,
    Lead,
    Listing,
    Note,
    Problem,
    TableBlock,
    Widget,
    cautions,
)
from components.ui.controls import row

ENDINGS = ("Passed over", "Offer", "Withdrew")  # by a flow's cause
PARTS = {
    "applications": "Applications",
    "hires": "Hires, matched to their applications by id",
    "columns": "Further columns, joined by id",
    "availability": "The availability in each unit",
    "unused": "Not used",
}
MOST_SHOWN = 5  # tables whose rows are listed while the reading cannot finish


def answer(study: Study) -> list[Block]:
    """What the log shows and any button to confirm it, or the decision that it still needs."""
    try:
        log = study.log_draft.finished
    except InputError as error:
        if not study.has_flow:
            raise
        return [
            Lead("The records need a decision from you before they can be analysed."),
            Problem(error.notice),
        ]
    invitation = html.Span(
        "Check the columns, stages and dispositions. No other page uses this reading until it is confirmed."
    )
    confirmation = html.Div(row(confirm_button("Confirm", "answer"), invitation), className="confirmation")
    return [
        Lead(contents(log)),
        *([] if study.confirmed else [Widget(confirmation, for_experts=True)]),
        Cards(_cards(log)),
        *cautions(log.warnings),
        *map(Note, log.flow.assumptions),
    ]


def contents(log: Log) -> str:
    """The sentence that counts what the log holds."""
    counts, window = log.totals, log.flow.window
    dates = f" between {wording.day(window.start)} and {wording.day(window.end)}" if log.flow.is_dated else ""
    if log.has_only_hires:
        return f"The records show {wording.counted(counts['offers'], 'hire')}{dates}."
    made = wording.counted(counts["applications"], "application")
    if counts["applicants"] < counts["applications"]:
        made += f" by {wording.counted(counts['applicants'], 'person', 'people')}"
    return (
        f"The records show {made}{dates}, with {wording.counted(counts['offers'], 'offer')} "
        f"and {wording.counted(counts['withdrawals'], 'withdrawal')}."
    )


def rules(log: Log) -> list[str]:
    """The sentences that say what counts as an offer and as a withdrawal, and what a pool is."""
    if log.has_only_hires:
        return []
    reading = log.reading

    def spelled(rule: dict[str, tuple[str, ...]]) -> str:
        return listed(
            f"{name} is {quoted(values)}".replace("” and “", "” or “") for name, values in rule.items()
        )

    told = []
    if len(log.stages) > 2:
        told.append(
            f"The stages are {quoted(log.stages, most=len(log.stages))}. "
            "An application that reached the last counts as an offer."
        )
    if reading.chosen:
        told.append(f"An application counts as an offer if its {spelled(reading.chosen)}.")
    if reading.withdrawn:
        told.append(
            f"An applicant withdrew if the {spelled(reading.withdrawn)}. They count at each stage that they "
            "passed, and not in the test of offers."
        )
    return told


def _cards(log: Log) -> list[Card]:
    ledger, flow = log.ledger, log.flow
    unused = (
        f"{wording.count(ledger.count(SET_ASIDE))} set aside, {wording.count(ledger.count(MERGED))} merged"
    )
    cards = [
        Card(
            "Rows",
            wording.count(ledger.rows_used),
            f"used, of {wording.count(ledger.rows_read)} read",
            [unused],
        )
    ]
    if name := log.reading.requisition_column:
        cards.append(Card("Requisitions", wording.count(flow.columns[name].nunique()), f"values of “{name}”"))
    if log.market:
        shares = log.market.shares[log.reached == len(log.stages) - 1]
        cards.append(Card("Availability", wording.percent(shares.mean()), "averaged over all the hires"))
    elif flow.id_column:
        repeaters = (np.bincount(flow.person) > 1).sum()
        cards.append(Card("Repeat applicants", wording.count(repeaters), "applied more than once"))
    return cards


def exhibits(study: Study) -> list[Block]:
    """The stages, dispositions, columns and ledger of the reading, as far as it goes."""
    try:
        draft, sources = study.log_draft, study.contents(study.analysis.applicants).tables
    except InputError:
        return []  # the answer says why
    blocks: list[Block] = []
    if draft.stages:
        blocks.append(Widget(choices.stage_chooser(draft)))
    if draft.dispositions and not draft.settings.only_hires:
        blocks.append(Widget(choices.disposition_chooser(draft)))
    if (log := draft.log) is None:
        return [*blocks, *map(tables.file_rows, sources[:MOST_SHOWN], range(MOST_SHOWN))]
    totals = [("Applications", log.totals["applications"]), ("Applicants", log.totals["applicants"])]
    if log.has_only_hires:
        totals = [("Hires", log.totals["offers"])]
    blocks += [] if log.has_only_hires else [_funnel(log)]
    blocks += [_mapping(log), tables.rows_accounted(log, totals, f"From rows read to {totals[0][0].lower()}")]
    if log.ledger.entries or log.ledger.skipped:
        blocks.append(tables.listing(log, sources))
    blocks.append(_applications(log))
    if len(log.parts) > 1:
        parts = [(name, PARTS[part]) for name, part in log.parts.items()]
        blocks.append(
            Details(
                "How the tables were joined", [TableBlock("parts", "The tables", ("Table", "Used as"), parts)]
            )
        )
    return blocks


def _funnel(log: Log) -> TableBlock:
    rows = []
    for place, stage in enumerate(log.stages):
        passed_over, _, withdrew = np.bincount(log.flow.cause[log.reached == place], minlength=len(ENDINGS))
        counts = (log.reached >= place).sum(), withdrew, passed_over
        rows.append((stage, *map(wording.count, counts)))
    columns = ("Stage", "Reached it", "Withdrew at it", "Passed over at it")
    return TableBlock("funnel", "How far the applications got", columns, rows)


def _mapping(log: Log) -> TableBlock:
    flow = log.flow
    read = {"date": wording.day(flow.window.date(flow.exit[0])), "stage": log.stages[log.reached[0]]}
    read["disposition"] = ENDINGS[flow.cause[0]]
    if not np.isnat(flow.birth[0]):
        read["birth"] = wording.day(flow.birth[0].item())
    rows = [
        (
            str(ApplicantSettings.model_fields[f"{role}_column"].title),
            name,
            flow.columns.iloc[0].get(name, ""),
            read.get(role, ""),
        )
        for role in ROLES
        if (name := log.reading.column(role))
    ]
    rows += [("A stage", name, flow.columns[name].iloc[0], "") for name in log.reading.stage_columns or ()]
    if log.market and (name := log.market.unit_column):
        rows.append(("Unit of the labour market", name, flow.columns[name].iloc[0], ""))
    columns = ("Meaning", "Column in the file", f"On {flow.where([0])}", "Read as")
    return TableBlock("mapping", "The columns", columns, rows, personal=True)


def _applications(log: Log) -> Listing:
    flow = log.flow
    read = pd.DataFrame(place_columns(flow.lines, flow.made_from))
    if flow.is_dated:
        read["Date (as read)"] = tables.iso_dates(flow.window.dates(flow.exit))
    if not (is_unknown := np.isnat(flow.birth)).all():
        read["Age that day"] = pd.Series(flow.age_on(flow.exit), dtype="Int64").mask(is_unknown)
    read["Reached"] = pd.array(log.stages, dtype="str").take(log.reached)
    read["Counts as"] = pd.array(ENDINGS, dtype="str").take(flow.cause)
    own = flow.columns.rename(columns={name: f"{name} (in the file)" for name in read})
    note = "The file's own columns follow on the right."
    return Listing(
        "records", "The records analysed", pd.concat([read, own], axis=1), note, from_file=list(own)
    )
