"""Marking what is on screen (scripts/exhibits/marks.js says what that is)."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any

from dash import html
from pydantic import BaseModel, Field, FiniteFloat, StringConstraints

from analytics.errors import InputError
from cache.cases import MAX_NAME
from cache.engine import NotReady
from cache.marks import Camera, Mark
from components.exports.downloading import case_title
from components.exports.stamp import page_stamp
from components.pages.marks.frozen import frozen, is_cut_from_listing
from components.ui import blocks as b
from components.ui.page import LivePage
from components.ui.view import View

NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)*")  # scripts/exhibits/marks.js has the same
MOVED_ON = "Nothing was marked: the numbers changed just as you pressed. Read them again, then mark."
UNFILLED = "not worked out when marked"

Axis = Annotated[str, StringConstraints(pattern=r"^[xy]axis[0-9]?$")]
End = FiniteFloat | Annotated[str, StringConstraints(pattern=r"^[0-9 :.T-]{4,40}$")]


class Sight(BaseModel):
    """What the browser showed when the button was pressed."""

    exhibit: str | None = None  # whose own button it was
    in_sight: list[str] = Field(default=[])  # the keys of the exhibits on screen
    numbers: set[str]  # every number in the page's text
    gaps: dict[str, str] = Field(default={})  # the answer's slower words, by the name of their gap
    cameras: dict[str, Camera] = Field(default={})
    ranges: dict[str, dict[Axis, tuple[End, End]]] = Field(default={})  # of flat figures, which can be zoomed


def mark_view(view: View, page: LivePage, sight: Sight) -> Mark:
    """The mark that this stores of a page, provided that the server's numbers are those on the screen."""
    if not view.analysis.reads_as(view.revision.analysis):
        raise InputError("Nothing was marked: this reading of the data is not saved.", "Confirm it first.")
    blocks = [_zoomed(block, sight) for block in _seen(view, page, sight)]
    if not numbers_in(blocks) <= sight.numbers:
        raise InputError(MOVED_ON)
    exhibits = [block for block in blocks if isinstance(block, b.Exhibit)]
    title = page.title_in(view.study) + (f": {exhibits[0].title}" if sight.exhibit else "")
    draft = Mark(
        number=0,
        title=title if len(title) <= MAX_NAME else title[: MAX_NAME - 1] + "…",
        page=page.slug,
        exhibit=sight.exhibit,
        revision=view.revision.number,
        changes=view.changes_on(page.slug),
        cameras={
            block.key: sight.cameras[block.key].model_dump(exclude_none=True)
            for block in exhibits
            if block.key in sight.cameras
        },
        author=view.user,
        at="",
        gist=next(_gists(blocks), ""),
        stamp=tuple(page_stamp(page, view.study, case_title(view))),
    )
    return view.workspace.marks.add(view.case.id, draft, frozen(blocks))


def numbers_in(blocks: Iterable[b.Block]) -> set[str]:
    """The numbers that some blocks give as results, as they are printed."""
    phrases: list[b.Phrase] = []
    for block in blocks:
        if isinstance(block, b.Lead):
            phrases.append(block.text)
        elif isinstance(block, b.Cards):
            phrases += [part for card in block.cards for part in (card.value, *card.lines)]
        elif isinstance(block, b.Figure):
            phrases.append(block.description)
        elif isinstance(block, b.TableBlock) and not is_cut_from_listing(block):
            phrases += [cell for row in block.rows for cell in row]
    return {number for phrase in phrases for number in NUMBER.findall(b.text_of(phrase))}


def _seen(view: View, page: LivePage, sight: Sight) -> list[b.Block]:
    """The answer and the exhibits in sight; or one exhibit, with whatever in the answer qualifies it."""
    answer = answer_on_screen(view, page, sight.gaps)
    everything = b.flattened([*answer, *b.attempt(lambda: page.figures(view.study))])
    wanted = [sight.exhibit] if sight.exhibit else sight.in_sight
    chosen = {one.key: one for one in everything if isinstance(one, b.Exhibit) and one.key in wanted}
    if not (chosen or any(isinstance(block, b.Lead | b.Cards) for block in answer)):
        raise InputError("Nothing was marked: this page has no result to show yet.")
    if len(chosen) < len(set(wanted)):
        raise InputError(MOVED_ON)
    flawed = page.flaw_caution(view.study)
    if sight.exhibit:
        caveats = (one for one in answer if isinstance(one, b.Caution | b.Waiting | b.Widget))
        return [*chosen.values(), *caveats, *flawed]
    unfolded = [block for block in answer if not isinstance(block, b.Details)]
    said = {block.key for block in unfolded if isinstance(block, b.Exhibit)}
    return [*unfolded, *flawed, *(one for key, one in chosen.items() if key not in said)]


def _zoomed(block: b.Block, sight: Sight) -> b.Block:
    if not isinstance(block, b.Figure):
        return block
    layout = block.figure["layout"]
    axes = {
        name: layout[name] | {"range": list(ends), "autorange": False}
        for name, ends in sight.ranges.get(block.key, {}).items()
        if name in layout
    }
    return replace(block, figure=block.figure | {"layout": layout | axes})


def _gists(blocks: Sequence[b.Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, b.Lead | b.Figure):
            yield b.text_of(block.text) if isinstance(block, b.Lead) else block.description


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
    """The table in a widget that was drawn for the screen, as a block that a mark can keep."""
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
    is_small_print = getattr(part, "className", None) == "note"
    return f"\n{text}" if is_small_print else text
