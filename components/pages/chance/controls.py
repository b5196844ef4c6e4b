"""The side panel of the Chance page."""

from dash.development.base_component import Component

from components.pages.surface.controls import prior_sliders
from components.pages.surface.trend import trend_slider
from components.ui.controls import Controls, group, row
from components.ui.view import View


def controls(view: View) -> list[Component]:
    """The panel for the plaintiff, the surface's prior and the lots."""
    analysis = view.analysis
    surface, own = Controls(analysis, "surface"), Controls(analysis, "chance")
    names = {number: each.name for number, each in enumerate(analysis.plaintiffs, 1)}
    return [
        *([group("Display", surface.select("plaintiff", names))] if len(names) > 1 else []),
        group("Prior", *prior_sliders(analysis), *trend_slider(view)),
        group("Lots", row(own.number("replays"), own.number("seed")), is_open=False),
    ]
