"""The file's other columns, as terms and strata of the Cox models."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.errors import InputError
from analytics.methods.curves.groups import blank_warnings, column_text
from analytics.methods.curves.incidence import Floats
from analytics.methods.curves.settings import Regression
from analytics.records.flow import Flow
from analytics.records.table import Table
from analytics.records.values.numbers import parse_numbers
from analytics.records.words import NO_VALUE, folded, quoted

MOST_TERMS = 30


@dataclass(frozen=True, eq=False)
class Covariates:
    """A row for each spell of the flow."""

    complete: NDArray[np.bool_]  # no chosen column is blank
    stratum: NDArray[np.int64]
    terms: Floats  # (spells, terms)
    term_names: tuple[str, ...]
    adjustments: tuple[str, ...]  # how each column entered, in words
    warnings: tuple[str, ...]


def read_covariates(flow: Flow, settings: Regression) -> Covariates:
    adjusting = {name: _numbers_or_categories(flow, text) for name, text in _texts(flow, settings.adjust_for)}
    stratifying = {name: _categories(text) for name, text in _texts(flow, settings.stratify_by)}
    blanks = {name: values.isna().to_numpy() for name, values in (stratifying | adjusting).items()}
    if settings.group_by and column_text(flow, settings.group_by).name in blanks:
        raise InputError(
            f"“{settings.group_by}” sets the groups, so the Cox model cannot also adjust or stratify by it."
        )
    complete = ~np.any([np.zeros(len(flow.exit), bool), *blanks.values()], axis=0)
    with_blanks = [name for name, blank in blanks.items() if blank.any()]
    if not complete.any():
        raise InputError(f"Every row has a blank in {quoted(with_blanks)}. Choose other columns.")

    stratum = np.zeros(len(complete), np.int64)
    for values in stratifying.values():
        codes, distinct = pd.factorize(values, sort=True, use_na_sentinel=False)
        stratum = np.unique(stratum * len(distinct) + codes, return_inverse=True)[1]

    terms: dict[str, Floats] = {}
    adjustments = []
    for name, values in adjusting.items():
        if values.dtype == float:
            terms[name] = values.fillna(0).to_numpy()
            adjustments.append(f"{name} (as a number)")
        else:
            terms |= _indicators(name, values.where(complete), room=MOST_TERMS - len(terms))
            adjustments.append(f"{name} (as categories)")
    matrix = np.column_stack([np.empty((len(complete), 0)), *terms.values()])
    warnings = blank_warnings(flow, ~complete, with_blanks, "the Cox models and the log-rank test")
    return Covariates(complete, stratum, matrix, tuple(terms), tuple(adjustments), warnings)


def _texts(flow: Flow, names: tuple[str, ...]) -> list[tuple[str, pd.Series]]:
    return [(str(text.name), text) for text in (column_text(flow, name) for name in names)]


def _categories(text: pd.Series) -> pd.Series:
    """One spelling for values that differ only in case or spacing, and NaN for a blank."""
    distinct = sorted(set(text.unique()) - {""})
    spelling = {folded(value): value for value in reversed(distinct)}
    return text.map({value: spelling[folded(value)] for value in distinct}).astype("str")


def _numbers_or_categories(flow: Flow, text: pd.Series) -> pd.Series:
    table = Table(flow.columns, flow.lines, flow.digest, settings=flow.read_settings)
    numbers = parse_numbers(table, str(text.name))
    read = np.isfinite(numbers)
    stray = ~read & ~text.str.casefold().isin(NO_VALUE).to_numpy()
    if read.sum() <= stray.sum():
        return _categories(text)
    if stray.any():
        row = stray.argmax()
        raise InputError(
            f"“{text.name}” is mostly numbers, but line {flow.lines[row]} has {quoted([text.iloc[row]])}. "
            "Correct or blank it, or stratify by the column instead."
        )
    return pd.Series(numbers)


def _indicators(name: str, values: pd.Series, room: int) -> dict[str, Floats]:
    """A term for each value but the commonest."""
    others = values.value_counts().sort_index().sort_values(ascending=False, kind="stable").index[1:]
    if len(others) > room:
        raise InputError(
            f"“{name}” has {len(others) + 1:,} different values, and the Cox models take {MOST_TERMS} "
            "adjustment terms in all. Stratify by it instead."
        )
    return {f"{name}: {value}": (values == value).to_numpy(float) for value in others}
