"""The availability that goes with each hire: typed, or read from a table with a row for each unit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Floats, Mask
from analytics.errors import InputError
from analytics.records.applicants.settings import ApplicantSettings
from analytics.records.applicants.tables import market_columns
from analytics.records.table import Table
from analytics.records.values.numbers import parse_numbers
from analytics.records.words import folded, name_words, quoted


@dataclass(frozen=True, eq=False)
class Market:
    """The protected group's share of the labour market, as the user gives it."""

    shares: Floats  # for each application; NaN only where there was no offer
    unit_column: str  # of the log; "" where one figure serves for all
    source: str
    column: str = ""  # of the table that gave the shares; "" if they were typed


def read_market(
    log: Table, is_hire: Mask, table: Table | None, settings: ApplicantSettings
) -> tuple[Market | None, ApplicantSettings]:
    """The market, if a figure is given, and the settings with its columns. Typed figures go first."""
    given, source, column = settings.availability, settings.availability_source.strip(), ""
    if given is None and table is not None:
        column, *others = market_columns(table, settings)
        if others:
            raise InputError(
                f"“{table.origin.name}” has several columns of availability: {quoted([column, *others])}.",
                "Choose the protected group's in `applicants.availability_column`.",
            )
        given = _by_unit(table, column, log, settings)
        cited = [name for name in table.frame if "source" in name_words(name).split()]
        source = source or ("; ".join(filter(None, table.frame[cited[0]].unique()[:5])) if cited else "")
    if given is None:
        return None, settings
    if not isinstance(given, dict):
        return Market(np.full(len(is_hire), given), "", source), settings
    shares = {folded(unit): share for unit, share in given.items()}
    name = log.name(settings.unit_column) if settings.unit_column else _best_fit(log, set(shares))
    if not name:
        raise InputError(
            f"No column has the units of the availability, which are {quoted(given)}.",
            "Spell them as the file does.",
        )
    codes, units = pd.factorize(log.column(name))
    each = np.array([shares.get(folded(unit), np.nan) for unit in units])[codes]
    if (lacking := np.isnan(each) & is_hire).any():
        raise InputError(
            f"There is no availability for {quoted(log.column(name)[lacking].unique())} in “{name}” "
            f"({log.where(lacking)}).",
            "Give a figure for every unit that has a hire.",
        )
    settings = settings.replace(unit_column=name, availability_column=column or None)
    return Market(each, name, source, column), settings


def _best_fit(table: Table, keys: set[str], but: str = "") -> str:
    """The column in which most of the units are found; "" if none is in any."""
    found = {name: len(keys & _keys(table, name)) for name in table.frame if name != but}
    return max(found, key=lambda name: found[name]) if any(found.values()) else ""


def _keys(table: Table, name: str) -> set[str]:
    return set(map(folded, table.column(name).unique()[:20_000])) - {""}


def _by_unit(table: Table, column: str, log: Table, settings: ApplicantSettings) -> dict[str, float]:
    texts = table.column(column)
    is_percent = texts.str.contains("%", regex=False) | any(
        mark in column.lower() for mark in ("%", "percent")
    )
    shares = parse_numbers(table, column) / np.where(is_percent, 100, 1)
    is_given = (texts != "").to_numpy()
    if (faulty := is_given & ~((shares >= 0) & (shares <= 1))).any():
        raise InputError(
            f"“{column}” has {quoted(texts[faulty], most=5)} on {table.where(faulty)}, which is not a share "
            "from 0 to 1.",
            "Write 28% as 0.28 or with its per cent sign.",
        )
    namesakes = [name for name in table.frame if log.has(name) and name != column]
    if settings.unit_column:
        name = _best_fit(table, _keys(log, settings.unit_column), but=column)
    else:
        name = next(iter(namesakes), "")
    units = table.column(name or next((other for other in table.frame if other != column), column))
    if (repeated := units.map(folded).duplicated(keep=False).to_numpy() & is_given).any():
        raise InputError(
            f"“{units.name}” has more than one availability for {quoted(units[repeated].unique(), most=5)} "
            f"({table.where(repeated)}).",
            "Keep one row for each unit, with the protected group's share.",
        )
    return dict(zip(units[is_given], shares[is_given].tolist(), strict=True))
