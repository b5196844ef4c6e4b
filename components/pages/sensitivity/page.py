"""Sensitivity: whether another prior or model gives another answer."""

from dash import html
from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.methods.surface.sensitivity.result import Robustness, SensitivityResult
from analytics.methods.surface.settings import PosteriorSettings
from components.pages.sensitivity.figures import basis_maps, robustness_plot
from components.pages.sensitivity.finding import contribute
from components.pages.sensitivity.tables import alternatives, pinned_beside_current
from components.pages.surface import trend
from components.pages.surface.chance import with_shares
from components.pages.surface.controls import presets, prior_sliders
from components.pages.surface.likeness import among, in_a_row
from components.pages.surface.mcmc import exact_if_poor
from components.pages.surface.trend import trend_slider
from components.pages.surface.words import WOODWORTH_KADANE
from components.ui import wording
from components.ui.blocks import (
    Block,
    Brief,
    Card,
    Cards,
    Details,
    Figure,
    Lead,
    Link,
    Note,
    Prompt,
    Text,
    Widget,
    attempt,
    cautions,
)
from components.ui.controls import Controls, button, group, row
from components.ui.page import MethodNote, MethodPage
from components.ui.view import View

MOST_PLOTS = 6


def answer(study: Study) -> list[Block]:
    """The lead sentence and cards on how far the prior matters, the warnings, and the buttons that pin."""
    run = exact_if_poor(study)
    result, shown = study.result(SENSITIVITY), study.shown(SURFACE)
    cards, waiting = with_shares(study, {place: _card(result, shown, place) for place in _shown(result)})
    blocks = [_lead(result, is_rough=bool(run)), *([Cards(cards)] if cards else [])]
    if shown.method == "mcmc":
        blocks.append(
            Note("An MCMC run covers one prior, so only the large figure on a card is from the run.")
        )
    return [*blocks, *cautions(result.warnings), *run, _pin_buttons(study), *waiting]


def exhibits(study: Study) -> list[Block]:
    """The pinned setting beside the current, the sweeps of smoothing, the other models and the basis."""
    result = study.result(SENSITIVITY)
    return [
        *attempt(lambda: pinned_beside_current(study), activity="Fitting the pinned setting"),
        *attempt(lambda: _robustness_plots(result), activity="Fitting the ends of the smoothing range"),
        *alternatives(result),
        Details("What the anisotropy does", attempt(lambda: _basis(result))),
    ]


def _chosen(result: SensitivityResult) -> int:
    return min(result.current.settings.plaintiff, len(result.robustness)) - 1


def _shown(result: SensitivityResult) -> range:
    """The plaintiffs who get a card and a plot: the batch that holds the chosen one."""
    first = max(_chosen(result), 0) // MOST_PLOTS * MOST_PLOTS
    return range(first, min(first + MOST_PLOTS, len(result.robustness)))


def _lead(result: SensitivityResult, is_rough: bool) -> Block:
    if not result.robustness:
        add = Link(Prompt("Add a plaintiff on the Case page"), "case")
        return Text([add, Prompt(" to see how far their probability depends on the prior and the model.")])
    estimate, robustness = result.current.plaintiffs[_chosen(result)], result.robustness[_chosen(result)]
    if robustness is None:
        return Lead(f"There is no probability for {estimate.name}. {estimate.note}")
    outcome = result.current.grid.outcome
    sentence = (
        f"Across the priors tried, the probability that {outcome.people} aged {estimate.ages} faced "
        f"{outcome.worse} odds of {outcome.event} than those under {result.current.grid.reference_age} on "
        f"{wording.day(estimate.date)} "
        f"({estimate.name}) {_runs(robustness)}."
    )
    if is_rough:
        sentence += " The live fit is poor for these records, so that range is only rough."
    return Lead(among(result.current.pools.comparison, sentence))


def _runs(robustness: Robustness) -> str:
    low, high = map(wording.probability, robustness.stated_range)
    return f"is {low} throughout" if low == high else f"runs from {robustness.range_in_words}"


