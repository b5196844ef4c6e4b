import json
from datetime import date

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from analytics.engine import Engine
from analytics.errors import InputError
from analytics.json_values import json_value
from analytics.methods.pay import fit
from analytics.methods.pay.analyse import analyse
from analytics.methods.pay.payroll import Payroll
from analytics.methods.pay.settings import PaySettings
from analytics.records.formats.read import read_table
from analytics.records.source import DataFile, ReadSettings
from tests.analytics.text_tables import table_of

MODEL = {"pay": "pay", "qualifications": ["skill", "job"], "protected": {"sex": "F"}, "resamples": 0}
FORMULA = "np.log(pay) ~ skill + job + female"


def staff(seed=0, count=120):
    """Simulated: women are paid 10% less in the log, and measure a little lower in skill."""
    random = np.random.default_rng(seed)
    female, job = random.random(count) < 0.4, random.choice(["clerk", "lead", "tech"], count)
    skill = np.round(random.normal(10 - female, 2), 2)
    pay = np.round(
        np.exp(10 + 0.08 * skill + 0.2 * (job == "lead") - 0.1 * female + random.normal(0, 0.1, count))
    )
    columns = {
        "pay": pay,
        "skill": skill,
        "job": job,
        "sex": np.where(female, "F", "M"),
        "female": 1 * female,
    }
    return pd.DataFrame(columns)


def run(frame, engine=None, **settings):
    return analyse(Payroll(table_of(**frame)), PaySettings.parse(MODEL | settings), engine or Engine())


def test_the_papers_three_tables(shared):
    table = read_table(DataFile.at(shared / "data" / "employee.sav"), ReadSettings())
    qualifications = ("educ", "prevexp", "jobcat", "jobtime")
    settings = PaySettings(
        pay="salary", qualifications=qualifications, protected={"gender": "f", "minority": 1}
    )
    result = analyse(Payroll(table), settings, Engine())
    # The paper codes male = 1, so its gender signs and its constants differ.
    one = [0.0420381, -0.0003981, 0.2704028, 0.0025214, -0.1822294, -0.0741008]
    assert [row.estimate for row in result.direct.coefficients[1:]] == pytest.approx(one, abs=3e-7)
    two = [0.6643316, 0.0392546, 0.0004977]
    assert [row.estimate for row in result.reverse.coefficients[1:]] == pytest.approx(two, abs=1e-6)
    three, published = (
        [0.042046, -0.0003981, 0.2704053, 0.0025246, -0.1822158, -0.0740971],
        result.published_orthogonal,
    )
    assert [row.estimate for row in published.coefficients[1:]] == pytest.approx(three, abs=1e-6)
    assert published.statistics["log_likelihood"] == pytest.approx(115.36781, abs=1e-4)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("errors", ["classical", "HC1", "HC3"])
def test_the_direct_gap_agrees_with_statsmodels(seed, errors):
    frame = staff(seed)
    gap = run(frame, errors=errors, level=0.9).direct.gaps["sex"]
    peer = smf.ols(FORMULA, frame).fit(cov_type=errors.replace("classical", "nonrobust"), use_t=True)
    assert (gap.estimate, gap.p_two_sided) == pytest.approx((peer.params["female"], peer.pvalues["female"]))
    assert [gap.low.estimate, gap.high.estimate] == pytest.approx(peer.conf_int(0.1).loc["female"].tolist())


def test_influence_agrees_with_statsmodels():
    frame = staff(count=40)
    employees, peer = run(frame).employees, smf.ols(FORMULA, frame).fit().get_influence()
    assert employees.cooks_distance == pytest.approx(peer.cooks_distance[0])
    assert employees.studentized == pytest.approx(peer.resid_studentized_external)
    assert employees.gaps_without[:, 0] == pytest.approx(peer.params_not_obsi[:, -1])


def deming_gap(frame, ratio):
    """The whole pipeline another way: statsmodels, and the main axis of the scaled residuals."""
    direct = smf.ols(FORMULA, frame).fit()
    frame = frame.assign(y=np.log(frame.pay), q=direct.predict(frame.assign(female=0)))
    y, q = (smf.ols(f"{name} ~ female", frame).fit() for name in "yq")
    axis = np.linalg.svd(np.column_stack([q.resid, y.resid / ratio**0.5]), full_matrices=False)[2][0]
    return y.params["female"] - axis[1] / axis[0] * ratio**0.5 * q.params["female"]


