"""How numbers and dates are written, so that every page and report writes them alike."""

import math
from collections.abc import Iterable
from datetime import date

UNDEFINED = "not defined"


class Shown(str):
    """A number as it is printed. Tables align it, and spreadsheets get its full value."""

    value: float | None

    def __new__(cls, text: str, value: float | None = None) -> "Shown":
        shown = super().__new__(cls, text.replace("-", "−"))
        shown.value = float(value) if value is not None and math.isfinite(value) else None
        return shown


def number(value: float | None, decimals: int = 2, signed: bool = False) -> Shown:
    if value is None or math.isnan(value):
        return Shown(UNDEFINED)
    if math.isinf(value):
        return Shown("∞" if value > 0 else "-∞")
    return Shown(f"{value:{'+' if signed else ''}z,.{decimals}f}", value)


def count(value: float) -> Shown:
    return number(value, 0)


def significant(value: float | None, digits: int = 3) -> Shown:
    """For a quantity of any size, such as λ or a coefficient."""
    if not value or not math.isfinite(value):
        return number(value, 0)
    magnitude = math.floor(math.log10(abs(value)))
    if not -6 <= magnitude <= 9:
        return Shown(f"{value:.{digits - 1}e}", value)
    return number(value, max(digits - 1 - magnitude, 0))


def ratio(value: float | None) -> Shown:
    """An odds, hazard or risk ratio."""
    if value and math.isfinite(value) and not 0.1 <= value < 10:
        return significant(value, 2 if value < 0.1 else 3)
    return number(value)


def percent(share: float | None, decimals: int = 1, signed: bool = False) -> Shown:
    """An observed share or a difference. An estimated chance goes through `probability`."""
    if share is None or not math.isfinite(share):
        return number(share)
    return Shown(number(100 * share, decimals, signed) + "%", share)


def setting_percent(share: float) -> Shown:
    """A level or threshold as it was chosen: 97.5% is not 98%."""
    return Shown(f"{100 * share:g}%", share)


def probability(chance: float | None, decimals: int = 0) -> Shown:
    """Never 0% or 100%: no model is certain."""
    if chance is None or math.isnan(chance):
        return Shown(UNDEFINED)
    step = 0.01 / 10**decimals
    if chance > 1 - step:
        return Shown(f"over {percent(1 - step, decimals)}", chance)
    if chance < step:
        return Shown(f"under {percent(step, decimals)}", chance)
    return percent(chance, decimals)


def a_probability(chance: float) -> str:
    """ "a 79% probability", "an 85% probability" or "a probability of over 99%"."""
    text = probability(chance)
    if not text[0].isdigit():
        return f"a probability of {text}"
    return f"{'an' if text.startswith(('8', '11%', '18%')) else 'a'} {text} probability"


def p_value(p: float | None) -> Shown:
    """Never 0, and never rounded onto 0.05 from either side."""
    if p is None or math.isnan(p):
        return Shown(UNDEFINED)
    if p < 0.0001:
        return Shown("< 0.0001", p or None)
    return number(p, 4 if p < 0.1 else 3) if round(p, 4) != 0.05 else number(p, 6)


def p_equals(p: float | None) -> str:
    """ "p = 0.0525" or "p < 0.0001"."""
    text = p_value(p)
    return f"p = {text}" if text[0].isdigit() else f"p {text}"


def span(low: str, high: str) -> Shown:
    return Shown(UNDEFINED if UNDEFINED in (low, high) else f"{low} to {high}")


def ratio_span(low: float | None, high: float | None) -> Shown:
    return span(ratio(low), ratio(high))


def day(when: date) -> str:
    return f"{when.day} {when:%B %Y}"


def counted(amount: int, noun: str, plural: str | None = None) -> str:
    return f"{count(amount)} {noun if amount == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    *others, last = list(items) or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last
