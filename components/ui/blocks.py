"""What a page says, apart from how it is drawn. The dashboard and the reports render the same blocks.

All text in a block is plain text, except inside a Plotly figure, where users' text needs `escape`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd
from dash.development.base_component import Component

from analytics.errors import InputError, Lacking
from analytics.notices import Notice, Seriousness
from analytics.records.places import place_columns
from analytics.records.row_notes import RowNote
from cache.engine import NotReady
from cache.jobs import Job
from components.ui.wording import Shown

Changes = Mapping[str, Any]  # such as {"surface.roughness": 10}


@dataclass(frozen=True)
class Link:
    """Text that leads to a page of the same view."""

    text: str
    page: str
    changes: Changes = field(default_factory=dict)
    exhibit: str = ""  # the key of one to unfold and scroll to


class Prompt(str):
    """Words that only tell the dashboard's user what to do. A report leaves them out."""


class Brief(str):
    """Words that are short enough for a screen. A report prints `in_report` in their place."""

    in_report: str

    def __new__(cls, text: str, in_report: str = "") -> Self:
        """The screen's words, with the report's."""
        brief = super().__new__(cls, text)
        brief.in_report = in_report
        return brief


Phrase = str | Link | Sequence[str | Link]


def text_of(phrase: Phrase) -> str:
    """A phrase as plain text, with each link reduced to its words."""
    if isinstance(phrase, str | Link):
        return phrase.text if isinstance(phrase, Link) else phrase
    return "".join(map(text_of, phrase))


def spaced(sentences: Iterable[str]) -> list[str]:
    """Sentences as one phrase, in which each notice or prompt is still one."""
    return [part for sentence in sentences for part in (" ", sentence)][1:]


def joined(*sentences: str | None) -> str:
    """Sentences as one text, which a report still prints without their prompts and remedies."""
    parts = spaced(filter(None, sentences))
    return Brief(text_of(parts), on_paper(parts))


def on_paper(phrase: Phrase) -> str:
    """A phrase as a report prints it: without its prompts, and with each notice's fact alone."""
    if isinstance(phrase, Prompt):
        return ""
    if isinstance(phrase, Brief):
        return phrase.in_report
    if isinstance(phrase, Notice):
        return phrase.fact
    if isinstance(phrase, str | Link):
        return on_paper(phrase.text) if isinstance(phrase, Link) else phrase
    return "".join(map(on_paper, phrase))


@dataclass(frozen=True)
class Lead:
    """The answer in one sentence."""

    text: Phrase


@dataclass(frozen=True)
class Heading:
    """The title of the blocks that follow."""

    text: str


@dataclass(frozen=True)
class Text:
    """An ordinary paragraph."""

    text: Phrase


@dataclass(frozen=True)
class Note:
    """Small print: what a term means, or what a figure does not show."""

    text: Phrase


@dataclass(frozen=True)
class Caution:
    """A reason to trust a number less."""

    text: str


@dataclass(frozen=True)
class Problem:
    """Why there is no result, and what to do next."""

    text: str
    needs: str = ""  # where only a file is lacking, which on screen is no fault


@dataclass(frozen=True)
class Card:
    """One number, with a title and a few lines about it."""

    title: str
    value: str | Link  # the one large number
    label: str  # what that number is
    lines: Sequence[str] = ()
    choose: Changes | None = None  # applied by a click on the card
    chosen: bool = False


@dataclass(frozen=True)
class Cards:
    """A row of cards."""

    cards: Sequence[Card]


@dataclass(frozen=True)
class Figure:
    """A Plotly figure, with its title and a description in words."""

    key: str  # unique on its page
    title: str
    figure: dict[str, Any]
    description: str  # what it shows, with its main numbers; also the text alternative
    note: str = ""
    half: bool = False  # shares its row with a neighbour on a wide screen
    personal: bool = False  # draws employees one by one, so a report leaves it out unless asked
    fills: bool = False  # takes the height that the answer leaves on the first screen
    flat: dict[str, Any] | None = None  # stands in for a 3D figure on screen while that would be slow


