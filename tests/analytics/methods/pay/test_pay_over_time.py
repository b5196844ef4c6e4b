"""Pay from a simulated job history, and from the same people as a row for each year."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.case.verification import verify
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.findings.challenges import challenges_summary
from analytics.findings.judgement import Lean
from analytics.methods.pay.earnings import annual_earnings
from analytics.methods.pay.method import PAY
from analytics.methods.pay.payroll import employed_on
from analytics.methods.pay.settings import PayReading
from analytics.records.source import DataFile
from components.pages.findings.opening import opening
from components.pages.pay.breakdowns import plaintiffs_in_words
from components.pages.pay.page import PAGE
from components.ui.blocks import Caution, Figure, Lead, Problem, TableBlock, Text, flattened, text_of
from tests.prerequisites import CASES

PLAINTIFF = {"name": "A", "id": "P160", "date": "2021-03-28", "age": 48}
FORMULA = "np.log(Salary) ~ Q('Job Family') + Degree + C(Grade)"


@pytest.fixture(scope="module")
def study():
    return Study.load(CASES / "claims/pay-years.toml", Engine()).changed({"pay.resamples": 0})


def employed(study, *dates):
    payroll = employed_on(study.flow, dates)
    frame = payroll.table.frame.astype({"Salary": float})
    return frame.assign(Year=np.array([when.year for when in dates])[payroll.date], age=payroll.age)


def test_a_row_for_each_year_gives_the_same_as_the_history(study, tmp_path):
    expected = study.result(PAY)
    columns = ["Employee ID", "Year", "Sex", "Job Family", "Degree", "Grade", "Salary"]
    employed(study, *expected.settings.dates)[columns].to_csv(tmp_path / "years.csv", index=False)
    files = {**study.files, "years.csv": DataFile.at(tmp_path / "years.csv")}
    stacked = replace(study, files=files).changed({"pay.file": "years.csv", "pay.dates": None})
    (repeats,) = (one for one in stacked.result(PAY).warnings if one.code == "repeated-people")
    found = stacked.changed(repeats.remedy.changes).result(PAY)
    assert [one.label for one in found.dates] == ["2019", "2020", "2021", "2022"]
    for ours, theirs in zip((*found.dates, found.pooled), (*expected.dates, expected.pooled), strict=True):
        assert (ours.employees, ours.gaps["Sex"].se) == pytest.approx(
            (theirs.employees, theirs.gaps["Sex"].se)
        )
    with_leaver = replace(stacked, analysis=stacked.analysis.replace(plaintiffs=[PLAINTIFF]))
    (leaver,) = with_leaver.changed(repeats.remedy.changes).result(PAY).plaintiffs
    frame = employed(study, date(2020, 12, 31))
    own, men = frame[frame["Employee ID"] == "P160"], smf.ols(FORMULA, frame[frame.Sex == "M"]).fit()
    assert (leaver.day, leaver.predicted) == ("2020", pytest.approx(np.exp(men.predict(own).iloc[0])))
    clustered = stacked.changed({"pay.cluster_by": "Employee ID"}).result(PAY)
    assert (clustered.people, len(clustered.employees.pay)) == (
        expected.pooled.employees,
        expected.pooled.rows,
    )
    assert "repeated-people" not in {one.code for one in clustered.warnings}


def test_a_finding_over_several_dates_is_bounded_by_the_reverse_regression_of_the_same_rows(tmp_path):
    """The gap is closed in the last year, whose own two regressions then point opposite ways."""
    random = np.random.default_rng(3)
    people = pd.DataFrame({"Employee ID": range(200), "Sex": ["F", "M"] * 100})
    people["Experience"] = random.normal(10, 3, 200) - 1.5 * (people.Sex == "F")
    frame = people.merge(pd.DataFrame({"Year": range(2019, 2023)}), how="cross")
    gap = np.where(frame.Year < 2022, -0.1, -0.01) * (frame.Sex == "F")
    frame["Salary"] = 50_000 * np.exp(0.03 * frame.Experience + gap + random.normal(0, 0.08, len(frame)))
    frame.to_csv(tmp_path / "years.csv", index=False)
    pay = {"file": "years.csv", "pay": "Salary", "qualifications": ["Experience"], "date_column": "Year"}
    analysis = Analysis.parse({"comparison": {"protected": {"Sex": "F"}}, "pay": pay | {"resamples": 0}})
    study = Study(analysis, {"years.csv": DataFile.at(tmp_path / "years.csv")}, Engine())
    result = study.result(PAY)
    peer = smf.ols("Experience ~ np.log(Salary) + Sex + C(Year)", frame).fit().params
    assert result.reverse_gaps["Sex"].estimate == pytest.approx(peer["Sex[T.M]"] / peer["np.log(Salary)"])
    assert result.bounds["Sex"].spans_zero
    assert [one.given.lean for one in study.findings.verdicts] == [Lean.WORSE]


def test_a_rosters_date_of_exit_is_not_offered_as_the_date_of_its_rows(tmp_path):
    rows = [f"E{n},{'FM'[n % 2]},,{40_000 + 100 * n}" for n in range(9)] + ["E0,F,2020-05-01,39000"]
    (tmp_path / "roster.csv").write_text("\n".join(["Employee ID,Sex,Termination Date,Salary", *rows]))
    pay = {"file": "roster.csv", "pay": "Salary", "protected": {"Sex": "F"}}
    study = Study(
        Analysis.parse({"pay": pay}), {"roster.csv": DataFile.at(tmp_path / "roster.csv")}, Engine()
    )
    (repeats,) = (one for one in study.result(PAY).warnings if one.code == "repeated-people")
    assert "Termination Date" not in repeats


def test_findings_say_when_pay_is_not_limited_to_the_period_at_issue(study):
    changes = {"findings.verdict_from": "pay", "comparison.until": "2020-12-31", "pay.dates": None}
    said = [block.text.code for block in opening(study.changed(changes)) if isinstance(block, Caution)]
    assert "period-without-dates" in said


def test_units_alone_bring_no_caution_about_the_qualifications(study):
    changes = {"pay.qualifications": None, "pay.categories": None, "comparison.adjust_for": None}
    assert not [block for block in PAGE.answer(study.changed(changes)) if isinstance(block, Caution)]


def test_pay_that_was_put_at_full_time_is_not_called_what_a_plaintiff_was_paid(tmp_path):
    rows = [[f"E{n}", "FM"[n % 2], "1980-01-01", "2015-01-01", "Hire", 1, 40_000 + 100 * n] for n in range(9)]
    rows += [[*row[:3], "2020-03-01", "Pay change", 0.5, row[-1] / 2] for row in rows[:6]]
    study = history(tmp_path, rows, protected={"Sex": "F"}, part_time_pay="pro rata", as_of="2020-06-30")
    study = replace(study, analysis=study.analysis.replace(plaintiffs=[PLAINTIFF | {"id": "E0"}]))
    assert plaintiffs_in_words(study.result(PAY))[0].startswith("A was paid a full-time rate of 40,000 on 30")


def test_each_date_goes_by_the_ages_and_tenure_of_that_date(study):
    when = date(2019, 12, 31)
    changes = {
        "comparison.protected": None,
        "comparison.tenure_bands": [3],
        "pay.dates": ["2010-01-01", when],
    }
    result = study.changed(changes).result(PAY)
    flow, frame = study.flow, employed(study, when)
    hired = flow.window.dates(flow.hire[(flow.entry < 365) & (flow.exit >= 365)])
    frame = frame.assign(older=1 * (frame.age >= 40), settled=hired <= np.datetime64("2016-12-31"))
    peer = smf.ols(f"{FORMULA} + settled + older", frame).fit()
    assert result.dates[1].gaps["Date of Birth"].estimate == pytest.approx(peer.params["older"])
    assert any("no gap for 2010-01-01. The date is outside the window" in one for one in result.warnings)


def test_a_pay_claim_leads_findings_with_each_plaintiff_against_the_mens_equation(study):
    claim = replace(study, analysis=study.analysis.replace(plaintiffs=[PLAINTIFF]))
    claim = claim.changed({"findings.verdict_from": "pay"})
    (plaintiff,), frame = claim.result(PAY).plaintiffs, employed(study, date(2021, 3, 28))
    own, men = frame[frame["Employee ID"] == "P160"], smf.ols(FORMULA, frame[frame.Sex == "M"]).fit()
    assert plaintiff.predicted == pytest.approx(np.exp(men.predict(own).iloc[0]))
    assert [one.qualifications for one in plaintiff.comparators] == [plaintiff.record.qualifications] * 5
    assert set(frame.set_index("Employee ID").Sex[[one.who for one in plaintiff.comparators]]) == {"M"}

    blocks = opening(claim)
    said = " ".join(text_of(block.text) for block in blocks if isinstance(block, Lead | Text | Caution))
    assert "485 employees" in said and "significant disadvantage in pay" in said
    assert "31 December 2022" in said and "in the same Job Family, with the same Degree and Grade" in said
    assert [block.title for block in blocks if isinstance(block, TableBlock)] == ["Each plaintiff's pay"]
    assert "Grade" in challenges_summary(claim)[0]["sentence"]
    page = PAGE.blocks(claim)
    assert [block.key for block in page if isinstance(block, Figure)] == ["over-time"]
    assert not any(isinstance(block, Problem) for block in flattened(page))


def test_a_stored_case_keeps_its_numbers_as_a_departure_and_verify_names_the_change(study):
    given = study.analysis.model_dump(mode="json", exclude_defaults=True)
    del given["pay"]["dates"]
    stored = replace(study, analysis=Analysis.parse(given | {"format": 2}))
    peer = smf.ols("np.log(Salary) ~ C(Grade) + Sex", employed(study, date(2022, 12, 31))).fit()
    assert stored.result(PAY).gaps["Sex"].estimate == pytest.approx(-peer.params["Sex[T.M]"])
    assert stored.scope("pay").departs
    following = stored.changed(dict.fromkeys(stored.scope("pay").departures))
    assert following.result(PAY).direct.gaps == study.result(PAY).direct.gaps
    older = stored.summary(["pay"]) | {"version": "0.2.0"}
    notes = verify(older, following.summary(["pay"]), following.analysis).notes
    assert any("the pay regressions did not make people alike" in note for note in notes)


def test_the_period_at_issue_binds_the_dates_and_the_hires(study):
    bound = study.changed({"comparison.since": "2020-06-01", "comparison.until": "2021-12-31"})
    by_hand = study.changed({"pay.dates": ["2020-12-31", "2021-12-31"], "pay.as_of": "2021-12-31"})
    result, expected = bound.result(PAY), by_hand.result(PAY)
    assert result.pooled.gaps == expected.pooled.gaps != study.result(PAY).pooled.gaps
    assert result.direct.gaps == expected.direct.gaps
    hires = study.flow.window.dates(study.flow.hire)
    assert (
        result.starting.rows
        == ((hires >= np.datetime64("2020-06-01")) & (hires <= np.datetime64("2021-12-31"))).sum()
    )
    assert "dates-not-at-issue" in [one.code for one in result.notes] and not bound.scope("pay").warnings
    with pytest.raises(InputError, match="31 December 2019, which is outside the period"):
        bound.changed({"pay.as_of": "2019-12-31"}).result(PAY)


def history(tmp_path, rows, **pay):
    columns = ["Employee ID", "Sex", "Date of Birth", "Effective Date", "Action", "FTE", "Pay"]
    pd.DataFrame(rows, columns=columns).to_csv(tmp_path / "jobs.csv", index=False)
    flow = {"file": "jobs.csv", "start": "2020-01-01", "end": "2020-12-31", "involuntary": []}
    analysis = Analysis.parse({"flow": flow, "pay": {"pay": "Pay", **pay}})
    return Study(analysis, {"jobs.csv": DataFile.at(tmp_path / "jobs.csv")}, Engine())


def test_annual_pay_on_any_day_by_hand(tmp_path):
    rows = [
        ["E1", "F", "1980-01-01", "2015-01-01", "Hire", 1, 4000],
        ["E1", "F", "1980-01-01", "2020-02-01", "Pay change", 0.5, 2100],
        ["E2", "M", "1981-01-01", "2020-01-15", "Hire", 1, 5000],
        ["E2", "M", "1981-01-01", "2020-03-01", "Pay change", 1, 5500],
    ]
    flow = history(tmp_path, rows).flow
    earnings = annual_earnings(flow, PayReading(pay="Pay", periods="month", part_time_pay="pro rata"))
    assert np.array(earnings.on(1)) == pytest.approx(np.array([[48_000, np.nan]] * 2), nan_ok=True)
    assert np.array(earnings.on(32)).tolist() == [[50_400, 60_000], [25_200, 60_000]]
    with pytest.raises(InputError, match="too low to be pay for a year"):
        annual_earnings(flow, PayReading(pay="Pay"))


def test_undated_pay_is_not_said_to_be_that_of_an_earlier_day(study):
    flow = replace(
        study.flow, dated={name: one for name, one in study.flow.dated.items() if name != "Salary"}
    )

    class Undated(Study):
        flow = property(lambda _: flow)

    result = Undated(study.analysis, study.files, study.engine).result(PAY)
    assert "may not be what they were paid on 31 December 2019" in result.warnings[-1]
    assert result.starting is None
