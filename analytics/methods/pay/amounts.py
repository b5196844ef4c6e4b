"""A column of pay on one footing: one currency, one period, and full time."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.arrays import Floats, Mask
from analytics.claim.rows import Rows
from analytics.claim.rules import Categories, value_key
from analytics.errors import InputError
from analytics.methods.pay.part_time import at_full_time, time_columns
from analytics.methods.pay.settings import PayReading, periods_as_typed
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.table import Table
from analytics.records.values.numbers import CURRENCY, parse_numbers
from analytics.records.words import BLANK, counted, folded, listed, name_words, quoted
from analytics.stats.design import LARGEST_NUMBER

# How many of each period make a full-time year, its spellings, and the letter that codes it.
PERIODS = {
    "hour": (2080, r"hour(ly)?|hrly|hrs?|h"),
    "day": (260, r"daily|day|diem|d"),
    "week": (52, r"week(ly)?|wk(ly)?|w"),
    "fortnight": (26, r"bi[- ]?week(ly)?|fortnight(ly)?|bw|b"),
    "half month": (24, r"semi[- ]?month(ly)?|sm"),
    "month": (12, r"month(ly)?|mo|mth|m"),
    "year": (1, r"year(ly)?|annual(ly)?|annum|yr|salar(y|ied)|p\.?a|[ays]"),
}
PERIOD_IN_CELL = r"(?i)(?<=[\d$€£A-Z]) *(?:/ *| per | an? | )([a-z][-a-z. ]*)$"
NAMES_A_BASIS = r"\b(basis|per|period|freq\w*|(pay|rate|comp\w*|salary|wage) (type|unit|code|class))\b"
SIGNS = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP", "₹": "INR", "¥": "JPY", "R$": "BRL"}
SIGNS |= {"C$": "CAD", "CA$": "CAD", "A$": "AUD", "AU$": "AUD"}
USUAL_PERIODS, ORDINARY_SALARY = ("hour", "month", "year"), 50_000  # for a guess, which is always stated
MOST_KINDS_OF_RATE = 8
WIDEST, WIDEST_STEP = 100, 3  # the highest pay over the lowest, and one pay over the next


@dataclass(frozen=True, eq=False)
class Pay:
    """Each row's pay on one footing. Arrays have shape (rows of the whole table,)."""

    rate: Floats  # at full time; by the year if the file mixes periods
    share: Floats  # of full time
    times_a_year: int | None  # what makes the rate annual; None if it is not, and nothing says its period
    is_hourly: Mask
    lacks_hours: Mask  # paid by the hour, for an unknown time, which is taken as full time


def read_pay(rows: Rows, reading: PayReading, allowed_for: set[str] | None = None) -> Pay:
    """Each row's pay. Other currencies are set aside. `allowed_for` has a regression's other columns."""
    table, name = rows.table, str(reading.pay)
    bare, marked = _split_periods(table.column(name))
    pay = parse_numbers(replace(table, frame=table.frame.assign(**{table.name(name): bare})), name)
    rows.drop_missing(name, ~(np.abs(pay) < LARGEST_NUMBER) | rows.unknown(name))
    rows.drop(pay <= 0, f"“{name}” is zero or negative")
    _keep_one_currency(rows, name)
    if mixed := _mixed_periods(rows, reading, pay, marked):
        is_chosen, (column, basis) = bool(reading.period_column), mixed
        pay, times, is_hourly = _by_the_year(rows, name, pay, column, basis, is_chosen), 1, basis == "hour"
    else:
        period = _only_period(reading, float(np.median(pay[rows.kept])), marked[rows.kept])
        times, is_hourly = PERIODS[period][0] if period else 0, np.full(len(pay), period == "hour")
    rate, share = at_full_time(rows, reading, pay, is_hourly, allowed_for or set())
    return Pay(rate, np.nan_to_num(share, nan=1), times or None, is_hourly, is_hourly & np.isnan(share))


def columns_behind(table: Table, reading: PayReading) -> list[str]:
    """Every column that can change what `read_pay` makes of a row."""
    chosen = filter(None, (reading.pay, reading.fte_column, reading.period_column))
    return [*chosen, *time_columns(table), *_basis_columns(table), *_currency_columns(table)]


