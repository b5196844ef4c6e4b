"""Age bands: the rival model, with one smooth curve over time for each band of ages."""

from dataclasses import replace

from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.methods.bands.result import BandEstimate, BandsResult
from analytics.methods.bands.settings import (
    LEAST_SMOOTHNESS,
    MOST_SMOOTHNESS,
    OLDEST_EDGE,
    YOUNGEST_EDGE,
    BandsSettings,
)
from components.pages.bands.figures import probability_curves, ratio_curves
from components.ui import wording
from components.ui.blocks import (
    Block,
    Card,
    Cards,
    Details,
    Figure,
    Lead,
    Link,
    Note,
    Table,
    Text,
    attempt,
    cautions,
)
from components.ui.controls import Controls, button, event_buttons, group, row
from components.ui.page import LivePage
from components.ui.view import View

PRESETS = {"40+": (40,), "40–49, 50+": (40, 50), "40–49, 50–59, 60+": (40, 50, 60)}


def answer(study: Study) -> list[Block]:
    result = study.bands
    cards = [Cards([_card(each, result) for each in result.plaintiffs])] if result.plaintiffs else []
    return [_lead(result), *cards, *cautions(result.warnings)]


def exhibits(study: Study) -> list[Block]:
    result, analysis = study.bands, study.analysis
    level, cutoff = wording.setting_percent(result.settings.level), result.tally.edges[0]
    return [
        Figure(
            "band-ratios",
            "Odds ratio of each band",
            ratio_curves(result, analysis),
            f"Each band's odds of termination divided by those of employees under {cutoff}; 1 is no "
            f"difference. The shading holds the true ratio with {level} probability.",
            half=True,
        ),
        Figure(
            "band-probabilities",
            "Probability of higher odds",
            probability_curves(result, analysis),
            _probability_ranges(result),
            half=True,
        ),
        Note(
            "This model treats all ages within a band alike. Each probability is for one date: the highest "
            "point of a curve, picked after seeing it, overstates the evidence."
        ),
        *_jump_table(result),
        *_other_priors(study),
        Details("The counts and the smoothness", _detail(result)),
    ]


def _lead(result: BandsResult) -> Block:
    for each in result.plaintiffs:
        if each.odds:
            jump = f" and a jump allowed on {wording.day(result.jump.date)}" if result.jump else ""
            return Lead(
                f"With one curve for each age band{jump}, there is "
                f"{wording.a_probability(each.odds.probability)} that employees aged {each.ages} faced "
                f"higher odds of termination than those under {result.tally.edges[0]} on "
                f"{wording.day(each.date)} ({each.name})."
            )
    return Lead(_probability_ranges(result))


def _probability_ranges(result: BandsResult) -> str:
    chances = result.curves.probability[result.tally.comparable]
    ranges = (
        f"from {wording.probability(low)} to {wording.probability(high)} for ages {label}"
        for label, low, high in zip(
            result.tally.labels, chances.min(axis=0), chances.max(axis=0), strict=True
        )
    )
    return (
        f"Over time, the probability of higher odds of termination than under {result.tally.edges[0]} runs "
        f"{wording.listed(ranges)}."
    )


def _card(estimate: BandEstimate, result: BandsResult) -> Card:
    odds = estimate.odds
    if odds is None:
        return Card(estimate.name, "–", "no probability", [estimate.note or ""])
    return Card(
        estimate.name,
        wording.probability(odds.probability),
        f"probability of higher odds at ages {estimate.ages} on {wording.day(estimate.date)}",
        [f"Odds ratio {wording.ratio(odds.ratio)} ({wording.interval(odds.ratio)})."],
    )


def _jump_table(result: BandsResult) -> list[Block]:
    if result.jump is None:
        return []
    rows = [
        [label, wording.probability(odds.probability), wording.ratio(odds.ratio), wording.limits(odds.ratio)]
        for label, odds in zip(result.tally.labels, result.jumps, strict=True)
    ]
    columns = [
        "Ages",
        "Probability of a rise",
        "Odds ratio multiplied by",
        wording.interval_name(result.settings.level, "credible"),
    ]
    note = (
        "Beforehand each band's jump in log odds is normal, centred on no jump, with standard deviation "
        f"{result.settings.jump_scale:g}. The date should come from other evidence, not from these curves."
    )
    title = f"The jump on {wording.day(result.jump.date)} ({result.jump.name})"
    return [Table("band-jumps", title, columns, rows, note)]


