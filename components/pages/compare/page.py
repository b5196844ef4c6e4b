"""The Compare page: why do our numbers differ from theirs?"""

from contextlib import suppress
from itertools import islice

from dash import dcc, html
from dash.development.base_component import Component

from analytics import VERSION
from analytics.case.study import Study
from analytics.compare.bridge import Bridge, offered_measures
from analytics.errors import InputError
from analytics.records.words import capitalised
from components.pages.compare import content
from components.pages.compare.bundles import bundles_section
from components.pages.compare.sides import MEASURE, THEIRS, choices, our_side, own_key, their_side
from components.ui.blocks import Block, Lead, Note, Text, Widget
from components.ui.controls import button, data, group, labelled, labelled_options, row
from components.ui.page import ViewPage
from components.ui.view import View

MOST_BUTTONS = 6
INVITATION = (
    "This page lists what differs between the settings in view and another analysis, and walks from one "
    "result to the other, one change at a time."
)


def _bridge(view: View, study: Study) -> Bridge | None:
    if not (theirs := their_side(view, study)):
        return None
    ours = our_side(view, study)
    measures, wanted = offered_measures(theirs, ours), view.address.changes.get(MEASURE)
    return Bridge(theirs, ours, next((one for one in measures if one.key == wanted), measures[0]))


def _answer(view: View, study: Study) -> list[Block]:
    if bridge := _bridge(view, study):
        return [Note(content.sides(bridge)), *content.answer(bridge)]
    others = ((key, name) for key, name in choices(view).items() if key != own_key(view))
    buttons = [button(name, {THEIRS: key}) for key, name in islice(others, MOST_BUTTONS)]
    onward = "Compare with:" if buttons else "Upload their bundle, or save their settings as a scenario."
    return [
        Lead("Why do our numbers differ from theirs?"),
        Text(f"{INVITATION} {onward}"),
        Widget(row(*buttons)),
    ]


def _exhibits(view: View, study: Study) -> list[Block]:
    bridge = _bridge(view, study)
    return [*content.walk(bridge), *content.differences(bridge)] if bridge else []


def _stamp(view: View, study: Study) -> list[str]:
    if not (bridge := _bridge(view, study)):
        return []
    pair = bridge.pair
    lines = [f"Case: {view.case.name} (revision {view.revision.number})", content.sides(bridge)]
    for whose, side in (("Their", pair.theirs), ("Our", pair.ours)):
        lines.append(
            f"{whose} comparison: {side.study.scope(bridge.measure.method.section).applied.statement}."
        )
        files = {
            one
            for section in pair.sections & side.study.analysis.sources.keys()
            for one in side.files(section)
        }
        lines += [f"{whose} data: {name}, SHA-256 {digest}" for name, digest in sorted(files)]
    changes = [f"{one.title}: {one.theirs} → {one.ours}" for one in pair.differences if one.matters]
    if changes:
        lines.append("; ".join(changes))
    return [*lines, f"Prima Facie {VERSION}"]


def _controls(view: View) -> list[Component]:
    options, asked = choices(view), view.address.changes
    measures: dict[str, str] = {}
    with suppress(InputError):  # the answer says why
        if theirs := their_side(view, view.study):
            options.setdefault(asked[THEIRS], theirs.name)
            found = offered_measures(theirs, our_side(view, view.study))
            measures = {one.key: capitalised(one.name) for one in found}
    measure = next((key for key in measures if key == asked.get(MEASURE)), next(iter(measures), None))
    chosen = next((key for key in options if key == asked.get(THEIRS)), None)
    kept = {name: asked[name] for name in (THEIRS, MEASURE) if name in asked}
    scenarios = [
        html.Li(html.A(one.name, href=view.at(one).link("compare", kept)))
        for one in view.workspace.scenarios.all(view.case.id)
    ]
    choice = "Ours is this view. Or take a scenario as ours:" if scenarios else "Ours is this view."
    ours = html.P(choice, className="help")
    return [
        group(
            "What is compared",
            _select(THEIRS, "Theirs", options, chosen),
            _select(MEASURE, "Number", measures, measure) if measures else None,
            ours,
            html.Ul(scenarios, className="help") if scenarios else None,
        )
    ]


def _select(name: str, label: str, options: dict[str, str], value: str | None) -> Component:
    identity = {"setting": name, "kind": "choice"}
    dropdown = dcc.Dropdown(
        labelled_options(options), value, id=identity, clearable=False, placeholder="Choose…"
    )
    return html.Div(labelled(label, dropdown), className="control", **data(setting=name))


PAGE = ViewPage(
    slug="compare",
    title="Their numbers",
    view_answer=_answer,
    view_exhibits=_exhibits,
    view_stamp=_stamp,
    controls=_controls,
    forms=bundles_section,
    activity="Working through the changes",
)
