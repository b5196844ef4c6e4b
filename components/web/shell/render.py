"""Blocks as Dash components."""

from collections.abc import Sequence
from typing import Any, assert_never

from dash import html
from dash.development.base_component import Component

from components.ui import blocks as b
from components.ui.controls import changing, data, table
from components.ui.terms import Terms
from components.ui.view import View
from components.web.shell.figures import plot
from components.web.shell.jobs import job_panel
from components.web.shell.listings import listing


def rendered(blocks: Sequence[b.Block], view: View) -> list[Component]:
    """A Dash component for each block."""
    terms = Terms()
    return [_block(block, view, terms) for block in blocks]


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
            return html.P(block.text, className="caution")
        case b.Problem() if block.needs:
            way_on: b.Phrase = [f"{block.needs} ", b.Link("Add the file on the Case page", "case"), "."]
            return html.P(_inline(way_on, view, terms), className="lead")
        case b.Problem():
            return html.P(block.text, className="problem", role="alert")
        case b.Cards():
            return html.Div([_card(card, view, terms) for card in block.cards], className="cards")
        case b.Figure():
            return _figure(block, terms)
        case b.TableBlock():
            columns = [terms.marked(name) for name in block.columns]
            rows = [[_inline(cell, view, terms) for cell in row] for row in block.rows]
            return _exhibit(block, [table(columns, rows, block.numeric)], ("CSV", "Excel"))
        case b.Listing():
            return _exhibit(block, [listing(block, view)], ("CSV", "Excel"))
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
        return terms.marked(phrase)
    parts = (_inline(part, view, terms) for part in phrase)
    return [piece for part in parts for piece in (part if isinstance(part, list) else [part])]


def _card(card: b.Card, view: View, terms: Terms) -> Component:
    title: Any = card.title
    if card.choose is not None:
        pressed: dict[str, Any] = {"aria-pressed": str(card.chosen).lower()}
        title = html.Button(card.title, type="button", **changing(card.choose), **pressed)
    parts = [
        html.Div(title, className="card-title"),
        html.Div(_inline(card.value, view, terms), className="card-value"),
        html.Div(terms.marked(card.label), className="card-label"),
        *(html.P(terms.marked(line)) for line in card.lines),
    ]
    return html.Div(parts, className="card chosen" if card.chosen else "card")


def _figure(block: b.Figure, terms: Terms) -> Component:
    # While the figure follows a slider, a script writes its description in the second paragraph.
    reading = html.P(terms.marked(block.description), className="reading")
    content = [reading, html.P(className="reading-now"), plot(block)]
    return _exhibit(block, content, ("PNG", "SVG", "Slide"), "half " * block.half + "fills" * block.fills)


def _exhibit(
    block: b.Exhibit, content: list[Component], formats: Sequence[str], width: str = ""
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
    note = html.P(block.note, className="note") if block.note else None
    # The id keeps a figure mounted, camera and all, when a block before it comes or goes.
    return html.Figure(
        [head, *content, note],
        id={"exhibit": block.key},
        className=f"exhibit {width}",
        **data(exhibit=block.key),
    )
