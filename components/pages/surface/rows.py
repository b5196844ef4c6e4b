"""The plaintiffs' numbers as the screen sets them: a row each, so that the surfaces fit underneath."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import Any

from dash import html
from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.methods.chance.method import CHANCE
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.result import SurfaceEstimate, SurfaceResult
from cache.engine import NotReady, ServerEngine
from components.pages.surface import words
from components.ui import wording
from components.ui.blocks import Block, Waiting, Widget
from components.ui.controls import changing, data
from components.ui.terms import Terms
from components.ui.view import View

MOST_ROWS = 6
NOTHING = "–"


def places_shown(result: SurfaceResult) -> range:
    """The places of the plaintiffs who get a row: all, or of many, the few around the chosen one."""
    count = len(result.plaintiffs)
    first = max(min(result.settings.plaintiff - 1 - MOST_ROWS // 2, count - MOST_ROWS), 0)
    return range(first, min(first + MOST_ROWS, count))


def shares(study: Study) -> Mapping[str, str]:
    """The words for each row's chance share, by the name of its gap. They take longer than the rest."""
    result = study.result(CHANCE)
    chances = {_gap(place): result.plaintiff(place) for place in places_shown(result.surface)}
    return {
        gap: NOTHING if chance.share is None else wording.frequency(chance.share, chance.replays)
        for gap, chance in chances.items()
    }


def _gap(place: int) -> str:
    return f"chance-{place}"


def rows(view: View, result: SurfaceResult) -> list[Block]:
    """The table of the plaintiffs and any other chosen point, and what its column of changes waits for."""
    points: dict[int | None, SurfaceEstimate] = {
        place: result.plaintiffs[place] for place in places_shown(result)
    }
    if result.chosen_plaintiff is None:
        points[None] = result.focus
    level, shown = wording.setting_percent(result.settings.level), list(points.values())
    worse = f"Probability of {result.grid.outcome.worse} odds than under {result.grid.reference_age}"
    columns: dict[str, tuple[str, Sequence[Any]]] = {  # by kind, a heading and the cells
        "probability": (worse, list(map(_probability, shown))),
        "ratio": (f"Odds ratio ({level} credible interval)", list(map(_ratio, shown))),
    }
    if result.unadjusted:
        columns["unadjusted"] = "Unadjusted probability · ratio", list(map(_unadjusted, shown))
    if result.plaintiffs and view.study.is_set_up(CHANCE.section) and result.settings.baseline == "free":
        gaps = [NOTHING if place is None else html.Span("…", **data(later=_gap(place))) for place in points]
        columns["chance"] = "Chance alone would show as much", gaps
    changes, waiting = _changes(view, shown)
    columns["change"] = f"Change from the {'opinion of record' if view.record else 'saved settings'}", changes

    terms, count = Terms(), len(result.plaintiffs)
    who = f"{MOST_ROWS} of the {count} plaintiffs" if count > MOST_ROWS else "Plaintiff" if count else "Point"
    titles = {"who": f"{who}, age band and date"} | {kind: title for kind, (title, _) in columns.items()}
    head = html.Tr(
        [html.Th(terms.marked(name), scope="col", className=kind) for kind, name in titles.items()]
    )
    body = [
        html.Tr(
            [_title(result, place, point), *map(html.Td, cells)],
            className="chosen" if point is result.focus else None,
        )
        for (place, point), *cells in zip(
            points.items(), *(cells for _, cells in columns.values()), strict=True
        )
    ]
    table = html.Table([html.Thead(head), html.Tbody(body)], className="plaintiffs")
    return [Widget(html.Div(table, className="scrolls")), *waiting]


def _title(result: SurfaceResult, place: int | None, point: SurfaceEstimate) -> Component:
    name: Component = html.Strong("Chosen point")
    if place is not None:
        pressed: dict[str, Any] = {"aria-pressed": str(point is result.focus).lower()}
        name = html.Button(point.name, type="button", **changing(words.choosing(place)), **pressed)
    when = html.Span(f"{point.ages or point.age}, {words.short_day(point.date)}", className="note")
    return html.Th([name, " ", when], scope="row")


def _probability(point: SurfaceEstimate) -> Any:
    if point.probability is None:
        return html.Span("no estimate", title=point.note)
    return html.Span(wording.probability(point.probability), className="card-value")


def _ratio(point: SurfaceEstimate) -> str:
    if point.ratio is None:
        return NOTHING
    known = point.ratio.one_sided
    if known and words.has_a_limit(known):
        return f"{wording.ratio(point.ratio)}, with {words.one_sided_chance(known)} probability"
    return wording.with_limits(point.ratio)


def _unadjusted(point: SurfaceEstimate) -> str:
    other = point.unadjusted
    if other is None or other.probability is None:
        return NOTHING
    return f"{wording.probability(other.probability)} · {wording.ratio(other.ratio)}"


def _changes(view: View, points: Sequence[SurfaceEstimate]) -> tuple[list[str], list[Block]]:
    """Each probability against that at the same age and date under the record, or else the saved settings."""
    other = view.at(view.record) if view.record else view.saved
    if other.address == view.address:
        return [_change(one.probability, one.probability) for one in points], []
    try:
        before = _probabilities(other, tuple((one.date, one.age) for one in points))
    except InputError:  # it has no surface
        return [NOTHING] * len(points), []
    except NotReady as pending:
        return ["…"] * len(points), [
            Waiting(pending.job, "Fitting the surface that changes are measured from")
        ]
    return [_change(one.probability, was) for one, was in zip(points, before, strict=True)], []


def _probabilities(view: View, points: tuple[tuple[date, int], ...]) -> list[float | None]:
    kept = _kept(view.address.url, points)
    if kept:
        return kept
    study = view.study_with(ServerEngine(view.workspace, view.case.id, view.user, patience=0))
    result = study.shown(SURFACE)
    found = [result.probability_at(*point) for point in points]
    if result.method == study.settings(SURFACE).method:  # and is no preview of a run
        kept[:] = found
    return found


@lru_cache(maxsize=256)
def _kept(url: str, points: tuple[tuple[date, int], ...]) -> list[float | None]:
    """The list that keeps a view's probabilities once known, since every move of a slider needs them."""
    return []


def _change(now: float | None, before: float | None) -> str:
    """The change in a probability, in the whole points that are printed, so that the numbers agree."""
    if now is None or before is None:
        return NOTHING
    shown, was = wording.probability(now), wording.probability(before)
    if shown == was:
        return "none"
    direction = "up" if now > before else "down"
    if not all(0.01 <= chance <= 0.99 for chance in (now, before)):  # "over 99%" has no points to count
        return f"{direction} from {was}"
    return f"{direction} {abs(round(100 * now) - round(100 * before))} from {was}"
