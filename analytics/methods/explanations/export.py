"""The risk sets as a table, and an R script that takes the same steps from it.

The script names columns by position, so nothing that a user wrote is ever part of its code.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from analytics.claim.factors import WITHIN, Factor
from analytics.decisions.decisions import Adapter
from analytics.decisions.repeats import design_effect
from analytics.errors import InputError
from analytics.records.flow import Flow
from analytics.records.words import capitalised

FILE = "risk-sets.csv"
MOST_ROWS = 1_000_000
CLUSTERED = "# The page's standard errors are larger than these, since it allows for repeat applicants.\n"
SCRIPT = """\
# The steps of the Explanations page, by exact conditional logistic regression. Run: Rscript steps.R
# Each row of {file} counts those who were alike on a date when somebody was chosen. Notes follow the rows.
# A number that enters as a curve has a column for each term of its natural spline.
library(survival)
sets <- read.csv("{file}", nrows = {rows}, colClasses = "character", na.strings = character(),
                 check.names = FALSE, encoding = "UTF-8")
size <- as.integer(sets[[3]])
row <- rep(seq_along(size), size)  # one for each person
number <- function(column) as.numeric(sets[[column]])[row]
category <- function(column) factor(match(sets[[column]], unique(sets[[column]]))[row])
chosen <- as.integer(sequence(size) <= number(4))
date <- category(1)
protected <- number(2)
{columns}
models <- list(
{models}
)
for (step in seq_along(models)) {{
  # R warns of a coefficient that is infinite. If it is that of `protected`, the page gives one limit instead.
  fit <- tryCatch(clogit(models[[step]], method = "exact", iter.max = 100), error = identity)
  failed <- inherits(fit, "error")
  if (failed || !all(is.finite(fit$loglik)) || is.na(coef(fit)[1])) {{
    # R counts the ways to choose in plain numbers, which overflow where hundreds were chosen on one date.
    overflowed <- !failed && !all(is.finite(fit$loglik))
    cat(sprintf("step %d  no result: %s\\n", step - 1,
                if (failed) paste("R's exact method overflowed or failed:", conditionMessage(fit))
                else if (overflowed) "R's exact method overflowed, since too many were chosen on one date"
                else "nobody is left to compare"))
    next
  }}
  cat(sprintf("step %d  log odds ratio %.5f  se %.5f  odds ratio %.3f\\n",
              step - 1, coef(fit)[1], sqrt(vcov(fit)[1, 1]), exp(coef(fit)[1])))
}}
"""


def risk_sets_and_script(adapter: Adapter, factors: Sequence[Factor]) -> tuple[pd.DataFrame, str]:
    """A row for each kind of person on each date, without names or ids, and the script that reads it."""
    decisions, data = adapter.decisions, adapter.records
    tally = decisions.tally(False, decisions.unit, *(one.codes for one in decisions.covariates.values()))
    if tally.is_thinned or len(tally.size) > MOST_ROWS:
        raise InputError(
            f"The risk sets take more rows than the limit of {MOST_ROWS:,}.",
            "Use the reproduction bundle on the Report page.",
        )
    stretch, day = tally.example[tally.kind], tally.day[tally.risk_set]
    columns: list[tuple[str, object]] = [
        ("Date", data.window.dates(day).astype(str) if isinstance(data, Flow) else ["one list"] * len(day)),
        ("Protected", tally.protected.astype(int)),
        (capitalised(adapter.outcome.people), tally.size),
        ("Chosen", tally.chosen),
    ]
    readings: list[str] = []
    terms, strata = ["protected"], "date"
    models = ["chosen ~ protected + strata(date)"]

    def add(name: str, values: object, reader: str) -> str:
        columns.append((name, values))
        readings.append(f"x{len(columns)} <- {reader}({len(columns)})")
        return f"x{len(columns)}"

    for factor in factors:
        if factor.key == WITHIN:
            units = np.array(decisions.unit_names, object)[decisions.unit[stretch]]
            strata += ", " + add(factor.name, units, "category")
        elif (one := decisions.covariates[factor.key]).labels is None:
            for name, values in zip(one.names, one.terms.T, strict=True):
                terms.append(add(name, values[one.codes[stretch]], "number"))
        elif np.ptp(codes := one.codes[stretch]):  # R refuses a factor of one level
            terms.append(add(factor.name, np.array(one.labels, object)[codes], "category"))
        models.append(f"chosen ~ {' + '.join(terms)} + strata({strata})")
    names, contents = zip(*columns, strict=True)
    frame = pd.DataFrame(dict(enumerate(contents))).set_axis(list(names), axis=1)  # names may repeat
    listed = ",\n".join(f"  {model}" for model in models)
    clustered = CLUSTERED if design_effect(decisions) > 1 else ""
    return frame, clustered + SCRIPT.format(
        file=FILE, rows=len(frame), columns="\n".join(readings), models=listed
    )
