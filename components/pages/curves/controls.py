"""The side panel of the Curves page."""

from contextlib import suppress

from dash.development.base_component import Component

from analytics.errors import InputError
from analytics.methods.curves.estimates import accumulate
from analytics.methods.curves.groups import column_values
from analytics.methods.curves.settings import Accumulation
from components.ui.controls import Controls, button, group, row
from components.ui.view import View


def controls(view: View) -> list[Component]:
    study, settings = view.study, view.analysis.curves
    flow, c = study.flow, Controls(view.analysis, "curves")
    values = study.engine.compute(column_values, flow)
    automatic = None
    with suppress(InputError):  # the panel is where a bad choice of groups gets corrected
        automatic = study.engine.compute(accumulate, flow, settings.only(Accumulation)).default_bandwidth

    def offered(choices: list[str], *chosen: str | None) -> list[str]:
        """With what is chosen already, so that a choice that no longer fits can be removed."""
        return list(dict.fromkeys([*choices, *filter(None, chosen)]))

    if settings.group_by:
        held = values.get(settings.group_by, [])
        groups = [
            c.select("protected_values", offered(held, *settings.protected_values), multi=True),
            c.select("reference_values", offered(held, *settings.reference_values), "Everyone else", True),
        ]
    else:
        groups = [c.number("cutoff"), c.number("reference_under", str(settings.cutoff))]
    others = [name for name in flow.columns if name not in (settings.group_by, flow.id_column)]
    strata = [name for name in others if name in values]
    widest = min(max(flow.window.days / 2, 60, settings.bandwidth or 0), 3650)
    return [
        group(
            "Smoothing",
            c.slider(
                "bandwidth", log=True, ends=("Detailed", "Smooth"), limits=(7, widest), automatic=automatic
            ),
            button("Let the data choose", {"curves.bandwidth": None}, chosen=settings.bandwidth is None),
        ),
        group("Groups", c.select("group_by", offered(list(values), settings.group_by), "Age"), *groups),
        group(
            "Cox models",
            c.select("adjust_for", offered(others, *settings.adjust_for), "Nothing", multi=True),
            c.select("stratify_by", offered(strata, *settings.stratify_by), "Nothing", multi=True),
            c.date("cox_from"),
            c.date("cox_to"),
            is_open=False,
        ),
        group(
            "Limits and start",
            c.number("level"),
            row(c.number("resamples"), c.number("seed")),
            c.date("start"),
            is_open=False,
        ),
        c.reset(),
    ]
