"""The list that comes with a severance waiver (29 CFR 1625.22), made into one plain table.

It gives the job titles and ages of those selected for a layoff and of those not selected.
"""

import hashlib
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from analytics.arrays import Mask
from analytics.errors import InputError
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.columns.meaning import better_reading
from analytics.records.disclosure.acceptances import Acceptances
from analytics.records.disclosure.headless import Headless, with_headings
from analytics.records.disclosure.layouts import (
    TITLE,
    TOTAL,
    DisclosureLayout,
    ListedPeople,
    Unrecognised,
    read_layout,
    whom,
)
from analytics.records.disclosure.listed_ages import ages_in
from analytics.records.disclosure.status import OPPOSITE, LayoffStatus, side_of
from analytics.records.disclosure.volunteers import Volunteers, says_voluntary
from analytics.records.formats.layout import records as layout
from analytics.records.places import on_lines, places_in
from analytics.records.row_notes import joined
from analytics.records.source import ReadSettings
from analytics.records.table import ABOVE, BELOW, Contents, Table
from analytics.records.words import A_DATE, UNIT_NAME, counted, folded, name_words, quoted

AGE, SELECTED, PEOPLE = "Age", "Selected", "People"
WORKING_COLUMNS = ("_volunteer", "_accepted", "_side", "_place")
MOST_ROWS = 50_000
OF_OTHER_FILES = (
    r"\b(salary|pay|wages?|compensation|earnings|birth\w*|dob|born|hired?|tenure|duration"
    r"|applicants?|candidates?)\b"
)
OF_OTHER_GROUNDS = r"\b(sex|gender|race|ethnicity)\b"  # which a disclosure may add to its job titles
POWER = r"\d(\.\d+)?[eE]\+?0?[0-3]"  # as a spreadsheet may show 39: 3.9E+01
NO_LAYOFF = r"\b(selected|chosen) (for|to) (\w+ )?(promot|hir|interview|train|transfer|rehir|recall)"
ELIGIBLE_AS_SELECTED = Notice(
    "eligible-as-selected",
    "The list says “eligible”, which was read as selected for the layoff. If it shows who could take a "
    "voluntary offer, nobody was chosen and this comparison does not apply.",
)


@dataclass(frozen=True, eq=False)
class Disclosure:
    """A disclosure's lists as one table, with a paragraph on how they were read."""

    table: Table  # AGE, SELECTED (Yes or No) and PEOPLE, with the titles and any other columns
    title: str | None  # the column of job titles, if every list has one
    how_read: Notice
    is_volunteer: Mask  # for each row
    may_be_volunteer: Mask  # took an offer, which the list does not call voluntary
    acceptance_columns: tuple[str, ...]  # those that say so

    def people(self, rows: Mask) -> int:
        """The number of people in some rows."""
        return int(self.table.frame[PEOPLE][rows].astype(int).sum())

    def counted(self, with_volunteers: bool | None) -> Table:
        """The table as listed, or without any who may have volunteered; if None, without those who did."""
        rest = ~(self.is_volunteer | (self.may_be_volunteer & (with_volunteers is False)))
        if with_volunteers or rest.all():
            return self.table
        table, frame = self.table, self.table.frame[rest].reset_index(drop=True)
        return replace(
            table, frame=frame, lines=table.lines[rest], digest=f"{table.digest} {len(frame)} rows"
        )


def is_disclosure(contents: Contents) -> bool:
    """Whether the tables list ages as selected and not, and hold nothing that marks another kind of file."""
    if not contents.tables or any(map(_is_of_another_kind, contents.tables)):
        return False
    try:
        read_disclosure(contents)
    except Headless:
        return True
    except InputError as error:  # the Selection page will say what is unclear
        headings = (text for table in contents.tables for text in (*table.frame, *_clues(table)))
        return not isinstance(error, Unrecognised) and any(side_of(text) in OPPOSITE for text in headings)
    return True


def _is_of_another_kind(table: Table) -> bool:
    """Whether a table has a roster's columns, or several dates. A disclosure has one date at most."""
    sample = table.frame.head(200)
    dates = (
        {text for text in sample[name] if re.match(A_DATE, text) and not ages_in(text)} for name in sample
    )
    names = [name_words(name) for name in sample]
    has_titles = any(re.search("|".join(TITLE), name) for name in names)
    marks = OF_OTHER_FILES if has_titles else f"{OF_OTHER_FILES}|{OF_OTHER_GROUNDS}"
    return any(re.search(marks, name) for name in names) or any(len(some) > 1 for some in dates)


