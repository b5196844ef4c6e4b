"""A report as one HTML file that needs no network and prints cleanly."""

from collections.abc import Sequence
from html import escape
from importlib.resources import files
from typing import assert_never

from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from components.exports.document import Document, Printed, figure_id
from components.ui import blocks as b
from components.ui.plotting.common import CONFIG

POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
PARAGRAPH_CLASSES = {b.Lead: "lead", b.Note: "note", b.Caution: "caution", b.Problem: "problem"}


def as_html(document: Document) -> bytes:
    """The report as one self-contained HTML file."""
    cover = "".join(f'<p class="note">{escape(line)}</p>' for line in document.cover)
    contents = "".join(
        f'<li><a href="#chapter-{number}">{escape(chapter.title)}</a></li>'
        for number, chapter in enumerate(document.chapters, 1)
    )
    chapters = "\n".join(
        f'<section id="chapter-{number}"><h2>{number}. {escape(chapter.title)}</h2>\n'
        + "\n".join(_block(block, chapter.stamp) for block in chapter.blocks)
        + "</section>"
        for number, chapter in enumerate(document.chapters, 1)
    )
    page = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(document.title)}</title>
<style>{_asset("blocks.css")}{_asset("report/report.css")}</style></head>
<body><main><section class="cover"><p class="note">Statistical report</p><h1>{escape(document.title)}</h1>
{cover}<ol>{contents}</ol></section>
{chapters}</main>
{_scripts(document)}</body></html>
"""
    return page.encode()


def _scripts(document: Document) -> str:
    if not (figures := {name: block.figure for name, block in document.figures.items()}):
        return ""
    content = to_json_plotly({"figures": figures, "config": CONFIG}).replace("<", "\\u003c")
    return (
        f'<script type="application/json" id="figures">{content}</script>\n'
        f"<script>{get_plotlyjs()}</script>\n<script>{_asset('report/report.js')}</script>"
    )


def _asset(name: str) -> str:
    return files("assets").joinpath(name).read_text(encoding="utf-8")


def _block(block: Printed, footer: str) -> str:
    match block:
        case b.Lead() | b.Note() | b.Caution() | b.Problem():
            return f'<p class="{PARAGRAPH_CLASSES[type(block)]}">{escape(b.text_of(block.text))}</p>'
        case b.Heading():
            return f"<h3>{escape(block.text)}</h3>"
        case b.Text():
            return f"<p>{escape(b.text_of(block.text))}</p>"
        case b.Cards():
            return f'<div class="cards">{"".join(map(_card, block.cards))}</div>'
        case b.Figure():
            named = f'role="img" aria-label="{escape(block.title)}"'
            plot = f'<div {named} data-figure="{figure_id(block)}"></div>'
            return _exhibit(block, f'<p class="reading">{escape(block.description)}</p>{plot}', footer)
        case b.Table():
            return _exhibit(block, _table(block), footer)
        case _:
            assert_never(block)


def _card(card: b.Card) -> str:
    parts = {"title": card.title, "value": b.text_of(card.value), "label": card.label}
    head = "".join(f'<div class="card-{name}">{escape(text)}</div>' for name, text in parts.items())
    return f'<div class="card">{head}{"".join(f"<p>{escape(line)}</p>" for line in card.lines)}</div>'


def _table(table: b.Table) -> str:
    kinds = [' class="numeric"' if is_numeric else "" for is_numeric in table.numeric]

    def row(tag: str, cells: Sequence[b.Phrase]) -> str:
        pairs = zip(cells, kinds, strict=True)
        return (
            "<tr>"
            + "".join(f"<{tag}{kind}>{escape(b.text_of(cell))}</{tag}>" for cell, kind in pairs)
            + "</tr>"
        )

    body = "\n".join(row("td", cells) for cells in table.rows)
    size = ' class="wide"' if len(table.columns) > 7 else ""
    return f"<table{size}><thead>{row('th', table.columns)}</thead><tbody>{body}</tbody></table>"


def _exhibit(block: b.Figure | b.Table, content: str, footer: str) -> str:
    note = f'<p class="note">{escape(block.note)}</p>' if block.note else ""
    is_long = isinstance(block, b.Table) and len(block.rows) > 14
    return (
        f'<figure class="exhibit{" long" if is_long else ""}" data-exhibit="{escape(block.key)}">'
        f"<h3>{escape(block.title)}</h3>"
        f'{content}{note}<p class="stamp">{escape(footer)}</p></figure>'
    )
