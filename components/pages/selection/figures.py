"""The figures of the Selection page."""

import math
from collections.abc import Sequence

from analytics.case.analysis import Analysis
from analytics.methods.selection.one_table import TableTest
from analytics.methods.selection.result import SelectionResult
from analytics.records.flow import Window
from components.pages.selection import words
from components.ui import wording
from components.ui.plotting.common import (
    ACCENT,
    DASHES,
    INK,
    PROTECTED,
    SERIES,
    Plot,
    axis,
    band,
    date_axis,
    figure,
    guide_line,
    ratio_ticks,
    with_parties,
)
from components.ui.plotting.forest import ForestRow, forest, padded, ratio_line

MOST_STRATA_DRAWN = 8
WIDEST = math.log(300)


def drawn_strata(result: SelectionResult) -> list[TableTest]:
    """The informative strata in their own order, or of many, those that weigh most."""
    strata = result.informative
    if len(strata) <= MOST_STRATA_DRAWN:
        return strata
    weights = [_weight(one) for one in strata]
    heaviest = sorted(range(len(strata)), key=lambda number: -weights[number])[:MOST_STRATA_DRAWN]
    return [strata[number] for number in sorted(heaviest) if weights[number] >= weights[heaviest[0]] / 10]


def odds_forest(result: SelectionResult) -> Plot:
    """The forest plot of the strata's odds ratios, and of the estimate across them."""
    lines = [ratio_line(one.name, one.ratio, "square", ACCENT) for one in drawn_strata(result) if one.ratio]
    if len(result.strata) > 1:
        across = [ForestRow("Across strata")]
        if common := result.mantel_haenszel.estimate.ratio:
            across.append(ratio_line("Mantel-Haenszel", common, "diamond", PROTECTED))
        if pooled := result.pooled.ratio:
            across.append(ratio_line("Pooled, ignoring strata", pooled, "diamond-open", INK))
        lines = [*across, ForestRow("Each stratum"), *lines]
    values = [
        x for line in lines if line.estimate is not None for x in (line.estimate, *(line.interval or ()))
    ]
    centres = [abs(line.estimate) for line in lines if line.estimate and math.isfinite(line.estimate)]
    reach = max([WIDEST, *centres])
    low, high = padded([-0.3, 0.3, *(min(max(x, -reach), reach) for x in values if math.isfinite(x))])
    title = (
        f"Odds ratio ({'above' if result.outcome.is_adverse else 'below'} 1, the protected group fared worse)"
    )
    return forest(lines, axis(title, range=[low, high], **ratio_ticks(low, high)))


def cutoff_odds(result: SelectionResult) -> Plot:
    """The plot of the odds ratio and its interval at each age cut-off."""
    ages = [cutoff.age for cutoff in result.sweep]
    centre, low, high = (
        [
            math.log(getattr(ratio, part)) if (ratio := cutoff.estimate.ratio) else None
            for cutoff in result.sweep
        ]
        for part in ("value", "low", "high")
    )
    ends = padded([value for value in (*low, *high) if value is not None])
    texts = [wording.ratio(cutoff.estimate.ratio) for cutoff in result.sweep]
    finite = [number for number, value in enumerate(centre) if value is not None]
    shade = band([ages[n] for n in finite], [low[n] for n in finite], [high[n] for n in finite], PROTECTED)
    return figure(
        [*shade, _curve(ages, centre, texts)],
        height=300,
        xaxis=axis("Protected from this age"),
        yaxis=axis("Odds ratio", range=ends, **ratio_ticks(*ends)),
        shapes=[guide_line(0)],
    )


def cutoff_p_values(result: SelectionResult) -> Plot:
    """The plot of the exact p-value at each age cut-off, against the level of significance."""
    tested = [(cutoff.age, result.p(cutoff.exact)) for cutoff in result.sweep if cutoff.exact]
    ages, values = [age for age, _ in tested], [max(p, 0.0001) for _, p in tested]
    alpha = 1 - result.settings.level
    ticks = {
        "tickvals": [0.0001, 0.001, 0.01, 0.05, 0.2, 1],
        "ticktext": ["≤ 0.0001", "0.001", "0.01", "0.05", "0.2", "1"],
    }
    ends = [math.log10(min([alpha, *values])) - 0.2, 0.1]
    return figure(
        [_curve(ages, values, [wording.p_equals(p) for _, p in tested])],
        height=300,
        xaxis=axis("Protected from this age"),
        yaxis=axis(f"Exact p-value, {words.sides(result)}", type="log", range=ends, **ticks),
        shapes=[guide_line(alpha, dash="dash")],
    )


def quarterly_rates(result: SelectionResult, analysis: Analysis, window: Window) -> Plot:
    """The plot of the share chosen each quarter, at the plaintiffs' ages and the reference ages."""
    decades = {tests.quarterly.ages: tests.quarterly for tests in result.plaintiffs if tests.quarterly}
    younger = {
        q.middle: q.younger_adverse / q.younger_total for one in decades.values() for q in one.quarters
    }
    series = {f"Under {result.comparison.reference_age}": dict(sorted(younger.items()))}
    series |= {
        f"Ages {ages}": {q.middle: q.adverse / q.total for q in one.quarters} for ages, one in decades.items()
    }
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "x": [middle.isoformat() for middle in rates],
            "y": list(rates.values()),
            "name": name,
            "line": {"color": SERIES[number % len(SERIES)], "dash": DASHES[number % len(DASHES)]},
            "hovertemplate": "%{y:.1%} in %{x|%Y Q%q}",
        }
        for number, (name, rates) in enumerate(series.items())
    ]
    y_axis = axis(f"{result.outcome.chosen.capitalize()} in the quarter", tickformat="~%", rangemode="tozero")
    return with_parties(figure(traces, height=340, xaxis=date_axis(window), yaxis=y_axis), analysis, window)


def _curve(ages: list[int], values: list[float] | list[float | None], texts: Sequence[str]) -> Plot:
    style = {"line": {"color": PROTECTED}, "marker": {"size": 5}, "showlegend": False}
    hover = {"text": texts, "hovertemplate": "From %{x}: %{text}<extra></extra>"}
    return {"type": "scatter", "mode": "lines+markers", "x": ages, "y": values} | style | hover


def _weight(one: TableTest) -> float:
    """Nearly the variance of the protected group's count."""
    people, adverse = one.protected_total + one.others_total, one.adverse
    return one.protected_total * one.others_total * adverse * (people - adverse) / people**3