def read_disclosure(contents: Contents) -> Disclosure:
    """The lists as one table, and how they were read. It is an error if their meaning is in doubt."""
    if sum(len(table.frame) for table in contents.tables) > MOST_ROWS:
        raise Unrecognised(f"A disclosure can have {MOST_ROWS:,} rows.", "Read this as a list of decisions.")
    readings, warnings = _readings(contents)
    _name_volunteers(readings)
    _name_lists([reading for reading in readings if reading.is_one_list])
    _refuse_repeats(readings)
    warnings += [notice for reading in readings for notice in _warnings(reading)]
    if not any(entry.side is LayoffStatus.SELECTED for reading in readings for entry in reading.entries):
        warnings.append(ELIGIBLE_AS_SELECTED)
    title = readings[0].title if all(reading.title for reading in readings) else None
    names = tuple(reading.table.origin.name for reading in readings) if len(readings) > 1 else ()
    frame = pd.concat(
        [_frame(reading, title, number if names else None) for number, reading in enumerate(readings)],
        join="inner",
        ignore_index=True,
    )
    frame = _two_sides(frame, title, names)
    table = Table(
        frame.drop(columns=list(WORKING_COLUMNS)).astype("str"),
        frame["_place"].to_numpy(np.int64),
        hashlib.sha256(f"disclosure {contents.digest}".encode()).hexdigest(),
        warnings=tuple(warnings),
        settings=ReadSettings(decimal_mark="point"),
        stated=contents.tables[0].stated,
        made_from=names,
    )
    is_volunteer = frame["_volunteer"].to_numpy(bool)
    may_be = (frame["_accepted"] & (frame[SELECTED] != "")).to_numpy(bool) & ~is_volunteer
    columns = tuple(dict.fromkeys(name for reading in readings for name in reading.acceptance_columns))
    return Disclosure(table, title, _how_read(readings, frame), is_volunteer, may_be, columns)


def _readings(contents: Contents) -> tuple[list[DisclosureLayout], list[Notice]]:
    readings, faults = [], []
    for table in contents.tables:
        name = f"“{table.origin.name}”: " if len(contents.tables) > 1 else ""
        try:
            if any(re.search(NO_LAYOFF, name_words(text)) for text in table.frame):
                raise Unrecognised("Being selected is no layoff here.", "Read it as a list of decisions.")
            readings.append(_layout(table))
        except Unrecognised as fault:
            faults.append(Notice("part-not-read", name + fault.cause, fault.remedy))
        except InputError as fault:
            raise type(fault)(name + fault.cause, fault.remedy) from None
    if not any(reading.entries for reading in readings):
        raise Unrecognised(*joined("This is no list of the ages of those selected and not.", faults))
    unread = [*(fault.about("Not read: ") for fault in faults), *contents.unread(matters=True)]
    return [reading for reading in readings if reading.entries], unread


def _layout(table: Table) -> DisclosureLayout:
    named = with_headings(replace(table, frame=table.frame.apply(_without_powers)))
    volunteers = Volunteers.of(named)
    acceptances = Acceptances.of(volunteers.table)
    if table.stated.face_value:
        if volunteers.are_marked or acceptances.columns:
            how = "as volunteers" if volunteers.are_marked else "who may have volunteered"
            notice = better_reading(f"The list marks some people {how}, and they count as listed.")
            named = replace(named, warnings=(*named.warnings, notice))
        return read_layout(named)
    reading = read_layout(acceptances.table)
    reading.entries = acceptances.marked(volunteers.marked(reading.entries))
    reading.acceptance_columns = acceptances.columns
    if list(named.frame) != list(table.frame):
        reading.how.insert(0, f"there are no headings, so the columns were taken as {quoted(named.frame)}")
    return reading


def _without_powers(texts: pd.Series) -> pd.Series:
    powers = texts[texts.str.fullmatch(POWER)].unique().tolist()
    return texts.replace({text: f"{float(text):g}" for text in powers}) if powers else texts


def _name_volunteers(readings: list[DisclosureLayout]) -> None:
    """Marks each list that its title, sheet or file, unlike the others', calls one of volunteers."""
    clues = [_clues(reading.table) for reading in readings]
    telling = [kind for kind in range(3) if len({says_voluntary(each[kind]) for each in clues}) > 1]
    for reading, own in zip(readings, clues, strict=True):
        is_theirs = any(says_voluntary(own[kind]) for kind in telling)
        if is_theirs and reading.is_one_list and not reading.table.stated.face_value:
            side = LayoffStatus.SELECTED
            reading.entries = [replace(entry, side=side, volunteered=True) for entry in reading.entries]
            reading.how.insert(0, "everyone volunteered")


def _clues(table: Table) -> tuple[str, str, str]:
    """What may say whose list a table is: the nearest title that names a side, its sheet, and its file."""
    above = [line.text for line in reversed(table.skipped) if line.cause == ABOVE]
    titles = [text for text in above if side_of(text) in OPPOSITE] or list(filter(side_of, above))
    origin = table.origin
    return next(iter(titles), ""), origin.sheet, PurePath(origin.member or origin.file).stem