def _crossings(robustness: Robustness, result: SensitivityResult) -> str:
    threshold, line = result.current.settings.threshold, robustness.overall
    named, crossings = f"the {wording.setting_percent(threshold)} threshold", line.crossings(threshold)
    if not crossings:
        return f"stays {'above' if line.lowest >= threshold else 'below'} {named}"
    name = "roughness" if result.sweep.setting == "roughness" else "λ ="
    steps = [
        f"{'rises above' if each.direction == 'rises' else 'falls below'} {'it' if number else named} "
        f"at {name} {wording.significant(each.at, 2)}"
        for number, each in enumerate(crossings)
    ]
    return f"{', then '.join(steps)} as the prior gets rougher"


def _card(result: SensitivityResult, shown: SurfaceResult, place: int) -> Card:
    estimate, robustness = shown.plaintiffs[place], result.robustness[place]
    choose, chosen = {"surface.plaintiff": place + 1}, place == _chosen(result)
    if robustness is None:
        return Card(estimate.name, "–", "no probability", [estimate.note or ""], choose, chosen)
    lines = [f"Across the priors tried the probability {_runs(robustness)}."]
    return Card(
        estimate.name,
        wording.probability(estimate.probability),
        f"under the current prior{in_a_row(estimate.unadjusted_probability)}",
        lines,
        choose,
        chosen,
    )


def _pin_buttons(study: Study) -> Widget:
    current, pinned = study.settings(SURFACE).only(PosteriorSettings), study.settings(SENSITIVITY).pinned
    buttons = [
        button("Pin the current setting", {"sensitivity.pinned": current.model_dump(exclude_defaults=True)})
    ]
    hint = "Then move a control, and see both surfaces and their difference."
    if pinned is not None:
        back = {f"surface.{name}": value for name, value in pinned if value != getattr(current, name)}
        buttons.append(button("Unpin", {"sensitivity.pinned": None}))
        if back:
            buttons.append(button("Go back to the pinned setting", back))
        hint = "" if back else "Pinned. Now move a control."
    return Widget(html.Div([*buttons, html.Span(hint, className="help")], className="pin-bar"))


def _robustness_plots(result: SensitivityResult) -> list[Block]:
    shown = _shown(result)
    blocks: list[Block] = [
        _robustness_plot(result, place, each) for place in shown if (each := result.robustness[place])
    ]
    if blocks:
        blocks.append(
            Note(
                "The prior is what is assumed before the records are seen. A rougher one lets the odds "
                "change faster from age to age and from date to date. The anisotropy ρ shares that "
                "freedom out: a large ρ keeps the surface steady over time, a small one over age. "
                + trend.about_both(result.current.grid.age_span)
            )
        )
    if len(shown) < len(result.robustness):
        blocks.append(Note(f"Plots are drawn for {MOST_PLOTS} plaintiffs at a time, with the chosen one."))
    return blocks


def _robustness_plot(result: SensitivityResult, place: int, robustness: Robustness) -> Figure:
    span = f"Across the priors tried the probability {_runs(robustness)}."
    key = "The circle marks the prior that was used. The threshold plays no part in the finding."
    return Figure(
        f"robustness-{place + 1}",
        f"Robustness: {robustness.estimate.name}",
        robustness_plot(robustness, result.current.settings.threshold),
        Brief(f"{span} On the heavy line it {_crossings(robustness, result)}.", f"{span} {key}"),
        half=True,
    )


def _basis(result: SensitivityResult) -> list[Block]:
    number = result.settings.basis_vector
    return [
        Figure(
            "basis",
            f"Basis surface {number} at each anisotropy",
            basis_maps(result.basis_surfaces, result.current.grid),
            "Every fitted surface is a plane plus a sum of fixed shapes such as this one, orange where it "
            "is raised and blue where it is lowered. With a large ρ the shapes ripple over age and are "
            "steady over time; with a small ρ they ripple over time.",
            "These shapes depend on the grid alone, and show nothing of who was chosen.",
        )
    ]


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


NOTE = MethodNote(
    "Sensitivity",
    "The surface is weighed again under priors across the range of roughness and anisotropy, and "
    "refitted with the other baseline and with a finer basis and grid (Woodworth and Kadane 2010, "
    "section 3.3).",
    (WOODWORTH_KADANE,),
)

PAGE = MethodPage.of(
    SENSITIVITY,
    NOTE,
    sections=("surface", "sensitivity", "chance"),
    answer=answer,
    exhibits=exhibits,
    controls=controls,
    contribute=contribute,
    activity="Fitting the surface",
)
