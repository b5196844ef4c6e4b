"""The layouts of a disclosure's tables. Each becomes entries: so many people of a title and age."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.errors import InputError
from analytics.records.disclosure.listed_ages import NOBODY, ages_in
from analytics.records.disclosure.status import OPPOSITE, LayoffStatus, side_of
from analytics.records.table import Table
from analytics.records.words import folded, name_words, quoted

TITLE = (r"\btitles?\b", r"\b(positions?|jobs?|class\w*|roles?|occupations?)\b")  # the surer first
AGE = r"\bages?\b"
COUNT = r"\b(no|nos|num|number|count|n|qty|totals?|head ?count)\b|^(employees|people|individuals|persons)$"
SUMMARY = r"\b(average|avg|mean|median|percent\w*|pct|rate|ratio)\b"
NOT_A_COUNT = r"\b(id|code|line|row|item|ref|date|reason)\b|^(employee|emp|ee|job|position) (no|num|number)$"
TOTAL = r"((grand|sub)[ -]?)?totals?"
DITTO = ('"', "''", "”", "“", "〃", "ditto", "same")
MARKS = dict.fromkeys(("x", "xx", "y", "yes", "true", "✓", "✔", "√", "☑", "☒", "•", "*"), 1.0)
NO_MARKS = dict.fromkeys(("n", "no", "false", "☐"), 0.0)


class Unrecognised(InputError):
    """The table is no part of a disclosure at all. An unclear disclosure is a plain InputError."""


@dataclass(frozen=True)
class ListedPeople:
    """So many people of one title and age, on one side of the layoff."""

    row: int  # its position in the table
    title: str
    age: str
    side: LayoffStatus | None  # None where the row does not say
    people: int
    volunteered: bool = False
    accepted: bool = False  # took an offer, and so may have volunteered


@dataclass(eq=False)
class DisclosureLayout:
    """One table of a disclosure, with the entries found in it."""

    table: Table
    entries: list[ListedPeople] = field(default_factory=list)
    how: list[str] = field(default_factory=list)  # a clause for each thing that was made of the columns
    title: str | None = None  # the column of job titles
    used: set[str] = field(default_factory=set)
    totals: set[int] = field(default_factory=set)  # the rows that were passed over as totals
    acceptance_columns: list[str] = field(default_factory=list)  # those that say who took an offer
    is_one_list: bool = False  # whose side must come from its title or its name


def read_layout(table: Table) -> DisclosureLayout:
    """The entries of a table, and how they were found. It is an error if its meaning is in doubt."""
    reading = DisclosureLayout(table)
    panels = _panels(table)
    for names in panels:
        _Panel(reading, names, is_beside_another=len(panels) > 1).read()
    return reading


def _heading(table: Table, name: str) -> str:
    """A column's name, with the heading over it where that says more."""
    label = table.labels.get(name, "")
    return label if side_of(label) or (not side_of(name) and folded(name) in folded(label)) else name


def _named(table: Table, names: list[str], pattern: str) -> list[str]:
    return [name for name in names if re.search(pattern, name_words(_heading(table, name)))]


def _titles(table: Table, names: list[str]) -> list[str]:
    names = [name for name in names if not re.search(f"{AGE}|{COUNT}", name_words(name))]
    found = ([name for name in names if re.search(pattern, name_words(name))] for pattern in TITLE)
    holds_words = table.frame.head(200).apply(lambda texts: any(map(_is_wordy, texts)))
    each = list(filter(None, found))
    return next(filter(None, ([name for name in some if holds_words[name]] for some in each)), []) or [
        name for some in each for name in some if not side_of(name)
    ]


def _is_wordy(text: str) -> bool:
    return ages_in(text) is None and folded(text) not in MARKS | NO_MARKS and not text.isdecimal()


