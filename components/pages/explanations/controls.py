"""The side panel of the Explanations page: a list to tick and to put in order."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.claim.factors import USUAL_TENURE_BANDS, Factor
from analytics.errors import InputError
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.explanations.result import ExplanationsResult
from analytics.methods.explanations.ties import allowing_for
from analytics.methods.selection.method import SELECTION
from analytics.records.words import capitalised, folded
from components.ui.controls import (
    button,
    changing,
    data,
    group,
    holding_lists,
    list_edit,
    row,
    significance_box,
)
from components.ui.rule_editor import column_select, meaning_lines
from components.ui.view import View

KINDS = ("within", "adjust_for")
MOST_OF_A_KIND = 10  # the comparison's limit on each


def controls(view: View) -> list[Component]:
    """The explanations to tick, their order, and the few other settings."""
    study = view.study
    parts = [_sources(study)] if study.has_flow and study.settings(SELECTION).needs == "table" else []
    try:
        result = study.result(EXPLANATIONS)
    except InputError:  # the answer says why
        return parts
    columns = [*result.comparison.within, *result.comparison.adjust_for]
    meanings = meaning_lines(study, "explanations.order", columns)
    return [
        group("Allow for", *parts, _ticks(study, result), *_order(result.factors), *meanings),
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


def _ticks(study: Study, result: ExplanationsResult) -> Component:
    """Every column that could be ticked, in the file's order, so that none moves under the pointer."""
    comparison = result.comparison
    chosen = {folded(name): (kind, name) for kind in KINDS for name in getattr(comparison, kind)}
    is_full = max(len(comparison.within), len(comparison.adjust_for)) >= MOST_OF_A_KIND
    ticks = []
    for column in result.candidates:
        is_unit = allowing_for(comparison.keeping(), column).within
        is_on = folded(column.name) in chosen
        kind, name = chosen.pop(folded(column.name), ("within" if is_unit else "adjust_for", column.name))
        ticks.append(_tick(column.name, kind, [name], is_on, disabled=is_full and not is_on))
    if (result.is_flow and result.outcome.has_careers) or comparison.tenure_bands:
        bands = comparison.tenure_bands or USUAL_TENURE_BANDS
        ticks.append(_tick("Tenure", "tenure_bands", bands, bool(comparison.tenure_bands)))
    ticks += [_tick(name, kind, [name], True) for kind, name in chosen.values()]
    return html.Ul(ticks, className="ticks", **holding_lists(study.changes_to(comparison)))


def _tick(label: str, kind: str, values: Sequence[Any], is_on: bool, disabled: bool = False) -> Component:
    state = str(is_on).lower()
    marks: dict[str, Any] = (
        {"aria-checked": state} | data(ticked=state) | list_edit({f"comparison.{kind}": values})
    )
    return html.Li(html.Button(label, type="button", role="checkbox", disabled=disabled, **marks))


def _order(factors: Sequence[Factor]) -> list[Component]:
    """The explanations in the order in which they enter, with arrows to move them."""
    if len(factors) < 2:
        return []
    rows = []
    for place, factor in enumerate(factors):
        name = capitalised(factor.name)
        arrows = [
            _arrow(arrow, f"Move {name} {way}", factors, place, place + move)
            for arrow, way, move in (("↑", "up", -1), ("↓", "down", 1))
        ]
        rows.append(html.Li([html.Span(f"{place + 1}. {name}"), *arrows]))
    return [html.Span("In this order", className="label"), html.Ol(rows, className="ticks")]


def _arrow(arrow: str, label: str, factors: Sequence[Factor], old: int, new: int) -> Component:
    order = [factor.key for factor in factors]
    order.insert(max(new, 0), order.pop(old))
    named: dict[str, Any] = {"aria-label": label} | changing({"explanations.order": order})
    return html.Button(arrow, type="button", title=label, disabled=not 0 <= new < len(order), **named)
