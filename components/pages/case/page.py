"""The Case page: its comparison, plaintiffs, events and files."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from dash import ALL, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from analytics.arrays import Integers
from analytics.case.study import Study
from analytics.claim.parties import Event, Plaintiff
from analytics.claim.people import names_in
from analytics.errors import InputError
from analytics.records.careers.ids import NOBODY, distinct_ids
from analytics.records.flow import CENSORED, INVOLUNTARY, Flow
from analytics.records.places import on_lines
from analytics.records.words import capitalised
from cache.cases import described
from cache.engine import NotReady, ServerEngine
from components.pages.case.claim import answer
from components.pages.case.copies import offers
from components.pages.case.file_list import file_list
from components.pages.case.first_claim import claim_to_save, finish_button, is_being_set_up
from components.ui import actions, wording
from components.ui.address import Address
from components.ui.comparison_editor import verdict_editor
from components.ui.controls import data, date_box, labelled, row, table
from components.ui.needs import Need, callback, current_view
from components.ui.page import LivePage
from components.ui.view import View

MOST_MATCHES, MOST_SEARCHED = 200, 20_000
PATIENCE_SECONDS = 5


def forms(view: View) -> list[Component]:
    """The sections for plaintiffs, events and files, and for an expert, renaming and deleting the case."""
    copies = offers(view, _study_with_patience(view.saved))
    sections = [*copies, _plaintiffs(view), _events(view), file_list(view)]
    return [*sections, _name_and_deletion(view)] if view.is_expert else sections


def _plaintiffs(view: View) -> Component:
    plaintiffs = view.revision.analysis.plaintiffs
    records, outcome = _records(view), view.analysis.comparison.words
    rows = [(one.name, wording.day(one.date), str(one.age), records.get(one.name, "")) for one in plaintiffs]
    is_hiring = view.study.is_about_hiring
    when = (
        "Date of termination"
        if outcome.is_adverse
        else "Date of application"
        if is_hiring
        else "Date passed over"
    )
    whom = "a rejected applicant" if is_hiring else "a terminated employee"
    heading = "Applied" if is_hiring else outcome.harmed.capitalize()
    parts: list[Component | None] = [
        html.H2("Plaintiffs"),
        _removable(view, "plaintiffs", ("Name", heading, "Age that day", "In the records"), rows)
        if rows
        else html.P("None yet. Each plaintiff gets their own numbers, and is drawn on every figure."),
    ]
    if view.is_expert:
        picker = dcc.Dropdown(
            _terminated(view, ""),
            id="plaintiff-pick",
            placeholder=f"Search by {'id' if is_hiring else 'any column'}…",
        )
        parts += [
            html.Div(
                labelled(f"Pick {whom}, or type below", picker),
                hidden=not (view.study.has_flow and (outcome.is_adverse or is_hiring)),
            ),
            row(
                labelled("Name", dcc.Input(id="plaintiff-name", maxLength=100)),
                labelled(
                    when,
                    date_box(id="plaintiff-date"),
                ),
                labelled("Age on that date", dcc.Input(id="plaintiff-age", type="number")),
                html.Div(
                    labelled(
                        f"{outcome.person.capitalize()} id", dcc.Input(id="plaintiff-id", maxLength=200)
                    ),
                    hidden=outcome.is_adverse,
                ),
                html.Button("Add plaintiff", id="add-plaintiff", type="button", className="primary"),
            ),
        ]
    if view.study.has_flow and is_being_set_up(view):
        parts.append(html.P(finish_button("plaintiffs")))
    elif view.study.has_flow:
        onward = html.A("see the findings", href=view.link("findings"), **data(keeps_view=""))
        parts.append(html.P(["Next: ", onward, "."]))
    return html.Section(parts)


def _study_with_patience(view: View) -> Study:
    """The forms are drawn only once, so they wait a little for a file that has not been read yet."""
    return view.study_with(ServerEngine(view.workspace, view.case.id, view.user, patience=PATIENCE_SECONDS))


def _records(view: View) -> dict[str, str]:
    """Where each plaintiff is in the file, by name; nothing until the file has been read."""
    with suppress(InputError, NotReady):
        study = _study_with_patience(view)
        return {
            one.name: f"{capitalised(on_lines(one.lines, study.flow.made_from))}, by {one.linked_by}"
            if one.linked_by
            else "Nobody: a typed point"
            for one in study.plaintiff_records(view.study.claim)
        }
    return {}


def _events(view: View) -> Component:
    rows = [(event.name, wording.day(event.date)) for event in view.revision.analysis.events]
    form = row(
        labelled("Event", dcc.Input(id="event-name", maxLength=100, placeholder="New CEO")),
        labelled("Date of the event", date_box(id="event-date")),
        html.Button("Add event", id="add-event", type="button"),
    )
    empty = html.P("None yet. A dated event, such as a new chief executive, is drawn on every figure.")
    listing = _removable(view, "events", ("Event", "Date"), rows) if rows else empty
    return html.Section([html.H2("Events"), listing, form if view.is_expert else None])


def _removable(view: View, part: str, columns: Sequence[str], rows: Sequence[Sequence[str]]) -> Component:
    if not view.is_expert:
        return table(columns, rows)
    buttons = [
        html.Button(
            "Remove", id={"remove": part, "position": position}, type="button", title=f"Remove {cells[0]}"
        )
        for position, cells in enumerate(rows)
    ]
    return table(
        [*columns, "Change"], [(*cells, button) for cells, button in zip(rows, buttons, strict=True)]
    )


def _name_and_deletion(view: View) -> Component:
    return html.Section(
        [
            html.H2("Rename or delete"),
            row(
                labelled("Name of the case", dcc.Input(view.case.name, id="case-name")),
                html.Button("Rename", id="rename-case", type="button"),
            ),
            *_deletion(view),
        ]
    )


def _deletion(view: View) -> list[Component]:
    if view.workspace.holds.of_case(view.case.id):
        return [
            html.P("This case is under a legal hold. It cannot be deleted until an administrator lifts that.")
        ]
    return [
        html.P("Deleting removes the case's files, revisions, history and results for everyone, for good."),
        row(
            labelled("Type its name to confirm", dcc.Input(id="name-to-delete")),
            html.Button("Delete the case", id="delete-case", type="button", className="danger"),
        ),
    ]


def _terminated(view: View, search: str) -> list[Any]:
    """Options whose values are positions in the flow."""
    if not (view.analysis.comparison.words.is_adverse or view.study.is_about_hiring):
        return []
    try:
        flow = _study_with_patience(view).flow
    except (InputError, NotReady):
        return []
    # Someone under notice when the window ends was chosen within it.
    was_told = False if flow.decided is None else flow.decided <= flow.exit
    spells, exits = np.flatnonzero((flow.cause == INVOLUNTARY) | was_told), flow.real_exit
    if flow.is_of_applications:
        spells = _rejected(flow, search)
    spells = spells[np.argsort(exits[spells], kind="stable")]
    ages, words, options = flow.age_on(exits), search.casefold().split(), []
    rows = flow.table.frame.iloc[spells].to_numpy().tolist()
    for spell, name, cells in zip(spells.tolist(), _names_of(flow, spells), rows, strict=True):
        facts = [wording.day(flow.window.date(exits[spell]))] if flow.is_dated else []
        facts += [] if np.isnat(flow.birth[spell]) else [f"age {ages[spell]}"]
        label = f"{name}: {', '.join(facts) or flow.where([spell])}"
        text = " ".join([label, *cells])
        if all(word in text.casefold() for word in words):
            options.append({"value": spell, "label": label, "search": text})
    if len(options) <= MOST_MATCHES:
        return options
    # The dropdown filters its options too, so this one must hold whatever was typed.
    rest = f"These are the first {MOST_MATCHES} of {len(options):,}. Type to find the others."
    return [{"value": -1, "label": rest, "search": search, "disabled": True}, *options[:MOST_MATCHES]]


def _id_of(flow: Flow, spell: int) -> str | None:
    """None where the row has no id, or only a mark such as “N/A”."""
    has_id = flow.id_column and distinct_ids(flow.columns[flow.id_column].iloc[[spell]])[0][0] != NOBODY
    return flow.columns[flow.id_column].iloc[spell] if has_id else None


def _rejected(flow: Flow, search: str) -> Integers:
    """The rejected applications. In a large log, only some of those whose id holds the last word typed."""
    spells = np.flatnonzero(flow.cause == CENSORED)
    if len(spells) > MOST_SEARCHED and flow.id_column and search:
        ids = flow.columns[flow.id_column].iloc[spells]
        spells = spells[ids.str.contains(search.split()[-1], case=False, regex=False).to_numpy()]
    return spells[:MOST_SEARCHED]


def _names_of(flow: Flow, spells: Integers) -> list[str]:
    """Each employee by name where the file has one, and else by id or by their place in the file."""
    names, blank = names_in(flow.table, flow.id_column), [""] * len(spells)
    given = blank if names is None else names.iloc[spells].tolist()
    ids = flow.columns[flow.id_column].iloc[spells].tolist() if flow.id_column else blank
    person = "Applicant" if flow.is_of_applications else "Employee"
    return [
        (name or (f"{person} {number}" if number else f"{person} on {flow.where([spell])}"))[:100]
        for spell, name, number in zip(spells.tolist(), given, ids, strict=True)
    ]


@callback(Need.EXPERT, Output("plaintiff-pick", "options"), Input("plaintiff-pick", "search_value"))
def search_terminated(search: str | None) -> Any:
    """The dropdown's options for the terminated employees who match what is typed."""
    return _terminated(current_view(), search) if search and search.strip() else no_update


