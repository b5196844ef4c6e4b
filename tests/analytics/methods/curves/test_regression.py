"""Printed values are from R survival 3.5-3: coxph with Efron ties, cox.zph and survdiff."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import chi2
from statsmodels.duration.hazard_regression import PHReg

from analytics.claim.comparison import Comparison
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.curves.regression import regress
from analytics.methods.curves.settings import CoxSettings, CurvesSettings
from analytics.records.flow import INVOLUNTARY
from analytics.records.source import ReadSettings
from analytics.simulation import simulated_employer
from tests.analytics.methods.curves.cases import FIRED, OLD, STAYS, YOUNG, flow_of, flows, staying

EMPLOYER = simulated_employer().flow
WOMEN = {"group_by": "Sex", "protected_values": ["F"]}
TINY = [
    (OLD, 1, 3, FIRED),
    (YOUNG, 1, 3, FIRED),
    (OLD, 3, 6, FIRED),
    (YOUNG, 1, 8, STAYS),
    (YOUNG, 4, 8, FIRED),
    (OLD, 1, 5, FIRED),
    (OLD, 2, 5, STAYS),
    (YOUNG, 1, 10, STAYS),
    (OLD, 6, 9, FIRED),
    (YOUNG, 1, 2, STAYS),
]


def fit(flow=EMPLOYER, **settings):
    given = CurvesSettings.parse(settings)
    return regress(Pools(flow, given.compared(Comparison())), given)


def with_columns(**columns):
    return replace(EMPLOYER, columns=EMPLOYER.columns.assign(**columns))


@pytest.mark.parametrize(
    ("settings", "estimate", "trend_p", "residual_range"),
    [
        ({}, (0.177925322, 0.168646226), (0.0558515137, 0.209401069), (-2.29750325, 1.9273702)),
        (
            {"stratify_by": ["Department", "Sex"]},
            (0.20902362, 0.170437803),
            (0.0440352646, 0.214699547),
            (-2.71084516, 2.47482139),
        ),
        (
            {"adjust_for": ["Salary", "Grade"]},
            (0.337165277, 0.173169461),
            (0.0412461266, 0.194031025),
            (-3.42799238, 2.93402461),
        ),
        (
            {"adjust_for": ["Salary", "Grade"], "stratify_by": ["Department"]},
            (0.32564187, 0.174340537),
            (0.0409816465, 0.201111614),
            (-3.35013793, 3.27381629),
        ),
        (
            {"cox_from": date(2021, 3, 1), "cox_to": date(2022, 12, 31)},
            (0.384372894, 0.216009718),
            (0.859683428, 0.184101472),
            (-2.35704085, 1.98892021),
        ),
        (
            {"cutoff": 50, "reference_under": 40},
            (0.314010117, 0.188529051),
            (0.0978767536, 0.360344565),
            (-1.61307742, 2.53300307),
        ),
        (WOMEN, (0.23638572, 0.167885381), (0.30091802, 0.641939775), (-2.14178515, 2.10105676)),
    ],
)
def test_cox_and_its_diagnostics_match_r(settings, estimate, trend_p, residual_range):
    result = fit(**settings)
    trend = result.trend
    assert (result.group.coefficient, result.group.se) == approx(estimate)
    assert (trend.linear_p, trend.quadratic_p) == approx(trend_p)
    assert (trend.residuals.min(), trend.residuals.max()) == approx(residual_range)


def test_the_likelihood_ratio_matches_r():
    assert fit().group.likelihood_ratio_p == approx(chi2.sf(1.12307536, 1))


def test_the_residual_smooth_matches_plot_cox_zph():
    smooth = fit().trend.smooth
    days = [76, 595.666667, 1635]
    estimate = np.interp(days, smooth.days, smooth.estimate)
    errors = (np.interp(days, smooth.days, smooth.band.upper) - estimate) / 1.959964
    assert estimate == approx([-0.324826384, -0.270961212, 0.118388289], abs=1e-5)
    assert errors == approx([0.850390063, 0.372734741, 0.739664382], abs=1e-5)


def test_the_age_model_matches_r_on_spells_split_at_birthdays():
    plain = fit().age
    assert (plain.coefficient, plain.se) == approx((0.0143535753, 0.0110330009))
    adjusted = fit(adjust_for=["Grade"], stratify_by=["Department"], cox_from=date(2021, 3, 1)).age
    assert (adjusted.coefficient, adjusted.se) == approx((0.0345157967, 0.0130969266))
    assert fit(**WOMEN).age is None


def test_the_stratified_log_rank_test_matches_survdiff():
    # survdiff takes no delayed entry, so later hires are blanked out.
    flow = with_columns(Sex=EMPLOYER.columns["Sex"].where(EMPLOYER.entry == 0, ""))
    test = fit(flow, stratify_by=["Department"], **WOMEN).log_rank
    assert (test.observed, test.expected, test.chi_squared) == approx((63, 57.9945534, 0.959930202))


def test_a_tiny_case_with_ties_and_delayed_entry_matches_r():
    result = fit(flow_of(*TINY))
    assert (result.group.coefficient, result.group.se) == approx((0.872176231, 0.891485859))
    assert result.log_rank.chi_squared == approx(1.09098896)  # the score test with ties = "exact"


@pytest.mark.parametrize(("spared", "sign"), [(YOUNG, 1), (OLD, -1)])
def test_an_infinite_estimate_gets_a_score_limit(spared, sign):
    # coxph's score statistic with init = the limit is 3.84. The second case mirrors the first.
    other = OLD if spared == YOUNG else YOUNG
    spells = [(other, *row[1:]) if row[0] == OLD else (spared, *row[1:3], STAYS) for row in TINY]
    result = fit(flow_of(*spells))
    assert result.group.coefficient is None and result.trend is None
    assert sorted(sign * np.array(result.group.ratio.log_limits)) == approx([0.0853498076, np.inf], abs=1e-6)
    assert result.group.p == approx(0.0409471338)
    assert "score test" in result.group.note


def test_a_huge_but_finite_estimate_is_not_called_infinite():
    # Day 5: the one older employee goes, among 5,000 younger. Day 3: a younger one, among 5,001.
    flow = flow_of((OLD, 1, 5, FIRED), (YOUNG, 1, 3, FIRED), *staying(YOUNG, 5000))
    assert fit(flow).group.coefficient == approx(np.log(np.sqrt(5000 * 5001)))


def test_firing_strictly_by_age_gives_an_infinite_age_effect():
    spells = [(f"{1950 + rank}-12-01", 1, 5 + rank, FIRED) for rank in range(25)]
    age = fit(flow_of(*spells, *staying(YOUNG, 20))).age
    assert age.coefficient is None and 0 < age.ratio.log_limits[0] < age.ratio.log_limits[1] == np.inf


def test_groups_never_at_risk_together_give_no_estimate():
    result = fit(
        flow_of((OLD, 1, 5, FIRED), (OLD, 1, 9, STAYS), (YOUNG, 20, 30, FIRED), (YOUNG, 20, 90, STAYS))
    )
    assert result.group.ratio is None and "cannot be estimated" in result.group.note
    assert result.log_rank is None


def test_one_layoff_day_has_no_trend():
    flow = flow_of(*[(OLD, 1, 9, FIRED)] * 3, (YOUNG, 1, 9, FIRED), *staying(OLD, 5), *staying(YOUNG, 5))
    trend = fit(flow).trend
    assert (trend.linear_p, trend.quadratic_p, trend.smooth) == (None, None, None)


def test_a_category_without_terminations_is_as_good_as_left_out():
    safe = (EMPLOYER.cause != FIRED) & (np.arange(600) % 7 == 0)
    result = fit(with_columns(Site=np.where(safe, "North", "South")), adjust_for=["Site"])
    without = fit(with_columns(Site=np.where(safe, "", "South")), stratify_by=["Site"])
    assert (result.group.coefficient, result.group.se) == approx(
        (without.group.coefficient, without.group.se)
    )
    assert "“Site: North (against South)” is infinite" in result.warnings[-1]
    assert f"{safe.sum()} rows set aside" in without.warnings[0]


def test_a_repeated_column_is_dropped_and_one_that_fixes_the_group_gives_no_estimate():
    flow = with_columns(Copy=EMPLOYER.columns["Sex"])
    repeated = fit(flow, adjust_for=["Sex", "Copy"])
    assert repeated.group.coefficient == approx(fit(adjust_for=["Sex"]).group.coefficient)
    assert "Left out" in repeated.warnings[0]
    for use in ("adjust_for", "stratify_by"):
        assert "cannot be estimated" in fit(flow, **WOMEN, **{use: ["Copy"]}).group.note


def test_money_is_read_as_a_number_and_na_as_a_blank():
    pay = EMPLOYER.columns["Salary"].map(lambda text: f"${int(text):,}.00")
    later = np.arange(600) > 4
    result = fit(with_columns(Pay=pay.where(later, "N/A")), adjust_for=["Pay"])
    blanked = fit(with_columns(Pay=EMPLOYER.columns["Salary"].where(later, "")), adjust_for=["Pay"])
    assert result.adjustments == ("Pay (as a number)",)
    assert result.group.coefficient == approx(blanked.group.coefficient)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"adjust_for": ["Employee ID"]}, "600 different values"),
        ({"adjust_for": ["Typo"]}, "line 5 has “12k”"),
        ({"stratify_by": ["Empty"]}, "No rows are left.*“Empty” is blank"),
        ({"stratify_by": ["Height"]}, "no column “Height”"),
        (WOMEN | {"adjust_for": ["sex"]}, "sets the groups"),
        ({"cox_from": date(2030, 1, 1)}, "hold no day"),
    ],
)
def test_bad_choices_are_explained(settings, message):
    flow = with_columns(Empty="", Typo=EMPLOYER.columns["Salary"].where(np.arange(600) != 3, "12k"))
    with pytest.raises(InputError, match=message):
        fit(flow, **settings)


@given(flows(), st.integers(0, 99))
def test_overfitted_tiny_models_give_a_number_or_a_reason(flow, seed):
    random, rows = np.random.default_rng(seed), len(flow.exit)
    wild = random.normal(size=rows) * random.choice([1, 1, 1, 1000], rows)
    columns = flow.columns.assign(Score=wild.round(1).astype(str), Site=random.choice(list("abc"), rows))
    result = fit(replace(flow, columns=columns), adjust_for=["Score", "Site"])
    for effect in (result.group, result.age):
        assert effect.note if effect.coefficient is None else np.isfinite(effect.ratio.log_limits).all()


def test_the_files_decimal_mark_settles_an_ambiguous_column():
    columns = EMPLOYER.columns[["Salary"]].map(lambda text: f"{int(text):,}")
    flow = replace(EMPLOYER, columns=columns, read_settings=ReadSettings(decimal_mark="point"))
    expected = fit(adjust_for=["Salary"]).group.coefficient
    assert fit(flow, adjust_for=["Salary"]).group.coefficient == approx(expected)


def test_bands_of_tenure_change_on_the_anniversary_as_in_a_fit_of_each_risk_set():
    """Against statsmodels, on a row for each employee and date of termination."""
    employer = simulated_employer(250)
    flow, rows = employer.flow, []
    hired = pd.to_datetime(employer.roster["Hire Date"])
    for day in np.unique(flow.exit[flow.cause == INVOLUNTARY]):
        when, present = flow.window.date(day), (flow.entry < day) & (day <= flow.exit)
        tenure = (
            when.year - hired.dt.year - (hired.dt.month * 100 + hired.dt.day > when.month * 100 + when.day)
        )
        terms = {"old": flow.age_on(day) >= 40, "middle": tenure.between(2, 4), "long": tenure >= 5}
        fired = (flow.exit == day) & (flow.cause == INVOLUNTARY)
        rows.append(
            pd.DataFrame(terms | {"fired": fired, "set": f"{day} " + employer.roster["Department"]})[present]
        )
    rows = pd.concat(rows)
    terms = rows[["old", "middle", "long"]].to_numpy(float)
    peer = PHReg(
        np.ones(len(rows)), terms, rows["fired"].to_numpy(), strata=pd.factorize(rows["set"])[0], ties="efron"
    ).fit()
    ours = regress(Pools(flow, Comparison(within=("Department",), tenure_bands=(2, 5))), CoxSettings()).group
    assert (ours.coefficient, ours.se) == approx((peer.params[0], peer.bse[0]), abs=1e-5)