@dataclass(frozen=True)
class TableBlock:
    """A few dozen rows at most; more belong in a Listing."""

    key: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Phrase]]
    note: str = ""
    personal: bool = False

    @property
    def numeric(self) -> list[bool]:
        """Which columns hold numbers, and so are aligned to the right."""
        return [any(isinstance(row[i], Shown) for row in self.rows) for i in range(len(self.columns))]


@dataclass(frozen=True, eq=False)
class Listing:
    """Any number of rows, to search and sort. The browser gets a hundred at a time."""

    key: str
    title: str
    frame: pd.DataFrame
    note: str = ""
    personal: bool = True
    from_file: Sequence[str] = ()  # columns copied from the records; a report prints those that were used


@dataclass(frozen=True)
class Details:
    """Blocks that the page folds away, and a report prints in full."""

    title: str
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Waiting:
    """A result that is not there yet: a start button, progress, or a failure with a retry."""

    job: Job
    activity: str = "Calculating"
    invitation: str = "This result needs an MCMC run, which goes on in the background."
    button: str = "Run MCMC"
    changes: Changes = field(default_factory=dict)  # applied along with the start
    unasked: bool = False  # the screen starts it, and hides the numbers that it will replace


@dataclass(frozen=True, eq=False)
class Widget:
    """A button or form. Reports leave it out."""

    component: Component
    for_experts: bool = False  # the server would refuse anyone else


Exhibit = Figure | TableBlock | Listing
Block = Lead | Heading | Text | Note | Caution | Problem | Cards | Exhibit | Details | Waiting | Widget


def attempt(build: Callable[[], Sequence[Block]], **waiting: Any) -> list[Block]:
    """The blocks, or one that says why they are missing. `waiting` words the Waiting block."""
    try:
        return list(build())
    except InputError as error:
        return [Problem(error.notice, error.needs if isinstance(error, Lacking) else "")]
    except NotReady as pending:
        return [Waiting(pending.job, **waiting)]


def cautions(warnings: Iterable[str]) -> list[Block]:
    """A Caution for each distinct warning, in order. What is no reason for doubt is small print."""
    return [Caution(text) if is_a_doubt(text) else Note(text) for text in dict.fromkeys(warnings)]


def is_a_doubt(warning: str) -> bool:
    """Whether a warning should shake the reader's trust, and does not only say how something was done."""
    return not isinstance(warning, Notice) or warning.seriousness > Seriousness.NOTE


def flattened(blocks: Iterable[Block]) -> Iterator[Block]:
    """The blocks with every Details unfolded into a heading and its contents."""
    for block in blocks:
        if isinstance(block, Details):
            yield Heading(block.title)
            yield from flattened(block.blocks)
        else:
            yield block


def shown(frame: pd.DataFrame) -> pd.DataFrame:
    """Every cell as text, blank where it is missing."""

    def as_text(column: pd.Series) -> pd.Series:
        rounded = column.map(_rounded) if pd.api.types.is_float_dtype(column) else column
        return rounded.astype(str).where(column.notna(), "")

    return frame.apply(as_text) if len(frame) else frame


def _rounded(value: float) -> float:
    """A small number keeps its leading digits, and so never shows as 0."""
    return round(value, 4) if abs(value) >= 0.01 else float(f"{value:.2g}")


def rows_set_aside(causes: tuple[RowNote, ...]) -> list[Block]:
    """The listing of each line that was set aside, with its cause; nothing if there are none."""
    if not causes:
        return []
    lines = np.concatenate([one.lines for one in causes])
    reasons = np.repeat([one.cause for one in causes], [len(one.lines) for one in causes])
    frame = pd.DataFrame(place_columns(lines, causes[0].tables) | {"Cause": reasons})
    return [Listing("set-aside", "Rows set aside", frame, personal=False)]
