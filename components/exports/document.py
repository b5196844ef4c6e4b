"""A report as the HTML, Word and text writers take it."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from plotly.io.json import to_json_plotly

from components.ui import blocks as b
from components.ui import wording
from components.ui.blocks import shown
from components.ui.setting_words import with_labels

MOST_PRINTED_ROWS = 2000
MOST_PRINTED_COLUMNS = 60  # Word allows 63

Prose = b.Lead | b.Heading | b.Text | b.Note | b.Caution | b.Problem | b.Cards
Printed = Prose | b.Figure | b.TableBlock


@dataclass(frozen=True)
class Placeholder:
    """Something that the expert has still to write or review. It is printed highlighted, in brackets."""

    text: str


@dataclass(frozen=True)
class Reference:
    """The words "Exhibit 3", as a cross-reference."""

    number: int


Run = str | Placeholder | Reference


@dataclass(frozen=True)
class Paragraph:
    """Numbered through the whole report, so that counsel can cite it."""

    runs: Sequence[Run]
    opening: str = ""  # in bold


@dataclass(frozen=True)
class Item:
    """A line of a list."""

    runs: Sequence[Run]
    opening: str = ""  # in bold


@dataclass(frozen=True)
class Exhibit:
    """A numbered figure or table, with the line that says what it was made from."""

    number: int
    title: str
    blocks: Sequence[Printed]  # one figure or table, or all that a marked view showed
    stamp: str  # so that one copied out of the report can be traced


@dataclass(frozen=True)
class Signature:
    """The place where the expert signs."""

    name: Run


Part = Prose | b.TableBlock | Paragraph | Item | Exhibit | Signature


@dataclass(frozen=True)
class Chapter:
    """A titled part of a report."""

    title: str
    parts: Sequence[Part]


@dataclass(frozen=True)
class Caption:
    """The heading of a court filing."""

    court: Sequence[Run]  # by line, as are the parties
    parties: Sequence[Run]
    number: Run


@dataclass(frozen=True)
class Document:
    """A whole report, in no format yet."""

    title: str
    cover: Sequence[Run]  # lines under the title
    chapters: Sequence[Chapter]
    caption: Caption | None = None
    legend: str = ""
    author: str = ""

    @property
    def figures(self) -> dict[str, b.Figure]:
        """The figures of every chapter, by their ids."""
        exhibits = (part for chapter in self.chapters for part in chapter.parts if isinstance(part, Exhibit))
        blocks = (block for exhibit in exhibits for block in exhibit.blocks)
        return {figure_id(block): block for block in blocks if isinstance(block, b.Figure)}


def figure_id(block: b.Figure) -> str:
    """A hash of the figure's content, so that an image drawn for other numbers can never take its place."""
    return hashlib.sha256(to_json_plotly(block.figure).encode()).hexdigest()[:24]


def is_short(table: b.TableBlock) -> bool:
    """Whether a table can be kept on one page without leaving much of the page before it empty."""
    return len(table.rows) <= 8 and all(sum(len(b.text_of(cell)) for cell in row) < 110 for row in table.rows)


def plain(run: Run) -> str:
    """A run as it reads."""
    if isinstance(run, str):
        return run
    return f"[{run.text}]" if isinstance(run, Placeholder) else f"Exhibit {run.number}"


def texts_of(part: Part | Printed) -> list[str]:
    """Every sentence, title and cell in a part of a report."""
    match part:
        case Paragraph() | Item():
            return [part.opening, "".join(map(plain, part.runs))]
        case Exhibit():
            return [part.title, *(text for block in part.blocks for text in texts_of(block))]
        case Signature():
            return [plain(part.name)]
        case b.Cards():
            return [b.text_of(x) for one in part.cards for x in (one.title, one.value, one.label, *one.lines)]
        case b.Figure():
            return [part.title, part.description, part.note]
        case b.TableBlock():
            return [part.title, *part.columns, *(b.text_of(x) for row in part.rows for x in row), part.note]
        case _:
            return [b.text_of(part.text)]


def gaps(document: Document) -> list[str]:
    """What each gap in a report says."""
    caption = document.caption
    runs: list[Run] = [*caption.court, *caption.parties, caption.number] if caption else []
    for part in (part for chapter in document.chapters for part in chapter.parts):
        if isinstance(part, Paragraph | Item):
            runs += part.runs
        elif isinstance(part, Signature):
            runs.append(part.name)
    return [run.text for run in runs if isinstance(run, Placeholder)]


def printable(blocks: Sequence[b.Block], list_employees: bool) -> Iterator[Printed]:
    """The blocks as a report prints them: no widgets, prompts or remedies, and personal ones if asked."""
    for block in _without_widgets(blocks, list_employees):
        match block:
            case b.Figure():
                yield replace(block, description=_sentences(block.description), note=_sentences(block.note))
            case b.TableBlock():
                yield _printable_table(block)
            case b.Cards():
                yield b.Cards(
                    [replace(one, lines=[*filter(None, map(_sentences, one.lines))]) for one in block.cards]
                )
            case _ if text := _sentences(block.text):
                yield replace(block, text=text)


def _sentences(phrase: b.Phrase) -> str:
    return with_labels(b.on_paper(phrase)).strip()


def _printable_table(table: b.TableBlock) -> b.TableBlock:
    most, note = MOST_PRINTED_COLUMNS, _sentences(table.note)
    if len(table.columns) > most:
        note += f" These are the first {most} of {len(table.columns)} columns; its download has all."
    # A list of employees holds the records' own text, in which a backtick names no setting.
    cell = b.on_paper if table.personal else lambda phrase: with_labels(b.on_paper(phrase))
    places: Sequence[int] = range(min(len(table.columns), most))
    if table.rows and not table.personal:
        places = [n for n in places if any(b.text_of(row[n]) for row in table.rows)]
    rows = [[cell(row[n]) for n in places] for row in table.rows]
    return replace(table, columns=[table.columns[n] for n in places], rows=rows, note=note.strip())


def _without_widgets(blocks: Sequence[b.Block], list_employees: bool) -> Iterator[Printed]:
    for block in b.flattened(blocks):
        if isinstance(block, b.Exhibit):
            if list_employees or not block.personal:
                yield _as_table(block) if isinstance(block, b.Listing) else block
        elif isinstance(block, b.Waiting):
            missing = "No MCMC run has been finished for these settings." if block.job.is_sampler else ""
            yield b.Note(missing) if missing else b.Problem(f"This part is missing. {block.job.message}")
        elif not isinstance(block, b.Widget | b.Details):
            yield block


def printed(blocks: Sequence[b.Block], numbers: Iterator[int], list_employees: bool) -> Iterator[Printed]:
    """The blocks for a terminal, which keeps the remedies, with each exhibit's number in its title."""
    for block in _without_widgets(blocks, list_employees):
        if isinstance(block, b.Figure | b.TableBlock):
            yield replace(block, title=f"Exhibit {next(numbers)}. {block.title}")
        else:
            yield block


def _as_table(grid: b.Listing) -> b.TableBlock:
    note = b.on_paper(grid.note)
    if len(grid.frame) > MOST_PRINTED_ROWS:
        total = wording.count(len(grid.frame))
        note += (
            f" These are the first {wording.count(MOST_PRINTED_ROWS)} of {total} rows; its download has all."
        )
    rows = shown(grid.frame.head(MOST_PRINTED_ROWS)).to_numpy().tolist()
    columns = list(map(str, grid.frame.columns))
    return b.TableBlock(grid.key, grid.title, columns, rows, note.strip(), personal=grid.personal)
