"""Where in the hiring process a gap arises, and what the log leaves open."""

from analytics.case.study import Study
from analytics.findings.breakdown import Breakdown, ResultRow
from analytics.findings.hiring import idle_pools_of, stages_of, undisclosed_of
from analytics.findings.judgement import Lean, lean_of
from analytics.methods.headline import Headline
from analytics.records.words import listed
from components.ui import wording
from components.ui.blocks import Block, Caution, Figure, Text
from components.ui.page import MethodNote
from components.ui.plotting.common import INK, MUTED, PROTECTED, REFERENCE, axis, escape, faded, figure
from components.ui.results_table import results_table

NOTE = (
    "A stage counts those who reached it and did not withdraw at it. The stages' shortfalls do not add up to "
    "the shortfall in offers, and each p-value is for that stage alone."
)
METHOD = MethodNote(
    "Applicants",
    "A pool is the applications that share the comparison's units, whatever their dates. Age is taken on "
    "the day of the application. Each stage is tested like the offers, among those who reached it and did "
    "not withdraw at it. Where repeat applicants raise the variance by 5% or more, the tests of the whole "
    "group and of the stages are clustered by person, by the larger of the sandwich estimate and that of "
    "Moulton (1986).",
    (
        "Moulton, B. R. (1986). Random group effects and the precision of regression estimates. Journal of "
        "Econometrics 32, 385–397.",
    ),
)
COLOURS = {Lean.WORSE: PROTECTED, Lean.BETTER: REFERENCE, Lean.UNCLEAR: faded(MUTED, 0.4)}


def picture(study: Study) -> list[Block]:
    """The shortfall at each stage as a bar; nothing in a log without stages."""
    if not (found := stages_of(study)):
        return []
    leans = [_lean(study, row.headline) for row in found.rows]
    shortfalls = [row.headline.shortfall or 0.0 for row in found.rows]
    places, reach = list(range(len(leans))), max(1.0, *map(abs, shortfalls))
    bars = {"type": "bar", "orientation": "h", "x": shortfalls, "y": places, "hoverinfo": "skip"}
    labels = [
        {"x": max(shortfall, 0), "y": place, "text": _label(row), "showarrow": False}
        | {"xanchor": "left", "xshift": 6, "align": "left", "font": {"color": INK}}
        for place, (row, shortfall) in enumerate(zip(found.rows, shortfalls, strict=True))
    ]
    span = [min(0, *shortfalls) - 0.05 * reach, max(0, *shortfalls) + 0.8 * reach]
    plot = figure(
        [bars | {"marker": {"color": [COLOURS[lean] for lean in leans]}}],
        height=70 + 48 * len(places),
        margin={"l": 10, "r": 10, "t": 6, "b": 44},
        bargap=0.35,
        annotations=labels,
        xaxis=axis("Shortfall, in people", range=span, fixedrange=True, zeroline=True, zerolinecolor=MUTED)
        | {"showgrid": False},
        yaxis=axis(tickvals=places, ticktext=[escape(row.name[:60]) for row in found.rows], fixedrange=True)
        | {"range": [len(places) - 0.5, -0.5], "showgrid": False, "ticklabelstandoff": 8},
    )
    note = "A grey bar is not significant."
    return [Figure("stages", "Where the gap arises", plot, _description(found, leans), note)]


def table(study: Study) -> list[Block]:
    """Each stage's counts and test."""
    found = stages_of(study)
    return results_table("each-stage", "Each stage", found, note=NOTE) if found else []


def _lean(study: Study, headline: Headline) -> Lean:
    return lean_of(headline.p, bool(headline.is_worse), study.bar.significance)


def _label(row: ResultRow) -> str:
    found = row.headline
    if found.shortfall is None:
        return "Nobody to compare"
    way = "fewer" if found.shortfall > 0 else "more"
    gap = f"{wording.number(abs(found.shortfall), 1)} {way} than expected"
    counts = f"{found.observed:,} of {row.pool[0]:,} went on"
    return f"<b>{gap}</b><br>{counts}; {escape(wording.p_equals(found.p))}"


def _description(found: Breakdown, leans: list[Lean]) -> str:
    who = found.names[1].phrase
    sentences = [
        f"From {row.name}, {row.headline.observed:,} {who} went on, where "
        f"{wording.number(row.headline.expected, 1)} would be expected ({wording.p_equals(row.headline.p)})."
        for row, lean in zip(found.rows, leans, strict=True)
        if lean is not Lean.UNCLEAR
    ]
    if not sentences:
        return "No single stage shows a significant difference."
    return " ".join([*sentences, "No other stage shows a significant difference."][: len(leans)])


def left_open(study: Study) -> list[Block]:
    """The pools that could show no difference, and how far undisclosed groups could move the result."""
    return [*_idle(study), *_undisclosed(study)]


def _idle(study: Study) -> list[Block]:
    if not (found := idle_pools_of(study)):
        return []
    within, log = study.claim.within, study.log
    is_by_requisition = log and within == (log.reading.requisition_column,)
    pools = wording.counted(found.pools, "requisition" if is_by_requisition else "pool")
    if not found.idle:
        return [Text(f"Each of the {pools} could show a difference.")] if found.pools > 1 else []
    whys = {
        "had applicants of only one group": found.one_group,
        "made an offer to nobody or to everybody": found.no_choice,
    }
    why = listed(f"{count:,} {words}" for words, count in whys.items() if count)
    if not all(whys.values()):
        why = ("it " if found.idle == 1 else "they ") + max(whys, key=lambda words: whys[words])
    offers = f" They hold {found.offers:,} of the offers." if found.offers else ""
    return [Text(f"Of the {pools}, {found.idle:,} could not have shown a difference: {why}.{offers}")]


def _undisclosed(study: Study) -> list[Block]:
    found = undisclosed_of(study)
    if not found or found.least.shortfall is None or found.most.shortfall is None:
        return []

    def told(end: Headline) -> str:
        kind = "shortfall" if end.is_worse else "surplus"
        return f"a {kind} of {wording.number(abs(end.shortfall or 0), 1)} offers ({wording.p_equals(end.p)})"

    sentence = (
        f"{found.column} is not disclosed on {wording.counted(found.applications, 'application')}. At the "
        f"extremes of how those could fall, the result runs from {told(found.least)} to {told(found.most)}."
    )
    if _lean(study, found.least) is _lean(study, found.most):
        return [Text(f"{sentence} The finding is the same at both.")]
    return [Caution(f"{sentence} The finding is not the same at both.")]
