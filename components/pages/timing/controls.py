"""The side panel of the Covariate timing page."""

from dash.development.base_component import Component

from analytics.claim.columns import Column
from analytics.methods.timing.method import TIMING
from components.ui.controls import Controls, button, group, row
from components.ui.reading_controls import reading_controls
from components.ui.rule_editor import column_select, columns_of
from components.ui.view import View

SECTION = "anticipatory"
STAYERS = {
    "latent": "A recorded level may be final",
    "final": "It is always final",
    "none": "Everybody moves on",
}
HAZARD_PRIORS = [(f"{factor}_shape", f"{factor}_rate") for factor in ("group", "level", "baseline")]
PROCESS_PRIORS = [("zeta_shape", "zeta_rate"), ("eta_shape", "eta_rate"), ("stay_weight", "move_weight")]
PAPER = {"by_group": False, "stayers": "final"} | {
    name: 0.001 for pair in PROCESS_PRIORS[:2] for name in pair
}


def controls(view: View) -> list[Component]:
    """The panel for the level's columns, the records, the level process, the priors and the MCMC run."""
    study, settings = view.study, view.analysis.of(TIMING)
    panel, columns = Controls(view.analysis, SECTION), columns_of(study, SECTION)
    is_roster = settings.needs == "flow"

    def column(name: str, *kinds: str) -> Component:
        names = [each.name for each in columns.values() if each.kind in kinds]
        return column_select(study, f"{SECTION}.{name}", names)

    def value(name: str, of: str | None) -> Component:
        held = columns.get(of or "", Column("", "text", {}, None)).values
        return column_select(study, f"{SECTION}.{name}", held, "Choose…")

    level = [
        column("level", "text", "numbers"),
        value("levels", settings.level),
        column("level_date", "dates", "numbers"),
    ]
    if is_roster:
        level.append(panel.radio("origin", {"hire": "Hire", "birth": "Birth"}))
        reading = [panel.date("recorded_on")]
    else:
        level += [column("duration", "numbers"), column("event", "text", "numbers")]
        level.append(value("event_value", settings.event))
        reading = [column(name, "numbers") for name in ("start_age", "entry", "recorded")]
    return [
        group("Level", *level, panel.numbers("intervals")),
        group("Records", *reading, panel.toggle("lenient"), is_open=not is_roster or settings.lenient),
        group(
            "Level process",
            panel.toggle("by_group"),
            panel.radio("waits", {"gamma": "Gamma", "exponential": "Exponential"}),
            panel.radio("stayers", STAYERS),
            *(row(*map(panel.number, pair)) for pair in PROCESS_PRIORS),
            panel.number("start_weight"),
            button("As in the paper", {f"{SECTION}.{name}": choice for name, choice in PAPER.items()}),
            is_open=False,
        ),
        group(
            "Priors of the risks", *(row(*map(panel.number, pair)) for pair in HAZARD_PRIORS), is_open=False
        ),
        group(
            "MCMC", row(panel.number("draws"), panel.number("rounds")), panel.number("seed"), is_open=False
        ),
        *filter(None, [reading_controls(view, SECTION)]),
    ]
