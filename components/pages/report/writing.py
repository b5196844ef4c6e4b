"""The boxes in which the expert writes, and the saving of the whole form."""

import secrets
from collections.abc import Sequence
from typing import Any

from dash import ALL, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from analytics.case.report import CITING, MAX_OPINIONS, Edit, ReportSettings, opinion_and_basis, title_of
from analytics.errors import InputError
from analytics.records.words import listed
from components.pages.report import drafts
from components.pages.report.content.material import Material
from components.pages.report.content.numbers import numbers_in
from components.ui import actions
from components.ui.controls import data, labelled, row
from components.ui.needs import Need, callback, current_view
from components.ui.view import View

Opinion = tuple[str, str]  # with its basis and reasons
ONE_LINE = ("case_number", "author", "legend")
OPINIONS = State({"opinion": ALL}, "value"), State({"basis": ALL}, "value")


def box(view: View, report: ReportSettings, part: str, for_anybody: bool = False) -> Component:
    """The labelled box for one part. Unless it is `for_anybody`, only an expert can type in it."""
    options: dict[str, Any] = {"id": {"report": part}, "readOnly": not (view.is_expert or for_anybody)}
    text = getattr(report, part)
    control = dcc.Input(text, type="text", **options) if part in ONE_LINE else dcc.Textarea(text, **options)
    about = html.P(ReportSettings.model_fields[part].description, className="help")
    field = labelled(title_of(part), control)
    return html.Div([_citing(field) if part in CITING else field, about], **data(part=part))


def opinions(view: View, report: ReportSettings) -> list[Component]:
    """The boxes of each opinion, and the button that adds one."""
    written = [*map(opinion_and_basis, report.opinions)] or [("", "")]
    add = html.Button("Add an opinion", id="add-opinion", type="button", **data(edits=""))
    listed = html.Div(_opinions(written, view.is_expert), id="opinions")
    return [listed, row(add)] if view.is_expert else [listed]


def tools(view: View, report: ReportSettings) -> list[Component]:
    """The button that saves and the list of what can be cited; for an attorney, only why there are none."""
    lists = [html.Optgroup(label=kind.title(), id=f"citable-{kind}") for kind in ("numbers", "exhibits")]
    choice = html.Select([html.Option("Choose a number or an exhibit…", value=""), *lists], id="citable")
    insert = html.Button("Cite", type="button", **data(cite=""))
    citing = html.Div(
        [labelled("Cite at the cursor", choice), insert], className="citing", hidden=not view.is_expert
    )
    save = html.Button("Save the report", id="save-report", type="button")
    return [
        dcc.Store("report-base", data=report.model_dump(mode="json")),
        dcc.Store("report-saved"),
        row(save, html.Span("Not saved yet", className="badge differs unsaved"))
        if view.is_expert
        else html.P("Only an expert on this case can change the report's text.", className="note"),
        citing,
    ]


def _citing(field: Component) -> Component:
    """A box that can cite, above the place where scripts/pages/writing.js shows how it will read."""
    return html.Div([field, html.P(className="as-read")], **data(cites=""))


def _opinions(written: Sequence[Opinion], is_expert: bool) -> list[Component]:
    def one(place: int, opinion: str, basis: str) -> Component:
        boxes = [
            _citing(labelled(label, dcc.Textarea(text, id={kind: place}, readOnly=not is_expert)))
            for kind, label, text in (
                ("opinion", f"Opinion {place + 1}", opinion),
                ("basis", f"Basis and reasons for opinion {place + 1}", basis),
            )
        ]
        buttons = order_buttons("opinions", place, len(written), f"opinion {place + 1}")
        return html.Div([*boxes, buttons if is_expert and len(written) > 1 else None], className="opinion")

    return [one(place, *texts) for place, texts in enumerate(written)]


def order_buttons(name: str, place: int, length: int, what: str) -> Component:
    """The buttons that move or remove the item at a place of the list called `name`."""

    def button(deed: str, label: str, is_possible: bool) -> Component:
        named: dict[str, Any] = {"aria-label": f"{label}: {what}"} | data(edits="")
        return html.Button(label, id={name: place, "do": deed}, disabled=not is_possible, **named)

    buttons = [("up", "Up", place > 0), ("down", "Down", place < length - 1), ("remove", "Remove", True)]
    return html.Div([button(*one) for one in buttons], className="downloads")