def _panels(table: Table) -> list[list[str]]:
    """The columns of each list, where lists with titles of their own stand side by side."""
    names = [name for name in table.frame if "%" not in name and not re.search(SUMMARY, name_words(name))]
    titles, ages = (
        [names.index(name) for name in some] for some in (_titles(table, names), _named(table, names, AGE))
    )
    if len(titles) < 2 or len(ages) < 2:
        return [names]
    starts = titles if titles[0] <= ages[0] else ages
    starts = [start - starts[0] for start in starts]
    return [names[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]


class _Panel:
    """The columns of one list. A table has several panels where lists stand side by side."""

    def __init__(self, reading: DisclosureLayout, names: list[str], is_beside_another: bool) -> None:
        self.reading, self.table, self.is_beside_another = reading, reading.table, is_beside_another
        table = self.table
        self.cells = {name: table.frame[name].tolist() for name in names}
        self.title = next(iter(_titles(table, names)), None)
        self.sides = {name: side_of(_heading(table, name)) for name in names}
        rest = [name for name in names if name != self.title]
        self.ages = [name for name in rest if re.search(AGE, name_words(name))] or _named(table, rest, AGE)
        self.others = [
            name for name in rest if name not in self.ages and not re.search(NOT_A_COUNT, name_words(name))
        ]
        self.headings: dict[int, LayoffStatus | None] = {}
        self.titles = self._titles_by_row()

    def read(self) -> None:
        """Adds the panel's entries to the reading."""
        sided = [name for name in self.others if self.sides[name] and self._is_amount(name)]
        if len(self.ages) == 1 and not self.is_beside_another and (status := self._status_column()):
            entries = self._by_status(status)
        elif not self.ages or len(self.ages) > 1 or (self.sides[self.ages[0]] in OPPOSITE and not sided):
            entries = self._lists(self.ages or self._unnamed_ages())
        elif self.is_beside_another and self._own_side():
            entries = self._lists(self.ages)
        elif any(self.sides[name] in OPPOSITE for name in sided):
            entries = self._by_amounts(sided)
        else:
            entries = self._one_list()
        self.reading.entries += entries
        self.reading.title = self.reading.title or self.title
        self.reading.used |= {*self.ages, *filter(None, [self.title])}

    def _titles_by_row(self) -> dict[int, str]:
        """The title of each row that lists people. Totals and headings are left out."""
        rows = list(zip(*self.cells.values(), strict=True))
        written = self.cells[self.title] if self.title else [""] * len(rows)
        known = {*map(folded, written), "employees", "all", "selected", "not selected"}
        ages = self.cells[self.ages[0]] if len(self.ages) == 1 else None
        # Where titles are mostly written out on every row, a blank one is unknown.
        is_written_out = sum(one == other != "" for one, other in pairwise(written)) > written.count("")
        titles, above, is_carried = {}, "", False
        for row, (cells, title) in enumerate(zip(rows, written, strict=True)):
            filled = [text for text in cells if text]
            is_last_sum = row == len(rows) - 1 and bool(filled) and all(map(str.isdecimal, filled))
            if _is_total(title, ages[row] if ages else None, known) or (
                is_last_sum and ages and not ages[row]
            ):
                self.reading.totals.add(row)
            elif len(filled) == 1 and _is_heading(filled[0]):
                self.headings[row], above = side_of(filled[0]), ""
            elif filled:
                is_written = (bool(title) or is_written_out) and folded(title) not in DITTO
                above, is_carried = title if is_written else above, is_carried or not is_written
                if filled != [title] or written[row + 1 : row + 2] != [""]:  # or it only heads its rows
                    titles[row] = above
        if self.title and is_carried:
            self.reading.how.append("a row without a title has the one above it")
        return titles

    def _texts(self, name: str) -> pd.Series:
        return pd.Series([folded(self.cells[name][row]) for row in self.titles], list(self.titles), object)

    def _amounts(self, name: str) -> Floats:
        """For each row, a number of people: 1 for a mark, 0 for a blank, and NaN for anything else."""
        known = dict.fromkeys(NOBODY, 0.0) | MARKS | NO_MARKS
        return np.array(
            [
                float(text.replace(",", ""))
                if re.fullmatch(r"\d{1,3}(,\d{3})?(\.0+)?", text)
                else known.get(text, 1.0 if side_of(text) == self.sides[name] in OPPOSITE else np.nan)
                for text in self._texts(name)
            ]
        )

    def _is_amount(self, name: str) -> bool:
        return self.sides[name] in OPPOSITE or bool(np.isfinite(self._amounts(name)).all())

    def _checked_amounts(self, name: str) -> Floats:
        amounts = self._amounts(name)
        self._refuse(np.isnan(amounts), f"“{name}” holds neither a count nor a mark", name)
        self.reading.used.add(name)
        return amounts

    def _refuse(self, wrong: np.ndarray, why: str, name: str | None = None) -> None:
        if wrong.any():
            rows = np.array(list(self.titles))[wrong]
            example = f", as in {quoted([self.cells[name][rows[0]]])}" if name else ""
            raise InputError(
                f"On {self.table.where(rows)}, {why}{example}.", "Correct the list, or ask about it."
            )

    def _own_side(self) -> LayoffStatus | None:
        sides = {side for side in self.sides.values() if side in OPPOSITE}
        return sides.pop() if len(sides) == 1 else None

    def _counter(self, side: LayoffStatus | None = None) -> str | None:
        """The column that says how many people each row stands for, if there is one."""
        named = [
            name
            for name in self.others
            if re.search(COUNT, name_words(name))
            and (self.sides[name] == side or (len(self.ages) == 1 and self.sides[name] not in OPPOSITE))
            and self._texts(name).str.fullmatch(r"[\d.,]+").any()
            and not (len(self.titles) > 3 and (np.diff(self._amounts(name)) == 1).all())  # numbers the rows
        ]
        if len(named) > 1:
            raise InputError(f"{quoted(named)} could each hold the head counts.", "Remove all but one.")
        return named[0] if named else None

    def _head_counts(self, side: LayoffStatus | None = None) -> Floats:
        if not (name := self._counter(side)):
            return np.ones(len(self.titles))
        self.reading.how.append(f"“{name}” counts people")
        return self._checked_amounts(name)

    def _entries(self, ages: str, sides: list[LayoffStatus | None], people: Floats) -> Iterator[ListedPeople]:
        """A row whose age cannot be read is kept as it is, to be set aside with the others of its kind."""
        cells = self.cells[ages]
        for (row, title), side, count in zip(self.titles.items(), sides, people.tolist(), strict=True):
            found = ages_in(cells[row])
            if found is None and len(re.findall(r"\b\d\d\b", cells[row])) > 1:
                self._refuse(np.array(list(self.titles)) == row, f"“{ages}” is no list of ages", ages)
            unread = f"{cells[row]} (?)" if re.search(r"\d", cells[row]) else cells[row]
            is_list = sum(times for _, times in found or ()) > 1
            if is_list and count > 1 and count != sum(times for _, times in found or ()):
                self._refuse(np.array(list(self.titles)) == row, "the count is not the number of ages", ages)
            for age, times in (found or [(unread, 1)]) if count else ():
                yield ListedPeople(row, title, age, side, times if is_list else int(count))

    def _status_column(self) -> str | None:
        """The column whose own words, such as “Selected” and “Retained”, tell the sides apart."""
        found = [
            name
            for name in self.others
            if len({side_of(text) for text in self._texts(name).unique()} & set(OPPOSITE)) > 1
            and 2 * sum(side_of(text) in OPPOSITE for text in self._texts(name)) > len(self.titles)
        ]
        if len({tuple(map(side_of, self._texts(name))) for name in found}) > 1:
            raise InputError(f"{quoted(found)} could each say who was selected.", "Remove all but one.")
        return found[0] if found else None

    def _by_status(self, name: str) -> Iterator[ListedPeople]:
        texts = self._texts(name)
        sides = [side if (side := side_of(text)) in OPPOSITE else None for text in texts]
        unclear = np.array([side is None for side in sides]) & ~texts.isin(NOBODY).to_numpy()
        self._refuse(unclear, f"“{name}” does not say whether the person was selected", name)
        for side in OPPOSITE:
            rows = [row for row, found in zip(self.titles, sides, strict=True) if found is side]
            if words := dict.fromkeys(self.cells[name][row] for row in rows):
                self.reading.how.append(f"{quoted(words)} in “{name}” means {side.value}")
        self.reading.used.add(name)
        return self._entries(self.ages[0], sides, self._head_counts())

    def _unnamed_ages(self) -> list[str]:
        """The columns named only for a side. They hold ages if they hold lists, which counts cannot be."""
        names = [
            name
            for name in self.others
            if self.sides[name] and not re.search(rf"{COUNT}|\d", name_words(name))
        ]
        if not any(len(ages_in(text) or ()) > 1 for name in names for text in self._texts(name)):
            raise Unrecognised(f"No column is named as holding ages: there are {quoted(self.cells)}.")
        return names

    def _lists(self, names: list[str]) -> Iterator[ListedPeople]:
        sides = [self.sides[name] or (self._own_side() if len(names) == 1 else None) for name in names]
        if None in sides:
            raise InputError(
                f"{quoted(names)} could each hold the ages, and not all say whose.",
                "Name them “Ages selected” and “Ages not selected”, or leave one.",
            )
        for name, side in zip(names, sides, strict=True):
            lists = [ages_in(text) for text in self._texts(name)]
            self._refuse(np.array([ages is None for ages in lists]), f"“{name}” is no list of ages", name)
            self.reading.how.append(f"“{name}” holds the ages of {whom(side)}")
            self.reading.used.add(name)
            listed = np.array([sum(times for _, times in ages or ()) for ages in lists])
            people = self._head_counts(side)
            if counter := self._counter(side):
                wrong = (people != listed) & ((listed != 1) | (listed.max() > 1) | (people == 0))
                self._refuse(wrong, f"“{counter}” is not the number of ages in “{name}”")
            yield from self._entries(name, [side] * len(lists), people * (listed > 0))

    def _by_amounts(self, names: list[str]) -> Iterator[ListedPeople]:
        columns = {self.sides[name]: name for name in names}
        if len(columns) < len(names):
            raise InputError(
                f"Several of {quoted(names)} say the same of people.", "Leave one for each side."
            )
        decided = {side: name for side, name in columns.items() if side and side in OPPOSITE}
        is_marked = not any(self._texts(name).str.contains(r"\d").any() for name in decided.values())
        if len(decided) > 1:
            return self._by_marks(decided) if is_marked else self._by_counts(columns)
        ((side, name),) = decided.items()
        marks, counter = self._checked_amounts(name), columns.get(LayoffStatus.EVERYONE) or self._counter()
        could_be_flag = set(marks) == {0, 1} and not re.search(COUNT, name_words(name))
        if is_marked or (could_be_flag and not counter):
            return self._by_flag(name, side, marks)
        if could_be_flag and counter and self.sides[counter] is None:
            self._refuse(marks * self._amounts(counter) > 1, f"1 in “{name}” could be a count or a yes")
        return self._by_counts(columns | ({LayoffStatus.EVERYONE: counter} if counter else {}))

    def _by_counts(self, columns: dict[LayoffStatus | None, str]) -> Iterator[ListedPeople]:
        for side, name in columns.items():
            self.reading.how.append(f"“{name}” counts {whom(side)}")
            yield from self._entries(self.ages[0], [side] * len(self.titles), self._checked_amounts(name))
        if len(columns) > 1:
            is_silent = np.all([self._texts(name) == "" for name in columns.values()], axis=0)
            yield from self._entries(self.ages[0], [None] * len(self.titles), is_silent * 1.0)

    def _by_marks(self, columns: dict[LayoffStatus, str]) -> Iterator[ListedPeople]:
        marks = {side: self._checked_amounts(name) for side, name in columns.items()}
        self.reading.how += [f"“{name}” marks {whom(side)}" for side, name in columns.items()]
        people = self._head_counts()
        for side, marked in marks.items():
            self._refuse(marked * marks.get(OPPOSITE[side], 0) > 0, "a person is marked on both sides")
            yield from self._entries(self.ages[0], [side] * len(marked), marked * people)
        yield from self._entries(self.ages[0], [None] * len(people), people * (sum(marks.values()) == 0))

    def _by_flag(self, name: str, side: LayoffStatus, marks: Floats) -> Iterator[ListedPeople]:
        texts = self._texts(name)
        says_no = texts.isin([*NO_MARKS, "0"]).to_numpy()
        is_unknown = (marks == 0) & ~says_no & says_no.any()  # beside Yes and No, a blank is neither
        blanks = "" if says_no.any() else ", and a blank there means no"
        self.reading.how.append(f"“{name}” says who was {side.value}{blanks}")
        sides = [
            None if unknown else side if mark else OPPOSITE[side]
            for mark, unknown in zip(marks, is_unknown, strict=True)
        ]
        return self._entries(self.ages[0], sides, self._head_counts())

    def _one_list(self) -> Iterator[ListedPeople]:
        if self.is_beside_another:
            raise InputError(
                "The lists side by side do not say whose they are.",
                "Head them “Selected” and “Not selected”.",
            )
        self.reading.is_one_list = True
        under = pd.Series(self.headings, dtype=object).reindex(range(len(self.table.frame))).ffill()
        sides = [side if isinstance(side := under[row], LayoffStatus) else None for row in self.titles]
        for row, side in self.headings.items():
            self.reading.how.append(f"the rows under {self.table.where([row])} are {whom(side)}")
        return self._entries(self.ages[0], sides, self._head_counts())


def whom(side: LayoffStatus | None) -> str:
    """The people on a side, as "those not selected"."""
    return f"those {side.value}" if side in OPPOSITE else "everyone considered"


def _is_heading(text: str) -> bool:
    """Whether a text heads a list, as “Employees not selected” does and “Retention Specialist” does not."""
    return side_of(text) in OPPOSITE and bool(re.search(r"(?i)ed\b|eligible|laid off", text))


def _is_total(title: str, age: str | None, titles: set[str]) -> bool:
    """Whether a row is a total. A “Total Rewards Manager” with an age is a person."""
    title = folded(title).rstrip(":")
    if age and re.fullmatch(rf"(.* )?{TOTAL}:?|all( ages)?", folded(age)):
        return True
    if re.fullmatch(rf"(.*\W)?{TOTAL}|all (job )?(titles|positions|employees)", title):
        return True
    opening = re.match(rf"{TOTAL}\W+(for |of )?", title)
    return bool(opening and (age == "" or {title[opening.end() :], title[opening.end() : -1]} & titles))
