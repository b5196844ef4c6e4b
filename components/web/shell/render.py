"""Blocks as Dash components."""

from collections.abc import Sequence
from typing import Any, assert_never

from dash import html
from dash.development.base_component import Component

from analytics.case.analysis import is_of_a_reading
from analytics.errors import InputError
from analytics.notices import Notice
from components.pages.site import case_pages
from components.ui import blocks as b
from components.ui.address import PAGES_WITH_OPTIONS
from components.ui.controls import button, changing, data, table
from components.ui.page import LivePage
from components.ui.setting_words import offer_in_words, with_labels
from components.ui.terms import Terms
from components.ui.view import View
from components.web.shell.figures import plot
from components.web.shell.jobs import job_panel
from components.web.shell.listings import listing


def rendered(blocks: Sequence[b.Block], view: View) -> list[Component]:
    """A Dash component for each block."""
    terms = Terms()
    return [_block(block, view, terms) for block in blocks if _is_for(block, view)]


def _is_for(block: b.Block, view: View) -> bool:
    return not (isinstance(block, b.Widget) and block.for_experts) or view.is_expert


def _block(block: b.Block, view: View, terms: Terms) -> Component:
    match block:
        case b.Lead():
            return html.P(_inline(block.text, view, terms), className="lead")
        case b.Heading():
            return html.H2(block.text)
        case b.Text():
            return html.P(_inline(block.text, view, terms))
        case b.Note():
            return html.P(_inline(block.text, view, terms), className="note")
        case b.Caution():
            return html.P(_with_offer(block.text, view), className="caution")
        case b.Problem() if block.needs:
            way_on: b.Phrase = [f"{block.needs} ", b.Link("Add the file on the Case page", "case"), "."]
            return html.P(_inline(way_on, view, terms), className="lead")
        case b.Problem():
            return html.P(_with_offer(block.text, view), className="problem", role="alert")
        case b.Cards():
            return html.Div([_card(card, view, terms) for card in block.cards], className="cards")
        case b.Figure():
            return _figure(block, view, terms)
        case b.TableBlock():
            columns = [terms.marked(name) for name in block.columns]
            rows = [[_inline(cell, view, terms) for cell in row] for row in block.rows]
            return _exhibit(block, view, [table(columns, rows, block.numeric)], ("CSV", "Excel"))
        case b.Listing():
            return _exhibit(block, view, [listing(block, view)], ("CSV", "Excel"))
        case b.Details():
            inside = html.Div(rendered(block.blocks, view), className="blocks")
            return html.Details([html.Summary(block.title), inside], id={"details": block.title})
        case b.Waiting():
            return job_panel(block, view)
        case b.Widget():
            return block.component
        case _:
            assert_never(block)


def _inline(phrase: b.Phrase, view: View, terms: Terms) -> Any:
    if isinstance(phrase, b.Link):
        return html.A(
            phrase.text, href=view.link(phrase.page, phrase.changes) + f"#{phrase.exhibit}".removesuffix("#")
        )
    if isinstance(phrase, str):
        return terms.marked(_labelled(phrase, view))
    parts = (_inline(part, view, terms) for part in phrase)
    return [piece for part in parts for piece in (part if isinstance(part, list) else [part])]


def _labelled(text: str, view: View) -> str:
    if "`" not in text:  # nearly always, and this runs for every cell at every move of a slider
        return text
    page = case_pages().get(view.address.page)
    return with_labels(text, page.sections if isinstance(page, LivePage) else ())


def _with_offer(text: str, view: View) -> Any:
    """A caution's or a problem's words, and then a button if its remedy is a change of settings."""
    words = _labelled(text, view)
    changes = text.remedy.changes if isinstance(text, Notice) and text.remedy else {}
    if not changes or not _may_offer(changes, view):
        return words
    return [words, " ", button(offer_in_words(changes, view.analysis), changes)]


def _may_offer(changes: b.Changes, view: View) -> bool:
    """Whether the changes would do something, and this is a page on which to make them."""
    page = view.address.page
    if page in PAGES_WITH_OPTIONS:  # its cautions may be about other settings than those in view
        return False
    if page != "data" and any(map(is_of_a_reading, changes)):
        return False  # another reading can be confirmed only there
    try:
        return bool(view.analysis.changed(changes).differences(view.analysis))
    except InputError:
        return False


def _card(card: b.Card, view: View, terms: Terms) -> Component:
    title: Any = card.title
    if card.choose is not None:
        pressed: dict[str, Any] = {"aria-pressed": str(card.chosen).lower()}
        title = html.Button(card.title, type="button", **changing(card.choose), **pressed)
    parts = [
        html.Div(title, className="card-title"),
        html.Div(_inline(card.value, view, terms), className="card-value"),
        html.Div(terms.marked(card.label), className="card-label"),
        *(html.P(_inline(line, view, terms)) for line in card.lines),
    ]
    return html.Div(parts, className="card chosen" if card.chosen else "card")


def _figure(block: b.Figure, view: View, terms: Terms) -> Component:
    # While the figure follows a slider, a script writes its description in the second paragraph.
    reading = html.P(terms.marked(block.description), className="reading")
    content = [reading, html.P(className="reading-now"), plot(block)]
    sizing = [name for name, applies in (("half", block.half), ("fills", block.fills)) if applies]
    return _exhibit(block, view, content, ("PNG", "SVG", "Slide"), " ".join(sizing))


def _exhibit(
    block: b.Exhibit, view: View, content: list[Component], formats: Sequence[str], sizing: str = ""
) -> Component:
    downloads = [
        html.Button(
            kind, type="button", title=f"Download “{block.title}” as {kind}", **data(export=kind.lower())
        )
        for kind in formats
    ]
    if isinstance(block, b.Figure):
        labels = [html.Span("Full screen"), html.Span("Close (Esc)")]
        downloads.insert(0, html.Button(labels, type="button", **data(enlarge="")))
    downloads.append(html.Button("Mark", type="button", title="Mark this as an exhibit", **data(mark="")))
    head = html.Div(
        [html.H2(block.title), html.Div(downloads, className="downloads")], className="exhibit-head"
    )
    note = html.P(_labelled(block.note, view), className="note") if block.note else None
    # The id keeps a figure mounted, camera and all, when a block before it comes or goes.
    return html.Figure(
        [head, *content, note],
        id={"exhibit": block.key},
        className=f"exhibit {sizing}",
        **data(exhibit=block.key),
    )
