"""Those in a disclosure who left of their own accord, and whom the employer therefore did not choose."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analytics.arrays import Mask
from analytics.errors import InputError
from analytics.records.disclosure.layouts import AGE, MARKS, NO_MARKS, TITLE, ListedPeople
from analytics.records.disclosure.listed_ages import NOBODY, ages_in
from analytics.records.disclosure.status import OPPOSITE, LayoffStatus, side_of
from analytics.records.table import Table
from analytics.records.words import folded, name_words, quoted

INVOLUNTARY = r"\b(in|non ?|not (a )?)volunt\w*|\b(invol|compulsory|forced)\b"
VOLUNTARY = (
    r"\bvolunt\w*|\b(vol|vsp|vsip|vrif|vrp|verp|vera|vsa|vso|verip)\b|\bbuy ?out|early retire\w*"
    r"|self (select|nominat)\w*|\bopt(ed)? in\b|\belected to\b"
)
# These mean a volunteer only as the reason why someone who is listed as selected left.
OWN_ACCORD = r"\b(resign\w*|quit|retired|erip|eri)\b|retirement$|\b(employee|own) request|^requested\b|^v$"
OF_A_REASON = r"\b(reasons?|type|basis|program|nature|notes?|comments?|remarks?)\b"
FOOTNOTE = r"([*†‡]+) ?[=:-]? ?(\w.*)"
MERELY_OFFERED = r"eligible|offered|declined|denied|rejected|withdr[ae]w"
TAKEN = r"\b(accept(ed|ance|s)?|took|taken|elect(ed|ion)|opted|enrolled|participat\w+|signed up)\b"
NOT_TAKEN = r"\b(not|non|never|declin\w+|refus\w+|reject\w+|denied|withdr[ae]w\w*|pending|opted out|stay)\b"
LEAVING = (LayoffStatus.SELECTED, LayoffStatus.ELIGIBLE)
ANY_AGE = ""


def says_voluntary(text: str) -> bool:
    """Whether a text says that people volunteered, and not the opposite or only that they could."""
    words = name_words(text)
    return bool(re.search(VOLUNTARY, words) and not re.search(f"{INVOLUNTARY}|{MERELY_OFFERED}", words))


def says_taken(cell: str) -> bool:
    """Whether a cell under the name of an offer says that it was taken: “X”, “Yes, in May” or “Accepted”."""
    words = name_words(cell)
    is_yes = folded(cell) in MARKS or re.search(rf"^(t$|yes\b|approved|signed)|{TAKEN}", words)
    return bool(is_yes and not re.search(rf"^no\b|{NOT_TAKEN}", words))


def _says_own_accord(text: str) -> bool:
    words = name_words(text)
    return bool(re.search(OWN_ACCORD, words) and not re.search(f"{INVOLUNTARY}|{MERELY_OFFERED}", words))


def _is_about_volunteering(text: str) -> bool:
    return says_voluntary(text) or bool(re.search(INVOLUNTARY, name_words(text)))


@dataclass(eq=False)
class Volunteers:
    """What a table says about volunteers, and the table rewritten to list them plainly as selected."""

    table: Table
    whole_rows: Mask
    if_selected: Mask  # the rows whose selected people are volunteers, and whose others are not
    among_selected: dict[int, Counter[str]] = field(default_factory=dict)  # by row, and then by age

    @classmethod
    def of(cls, table: Table) -> "Volunteers":
        """The volunteers, whether marked by a word in their row or given a column of their own."""
        found = cls(table, *np.zeros((2, len(table.frame)), bool))
        found._read_footnotes()
        for name in table.frame:
            if not re.search("|".join(TITLE), name_words(name)):  # a “Volunteer Coordinator” is none
                found._read_words(name)
        for name in filter(_is_about_volunteering, found.table.frame):
            found._read_column(name)
        return found

    @property
    def are_marked(self) -> bool:
        """Whether the table marks anyone as a volunteer."""
        return bool(self.whole_rows.any() or self.if_selected.any() or self.among_selected)

    def marked(self, entries: list[ListedPeople]) -> list[ListedPeople]:
        """The entries of the rewritten table, with the volunteers split off."""
        left = {row: Counter(ages) for row, ages in self.among_selected.items()}
        found = []
        for entry in entries:
            if self.whole_rows[entry.row]:
                found.append(replace(entry, side=entry.side or LayoffStatus.SELECTED, volunteered=True))
                continue
            if self.if_selected[entry.row] and entry.side in (*LEAVING, None):
                found.append(replace(entry, volunteered=True))
                continue
            ages = left.get(entry.row, Counter()) if entry.side in LEAVING else Counter()
            taken = taken_from(entry, ages)
            parts = (
                replace(entry, people=entry.people - taken),
                replace(entry, people=taken, volunteered=True),
            )
            found += [part for part in parts if part.people]
        return found

    def _rewrite(self, frame: pd.DataFrame) -> None:
        self.table = replace(self.table, frame=frame)

    def _read_footnotes(self) -> None:
        """A sign after a cell, which a line such as “* Volunteered” explains."""
        notes = (re.fullmatch(FOOTNOTE, line.text.strip()) for line in self.table.skipped)
        for sign in {note[1] for note in notes if note and says_voluntary(note[2])}:
            for name, texts in self.table.frame.items():
                # In a list of ages the sign is one person's, so it stays, and the cell is refused.
                is_signed = texts.str.fullmatch(rf"[^*†‡]+{re.escape(sign)}") & (texts.str.count(r"\d+") < 2)
                self.if_selected |= is_signed.to_numpy()
                bare = texts.mask(is_signed, texts.str.removesuffix(sign).str.strip())
                self._rewrite(self.table.frame.assign(**{str(name): bare}))

    def _read_words(self, name: str) -> None:
        """Cells such as “Voluntary”. Where they stand among Yes and No, they say the side too."""
        frame = self.table.frame
        texts, distinct = frame[name], frame[name].unique().tolist()
        if re.search(OF_A_REASON, name_words(name)):
            self.if_selected |= texts.isin(list(filter(_says_own_accord, distinct))).to_numpy()
        if not (worded := list(filter(_is_about_volunteering, distinct))):
            return
        self.whole_rows |= texts.isin(list(filter(says_voluntary, worded))).to_numpy()
        rest = [text for text in distinct if text not in worded]
        says_no_more = side_of(name) in LEAVING and all(folded(text) in NOBODY for text in rest)
        if says_no_more and any(lists_the_chosen(one, frame[one]) for one in frame if one != name):
            self._rewrite(frame.drop(columns=name))
            return
        if any(side_of(text) in (LayoffStatus.SPARED, LayoffStatus.INELIGIBLE) for text in rest):
            plain = "Selected"
        elif says_no_more or (
            side_of(name) in LEAVING and any(folded(text) in MARKS | NO_MARKS for text in rest)
        ):
            plain = "Yes"
        else:
            return
        sideless = [text for text in worded if side_of(text) not in OPPOSITE]
        self._rewrite(self.table.frame.assign(**{name: texts.mask(texts.isin(sideless), plain)}))

    def _read_column(self, name: str) -> None:
        """A column headed “Volunteered”, “Involuntary” or both: of marks, of counts or of ages."""
        frame = self.table.frame
        cells, is_voluntary = frame[name].map(folded), says_voluntary(name)
        rivals = [other for other in frame if other != name and lists_the_chosen(other, frame[other])]
        if not rivals:
            if not is_voluntary and side_of(name) is None:  # beside volunteers, these are the selected
                self._rewrite(frame.rename(columns={name: f"{name} (selected)"}))
            elif is_voluntary and not cells.str.contains(r"\d").any():  # as in a list of only the selected
                self.whole_rows |= _marked_rows(name, cells)
            return
        if not cells.str.contains(r"\d").any() or (is_voluntary and _are_flags(cells, frame[rivals[0]])):
            self.whole_rows |= _marked_rows(name, cells)
            if not is_voluntary and not re.search(VOLUNTARY, name_words(name)):
                self.if_selected |= cells.isin(list(NO_MARKS)).to_numpy()
        elif is_voluntary:
            frame = frame.assign(**{rivals[0]: self._with_volunteers(name, rivals[0])})
        else:
            return
        self._rewrite(frame.drop(columns=name))

    def _with_volunteers(self, name: str, selected: str) -> list[str]:
        """The cells of the selected, with the volunteers added unless they are among them already."""
        frame, are_ages = self.table.frame, bool(re.search(AGE, name_words(f"{name} {selected}")))
        ours, theirs = ([people_in(text, are_ages) for text in frame[one]] for one in (name, selected))
        if None in ours:
            where = self.table.where([ours.index(None)])
            raise InputError(f"On {where}, {quoted([name])} holds no count.", "Correct the list.")
        self.among_selected = {row: people for row, people in enumerate(ours) if people}
        pairs = [(own, chosen) for own, chosen in zip(ours, theirs, strict=True) if own]
        are_within = all(chosen is not None and own <= chosen for own, chosen in pairs)
        cells = frame[selected].tolist()
        if are_within and not _is_about_volunteering(selected):
            return cells
        for row, own in self.among_selected.items():
            if (chosen := theirs[row]) is not None:
                both = own + chosen
                cells[row] = ", ".join(both.elements()) if are_ages else str(both.total())
        return cells


def taken_from(entry: ListedPeople, ages: Counter[str]) -> int:
    """How many of an entry's people are among those counted in `ages`, from which they are then removed."""
    key = entry.age if entry.age in ages else ANY_AGE
    taken = min(entry.people, ages[key])
    ages[key] -= taken
    return taken


