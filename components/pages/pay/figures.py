"""The figures of the Pay page."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

from analytics.arrays import Floats
from analytics.methods.pay.analyse import percentiles
from analytics.methods.pay.design import Group
from analytics.methods.pay.result import Amount, Gap, PayResult
from analytics.records.places import line_of
from components.pages.pay import words
from components.ui import wording
from components.ui.plotting.common import (
    ACCENT,
    DASHES,
    INK,
    MUTED,
    PROTECTED,
    REFERENCE,
    SERIES,
    Plot,
    axis,
    band,
    escape,
    faded,
    figure,
    guide_line,
    packed,
)
from components.ui.plotting.forest import ForestRow, forest, padded

MOST_DOTS = 600
DISTANCES = 12
RATIOS = (0.001, 1000)
GAP_AXIS = {"ticksuffix": "%", "tickformat": "~g"}
MARKS = {
    "direct": ("square", INK),
    "orthogonal": ("diamond", PROTECTED),
    "reverse": ("circle-open", INK),
    "published_orthogonal": ("square-open", MUTED),
}
PANELS = {
    "direct": "Direct: vertical distances",
    "orthogonal": "Orthogonal: slanted distances",
    "reverse": "Reverse: horizontal distances",
}


def gap_forest(result: PayResult) -> Plot:
    """The forest plot of each group's gap in pay by each method, with the bounds shaded."""
    lines: list[ForestRow] = []
    shades = []
    for place, group in enumerate(result.groups):
        lines.append(ForestRow(words.label(result, place)))
        top = len(lines) - 0.5
        for name, method in result.methods.items():
            if gap := method.gaps.get(group.column):
                interval = (_percent(gap.low), _percent(gap.high)) if gap.low and gap.high else None
                numbers = f"{words.percent(gap)}  or  {words.money(gap.money, result, signed=True)}"
                lines.append(
                    ForestRow(words.METHOD_NAMES[name], _percent(gap), interval, numbers, *MARKS[name])
                )
        if bounds := result.bounds.get(group.column):
            ends = {
                "x0": _percent(bounds.low),
                "x1": _percent(bounds.high),
                "y0": top,
                "y1": len(lines) - 0.5,
            }
            shades.append({"type": "rect", "fillcolor": faded(REFERENCE, 0.1), "line": {"width": 0}} | ends)
    values = [
        x for line in lines if line.estimate is not None for x in (line.estimate, *(line.interval or ()))
    ]
    return forest(lines, _gap_axis(values), shades)


def steps_forest(result: PayResult) -> Plot:
    """The forest plot of each group's direct gap, from the raw one to that with every qualification."""
    lines: list[ForestRow] = []
    for group in result.groups:
        if len(result.groups) > 1:
            lines.append(ForestRow(group.label))
        for step in result.steps:
            gap = step.gaps[group.column]
            label = f"+ {wording.listed(step.added)}" if step.added else "Raw gap"
            lines.append(_gap_line(label, gap, "square", ACCENT if step is result.steps[-1] else MUTED))
    return forest(lines, _gap_axis([end for line in lines for end in line.interval or ()]))


def dates_forest(result: PayResult) -> Plot:
    """The forest plot of each group's gap at hire, on each date, and over all of them."""
    lines: list[ForestRow] = []
    for group in result.groups:
        if len(result.groups) > 1:
            lines.append(ForestRow(group.label))
        for one in filter(None, (result.starting, *result.dates, result.pooled)):
            if gap := one.gaps.get(group.column):
                mark = ("diamond", PROTECTED) if one is result.pooled else ("square", MUTED)
                lines.append(_gap_line(words.date_of(one.label), gap, *mark))
    return forest(lines, _gap_axis([end for line in lines for end in line.interval or ()]))


def _gap_line(label: str, gap: Gap, symbol: str, colour: str) -> ForestRow:
    numbers = f"{words.percent(gap)} ({words.limits(gap)})"
    return ForestRow(label, _percent(gap), (_percent(gap.low), _percent(gap.high)), numbers, symbol, colour)


def _gap_axis(percents: list[float]) -> Plot:
    title = "Gap in pay (below zero, the group is paid less)"
    return axis(title, range=padded(np.clip(percents, -100, 200).tolist()), **GAP_AXIS)


