"""The diagram of several tables, and the list of a history's actions, each to confirm or change."""

from collections.abc import Sequence
from typing import Any

from dash import ALL, Input, ctx, dcc, html
from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.records.careers.production.account import PARTS, Assembly, TableAccount
from analytics.records.careers.production.actions import CLASSES, Action
from analytics.records.careers.settings import ROLES, FlowSettings
from cache.engine import NotReady
from components.ui import actions, wording
from components.ui.blocks import TableBlock
from components.ui.controls import button, labelled, labelled_options, row
from components.ui.controls import table as html_table
from components.ui.needs import Need, callback, current_view

FIELDS = {"part": "Part", "id_column": "Joined by", "date_column": "Dated by"}


def diagram(study: Study) -> Component:
    """A box for each table, with its part and how its ids match, leading to the one workforce."""
    draft, tables = study.draft, study.contents(study.analysis.flow).tables
    boxes = [
        _box(number, account, list(table.frame), draft.account)
        for number, (account, table) in enumerate(zip(draft.account.tables, tables, strict=True))
    ]
    workforce = wording.counted(draft.intake.flow.employees, "employee") if draft.intake else "Not read yet"
    label: dict[str, Any] = {"aria-label": "How the tables join"}
    return html.Section(
        [html.Ul(boxes), html.P([html.Strong("One workforce"), workforce])], className="production", **label
    )


def _box(number: int, table: TableAccount, columns: list[str], account: Assembly) -> Component:
    def choice(field: str, options: Any) -> Component:
        identity = {"table-use": number, "field": field}
        value = getattr(table, field) or None
        dropdown = dcc.Dropdown(
            labelled_options(options), value, id=identity, clearable=False, placeholder="Choose…"
        )
        return labelled(FIELDS[field], dropdown)

    choices = [choice("part", PARTS)]
    if table.part != "unused":
        choices.append(choice("id_column", columns))
    if table.part == "dated":
        choices.append(choice("date_column", columns))
    about = html.Div([html.Strong(table.name), html.P(matches(table, account))])
    return html.Li([about, *choices], className=table.part)


def matches(table: TableAccount, account: Assembly) -> str:
    """A table's rows, and how many of its ids the others have, in a line."""
    parts = [wording.counted(table.rows, "row")]
    if table.part == "people":
        is_alone = sum(one.part == "people" or one.is_history for one in account.tables) == 1
        if table.ids:
            parts.append(wording.counted(table.ids, "id"))
        if table.matched and not is_alone:
            parts.append(f"{wording.count(table.matched)} also in another table")
    elif table.part != "unused":
        parts.append(f"{wording.count(table.matched)} of {wording.counted(table.ids, 'id')} match")
        if table.missing.count:
            parts.append(f"no row for {wording.counted(table.missing.count, 'employee')}")
    return ", ".join(parts)


def parts_table(account: Assembly) -> TableBlock:
    """What was made of each table, with the ids that did not match on either side."""
    rows = [
        (
            one.name,
            PARTS[one.part],
            wording.listed(filter(None, (one.use.id_column, one.use.date_column))),
            matches(one, account),
            *(
                f"{wording.count(ids.count)}: {ids.examples}" if ids.count else ""
                for ids in (one.only_here, one.missing)
            ),
        )
        for one in account.tables
    ]
    columns = ("Table", "Part", "Id and date", "Rows and ids", "Ids only here", "Employees not here")
    return TableBlock("tables", "The tables", columns, rows, personal=any(row[-1] or row[-2] for row in rows))


@callback(Need.MEMBER, Input({"table-use": ALL, "field": ALL}, "value"))
def change_use(_: list[str | None]) -> None:
    """Gives a table the part, id or date just chosen, in this view."""
    study = current_view().study
    try:
        tables = study.draft.account.tables
    except NotReady:
        return None
    if len(ctx.triggered) != 1 or not ctx.triggered_id or ctx.triggered_id["table-use"] >= len(tables):
        return None
    table, field, value = (
        tables[ctx.triggered_id["table-use"]],
        ctx.triggered_id["field"],
        ctx.triggered[0]["value"],
    )
    if not value or field not in FIELDS or value == getattr(table, field):
        return None
    given = study.analysis.flow
    uses = given.model_dump(exclude_none=True)["tables"]
    # Another part may need another id, and columns that the old one had no use for.
    uses[table.name] = {} if field == "part" else {"part": table.part} | uses.get(table.name, {})
    uses[table.name][field] = value
    absent = {f"flow.{role}_column": None for role in ROLES if getattr(given, f"{role}_column") == ""}
    return actions.change({"flow.tables": uses} | (absent if field == "part" else {}))


def action_chooser(found: Sequence[Action], given: FlowSettings) -> Component:
    """The table of a history's actions, with buttons that class each."""

    def choices(action: Action) -> Component:
        changes = ({"flow.actions": given.actions | {action.text: side}} for side in CLASSES)
        sides = zip(CLASSES.items(), changes, strict=True)
        return row(*(button(label, change, action.counts_as == side) for (side, label), change in sides))

    def suggestion(action: Action) -> str:
        if action.suggested:
            return CLASSES[action.suggested]
        return "None" if action.counts_as else "None: please decide"

    rows = [(one.name, wording.count(one.rows), suggestion(one), choices(one)) for one in found]
    listing = html_table(("Action", "Rows", "Suggestion", "Counts as"), rows, (False, True, False, False))
    note = "A transfer, a promotion or a leave is only a change. An undoing rescinds the exit before it."
    return html.Div(
        [html.H2("Starts and exits"), html.P(note, className="reading"), listing], className="exhibit reasons"
    )


def actions_table(found: Sequence[Action]) -> TableBlock:
    """The table of a history's actions: their rows, what each counts as, and what classed it."""
    rows = [
        (
            one.name,
            wording.count(one.rows),
            CLASSES[one.counts_as or "change"],
            "The settings" if one.is_confirmed else "Its wording",
        )
        for one in found
    ]
    return TableBlock("actions", "Actions", ("Action", "Rows", "Counts as", "Classed by"), rows)