def _other_priors(study: Study) -> list[Block]:
    """As Figure 7 shows three priors, and Table 7 sets this model beside the surface."""
    if not study.analysis.plaintiffs:
        return [Text([Link("Add a plaintiff on the Case page", "case"), " to see their own probability."])]
    rows: list[list[str | Link]] = []
    for name, factor in (("ten times rougher", 0.1), ("as set", 1), ("ten times smoother", 10)):
        value = study.analysis.bands.smoothness * factor
        if LEAST_SMOOTHNESS <= value <= MOST_SMOOTHNESS:
            estimates = study.changed({"bands.smoothness": value}).bands.plaintiffs
            chances = [
                wording.probability(each.odds.probability if each.odds else None) for each in estimates
            ]
            rows.append([f"Age bands, {name} (smoothness {value:.3g})", *chances])

    def add_the_surface() -> list[Block]:
        surface = replace(study.changed({"surface.method": "live"}), engine=study.engine.impatient()).surface
        name = Link(
            f"The live surface, against under {surface.grid.cutoff}", "surface", {"surface.method": "live"}
        )
        rows.append([name, *(wording.probability(each.probability) for each in surface.plaintiffs)])
        return []

    missing = attempt(add_the_surface, activity="Fitting the surface for comparison")
    columns = ["Model", *(each.name for each in study.analysis.plaintiffs)]
    note = "Each plaintiff's probability of higher odds. The surface lets the odds vary within a band too."
    return [Table("band-rivals", "Beside other priors and the surface", columns, rows, note), *missing]


def _detail(result: BandsResult) -> list[Block]:
    tally, settings = result.tally, result.settings
    groups = (f"Under {tally.edges[0]}", *tally.labels)
    totals = zip(groups, tally.at_risk.mean(axis=0), tally.terminated.sum(axis=0), strict=True)
    rows = [[group, wording.number(people, 1), wording.count(fired)] for group, people, fired in totals]
    median, lower, upper = (wording.significant(value, 2) for value in result.smoothness.values())
    words = (
        f"The smoothness λ is held at {settings.smoothness:g}."
        if settings.held
        else f"The smoothness λ has prior mean {settings.smoothness:g}. Given the records, its median is "
        f"{median}, with a {wording.setting_percent(settings.level)} credible interval of {lower} to {upper}."
    )
    columns = ["Ages", "Average number at risk", "Terminated"]
    return [Table("band-counts", "Employees in each band", columns, rows), Text(words)]


def controls(view: View) -> list[Component]:
    c, settings = Controls(view.analysis, "bands"), view.analysis.bands
    ages = {age: str(age) for age in range(YOUNGEST_EDGE, OLDEST_EDGE + 1)}
    presets = (
        button(name, {"bands.edges": edges}, edges == settings.edges) for name, edges in PRESETS.items()
    )
    return [
        group("Prior", c.slider("smoothness", log=True, ends=("Rough", "Smooth")), c.toggle("held")),
        group("Bands", c.select("edges", ages, multi=True), row(*presets)),
        group("Jump", *_jump_controls(view, c, settings)),
        group(
            "More",
            None if settings.held else c.slider("shape", log=True, ends=("Vague", "Firm")),
            row(c.number("period_days"), c.number("level")),
            is_open=False,
        ),
        c.reset(),
    ]


def _jump_controls(view: View, c: Controls, settings: BandsSettings) -> list[Component | None]:
    jumps = bool(settings.jump_event or settings.jump_date)
    chosen = None if settings.jump_date else settings.jump_event
    none = button("No jump", {"bands.jump_event": None, "bands.jump_date": None}, not jumps)
    return [
        row(none, *event_buttons(view.analysis, "bands.jump_event", "bands.jump_date", chosen)),
        c.date("jump_date"),
        c.slider("jump_scale", log=True) if jumps else None,
    ]


PAGE = LivePage("bands", "Age bands", ("bands", "surface"), answer, exhibits, controls, "Fitting the curves")
