"""The line under a picked column that says what it is taken to mean, and changes that."""

from typing import Any

from dash import ALL, Input, ctx, dcc, html
from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.case.used_columns import as_used
from analytics.claim.columns import Column
from analytics.records.columns.meaning import Meaning
from analytics.records.source import Kind, for_column
from analytics.records.words import folded, quoted, value_key
from components.ui import actions
from components.ui.blocks import Changes
from components.ui.controls import button, labelled, labelled_options, row
from components.ui.needs import Need, callback, current_view

KINDS: dict[Kind, str] = {
    "amount": "an amount",
    "category": "categories",
    "grade": "ordered grades",
    "date": "dates",
    "age": "ages",
    "id": "ids",
}


def meaning_line(study: Study, setting: str, column: Column) -> Component | None:
    """A column's kind with examples, a button for the likeliest other kind, and the rest folded away."""
    if not column.meaning:
        return None
    section = setting.partition(".")[0]
    meaning = as_used(column.meaning, getattr(study.analysis, section))
    words = f"{meaning.name}: {KINDS[meaning.kind]}, such as {quoted(meaning.examples[:2])}."
    if meaning.unknown:
        words += f" Unknown: {quoted(meaning.unknown, most=3)}."
    kinds = [
        button(label.removeprefix("an ").capitalize(), _to_kind(study, meaning, kind), kind == meaning.kind)
        for kind, label in KINDS.items()
    ]
    more = [row(*kinds), _values_box(study, setting, column, "unknown", "Values that mean unknown")]
    if meaning.kind == "grade" and column.values:
        more.append(_values_box(study, setting, column, "kinds", "Grades, from the lowest"))
    other = None if setting == "pay.pay" else _likeliest_other(meaning)
    switch = button(f"Read as {KINDS[other]}", _to_kind(study, meaning, other)) if other else None
    return html.Div([html.Details([html.Summary(words), *more]), switch], className="meaning")


def _likeliest_other(meaning: Meaning) -> Kind | None:
    if not meaning.is_numeric or meaning.kind in ("age", "date"):
        return None
    return "category" if meaning.kind == "amount" else "amount"


def _to_kind(study: Study, meaning: Meaning, kind: Kind) -> Changes:
    changes: dict[str, Any] = {"columns.kinds": _with(study.analysis.columns.kinds, meaning.name, kind)}
    listed = study.analysis.model_dump(include={"pay": {"categories"}})["pay"]["categories"]
    if len(rest := [name for name in listed if folded(name) != folded(meaning.name)]) < len(listed):
        changes["pay.categories"] = rest
    return changes


def _with(setting: dict[str, Any], column: str, value: Any) -> dict[str, Any]:
    return {name: its for name, its in setting.items() if folded(name) != folded(column)} | {column: value}


def _values_box(study: Study, setting: str, column: Column, part: str, label: str) -> Component:
    """A dropdown of the column's values. Its id holds those shown, so that the callback sees a change."""
    assert column.meaning
    stated = for_column(study.analysis.columns.kinds, column.name)
    chosen = column.meaning.unknown if part == "unknown" else stated if isinstance(stated, tuple) else ()
    taken = set(map(value_key, chosen))
    options = {value: value for value in chosen}
    options |= {value: its for value, its in column.values.items() if value_key(value) not in taken}
    identity = {"meaning": part, "of": _packed([column.name]), "under": setting, "shown": _packed(chosen)}
    placeholder = "Only a blank" if part == "unknown" else "As their spelling shows"
    box = dcc.Dropdown(
        labelled_options(options), list(chosen), id=identity, multi=True, placeholder=placeholder
    )
    return labelled(label, box)


def _packed(texts: Any) -> str:
    """Users' text in a form that is safe in a component's id."""
    return "\0".join(texts).encode().hex()


@callback(Need.MEMBER, Input({"meaning": ALL, "of": ALL, "under": ALL, "shown": ALL}, "value"))
def edit_values(_: list[list[str] | None]) -> None:
    """Puts an edited list of marks for unknown, or of grades, into this view's settings."""
    for box in ctx.inputs_list[0]:
        place, values = box["id"], box.get("value") or []
        if _packed(values) != place["shown"]:
            part, column = place["meaning"], bytes.fromhex(place["of"]).decode()
            setting = getattr(current_view().analysis.columns, part)
            value = values if values or part == "unknown" else "grade"
            actions.change({f"columns.{part}": _with(setting, column, value)})
