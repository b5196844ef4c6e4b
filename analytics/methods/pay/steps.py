"""The direct gap as each qualification enters, for the same employees throughout."""

from dataclasses import dataclass

import numpy as np

from analytics import progress
from analytics.claim.comparison import Comparison
from analytics.methods.pay.design import build_design
from analytics.methods.pay.fit import LeastSquaresFit, regression_of
from analytics.methods.pay.least_squares import least_squares
from analytics.methods.pay.settings import PayModel
from analytics.records.table import Table

MOST_STEPS = 12  # any further qualifications enter together


@dataclass(frozen=True, eq=False)
class StepFit:
    added: tuple[str, ...]  # the qualifications that enter; none for the raw gap
    regression: LeastSquaresFit


def fit_steps(table: Table, model: PayModel, case: Comparison) -> tuple[StepFit, ...]:
    """The regression with no qualification, and after each has entered in the order given."""
    design, steps = build_design(table, model, case), list[StepFit]()
    names = list(design.qualifications)
    entering = [[], *([name] for name in names[: MOST_STEPS - 1]), *filter(None, [names[MOST_STEPS - 1 :]])]
    terms = 0
    for added in entering:
        progress.report(len(steps) / len(entering))
        terms += sum(design.qualifications[name] for name in added)
        used = np.r_[:terms, len(design.terms) - len(design.groups) : len(design.terms)]
        fit = least_squares(design.columns[:, used], design.outcome)
        labels = tuple(design.terms[term] for term in used)
        steps.append(StepFit(tuple(added), regression_of(labels, fit, design.clusters)))
    return tuple(steps)