def _name_lists(readings: list[DisclosureLayout]) -> None:
    """Gives each list whose columns name no side that of its title, its sheet or its file."""
    readings = [each for each in readings if any(entry.side is None for entry in each.entries)]
    clues = [_clues(reading.table) for reading in readings]
    # A clue that is the same for all, such as a file named "layoff", tells no list from another.
    telling = [kind for kind in range(3) if len({side_of(each[kind]) for each in clues}) > 1]
    for reading, own in zip(readings, clues, strict=True):
        named = {side: own[kind] for kind in telling if (side := side_of(own[kind]))}
        named = {side: text for side, text in named.items() if side in OPPOSITE} or named
        if len(named) > 1:
            raise InputError(
                f"{quoted(named.values())} disagree on whose list it is.", "Correct one of them."
            )
        named = named or {side: text for text in own if (side := side_of(text))}
        if not named or (not telling and not named.keys() & set(OPPOSITE)):
            raise (InputError if telling else Unrecognised)(
                f"Nothing in “{reading.table.origin.name}” says who was selected.",
                "Add a column “Selected”, or give two lists with “Selected” and “Not selected” as their "
                "titles or names.",
            )
        side, clue = next(iter(named.items()))
        reading.entries = [replace(entry, side=entry.side or side) for entry in reading.entries]
        reading.how.insert(0, f"{quoted([clue])} means {whom(side)}")


def _refuse_repeats(readings: list[DisclosureLayout]) -> None:
    """Raises an InputError if two tables list the same people, which would double the evidence."""
    seen: dict[object, DisclosureLayout] = {}
    for reading in readings:
        ages: dict[LayoffStatus | None, Counter[str]] = defaultdict(Counter)
        for entry in reading.entries:
            ages[entry.side][entry.age] += entry.people
        marks: list[object] = [
            (side, frozenset(counts.items())) for side, counts in ages.items() if len(counts) > 3
        ]
        if len(ages) > 1 and sum(counts.total() for counts in ages.values()) >= 20:
            marks.append(frozenset((side, counts.total()) for side, counts in ages.items()))
        for mark in marks:
            if (earlier := seen.setdefault(mark, reading)) is not reading:
                raise InputError(
                    f"“{earlier.table.origin.name}” and “{reading.table.origin.name}” seem to list the same "
                    "people.",
                    "Remove one, or choose a `sheet`.",
                )


def _people(entries: list[ListedPeople], *sides: LayoffStatus) -> int:
    return sum(entry.people for entry in entries if entry.side in sides)


def _warnings(reading: DisclosureLayout) -> list[Notice]:
    """The reader's warnings, lines that may be people, and a total that the rows do not add up to."""
    table, counts = reading.table, [_people(reading.entries, side) for side in LayoffStatus]
    warnings = [notice for notice in table.warnings if notice.code != layout.REPEATED_NAMES]
    lost = [
        line.line
        for line in table.skipped
        if (line.cause == BELOW and ages_in(line.text))
        or (line.cause == layout.TOTAL and re.match(r"(?i)total (rewards|quality|comp)", line.text))
    ]
    if lost:
        fact = f"What looks like people on {on_lines(lost)} was skipped as a note or a total."
        warnings.append(Notice("people-skipped", fact, "Check it."))
    sums = [
        (line.line, found["numbers"])
        for line in table.skipped
        if (found := re.fullmatch(rf"{TOTAL}:? (?P<numbers>[\d ]+)", folded(line.text)))
    ]
    possible = {*counts, sum(counts), *(one + other for one in counts for other in counts)}
    if len(sums) == 1 and not set(map(int, sums[0][1].split())) <= possible:
        fact = f"The rows do not add up to the total on line {sums[0][0]}. Some may be missing."
        warnings.append(Notice("total-disagrees", fact))
    return [notice.about(f"In “{table.origin.name}”: ") for notice in warnings]


def _frame(reading: DisclosureLayout, title: str | None, number: int | None) -> pd.DataFrame:
    table, entries = reading.table, reading.entries
    rows = [entry.row for entry in entries]
    ours = set(map(folded, (AGE, SELECTED, PEOPLE, *WORKING_COLUMNS, title or "", *reading.used)))
    others = table.frame[[name for name in table.frame if folded(name) not in ours]]
    columns = {
        **({title: [entry.title for entry in entries]} if title else {}),
        AGE: [entry.age for entry in entries],
        PEOPLE: [entry.people for entry in entries],
        "_volunteer": [entry.volunteered for entry in entries],
        "_accepted": [entry.accepted for entry in entries],
        "_side": [entry.side.value if entry.side else "" for entry in entries],
        "_place": table.lines[rows] if number is None else places_in(number, table.lines[rows]),
    }
    return pd.concat([pd.DataFrame(columns), others.iloc[rows].reset_index(drop=True)], axis=1)


