"""A page's answer as the dashboard sets it, with a table that is drawn for the screen turned into a block."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from dash import html

from analytics.errors import InputError
from cache.engine import NotReady
from components.ui import blocks as b
from components.ui.page import LivePage
from components.ui.view import View

UNFILLED = "not worked out when marked"


def answer_on_screen(view: View, page: LivePage, gaps: Mapping[str, str]) -> list[b.Block]:
    """The page's opening. The slower words in it are kept only if `gaps`, from the browser, has them too."""
    answer = b.attempt(lambda: page.opening_on_screen(view), activity=page.activity)
    if not page.on_screen:
        return answer
    filled: dict[str, str] = {}
    with suppress(InputError, NotReady):
        filled = {name: text for name, text in page.later(view.study).items() if gaps.get(name) == text}
    return [_as_table(block, filled) or block for block in answer]


def _as_table(block: b.Block, filled: Mapping[str, str]) -> b.TableBlock | None:
    lines = _within(block.component, html.Tr) if isinstance(block, b.Widget) else ()
    rows = [[_text(cell, filled) for cell in _within(line, html.Th | html.Td)] for line in lines]
    return b.TableBlock("numbers", "The numbers", rows[0], rows[1:]) if rows else None


def _children(part: Any) -> list[Any]:
    inside = part if isinstance(part, list | tuple) else getattr(part, "children", None)
    return list(inside) if isinstance(inside, list | tuple) else [] if inside is None else [inside]


def _within(part: Any, kind: Any) -> Iterator[Any]:
    for child in _children(part):
        yield from [child] if isinstance(child, kind) else _within(child, kind)


def _text(part: Any, filled: Mapping[str, str]) -> str:
    if gap := getattr(part, "data-later", None):
        return filled.get(gap, UNFILLED)
    text = part if isinstance(part, str) else "".join(_text(child, filled) for child in _children(part))
    return "\n" * (getattr(part, "className", None) == "note") + text  # small print gets a line of its own