@pytest.mark.parametrize("ratio", [0.05, 1, 7])
def test_the_orthogonal_gap_is_deming_regression(ratio):
    assert run(staff(), variance_ratio=ratio).orthogonal.gaps["sex"].estimate == pytest.approx(
        deming_gap(staff(), ratio)
    )


def test_the_ratio_sweeps_from_direct_to_reverse():
    results = [run(staff(), variance_ratio=ratio) for ratio in (1e6, 10, 1, 0.1, 1e-6)]
    gaps = [result.orthogonal.gaps["sex"].estimate for result in results]
    assert gaps == sorted(gaps)
    ends = results[0].direct.gaps["sex"].estimate, results[0].reverse.gaps["sex"].estimate
    assert (gaps[0], gaps[-1]) == pytest.approx(ends, abs=1e-6)


def test_each_resample_refits_the_whole_pipeline():
    frame = staff().sort_values("female", kind="stable", ignore_index=True)
    frame.loc[3, "job"] = "rare"  # missing from about a third of the resamples
    resampled = run(frame, resamples=100, seed=5).resampled.gaps(1.0)[:, 0]
    men, random = (frame.female == 0).sum(), np.random.default_rng(5)
    for gap in resampled[:6]:
        draws = random.random(len(frame)) * np.where(frame.female, len(frame) - men, men)
        assert gap == pytest.approx(deming_gap(frame.iloc[draws.astype(int) + men * frame.female], 1.0))


def test_the_ratio_the_errors_and_the_level_redo_no_step():
    engine = Engine()
    first = run(staff(), engine, resamples=100)
    second = run(staff(), engine, resamples=100, variance_ratio=3, errors="HC3", level=0.8)
    assert second.resampled is first.resampled
    assert second.employees is first.employees
    assert second.orthogonal.gaps["sex"].low != first.orthogonal.gaps["sex"].low


def test_a_huge_bootstrap_is_cut_and_says_so(monkeypatch):
    monkeypatch.setattr(fit, "BOOTSTRAP_BUDGET", 5e7)
    result = run(staff(), resamples=1000)
    assert 100 <= result.orthogonal.statistics["resamples"] < 1000
    assert any("cut to" in warning for warning in result.warnings)


@pytest.mark.parametrize("log", [True, False])
def test_percent_and_money_by_hand(log):
    frame = pd.DataFrame({"pay": [40, 80, 120, 50, 100, 150], "sex": list("FFFMMM")})
    result = run(frame, log=log, qualifications=[])
    gap = result.direct.gaps["sex"]
    assert (gap.percent, gap.money) == pytest.approx((-20, -20))
    assert result.reverse.gaps == result.orthogonal.gaps == result.bounds == {}
    assert "raw gaps" in result.warnings[0]


def test_bounds_that_span_zero_are_flagged():
    frame = staff(count=400)
    assert not run(frame).bounds["sex"].spans_zero
    noisy = frame.assign(
        skill=np.round(frame.skill - frame.female + np.random.default_rng(1).normal(0, 1, 400), 2)
    )
    noisy["pay"] = np.round(noisy.pay * np.exp(-0.05 * noisy.female))
    assert run(noisy).bounds["sex"].spans_zero


def test_age_from_a_number_and_from_a_birth_date():
    frame = staff().assign(age=np.arange(120) % 40 + 22)
    frame["born"] = [date(2024 - age, 6, 30) for age in frame.age]
    by_age = run(frame, protected={"age": {"at_least": 40}, "sex": "F"})
    by_birth = run(frame, protected={"born": {"at_least": 40, "as_of": date(2024, 6, 30)}, "sex": "F"})
    assert by_age.groups[0].employees == 66
    assert by_age.direct.gaps["age"] == by_birth.direct.gaps["born"]


def test_numbers_can_be_categories():
    frame = staff()
    coded = frame.assign(job=frame.job.map({"clerk": 1, "lead": 2, "tech": 3}))
    assert run(coded, categories=["job"]).direct.gaps["sex"].estimate == pytest.approx(
        run(frame).direct.gaps["sex"].estimate
    )


