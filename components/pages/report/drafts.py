"""The drafted paragraphs, each to keep, reword or strike, and the choice of claims and analyses."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from dash import ALL, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from analytics.case.report import Edit, ReportSettings
from analytics.errors import InputError
from cache.engine import NotReady
from components.pages.report.content.edits import Reviewed
from components.pages.report.content.experts_report import Review, review_of
from components.pages.report.content.material import Material, optional_pages
from components.pages.report.waiting import at_work, material_in_view, poll
from components.ui.controls import data, labelled, labelled_options
from components.ui.needs import Need, callback, current_view
from components.ui.view import View, scenarios_in_view

KEEP, REWORD, STRIKE = "keep", "reword", "strike"
DRAFTING = "Drafting the paragraphs"
ABOUT = (
    "A number in braces stays live, and a reworded paragraph is flagged when its numbers move. "
    "The list follows the claims and analyses as they were last saved."
)
# What the form's callback reads, for `chosen`.
STATES = (
    State("report-claims", "value"),
    State("report-analyses", "value"),
    State("report-analyses", "options"),
    State("drafts-listed", "data"),
    State({"fate": ALL}, "value"),
    State({"reworded": ALL}, "value"),
)


def contents(view: View, report: ReportSettings) -> list[Component]:
    """The tick boxes of the claims and the analyses, and the fold that lists the drafted paragraphs."""
    scenarios = {one.name: one for one in view.workspace.scenarios.all(view.case.id)}
    claimed = [one.name for one in report.claims]
    claims = {name: name if name in scenarios else f"{name} (deleted)" for name in (*claimed, *scenarios)}
    studies = [view.at(scenarios[name]).study for name in claimed if name in scenarios] or [view.study]
    analyses = {page.slug: page.title_in(study) for study in studies for page in optional_pages(study)}
    kept = [slug for slug in analyses if slug not in report.left_out]
    about_claims = (
        "Each ticked scenario is a claim, in the order ticked, and keeps the data that it was saved with. "
        "With none, the report gives what is in view."
        if claims
        else "The report gives what is in view. To report several claims, save each as a scenario."
    )
    drafts = [
        html.Summary("Keep, reword or strike the drafted paragraphs", id="open-drafts"),
        html.P(ABOUT, className="help"),
        html.Div(id="drafts"),
    ]
    return [
        _ticks(view, "Claims", claims, claimed, html.P(about_claims, className="help")),
        _ticks(view, "Analyses", analyses, kept, None),
        html.Details(drafts, className="group"),
        dcc.Store("drafts-listed"),
        dcc.Store("drafts-due"),
        poll("drafts-poll"),
    ]


def _ticks(
    view: View, title: str, labels: dict[str, str], ticked: list[str], about: Component | None
) -> Component:
    options = [one | {"disabled": not view.is_expert} for one in labelled_options(labels)]
    boxes = dcc.Checklist(options, ticked, id=f"report-{title.lower()}", inline=True)
    parts = [html.Legend(title, className="label"), boxes, about]
    return html.Fieldset(parts, hidden=not (labels or about), **data(part=title.lower()))


def review_when_ready(material: Material) -> Review | None:
    """The drafted paragraphs under the plaintiffs' own names; None while any is being worked out."""
    try:
        review = review_of(replace(material, report=material.report.replace(pseudonyms=False)))
    except NotReady:
        return None
    return None if review.is_pending else review


