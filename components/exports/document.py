"""A report's content, which the HTML, Word and text writers then set."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from plotly.io.json import to_json_plotly

from analytics import VERSION
from analytics.case.analysis import SECTIONS
from analytics.case.study import Study
from components.exports import appendices
from components.exports.appendices import SavedScenario
from components.ui import blocks as b
from components.ui import wording
from components.ui.blocks import shown
from components.ui.page import LivePage

MOST_PRINTED_ROWS = 2000

Printed = b.Lead | b.Heading | b.Text | b.Note | b.Caution | b.Problem | b.Cards | b.Figure | b.Table


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: Sequence[Printed]
    stamp: str  # under every exhibit, so that one copied out of the report can be traced


@dataclass(frozen=True)
class Document:
    title: str
    cover: Sequence[str]
    chapters: Sequence[Chapter] = field(default_factory=tuple)

    @property
    def figures(self) -> dict[str, b.Figure]:
        """The figures of every chapter, by their ids."""
        blocks = (block for chapter in self.chapters for block in chapter.blocks)
        return {figure_id(block): block for block in blocks if isinstance(block, b.Figure)}


def figure_id(block: b.Figure) -> str:
    """A hash of the figure's content, so that an image drawn for other numbers can never take its place."""
    return hashlib.sha256(to_json_plotly(block.figure).encode()).hexdigest()[:24]


def document(
    study: Study,
    case: str,
    pages: Sequence[LivePage],
    every_page: Sequence[LivePage],
    alternatives: Sequence[SavedScenario] = (),
    list_employees: bool = False,
) -> Document:
    """The report of some `pages`. The methods that they rest on are looked up among `every_page`."""
    sections = [
        name
        for name in SECTIONS
        if study.is_set_up(name) and (name == "comparison" or any(name in page.sections for page in pages))
    ]
    notes = [
        page.note
        for page in every_page
        if page.note and page.subject in sections and study.scope(page.subject).applies
    ]
    claim = f"Comparison: {study.claim.statement}."
    content = [(page.title_in(study), page.blocks(study), page.stamp(study)) for page in pages]
    content += [
        ("Rows set aside", b.attempt(lambda: appendices.ledger(study)), claim),
        ("Saved alternatives", appendices.alternatives(study, alternatives), claim),
        ("Methods", appendices.methods(notes), claim),
        ("Settings, seeds and versions", appendices.settings(study, sections), claim),
    ]
    hashes = ", ".join(file.digest[:12] for file in study.files.values())
    settings = hashlib.sha256(json.dumps(study.analysis.given(), sort_keys=True).encode()).hexdigest()[:12]
    origin = f"{case} · data {hashes or 'typed in'} · settings {settings} · Prima Facie {VERSION}"
    numbers = count(1)
    chapters = [
        Chapter(title, list(printed(blocks, numbers, list_employees)), f"{comparison} {origin}")
        for title, blocks, comparison in content
        if blocks
    ]
    cover = [claim, *(f"Data: {name}, SHA-256 {file.digest}" for name, file in study.files.items())]
    cover += [f"Settings: {settings}, listed in the last chapter", f"Made with Prima Facie {VERSION}"]
    return Document(case, cover, chapters)


def printed(blocks: Sequence[b.Block], numbers: Iterator[int], list_employees: bool) -> Iterator[Printed]:
    """The blocks as a report prints them: exhibits numbered, no widgets, and personal ones only if asked."""
    for block in b.flattened(blocks):
        if isinstance(block, b.Exhibit):
            if list_employees or not block.personal:
                exhibit = _as_table(block) if isinstance(block, b.Listing) else block
                yield replace(exhibit, title=f"Exhibit {next(numbers)}. {block.title}")
        elif isinstance(block, b.Waiting):
            missing = "No MCMC run has been finished for these settings." if block.job.is_sampler else ""
            yield b.Note(missing) if missing else b.Problem(f"This part is missing. {block.job.message}")
        elif not isinstance(block, b.Widget | b.Details):
            yield block


def _as_table(grid: b.Listing) -> b.Table:
    note = grid.note
    if len(grid.frame) > MOST_PRINTED_ROWS:
        total = wording.count(len(grid.frame))
        note += (
            f" These are the first {wording.count(MOST_PRINTED_ROWS)} of {total} rows; its download has all."
        )
    rows = shown(grid.frame.head(MOST_PRINTED_ROWS)).to_numpy().tolist()
    return b.Table(grid.key, grid.title, list(map(str, grid.frame.columns)), rows, note.strip())
