"""The Chance page: “what if the employer had drawn names from a hat?”"""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.methods.chance.method import CHANCE
from analytics.methods.chance.result import ChanceResult
from analytics.methods.chance.share import Chance
from components.pages.chance import figures, words
from components.pages.chance.finding import contribute
from components.pages.surface.controls import prior_sliders
from components.pages.surface.likeness import among
from components.pages.surface.mcmc import exact_if_poor
from components.pages.surface.trend import trend_slider
from components.ui import wording
from components.ui.blocks import (
    Block,
    Details,
    Figure,
    Lead,
    Link,
    Note,
    TableBlock,
    Text,
    Widget,
    attempt,
    cautions,
)
from components.ui.controls import Controls, button, group, row
from components.ui.finding import probability_name
from components.ui.page import MethodPage
from components.ui.view import View

ACTIVITY = "Replaying the decisions by lot"


def answer(study: Study) -> list[Block]:
    """How often chance would show the chosen plaintiff's probability, or else the highest of anyone."""
    run = exact_if_poor(study)
    result = study.result(CHANCE)
    place = _chosen(result)
    lead = (
        words.about_highest(result)
        if place is None
        else words.finding(result.plaintiff(place), result.outcome)
    )
    warnings = cautions([*result.warnings, *result.shown.warnings])
    return [Lead(among(result.surface.pools.comparison, lead)), *warnings, *run]


def exhibits(study: Study) -> list[Block]:
    """The histogram of the replays, what else bears on the chosen plaintiff, and every share."""
    result = study.result(CHANCE)
    place = _chosen(result)
    chance = result.highest if place is None else result.plaintiff(place)
    later = replace(result, engine=study.engine.impatient())  # the histogram waits for no other fit
    blocks: list[Block] = []
    if chance.share is not None:
        title, plot = (
            f"{chance.name}: the real records among the replays",
            figures.histogram(chance, result.outcome),
        )
        counted = words.about_histogram(chance, result.settings.level)
        blocks.append(Figure("replays", title, plot, counted, words.about_quick_fit(chance)))
        if place is not None:
            blocks += attempt(
                lambda: _about_plaintiff(later, place, chance), activity="Working out the power"
            )
    return [
        *blocks,
        *attempt(lambda: _shares(later), activity="Replaying the other models"),
        Note(words.TERMS),
        Text(
            [Link("Selection", "selection"), " replays the search for the best age cut-off in the same way."]
        ),
        Details("Line-up: which map is the real one?", _line_up(result)),
    ]


def _chosen(result: ChanceResult) -> int | None:
    plaintiffs = len(result.surface.parties)
    return min(result.surface.settings.plaintiff, plaintiffs) - 1 if plaintiffs else None


def _about_plaintiff(result: ChanceResult, place: int, chance: Chance) -> list[Block]:
    own = [words.without_own(result, place)] if chance.is_held else []
    is_protected = result.surface.parties[place].age >= result.surface.grid.cutoff
    return [*map(Text, own), *([Text(words.power(result, place))] if is_protected else [])]


def _line_up(result: ChanceResult) -> list[Block]:
    maps, is_revealed = result.line_up, result.settings.reveal
    plot = figures.line_up(maps, result.surface.grid, is_revealed)
    switch = button(
        "Hide the real map" if is_revealed else "Reveal the real map", {"chance.reveal": not is_revealed}
    )
    about = words.about_line_up(maps.real if is_revealed else None)
    return [
        Figure(
            "line-up", "The real map among eight made by lot", plot, about, words.line_up_note(result.outcome)
        ),
        Widget(html.Div(switch, className="figure-tools")),
    ]


def _shares(result: ChanceResult) -> list[Block]:
    others = result.class_average, *result.by_bands  # first, since they may have to wait
    rows = [
        [each.name, wording.probability(each.probability), words.how_often(each), wording.p_value(each.share)]
        for each in (*result.plaintiffs, result.highest, *others)
        if each.share is not None
    ]
    columns = ["Who", probability_name(result.outcome), "Chance alone shows as much", "One-sided p-value"]
    table = TableBlock(
        "shares", "How often chance alone shows as much", columns, rows, words.picking(result.outcome)
    )
    return [table] if rows else []


def controls(view: View) -> list[Component]:
    """The panel for the plaintiff, the surface's prior and the replays."""
    analysis = view.analysis
    surface, own = Controls(analysis, "surface"), Controls(analysis, "chance")
    names = {number: each.name for number, each in enumerate(analysis.plaintiffs, 1)}
    return [
        *([group("Display", surface.select("plaintiff", names))] if len(names) > 1 else []),
        group("Prior", *prior_sliders(analysis), *trend_slider(view)),
        group("Replays", row(own.number("replays"), own.number("seed")), is_open=False),
    ]


PAGE = MethodPage.of(
    CHANCE,
    words.NOTE,
    sections=("surface", "questions", "bands", "chance"),
    answer=answer,
    exhibits=exhibits,
    controls=controls,
    contribute=contribute,
    activity=ACTIVITY,
)
