"""Age bands: the rival model, with one smooth curve over time for each band of ages."""

from dataclasses import replace

from dash.development.base_component import Component

from analytics.case.scope import compared
from analytics.case.study import Study
from analytics.claim.comparison import Comparison
from analytics.methods.bands.method import BANDS
from analytics.methods.bands.result import BandEstimate, BandsResult
from analytics.methods.bands.settings import (
    LEAST_SMOOTHNESS,
    MOST_SMOOTHNESS,
    OLDEST_EDGE,
    YOUNGEST_EDGE,
    BandsSettings,
)
from analytics.methods.chance.method import band_shares
from analytics.methods.surface.method import SURFACE
from analytics.records.words import mid_sentence
from components.pages.bands import words
from components.pages.bands.figures import probability_curves, ratio_curves
from components.pages.bands.finding import contribute
from components.pages.surface import trend
from components.pages.surface.chance import with_chances
from components.pages.surface.likeness import allowing, among, beside, uncompared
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
    Prompt,
    TableBlock,
    Text,
    attempt,
    cautions,
)
from components.ui.controls import Controls, button, event_buttons, group, row
from components.ui.finding import probability_name
from components.ui.page import MethodPage
from components.ui.view import View


def answer(study: Study) -> list[Block]:
    """The lead sentence, a card for each plaintiff, and the warnings."""
    result = study.result(BANDS)
    cards = [_card(each, result.comparison) for each in result.plaintiffs]
    cards, waiting = with_chances(study, cards, lambda: band_shares(study, study.engine.impatient()))
    return [
        _lead(result),
        *([Cards(cards)] if cards else []),
        *uncompared(result.comparison, result.tally.account),
        *cautions(result.warnings),
        *waiting,
    ]


def exhibits(study: Study) -> list[Block]:
    """The curves over time, any jump, the results under other priors, and the counts."""
    result, analysis = study.result(BANDS), study.judged_analysis
    level, by_age = wording.setting_percent(result.settings.level), result.comparison.is_by_age
    whose = "Each band's" if by_age else "The protected group's"
    within_bands = "This model treats all ages within a band alike. " if by_age else ""
    return [
        Figure(
            "band-ratios",
            "Odds ratio of each band" if by_age else "Odds ratio over time",
            ratio_curves(result, analysis),
            f"{whose} odds of {result.comparison.words.event} divided by those of "
            f"{result.tally.names[0].phrase}{allowing(result.comparison)}; 1 is no difference. The shading "
            f"holds the true ratio with {level} probability.",
            half=True,
        ),
        Figure(
            "band-probabilities",
            probability_name(result.comparison.words),
            probability_curves(result, analysis),
            words.probability_ranges(result),
            half=True,
        ),
        Note(
            f"{within_bands}Each probability is for one date: the highest point of a curve, picked after "
            "seeing it, overstates the evidence."
        ),
        *_jump_table(result),
        *_other_priors(study),
        Details("The counts and the smoothness", _detail(result)),
    ]


def _lead(result: BandsResult) -> Block:
    for each in result.plaintiffs:
        if each.odds:
            model = ["one curve for each age band"] if result.comparison.is_by_age else []
            model += [f"a jump allowed on {wording.day(result.jump.date)}"] if result.jump else []
            chance = wording.a_probability(each.odds.probability)
            sentence = among(
                result.comparison, f"There is {chance} {words.claim(result, each)} ({each.name})."
            )
            if model:
                sentence = f"With {wording.listed(model)}, {mid_sentence(sentence)}"
            return Lead(sentence + beside(each.unadjusted_probability))
    return Lead(words.probability_ranges(result))


def _card(estimate: BandEstimate, comparison: Comparison) -> Card:
    odds = estimate.odds
    if odds is None or estimate.group is None:
        return Card(estimate.name, "–", "no probability", [estimate.note or ""])
    ages = f"at ages {estimate.group.label} " if comparison.is_by_age else ""
    return Card(
        estimate.name,
        wording.probability(odds.probability),
        f"probability of {comparison.words.worse} odds {ages}on {wording.day(estimate.date)}",
        [
            f"Odds ratio {wording.ratio(odds.ratio)} ({wording.interval(odds.ratio)}).",
            *words.unadjusted(estimate),
        ],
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
        f"Probability of a {result.comparison.words.worsening}",
        "Odds ratio multiplied by",
        wording.interval_name(result.settings.level, "credible"),
    ]
    note = (
        "Beforehand each band's jump in log odds is normal, centred on no jump, with standard deviation "
        f"{result.settings.jump_scale:g}. The date should come from other evidence, not from these curves."
    )
    title = f"The jump on {wording.day(result.jump.date)} ({result.jump.name})"
    return [TableBlock("band-jumps", title, columns, rows, note)]


