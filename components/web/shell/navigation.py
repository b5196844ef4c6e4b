"""The way around a case: a few entries by question, the pages beneath them, and a new case's next step."""

from contextlib import suppress
from itertools import groupby
from typing import Any

from dash import html
from dash.development.base_component import Component

from analytics.claim.outcome import Outcome
from analytics.errors import InputError
from components.pages.case.first_claim import finish_button, has_saved_claim, is_being_set_up
from components.pages.site import entries
from components.ui.controls import data
from components.ui.page import FormPage, LivePage, MethodPage
from components.ui.view import View

SETTING_UP = ("case", "data")


def title_of(view: View, page: LivePage | FormPage) -> str:
    """A page's title in this case."""
    with suppress(InputError):  # a link with a bad setting
        return page.title_in(view.study)
    return page.title


def navigation(view: View) -> Component:
    """The entries, and under them the pages of the one in view. What the data cannot support comes last."""
    links: list[Component] = []
    beneath: list[Component] = []
    for name, listed in entries(_outcome(view)).items():
        pages = [page for page in listed if _is_listed(view, page)]
        ranked = sorted(((page, _lacks(view, page)) for page in pages), key=lambda pair: pair[1])
        is_open = any(page.slug == view.address.page for page in pages)
        here = "page" if len(pages) == 1 else "true"
        first, lacks = ranked[0]
        why = data(definition=f"Needs {lacks}.") if lacks else {}
        links.append(_link(view, name, first, lacks, here if is_open else None, **why))
        if is_open and len(pages) > 1:
            beneath = _beneath(view, ranked)
    named: dict[str, Any] = {"aria-label": "Pages of this case"}
    return html.Nav([html.Div(links, className="entries"), html.Div(beneath, className="beneath")], **named)


def _outcome(view: View) -> Outcome:
    with suppress(InputError):  # a link with a bad setting
        return view.analysis.comparison.words
    return view.revision.analysis.comparison.words


def _is_listed(view: View, page: LivePage | FormPage) -> bool:
    """A page for another kind of claim is listed only while it is in view."""
    if isinstance(page, MethodPage) and page.slug != view.address.page:
        with suppress(InputError):
            return not page.is_for_another_claim(view.study)
    return True


def _lacks(view: View, page: LivePage | FormPage) -> str:
    with suppress(InputError):
        return page.lacks(view.study) if isinstance(page, MethodPage) else ""
    return ""


def _beneath(view: View, ranked: list[tuple[LivePage | FormPage, str]]) -> list[Component]:
    parts: list[Component] = []
    for lacks, alike in groupby(ranked, key=lambda pair: pair[1]):
        parts += [html.Span(f"Would need {lacks}:")] if lacks else []
        for page, _ in alike:
            current = "page" if page.slug == view.address.page else None
            parts.append(_link(view, title_of(view, page), page, lacks, current))
    return parts


def _link(
    view: View, text: str, page: LivePage | FormPage, lacks: str, current: str | None, **marks: Any
) -> Component:
    marks |= data(keeps_view="") | ({"aria-current": current} if current else {})
    return html.A(text, href=view.link(page.slug), className="unsupported" if lacks else None, **marks)


def next_step(view: View) -> Component | None:
    """The steps from files to findings with the next one marked, while a case is being set up."""
    saved = view.revision
    analysis = saved.analysis
    if not (view.is_expert and view.address.page in SETTING_UP and view.study.has_flow):
        return None
    steps = (
        ("Files", "case", True, ""),
        ("Reading", "data", saved.confirmed, "Check how the files were read, and confirm it."),
        ("Claim", "case", has_saved_claim(view), "Check who is compared with whom, then add the plaintiffs."),
        ("Plaintiffs", "case", bool(analysis.plaintiffs), "Add the plaintiffs, or go on without any."),
        ("Findings", "findings", False, ""),
    )
    coming = next((step for step in steps[:-1] if not step[2]), None)
    if coming is None:
        return None
    items = []
    for step in steps:
        name, page, is_done, _ = step
        current: dict[str, Any] = {"aria-current": "step"} if step is coming else {}
        link: Component = html.A(name, href=view.link(page), **data(keeps_view=""), **current)
        if page == "findings" and is_being_set_up(view):
            link = finish_button("steps")
        items.append(html.Li(link, className="done" if is_done else None))
    return html.Div([html.Ol(items), html.Span(f"Next: {coming[3]}")], className="steps")
