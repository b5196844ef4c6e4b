"""The Data page's controls. Their changes are a draft until an expert confirms them."""

from collections.abc import Iterator, Sequence

import pandas as pd
from dash import html
from dash.development.base_component import Component
from flask import Response

from analytics.errors import InputError
from analytics.records.careers.intake import Draft
from analytics.records.careers.production.joining import SOURCE
from analytics.records.careers.settings import HISTORY_ROLES, FlowSettings
from analytics.records.formats.read import ONLY_ONE_TABLE
from analytics.records.source import Sources
from analytics.records.table import Table
from analytics.records.values.dates import part_named
from components.pages.data.confirmation import confirm_button
from components.ui.address import prefix
from components.ui.controls import Controls, button, data, group, row
from components.ui.needs import Need, route
from components.ui.reading_controls import reading_controls
from components.ui.view import View

TEMPLATE = (
    "Employee ID,Date of Birth,Hire Date,Termination Date,Termination Reason,Department,Sex,Race\r\n"
    "EXAMPLE-1,1961-04-23,1998-09-14,2022-03-18,Layoff,Sales,F,\r\n"
    "EXAMPLE-2,1985-11-02,2015-01-05,2021-06-30,Resigned,Sales,M,\r\n"
    "EXAMPLE-3,1974-07-19,2010-05-17,,,Operations,F,\r\n"
)
DATE_ORDERS = {
    "month-first": "Month, day, year",
    "day-first": "Day, month, year",
    "year-first": "Year, month, day",
}
EXIT_DATES = {"last-day": "On the last day worked", "day-after": "The day after"}
MOST_UNITS = 500


def controls(view: View) -> list[Component]:
    """The panel for the window, the columns, who is counted and how the file is read."""
    template = html.P(html.A("Download a template file", href=f"{prefix()}flow-template.csv", download=""))
    reading = reading_controls(view, "flow")
    try:
        draft, tables = view.study.draft, view.study.contents(view.analysis.flow).tables
    except InputError:
        return [reading, template] if reading else [template]
    # The controls show the guesses as their values, so that a change starts from them.
    fields, given = Controls(view.analysis.replace(flow=draft.settings), "flow"), view.analysis.flow
    guessed = {f"flow.{name}": None for name in FlowSettings.model_fields if name not in Sources.model_fields}
    table = draft.roster or tables[0]
    parts = [
        unsaved_reading(view, draft.intake is not None),
        group("Window", fields.date("start"), fields.date("end")),
        *_column_groups(fields, tables, table, draft.settings),
        group(
            "Who is counted",
            fields.select(
                "filter_column", dict.fromkeys([*table.frame, *draft.dated_columns]).keys(), "Everybody"
            ),
            *_units(fields, draft, given),
            is_open=bool(given.filter_column or given.filter_values),
        ),
        fields.toggle("one_table") if given.one_table and _has_more(tables[0]) else None,
        reading,
        row(button("Guess everything again", guessed)),
        template,
    ]
    return [part for part in parts if part is not None]


def _has_more(table: Table) -> bool:
    return any(warning.code == ONLY_ONE_TABLE for warning in table.warnings)


def _column_groups(
    fields: Controls, tables: Sequence[Table], table: Table, settings: FlowSettings
) -> list[Component]:
    names = [name for one in tables for name in (*one.frame, *_split_dates(list(one.frame)))]
    if SOURCE in table.frame:
        names.append(SOURCE)

    def column(role: str) -> Component:
        current = settings.column(role)
        return fields.select(
            f"{role}_column", {name: name for name in (*names, current)} | {"": "None"}, "None"
        )

    exits = table.frame.get(settings.column("exit"), pd.Series(dtype="str")).value_counts()
    marks = dict.fromkeys([*settings.still_employed, *filter(None, exits.index[:10])])
    rare = ("age", "rehire", "status", "snapshot")
    return [
        group(
            "Columns",
            *map(column, ("id", "birth", "hire", "exit", "reason", "decision")),
            fields.select("date_order", DATE_ORDERS, "As the dates show"),
        ),
        group(
            "Ages, rehires and yearly rows",
            column("age"),
            fields.date("age_date") if settings.age_column else None,
            *map(column, rare[1:]),
            fields.select("still_employed", list(marks), "Nothing further", multi=True),
            is_open=any(map(settings.column, rare))
            or bool(settings.still_employed)
            or not settings.birth_column,
        ),
        group(
            "Histories and further exits",
            *map(column, HISTORY_ROLES),
            fields.radio("exit_dates", EXIT_DATES),
            fields.select("other_exit_columns", dict.fromkeys(names).keys(), "None", multi=True),
            row(button("Read one spell a row", {"flow.other_spells": []})) if settings.other_spells else None,
            is_open=any(
                (*map(settings.column, HISTORY_ROLES), settings.other_exit_columns, settings.other_spells)
            ),
        ),
    ]


def _split_dates(names: list[str]) -> Iterator[str]:
    """Neighbouring columns that could be the parts of one date."""
    for parts in ({"month", "year"}, {"day", "month", "year"}):
        for start in range(len(names) - len(parts) + 1):
            run = names[start : start + len(parts)]
            if set(map(part_named, run)) == parts:
                yield " + ".join(run)


def _units(fields: Controls, draft: Draft, given: FlowSettings) -> list[Component]:
    if not (given.filter_column or given.filter_values):
        return []
    values = draft.units[:MOST_UNITS]
    return [
        fields.select("filter_values", sorted({*values, *given.filter_values} - {""}), multi=True),
        row(button("Count everybody", {"flow.filter_column": None, "flow.filter_values": None})),
    ]


def unsaved_reading(view: View, is_finished: bool) -> Component | None:
    """The buttons that save or discard changes to a confirmed reading; None where there are none."""
    if view.analysis.reads_as(view.revision.analysis) or not view.revision.confirmed:
        return None
    can_save = view.is_expert and is_finished
    discard = html.A("Discard", href=view.link("data"), className="button", **data(discards=""))
    notice = html.P(
        "These changes are not saved. The other pages still use the saved reading.", className="caution"
    )
    return html.Div([notice, row(confirm_button("Save changes", "panel") if can_save else None, discard)])


@route(Need.ACCOUNT, "flow-template.csv")
def download_template() -> Response:
    """An example of flow data, as a CSV file to save."""
    attachment = {"Content-Disposition": 'attachment; filename="flow-template.csv"'}
    return Response(TEMPLATE, mimetype="text/csv", headers=attachment)
