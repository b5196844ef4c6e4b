"""The side panel of the Curves page."""

from contextlib import suppress

from dash.development.base_component import Component

from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.curves.estimates import accumulate
from analytics.methods.curves.method import CURVES
from analytics.methods.curves.settings import Accumulation
from components.ui.controls import Controls, button, group, row, significance_box
from components.ui.view import View

CURVE_KINDS = {"hazard-ratio": "Ratio of rates", "incidence": "Chance so far", "conditional": "Among stayers"}


def controls(view: View) -> list[Component]:
    """The panel for the figure, the smoothing, the Cox models' dates, the limits and the curves' start."""
    study, settings = view.study, view.analysis.of(CURVES)
    flow, panel = study.timeline, Controls(view.analysis, "curves")
    automatic = None
    with suppress(InputError):  # the panel is where a bad choice of groups gets corrected
        pools = Pools(flow, study.scope("curves").own.at_any_time.keeping())
        automatic = study.engine.compute(accumulate, pools, settings.only(Accumulation)).default_bandwidth

    widest = min(max(flow.window.days / 2, 60, settings.bandwidth or 0), 3650)
    return [
        group("Figure", panel.radio("curve", CURVE_KINDS)),
        group(
            "Smoothing",
            panel.slider(
                "bandwidth", log=True, ends=("Detailed", "Smooth"), limits=(7, widest), automatic=automatic
            ),
            button("Let the data choose", {"curves.bandwidth": None}, chosen=settings.bandwidth is None),
        ),
        group("Cox models", panel.date("cox_from"), panel.date("cox_to"), is_open=False),
        group(
            "Limits and start",
            significance_box(view.analysis),
            row(panel.number("resamples"), panel.number("seed")),
            panel.date("start"),
            is_open=False,
        ),
        panel.reset(),
    ]
