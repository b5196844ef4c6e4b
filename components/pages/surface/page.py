"""The Surface page: the odds of being chosen by age and date, under a prior that can be moved live."""

import math
from dataclasses import replace
from functools import partial

from dash import html

from analytics.case.study import Study
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.result import SurfaceResult
from analytics.notices import Notice
from analytics.stats.ratio import Ratio
from components.pages.surface import rows, words
from components.pages.surface.chance import with_shares
from components.pages.surface.controls import controls, step_offers
from components.pages.surface.figures import flat_map, relief
from components.pages.surface.finding import contribute
from components.pages.surface.likeness import allowing, uncompared
from components.pages.surface.mcmc import confirmation, run_checks
from components.pages.surface.prior import prior_and_posterior
from components.pages.surface.scales import method_name, odds_scale, probability_scale
from components.pages.surface.slice_figures import over_age, over_time
from components.ui import wording
from components.ui.blocks import (
    Block,
    Cards,
    Details,
    Figure,
    Lead,
    Link,
    Note,
    Prompt,
    TableBlock,
    Text,
    Widget,
    cautions,
)
from components.ui.controls import button
from components.ui.finding import probability_name
from components.ui.page import MethodPage
from components.ui.view import View

KINDS = ("odds", "probability")


def answer(study: Study) -> list[Block]:
    """The finding at the chosen point, the cards, the warnings, and the method behind the numbers."""
    method = confirmation(study)
    result = study.shown(SURFACE)
    by_place = {place: words.card(result, result.plaintiffs[place]) for place in rows.places_shown(result)}
    cards, waiting = with_shares(study, by_place)
    if result.chosen_plaintiff is None:
        cards.append(words.card(result, result.focus))
    return _around(result, [Cards(cards)]) + method + waiting


def on_screen(view: View) -> list[Block]:
    """The same answer with a row in place of each card, and each number's change from the record."""
    method = confirmation(view.study)
    result = view.study.shown(SURFACE)
    return _around(result, rows.rows(view, result)) + method


def _around(result: SurfaceResult, numbers: list[Block]) -> list[Block]:
    focus, warnings = result.focus, list(result.warnings)
    if result.chosen_plaintiff is None and focus.note and focus.probability is not None:
        warnings.append(Notice("estimate-needs-care", f"The chosen point: {focus.note}"))
    blocks = [Lead(words.finding(result, focus)), *numbers]
    blocks += uncompared(result.comparison, result.grid.account)
    if not result.plaintiffs:
        add_one = Prompt(" Add one on the "), Link(Prompt("Case page"), "case"), Prompt(".")
        blocks.append(Text(["No plaintiff is entered yet.", *add_one]))
    blocks += cautions(warnings)
    if offers := step_offers(result):
        blocks.append(Widget(html.P(offers, className="departure")))
    if steps := words.about_steps(result):
        blocks.append(Note(steps))
    return blocks


def surfaces(study: Study, only_flat: bool = False) -> list[Block]:
    """The two surfaces of the first screen, in 3D or as maps."""
    result = study.shown(SURFACE)
    drawn = _map if result.settings.view == "flat" else partial(_relief, only_flat=only_flat)
    return [replace(drawn(study, result, kind), half=True, fills=True) for kind in KINDS]


def exhibits(study: Study) -> list[Block]:
    """The surfaces, their slices, the plaintiffs' table, the prior and posterior, and any run's checks."""
    result = study.shown(SURFACE)
    return [
        *surfaces(study),
        Note(words.terms(result)),
        *([_map(study, result, result.settings.map)] if result.settings.view == "3d" else []),
        Widget(_map_tools(result)),
        *_slices(study, result),
        *([_plaintiff_table(result)] if result.plaintiffs else []),
        Details("Prior and posterior", prior_and_posterior(result)),
        *run_checks(result),
        Note(words.about_model(result)),
    ]


def _title(result: SurfaceResult, kind: str) -> str:
    return "Odds ratio by age and date" if kind == "odds" else probability_name(result.grid.outcome)


