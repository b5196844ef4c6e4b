"""The one editor of rules (analytics/claim/rules.py): for the comparison, and for a table's own groups."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from dash import ALL, Input, ctx, dcc, html
from dash.development.base_component import Component

from analytics.case.analysis import SECTIONS
from analytics.case.study import Study
from analytics.case.used_columns import NAMING_COLUMNS
from analytics.claim.columns import Column, guess_rule, guess_threshold, profile_columns
from analytics.claim.comparison import AS_BY_STATUTE
from analytics.claim.rules import Rule, Threshold
from analytics.errors import InputError
from analytics.records.source import Source
from analytics.records.words import value_key
from cache.engine import NotReady
from components.ui import actions
from components.ui.blocks import Block, Changes, Text, Widget
from components.ui.column_meanings import meaning_line
from components.ui.controls import Controls, button, data, date_box, group, labelled, labelled_options, row
from components.ui.needs import Need, callback, current_view

LIMIT_LABELS = {"at_least": "At least", "above": "Over", "at_most": "At most", "below": "Under"}


def columns_of(study: Study, section: str) -> dict[str, Column]:
    """The columns of a section's table; none where it is missing or unreadable, as the page's answer says."""
    settings = getattr(study.analysis, section)
    names_no_file = not isinstance(settings, Source)
    if study.uses_flow(section) or (names_no_file and study.has_flow):
        settings = Source()  # with no file of its own it shares the flow data, all its tables joined
    elif names_no_file:  # the columns of the case's first table
        settings = next((each for each in study.analysis.sources.values() if each.file_names), Source())
    try:
        return study.engine.compute(profile_columns, study.table(settings))
    except InputError:
        return {}


def default_age_date(study: Study) -> date:
    """The date on which a new rule reckons ages: the flow window's end if set, or else today."""
    return study.analysis.flow.end or date.today()


def offer(section: str, guess: Changes, words: str, more: Changes | None = None) -> list[Block]:
    """A button that accepts a guess at a section's settings, with any `more` that the guess needs."""
    changes = {f"{section}.{name}": value for name, value in guess.items()}
    accept = button("Start with this guess", {**changes, **(more or {})})
    accept.className = "primary"  # type: ignore[attr-defined]
    return [Text(f"A guess from the column names: {words}"), Widget(html.P(accept))]


def has_claim(study: Study) -> bool:
    """Whether the case has said who is protected, so that guessing a table's groups would depart."""
    return study.has_flow or study.case_comparison != AS_BY_STATUTE


def can_follow(study: Study, section: Source) -> bool:
    """Whether the case has a comparison, and the section's table has the columns for it."""
    try:
        return has_claim(study) and all(
            map(study.table(section).has, study.on_table(study.case_comparison, section).protected)
        )
    except InputError:
        return False


def rule_editor(study: Study, setting: str, columns: dict[str, Column]) -> Component:
    """The control for a setting's rules: an editor for each column, and a dropdown that adds one."""
    section, name = setting.split(".")
    field, rules = SECTIONS[section].model_fields[name], _rules(study, setting)
    editors = [
        _one_rule(study, setting, position, _column(columns, column)) for position, column in enumerate(rules)
    ]
    adder = dcc.Dropdown(
        [column for column in columns if column not in rules],
        None,
        id={"add_rule": setting},
        placeholder="Add another column…" if rules else "Choose a column…",
    )
    parts = [
        html.Legend(field.title, className="label"),
        *editors,
        html.Label([html.Span(f"{field.title}: add a column", className="unseen"), adder], className="field"),
        html.P(field.description, className="help"),
    ]
    return html.Div(html.Fieldset(parts), className="control", **data(rules=setting))


def row_choice(study: Study, section: str, columns: dict[str, Column]) -> Component:
    """The group of controls that say which rows count, and in which columns a blank means no."""
    settings = getattr(study.analysis, section)
    return group(
        "Rows",
        rule_editor(study, f"{section}.include", columns),
        column_select(study, f"{section}.blank_means_no", columns),
        is_open=bool(settings.include or settings.blank_means_no),
    )


def column_select(study: Study, setting: str, names: Any, placeholder: str = "None") -> Component:
    """A dropdown of `names` for a setting.

    It also lists what is chosen already, since a dropdown silently drops a value that it does not list.
    """
    section, name = setting.split(".")
    value = getattr(getattr(study.analysis, section), name)
    chosen = value if isinstance(value, tuple) else [value] if value else []
    options = list(dict.fromkeys([*names, *chosen]))
    control = Controls(study.analysis, section).select(name, options, placeholder, isinstance(value, tuple))
    lines = meaning_lines(study, setting, chosen) if name in NAMING_COLUMNS else []
    return html.Div([control, *lines]) if lines else control


def meaning_lines(study: Study, setting: str, names: Sequence[str]) -> list[Component]:
    """What each of some picked columns is taken to mean; nothing while a large file is being read."""
    try:
        columns = columns_of(study, setting.split(".")[0]) if names else {}
    except NotReady:
        return []
    return [
        line for name in names if (line := meaning_line(study, setting, _column(columns, name))) is not None
    ]


