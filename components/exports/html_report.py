"""A report as one HTML file that needs no network and prints cleanly."""

from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files
from itertools import count
from typing import assert_never

from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from analytics.direction import in_reading_order
from components.exports.document import (
    Caption,
    Document,
    Exhibit,
    Item,
    Paragraph,
    Part,
    Placeholder,
    Printed,
    Reference,
    Run,
    Signature,
    figure_id,
    is_short,
    plain,
)
from components.ui import blocks as b
from components.ui.plotting.common import CONFIG

POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
PARAGRAPH_CLASSES = {b.Lead: "lead", b.Note: "note", b.Caution: "caution", b.Problem: "problem"}


def as_html(document: Document) -> bytes:
    """The report as one self-contained HTML file."""
    cover = "".join(f'<p class="note">{_run(line)}</p>' for line in document.cover)
    contents = "".join(
        f'<li><a href="#chapter-{number}">{escape(chapter.title)}</a></li>'
        for number, chapter in enumerate(document.chapters, 1)
    )
    paragraphs = count(1)
    chapters = "\n".join(
        f'<section id="chapter-{number}"><h2>{escape(chapter.title)}</h2>\n'
        + "\n".join(_part(part, paragraphs) for part in chapter.parts)
        + "</section>"
        for number, chapter in enumerate(document.chapters, 1)
    )
    legend = f"<header><p>{escape(document.legend)}</p></header>" if document.legend else ""
    page = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(document.title)}</title>
<style>{_asset("blocks.css")}{_asset("report/report.css")}</style></head>
<body><div class="sheet">{legend}<main><section class="cover">
{_caption(document.caption) if document.caption else ""}<h1>{escape(document.title)}</h1>
{cover}<nav aria-label="Contents"><h2>Contents</h2><ul>{contents}</ul></nav></section>
{chapters}</main></div>
"""
    return f"{in_reading_order(page)}{_scripts(document)}</body></html>\n".encode()


def _caption(caption: Caption) -> str:
    court, parties = ("<br>".join(map(_run, lines)) for lines in (caption.court, caption.parties))
    sides = f"<p>{parties}</p><p>{_run(caption.number)}</p>"
    return f'<p class="court">{court}</p><div class="caption">{sides}</div>'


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


def _run(run: Run) -> str:
    if isinstance(run, Reference):
        return f'<a href="#exhibit-{run.number}">{plain(run)}</a>'
    return f"<mark>{escape(plain(run))}</mark>" if isinstance(run, Placeholder) else escape(run)


def _part(part: Part, paragraphs: Iterator[int]) -> str:
    match part:
        case Paragraph() | Item():
            opening = f"<strong>{escape(part.opening)}</strong> " if part.opening else ""
            words = opening + "".join(map(_run, part.runs))
            if isinstance(part, Item):
                return f'<p class="item">{words}</p>'
            return f'<p class="numbered"><span>{next(paragraphs)}.</span> {words}</p>'
        case Exhibit():
            return _exhibit(part)
        case Signature():
            return f'<div class="signature"><p>Signature<br>{_run(part.name)}</p><p>Date</p></div>'
        case _:
            return _block(part)


def _exhibit(exhibit: Exhibit) -> str:
    content = "".join(
        f"<h4>{escape(block.title)}</h4>{_block(block)}"
        if isinstance(block, b.Figure | b.TableBlock) and block.title != exhibit.title
        else _block(block)
        for block in exhibit.blocks
    )
    return (
        f'<figure class="exhibit" id="exhibit-{exhibit.number}">'
        f"<h3>Exhibit {exhibit.number}. {escape(exhibit.title)}</h3>"
        f'{content}<p class="stamp">{escape(exhibit.stamp)}</p></figure>'
    )


def _block(block: Printed) -> str:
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
            return f'{plot}<p class="reading">{escape(block.description)}</p>{_note(block)}'
        case b.TableBlock():
            return _table(block) + _note(block)
        case _:
            assert_never(block)


def _note(block: b.Figure | b.TableBlock) -> str:
    return f'<p class="note">{escape(block.note)}</p>' if block.note else ""


def _card(card: b.Card) -> str:
    parts = {"title": card.title, "value": b.text_of(card.value), "label": card.label}
    head = "".join(f'<div class="card-{name}">{escape(text)}</div>' for name, text in parts.items())
    return (
        f'<div class="card">{head}{"".join(f"<p>{escape(b.text_of(line))}</p>" for line in card.lines)}</div>'
    )


def _table(table: b.TableBlock) -> str:
    longest = [
        max((len(b.text_of(row[n])) for row in table.rows), default=0) for n in range(len(table.columns))
    ]
    kinds = [
        ' class="numeric"' if is_numeric else ' class="brief"' if letters < 16 else ' class="wordy"'
        for is_numeric, letters in zip(table.numeric, longest, strict=True)
    ]

    def row(tag: str, cells: Sequence[b.Phrase]) -> str:
        pairs = zip(cells, kinds, strict=True)
        return (
            "<tr>"
            + "".join(f"<{tag}{kind}>{escape(b.text_of(cell))}</{tag}>" for cell, kind in pairs)
            + "</tr>"
        )

    body = "\n".join(row("td", cells) for cells in table.rows)
    classes = {"wide": len(table.columns) > 7, "short": is_short(table)}
    kind = " ".join(name for name, applies in classes.items() if applies)
    return f'<table class="{kind}"><thead>{row("th", table.columns)}</thead><tbody>{body}</tbody></table>'