def _relief(study: Study, result: SurfaceResult, kind: str, only_flat: bool) -> Figure:
    if kind == "odds":
        scale, plane, about = odds_scale(result), "No difference", words.about_odds(result)
    else:
        scale, plane, about = (
            probability_scale(result),
            words.threshold(result),
            words.about_probability(result),
        )
    flat = flat_map(result, scale, study.judged_analysis)
    plot = flat if only_flat else relief(result, scale, study.analysis, plane)
    blank = f"Left blank where nobody of that age was {result.grid.outcome.in_pool}."
    note = f"{blank} The map shows the younger ages too."
    return Figure(kind, _title(result, kind), plot, about, note, flat=flat)


def _map(study: Study, result: SurfaceResult, kind: str) -> Figure:
    odds = kind == "odds"
    plot = flat_map(result, odds_scale(result) if odds else probability_scale(result), study.judged_analysis)
    about = words.about_odds(result) if odds else words.about_probability(result)
    note = (
        f"Grey: nobody of that age, or nobody under {result.grid.reference_age}, "
        f"was {result.grid.outcome.in_pool}. Larger dots are several {result.grid.outcome.nouns}. Small "
        "steps over time come from changes in the comparison group."
    )
    return Figure(f"{kind}-map", f"{_title(result, kind)}: map", plot, about, note)


def _map_tools(result: SurfaceResult) -> html.Div:
    kinds = {"probability": "Map the probability", "odds": "Map the odds ratio"}
    switches = [
        button(label, {"surface.map": kind}, chosen=kind == result.settings.map)
        for kind, label in kinds.items()
        if result.settings.view == "3d"
    ]
    hint = html.Span("Click the map to look at another age and date.", className="note")
    return html.Div([*switches, hint], className="map-tools")


def _slices(study: Study, result: SurfaceResult) -> list[Block]:
    focus, observed = result.focus, result.grid.observed
    period, band = focus.period, focus.band
    if period is None or band is None:
        return [Note("The slices over time and over age need a point that has an estimate.")]
    in_time = words.about_slice(result, result.median[:, band], observed[:, band], "over the window")
    in_age = words.about_slice(result, result.median[period], observed[period], "across ages")
    first, last = map(wording.day, result.grid.dates_of(result.grid.stretch_of(period)))
    return [
        Figure(
            "over-time",
            f"Over time, at ages {focus.ages}",
            over_time(result, period, band, study.judged_analysis),
            in_time,
            words.about_raw(
                result, f"in stretches with about equal numbers of {result.comparison.words.nouns}"
            ),
            half=True,
        ),
        Figure(
            "over-age",
            f"Over age, on {wording.day(focus.date)}",
            over_age(result, period, band),
            in_age,
            words.about_raw(result, f"from {first} to {last}"),
            half=True,
        ),
    ]


def _plaintiff_table(result: SurfaceResult) -> TableBlock:
    """The table of the probability and the odds ratio at each plaintiff's age and date."""
    level = wording.setting_percent(result.settings.level)
    columns = [
        "Plaintiff",
        "Date",
        "Ages",
        "Probability",
        "Odds ratio",
        f"Lower {level} limit",
        f"Upper {level} limit",
    ]
    cells = [
        [
            each.name,
            wording.day(each.date),
            each.ages or str(each.age),
            wording.probability(each.probability, 1),
            wording.ratio(each.ratio),
            *_limits(each.ratio),
        ]
        for each in result.plaintiffs
    ]
    note = (
        f"{method_name(result)}. The probability is that of {result.grid.outcome.worse} odds than under "
        f"{result.grid.reference_age}{allowing(result.comparison)}."
    )
    if result.unadjusted:
        columns.insert(4, "Unadjusted")
        for row, each in zip(cells, result.unadjusted.plaintiffs, strict=True):
            row.insert(4, wording.probability(each.probability, 1))
    return TableBlock("plaintiffs", "At each plaintiff’s age and date", columns, cells, note)


def _limits(ratio: Ratio | None) -> list[wording.Shown]:
    if ratio is None:
        return [wording.ratio(None)] * 2
    known = ratio.one_sided or ratio
    return [
        wording.ratio(end) if 0 < end < math.inf else wording.Shown("none") for end in (known.low, known.high)
    ]


PAGE = MethodPage.of(
    SURFACE,
    words.NOTE,
    sections=("surface", "chance"),
    answer=answer,
    on_screen=on_screen,
    later=rows.shares,
    exhibits=exhibits,
    main_figures=surfaces,
    controls=controls,
    contribute=contribute,
    activity="Fitting the surface",
)