def _two_sides(frame: pd.DataFrame, title: str | None, names: tuple[str, ...]) -> pd.DataFrame:
    """The entries as selected or not. From a list of everyone considered, the selected are taken away."""
    sides = set(map(LayoffStatus, filter(None, frame["_side"].unique())))
    if LayoffStatus.ELIGIBLE in sides and {LayoffStatus.SELECTED, LayoffStatus.INELIGIBLE} <= sides:
        raise InputError(
            "The list tells both who was eligible and who was selected, so it is unclear who could have been "
            "chosen.",
            "Remove one, or read it as a list of decisions.",
        )
    eligible = LayoffStatus.EVERYONE if LayoffStatus.SELECTED in sides else LayoffStatus.SELECTED
    meant = {
        LayoffStatus.ELIGIBLE.value: eligible.value,
        LayoffStatus.INELIGIBLE.value: LayoffStatus.SPARED.value,
    }
    if eligible is LayoffStatus.EVERYONE and {LayoffStatus.EVERYONE, LayoffStatus.ELIGIBLE} <= sides:
        frame = frame[frame["_side"] != LayoffStatus.EVERYONE.value]
    frame = frame.assign(_side=frame["_side"].replace(meant))
    if (frame["_side"] == LayoffStatus.EVERYONE.value).any():
        frame = _less_those_named(frame, title, names)
    answers = frame["_side"].map(
        {LayoffStatus.SELECTED.value: "Yes", LayoffStatus.SPARED.value: "No", "": ""}
    )
    for answer, side in (("Yes", LayoffStatus.SELECTED), ("No", LayoffStatus.SPARED)):
        if not (answers == answer).any():
            raise InputError(
                f"The list names nobody as {side.value}. A comparison needs both sides.",
                Remedy("add the other list, or ask for it.", joined_by=": "),
            )
    return frame.assign(**{SELECTED: answers})


def _less_those_named(frame: pd.DataFrame, title: str | None, names: tuple[str, ...]) -> pd.DataFrame:
    """Subtracts the side that is listed from everyone, to give the other. With both, it checks the sum."""
    is_all = (frame["_side"] == LayoffStatus.EVERYONE.value).to_numpy()
    listed = set(frame["_side"][~is_all]) - {""}
    titles = frame[title].map(folded) if title else [""] * len(frame)
    # In one table a total goes with its own row, since a title and age may recur in another unit.
    is_by_row = frame["_place"][~is_all].isin(frame["_place"][is_all]).all()
    places = frame["_place"] if is_by_row else [0] * len(frame)
    keys = list(zip(titles, frame[AGE], places, strict=True))
    people, named = frame[PEOPLE].to_numpy().copy(), Counter[tuple]()
    for row in np.flatnonzero(~is_all):
        named[keys[row]] += people[row]
    for row in np.flatnonzero(is_all):
        taken = min(people[row], named[keys[row]])
        people[row] -= taken
        named[keys[row]] -= taken
    wrong = np.array([named[key] > 0 for key in keys]) | (is_all & (people > 0) & (len(listed) > 1))
    if wrong.any():
        raise InputError(
            f"On {on_lines(frame['_place'][wrong].unique(), names)}, the people listed do not fit the total "
            "for their title and age.",
            "Correct the list, or ask about it.",
        )
    other = LayoffStatus.SPARED if LayoffStatus.SELECTED.value in listed else LayoffStatus.SELECTED
    return frame.assign(**{PEOPLE: people, "_side": frame["_side"].mask(is_all, other.value)})[people > 0]


def _how_read(readings: list[DisclosureLayout], frame: pd.DataFrame) -> Notice:
    selected, spared = (int(frame[PEOPLE][frame[SELECTED] == answer].sum()) for answer in ("Yes", "No"))
    parts = [f"Read as {counted(selected, 'person', 'people')} selected and {spared:,} not selected."]
    for reading in readings:
        table, how = reading.table, list(dict.fromkeys(reading.how))
        totals = [line.line for line in table.skipped if line.cause == layout.TOTAL]
        if totals := sorted([*totals, *table.lines[list(reading.totals)].tolist()]):
            how.append(f"totals on {on_lines(totals)} are left out")
        parts.append(f"In “{table.origin.name}”, {'; '.join(how)}.")
    if spare := [name for name in frame if re.search(UNIT_NAME, name_words(name))]:
        parts.append(f"People can also be compared within {quoted(spare)}.")
    return Notice("disclosure-as-read", " ".join(parts), seriousness=Seriousness.NOTE)
