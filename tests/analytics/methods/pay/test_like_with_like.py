"""Pay under a comparison, against statsmodels with a column for every intercept. All data are simulated."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from analytics.claim.comparison import Comparison
from analytics.engine import Engine
from analytics.methods.pay import design
from analytics.methods.pay.analyse import analyse
from analytics.methods.pay.intercepts import Intercepts
from analytics.methods.pay.least_squares import least_squares
from analytics.methods.pay.payroll import Payroll
from analytics.methods.pay.settings import PaySettings
from tests.analytics.text_tables import table_of

FORMULA = "np.log(pay) ~ site + skill + job"


def staff(count=150):
    random = np.random.default_rng(3)
    site = random.integers(3, size=count)
    female = random.random(count) < 0.25 + 0.2 * site
    job, skill = random.choice(list("abcde"), count), np.round(random.normal(10 - female, 2), 2)
    log_pay = 10.5 + 0.05 * skill + 0.2 * (job == "a") - 0.15 * site - 0.1 * female
    pay = np.round(np.exp(log_pay + random.normal(0, 0.08, count)))
    frame = pd.DataFrame({"pay": pay, "skill": skill, "job": job, "site": np.take(list("XYZ"), site)})
    return frame.assign(sex=np.where(female, "F", "M"), female=1 * female)


def run(frame, case=None, **settings):
    comparison = Comparison.parse({"protected": {"sex": "F"}, "within": ["site"]} | (case or {}))
    settings = PaySettings.parse(
        {"pay": "pay", "qualifications": ["skill", "job"], "resamples": 0} | settings
    )
    return analyse(Payroll(table_of(**frame)), settings, Engine(), comparison)


def gap_by_peer(frame, formula=FORMULA):
    return smf.ols(f"{formula} + female", frame).fit().params["female"]


def notice(notices, code):
    return next(one for one in notices if one.code == code)


@pytest.mark.parametrize("factors", [1, 2, 3])
def test_absorbed_intercepts_give_the_fit_of_their_columns(factors):
    random = np.random.default_rng(factors)
    first = random.integers(12, size=120)
    codes = [first, 2 * (first // 6) + random.integers(2, size=120), first // 3][
        :factors
    ]  # split, and nested
    x, y = random.normal(size=(120, 2)), random.normal(size=120)
    ours = least_squares(x, y, Intercepts(codes))
    everything = np.column_stack([x, *(np.eye(12)[each] for each in codes)])
    inverse, rank = np.linalg.pinv(everything, 1e-10), np.linalg.matrix_rank(everything)
    residuals, leverage = y - everything @ inverse @ y, np.diag(everything @ inverse)
    assert (ours.df, *ours.coefficients[1:]) == pytest.approx((120 - rank, *(inverse @ y)[:2]))
    assert ours.leverage == pytest.approx(leverage)
    assert ours.se["HC3"][1:] == pytest.approx(np.sqrt(inverse[:2] ** 2 @ (residuals / (1 - leverage)) ** 2))


def test_an_absorbed_category_gives_every_number_that_its_columns_give(monkeypatch):
    def numbers(result):
        fits = (result.direct, result.reverse, result.orthogonal, result.peters_belson, result.units[0])
        gaps = [fit.gaps["sex"] for fit in fits]
        return [*(gap.estimate for gap in gaps), gaps[0].se, gaps[3].se, *result.employees.cooks_distance]

    in_columns = run(staff())
    monkeypatch.setattr(design, "MOST_TERMS", 4)
    absorbed = run(staff())
    assert notice(absorbed.notes, "categories-absorbed")
    assert numbers(absorbed) == pytest.approx(numbers(in_columns))
    assert absorbed.gaps["sex"].estimate == pytest.approx(gap_by_peer(staff()))


def test_reverse_regression_and_each_resample_compare_within_units():
    frame = staff().sort_values("female", kind="stable", ignore_index=True)

    def reverse_gap(rows):
        index = smf.ols(f"{FORMULA} + female", rows).fit().predict(rows.assign(female=0))
        slopes = smf.ols("q ~ np.log(pay) + site + female", rows.assign(q=index)).fit().params
        return -slopes["female"] / slopes["np.log(pay)"]

    result, men = run(frame, resamples=100), (frame.female == 0).sum()
    assert result.reverse.gaps["sex"].estimate == pytest.approx(reverse_gap(frame))
    draws = np.random.default_rng(1).random(len(frame)) * np.where(frame.female, len(frame) - men, men)
    resample = frame.iloc[draws.astype(int) + men * frame.female].reset_index(drop=True)
    assert result.resampled.gaps(1e-9)[0, 0] == pytest.approx(reverse_gap(resample))


def test_the_parts_of_the_raw_gap_are_gelbachs():
    frame, result = staff(), run(staff())
    parts = {one.qualifications: one.parts["sex"] for one in result.explained}
    worth = smf.ols(f"{FORMULA} + female", frame).fit().params["skill"]
    assert parts["skill",] == pytest.approx(worth * gap_by_peer(frame, "skill ~ 1"))
    assert sum(parts.values()) == pytest.approx(gap_by_peer(frame, "np.log(pay) ~ 1") - gap_by_peer(frame))


def test_peters_belson_leaves_out_those_whom_the_mens_equation_cannot_predict():
    frame = staff()
    women = frame.index[frame.female == 1]
    frame.loc[women[:2], "site"], frame.loc[women[2:5], "job"] = "W", "z"
    result, men = run(frame), smf.ols(FORMULA, frame[frame.female == 0]).fit(cov_type="HC1")
    rest = frame.loc[women[5:]]
    residuals = np.log(rest.pay) - men.predict(rest)
    sites, jobs = (
        [(rest[name] == one).mean() for one in values] for name, values in (("site", "YZ"), ("job", "bcde"))
    )
    means = [1, *sites, *jobs, rest.skill.mean()]
    se = np.sqrt(residuals.var() / len(rest) + means @ men.cov_params().to_numpy() @ means)
    gap = result.peters_belson.gaps["sex"]
    assert (gap.estimate, gap.se) == pytest.approx((residuals.mean(), se))
    assert "leaves out 5" in result.peters_belson.note
    assert "1 of the 4 values of site" in notice(result.notes, "one-group-units")
    assert "job: z" in notice(result.notes, "one-group-qualification")
    assert result.units[0].note == "Everyone is in “sex: F”, so there is no comparison."
    own = gap_by_peer(frame[frame.site == "X"], "np.log(pay) ~ skill + job")
    assert result.units[1].gaps["sex"].estimate == pytest.approx(own)


def test_a_grade_that_carries_the_gap_gives_the_result_both_ways():
    frame = staff().assign(grade=lambda f: np.where(f.pay > f.pay.median(), "high", "low"))
    result = run(frame, qualifications=["skill", "job", "grade"])
    (without,) = result.without_controls
    assert without.gaps["sex"].estimate == pytest.approx(gap_by_peer(frame))
    warning = notice(result.warnings, "control-may-hide-gap")
    assert f"{-100 * np.expm1(gap_by_peer(frame)):.1f}% without" in warning
    assert warning.remedy.changes == {"pay.qualifications": ["skill", "job"]}
    renamed = frame.rename(columns={"grade": "education level"})
    assert not run(renamed, qualifications=["skill", "job", "education level"]).without_controls


def test_the_comparisons_columns_enter_once_and_never_as_the_pay_itself():
    case = {"adjust_for": ["pay", "job", "rating"], "tenure_bands": [5]}
    frame = staff().assign(service=np.arange(150) % 9 + 0.5)
    result = run(frame, case, qualifications=["site", "skill", "job"])
    assert result.controls.in_words == "in the same site, with the same job, skill and tenure"
    assert result.gaps["sex"].estimate == pytest.approx(gap_by_peer(frame, f"{FORMULA} + I(service >= 5)"))
    assert "do not give rating" in notice(result.warnings, "not-adjusted")


def test_a_flexible_shape_follows_a_bend_that_a_line_takes_for_a_gap():
    frame = staff().assign(skill=lambda f: np.round((f.skill - 9) * np.where(f.female, 0.3, 1) + 10, 2))
    frame["pay"] = np.round(np.exp(11 - 0.02 * (frame.skill - 10) ** 2 + np.sin(frame.index) / 100))
    straight, flexible = (run(frame, {"shape": shape}).gaps["sex"] for shape in ("straight", "flexible"))
    assert straight.estimate > 0.05 > 0.01 > abs(flexible.estimate)


@pytest.mark.parametrize(("name", "full_time"), [("FTE", 1), ("Percent Time", 100), ("Standard Hours", 37.5)])
def test_pro_rata_pay_is_put_at_full_time_and_a_rate_is_not(name, full_time):
    whole = staff()
    share = np.where(whole.index % 3, 1, np.where(whole.female, 0.4, 0.8))
    whole[name] = share * full_time
    pro_rata, expected = whole.assign(pay=whole.pay * share), run(whole)
    assert expected.employees.pay == pytest.approx(whole.pay)
    assert not expected.warnings
    assert run(pro_rata).employees.pay == pytest.approx(whole.pay)
    as_given = run(pro_rata, part_time_pay="full-time rate")
    assert notice(as_given.warnings, "pay-may-be-pro-rata").remedy.changes == {
        "pay.part_time_pay": "pro rata"
    }


def test_part_timers_without_their_hours_are_pointed_out():
    frame = staff().assign(status=lambda f: np.where(f.index % 5, "Full-time", "Part-time"))
    frame.loc[frame.status == "Part-time", "pay"] /= 2
    assert "30 part-time rows" in notice(run(frame).warnings, "part-timers")


def test_pay_in_proportion_to_the_months_worked_is_pointed_out():
    whole = staff().assign(**{"Months Worked": lambda f: np.where(f.index % 4, 12, 5)})
    earned = whole.assign(pay=whole.pay * whole["Months Worked"] / 12)
    changes = notice(run(earned).warnings, "pay-may-be-pro-rata").remedy.changes
    mended = run(earned, **{key.removeprefix("pay."): value for key, value in changes.items()})
    assert mended.employees.pay == pytest.approx(whole.pay)
    assert not run(whole).warnings


def test_the_offered_remedy_mends_hourly_and_monthly_rates():
    annual = staff().assign(Exempt=lambda f: np.where(f.site == "Z", "No", "Yes"))
    mixed = annual.assign(pay=annual.pay / np.where(annual.Exempt == "No", 2080, 12)).drop(columns="site")
    changes = notice(run(mixed, {"within": []}).warnings, "pay-spread-widely").remedy.changes
    assert changes == {"pay.period_column": "Exempt", "pay.periods": "No = hour; Yes = month"}
    mended = run(mixed, {"within": []}, **{key.removeprefix("pay."): value for key, value in changes.items()})
    assert mended.employees.pay == pytest.approx(annual.pay)
    assert not mended.warnings
