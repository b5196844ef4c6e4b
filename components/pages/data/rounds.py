"""The exits over time, with the rounds of terminations that are set or proposed, and the form for those."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import ALL, Input, State, ctx, dcc, html
from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.claim.outcome import TERMINATION
from analytics.claim.parties import ROUNDS, Round, rounds_change
from analytics.decisions.bursts import propose_rounds
from analytics.decisions.terminations import in_round, round_sizes
from analytics.errors import InputError
from analytics.notices import Notice
from analytics.records.flow import INVOLUNTARY, OTHER_EXIT, Flow, Window
from analytics.records.words import capitalised, listed
from components.ui import actions, wording
from components.ui.blocks import Block, Details, Figure, TableBlock, Widget
from components.ui.controls import date_box, group, labelled, row
from components.ui.needs import Need, callback, current_view
from components.ui.plotting.common import (
    INK,
    MUTED,
    PROTECTED,
    Plot,
    axis,
    date_axis,
    dates,
    escape,
    faded,
    figure,
)

WEEK = 7
NEW = "new"  # in place of a position among the rounds, with a number for each form
FIELDS = ("name", "date", "until")
MOST_LABELLED = 8  # rounds
FEWEST_MARKED = 3  # terminations of one day


def proposed(study: Study) -> list[Round]:
    """The bursts of terminations that nothing dates yet, but for any that would overlap a round."""
    bursts = study.engine.compute(propose_rounds, study.dated_flow)
    return [one for one in bursts if not any(one.overlaps(other) for other in study.rounds)]


def invitation(study: Study) -> list[Notice]:
    """A caution that the records seem to hold a layoff with notice; none if they do not."""
    if study.case_comparison.words is not TERMINATION or not (bursts := proposed(study)):
        return []
    spans = listed(f"from {wording.day(one.date)} to {wording.day(one.last_exit)}" for one in bursts[:3])
    more = f", and at {wording.counted(len(bursts) - 3, 'other time')}" if len(bursts) > 3 else ""
    fact = (
        f"Terminations bunch together {spans}{more}. If one decision with notice periods lies behind such a "
        "burst, its exits should be judged on the day of that decision."
    )
    return [Notice("round-proposed", fact, "See “Rounds of terminations” below.")]


def exhibits(study: Study) -> list[Block]:
    """The figure of exits by week, and under it the forms for the rounds."""
    flow, rounds, bursts = study.dated_flow, study.rounds, proposed(study)
    plot = _exits_by_week(flow, rounds, bursts)
    note = "A shaded stretch is a round. A dotted one is proposed." if rounds or bursts else ""
    return [
        Figure("exits", "Exits by week", plot, _description(flow), note),
        Widget(_forms(flow, rounds, round_sizes(study.intake.flow, rounds), bursts)),
    ]


def summary(study: Study) -> list[Block]:
    """The table of the rounds that are set, for reports and downloads; nothing if there are none."""
    rows = [
        (one.name, wording.day(one.date), wording.day(one.last_exit), wording.count(size))
        for one, size in zip(study.rounds, round_sizes(study.intake.flow, study.rounds), strict=True)
    ]
    table = TableBlock("rounds", "Rounds", ("Round", "Decided on", "Last exit", "Terminations dated"), rows)
    return [Details("The rounds as a table", [table])] if rows else []


def _by_week(days: np.ndarray, window: Window) -> np.ndarray:
    return np.bincount((days - 1) // WEEK, minlength=(window.days - 1) // WEEK + 1)


def _description(flow: Flow) -> str:
    counts = _by_week(flow.exit[flow.cause == INVOLUNTARY], flow.window)
    if not counts.any():
        return "There were no involuntary exits in the window."
    busiest = wording.day(flow.window.date(1 + WEEK * int(counts.argmax())))
    return f"The week from {busiest} had the most involuntary exits: {wording.count(counts.max())}."


def _exits_by_week(flow: Flow, rounds: Sequence[Round], bursts: Sequence[Round]) -> Plot:
    window = flow.window
    weeks = {"x": dates(window, np.arange(1, window.days + 1, WEEK)), "offset": 0}
    traces: list[Plot] = [
        {"type": "bar", "name": name, "marker": {"color": colour}}
        | {"y": _by_week(flow.exit[flow.cause == cause], window).tolist()}
        | weeks
        for cause, name, colour in (
            (INVOLUNTARY, "Involuntary exits", PROTECTED),
            (OTHER_EXIT, "Other exits", faded(MUTED, 0.45)),
        )
    ]
    days, counts = np.unique(
        flow.decision_day[flow.is_judged_termination & flow.has_decision_date], return_counts=True
    )
    if (is_shared := counts >= FEWEST_MARKED).any():
        traces.append(
            {"type": "scatter", "mode": "markers", "name": "Terminations decided on one day"}
            | {"x": dates(window, days[is_shared]), "y": counts[is_shared].tolist()}
            | {"marker": {"color": INK, "symbol": "diamond", "size": 8}}
        )
    looks: list[tuple[Round, Plot]] = [
        *((one, {"fillcolor": faded(PROTECTED, 0.12), "line": {"width": 0}}) for one in rounds),
        *((one, {"line": {"color": INK, "width": 1, "dash": "dot"}}) for one in bursts),
    ]
    shapes = [
        {"type": "rect", "layer": "below", "yref": "paper", "y0": 0, "y1": 1}
        | {"x0": one.date.isoformat(), "x1": window.date(window.day(one.last_exit) + 1).isoformat()}
        | look
        for one, look in looks
    ]
    labels = [
        {"x": one.date.isoformat(), "y": 1, "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
        | {"text": escape(one.name), "showarrow": False, "font": {"size": 11, "color": MUTED}}
        for one in rounds
        if one.name and len(rounds) <= MOST_LABELLED and window.start <= one.date <= window.end
    ]
    plot = figure(
        traces,
        300,
        xaxis=date_axis(window, hoverformat="%-d %b %Y"),
        yaxis=axis("People", rangemode="tozero"),
        barmode="stack",
        bargap=0,
        shapes=shapes,
        annotations=labels,
    )
    plot["layout"]["legend"]["traceorder"] = "normal"
    return plot


def _forms(flow: Flow, rounds: Sequence[Round], sizes: Sequence[int], bursts: Sequence[Round]) -> Component:
    """A line for each round and each proposal, and a blank one that is folded away."""
    forms = {
        one.date: _form(
            str(position), one, wording.counted(size, "termination"), save="Change", remove="Remove"
        )
        for position, (one, size) in enumerate(zip(rounds, sizes, strict=True))
    }
    for number, one in enumerate(bursts, 1):
        size = wording.counted(int(in_round(flow, one).sum()), "termination")
        forms[one.date] = _form(f"{NEW}{number}", one, f"{size}, proposed", save="Confirm the round")
    lines = [forms[day] for day in sorted(forms)]
    blank = _form(NEW, None, "", save="Add the round")
    if not lines:
        return html.Div(group("Date a layoff by hand", blank, is_open=False), className="exhibit rounds")
    advice = "A round is one decision, and its terminations are all judged on that day."
    if bursts:
        advice += " A proposed date is only that of the first exit, so check it against the documents."
    parts = [html.H2("Rounds of terminations"), html.P(advice, className="reading"), *lines]
    return html.Div([*parts, group("Another round", blank, is_open=False)], className="exhibit rounds")


def _form(key: str, one: Round | None, remark: str, **buttons: str) -> Component:
    def identity(field: str) -> dict[str, Any]:
        return {"round": key, "field": field}

    name = dcc.Input(one.name if one else "", id=identity("name"), maxLength=100, placeholder="Optional")
    return row(
        labelled("Name", name),
        labelled("Decided on", date_box(one.date.isoformat() if one else None, id=identity("date"))),
        labelled("Last exit", date_box(one.last_exit.isoformat() if one else None, id=identity("until"))),
        *(html.Button(label, id={"round": key, "do": do}, type="button") for do, label in buttons.items()),
        html.Span(remark, className="note"),
    )


@callback(
    Need.MEMBER, Input({"round": ALL, "do": ALL}, "n_clicks"), State({"round": ALL, "field": ALL}, "value")
)
def edit_round(clicks: list[int | None], values: list[str | None]) -> None:
    """Adds, changes or removes a round. An expert saves it; anyone else only tries it in their own view."""
    if not (ctx.triggered_id and len(ctx.triggered) == 1 and ctx.triggered[0]["value"]):
        return None
    view, key = current_view(), ctx.triggered_id["round"]
    rounds = [one for position, one in enumerate(view.analysis.rounds) if str(position) != key]
    if ctx.triggered_id["do"] == "save":
        boxes = (box for box in ctx.states_list[0] if box["id"]["round"] == key)
        rounds.append(_typed({box["id"]["field"]: box.get("value") for box in boxes}))
    changes = rounds_change(rounds)
    saved, wanted = view.revision.analysis, view.analysis.changed(changes).rounds
    # Leaving the page would lose a reading that is still a draft, so its confirmation saves the rounds too.
    if not (view.is_expert and view.study.confirmed) or wanted == saved.rounds:
        return actions.change(changes)
    number = view.save(history_entry(saved.rounds, wanted), analysis=saved.replace(rounds=wanted))
    return actions.go(view.without_rounds.link("data", revision=number), "The rounds are saved.")


def _typed(boxes: dict[str, str | None]) -> Round:
    if not (boxes.get("date") and boxes.get("until")):
        raise InputError("Give the round the day of its decision and the day of its last exit.")
    return Round.parse({field: (boxes.get(field) or "").strip() for field in FIELDS}, ROUNDS)


def history_entry(before: Sequence[Round], after: Sequence[Round]) -> str:
    """The history's line for a change of the rounds."""
    removed, added = (
        [one.in_words for one in these if one not in those]
        for these, those in ((before, after), (after, before))
    )
    parts = [f"{verb} {listed(each)}" for verb, each in (("removed", removed), ("added", added)) if each]
    return capitalised("; ".join(parts))
