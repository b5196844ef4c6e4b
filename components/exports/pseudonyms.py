"""Takes the plaintiffs' names and ids out of a report.

A study is given the pseudonyms before its pages are built, so the product's own sentences never hold a name.
What people typed, the data's own values and the marked views are then searched.
"""

import calendar
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass, replace
from pathlib import PurePath
from typing import Any, TypeVar

from analytics.case.study import Study
from analytics.claim.parties import Plaintiff
from components.ui.plotting.common import escape
from components.ui.wording import Shown

Content = TypeVar("Content")

NO_NAME, NO_ID = "[name withheld]", "[id withheld]"
KINDS = ("Plaintiff", "Claimant", "Person")
TITLES = "mr mrs ms miss mx dr jr sr ii iii"
NOT_NAMES = f"{TITLES} plaintiff claimant person employee applicant the of and estate de van von la".split()
# Names that are also words. Written in lower case, they are the words.
WORDS = (
    "an april art best bill black brown case chance cook day do early field frank grant green hall he hill "
    "hope king lane law long low march mark may page park power price rich rose short small so strong white "
    "will wood young"
)
WORD = re.compile(r"[^\W\d_]+(?:['’](?![sS]\b)[^\W\d_]+)*")
# What may stand between two parts of one name, such as a comma or a middle initial.
BETWEEN = re.compile(r"(?:,? |[-_.]|<br>)(?:[^\W\d_]\.? )?")
HONORIFIC = re.compile(rf"\b(?:{TITLES.replace(' ', '|')})\.? $", re.IGNORECASE)
MONTH = "|".join([*calendar.month_name[1:], *calendar.month_abbr[1:]])
NOBODY = rf"\d (?:{MONTH})\b|\b(?:{MONTH}) \d|\bCox (?:regression|model)"
DATE = re.compile(r"\d{4}-\d\d-\d\d")
START, END = r"(?<![^\W_])", r"(?![^\W_])"


class Pseudonyms:
    """`own_words` are texts of the product, such as its references, whose words may also be surnames."""

    def __init__(
        self, plaintiffs: Sequence[Plaintiff], files: Iterable[str], author: str, own_words: Iterable[str]
    ) -> None:
        names = list(dict.fromkeys(one.name for one in plaintiffs))
        taken = " ".join(names).casefold()
        kind = next((one for one in KINDS if not re.search(rf"{one.casefold()} \d", taken)), "Party")
        self._of = {name: f"{kind} {number}" for number, name in enumerate(names, 1)}
        self._owners: dict[str, set[str]] = defaultdict(set)  # by each part of a name
        for name, pseudonym in self._of.items():
            for part in _parts(name):
                self._owners[part].add(pseudonym)
        self._own_words = {_folded(word) for text in own_words for word in WORD.findall(text)}
        self._nobody = re.compile(f"{NOBODY}|{re.escape(author)}" if author else NOBODY)
        # Each pattern with the pseudonym or other words that replace it.
        phrases = [pair for name in names for pair in _whole_name(name, self._of[name])]
        phrases += [(_id_pattern(one.id), NO_ID) for one in plaintiffs if one.id]
        self._phrases = [(re.compile(one), words) for one, words in sorted(phrases, key=lambda p: -len(p[0]))]
        self._files: dict[str, str] = {}
        spellings = {one for name in files for one in (name, PurePath(name).stem)}
        spellings = {one for one in spellings if _folded(one) not in self._owners}  # that is found as a part
        renamed = {one: self._file_name(one) for one in sorted(spellings, key=len, reverse=True)}
        self._files = {one: hidden for one, hidden in renamed.items() if hidden != one}

    def applied_to(self, study: Study) -> Study:
        """The study with each plaintiff, event and round renamed."""
        plaintiffs = tuple(one.model_copy(update={"name": self._of[one.name]}) for one in study.plaintiffs)
        events = tuple(one.model_copy(update={"name": self.typed(one.name)}) for one in study.events)
        rounds = tuple(one.model_copy(update={"name": self.typed(one.name)}) for one in study.rounds)
        renamed = {"plaintiffs": plaintiffs, "events": events, "rounds": rounds}
        return replace(study, analysis=study.analysis.model_copy(update=renamed))

    def typed(self, content: Content, unattributed: bool = False) -> Content:
        """What a person wrote, without any part of a name.

        Where it is `unattributed`, as in a list of publications, the name may be somebody else's.
        """
        return _each_text(content, lambda text: self._hidden(text, True, unattributed))

    def drafted(self, content: Content) -> Content:
        """What the product wrote, without the names and ids that it quotes from the data."""
        return _each_text(content, lambda text: self._hidden(text, False, False))

    def _file_name(self, name: str) -> str:
        """Here a name may be in lower case, or run together with other words."""

        def hidden(word: re.Match[str]) -> str:
            folded = _folded(word[0])
            is_in = any(part == folded or (len(part) > 3 and part in folded) for part in self._owners)
            return "withheld" if is_in else word[0]

        return self.typed(WORD.sub(hidden, name))

    def _hidden(self, text: str, is_typed: bool, unattributed: bool) -> str:
        text = unicodedata.normalize("NFC", text)
        for name, hidden in self._files.items():
            text = text.replace(name, hidden)
        for pattern, words in self._phrases:
            text = pattern.sub(words, text)
        for start, end, owners in reversed(self._mentions(text, is_typed)):
            title = HONORIFIC.search(text, max(start - 6, 0), start)
            words = NO_NAME if unattributed or len(owners) > 1 else min(owners)
            text = text[: title.start() if title else start] + words + text[end:]
        return text

    def _mentions(self, text: str, is_typed: bool) -> list[tuple[int, int, set[str]]]:
        """Where each run of a name's parts starts and ends, and whose it could be."""
        words = [word for word in WORD.finditer(text) if _folded(word[0]) in self._owners]
        spared = [match.span() for match in self._nobody.finditer(text)] if words else []
        runs: list[tuple[list[re.Match[str]], set[str]]] = []
        for word in words:
            if any(start <= word.start() < end for start, end in spared):
                continue
            owners = self._owners[_folded(word[0])]
            last = runs[-1][0][-1] if runs and runs[-1][1] & owners else None
            is_alike = last and last[0].islower() == word[0].islower()  # unlike "Smith will"
            if last and is_alike and BETWEEN.fullmatch(text, last.end(), word.start()):
                runs[-1] = [*runs[-1][0], word], runs[-1][1] & owners
            else:
                runs.append(([word], owners))
        return [
            (run[0].start(), run[-1].end(), owners)
            for run, owners in runs
            if len(run) > 1 or self._is_a_name(run[0][0], is_typed)
        ]

    def _is_a_name(self, word: str, is_typed: bool) -> bool:
        if is_typed:
            return not (word.islower() and word in WORDS.split())
        return not (word.islower() or _folded(word) in self._own_words)


