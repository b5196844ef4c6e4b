"""The expert's changes to the drafted paragraphs, and how they follow the numbers.

A draft is known by its words, with its numbers left out. So a change stays with its paragraph when a number
moves, and never passes to a paragraph that says something else.
"""

import calendar
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from analytics.case.report import Edit
from analytics.lazy import cached_property
from components.exports.document import Item, Paragraph, Part, Placeholder, Run, plain
from components.ui.blocks import TableBlock

DIGITS = r"\d+(?:,\d{3})*(?:\.\d+)?"
# A number comes with the words that qualify it, so that "over 99%" can become "87%".
NUMBERS = (
    rf"\d\d? (?:{'|'.join(calendar.month_name[1:])}) \d{{4}}",
    rf"(?:about|less than) \d times? in {DIGITS}|in none of {DIGITS} replays|almost every time",
    rf"p [=<] {DIGITS}",
    rf"(?:over |under |[−+])?{DIGITS}%",
    rf"[−+]?{DIGITS}",
)
NUMBER = rf"(?<![\w.-])(?P<number>{'|'.join(NUMBERS)})(?!\w)"
LIVE = re.compile(r"\{(?!number:|exhibit:)([^{}\n]+)\}")
REDRAFTED = "To review: the draft of this paragraph has changed since it was reworded or struck"
GONE = "To review: a paragraph that was reworded is no longer drafted"


@dataclass(frozen=True)
class Draft:
    """A drafted paragraph. Digits in the plaintiffs' `names`, or between quotes, are not numbers."""

    text: str
    names: Sequence[str] = ()

    @cached_property
    def _found(self) -> list[re.Match[str]]:
        names = (rf"(?<!\w){re.escape(name)}(?!\w)" for name in sorted(self.names, key=len, reverse=True))
        matches = re.finditer("|".join(["“[^”]*”", *names, NUMBER]), self.text)
        return [match for match in matches if match["number"]]

    @cached_property
    def words(self) -> list[str]:
        """What stands before, between and after the numbers."""
        starts = [0, *(match.end() for match in self._found)]
        ends = [*(match.start() for match in self._found), len(self.text)]
        return [self.text[start:end] for start, end in zip(starts, ends, strict=True)]

    @property
    def numbers(self) -> list[str]:
        """The numbers as they are printed, in order."""
        return [match[0] for match in self._found]

    @cached_property
    def labels(self) -> list[str]:
        """What stands in braces for each number: itself, or "40 #2" for the second that reads 40."""
        seen: Counter[str] = Counter()
        labels = []
        for number in self.numbers:
            seen[number] += 1
            labels.append(number if seen[number] == 1 else f"{number} #{seen[number]}")
        return labels

    @property
    def to_reword(self) -> str:
        """The text with each number in braces."""
        pairs = zip(self.labels, self.words[1:], strict=True)
        return self.words[0] + "".join(f"{{{label}}}{words}" for label, words in pairs)


@dataclass(frozen=True)
class Reviewed:
    """A drafted paragraph, with the expert's change to it, if any."""

    claim: str
    chapter: str
    draft: Draft
    edit: Edit | None

    @property
    def moved(self) -> str:
        """Such as "167 is now 160"; empty unless a number has moved since the paragraph was reworded."""
        if not (self.edit and self.edit.text):
            return ""
        pairs = zip(self._as_seen.numbers, self.draft.numbers, strict=True)
        return "; ".join(dict.fromkeys(f"{was} is now {now}" for was, now in pairs if was != now))

    @property
    def accepted(self) -> Edit:
        """The same change, as if it had been made to the present draft."""
        assert self.edit
        labels = dict(zip(self._as_seen.labels, self.draft.labels, strict=True))
        text = LIVE.sub(lambda match: f"{{{labels.get(match[1], match[1])}}}", self.edit.text)
        return Edit(claim=self.claim, draft=self.draft.text, text=text)

    @property
    def unknown(self) -> list[str]:
        """What the expert put in braces, though the draft has no such number."""
        used = LIVE.findall(self.edit.text) if self.edit else []
        return [label for label in used if label not in self._as_seen.labels]

    def runs(self, cited: Callable[[str], list[Run]]) -> list[Run]:
        """The expert's words with the present numbers. `cited` fills in any other citations."""
        assert self.edit
        present = dict(zip(self._as_seen.labels, self.draft.numbers, strict=True))
        runs: list[Run] = []
        for place, piece in enumerate(LIVE.split(" ".join(self.edit.text.split()))):
            is_live = place % 2 == 1
            missing = Placeholder(f"Not available: number “{piece}”")
            runs += [present.get(piece, missing)] if is_live else cited(piece)
        return [*runs, " ", Placeholder(f"To review: {self.moved}")] if self.moved else runs

    @property
    def _as_seen(self) -> Draft:
        assert self.edit
        return Draft(self.edit.draft, self.draft.names)


