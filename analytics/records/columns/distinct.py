"""A column's name and distinct values: all that a guess at its meaning goes by."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from analytics.arrays import Floats, Integers
from analytics.records.flow import NOT_RECORDED
from analytics.records.table import Table
from analytics.records.values.numbers import possible_numbers
from analytics.records.words import name_words, value_key

MOST_WORDS = 5_000  # a guess looks at the commonest only


@dataclass(frozen=True, eq=False)
class ColumnValues:
    """The distinct values of a column, commonest first and without the blank."""

    title: str  # the name, as plain words
    texts: pd.Series
    rows: Integers  # that have each text
    numbers: Floats  # NaN for a text that is no number
    labels: dict[str, str]  # the file's own words for its codes

    @classmethod
    def of(cls, table: Table, name: str) -> Self:
        """The values of the column that the table calls `name`."""
        counts = table.frame[name].value_counts().drop(["", NOT_RECORDED], errors="ignore")
        texts = pd.Series(counts.index, dtype="str")
        labels = dict(table.value_labels.get(name, {}))
        return cls(name_words(name), texts, counts.to_numpy(np.int64), possible_numbers(texts), labels)

    def is_named(self, pattern: str) -> bool:
        """Whether the column's name holds a pattern."""
        return bool(re.search(pattern, self.title))

    @property
    def words(self) -> dict[str, str]:
        """The texts that are no numbers, each with its `value_key`."""
        texts = self.texts[np.isnan(self.numbers)].head(MOST_WORDS).tolist()
        return {text: value_key(text) for text in texts}

    @property
    def distinct_numbers(self) -> Floats:
        """The numbers, in order."""
        return np.unique(self.numbers[~np.isnan(self.numbers)])

    @property
    def is_mostly_numbers(self) -> bool:
        """Whether more rows hold a number than a word."""
        return bool(2 * self.rows[~np.isnan(self.numbers)].sum() > self.rows.sum())

    def without(self, texts: list[str]) -> "ColumnValues":
        """The values but for some."""
        kept = ~self.texts.isin(texts).to_numpy()
        rest = self.texts[kept].reset_index(drop=True)
        return ColumnValues(self.title, rest, self.rows[kept], self.numbers[kept], self.labels)