def _rules(study: Study, setting: str) -> dict[str, Rule]:
    section, name = setting.split(".")
    return getattr(getattr(study.analysis, section), name)


def _column(columns: dict[str, Column], name: str) -> Column:
    found = next((column for own, column in columns.items() if value_key(own) == value_key(name)), None)
    return columns.get(name) or found or Column(name, "text", {}, None)


def _one_rule(study: Study, setting: str, position: int, column: Column) -> Component:
    rules = _rules(study, setting)
    name, rule = list(rules.items())[position]

    def identity(part: str) -> dict[str, Any]:
        return {"rule": setting, "position": position, "part": part}

    def changing_to(label: str, new: Any) -> Component:
        changed = {other: new if other == name else old for other, old in rules.items()}
        return button(label, _changes(setting, {k: v for k, v in changed.items() if v is not None}))

    fields: list[Component]
    if isinstance(rule, Threshold):
        limits = [kind for kind in LIMIT_LABELS if kind in ("at_least", "at_most", *rule.limits)]
        boxes = {
            LIMIT_LABELS[kind]: dcc.Input(
                getattr(rule, kind), id=identity(kind), type="number", debounce=True
            )
            for kind in limits
        }
        fields = [row(*(labelled(label, box) for label, box in boxes.items()))]
        if rule.as_of:
            when = date_box(rule.as_of.isoformat(), id=identity("as_of"))
            orders = ["month-first", "day-first", "year-first"]
            order = dcc.Dropdown(orders, rule.date_order, id=identity("date_order"), placeholder="Detected")
            fields += [labelled("Years of age on", when), labelled("Order of the birth dates", order)]
        switch = changing_to("Pick values", []) if column.values and not rule.as_of else None
    else:
        values = dcc.Dropdown(
            _options(column, rule),
            list(rule),
            id=identity("values"),
            multi=True,
            placeholder="Choose values…",
        )
        fields = [html.Label([html.Span(f"Values of {name}", className="unseen"), values], className="field")]
        switch = changing_to("Use a threshold", guess_threshold(column)) if column.kind == "numbers" else None
    head = html.Div([html.Span(name), switch, changing_to("Remove", None)], className="rule-head")
    return html.Div([head, *fields, meaning_line(study, setting, column)], className="rule")


def _options(column: Column, chosen: tuple[str, ...]) -> list[Any]:
    """A value that is chosen keeps the rule's own spelling."""
    spelling = {value_key(value): value for value in chosen}
    options = {
        spelling.get(value_key(value), spelling.get(value_key(label), value)): label
        for value, label in column.values.items()
    }
    options |= {value: value or "(blank)" for value in chosen if value not in options}
    return labelled_options(options)


def _changes(setting: str, rules: dict[str, Any]) -> dict[str, Any]:
    """A comparison has ages or rules, so setting the one clears the other."""
    cleared: tuple[str, ...] = ()
    if setting == "comparison.protected":
        cleared = ("protected_age", "reference_under") if rules else ("reference",)
    return {setting: _written(rules)} | {f"comparison.{name}": None for name in cleared}


def _written(rules: dict[str, Any]) -> dict[str, Any]:
    return {
        name: rule.model_dump(mode="json", exclude_none=True) if isinstance(rule, Threshold) else rule
        for name, rule in rules.items()
    }


@callback(Need.MEMBER, Input({"add_rule": ALL}, "value"))
def add_rule(_: list[str | None]) -> None:
    """Adds a guessed rule for the column just chosen to this view's settings."""
    study = current_view().study
    for adder in ctx.inputs_list[0]:
        setting, name = adder["id"]["add_rule"], adder.get("value")
        if name and name not in (rules := _rules(study, setting)):
            column = _column(columns_of(study, setting.split(".")[0]), name)
            rule = guess_rule(column, default_age_date(study), adverse=setting.endswith(".adverse"))
            actions.change(_changes(setting, rules | {name: rule}))


@callback(Need.MEMBER, Input({"rule": ALL, "position": ALL, "part": ALL}, "value"))
def edit_rules(_: list[Any]) -> None:
    """Changes this view's settings to match the rule editors, where they differ."""
    study = current_view().study
    forms: dict[str, dict[int, dict[str, Any]]] = {}
    for field in ctx.inputs_list[0]:
        place = field["id"]
        forms.setdefault(place["rule"], {}).setdefault(place["position"], {})[place["part"]] = field.get(
            "value"
        )
    changes = {}
    for setting, form in forms.items():
        rules = _rules(study, setting)
        if len(form) == len(rules):  # otherwise the panel is about to be redrawn
            edited = {
                name: _read(form[position], rule) for position, (name, rule) in enumerate(rules.items())
            }
            if edited != rules:
                changes[setting] = _written(edited)
    if changes:
        actions.change(changes)


def _read(parts: dict[str, Any], old: Rule) -> Rule:
    if "values" in parts:
        return tuple(parts["values"] or ())
    if "as_of" in parts and (parts["as_of"] or "") < "1000":  # still being typed
        return old
    return Threshold.parse({part: value for part, value in parts.items() if value not in (None, "")})