def _mixed_periods(
    rows: Rows, reading: PayReading, pay: Floats, marked: np.ndarray
) -> tuple[str, np.ndarray] | None:
    """The column that tells rates for different periods apart, and each row's period; None if none does."""
    if column := reading.period_column:
        values = Categories.of(rows.table, column)
        periods = _likely_periods(values, pay, rows.kept)
        if isinstance(reading.periods, dict):
            given = {value_key(value): period for value, period in reading.periods.items()}
            periods = {label: given.get(value_key(label), "") for label in values.labels}
        return column, np.array([periods.get(label, "") for label in values.labels])[values.codes]
    if isinstance(reading.periods, dict):
        raise InputError("`periods` names values, so it needs their column (`period_column`).")
    if reading.periods:
        return None
    # Where only the hourly rates say "/hr", the unmarked amounts are salaries.
    is_marked, name = marked != "", str(reading.pay)
    bases = {name: np.where(is_marked, marked, "year")} if is_marked.any() else _basis_columns(rows.table)
    return next(
        ((its, basis) for its, basis in bases.items() if _is_mixed(pay[rows.kept], basis[rows.kept])), None
    )


def _only_period(reading: PayReading, median: float, marked: np.ndarray) -> str:
    """The period of rates that are all of one kind: as set, as marked or named, or a year if it could be."""
    if isinstance(reading.periods, str):
        return reading.periods
    name = re.sub(r"bi week", "biweek", name_words(str(reading.pay))).replace("semi month", "semimonth")
    named = (_period(word) for word in name.split() if len(word) > 1 and not word.startswith("salar"))
    return next(filter(None, (marked[0], *named)), "year" if _period_by_size(median) == "year" else "")


def _period_by_size(amount: float) -> str:
    """Whichever of the usual periods makes an amount nearest to an ordinary salary."""
    return min(USUAL_PERIODS, key=lambda period: abs(np.log(amount * PERIODS[period][0] / ORDINARY_SALARY)))


def _likely_periods(values: Categories, pay: Floats, kept: Mask) -> dict[str, str]:
    """A period for each value of a column, by its label: from the size of the rates, unless it names one."""
    periods = {}
    for code in np.unique(values.codes[kept & ~values.blank]):
        label, median = values.labels[code], float(np.median(pay[kept & (values.codes == code)]))
        named = (
            "" if len(label) < 3 or _period(label) == "year" else _period(label)
        )  # salaries may be monthly
        periods[label] = named or _period_by_size(median)
    return periods


def _offer_periods(rows: Rows, pay: Floats, is_low: Mask) -> Remedy | None:
    """The remedy of making the rates annual, if some column tells the low ones from the high."""
    for name in rows.table.frame:
        if rows.table.frame[name].head(500).nunique() > MOST_KINDS_OF_RATE:
            continue
        values = Categories.of(rows.table, name)
        codes = values.codes[rows.kept]
        low = np.bincount(codes, is_low[rows.kept])
        exceptions = np.minimum(low, np.bincount(codes) - low).sum()
        periods = _likely_periods(values, pay, rows.kept)
        if exceptions <= 0.01 * len(codes) and len(set(periods.values())) > 1:
            each = listed(f"“{value}” by the {period}" for value, period in periods.items())
            changes = {"pay.period_column": name, "pay.periods": periods_as_typed(periods)}
            return Remedy(f"“{name}” seems to tell them apart: take {each} (`period_column`).", changes)
    return None


