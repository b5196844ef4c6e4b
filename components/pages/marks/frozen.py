"""A marked view's own copy of its sentences, tables and figures. Nothing in it is ever computed again.

The copy has a stored form of its own, so that blocks can change without making an old mark unreadable.
It may come from another server's archive, so it is checked as it is read.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, Literal

from dash import html
from plotly.io.json import to_json_plotly
from pydantic import BaseModel, Field, TypeAdapter, ValidationError, field_validator

from cache.marks import Mark
from components.ui import blocks as b
from components.ui import wording
from components.ui.view import View

MOST_ROWS = 200  # of a listing
PROSE: dict[str, Any] = {
    "lead": b.Lead,
    "heading": b.Heading,
    "text": b.Text,
    "note": b.Note,
    "caution": b.Caution,
    "problem": b.Problem,
}
# Plotly would fetch a map's tiles or an image from elsewhere, and would follow a link.
FETCHING = re.compile(r"geo|map(box)?$|image|choropleth|template")
LINK = re.compile(r"<(?=a\s)", re.IGNORECASE)
OF_LISTING = "without any search or sorting."
NO_RUN = "When this was marked, no MCMC run had been finished for these settings."


class _Stored(BaseModel):
    """What all stored blocks have in common."""

    in_report: dict[str, str] = {}  # by each text that a report words otherwise, or leaves out

    def worded(self, text: str) -> str:
        return b.Brief(text, self.in_report[text]) if text in self.in_report else text


class _Prose(_Stored):
    """A stored paragraph or heading."""

    kind: Literal["lead", "heading", "text", "note", "caution", "problem"]
    text: str

    def block(self) -> b.Block:
        return PROSE[self.kind](self.worded(self.text))


class _Cards(_Stored):
    """A stored row of cards."""

    kind: Literal["cards"]
    cards: list[tuple[str, str, str, list[str]]]  # title, value, label and lines

    def block(self) -> b.Block:
        return b.Cards(
            [
                b.Card(title, value, label, [*map(self.worded, lines)])
                for title, value, label, lines in self.cards
            ]
        )


class _Exhibit(_Stored):
    """What stored figures and tables have in common."""

    key: str
    title: str
    note: str
    personal: bool


class _Layout(BaseModel, extra="allow"):
    """A stored figure's Plotly layout, of which only the height is checked."""

    height: float = Field(gt=0, le=20_000)


class _Plot(BaseModel):
    """A stored Plotly figure."""

    data: list[dict[str, Any]]
    layout: _Layout

    def plot(self) -> dict[str, Any]:
        data = [one for one in self.data if one.get("type") == "heatmap" or not _fetches(one.get("type"))]
        layout = {name: value for name, value in self.layout if not _fetches(name)}
        return _unlinked({"data": data, "layout": layout})


class _Figure(_Exhibit):
    """A stored figure block."""

    kind: Literal["figure"]
    description: str
    half: bool
    figure: _Plot
    flat: _Plot | None  # stands in for a 3D figure where that cannot be drawn

    def block(self) -> b.Block:
        description, note = self.worded(self.description), self.worded(self.note)
        block = b.Figure(self.key, self.title, self.figure.plot(), description, note, self.half)
        return replace(block, personal=self.personal, flat=self.flat.plot() if self.flat else None)


class _Table(_Exhibit):
    """A stored table, or the first rows of a listing."""

    kind: Literal["table"]
    columns: list[str]
    rows: list[list[str | tuple[str, float | None]]]  # a number as it was shown, with its full value

    @field_validator("rows")
    @classmethod
    def _is_rectangular(cls, rows: list[list[Any]], about: Any) -> list[list[Any]]:
        if any(len(row) != len(about.data.get("columns", ())) for row in rows):
            raise ValueError("a row has the wrong length")
        return rows

    def block(self) -> b.Block:
        rows = [
            [self.worded(cell) if isinstance(cell, str) else wording.Shown(*cell) for cell in row]
            for row in self.rows
        ]
        return b.TableBlock(
            self.key, self.title, self.columns, rows, self.worded(self.note), personal=self.personal
        )


_COPY = TypeAdapter(list[_Prose | _Cards | _Figure | _Table])


