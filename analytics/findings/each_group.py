"""Every group at once: each value of a column against the reference group, allowing for their number."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analytics.claim.comparison import Comparison
from analytics.claim.outcome import Outcome
from analytics.claim.rules import Categories, Rules, is_vague, match
from analytics.decisions.decisions import Adapter
from analytics.decisions.plain_list import PlainList, read_list
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.findings.breakdown import ResultRow, whole_pool
from analytics.findings.pattern import PATTERN, Pattern, pattern_of
from analytics.methods.headline import Headline
from analytics.records.flow import NOT_RECORDED
from analytics.records.words import value_key
from analytics.stats.significance import holm

MOST_GROUPS = 20


@dataclass(frozen=True)
class EachGroup:
    """A row for each value of a column, in the order of their names."""

    column: str
    reference: Rules
    outcome: Outcome
    rows: tuple[ResultRow, ...]  # each named by its value

    def ratio_to_best(self, row: ResultRow) -> float | None:
        """A group's favourable rate over the best-off group's, as 29 CFR 1607.4(D) takes it."""
        best = max(rate or 0 for one in self.rows for rate in one.favourable_rates(self.outcome))
        own = row.favourable_rates(self.outcome)[0]
        return own / best if best and own is not None else None

    def changes_for(self, row: ResultRow) -> dict[str, Any]:
        """The changes of settings that make a row's group the case's."""
        groups = {"protected": {self.column: [row.name]}, "reference": self.reference}
        ages = {"protected_age": None, "reference_under": None}
        return {f"comparison.{name}": value for name, value in (groups | ages).items()}

    def summary(self) -> list[dict[str, Any]]:
        """The `findings.groups` of the JSON."""
        return [
            row.numbers(self.outcome)
            | {"p_adjusted": row.p_adjusted, "ratio_to_best": self.ratio_to_best(row)}
            for row in self.rows
        ]


def each_group(adapter: Adapter, column: str, engine: Engine, level: float) -> EachGroup:
    """The pattern of each group in turn, with Holm's correction. A row leaves out the other groups."""
    values, reference = engine.compute(groups_in, adapter, column)
    rows = []
    for value in values:
        own = replace(adapter, comparison=adapter.comparison.by_rules({column: (value,)}, reference))
        try:
            headline = engine.compute(pattern_of, own, level)
            rows.append(ResultRow(value, headline, engine.compute(whole_pool, own)))
        except InputError as error:
            rows.append(ResultRow(value, Headline(allowed_for="", note=error.notice), (0, 0)))
    tested = [row for row in rows if Pattern.of(PATTERN, row.headline, 1 - level).p is not None]
    adjusted = dict(
        zip((row.name for row in tested), holm([row.headline.p or 1 for row in tested]), strict=True)
    )
    rows = [replace(row, p_adjusted=adjusted.get(row.name)) for row in rows]
    return EachGroup(column, reference, adapter.outcome, tuple(rows))


def groups_in(adapter: Adapter, column: str) -> tuple[list[str], Rules]:
    """The values to test, and the reference group: the case's if the column sets it, or else the largest."""
    table, stated = adapter.table, adapter.comparison.reference
    values = Categories.of(table, column)
    known = [code for code in range(len(values.keys)) if _is_a_group(values, code)]
    if not 2 <= len(known) <= MOST_GROUPS:
        raise InputError(
            f"To test each group, “{column}” must hold from 2 to {MOST_GROUPS}, and it holds {len(known):,}.",
            "Change `comparison.each_of`.",
        )
    if rule := next((rule for name, rule in stated.items() if table.name(name) == table.name(column)), None):
        in_reference = set(values.codes[match(table, column, rule).member].tolist())
        return [values.labels[code] for code in known if code not in in_reference], stated
    by_column = adapter.comparison.by_rules({column: (values.labels[known[0]],)})
    sizes = np.bincount(values.codes, _people(adapter, by_column), len(values.keys))
    largest = max(known, key=lambda code: sizes[code])
    return [values.labels[code] for code in known if code != largest], {column: (values.labels[largest],)}


def _is_a_group(values: Categories, code: int) -> bool:
    is_unknown = values.keys[code] in (*values.unknown, value_key(NOT_RECORDED))
    return not (is_unknown or is_vague(values.labels[code]))


def _people(adapter: Adapter, comparison: Comparison) -> Any:
    """The people that each row stands for; None where every row is one."""
    if isinstance(adapter, PlainList):
        return read_list(adapter.table, adapter.settings, comparison).people
    return None