@callback(
    Need.MEMBER,
    Output("drafts", "children"),
    Output("drafts-listed", "data"),
    Output("drafts-poll", "max_intervals"),
    Input("drafts-poll", "n_intervals"),
    Input("open-drafts", "n_clicks"),
    Input("drafts-due", "data"),
    State("drafts-listed", "data"),
)
def list_drafts(polls: int | None, opened: int | None, due: Any, listed: Any) -> tuple[Any, ...]:
    """The paragraphs, once their fold has been opened. Only a save can have them drawn again."""
    if not opened or (listed and listed["due"] == due):
        return no_update, no_update, no_update
    try:
        review = review_when_ready(material_in_view())
    except InputError as error:
        return html.P(str(error), className="caution"), None, no_update
    if review is None:
        return at_work(DRAFTING), None, (polls or 0) + 1
    is_expert = current_view().is_expert
    rows = [_stray(place, edit, is_expert) for place, edit in enumerate(review.stray)]
    numbered = enumerate(review.paragraphs, len(rows))
    for title, some in groupby(
        numbered, lambda pair: ": ".join(filter(None, (pair[1].claim, pair[1].chapter)))
    ):
        rows += [html.H3(title), *(_paragraph(place, one, is_expert) for place, one in some)]
    drafts = [{"claim": one.claim, "draft": one.draft, "unchanged": None} for one in review.stray]
    drafts += [
        {"claim": one.claim, "draft": one.edit.draft, "unchanged": None}
        if one.edit and one.moved
        else {"claim": one.claim, "draft": one.draft.text, "unchanged": one.draft.to_reword}
        for one in review.paragraphs
    ]
    return rows, {"due": due, "drafts": drafts, "idle": [one.model_dump() for one in review.idle]}, no_update


def _paragraph(place: int, one: Reviewed, is_expert: bool) -> Component:
    flag = [html.P(f"To review: {one.moved}.", className="caution")] if one.moved else []
    fates = {KEEP: "Keep", REWORD: "Reword", STRIKE: "Strike"}
    if one.edit and one.edit.text:
        fate, text = REWORD, one.edit.text if one.moved else one.accepted.text
    else:
        fate, text = STRIKE if one.edit else KEEP, one.draft.to_reword
    return _row(place, one.draft.text, flag, fates, fate, text, is_expert)


def _stray(place: int, edit: Edit, is_expert: bool) -> Component:
    told = "The report no longer has this draft, so your change is not made. Edit any new one below."
    fate = REWORD if edit.text else STRIKE
    fates = {fate: "Reworded" if edit.text else "Struck", KEEP: "Discard my change"}
    return _row(place, edit.draft, [html.P(told, className="caution")], fates, fate, edit.text, is_expert)


def _row(
    place: int, draft: str, flag: list[Any], fates: dict[str, str], fate: str, text: str, is_expert: bool
) -> Component:
    options = [one | {"disabled": not is_expert} for one in labelled_options(fates)]
    box = dcc.Textarea(text, id={"reworded": place}, readOnly=not is_expert)
    return html.Div(
        [
            html.P(draft, className="drafted"),
            dcc.RadioItems(options, fate, id={"fate": place}, inline=True),
            *flag,
            html.Div(
                [labelled("Your words", box), html.P(className="as-read")],
                className="reworded",
                **data(cites=""),
            ),
        ],
        className="draft",
        **data(part="draft"),
    )


def _default_claim(view: View, base: ReportSettings, claims: Sequence[str]) -> str:
    """Whose text names no claim. It passes only to a newly ticked claim, and first to the one in view."""
    new = [name for name in claims if name not in {one.name for one in base.claims}]
    if base.claim_meant() in claims or not new:
        return base.claim_meant() if claims else ""
    in_view = [one.name for one in scenarios_in_view(view)]
    return next((name for name in new if name in in_view), new[0])


def chosen(
    view: View,
    base: ReportSettings,
    claims: Sequence[str],
    kept: Sequence[str],
    offered: Sequence[dict[str, Any]],
    listed: dict[str, Any] | None,
    fates: Sequence[str],
    texts: Sequence[str | None],
) -> dict[str, Any]:
    """The report's claims, `left_out` and `edits`, from the values of `STATES`."""
    slugs = [one["value"] for one in offered]
    left_out = {*base.left_out, *slugs} - set(kept)
    parts: dict[str, Any] = {"claims": [{"name": name} for name in claims], "left_out": sorted(left_out)}
    parts["default_claim"] = _default_claim(view, base, claims)
    if not listed or len(listed["drafts"]) != len(fates):  # the list was not opened, or is being drawn
        return parts | {"edits": base.edits}
    edits = list(listed["idle"])
    for one, fate, typed in zip(listed["drafts"], fates, texts, strict=True):
        text = (typed or "").strip() if fate == REWORD else ""
        if fate != KEEP and text != one["unchanged"]:
            edits.append({"claim": one["claim"], "draft": one["draft"], "text": text})
    return parts | {"edits": edits}