def note_spread(rows: Rows, name: str, pay: Floats) -> None:
    """Warns if the pay of the kept rows is spread too widely, or in two clumps, to be of one kind."""
    ordered = np.sort(pay[rows.kept])
    factor, steps = ordered[-1] / ordered[0], ordered[1:] / ordered[:-1]
    margin = max(3, len(ordered) // 20)  # a few outliers at either end are no clump
    inner_steps = steps[margin - 1 : len(steps) - margin + 1]
    if factor >= WIDEST:
        at = int(steps.argmax())
    elif (inner_steps >= WIDEST_STEP).any():
        at = margin - 1 + int(inner_steps.argmax())
    else:
        return
    spread = f"“{name}” runs from {ordered[0]:,.2f} to {ordered[-1]:,.2f}, a factor of {factor:,.0f}"
    if steps[at] >= WIDEST_STEP:
        spread += f", with nothing between {ordered[at]:,.2f} and {ordered[at + 1]:,.2f}"
    fact = f"{spread}. If it mixes hourly, monthly and annual pay, or currencies, the gaps mean nothing."
    remedy = _offer_periods(rows, pay, pay <= ordered[at]) or (
        "Put it on one footing (`period_column`), or keep one kind under “Only these people” (`include`)."
    )
    rows.warnings.append(Notice("pay-spread-widely", fact, remedy, Seriousness.SERIOUS))


def _period(text: str) -> str:
    words = re.sub(r"^(per|an?) | (rate|pay|paid|wage|salary|(non[- ]?)?exempt)$", "", folded(text))
    return next((name for name, (_, spelled) in PERIODS.items() if re.fullmatch(spelled, words)), "")


def _split_periods(texts: pd.Series) -> tuple[pd.Series, np.ndarray]:
    """“32.05/hr” as the amount and the period."""
    if not texts.str.contains("[a-zA-Z]").any():
        return texts, np.full(len(texts), "")
    bare = texts.str.replace(CURRENCY, "", regex=True).str.strip()
    codes, endings = pd.factorize(bare.str.extract(PERIOD_IN_CELL)[0].fillna(""))
    periods = np.array([_period(text) if text.lower() != "m" else "" for text in endings])[codes]
    return texts.mask(periods != "", bare.str.replace(PERIOD_IN_CELL, "", regex=True)), periods


def _basis_columns(table: Table) -> dict[str, np.ndarray]:
    """The columns that name a period on most rows. Single letters need a heading like "Pay basis"."""
    found = {}
    for name in table.frame:
        if table.frame[name].head(500).nunique() <= 20:
            codes, texts = pd.factorize(table.frame[name])
            shortest = 1 if re.search(NAMES_A_BASIS, name_words(name)) else 2
            basis = np.array([_period(text) if len(text) >= shortest else "" for text in texts])[codes]
            if (basis != "").mean() > 0.5:
                found[name] = basis
    return found


def _is_mixed(pay: Floats, basis: np.ndarray) -> bool:
    """Whether the amounts are really for different periods: their medians agree better once made annual.

    The label alone does not settle it, since "Hourly" may stand beside an annual amount.
    """
    medians = {period: np.median(pay[basis == period]) for period in PERIODS if (basis == period).any()}
    if len(medians) < 2:
        return False
    as_given = np.ptp(np.log(list(medians.values())))
    by_the_year = np.ptp(np.log([median * PERIODS[period][0] for period, median in medians.items()]))
    return bool(by_the_year < min(as_given, np.log(8)))


def _by_the_year(
    rows: Rows, name: str, pay: Floats, column: str, basis: np.ndarray, is_chosen: bool
) -> Floats:
    rows.drop(basis == "", f"“{column}” does not say what period the pay is for")
    factors, converted = np.ones(len(pay)), []
    for period, (times, _) in PERIODS.items():
        factors[basis == period] = times
        if times > 1 and (count := int(((basis == period) & rows.kept).sum())):
            converted.append(f"{counted(count, 'rate')} by the {period} at {times:,} a year")
    source = "" if column == name else f", as “{column}” shows"
    fact = (
        f"“{name}” mixes pay for different periods{source}. All were made annual, as if full time: "
        f"{listed(converted)}."
    )
    remedy = "To compare one kind alone, use “Only these people” (`include`)."
    if not is_chosen:
        rows.warnings.append(Notice("pay-made-annual", fact, remedy))
    elif converted:
        rows.notes.append(Notice("pay-made-annual", fact, seriousness=Seriousness.NOTE))
    return pay * factors


def _keep_one_currency(rows: Rows, name: str) -> None:
    currencies = _currencies(rows.table, name)
    counts = pd.Series(currencies[rows.kept]).value_counts()
    named = [code for code in counts.index if code]
    if len(named) > 1:
        main = counts.index[0]
        cause = f"“{name}” is not in the commonest currency"
        rows.drop(currencies != main, f"{cause}, {main}" if main else cause)
        fact = f"“{name}” is in several currencies ({quoted(named)}), and only one was analysed."
        remedy = "Convert them, or choose another under “Only these people” (`include`)."
        rows.warnings.append(Notice("several-currencies", fact, remedy))
    elif named and named != ["USD"] and counts.index[0] == "":
        rows.note(currencies != "", f"“{name}” is in {named[0]}, and the other rows name no currency")


def _currency_columns(table: Table) -> list[str]:
    return [name for name in table.frame if re.search(r"\b(currency|curr?|ccy)\b", name_words(name))]


def _currencies(table: Table, name: str) -> np.ndarray:
    """Each row's currency, or "": as its cell names it, or else as a column of currencies does."""
    texts = table.column(name)
    codes, marks = pd.factorize(texts.str.replace(r"[0-9.,]+", " ", regex=True))
    # In "$50,000 CAD", the code decides.
    signs = [max(re.findall(CURRENCY, mark), key=len, default="").upper() for mark in marks]
    found = pd.Series(np.array(signs, object)[codes], texts.index)
    is_converted = re.search(CURRENCY, name.replace("_", " "))  # as "Salary (USD)" beside a local currency
    for column in [] if is_converted else _currency_columns(table):
        given = table.frame[column].str.upper().mask(table.frame[column].str.casefold().isin(BLANK), "")
        if not given.str.contains(r"\d").any():
            found = found.mask(found.isin(["", "$"]) & (given != ""), given)
    return found.replace(SIGNS).to_numpy(object)