@callback(
    Need.EXPERT,
    [Output(f"plaintiff-{field}", "value") for field in ("name", "date", "age")],
    Input("plaintiff-pick", "value"),
)
def fill_plaintiff(spell: int | None) -> Any:
    """The name, date of termination and age of the picked employee, for the plaintiff's form."""
    if spell is None:
        return no_update
    flow = current_view().study.flow
    day = flow.real_exit[spell]
    (name,) = _names_of(flow, np.array([spell]))
    when = flow.window.date(day).isoformat() if flow.is_dated else no_update
    age = no_update if np.isnat(flow.birth[spell]) else int(flow.age_on(day)[spell])
    return [name, when, age]


@callback(
    Need.EXPERT,
    Input("add-plaintiff", "n_clicks"),
    [State(f"plaintiff-{field}", "value") for field in ("name", "date", "age", "pick", "id")],
)
def add_plaintiff(
    clicks: int | None,
    name: str | None,
    when: str | None,
    age: float | None,
    spell: int | None,
    typed_id: str | None,
) -> None:
    """Saves the form's plaintiff to the case, with the id of the employee if one was picked."""
    if clicks:
        if not (name and name.strip() and when and age is not None):
            raise InputError(
                "Give the plaintiff's name, the date of the decision and their age on that date."
            )
        typed_id = (typed_id or "").strip() or None
        picked = typed_id if spell is None else _id_of(current_view().study.flow, spell)
        _add("plaintiffs", Plaintiff.parse({"name": name.strip(), "date": when, "age": age, "id": picked}))


