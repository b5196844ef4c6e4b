"""The Pay page's tables that take the gap apart: by date, unit, qualification and plaintiff."""

from collections.abc import Callable, Sequence

from analytics.methods.pay.plaintiffs import Comparator, PlaintiffPay
from analytics.methods.pay.result import Amount, PayResult, Regression
from analytics.records.words import capitalised
from components.pages.pay import words
from components.ui import wording
from components.ui.blocks import Block, Phrase, TableBlock, Text, joined
from components.ui.results_table import NONE, many_results, optional, p_value
from components.ui.wording import Shown

Cell = Callable[[Regression], Phrase]


def by_date(result: PayResult) -> list[Block]:
    """The table of the gap on each date, over all of them and at hire; nothing without any of those."""
    if not (rows := [*result.dates, *filter(None, (result.pooled, result.starting))]):
        return []
    columns = {"Pay": lambda row: words.date_of(row.label)} | _columns(result, rows)
    notes = []
    if result.pooled:
        notes.append("All dates together have an intercept for each unit on each date, and clustered errors.")
    if result.starting:
        notes.append("Starting pay is that of the day of hire, among those hired in the same year.")
    cells = [[cell(row) for cell in columns.values()] for row in rows]
    return [TableBlock("dates", "The gap over time, in numbers", list(columns), cells, " ".join(notes))]


def results(result: PayResult, key: str, title: str) -> TableBlock:
    """The table of the gap that the finding rests on, after the gap on each date if there are several."""
    rows = [*result.dates, result.leading] if result.is_pooled else [result.leading]
    first = "Date of pay" if result.is_pooled else "Pay"
    columns = {first: lambda row: words.date_of(row.label)} | _columns(result, rows)
    cells = [[cell(row) for cell in columns.values()] for row in rows]
    note = "A gap below 0 is lower pay. Standard deviations give only its size, and p is two-sided."
    return TableBlock(key, title, list(columns), cells, note)


def by_unit(result: PayResult) -> list[Block]:
    """The table of each unit's own gap, with the overall one as its total."""
    total = result.leading

    def name(row: Regression) -> str:
        return "All units" if row is total else row.label

    note = (
        "Each unit has a regression of its own. Among many, some will be significant by chance alone, and a "
        "small one can seldom be. The finding rests on the total."
    )
    if result.is_pooled:
        note += " Someone who moved between units counts in each."
    columns = {"Unit": name} | _columns(result, result.units)
    return many_results("units", "The gap in each unit", "unit", columns, result.units, total, note)


def _columns(result: PayResult, rows: Sequence[Regression]) -> dict[str, Cell]:
    columns: dict[str, Cell] = {"Employees": lambda row: wording.count(row.employees)}
    for place in range(len(result.groups)):
        columns |= _group_columns(result, place)
    if any(row.note for row in rows):
        columns["Note"] = lambda row: row.note or ""
    return columns


def _group_columns(result: PayResult, place: int) -> dict[str, Cell]:
    key, label = result.groups[place].column, words.label(result, place)
    whose = f", {label}" if len(result.groups) > 1 else ""
    interval = wording.interval_name(result.settings.level)
    return {
        label: lambda row: wording.count(row.groups[key].employees) if row.groups else NONE,
        f"Gap{whose}": lambda row: words.percent(row.gaps[key]) if row.gaps else NONE,
        f"{interval}{whose}": lambda row: words.limits(row.gaps[key]) if row.gaps else NONE,
        f"Standard deviations{whose}": lambda row: optional(_standard_deviations(row, key)),
        f"p{whose}": lambda row: p_value(row.gaps[key].p_two_sided if row.gaps else None),
    }


def _standard_deviations(row: Regression, key: str) -> float | None:
    gap = row.gaps.get(key)
    return abs(gap.estimate / gap.se) if gap and gap.se else None


