"""How numbers and dates are written, so that every page and report writes them alike."""

import math
from dataclasses import replace
from datetime import datetime

from analytics.records.words import counted as counted
from analytics.records.words import listed as listed
from analytics.records.words import long_date, probability_in_words
from analytics.stats.ratio import ABSURD, VAGUE, IntervalKind, Ratio

UNDEFINED = "not defined"


class Shown(str):
    """A number as it is printed. Tables align it, and spreadsheets get its full value."""

    value: float | None

    def __new__(cls, text: str, value: float | None = None) -> "Shown":
        shown = super().__new__(cls, text.replace("-", "−"))
        shown.value = float(value) if value is not None and math.isfinite(value) else None
        return shown


def number(value: float | None, decimals: int = 2, signed: bool = False) -> Shown:
    """A value to fixed decimals with thousands separated; `UNDEFINED` for None or NaN."""
    if value is None or math.isnan(value):
        return Shown(UNDEFINED)
    if math.isinf(value):
        return Shown("∞" if value > 0 else "-∞")
    return Shown(f"{value:{'+' if signed else ''}z,.{decimals}f}", value)


def count(value: float) -> Shown:
    """A value as a whole number, with thousands separated."""
    return number(value, 0)


def significant(value: float | None, digits: int = 3) -> Shown:
    """A value to `digits` significant figures, for a quantity of any size such as λ or a coefficient."""
    if not value or not math.isfinite(value):
        return number(value, 0)
    magnitude = math.floor(math.log10(abs(value)))
    if not -6 <= magnitude <= 9:
        return Shown(f"{value:.{digits - 1}e}", value)
    return number(value, max(digits - 1 - magnitude, 0))


def _lone_limit(estimate: Ratio) -> Ratio | None:
    """The one limit that the records give, cut back to where its digits mean something."""
    known = estimate.one_sided
    return known and replace(known, low=min(known.low, ABSURD), high=max(known.high, 1 / ABSURD))


def ratio(value: Ratio | float | None) -> Shown:
    """An odds, hazard or risk ratio, without its interval. Where the records give one limit only, that."""
    if isinstance(value, Ratio) and (known := _lone_limit(value)):
        if known.low:
            return Shown(f"at least {ratio(known.low)}")
        return Shown(f"at most {ratio(known.high)}" if known.high < math.inf else "undetermined")
    value = value.value if isinstance(value, Ratio) else value
    if value and math.isfinite(value) and not 0.1 <= value < 10:
        return significant(value, 2 if value < 0.1 else 3)
    return number(value)


def percent(share: float | None, decimals: int = 1, signed: bool = False) -> Shown:
    """An observed share or a difference, as a percentage. An estimated chance goes through `probability`."""
    if share is None or not math.isfinite(share):
        return number(share)
    return Shown(number(100 * share, decimals, signed) + "%", share)


def setting_percent(share: float) -> Shown:
    """A level or threshold as it was chosen: 97.5% is not 98%."""
    return Shown(f"{100 * share:g}%", share)


def probability(chance: float | None, decimals: int = 0) -> Shown:
    """A chance as it is printed; `UNDEFINED` for None or NaN."""
    if chance is None or math.isnan(chance):
        return Shown(UNDEFINED)
    return Shown(probability_in_words(chance, decimals), chance)


def a_probability(chance: float) -> str:
    """A chance with its article: "a 79% probability", "an 85% probability" or "a probability of over 99%"."""
    text = probability(chance)
    if not text[0].isdigit():
        return f"a probability of {text}"
    return f"{'an' if text.startswith(('8', '11%', '18%')) else 'a'} {text} probability"


def frequency(share: float, replays: int | None = None, brief: bool = False) -> str:
    """A p-value, or a share of so many replays, in words: "about 1 time in 5", or in brief "1 in 5"."""
    if replays is None and share < 0.0001:
        return "less than 1 time in 10,000"
    if replays and share < 1.5 / replays:
        return f"0 in {replays:,}" if brief else f"in none of {replays:,} replays"
    if share > 0.95:
        return "almost every time"
    times, among = 1, round(1 / share if share > 0.01 else float(f"{1 / share:.2g}"))
    if share > 0.28:
        times, among = round(10 * share), 10
    return f"{times} in {among:,}" if brief else f"about {counted(times, 'time')} in {among:,}"


def p_value(p: float | None) -> Shown:
    """A p-value as text: never 0, and never rounded onto 0.05 from either side."""
    if p is None or math.isnan(p):
        return Shown(UNDEFINED)
    if p < 0.0001:
        return Shown("< 0.0001", p or None)
    return number(p, 4 if p < 0.1 else 3) if round(p, 4) != 0.05 else number(p, 6)


def p_equals(p: float | None) -> str:
    """A p-value as a statement: "p = 0.0525" or "p < 0.0001"."""
    text = p_value(p)
    return f"p = {text}" if text[0].isdigit() else f"p {text}"


def span(low: str, high: str) -> Shown:
    """The words "low to high", or `UNDEFINED` if either end is."""
    return Shown(UNDEFINED if UNDEFINED in (low, high) else f"{low} to {high}")


def limits(estimate: Ratio | None) -> Shown:
    """A ratio's limits: "1.12 to 4.82", or "1.12 or more" where the data give only one."""
    if estimate is None:
        return Shown(UNDEFINED)
    estimate = _lone_limit(estimate) or estimate
    if estimate.high == math.inf:
        return Shown(f"{ratio(estimate.low)} or more" if estimate.low else "unbounded")
    is_vague = estimate.high > max(ABSURD, VAGUE * estimate.low)  # and so its digits mean nothing
    high = f"over {ABSURD:,}" if is_vague else ratio(estimate.high)
    return span(ratio(estimate.low), high) if estimate.low else Shown(f"{ratio(estimate.high)} or less")


def interval_name(level: float, kind: IntervalKind = "confidence") -> str:
    """The name of an interval, such as "95% confidence interval"."""
    return f"{setting_percent(level)} {kind} interval"


def interval(estimate: Ratio | None) -> str:
    """A ratio's interval in full, such as "95% confidence interval 1.12 to 4.82"."""
    return f"{interval_name(estimate.level, estimate.kind)} {limits(estimate)}" if estimate else "no interval"


def with_limits(estimate: Ratio | None) -> str:
    """A ratio and its limits, "2.33 (1.12 to 4.82)", for where the interval has been named already."""
    if estimate and estimate.one_sided:
        return ratio(estimate)
    return f"{ratio(estimate)} ({limits(estimate)})" if estimate else UNDEFINED


day = long_date


def share_done(share: float) -> str:
    """How far a job is, such as "40% done". One that has not ended never shows 100%."""
    return f"{min(round(100 * share), 99)}% done"


def rough_time(seconds: float) -> str:
    """A length of time in whole seconds, or from a minute and a half in whole minutes."""
    whole = max(round(seconds), 1)
    return counted(whole, "second") if whole < 90 else counted(round(whole / 60), "minute")


def moment(stamp: str) -> str:
    """A stored ISO moment as its day and time, such as "3 June 1992, 14:05"."""
    return f"{day(at := datetime.fromisoformat(stamp))}, {at:%H:%M}"
