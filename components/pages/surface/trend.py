"""The prior of the steady trend with age, `slope_sd`: its slider, and what it means as an odds ratio."""

import math
from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.surface.grid import age_span
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.settings import SCEPTICAL_SLOPE_SD, VAGUE_SLOPE_SD, GridSettings
from analytics.stats.significance import critical_value
from cache.engine import NotReady
from components.ui import wording
from components.ui.controls import Controls
from components.ui.view import View

NAMES = {SCEPTICAL_SLOPE_SD: "sceptical", VAGUE_SLOPE_SD: "vague"}
STEP = 0.125  # in log₁₀; each stop is a fit of its own, so there are few
LEVEL = 0.95
ANY_FACTOR = 1000


def allows(deviation: float) -> str:
    """The words for how far a log odds ratio with this prior standard deviation may move the odds."""
    factor = math.exp(critical_value(LEVEL) * deviation)
    if factor > ANY_FACTOR:
        return "may multiply or divide the odds by almost any amount"
    chance = wording.setting_percent(LEVEL)
    return f"is {chance} likely to multiply or divide the odds by less than {wording.ratio(factor)}"


def statement(slope_sd: float, span: int) -> str:
    """The prior as an odds ratio for ten years of age, on a grid whose ages span so many years."""
    return f"Beforehand, the steady trend over ten years of age {allows(slope_sd * 10 / span)}."


def about_both(span: int) -> str:
    """The sentence that says what the sceptical and the vague prior of the trend allow."""
    sceptical, vague = (allows(slope_sd * 10 / span) for slope_sd in NAMES)
    return (
        f"Under the sceptical prior, the steady trend over ten years of age {sceptical}; under the vague one "
        f"it {vague}."
    )


def worded_slider(c: Controls, meaning: str) -> list[Component]:
    """A section's slider of `slope_sd`, with what its value means."""
    slider = c.slider("slope_sd", STEP, log=True, ends=("Sceptical", "Vague"))
    return [slider, html.P(meaning, className="statement")] if meaning else [slider]


def trend_slider(view: View) -> list[Component]:
    """The surface's slider of `slope_sd`, worded for the case's own ages where they can be read."""
    settings, meaning = view.analysis.of(SURFACE), ""
    with suppress(InputError, NotReady):
        study = view.study
        comparison = settings.compared(study.case_comparison).keeping()
        if comparison.is_by_age:
            sets, grid = Pools(study.timeline, comparison), settings.only(GridSettings)
            meaning = statement(settings.slope_sd, study.engine.compute(age_span, sets, grid))
    return worded_slider(Controls(view.analysis, "surface"), meaning)