def explained(result: PayResult) -> TableBlock:
    """The table of how much of each group's raw gap goes with each qualification."""
    rows: list[list[Phrase]] = []
    for place, group in enumerate(result.groups):
        raw, direct = (step.gaps[group.column].estimate for step in (result.steps[0], result.steps[-1]))
        parts = {
            capitalised(wording.listed(one.qualifications)): one.parts[group.column]
            for one in result.explained
        }
        for name, part in [*parts.items(), ("Unexplained", direct), ("Raw gap", raw)]:
            size = words.percent(Amount.of(part, group, result.settings.log))
            share = wording.percent(part / raw, 0) if raw else NONE
            whose = [words.label(result, place)] if len(result.groups) > 1 else []
            rows.append([*whose, name, size, share])
    columns = [*(["Group"] if len(result.groups) > 1 else []), "Part", "Gap", "Share of the raw gap"]
    note = (
        "A qualification's part is how far the groups differ on it, times what it is worth in pay. The "
        "shares add up to the whole in any order. A share below zero widens the gap."
    )
    return TableBlock("explained", words.dated("What explains the raw gap", result), columns, rows, note)


def peters_belson(result: PayResult) -> Block:
    """The sentence on each group's pay against the reference group's own equation."""
    found, level = result.peters_belson, result.settings.level
    sentences = [
        f"{capitalised(words.phrase(result, place))} were paid {words.less_or_more(gap)} than the reference "
        f"group's own equation predicts for them ({wording.interval_name(level)} {words.limits(gap)})."
        for place, group in enumerate(result.groups)
        if (gap := found.gaps.get(group.column))
    ]
    method = [f"{words.dated('This is the Peters-Belson gap', result)}."] if sentences else []
    return Text(" ".join([*sentences, *method, *filter(None, [found.note])]))


def plaintiffs(result: PayResult) -> list[Block]:
    """The table of each plaintiff's pay against the reference group's equation."""
    if not result.plaintiffs:
        return []
    columns: dict[str, Callable[[PlaintiffPay], Phrase]] = {"Name": lambda one: one.name}
    if any(one.day for one in result.plaintiffs):
        columns["On"] = lambda one: words.date_of(one.day or "")
    columns |= {
        _pay(result): lambda one: words.money(one.record.pay, result) if one.record else NONE,
        "Predicted": lambda one: NONE if one.predicted is None else words.money(one.predicted, result),
        "Difference": _difference,
        "Standard deviations": lambda one: optional(one.standard_deviations),
    }
    notes = {one.note or "" for one in result.plaintiffs}
    if len(notes) > 1:
        columns["Note"] = lambda one: one.note or ""
    note = (
        "Predicted is the typical pay of someone in the reference group with the same qualifications. "
        "One person's difference is no test: about 1 in 20 of that group lie beyond two standard deviations."
    )
    if len(notes) == 1:
        note = joined(*notes, note)
    rows = [[cell(one) for cell in columns.values()] for one in result.plaintiffs]
    return [TableBlock("plaintiffs", "Each plaintiff's pay", list(columns), rows, note)]


def plaintiffs_in_words(result: PayResult) -> list[str]:
    """A sentence for each plaintiff whose pay could be set against the reference group's equation."""
    paid = "paid a full-time rate of" if words.is_at_full_time(result) else "paid"
    return [
        f"{one.name} was {paid} {words.money(one.record.pay, result)}"
        f"{f' {words.on_date(one.day)}' if one.day else ''}. The typical pay of someone in the reference "
        f"group with the same qualifications was {words.money(one.predicted, result)}."
        for one in result.plaintiffs
        if one.record and one.predicted is not None
    ]


def _pay(result: PayResult) -> str:
    return "Pay at full time" if words.is_at_full_time(result) else "Pay"


def _difference(one: PlaintiffPay) -> Shown:
    if not (one.record and one.predicted and one.predicted > 0):
        return NONE
    return wording.percent(one.record.pay / one.predicted - 1, signed=True)


def comparators(result: PayResult) -> list[Block]:
    """A table for each plaintiff of the colleagues who are most like them."""

    def cells(name: str, one: Comparator) -> list[Phrase]:
        return [name, words.money(one.pay, result), *one.qualifications.values()]

    note = (
        "These are the nearest in qualifications, among the reference group in the same unit. Of several who "
        "are equally near, the first in the records are shown. Pay plays no part in the choice."
    )
    return [
        TableBlock(
            f"comparators-{number}",
            f"Those most like {one.name}",
            ["Employee", _pay(result), *one.record.qualifications],
            [cells(one.name, one.record), *(cells(other.who, other) for other in one.comparators)],
            note,
            personal=True,
        )
        for number, one in enumerate(result.plaintiffs, 1)
        if one.record and one.comparators
    ]
