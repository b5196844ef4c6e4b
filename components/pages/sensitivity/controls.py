"""The side panel of the Sensitivity page, and the parts of it that the Class and Age bands pages share."""

from dash.development.base_component import Component

from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from components.pages.surface.controls import presets, prior_sliders
from components.pages.surface.trend import trend_slider
from components.ui.controls import Controls, button, group, row
from components.ui.view import View


def controls(view: View) -> list[Component]:
    """The panel for the surface's prior and model, and for what is displayed."""
    analysis = view.analysis
    surface, own = Controls(analysis, "surface"), Controls(analysis, "sensitivity")
    names = {number: each.name for number, each in enumerate(analysis.plaintiffs, 1)}
    kinds = {"probability": "Probabilities", "odds": "Odds ratios"}
    comparing = (
        row(
            *(
                button(name, {"surface.map": kind}, kind == analysis.of(SURFACE).map)
                for kind, name in kinds.items()
            )
        ),
        own.radio("view", {"flat": "Flat", "3d": "3D"}),
    )
    return [
        group("Prior", *prior_sliders(analysis), *trend_slider(view), presets(analysis.of(SURFACE))),
        group(
            "Display",
            surface.slider("threshold", step=0.01),
            surface.select("plaintiff", names) if len(names) > 1 else None,
            *(comparing if analysis.of(SENSITIVITY).pinned else ()),
            own.slider("basis_vector", step=1),
        ),
        group(
            "Model",
            surface.radio("baseline", {"free": "Free", "smooth": "Smooth"}),
            row(surface.number("period_days"), surface.number("band_years")),
            surface.number("trace_share"),
            is_open=False,
        ),
    ]