def lists_the_chosen(name: str, texts: pd.Series) -> bool:
    """Whether a column says who was selected."""
    if says_voluntary(name):
        return False
    if side_of(name) in LEAVING or (_is_about_volunteering(name) and texts.str.contains(r"\d").any()):
        return True
    return any(side_of(text) is LayoffStatus.SPARED for text in texts.unique()) and any(
        side_of(text) in LEAVING for text in texts.unique()
    )


def _are_flags(cells: pd.Series, selected: pd.Series) -> bool:
    """Whether 1 and 0 say yes and no, as they do beside a column of words."""
    return bool(cells.isin(["", "0", "1"]).all() and not selected.str.contains(r"\d").any())


def _marked_rows(name: str, cells: pd.Series) -> Mask:
    """A mark under “Involuntary” is no volunteer's. A No there may be that of someone who stays."""
    if not says_voluntary(name):
        return (cells == "v").to_numpy()
    return cells.isin(["1", "v", *filter(says_taken, cells.unique())]).to_numpy()


def people_in(cell: str, are_ages: bool) -> Counter[str] | None:
    """The people in a cell, by age or else under ANY_AGE; None if it cannot be read."""
    if folded(cell) in NOBODY:
        return Counter()
    if not are_ages:
        return Counter({ANY_AGE: int(float(cell))}) if re.fullmatch(r"\d{1,6}(\.0+)?", cell) else None
    ages = ages_in(cell)
    return None if ages is None else Counter(age for age, times in ages for _ in range(times))