def blocks_of(view: View, mark: Mark) -> list[b.Block]:
    """What a marked view of this case said when it was marked, with its cameras set."""
    try:
        parts = _COPY.validate_json(view.workspace.marks.copy_of(view.case.id, mark.number))
    except ValidationError:
        return [b.Problem(f"The stored copy of marked exhibit {mark.number} cannot be read.")]
    return [_aimed(part.block(), mark) for part in parts]


def frozen(blocks: Iterable[b.Block]) -> bytes:
    """The copy of some blocks that a mark keeps. Links become their words, and buttons are left out."""
    parts = [part | _in_report(block) for block in b.flattened(blocks) for part in _parts(block)]
    return to_json_plotly(parts).encode()


def _in_report(block: b.Block) -> dict[str, Any]:
    """How a report words the block's texts, where it leaves out a prompt or a remedy."""
    phrases = [getattr(block, name, "") for name in ("text", "description", "note")]
    if isinstance(block, b.TableBlock):
        phrases += [cell for row in block.rows for cell in row]
    elif isinstance(block, b.Cards):
        phrases += [line for card in block.cards for line in card.lines]
    differing = {b.text_of(one): b.on_paper(one) for one in phrases if b.text_of(one) != b.on_paper(one)}
    return {"in_report": differing} if differing else {}


def is_cut_from_listing(table: b.TableBlock) -> bool:
    """Whether a stored table holds a listing's first rows, of which the screen shows only a few."""
    return table.note.endswith(
        OF_LISTING
    )  # the stored form has no other sign of it, so those words must stay


def _parts(block: b.Block) -> Iterator[dict[str, Any]]:
    if isinstance(block, b.Exhibit):
        yield {name: getattr(block, name) for name in ("key", "title", "note", "personal")} | _content(block)
    elif isinstance(block, b.Cards):
        cards = [(c.title, b.text_of(c.value), c.label, list(map(b.text_of, c.lines))) for c in block.cards]
        yield {"kind": "cards", "cards": cards}
    elif isinstance(block, b.Waiting):
        unfinished = f"When this was marked, one part was unfinished. {block.activity}."
        yield {"kind": "note", "text": NO_RUN if block.job.is_sampler else unfinished}
    elif isinstance(block, b.Widget):
        # A status bar says where the numbers come from, such as an MCMC run.
        is_status = getattr(block.component, "role", None) == "status"
        inside = getattr(block.component, "children", None) if is_status else None
        for part in inside if isinstance(inside, list) else [inside]:
            if isinstance(part, html.P) and isinstance(text := getattr(part, "children", None), str):
                yield {"kind": "note", "text": text}
    else:
        kind = next(name for name, each in PROSE.items() if isinstance(block, each))
        yield {"kind": kind, "text": b.text_of(vars(block)["text"])}


def _content(exhibit: b.Exhibit) -> dict[str, Any]:
    if isinstance(exhibit, b.Figure):
        return {"kind": "figure"} | {
            n: getattr(exhibit, n) for n in ("description", "half", "figure", "flat")
        }
    if isinstance(exhibit, b.TableBlock):
        rows = [
            [(str(cell), cell.value) if isinstance(cell, wording.Shown) else b.text_of(cell) for cell in row]
            for row in exhibit.rows
        ]
        return {"kind": "table", "columns": list(exhibit.columns), "rows": rows}
    kept = b.shown(exhibit.frame.head(MOST_ROWS))
    extent = f"{wording.count(len(kept))} of {wording.counted(len(exhibit.frame), 'row')}"
    note = f"{exhibit.note} The first {extent}, {OF_LISTING}".strip()
    columns = list(map(str, kept.columns))
    return {"kind": "table", "columns": columns, "rows": kept.to_numpy().tolist(), "note": note}


def _aimed(block: b.Block, mark: Mark) -> b.Block:
    if not (isinstance(block, b.Figure) and block.key in mark.cameras):
        return block
    layout = block.figure["layout"]
    if not isinstance(layout.get("scene"), dict):
        return block
    scene = layout["scene"] | {"camera": mark.cameras[block.key]}
    return replace(block, figure=block.figure | {"layout": layout | {"scene": scene}})


def _fetches(name: object) -> bool:
    return bool(FETCHING.search(str(name)))


def _unlinked(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _unlinked(part) for name, part in value.items()}
    if isinstance(value, list):
        return list(map(_unlinked, value))
    return LINK.sub("&lt;", value) if isinstance(value, str) else value