def test_faulty_rows_are_named_and_left_out():
    frame = staff().astype(str)
    faults = [("pay", ""), ("pay", "0"), ("pay", "-5"), ("sex", ""), ("skill", "high"), ("job", "NA")]
    for row, (column, value) in enumerate(faults):
        frame.loc[row, column] = value
    result = run(frame)
    assert [one.lines.tolist() for one in result.set_aside] == [[2], [3, 4], [5], [6], [7]]
    assert "2 rows set aside: “pay” is zero or negative (lines 3 and 4)." in result.warnings
    assert result.direct.gaps == run(staff().iloc[6:]).direct.gaps


def test_constant_and_collinear_qualifications_are_named_and_left_out():
    frame = staff().assign(site="A", months=lambda f: np.round(12 * f.skill, 2))
    result = run(frame, qualifications=["skill", "site", "months", "job"], resamples=100)
    assert "“site” is the same for everyone" in result.warnings[0]
    assert "“months” follows exactly from “skill”" in result.warnings[1]
    assert result.orthogonal.gaps["sex"].se == pytest.approx(
        run(staff(), resamples=100).orthogonal.gaps["sex"].se
    )


def test_an_employee_on_several_rows_is_pointed_out():
    frame = staff().assign(**{"Employee ID": [*range(118), 4, 5]})
    assert "“Employee ID” repeats on lines 120 and 121" in run(frame).warnings[0]


def test_a_mistyped_salary_is_pointed_out():
    frame = staff()
    frame.loc[7, "pay"] *= 100
    result = run(frame)
    assert result.summary()["influential"][0]["line"] == 9
    assert any("(line 9). Check" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("frame", "settings", "message"),
    [
        (staff(), {"qualifications": ["female"]}, "“sex: F” follows exactly from “female”"),
        (staff().head(6), {}, "Too few rows"),
        (staff().assign(pay=5), {}, "the same “pay”"),
        (staff().assign(pay=0), {}, "No rows are left"),
        (staff().assign(sex="F"), {}, "Everyone analysed"),
        (staff(), {"qualifications": ["PAY"]}, "is the pay"),
        (staff().assign(skill=lambda f: f.pay), {"log": False}, "pay under another name"),
        (staff(count=400).assign(job=[f"E{n}" for n in range(400)]), {}, "400 different values"),
        (staff(), {"pay": None}, "Choose the column"),
        (staff(), {"protected": {}}, "protected group"),
        (staff(), {"qualifications": ["tenure"]}, "no column “tenure”"),
    ],
)
def test_what_cannot_be_analysed_is_named(frame, settings, message):
    with pytest.raises(InputError, match=message):
        run(frame, **settings)


@pytest.mark.parametrize("seed", range(40))
def test_tiny_workforces_give_finite_numbers_or_a_message(seed):
    try:
        result = run(staff(seed, count=7 + seed % 4), resamples=120, log=seed % 3 > 0, errors="HC3")
    except InputError:
        return
    json.dumps(
        result.summary(),
        allow_nan=False,
        default=lambda part: getattr(part, "__dict__", None) or json_value(part),
    )
    assert any("Only" in warning for warning in result.warnings)


def test_each_step_and_its_clustered_error_agree_with_statsmodels():
    frame = staff().assign(team=np.arange(120) ** 2 % 17)
    frame["skill"] = frame["skill"].mask(frame.index < 3)
    result = run(
        frame.astype(object).fillna(""), qualifications=["job", "skill"], cluster_by="team", resamples=200
    )
    known = frame.dropna()
    for step, terms in zip(result.steps, ("", "job +", "job + skill +"), strict=True):
        model = smf.ols(f"np.log(pay) ~ {terms} female", known)
        theirs = model.fit(cov_type="cluster", cov_kwds={"groups": known["team"]}, use_t=True)
        gap = step.gaps["sex"]
        assert (gap.estimate, gap.p_two_sided) == pytest.approx(
            (theirs.params["female"], theirs.pvalues["female"])
        )
        assert (gap.low.estimate, gap.high.estimate) == pytest.approx(tuple(theirs.conf_int().loc["female"]))
    assert result.direct.gaps == result.steps[-1].gaps
    assert result.orthogonal.gaps["sex"].low is None
    assert any("makes 9 clusters" in text for text in result.warnings)
    with pytest.raises(InputError, match="cannot be clustered"):
        run(frame.assign(team=1), cluster_by="team")
