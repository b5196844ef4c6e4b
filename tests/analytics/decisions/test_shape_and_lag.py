"""Flexible shapes against R's natural splines, and a lag worked by hand."""

import shutil
import subprocess
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from analytics.claim.comparison import Comparison
from analytics.claim.factors import factors_of
from analytics.decisions.plain_list import ListSettings, PlainList
from analytics.decisions.pools import Pools
from analytics.decisions.terminations import as_decided
from analytics.methods.explanations.bearing import weigh_factors
from analytics.methods.explanations.export import FILE, risk_sets_and_script
from analytics.methods.explanations.steps import take_steps
from analytics.records.flow import CENSORED, INVOLUNTARY, NOT_RECORDED, DatedValues, Flow, Window
from tests.analytics.text_tables import table_of
from tests.prerequisites import missing

WITH_NS = """
people <- read.csv("people.csv")
knots <- c({knots})
curve <- splines::ns(people$pay, knots = knots[2:4], Boundary.knots = knots[c(1, 5)])
fit <- clogit(out ~ old + curve + factor(level), people, method = "exact")
heights <- predict(curve, knots) %*% coef(fit)[2:5]
cat("ns", coef(fit)[1], sqrt(vcov(fit)[1, 1]), heights - heights[3], "\\n")
"""


def test_curves_and_categories_agree_with_r_and_so_does_the_download(tmp_path):
    if not shutil.which("Rscript"):
        missing("there is no Rscript")
    random = np.random.default_rng(1)
    old, level = random.integers(0, 2, 200), random.integers(1, 5, 200)
    pay = np.exp(random.normal(11 + 0.2 * old, 0.4)).round()
    out = random.logistic(size=200) < 3 * (np.log(pay) - 11) ** 2 + (level == 2) - 2
    people = {"old": old, "out": out.astype(int), "pay": pay, "level": level}
    comparison = Comparison(protected={"old": "1"}, adjust_for=("pay", "level"), shape="flexible")
    listed = PlainList(table_of(**people), comparison, ListSettings.parse({"adverse": {"out": "1"}}))
    factors = factors_of(comparison)
    ours = take_steps(listed, factors, 0.95).steps[-1].estimate
    curve = weigh_factors(listed, factors, 0.95).each[0].values

    risk_sets, script = risk_sets_and_script(listed, factors)
    risk_sets.to_csv(tmp_path / FILE, index=False)
    pd.DataFrame(people).to_csv(tmp_path / "people.csv")
    knots = ", ".join(one.label.removeprefix("about ").replace(",", "") for one in curve)
    (tmp_path / "steps.R").write_text(script + WITH_NS.format(knots=knots))
    done = subprocess.run(["Rscript", "steps.R"], cwd=tmp_path, capture_output=True, text=True, check=True)
    downloaded, by_ns = (line.split() for line in done.stdout.splitlines()[-2:])

    heights = [one.ratio.log if one.ratio else 0 for one in curve]
    assert [ours.ratio.log, ours.se, *heights] == pytest.approx(list(map(float, by_ns[1:])), abs=1e-4)
    assert [ours.ratio.log, ours.se] == pytest.approx([float(downloaded[5]), float(downloaded[7])], abs=1e-4)
    assert sum(one.protected for one in curve) == pytest.approx(1)


def reviewed():
    """Three people, of whom the first is chosen on day 10. The last was hired on day 5."""
    values = (  # spell, day, rating
        (0, -9999, 0), (0, -300, 1), (0, -3, 2),
        (1, -9999, 0), (1, -300, 1), (1, -40, 2),
        (2, -9999, 0), (2, 5, 1),
    )  # fmt: skip
    ratings = DatedValues(*np.array(values).T, pd.Index([NOT_RECORDED, "Good", "Poor"]))
    return Flow(
        Window(date(2020, 1, 1), date(2020, 4, 9)),
        np.arange(3),
        np.array(["1960-01-01", "1990-01-01", "1991-01-01"], "datetime64[D]"),
        np.array([-721, -1500, 5]),
        np.array([10, 100, 100]),
        np.array([INVOLUNTARY, CENSORED, CENSORED], np.int8),
        np.arange(3) + 2,
        pd.DataFrame({"Rating": ["Poor", "Poor", "Good"]}),
        dated={"Rating": ratings},
    )


def on_day_ten(flow, key, **settings):
    decisions = Pools(flow, Comparison(**settings)).decisions
    there = np.flatnonzero((decisions.entry < 10) & (decisions.last_day >= 10))
    covariate = decisions.covariates[key]
    return [covariate.labels[code] for code in covariate.codes[there[decisions.person[there].argsort()]]]


@pytest.mark.parametrize("flow", [reviewed(), as_decided(replace(reviewed(), decided=np.full(3, np.nan)))])
def test_a_lag_takes_the_earlier_value_and_leaves_a_new_hire_their_first(flow):
    assert on_day_ten(flow, "Rating", adjust_for=["Rating"], lag_days=13) == ["Poor", "Poor", "Good"]
    assert on_day_ten(flow, "Rating", adjust_for=["Rating"], lag_days=14) == ["Good", "Poor", "Good"]


def test_flexible_tenure_is_in_completed_years_on_the_day():
    assert on_day_ten(reviewed(), "(tenure)", tenure_bands=[2], shape="flexible") == ["2", "4", "0"]


def test_a_shape_or_a_lag_counts_only_where_it_has_something_to_act_on():
    stated = Comparison(within=["Unit"], adjust_for=["Pay"], shape="flexible", lag_days=30)
    assert stated.statement.endswith(
        "with numbers as curves, taking dated values from 30 days before each decision"
    )
    assert stated.keeping() == Comparison()
    assert stated.keeping(["within"]) == Comparison(within=["Unit"], lag_days=30)
    assert stated.likeness_key != stated.replace(shape="straight").likeness_key
