"""What each qualification does to the gap: its part of the raw gap, and the gap without it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from analytics.arrays import Floats
from analytics.methods.pay.design import Design
from analytics.methods.pay.least_squares import LeastSquares, least_squares
from analytics.methods.pay.regression import LeastSquaresFit, without_rows
from analytics.records.words import name_words

SET_BY_EMPLOYER = (
    r"\b(grade|level|band|rank|step|title|position|role|rating|performance|review|appraisal|promot\w+)\b"
    r"|\bjob ?(cat\w*|class\w*|code)\b|\b(start\w*|begin\w*|prior|previous) (salary|pay)\b|\bsalbegin\b"
)
BROUGHT_ALONG = r"educ|degree|school|qualification"  # as in "Education level"
LEAST_SHARE_HIDDEN = 0.1  # of the gap without the control
LEAST_STANDARD_ERRORS = 2  # of that gap, or else of the part that is hidden


@dataclass(frozen=True, eq=False)
class Part:
    """How much of each group's raw gap goes with some qualifications."""

    names: tuple[str, ...]
    gaps: Floats  # (groups,)


@dataclass(frozen=True, eq=False)
class HidingFit:
    """The regression without a control that the employer sets, and that takes away part of a gap."""

    name: str
    groups: tuple[int, ...]  # the places of those whose gap it narrows
    without: LeastSquaresFit


def decompose(design: Design, direct: LeastSquares) -> tuple[Part, ...]:
    """Gelbach's (2016) decomposition: the parts add up to the raw gap less the direct one, in any order.

    A qualification's part is the groups' difference in the pay that it predicts. The absorbed intercepts
    make one part together, since titles within departments cannot be told from the departments.
    """
    slopes = np.zeros(len(design.terms))
    slopes[direct.kept] = direct.coefficients[1:]
    predicted: dict[tuple[str, ...], Floats] = {}
    if absorbed := (*design.within, *design.absorbed):
        predicted[absorbed] = design.outcome - direct.residuals - design.columns @ slopes
    for name, terms in design.qualifications.items():
        if len(terms):
            predicted[name,] = design.columns[:, terms] @ slopes[terms]
    groups = np.column_stack([np.ones(len(design.pay)), design.members])
    on_groups = np.linalg.solve(groups.T @ groups, groups.T)[1:]
    return tuple(Part(names, on_groups @ values) for names, values in predicted.items())


def controls_that_hide(design: Design, direct: LeastSquares) -> tuple[HidingFit, ...]:
    """The controls that the employer seems to set, where a group's gap is clearly wider without one."""
    return tuple(_hiding(design, direct))


def _hiding(design: Design, direct: LeastSquares) -> Iterator[HidingFit]:
    count = len(design.groups)
    for name in (*design.within, *design.qualifications):
        words = name_words(name)
        if not re.search(SET_BY_EMPLOYER, words) or re.search(BROUGHT_ALONG, words):
            continue
        fewer = design.without([name])
        without = _fit(fewer)
        # The gap's change is the groups' coefficient when the full fit is itself the outcome.
        fitted = _fit(replace(fewer, outcome=design.outcome - direct.residuals))
        errors, own_errors = (
            one.se["clustered" if one.clusters else "HC1"][-count:] for one in (fitted, without)
        )
        gaps = without.coefficients[-count:]
        hidden = direct.coefficients[-count:] - gaps
        is_clear = (hidden > LEAST_STANDARD_ERRORS * errors) | (-gaps > LEAST_STANDARD_ERRORS * own_errors)
        if len(places := np.flatnonzero((gaps < 0) & (hidden > LEAST_SHARE_HIDDEN * -gaps) & is_clear)):
            yield HidingFit(name, tuple(places.tolist()), without)


def _fit(design: Design) -> LeastSquaresFit:
    return without_rows(
        design.terms, least_squares(design.columns, design.outcome, design.intercepts), design
    )