def _other_priors(study: Study) -> list[Block]:
    """The plaintiffs' probabilities under other priors and by the surface (Figure 7 and Table 7)."""
    if not study.analysis.plaintiffs:
        add_one = Link(Prompt("Add a plaintiff on the Case page"), "case")
        return [Text([add_one, Prompt(" to see their own probability.")])]
    rows: list[list[str | Link]] = []

    def add(name: str, setting: str, value: float) -> None:
        estimates = study.changed({f"bands.{setting}": value}).result(BANDS).plaintiffs
        chances = [wording.probability(each.odds.probability if each.odds else None) for each in estimates]
        rows.append([f"This model, {name}", *chances])

    for name, factor in (("ten times rougher", 0.1), ("as set", 1), ("ten times smoother", 10)):
        value = study.settings(BANDS).smoothness * factor
        if LEAST_SMOOTHNESS <= value <= MOST_SMOOTHNESS:
            add(f"{name} (smoothness {value:.3g})", "smoothness", value)

    def add_other_sizes() -> list[Block]:
        for value, name in trend.NAMES.items():
            if value != study.settings(BANDS).slope_sd:
                add(f"{name} about the size of a difference (prior size {value:g})", "slope_sd", value)
        return []

    missing = attempt(add_other_sizes, activity="Fitting the other priors")

    def add_the_surface() -> list[Block]:
        live = {"surface.method": "live"}
        surface = replace(study.changed(live), engine=study.engine.impatient()).result(SURFACE)
        if surface.posterior.warnings:  # its own page puts the exact run in place of such numbers
            return []
        name = Link(f"The live surface, against under {surface.grid.reference_age}", "surface", live)
        rows.append([name, *(wording.probability(each.probability) for each in surface.plaintiffs)])
        return []

    title, note = "Beside other priors", f"Each plaintiff's probability of {study.claim.words.worse} odds."
    if study.scope("surface").applies and study.scope("bands").own.is_by_age:
        missing += attempt(add_the_surface, activity="Fitting the surface for comparison")
        title += " and the surface"
        note += " The surface lets the odds vary within a band too."
    columns = ["Model", *(each.name for each in study.analysis.plaintiffs)]
    return [TableBlock("band-rivals", title, columns, rows, note), *missing]


def _detail(result: BandsResult) -> list[Block]:
    tally, settings = result.tally, result.settings
    groups = [name.label for name in tally.names]
    totals = zip(groups, tally.at_risk.mean(axis=0), tally.terminated.sum(axis=0), strict=True)
    rows = [[group, wording.number(people, 1), wording.count(chosen)] for group, people, chosen in totals]
    median, lower, upper = (wording.significant(value, 2) for value in result.smoothness.values())
    about = (
        f"The smoothness λ is held at {settings.smoothness:g}."
        if settings.held
        else f"The smoothness λ has prior mean {settings.smoothness:g}. Given the records, its median is "
        f"{median}, with a {wording.setting_percent(settings.level)} credible interval of {lower} to {upper}."
    )
    outcome = result.comparison.words
    columns = ["Group", "Average number at risk", outcome.chosen.capitalize()]
    return [
        TableBlock("band-counts", f"{outcome.people.capitalize()} in each group", columns, rows),
        Text(about),
    ]


def controls(view: View) -> list[Component]:
    """The panel for the prior, the bands, the jump, the period and the credible level."""
    c, settings = Controls(view.analysis, "bands"), view.analysis.of(BANDS)
    comparison = compared(view.analysis, "bands")
    ages = sorted({*range(max(comparison.cutoff + 1, YOUNGEST_EDGE), OLDEST_EDGE + 1), *settings.splits})
    splits = group("Bands", c.select("splits", {age: str(age) for age in ages}, "One band", multi=True))
    return [
        group(
            "Prior",
            c.slider("smoothness", log=True, ends=("Rough", "Smooth")),
            c.toggle("held"),
            *trend.worded_slider(c, words.about_size(settings.slope_sd)),
        ),
        *([splits] if comparison.is_by_age and not settings.edges else []),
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


PAGE = MethodPage.of(
    BANDS,
    words.NOTE,
    answer=answer,
    exhibits=exhibits,
    controls=controls,
    contribute=contribute,
    activity="Fitting the curves",
    sections=("bands", "surface", "chance"),
    other_title="Odds over time",
)