def ratio_sweep(result: PayResult) -> Plot:
    """The plot of each group's orthogonal gap against the ratio of error variances."""
    assert result.moments
    settings, traces = result.settings, []
    ratios = np.geomspace(
        min(RATIOS[0], settings.variance_ratio), max(RATIOS[1], settings.variance_ratio), 37
    )
    gaps = np.array([result.moments.gaps(ratio) for ratio in ratios])
    resampled = result.resampled
    limits = resampled and [percentiles(resampled.gaps(ratio), settings.level) for ratio in ratios]
    for number, group in enumerate(result.groups):
        colour = SERIES[(number + 1) % len(SERIES)]

        def percents(values: Floats, group: Group = group) -> list[float | None]:
            return [Amount.of(value, group, settings.log).percent for value in values]

        if limits:
            low, high = np.array(limits)[:, :, number].T
            traces += band(ratios.tolist(), percents(low), percents(high), colour)
        line = {"color": colour, "dash": DASHES[number % len(DASHES)]}
        curve = {"type": "scatter", "mode": "lines", "x": ratios.tolist(), "y": percents(gaps[:, number])}
        hover = "%{y:.1f}% at ratio %{x:.3g}<extra></extra>"
        traces.append(curve | {"name": escape(group.label), "line": line, "hovertemplate": hover})
        here = {"x": [settings.variance_ratio], "y": [result.orthogonal.gaps[group.column].percent]}
        marker = {"symbol": "diamond", "size": 12, "color": colour}
        traces.append(
            curve | here | {"mode": "markers", "marker": marker, "showlegend": False, "hoverinfo": "skip"}
        )
    title = "Ratio of error variances (reverse regression at the left, direct at the right)"
    return figure(
        traces,
        height=340,
        showlegend=True,
        xaxis=axis(title, type="log", dtick=1, tickformat=",~g"),
        yaxis=axis("Gap in pay", **GAP_AXIS),
        shapes=[guide_line(0)],
    )


def distance_panels(result: PayResult) -> Plot:
    """The paper's Figures Two to Four: the same employees three times, with each method's distances."""
    employees, shown = result.employees, drawn_employees(result)
    values = np.concatenate([employees.index[shown], employees.outcome[shown]])
    scale = _money_axis(result, float(values.min()), float(values.max())) | {"constrain": "domain"}
    traces: list[Plot] = []
    layout: Plot = {"annotations": []}
    for panel, (name, heading) in enumerate(PANELS.items()):
        suffix = str(panel + 1) if panel else ""
        place = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} | ({"showlegend": False} if panel else {})
        traces += [trace | place for trace in _panel(result, name, shown)]
        domain = [panel * 0.34, panel * 0.34 + 0.32]
        title = "Qualification index (the pay that qualifications predict)" if panel == 1 else ""
        layout[f"xaxis{suffix}"] = axis(title, domain=domain, anchor=f"y{suffix}", **scale)
        # One scale on both axes, so that a right angle looks like one.
        equal = {"anchor": f"x{suffix}", "scaleanchor": f"x{suffix}", "showticklabels": not panel}
        layout[f"yaxis{suffix}"] = axis("" if panel else "Pay", **scale | equal)
        spot = {
            "xref": f"x{suffix} domain",
            "yref": f"y{suffix} domain",
            "x": 0.5,
            "y": 1,
            "yanchor": "bottom",
        }
        layout["annotations"].append({"text": heading, "showarrow": False} | spot)
    return figure(traces, height=440, uirevision=None, **layout)


def residual_plot(result: PayResult) -> Plot:
    """The plot of studentized residuals against predicted pay."""
    employees, shown = result.employees, drawn_employees(result)
    fitted = (employees.outcome - employees.residuals)[shown]
    return figure(
        _dots(result, shown, fitted, employees.studentized[shown]),
        xaxis=axis("Predicted pay", **_money_axis(result, float(fitted.min()), float(fitted.max()))),
        yaxis=axis("Residual, in standard deviations"),
        shapes=[guide_line(0)],
    )


def normal_plot(result: PayResult) -> Plot:
    """The plot of studentized residuals against those expected from a normal curve."""
    residuals, shown = result.employees.studentized, drawn_employees(result)
    ranks = np.searchsorted(np.sort(residuals), residuals[shown])
    expected = special.ndtri((ranks + 0.5) / len(residuals))
    ends = [float(expected.min()), float(expected.max())]
    line = {"type": "scatter", "mode": "lines", "x": ends, "y": ends, "line": {"color": MUTED, "width": 1}}
    return figure(
        [
            *_dots(result, shown, expected, residuals[shown]),
            line | {"showlegend": False, "hoverinfo": "skip"},
        ],
        xaxis=axis("Expected from a normal curve"),
        yaxis=axis("Residual, in standard deviations"),
    )


