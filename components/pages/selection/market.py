"""Hires against the labour market, in words, as a picture and as a table."""

from analytics.case.study import Study
from analytics.findings.hiring import benchmark_of
from analytics.findings.market import Benchmark, MarketRow
from components.ui import wording
from components.ui.blocks import Block, Figure, Lead, Note, TableBlock, Text, cautions
from components.ui.page import MethodNote
from components.ui.plotting.common import INK, MUTED, PROTECTED, axis, escape, faded, figure
from components.ui.results_table import optional

MOST_DRAWN, MOST_LISTED = 12, 200
METHOD = MethodNote(
    "The labour market",
    "Each hire is taken as an independent draw from its unit's labour market, so the protected group's "
    "count is a sum of binomials. The exact two-sided p-value sums the counts that are no more likely than "
    "the one seen. Standard deviations are counted as in Castaneda v. Partida, and in Hazelwood for hiring.",
    (
        "Castaneda v. Partida, 430 U.S. 482 (1977).",
        "Hazelwood School District v. United States, 433 U.S. 299 (1977).",
    ),
)


def answer(study: Study, is_the_finding: bool = True) -> list[Block]:
    """The hires against those expected, the availability that would change that, and whose figure it is."""
    if not (found := benchmark_of(study)):
        return []
    total, is_significant = found.total, found.total.p_two_sided < study.bar.significance
    kind = "shortfall" if total.shortfall > 0 else "surplus"
    hires = wording.counted(total.hires, _noun(study))
    counts = (
        f"Of {hires}, {total.observed:,} went to {found.group.phrase}, "
        f"where the labour market would give {wording.number(total.expected, 1)}. "
        f"That {kind} is {'significant' if is_significant else 'not significant'}."
    )
    test = f"The exact test gives {wording.p_equals(total.p_two_sided)}."
    if total.standard_deviations is not None:
        deviations = wording.number(abs(total.standard_deviations))
        test = f"It is {deviations} standard deviations ({wording.p_equals(total.p_two_sided)})."
    blocks: list[Block] = [Lead(counts) if is_the_finding else Text(counts)]
    blocks.append(Text(f"{test} {_turning_point(found, is_significant)}"))
    return [*blocks, *cautions(found.warnings), Note(_whose(found, _noun(study)))]


def _noun(study: Study) -> str:
    return "hire" if study.log and study.log.has_only_hires else "offer"


def _turning_point(found: Benchmark, is_significant: bool) -> str:
    given = f"The availability {'averages' if len(found.units) > 1 else 'is'} "
    given += f"{wording.percent(found.total.availability)}."
    if found.turning_point is None:
        return given
    turning = wording.percent(found.turning_point)
    if not is_significant:
        change = f"A shortfall would be significant if it were above {turning}"
    elif found.total.shortfall > 0:
        change = f"The shortfall would not be significant if it were under {turning}"
    else:
        change = f"The surplus would not be significant if it were above {turning}"
    return f"{given} {change}{', with every unit changed in proportion' if len(found.units) > 1 else ''}."


def _whose(found: Benchmark, noun: str) -> str:
    sentences = [
        f"The availability was entered for this case, and is taken as the share that {found.group.phrase} "
        "would have among all who are qualified and available. The finding is only as good as that figure."
    ]
    sentences += [f"Its source: {found.source.rstrip('.')}."] if found.source else []
    if found.unknown:
        sentences.append(f"Left out, because the group is not known: {wording.counted(found.unknown, noun)}.")
    return " ".join(sentences)


def exhibits(study: Study) -> list[Block]:
    """The picture and the table of the units."""
    if not (found := benchmark_of(study)):
        return []
    largest = sorted(found.units, key=lambda unit: -unit.hires)
    several, noun = len(largest) > 1, _noun(study)
    drawn = [unit for unit in found.units if unit in largest[:MOST_DRAWN]]
    rows = [_cells(unit) for unit in found.units if several and unit in largest[:MOST_LISTED]]
    columns = (found.unit_column or "Unit", f"{noun.capitalize()}s", "Availability", found.group.label)
    columns += ("Expected", "Shortfall", "Standard deviations", "p")  # type: ignore[assignment]
    note = "A shortfall above 0 is a disadvantage, and p is two-sided and exact."
    if len(largest) > MOST_LISTED:
        note += f" Only the {MOST_LISTED} largest units are listed."
    description = f"{found.group.label}: {found.total.observed:,} {noun}s, against "
    description += f"{wording.number(found.total.expected, 1)} expected from the labour market."
    if len(drawn) < len(largest):
        description += f" The {len(drawn)} largest of the {len(largest):,} units are drawn."
    return [
        Figure("market", f"{noun.capitalize()}s against the labour market", _bars(drawn), description),
        TableBlock(
            "market-units", "The labour market, unit by unit", columns, [*rows, _cells(found.total)], note
        ),
    ]


def _cells(unit: MarketRow) -> tuple[str, ...]:
    deviations = unit.standard_deviations
    return (
        unit.name,
        wording.count(unit.hires),
        wording.percent(unit.availability),
        wording.count(unit.observed),
        wording.number(unit.expected, 1),
        wording.number(unit.shortfall, 1),
        optional(None if deviations is None else -deviations),
        wording.p_value(unit.p_two_sided),
    )


def _bars(units: list[MarketRow]) -> dict:
    places = list(range(len(units)))
    bars = {"type": "bar", "orientation": "h", "y": places, "hoverinfo": "skip", "showlegend": False}
    bars |= {"textposition": "outside", "cliponaxis": False}
    traces = [
        bars
        | {"x": [unit.observed for unit in units], "text": [f"<b>{unit.observed:,}</b>" for unit in units]}
        | {"marker": {"color": PROTECTED}, "textfont": {"color": INK}},
        bars
        | {"x": [unit.expected for unit in units], "textfont": {"color": MUTED}}
        | {"text": [f"{wording.number(unit.expected, 1)} expected" for unit in units]}
        | {"marker": {"color": faded(PROTECTED), "line": {"color": PROTECTED, "width": 1}}},
    ]
    return figure(
        traces,
        height=20 + 56 * len(units),
        margin={"l": 10, "r": 110, "t": 4, "b": 4},
        bargap=0.25,
        xaxis=axis(visible=False, fixedrange=True),
        yaxis=axis(tickvals=places, ticktext=[escape(unit.name[:40]) for unit in units], fixedrange=True)
        | {"range": [len(units) - 0.5, -0.5], "showgrid": False, "ticklabelstandoff": 8},
    )