def reordered(items: Sequence[Any], place: int, deed: str) -> list[Any]:
    """The items after one of the `order_buttons` has been pressed."""
    rest = [*items[:place], *items[place + 1 :]]
    target = max(place + (1 if deed == "down" else -1), 0)
    return rest if deed == "remove" else [*rest[:target], *items[place : place + 1], *rest[target:]]


@callback(
    Need.EXPERT,
    Output("opinions", "children"),
    Input("add-opinion", "n_clicks"),
    Input({"opinions": ALL, "do": ALL}, "n_clicks"),
    *OPINIONS,
)
def edit_opinions(_: Any, __: Any, stated: list[str | None], bases: list[str | None]) -> Any:
    """The opinions' boxes, with one added, moved or removed. Nothing is saved yet."""
    if not any(one["value"] for one in ctx.triggered):
        return no_update
    written, asked = _typed(stated, bases), ctx.triggered_id
    if asked != "add-opinion":
        return _opinions(reordered(written, asked["opinions"], asked["do"]), True)
    if len(written) >= MAX_OPINIONS:
        raise InputError(f"A report holds at most {MAX_OPINIONS} opinions.")
    return _opinions([*written, ("", "")], True)


def _typed(stated: Sequence[str | None], bases: Sequence[str | None]) -> list[Opinion]:
    return [(opinion or "", basis or "") for opinion, basis in zip(stated, bases, strict=True)]


@callback(
    Need.EXPERT,
    Output("report-base", "data"),
    Output("report-saved", "data"),
    Output("drafts-due", "data"),
    Input("save-report", "n_clicks"),
    Input({"accept": ALL}, "n_clicks"),
    State("report-base", "data"),
    State("report-moved", "data"),
    State({"report": ALL}, "value"),
    State({"report": ALL}, "id"),
    State("report-exhibits", "data"),
    State("report-pseudonyms", "value"),
    *OPINIONS,
    *drafts.STATES,
)
def save_report(_: Any, __: Any, base: Any, moved: Any, *form: Any) -> tuple[Any, Any, Any]:
    """The form as it was saved, and whether it was. Accepting notes the very values that the page showed."""
    if not any(one["value"] for one in ctx.triggered):
        return no_update, no_update, no_update
    view, accepted = current_view(), (moved or {}) if ctx.triggered_id != "save-report" else {}
    try:
        before, own = ReportSettings.parse(base), len(form) - len(drafts.STATES)
        edited = _edited(drafts.chosen(view, before, *form[own:]), *form[:own])
        followed = {Edit.parse(was): now for was, now in accepted.get("edits", ())}
        edited = edited.replace(edits=[followed.get(one, one) for one in edited.edits])
        values = {}
        if edited.citations("number"):
            values = numbers_in(Material.of(view, view.case.name, lambda one: one.study, edited)).values
        saved = view.workspace.reports.save(
            view.case.id, before, edited, view.user, values, accepted.get("numbers")
        )
    except InputError as error:
        actions.tell(str(error), is_error=True)
        return no_update, {"is_saved": False}, no_update
    theirs = [
        f"“{title_of(part)}”" for part, mine in edited if part != "cited" and mine != getattr(saved, part)
    ]
    meanwhile = f" Somebody else has changed {listed(theirs)}: reload the page to see that." if theirs else ""
    actions.tell(f"The report is saved.{meanwhile}")
    is_redrafted = followed or (edited.claims, edited.left_out) != (before.claims, before.left_out)
    due = secrets.token_hex(8) if is_redrafted else no_update
    return edited.model_dump(mode="json"), {"is_saved": True}, due


def _edited(
    contents: dict[str, Any],
    texts: list[str | None],
    ids: list[dict[str, str]],
    exhibits: list[str] | None,
    pseudonyms: list[str],
    stated: list[str | None],
    bases: list[str | None],
) -> ReportSettings:
    parts: dict[str, Any] = {
        one["report"]: (text or "").strip() for one, text in zip(ids, texts, strict=True)
    }
    joined = (
        f"{' '.join(opinion.split())}\n\n{basis.strip()}".rstrip() for opinion, basis in _typed(stated, bases)
    )
    parts |= {"opinions": list(filter(None, joined)), "exhibits": exhibits, "pseudonyms": bool(pseudonyms)}
    return ReportSettings.parse(parts | contents, "report")
