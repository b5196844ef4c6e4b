"""Blocks as plain text, for the terminal. A figure is given by its description."""

import textwrap
from collections.abc import Iterable
from typing import assert_never

from analytics.records.words import without_codes
from components.exports.document import Printed
from components.ui import blocks as b

WIDTH = 100
WIDEST_COLUMN = 40


def as_text(title: str, blocks: Iterable[Printed]) -> str:
    """The blocks under their title as plain text that is safe to print in a terminal."""
    return without_codes("\n\n".join([f"{title}\n{'=' * len(title)}", *map(_block, blocks)]))


def _block(block: Printed) -> str:
    match block:
        case b.Heading():
            return f"{block.text}\n{'-' * len(block.text)}"
        case b.Lead() | b.Note() | b.Text():
            return textwrap.fill(b.text_of(block.text), WIDTH)
        case b.Caution() | b.Problem():
            return textwrap.fill(f"! {block.text}", WIDTH, subsequent_indent="  ")
        case b.Cards():
            lines = (
                " ".join([f"* {one.title}: {b.text_of(one.value)} {one.label}.", *one.lines])
                for one in block.cards
            )
            return "\n".join(textwrap.fill(line, WIDTH, subsequent_indent="  ") for line in lines)
        case b.Figure():
            return f"{block.title}\n{textwrap.fill(block.description, WIDTH)}"
        case b.TableBlock():
            return "\n".join([block.title, *_table(block), *textwrap.wrap(block.note, WIDTH)])
        case _:
            assert_never(block)


def _table(table: b.TableBlock) -> list[str]:
    rows = [
        [textwrap.wrap(b.text_of(cell), WIDEST_COLUMN) or [""] for cell in row]
        for row in [table.columns, *table.rows]
    ]
    widths = [max(len(line) for cell in column for line in cell) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        for depth in range(max(map(len, row))):
            cells = (cell[depth] if depth < len(cell) else "" for cell in row)
            spaced = zip(cells, widths, table.numeric, strict=True)
            lines.append(
                "  " + "  ".join(c.rjust(w) if right else c.ljust(w) for c, w, right in spaced).rstrip()
            )
    return lines
