"""One employee's career as it was read, beside the lines that it was read from."""

from contextlib import suppress

import numpy as np
from dash import Input, Output, dcc, html
from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.records.careers.ids import id_keys
from analytics.records.careers.ledger import Ledger
from analytics.records.flow import CENSORED, Flow
from analytics.records.places import places_in
from analytics.records.words import mid_sentence, quoted
from cache.engine import NotReady
from components.pages.data.tables import OUTCOMES
from components.ui import wording
from components.ui.controls import labelled, table
from components.ui.needs import Need, callback, current_view

MOST_LINES = 200  # of one table


def career_finder(study: Study) -> Component:
    """A box for an employee's id, above the career of a plaintiff or else of someone who left."""
    flow = study.intake.flow
    ids = (one.id for one in study.plaintiffs if one.id)
    example = next(ids, None) or flow.columns[flow.id_column].iloc[int((flow.cause != CENSORED).argmax())]
    box = dcc.Input(example, id="career-id", type="search", debounce=0.3)
    parts = [
        html.H2("One employee's career"),
        html.Div(labelled("Employee id", box), className="search"),
        html.Div(career(study, example), id="career"),
    ]
    return html.Div(parts, className="exhibit career")


@callback(Need.MEMBER, Output("career", "children"), Input("career-id", "value"))
def find_career(employee: str | None) -> list[Component]:
    """The career of the employee whose id was typed."""
    with suppress(InputError, NotReady):
        return career(current_view().study, (employee or "").strip())
    return [html.P("The records are still being read.", className="note")]


def career(study: Study, employee: str) -> list[Component]:
    """The tables of an employee's episodes and of their lines in the files."""
    intake, lines = study.intake, []
    tables = study.contents(study.analysis.flow).tables
    for number, (source, rows) in enumerate(zip(tables, intake.account.rows_of(employee), strict=True)):
        for row in rows[:MOST_LINES]:
            place = int(places_in(number, source.lines[row]) if len(tables) > 1 else source.lines[row])
            cells = "; ".join(f"{name}: {text}" for name, text in source.frame.iloc[row].items() if text)
            lines.append((source.origin.name, str(source.lines[row]), cells, _remarks(intake.ledger, place)))
    if not lines:
        return [html.P(f"No row has the id {quoted([employee])}.", className="note")] if employee else []
    return [_episodes(intake.flow, employee), table(("Table", "Line", "As it stands there", "Remark"), lines)]


def _episodes(flow: Flow, employee: str) -> Component:
    spells = np.flatnonzero(id_keys(flow.columns[flow.id_column]) == id_keys([employee])[0])
    if not len(spells):
        return html.P("This employee is not analysed.", className="reading")
    spells = spells[np.argsort(flow.exit[spells])]
    own = flow.parts(spells, flow.entry[spells] + 1, flow.exit[spells]).in_force(flow.dated)
    rows = [
        (
            *(wording.day(flow.window.date(day[at])) for day in (own.entry + 1, own.exit)),
            *own.columns.loc[at, list(flow.dated)],
            OUTCOMES[own.cause[at]] if own.cause[at] != CENSORED else "",
        )
        for at in range(len(own.exit))
    ]
    born, hired = wording.day(own.birth[0].item()), wording.day(flow.window.date(own.hire[0]))
    facts = html.P(f"Born {born}, hired {hired}. Within the window:", className="reading")
    return html.Div([facts, table(("From", "To", *flow.dated, "Ends in"), rows)])


def _remarks(ledger: Ledger, place: int) -> str:
    # Each entry's lines are in order, so a search is quick even among a million.
    found = (
        one for one in ledger.entries if one.lines[one.lines.searchsorted(place) % len(one.lines)] == place
    )
    return " ".join(f"{one.outcome.capitalize()}: {mid_sentence(one.cause)}." for one in found)
