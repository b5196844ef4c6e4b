"""The file's other columns, as terms and strata of the Cox models."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.curves.groups import blank_warnings, column_text, listed
from analytics.curves.incidence import Floats
from analytics.curves.settings import Regression
from analytics.errors import InputError
from analytics.records.flow import Flow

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
    texts = {name: column_text(flow, name) for name in settings.adjust_for + settings.stratify_by}
    if settings.group_by in texts:
        raise InputError(
            f"“{settings.group_by}” sets the groups, so the Cox model cannot also adjust or stratify by it."
        )
    complete = np.ones(len(flow.exit), bool)
    for text in texts.values():
        complete &= (text != "").to_numpy()
    if not complete.any():
        raise InputError(f"Every row has a blank in {listed(list(texts))}. Choose other columns.")

    stratum = np.zeros(len(complete), np.int64)
    for name in settings.stratify_by:
        codes, values = pd.factorize(texts[name], sort=True)
        stratum = np.unique(stratum * len(values) + codes, return_inverse=True)[1]

    terms: list[tuple[str, Floats]] = []
    adjustments = []
    for name in dict.fromkeys(settings.adjust_for):
        words, new = _terms_of(flow, name, complete, room=MOST_TERMS - len(terms))
        adjustments.append(f"{name} ({words})")
        terms += new
    matrix = np.column_stack([np.empty((len(complete), 0)), *(values for _, values in terms)])
    with_blanks = [name for name, text in texts.items() if (text == "").any()]
    warnings = blank_warnings(flow, ~complete, with_blanks, "the Cox models and the log-rank test")
    return Covariates(
        complete, stratum, matrix, tuple(name for name, _ in terms), tuple(adjustments), warnings
    )


def _terms_of(
    flow: Flow, name: str, complete: NDArray[np.bool_], room: int
) -> tuple[str, list[tuple[str, Floats]]]:
    """A column of numbers is one term. Any other has a term for each value but the commonest."""
    text = flow.columns[name]
    numbers = pd.to_numeric(text, errors="coerce").to_numpy(float)
    unread = complete & ~np.isfinite(numbers)
    if not unread.any():
        return "as a number", [(name, np.where(complete, numbers, 0))]
    if unread.sum() < complete.sum() / 2:
        row = unread.argmax()
        raise InputError(
            f"“{name}” is mostly numbers, but line {flow.lines[row]} has “{text.iloc[row]}”. "
            "Correct or blank it, or stratify by the column instead."
        )
    values = text[complete].value_counts().sort_index().sort_values(ascending=False, kind="stable").index
    if len(values) - 1 > room:
        raise InputError(
            f"“{name}” has {len(values):,} different values, and the Cox models take {MOST_TERMS} "
            "adjustment terms in all. Stratify by it instead."
        )
    terms = [(f"{name}: {value}", (text == value).to_numpy(float)) for value in values[1:]]
    return f"as {len(values)} categories" if terms else "one value only", terms
