"""The side panel of the Explanations page: a list to tick and to put in order."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.claim.factors import USUAL_TENURE_BANDS, Factor, limited_to
from analytics.errors import InputError
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.explanations.result import ExplanationsResult
from analytics.methods.explanations.ties import allowing_for
from analytics.methods.selection.method import SELECTION
from analytics.records.words import capitalised, folded
from components.ui.blocks import Changes
from components.ui.controls import button, changing, group, row, significance_box
from components.ui.rule_editor import column_select, meaning_lines
from components.ui.view import View

MOST_OF_A_KIND = 10  # the comparison's limit on `within`, and on `adjust_for`


def controls(view: View) -> list[Component]:
    """The explanations that are ticked, in order, then those that could be, and the few other settings."""
    study = view.study
    parts = [_sources(study)] if study.has_flow and study.settings(SELECTION).needs == "table" else []
    try:
        result = study.result(EXPLANATIONS)
    except InputError:  # the answer says why
        return parts
    items = [*(_ticked(study, result, factor) for factor in result.factors), *_unticked(study, result)]
    columns = [*result.comparison.within, *result.comparison.adjust_for]
    meanings = meaning_lines(study, "explanations.order", columns)
    return [
        group("Allow for, in this order", *parts, html.Ul(items, className="ticks"), *meanings),
        group(
            "More",
            column_select(study, "explanations.beyond_control", columns),
            significance_box(view.analysis),
            is_open=False,
        ),
    ]


def _sources(study: Study) -> Component:
    on_flow = study.uses_flow(EXPLANATIONS.section)
    return row(
        button("Flow data", {"explanations.source": None}, on_flow),
        button("List of decisions", {"explanations.source": "table"}, not on_flow),
    )


def _ticked(study: Study, result: ExplanationsResult, factor: Factor) -> Component:
    factors = result.factors
    without = limited_to(result.comparison, [other for other in factors if other != factor])
    place, name = factors.index(factor), capitalised(factor.name)
    arrows = [
        _arrow(arrow, f"Move {name} {way}", factors, place, place + move)
        for arrow, way, move in (("↑", "up", -1), ("↓", "down", 1))
    ]
    return html.Li([_tick(name, study.changes_to(without), True), *arrows])


def _unticked(study: Study, result: ExplanationsResult) -> list[Component]:
    comparison = result.comparison
    chosen = set(map(folded, (*comparison.within, *comparison.adjust_for)))
    is_full = max(len(comparison.within), len(comparison.adjust_for)) >= MOST_OF_A_KIND
    options = [
        (column.name, allowing_for(comparison, column))
        for column in (() if is_full else result.candidates)
        if folded(column.name) not in chosen
    ]
    if result.is_flow and not comparison.tenure_bands:
        options.append(("Tenure", comparison.replace(tenure_bands=USUAL_TENURE_BANDS)))
    return [html.Li(_tick(name, study.changes_to(wanted), False)) for name, wanted in options]


def _tick(name: str, changes: Changes, is_on: bool) -> Component:
    state: dict[str, Any] = {"aria-checked": str(is_on).lower()}
    return html.Button(name, type="button", role="checkbox", **state, **changing(changes))


def _arrow(arrow: str, label: str, factors: Sequence[Factor], old: int, new: int) -> Component:
    order = [factor.key for factor in factors]
    order.insert(max(new, 0), order.pop(old))
    named: dict[str, Any] = {"aria-label": label} | changing({"explanations.order": order})
    return html.Button(arrow, type="button", title=label, disabled=not 0 <= new < len(order), **named)