@callback(
    Need.EXPERT, Input("add-event", "n_clicks"), State("event-name", "value"), State("event-date", "value")
)
def add_event(clicks: int | None, name: str | None, when: str | None) -> None:
    """Saves the form's event to the case; it needs both a name and a date."""
    if clicks:
        if not (name and name.strip() and when):
            raise InputError("Give the event a name and a date.")
        _add("events", Event.parse({"name": name.strip(), "date": when}))


@callback(Need.EXPERT, Input({"remove": ALL, "position": ALL}, "n_clicks"))
def remove_party(clicks: list[int | None]) -> None:
    """Saves the case without the plaintiff or event whose button was clicked."""
    if any(clicks):
        part = "plaintiffs" if ctx.triggered_id["remove"] == "plaintiffs" else "events"
        parties = list(getattr(current_view().revision.analysis, part))
        removed = parties.pop(ctx.triggered_id["position"])
        _save(part, parties, f"Removed “{removed.name}” from the {part}")


def _add(part: str, party: Plaintiff | Event) -> None:
    parties = getattr(current_view().revision.analysis, part)
    if any(other.name == party.name for other in parties):
        raise InputError(f"“{party.name}” is already among the {part}.", "Use another name.")
    _save(part, [*parties, party], f"Added “{party.name}” to the {part}")


def _save(part: str, parties: Sequence[Plaintiff | Event], action: str) -> None:
    view = current_view()
    claim = claim_to_save(view) if part == "plaintiffs" else {}
    analysis = view.revision.analysis.changed(claim).replace(**{part: parties})
    number = view.save(
        f"{action}. Saved the claim: {described(claim)}" if claim else action, analysis=analysis
    )
    actions.go(view.link("case", revision=number), f"{action}{', and saved the claim' if claim else ''}.")


@callback(Need.EXPERT, Input("rename-case", "n_clicks"), State("case-name", "value"))
def rename_case(clicks: int | None, name: str | None) -> None:
    """Gives the case the typed name, and reloads the Case page."""
    if clicks:
        view = current_view()
        view.workspace.cases.rename(view.case, name, view.user)
        actions.go(view.link("case"), "The case is renamed.")


@callback(Need.EXPERT, Input("delete-case", "n_clicks"), State("name-to-delete", "value"))
def delete_case(clicks: int | None, typed: str | None) -> None:
    """Deletes the case if its name was typed to confirm, and goes to the list of cases."""
    if clicks:
        view = current_view()
        if " ".join((typed or "").split()) != view.case.name:
            raise InputError("Nothing was deleted.", f"Type “{view.case.name}” to confirm.")
        view.workspace.delete_case(view.case.id, view.user)
        actions.go(Address().url, "The case is deleted.")


PAGE = LivePage(
    slug="case",
    title="Case",
    sections=(),
    answer=answer,
    controls=lambda view: [verdict_editor(view)],
    forms=forms,
    activity="Reading the file",
)
