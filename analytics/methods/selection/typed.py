"""Typed 2×2 tables as decisions, so that Findings reads them as it reads any other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.claim.comparison import Comparison, GroupName
from analytics.claim.outcome import ADVERSE_OUTCOME, Outcome
from analytics.claim.rows import RowChoice, Rows
from analytics.decisions.decisions import Adapter, Decisions
from analytics.methods.selection.settings import Tabulation
from analytics.methods.selection.strata import typed_strata
from analytics.records.table import Table

NAMES = GroupName("Others", "the others"), GroupName("Protected", "the protected group")


@dataclass(frozen=True, eq=False)
class TypedCounts(Adapter[Table]):
    """A unit for each typed table. The records hold only the tables' names."""

    cells: Sequence[Sequence[int]] = ()

    @classmethod
    def of(cls, settings: Tabulation, comparison: Comparison) -> "TypedCounts":
        """The tables of a `[selection]` section. It is an error if there is none."""
        strata, digest = typed_strata(settings), "".join(table.digest for table in settings.tables)
        names = Table(pd.DataFrame({"Table": strata.names}), np.arange(len(strata.names)) + 1, digest)
        return cls(names, comparison, strata.cells.tolist())

    @property
    def outcome(self) -> Outcome:
        """A typed table says only that the outcome was adverse."""
        return ADVERSE_OUTCOME

    def identifies_people(self, column: str) -> bool:
        """Never, since there are only counts."""
        return False

    def read(self) -> Decisions:
        """A stretch of one day for each group of each table."""
        chosen, spared = np.array(self.cells, np.int64).reshape(-1, 2).T
        used = np.flatnonzero(chosen + spared)
        return Decisions(
            entry=np.zeros_like(used),
            last_day=np.ones_like(used),
            size=(chosen + spared)[used],
            chosen=chosen[used],
            protected=used % 2 == 0,
            person=used,
            unit=used // 2,
            unit_names=self.table.frame["Table"].tolist(),
            covariates={},
            names=NAMES,
            outcome=self.outcome,
            rows=Rows(self.table, RowChoice()),
        )
