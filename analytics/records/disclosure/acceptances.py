"""Those in a disclosure who took an offer, where the list does not say that they volunteered.

“Accepted Offer” may be a buyout that people chose, or the severance offered to all who were laid off.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from analytics.arrays import Mask
from analytics.records.disclosure.layouts import AGE, COUNT, SUMMARY, TITLE, ListedPeople
from analytics.records.disclosure.status import LayoffStatus, side_of
from analytics.records.disclosure.volunteers import (
    LEAVING,
    NOT_TAKEN,
    TAKEN,
    VOLUNTARY,
    lists_the_chosen,
    people_in,
    says_taken,
    says_voluntary,
    taken_from,
)
from analytics.records.table import Table
from analytics.records.words import A_DATE, name_words

AN_OFFER = (
    r"\b(offer\w*|package|pkg|incentive|program\w*|plan|severance|separation|layoff|exit|retire\w*|window"
    rf"|erip|eri)\b|{VOLUNTARY}"
)
ANOTHER_OFFER = (
    r"\b(transfer|relocat\w+|redeploy\w*|reassign\w*|recall|(re)?hire|job|position|role|employment|retention"
    r"|cobra|health|medical|benefits?|pension|outplacement)\b"
)
PLAINLY_TAKEN = r"accept\w*|elected|participa(ted|nt|ting)"  # these need no word for the offer
OWN_LEAVING = r"(resigned|retired|erip|eri|early out)( y n| flag)?"
MERE_LABELS = r"\b(date|dt|on|flag|y n|yes no|no|num|number|of|ages?|who|whom|employees?|has)\b"
# A row's count of those who accepted is taken from the first of these sides that the row has.
LIKELIEST = (*LEAVING, None, LayoffStatus.EVERYONE, LayoffStatus.SPARED, LayoffStatus.INELIGIBLE)


@dataclass(eq=False)
class Acceptances:
    """Who in a table took an offer, and the table without the columns that would hinder its reading."""

    table: Table
    whole_rows: Mask
    by_row: dict[int, Counter[str]] = field(default_factory=dict)  # counts, by row and then by age
    columns: list[str] = field(default_factory=list)  # those that say so

    @classmethod
    def of(cls, table: Table) -> "Acceptances":
        """Those marked in a column such as “Accepted Offer”, or by such words in their row."""
        found = cls(table, np.zeros(len(table.frame), bool))
        for name, texts in table.frame.items():
            words = name_words(str(name))
            if "%" in str(name) or re.search("|".join((*TITLE, SUMMARY, ANOTHER_OFFER)), words):
                continue
            # A count of volunteers is left here only if no count of the selected could be set against it.
            is_count = says_voluntary(words) and texts.str.fullmatch(r"\d*").all()
            if _says_accepted(words) or re.fullmatch(OWN_LEAVING, words) or is_count:
                found._read_column(str(name))
            elif worded := [
                text for text in texts.unique() if _says_accepted(name_words(text)) and says_taken(text)
            ]:
                found.whole_rows |= texts.isin(worded).to_numpy()
                found.columns.append(str(name))
        return found

    def marked(self, entries: list[ListedPeople]) -> list[ListedPeople]:
        """The entries of the table, with those who took an offer split off."""
        left = {row: Counter(ages) for row, ages in self.by_row.items()}
        sides = defaultdict(list)
        for entry in entries:
            sides[entry.row].append(entry.side)
        found = []
        for entry in entries:
            taken = entry.people if self.whole_rows[entry.row] else 0
            if not taken and entry.row in left and entry.side == min(sides[entry.row], key=LIKELIEST.index):
                taken = taken_from(entry, left[entry.row])
            parts = replace(entry, people=entry.people - taken), replace(entry, people=taken, accepted=True)
            found += [part for part in parts if part.people] if taken else [entry]
        return found

    def _read_column(self, name: str) -> None:
        """A column of marks, counts or ages. A date or a sum of money marks its row too."""
        frame = self.table.frame
        rivals = [other for other in frame if other != name and lists_the_chosen(other, frame[other])]
        are_ages = bool(re.search(AGE, name_words(" ".join((name, *rivals[:1])))))
        for row, cell in enumerate(frame[name]):
            if people := people_in(cell, are_ages):
                self.by_row[row] = self.by_row.get(row, Counter()) | people
            elif says_taken(cell) or (people is None and re.match(rf"\W?\d|{A_DATE}", cell)):
                self.whole_rows[row] = True
            else:
                continue
            self.columns += [] if name in self.columns else [name]
        if rivals and (side_of(name) or re.search(f"{AGE}|{COUNT}", name_words(name))):
            self.table = replace(self.table, frame=frame.drop(columns=name))


def _says_accepted(words: str) -> bool:
    """Whether some words say that an offer to leave was taken, or else only “accepted”."""
    if not re.search(TAKEN, words) or re.search(f"{NOT_TAKEN}|{ANOTHER_OFFER}", words):
        return False
    return bool(
        re.search(AN_OFFER, words) or re.fullmatch(PLAINLY_TAKEN, re.sub(MERE_LABELS, "", words).strip())
    )
