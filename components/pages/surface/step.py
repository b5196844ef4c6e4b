"""A sudden step in the surface at a stated age or date: its controls, its offer, and its words."""

from dash import html
from dash.development.base_component import Component

from analytics.case.analysis import Analysis
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.result import SurfaceResult
from components.ui import wording
from components.ui.blocks import Block, Note, Widget
from components.ui.controls import Controls, button, group, row


def step_controls(analysis: Analysis) -> Component:
    """The panel's group for the step, folded away until there is one."""
    c, settings = Controls(analysis, "surface"), analysis.of(SURFACE)
    has_step = bool(settings.step_age or settings.step_date)
    size = c.slider("step_sd", 0.1, log=True, ends=("Small", "Large")) if has_step else None
    return group("Step", row(c.number("step_age", "none"), c.date("step_date")), size, is_open=has_step)


def about_step(result: SurfaceResult) -> list[Block]:
    """The note on any step that is allowed, and a button for each that the check of fit suggests."""
    settings, fit = result.settings, result.fit
    offers = []
    if fit.step_age and not settings.step_age:
        offers.append(button(f"Allow a step at age {fit.step_age}", {"surface.step_age": fit.step_age}))
    if fit.step_date and not settings.step_date:
        label = f"Allow a step on {wording.day(fit.step_date)}"
        offers.append(button(label, {"surface.step_date": fit.step_date}))
    blocks: list[Block] = [Widget(html.P(offers, className="departure"))] if offers else []
    return blocks + [Note(text) for text in _allowed(result)]


def _allowed(result: SurfaceResult) -> list[str]:
    settings, grid, steps = result.settings, result.grid, []
    if settings.step_age:
        steps.append(f"at age {settings.step_age}")
    if settings.step_date and (period := grid.period_of(settings.step_date)):
        first = wording.day(grid.window.date(grid.first_days[period]))
        steps.append(f"for those aged {settings.step_age or grid.cutoff} or more from the period of {first}")
    text = (
        f"The surface may step {', and '.join(steps)}. No number here allows for a step having been picked "
        "after seeing the records."
    )
    return [text] if steps else []