class Editor:
    """Makes the expert's changes to the drafted chapters of one claim."""

    def __init__(
        self,
        claim: str,
        chapters: dict[str, list[Part]],
        edits: Sequence[Edit],
        names: Sequence[str],
        hide: Callable[[str], str] = str,
    ) -> None:
        """`hide` puts in any pseudonyms, so that a draft and the expert's copy of it still read alike."""
        self._chapters, self._hide = chapters, hide
        edits = [one.model_copy(update={"draft": hide(one.draft), "text": hide(one.text)}) for one in edits]
        drafts = [
            (title, Draft(hide(_text(part)), names))
            for title, parts in chapters.items()
            for part in parts
            if isinstance(part, Paragraph)
        ]
        edit_of: dict[str, Edit] = {}
        self.stray: list[Edit] = []  # changes to drafts that the report no longer has
        texts = {draft.text for _, draft in drafts}
        for edit in sorted(edits, key=lambda one: one.draft not in texts):
            words = Draft(edit.draft, names).words
            alike = [one.text for _, one in drafts if one.words == words and one.text not in edit_of]
            if edit.draft in texts or len(alike) == 1:
                edit_of.setdefault(edit.draft if edit.draft in texts else alike[0], edit)
            else:
                self.stray.append(edit)
        self.reviewed = [Reviewed(claim, title, one, edit_of.get(one.text)) for title, one in drafts]
        untouched = [one.text for _, one in drafts if one.text not in edit_of]
        closest = {edit: get_close_matches(edit.draft, untouched, n=1) for edit in self.stray}
        self._redrafted = {text for found in closest.values() for text in found}
        self._is_gone = any(edit.text and not found for edit, found in closest.items())
        # To strike a paragraph that has gone by itself calls for no review.
        self.to_review = [edit for edit, found in closest.items() if edit.text or found]

    def edited(self, cited: Callable[[str], list[Run]]) -> dict[str, list[Part]]:
        """The chapters as the expert has left them, with a gap wherever a change needs another look."""
        chapters = {title: list(self._edited(parts, cited)) for title, parts in self._chapters.items()}
        if self._is_gone:
            next(iter(chapters.values())).append(Paragraph([Placeholder(GONE)]))
        return chapters

    def _edited(self, parts: Sequence[Part], cited: Callable[[str], list[Run]]) -> Iterator[Part]:
        reviewed, is_struck = {one.draft.text: one for one in self.reviewed}, False
        for part in parts:
            if not isinstance(part, Paragraph):
                # A list or a table goes with the paragraph that leads into it.
                is_struck = is_struck and isinstance(part, Item | TableBlock)
                if not is_struck:
                    yield part
                continue
            one = reviewed[self._hide(_text(part))]
            is_struck = one.edit is not None and not one.edit.text
            if one.draft.text in self._redrafted:
                yield Paragraph([*part.runs, " ", Placeholder(REDRAFTED)], part.opening)
            elif not is_struck:
                yield Paragraph(one.runs(cited)) if one.edit else part


def _text(paragraph: Paragraph) -> str:
    return f"{paragraph.opening} {''.join(map(plain, paragraph.runs))}".strip()
