"""The side panel of the Selection page."""

from dash.development.base_component import Component

from analytics.claim.columns import Column
from analytics.methods.selection.method import SELECTION
from components.ui import rule_editor as rules
from components.ui.controls import Controls, button, group, row
from components.ui.reading_controls import reading_controls
from components.ui.view import View

SOURCES = {"flow": "Flow data", "table": "List of decisions", "typed": "Typed tables"}
CUTS = {
    "date": "Date of termination",
    "quarter": "Calendar quarter",
    "unit": "Unit, summing its dates",
}
ERRORS = {"robins-breslow-greenland": "Robins-Breslow-Greenland", "hauck": "Hauck"}
NAMING_COLUMNS = ("adverse", "protected", "strata", "count", "include", "blank_means_no")


def controls(view: View) -> list[Component]:
    """The panel for the data and the tests, and where records are tabulated, the cut-offs and rows."""
    study, settings = view.study, view.analysis.of(SELECTION)
    panel = Controls(view.analysis, "selection")
    columns = {} if settings.needs == "nothing" else rules.columns_of(study, "selection")
    parts = [group("Data", _sources(view), *_tabulation(view, panel, columns))]
    parts.append(
        group(
            "Testing",
            panel.radio("sides", {"two": "Two-sided", "one": "One-sided"}),
            panel.number("level"),
            panel.radio("standard_error", ERRORS),
            panel.toggle("continuity"),
        )
    )
    if settings.needs != "nothing":
        sweep = row(panel.number("sweep_from"), panel.number("sweep_to"))
        if settings.needs == "table" or study.claim.is_by_age:
            parts.append(group("Age cut-offs", sweep, is_open=False))
        parts.append(rules.row_choice(study, "selection", columns))
    if settings.needs == "table":
        parts += filter(None, [reading_controls(view, "selection")])
    return parts


def _sources(view: View) -> Component:
    """Another source has other columns, so it starts from what the case saved for it, or afresh."""
    saved, needs = view.revision.analysis.of(SELECTION), view.analysis.of(SELECTION).needs
    values = saved.model_dump(mode="json", exclude_none=True)
    buttons = []
    for source, label in SOURCES.items():
        its_needs = saved.replace(source=source).needs
        changes = {
            f"selection.{name}": values.get(name) if its_needs == saved.needs else None
            for name in NAMING_COLUMNS
        }
        chosen = its_needs == needs
        buttons.append(button(label, {} if chosen else changes | {"selection.source": source}, chosen))
    return row(*buttons)


def _tabulation(view: View, panel: Controls, columns: dict[str, Column]) -> list[Component | None]:
    study, settings = view.study, view.analysis.of(SELECTION)
    if settings.needs == "nothing":
        return []
    if settings.needs == "flow":
        return [panel.radio("cut", CUTS), panel.date("since"), panel.date("until")]
    numeric = [name for name, column in columns.items() if column.kind == "numbers"]
    return [
        rules.rule_editor(study, "selection.adverse", columns),
        rules.rule_editor(study, "selection.protected", columns),
        rules.column_select(study, "selection.strata", columns),
        rules.column_select(study, "selection.count", numeric, "One row a person"),
    ]