def _folded(word: str) -> str:
    letters = unicodedata.normalize("NFKD", word.replace("’", "'").casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _parts(name: str) -> list[str]:
    """A label such as "W1" or "Age 50 in 1991" has no parts: only the whole of it names anybody."""
    words = WORD.findall(unicodedata.normalize("NFC", name))
    if any(map(str.isdigit, name)):
        words = [word for word in words if word[0].isupper() and word != "Age" and len(word) > 2]
    return [part for part in map(_folded, words) if len(part) > 1 and part not in NOT_NAMES]


def _whole_name(name: str, pseudonym: str) -> Iterable[tuple[str, str]]:
    """The patterns of a name as written, as a figure escapes it, and as a label cuts it short."""
    name = unicodedata.normalize("NFC", name)
    if name.isdecimal():
        yield _id_pattern(name), pseudonym
    elif name.upper() == name.lower() and any(map(str.isalpha, name)):  # a script without spaces
        yield re.escape(name), pseudonym
    elif len(name) > 1 and not WORD.fullmatch(name):  # a single word is found as a part
        spellings = "|".join(map(re.escape, dict.fromkeys([name, name.upper(), escape(name)])))
        yield f"{START}(?:{spellings}){END}", pseudonym
    if len(name) > 2:
        cuts = "|".join(re.escape(escape(name[:length])) for length in range(len(name) - 1, 1, -1))
        yield f"{START}(?:{cuts})…", pseudonym


def _id_pattern(given: str) -> str:
    """A short number or a year is an id only where it is quoted or called one."""
    if not given.isdecimal():
        return f"{START}(?i:{re.escape(given)}){END}" if len(given) > 2 else _called_an_id(re.escape(given))
    number = given.lstrip("0") or "0"
    if len(number) > 3 and not re.fullmatch(r"(19|20)\d\d", number):
        return rf"{START}(?<!\d[.,])0*{number}{END}(?![.,]\d)"
    pattern = _called_an_id(f"0*{number}")
    return f"{pattern}|{START}{given}{END}" if len(given) > 3 and given != number else pattern


def _called_an_id(pattern: str) -> str:
    called = "|".join(f"(?<={words})" for words in (r"\bid ", r"\bid: ", "#", r"\bno\. ", "employee "))
    return f"(?<=“){pattern}(?=”)|(?i:{called}|(?<=employee number )){pattern}{END}"


def _is_plotlys(key: str, value: Any) -> bool:
    """Whether a figure's value is an array's bytes, or an option such as "dot"."""
    return isinstance(value, str) and (key == "bdata" or (value.islower() and key not in ("text", "name")))


def _each_text(content: Any, change: Any) -> Any:
    """A copy of some blocks, figures or text with every string changed. Numbers and arrays are left."""
    if isinstance(content, str):
        return content if isinstance(content, Shown) or DATE.fullmatch(content) else change(content)
    if isinstance(content, list | tuple):
        return [_each_text(part, change) for part in content]
    if isinstance(content, dict):
        return {
            key: part if _is_plotlys(key, part) else _each_text(part, change) for key, part in content.items()
        }
    if is_dataclass(content) and not isinstance(content, type):
        parts = {one.name: _each_text(getattr(content, one.name), change) for one in fields(content)}
        return replace(content, **parts)
    return content