def drawn_employees(result: PayResult) -> NDArray[np.int64]:
    """Positions of everyone, or of a fixed random sample and the most influential."""
    count = len(result.employees.pay)
    sample = np.random.default_rng(0).choice(count, min(count, MOST_DOTS), replace=False)
    return np.union1d(sample, result.influential) if count > MOST_DOTS else np.arange(count)


def _panel(result: PayResult, name: str, shown: NDArray[np.int64]) -> list[Plot]:
    employees, number, method = result.employees, result.shown_group, result.methods[name]
    ratio = {"direct": math.inf, "orthogonal": result.settings.variance_ratio, "reverse": 0}[name]
    slope = method.statistics.get("slope", 1) ** (-1 if name == "reverse" else 1)  # of pay on the index
    gaps = np.array([gap.estimate for gap in method.gaps.values()])
    member, others = employees.members[:, number], np.where(np.arange(len(gaps)) == number, 0, gaps)
    # Pay net of the other groups' gaps lies about two lines, and not about one for each combination.
    pay = employees.outcome - (employees.members - employees.members.mean(axis=0)) @ others
    residuals = pay - slope * employees.index - gaps[number] * member
    constant = residuals.mean()
    intercepts = (np.bincount(employees.unit, residuals) / np.bincount(employees.unit))[employees.unit]
    pay, residuals = pay - intercepts + constant, residuals - intercepts

    ends = np.array([employees.index[shown].min(), employees.index[shown].max()])
    line = {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "x": ends.tolist()}
    lines = [
        line | {"y": (constant + slope * ends + gap).tolist(), "line": style, "name": label}
        for gap, style, label in (
            (0, {"color": REFERENCE}, "Line for the others"),
            (gaps[number], {"color": PROTECTED, "dash": "dash"}, "Line for the group"),
        )
    ]
    # A few employees, spread along the index, who lie far enough from their line to be seen.
    misses = np.abs(employees.residuals[shown])
    far = shown[misses >= np.quantile(misses, 0.8)]
    few = far[np.argsort(employees.index[far])][:: max(len(far) // DISTANCES, 1)]
    across = slope * residuals[few] / (slope**2 + ratio)
    x, y, breaks = employees.index[few], pay[few], np.full(len(few), np.nan)
    feet = x + across, y - residuals[few] + slope * across
    path = {
        "x": packed(np.ravel([x, feet[0], breaks], "F")),
        "y": packed(np.ravel([y, feet[1], breaks], "F")),
    }
    distances = line | path | {"line": {"color": INK, "width": 1.5}, "name": "Distance to the line"}
    return [*_dots(result, shown, employees.index[shown], pay[shown], opacity=0.35), *lines, distances]


def _dots(
    result: PayResult, shown: NDArray[np.int64], x: Floats, y: Floats, opacity: float = 0.55
) -> list[Plot]:
    employees, number = result.employees, result.shown_group
    member = employees.members[shown, number]
    sides = (
        (~member, "Others", REFERENCE, "circle-open"),
        (member, escape(result.groups[number].label), PROTECTED, "triangle-up"),
    )
    return [
        {
            "type": "scatter",
            "mode": "markers",
            "x": packed(x[side]),
            "y": packed(y[side]),
            "name": name,
            "marker": {"color": colour, "symbol": symbol, "size": 6, "opacity": opacity},
            "customdata": np.column_stack([line_of(employees.lines), employees.pay])[shown[side]].tolist(),
            "hovertemplate": "Line %{customdata[0]:d}, paid %{customdata[1]:,}<extra></extra>",
        }
        for side, name, colour, symbol in sides
    ]


def _money_axis(result: PayResult, low: float, high: float) -> Plot:
    """An axis on the regression's scale, labelled in money."""
    room = 0.04 * (high - low) or 0.1
    scale: Plot = {"range": [low - room, high + room]}
    if not result.settings.log:
        return scale | {"tickformat": "~s", "nticks": 5}
    amounts = np.exp(np.linspace(low + 3 * room, high - 3 * room, 4))
    digits = 1 if high - low > 1.2 else 2 if high - low > 0.3 else 3
    ticks = sorted({float(f"{amount:.{digits}g}") for amount in amounts})
    return scale | {"tickvals": np.log(ticks).tolist(), "ticktext": [_short(tick) for tick in ticks]}


def _short(amount: float) -> str:
    return f"{amount / 1000:,.10g}k" if amount >= 1000 else f"{amount:.10g}"


def _percent(amount: Amount | None) -> float:
    return math.inf if amount is None or amount.percent is None else amount.percent
