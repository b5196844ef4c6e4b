"""The side panel of the Surface page."""

import math
from contextlib import suppress

from dash import dcc, html
from dash.development.base_component import Component

from analytics.case.analysis import Analysis
from analytics.errors import InputError
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.prior import ANISOTROPIES, PRESET_WEIGHTS, anisotropy_weights
from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.sensitivity.alternatives import paper_priors
from analytics.methods.surface.settings import SurfaceSettings
from cache.engine import NotReady
from components.pages.surface import words
from components.pages.surface.trend import trend_slider
from components.ui import wording
from components.ui.controls import Controls, button, group, labelled, row
from components.ui.view import View

PRESET_LABELS = ("Preferred", "Rougher", "Smooth in time")  # of `paper_priors`, in order
STEP = 0.05  # in log₁₀: twenty presses of an arrow key make a factor of ten
HALF_AN_OCTAVE = math.floor(math.log10(2) / 2 * 1e6) / 1e6  # rounded down, so that the slider reaches its end


def controls(view: View) -> list[Component]:
    """The panel for the prior, what is drawn, the model and the MCMC run."""
    c, settings = Controls(view.analysis, "surface"), view.analysis.of(SURFACE)
    threshold = c.slider("threshold", step=0.01)
    return [
        group("Prior", *prior_sliders(view.analysis), *trend_slider(view), presets(settings)),
        group("Weights, λ and ρ", *_about_smoothness(c, view), *_about_anisotropy(settings), is_open=False),
        group("The prior in plain words", *_elicitation(c, settings), is_open=False),
        group(
            "What is drawn",
            threshold,
            *_point(c, view),
            c.radio("view", {"3d": "3D", "flat": "Flat"}),
            is_open=False,
        ),
        group(
            "Model",
            c.radio("baseline", {"free": "Free", "smooth": "Smooth"}),
            c.number("level"),
            row(c.number("period_days"), c.number("band_years")),
            c.number("trace_share"),
            is_open=False,
        ),
        _step(c, settings),
        group("MCMC run", row(c.number("draws"), c.number("seed")), is_open=False),
        c.reset(),
    ]


def presets(settings: SurfaceSettings) -> Component:
    """A button for each of the paper's priors."""
    buttons = [
        button(label, {f"surface.{name}": value for name, value in changes.items()}, chosen=not changes)
        for label, changes in zip(PRESET_LABELS, paper_priors(settings).values(), strict=True)
    ]
    return html.Div([html.Span("The paper’s priors", className="label"), row(*buttons)], className="presets")


def _about_smoothness(c: Controls, view: View) -> list[Component]:
    if view.analysis.of(SURFACE).smoothness is not None:
        return [button("Let the records inform λ", {"surface.smoothness": None})]
    typical = 0.1
    with suppress(InputError, NotReady):  # the panel is needed most when there is no result
        median = (
            view.study.changed({"surface.method": "live"}).result(SURFACE).posterior.smoothness.quantile(0.5)
        )
        typical = float(f"{min(max(median, 1e-4), 100):.2g}")
    return [
        c.slider("shape", log=True, ends=("Vague", "Firm")),
        button("Hold λ fixed", {"surface.smoothness": typical}),
    ]


def _about_anisotropy(settings: SurfaceSettings) -> list[Component]:
    chosen = settings.anisotropy
    if isinstance(chosen, float):
        return [button("Let the records inform ρ", {"surface.anisotropy": None})]
    weights = PRESET_WEIGHTS[chosen] if isinstance(chosen, str) else chosen
    tilted = anisotropy_weights(settings)
    # scripts/pages/surface.js turns the six boxes into the one setting.
    boxes = [
        labelled(f"ρ = {value:g}", dcc.Input(weight, "number", id={"weight": index}, debounce=True))
        for index, (value, weight) in enumerate(zip(ANISOTROPIES, weights, strict=True))
    ]
    shares = ", ".join(wording.number(share) for share in tilted)
    parts = [
        html.Legend("Weights", className="label"),
        html.Div(boxes, className="weights"),
        html.P(f"Tilted and scaled to sum to 1: {shares}.", className="help"),
    ]
    hold = button("Hold ρ fixed", {"surface.anisotropy": ANISOTROPIES[int(tilted.argmax())]})
    return [html.Fieldset(parts), hold]


def _elicitation(c: Controls, settings: SurfaceSettings) -> list[Component]:
    if settings.smoothness is not None:
        return [html.P("λ is held fixed, so it has no prior to state.", className="help")]
    source = c.radio("rates", {"paper": "The paper’s table", "elicited": "My own statement"})
    if settings.rates == "paper":
        return [source]
    parts = [
        source,
        html.P(words.statement(settings), className="statement"),
        c.slider("elicited_percent", log=True),
        row(c.number("elicited_years"), c.number("elicited_days")),
        c.number("elicited_confidence"),
    ]
    if settings.roughness != 1:
        caveat = f"The roughness of {settings.roughness:g} applies on top of this statement."
        parts += [
            html.P(caveat, className="caution"),
            button("Use the statement alone", {"surface.roughness": 1}),
        ]
    return parts


def _step(c: Controls, settings: SurfaceSettings) -> Component:
    has_step = bool(settings.step_age or settings.step_date)
    size = c.slider("step_sd", 0.1, log=True, ends=("Small", "Large")) if has_step else None
    return group("Step", row(c.number("step_age", "none"), c.date("step_date")), size, is_open=has_step)


def step_offers(result: SurfaceResult) -> list[Component]:
    """A button for each step that the check of fit suggests, and that is not yet allowed."""
    settings, fit = result.settings, result.fit
    offers: list[Component] = []
    if fit.step_age and not settings.step_age:
        offers.append(button(f"Allow a step at age {fit.step_age}", {"surface.step_age": fit.step_age}))
    if fit.step_date and not settings.step_date:
        label = f"Allow a step on {wording.day(fit.step_date)}"
        offers.append(button(label, {"surface.step_date": fit.step_date}))
    return offers


def _point(c: Controls, view: View) -> list[Component]:
    names = {number: each.name for number, each in enumerate(view.analysis.plaintiffs, 1)}
    elsewhere = row(c.date("point_date"), c.number("point_age"))
    return [c.select("plaintiff", names), elsewhere] if len(names) > 1 else [elsewhere]


def prior_sliders(analysis: Analysis) -> list[Component]:
    """The sliders Smoothing and Anisotropy. Each moves a prior, or λ or ρ itself where that is held."""
    c, settings = Controls(analysis, "surface"), analysis.of(SURFACE)
    if settings.smoothness is None:
        smoothing = c.slider(
            "roughness", STEP, True, ("Smoother", "Rougher"), named=("Smoothing", "roughness")
        )
    else:
        ends, limits = ("Rougher", "Smoother"), (1e-4, 100)
        smoothing = c.slider("smoothness", STEP, True, ends, limits, named=("Smoothing", "λ held at"))
    ends = "Varies with time", "Varies with age"
    if isinstance(settings.anisotropy, float):
        held = c.slider(
            "anisotropy", HALF_AN_OCTAVE, True, ends, (0.125, 16), named=("Anisotropy", "ρ held at")
        )
        return [smoothing, held]
    return [smoothing, c.slider("tilt", 0.1, ends=ends, named=("Anisotropy", "tilt"))]
