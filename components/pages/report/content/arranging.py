"""Numbering a report's chapters and exhibits."""

from collections.abc import Iterable, Iterator, Sequence

from components.exports.document import (
    Chapter,
    Exhibit,
    Part,
    printable,
)
from components.pages.report.content.material import Material
from components.ui import blocks as b
from components.ui.page import LivePage


def labelled(chapters: Iterable[Chapter], labels: Iterator[str]) -> list[Chapter]:
    """The chapters that have any parts, each with the next label before its title."""
    return [Chapter(f"{next(labels)} {one.title}", one.parts) for one in chapters if one.parts]


def numbered(
    material: Material, blocks: Sequence[b.Block], numbers: Iterator[int], page: LivePage | None = None
) -> list[Part]:
    """The blocks as they are printed, with each figure and table as the next exhibit."""
    return [
        Exhibit(next(numbers), block.title, [block], material.stamp(page))
        if isinstance(block, b.Figure | b.TableBlock)
        else block
        for block in printable(blocks, material.list_employees)
    ]


def without_bare_headings(parts: Sequence[Part]) -> list[Part]:
    """The parts, less any heading that has nothing under it."""
    return [
        part
        for part, following in zip(parts, [*parts[1:], b.Heading("")], strict=False)
        if not (isinstance(part, b.Heading) and isinstance(following, b.Heading))
    ]


def privacy_notice(material: Material) -> list[str]:
    """The cover's line on pseudonyms, if there are any."""
    return ["The plaintiffs are shown by pseudonym."] if material.report.pseudonyms else []
