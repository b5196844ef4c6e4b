"""The side panel of the Selection page."""

from dash.development.base_component import Component

from analytics.claim.columns import Column
from analytics.methods.selection.method import SELECTION
from components.ui import rule_editor as rules
from components.ui.controls import Controls, button, group, row, significance_box
from components.ui.reading_controls import reading_controls
from components.ui.view import View

SOURCES = {
    "flow": "Flow data",
    "table": "List of decisions",
    "disclosure": "Layoff disclosure",
    "typed": "Typed tables",
}
CUTS = {
    "date": "Date of the decision",
    "quarter": "Calendar quarter",
    "unit": "Unit, summing its dates",
}
ERRORS = {"robins-breslow-greenland": "Robins-Breslow-Greenland", "hauck": "Hauck"}
NAMING_COLUMNS = ("adverse", "protected", "strata", "count", "chosen", "include", "blank_means_no")


def controls(view: View) -> list[Component]:
    """The panel for the data and the tests, and where records are tabulated, the cut-offs and rows."""
    study, settings = view.study, view.analysis.of(SELECTION)
    panel = Controls(view.analysis, "selection")
    is_disclosure = settings.source == "disclosure"  # which names its own columns
    columns = {} if is_disclosure or settings.needs == "nothing" else rules.columns_of(study, "selection")
    parts = [group("Data", _sources(view), *_tabulation(view, panel, columns))]
    sides = panel.radio("sides", {"two": "Two-sided", "one": "One-sided"})
    parts.append(group("Testing", sides, significance_box(view.analysis)))
    variants = panel.radio("standard_error", ERRORS), panel.toggle("continuity")
    is_varied = settings.standard_error == "hauck" or settings.continuity
    parts.append(group("Variants of the test", *variants, is_open=is_varied))
    if settings.needs != "nothing":
        sweep = row(panel.number("sweep_from"), panel.number("sweep_to"))
        if settings.needs == "table" or study.claim.is_by_age:
            parts.append(group("Age cut-offs", sweep, is_open=False))
        if not is_disclosure or settings.include:
            parts.append(rules.row_choice(study, "selection", columns))
    if settings.needs == "table":
        parts += filter(None, [reading_controls(view, "selection")])
    return parts


def _sources(view: View) -> Component:
    """Another source has other columns, so it starts from what the case saved for it, or afresh."""
    saved, shown = view.revision.analysis.of(SELECTION), view.analysis.of(SELECTION)
    values = saved.model_dump(mode="json", exclude_none=True)
    can_be = {"table": len(saved.file_names) < 2, "disclosure": bool(saved.file_names)}
    buttons = []
    for source, label in SOURCES.items():
        if not can_be.get(source, True):
            continue
        changes = {
            f"selection.{name}": values.get(name) if source == saved.kind else None for name in NAMING_COLUMNS
        }
        chosen = source == shown.kind
        if source == "flow" and view.study.is_about_hiring:
            label = "Applicants or hires"
        buttons.append(button(label, {} if chosen else changes | {"selection.source": source}, chosen))
    return row(*buttons)


def _tabulation(view: View, panel: Controls, columns: dict[str, Column]) -> list[Component | None]:
    study, settings = view.study, view.analysis.of(SELECTION)
    if settings.kind in ("typed", "disclosure"):
        return [panel.toggle("count_volunteers")] if settings.count_volunteers else []
    if settings.needs == "flow":
        own_dates = [panel.date(name) for name in ("since", "until") if getattr(settings, name)]
        return [None if study.is_about_hiring else panel.radio("cut", CUTS), *own_dates]
    numeric = [name for name, column in columns.items() if column.kind == "numbers"]
    return [
        rules.rule_editor(study, "selection.adverse", columns),
        rules.rule_editor(study, "selection.protected", columns),
        rules.column_select(study, "selection.strata", columns),
        rules.column_select(study, "selection.count", numeric, "One row a person"),
        rules.column_select(study, "selection.chosen", numeric)
        if settings.chosen or not settings.adverse
        else None,
    ]
