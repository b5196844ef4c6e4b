"""Each kind of loss on a simulated employer of a few people, by hand and by the day."""

import math
from dataclasses import astuple
from datetime import date

import pytest
from scipy.stats import nchypergeom_fisher

from analytics.case.analysis import Analysis
from analytics.compare.bridge import Bridge, chosen_measures
from analytics.compare.side import Side
from analytics.errors import InputError
from analytics.methods.losses.method import LOSSES
from analytics.methods.pay.method import PAY
from tests.analytics.methods.losses.employers import (
    DAY,
    FLAT,
    HISTORY,
    LAID_OFF,
    LOG,
    RATES,
    ROSTER,
    by_the_day,
    count,
    grown,
    hiring,
    layoff,
    promotion,
    study_of,
)

EARNINGS = "2021-04-10 = 20,000; 2023-02-01 = 26000"
TWO_YEARS = 730 * DAY  # 2021 and 2022


def total(study, kind):
    return study.result(LOSSES).losses[kind].money.total


def codes(study):
    return {one.code for one in study.result(LOSSES).warnings}


def test_a_termination_by_hand(tmp_path):
    """36,525 a year is 100 a day, from the day after the exit."""
    assert total(layoff(tmp_path), "plaintiffs") == pytest.approx(100 * 730)
    assert total(layoff(tmp_path, benefits=0.2, since="2022-01-01"), "plaintiffs") == pytest.approx(120 * 365)
    typed = layoff(tmp_path, plaintiff={"pay": 73050, "earnings": "2022-01-01 = 36525"})
    assert total(typed, "plaintiffs") == pytest.approx(200 * 365 + 100 * 365)


def test_a_termination_with_every_rate_against_a_sum_by_the_day(tmp_path):
    def lost(day):
        since, earned = ("2023-02-01", 26000) if day >= date(2023, 2, 1) else ("2021-04-10", 20000)
        earned *= grown(0.03, since, day) if day >= date(2021, 4, 10) else 0
        return (36525 * 1.25 * grown(0.03, "2021-01-01", day) - earned) * grown(-0.1, "2021-01-01", day)

    def interest(day):
        return 0.06 if day < date(2021, 5, 5) else 0.02 if day < date(2022, 2, 2) else 0.09

    table = "2021-05-05 = 0.02; 2022-02-02 = 0.09; 2023-01-01 = 0.2"
    study = layoff(tmp_path, plaintiff={"earnings": EARNINGS}, interest_table=table, **RATES)
    expected = by_the_day(lost, "2021-01-01", interest)
    assert astuple(study.result(LOSSES).of_plaintiff(0)) == pytest.approx(expected, rel=1e-6)


def test_a_good_year_counts_as_no_loss_unless_it_may_offset(tmp_path):
    better = {"earnings": "2022-01-01 = 54787.5"}  # 150 a day
    warnings = layoff(tmp_path, plaintiff=better).result(LOSSES).warnings
    assert [one[:8] for one in warnings if one.code == "no-loss"] == ["In 2022,"]
    assert total(layoff(tmp_path, plaintiff=better), "plaintiffs") == pytest.approx(100 * 365)
    assert total(layoff(tmp_path, plaintiff=better, offset_years=True), "plaintiffs") == pytest.approx(
        50 * 365
    )
    assert (
        total(layoff(tmp_path, plaintiff={"earnings": "2022-01-01 = 1e6"}, offset_years=True), "plaintiffs")
        == 0
    )


def test_a_loss_starts_at_the_exit_and_not_at_the_decision(tmp_path):
    study = layoff(tmp_path).changed({"rounds": [{"date": "2020-10-01", "until": "2020-12-31"}]})
    assert study.judged_plaintiffs[0].date == date(2020, 10, 1)
    for kind in ("plaintiffs", "shortfall"):
        assert total(study, kind) == pytest.approx(total(layoff(tmp_path), kind))


def test_a_rehire_is_taken_off_a_plaintiffs_loss_and_ends_the_classs(tmp_path):
    roster = ROSTER + "E1,F,1970-01-05,2021-07-01,,,30000\n"
    out, back = count("2021-01-01", "2021-06-30") * DAY, count("2021-07-01", "2022-12-31") * DAY
    study = layoff(tmp_path, roster)
    assert total(study, "plaintiffs") == pytest.approx(36525 * out + 6525 * back)
    assert total(study, "shortfall") == pytest.approx((36525 * out + 90000 * TWO_YEARS) / 3)
    assert codes(study) >= {"taken-on"} and "no-earnings" not in codes(study)
    meanwhile = layoff(tmp_path, roster, {"earnings": "2021-01-01 = 20000"})
    assert total(meanwhile, "plaintiffs") == pytest.approx(16525 * out + 6525 * back)
    typed = layoff(tmp_path, roster, {"pay": 36525}, pay_column=None).result(LOSSES)
    assert "their earnings from 1 July 2021" in typed.withheld["plaintiffs"].note


def test_a_later_offer_is_taken_off_the_loss_of_a_hire(tmp_path):
    study = hiring(tmp_path, LOG + "A1,R2,2021-06-25,F,Hired,28000\n")
    lost = 32000 * TWO_YEARS - 28000 * count("2021-07-01", "2022-12-31") * DAY
    assert total(study, "plaintiffs") == pytest.approx(lost)


def test_a_shortfall_of_kept_jobs_by_hand(tmp_path):
    """Three women were laid off, where two would be expected."""
    study = layoff(tmp_path, mitigation=0.4)
    result, one = study.result(LOSSES), 0.6 * (36525 + 40000 + 50000) / 3 * TWO_YEARS
    loss = result.losses["shortfall"]
    assert loss.money.total == pytest.approx(1 * one)
    assert loss.members.sharers.tolist() == ["E1", "E2", "E3"]
    most = nchypergeom_fisher.mean(8, 4, 4, study.pattern.headline.ratio.high) - 2
    assert loss.range == pytest.approx((0, most * one))
    assert "finding-not-significant" in codes(study)
    years = (4 * 366 + 3 * 731 + 547) * DAY
    assert result.own_rates == pytest.approx({"exit_rate": 1 - math.exp(-1 / years)})


def test_a_promotion_by_hand(tmp_path):
    """Those promoted got 48,000 and 54,000, by raises of 6,000 and 10,000. One woman would be expected."""
    result = promotion(tmp_path, mitigation=0.5).result(LOSSES)
    behind = (51000 - 40000) * count("2021-01-01", "2021-06-30") + (51000 - 43000) * count(
        "2021-07-01", "2022-12-31"
    )
    assert result.of_plaintiff(0).total == pytest.approx(behind * DAY)
    assert result.losses["shortfall"].money.total == pytest.approx(1 * 8000 * TWO_YEARS)
    assert result.losses["shortfall"].members.sharers.tolist() == ["E1", "E2", "E3"]
    raised = math.log(43 / 40 * 48 / 42 * 54 / 44)
    assert result.own_rates["growth"] == pytest.approx(math.exp(raised / (6 * 731 * DAY)) - 1)


def test_a_promotion_with_every_rate_against_a_sum_by_the_day(tmp_path):
    def lost(day):
        own = 40000 if day < date(2021, 7, 1) else 43000
        own *= grown(0.03, "2022-01-01", day) if day.year > 2021 else 1
        return 1.25 * (51000 * grown(0.03, "2021-01-01", day) - own) * grown(-0.1, "2021-01-01", day)

    found = promotion(tmp_path, **RATES).result(LOSSES).of_plaintiff(0)
    assert astuple(found) == pytest.approx(by_the_day(lost, "2021-01-01"), rel=1e-6)


def test_a_promotion_is_priced_for_the_plaintiffs_own_hours(tmp_path):
    """She works half time, and goes full time later. One of those promoted works four days in five."""
    header, *rows = HISTORY.splitlines()
    shares = [0.5, 1, 1, 1, 0.8, 0.8, 1, 1, 1]
    history = "\n".join([f"{header},FTE", *(f"{row},{fte}" for row, fte in zip(rows, shares, strict=True))])
    result = promotion(tmp_path, history=history).result(LOSSES)
    behind = 11000 * count("2021-01-01", "2021-06-30") + 8000 * count("2021-07-01", "2022-12-31")
    assert result.of_plaintiff(0).total == pytest.approx(behind / 2 * DAY)
    assert "mitigation" not in result.assumed


def test_a_pay_gap_by_hand(tmp_path):
    """Without qualifications, the gap is the ratio of the geometric means on the last day."""
    study = promotion(tmp_path, since="2021-01-01", benefits=0.3, front_pay_until="2030-01-01")
    owed = (48000 * 54000 * 43500 / (43000 * 39000 * 41000)) ** (1 / 3) - 1
    paid = [(40000 * 181 + 43000 * 184) * DAY, 39000 * 365 * DAY, 41000 * 365 * DAY]
    loss, (gap,) = study.result(LOSSES).losses["pay_gap"], study.result(PAY).gaps.values()
    assert astuple(loss.money) == pytest.approx((owed * sum(paid), 0, 0))
    each = loss.priced_by_person
    assert each.by(each.rows.owner, loss.share)["back_pay"].tolist() == pytest.approx(
        [owed * one for one in paid]
    )
    ends = [max(math.expm1(-end.estimate), 0) * sum(paid) for end in (gap.high, gap.low)]
    assert loss.range == pytest.approx(ends)


def test_in_a_claim_about_pay_a_plaintiff_loses_their_part_of_the_gap_and_no_job(tmp_path):
    study = promotion(tmp_path, since="2021-01-01", growth=None, front_pay_until="2030-01-01")
    result = study.changed({"findings.verdict_from": "pay"}).result(LOSSES)
    owed = (48000 * 54000 * 43500 / (43000 * 39000 * 41000)) ** (1 / 3) - 1
    assert astuple(result.of_plaintiff(0)) == pytest.approx((owed * (40000 * 181 + 43000 * 184) * DAY, 0, 0))
    assert list(result.losses) == ["plaintiffs", "pay_gap"]
    assert result.assumed == ("since", "through", "interest")


def test_a_claim_about_pay_prices_the_days_at_issue_and_says_nothing_of_an_exit(tmp_path):
    changes = {"findings.verdict_from": "pay", "comparison.outcome": None, "comparison.until": "2021-09-30"}
    study = promotion(tmp_path, since="2021-08-01").changed(changes)
    result = study.result(LOSSES)
    share = result.losses["pay_gap"].share
    assert total(study, "pay_gap") == pytest.approx(share * (43000 + 39000 + 41000) * 61 * DAY)
    assert (result.jobs[0].first_day, result.jobs[0].a_year) == (date(2021, 8, 1), share * 43000)
    assert not study.plaintiff_warnings("losses")


def test_a_claim_about_a_separate_payroll_prices_no_lost_job(tmp_path):
    changes = {"findings.verdict_from": "pay", "pay.file": "records.csv", "pay.pay": "Salary"}
    result = layoff(tmp_path, since=None).changed(changes).result(LOSSES)
    assert not result.losses
    assert "on which days people were employed" in result.withheld["plaintiffs"].note


def test_a_gap_that_gives_no_finding_says_so_beside_its_total(tmp_path):
    study = promotion(tmp_path).changed({"findings.verdict_from": "pay"})
    assert "finding-withheld" not in codes(study)
    assert "finding-withheld" in codes(study.changed({"comparison.adjust_for": ["Rating"]}))


def test_a_gap_is_priced_for_those_whom_pay_includes(tmp_path):
    study = promotion(tmp_path).changed({"pay.include": {"Employee ID": ["E1", "E2", "E4", "E5", "E6"]}})
    assert study.result(LOSSES).losses["pay_gap"].members.sharers.tolist() == ["E1", "E2"]


def test_a_gap_by_age_counts_from_the_birthday(tmp_path):
    roster = (
        ROSTER.replace("45000", "20000")
        .replace("1975-01-05", "1971-12-22")
        .replace("1973-01-05", "1960-01-05")
    )
    roster += "".join(f"E{n},M,1990-01-05,2018-01-04,,,{60000 + n}\n" for n in range(10, 13))
    changes = {"comparison.protected": None, "comparison.protected_age": 50, "pay.pay": "Salary"}
    study = layoff(tmp_path, roster, since="2021-01-01").changed(changes | {"pay.resamples": 0})
    loss = study.result(LOSSES).losses["pay_gap"]
    assert loss.money.total == pytest.approx(loss.share * (20000 * 365 + 47000 * 10) * DAY)
    assert loss.share > 0
    assert "undated-pay" in codes(study)


def test_pay_and_promotion_never_count_the_same_money_twice(tmp_path):
    across, within = (promotion(tmp_path, names) for names in ((), ["Grade"]))
    both = [[total(study, kind) for kind in ("pay_gap", "shortfall")] for study in (across, within)]
    assert min(map(min, both)) > 0
    assert across.result(LOSSES).class_total == max(both[0])
    assert within.result(LOSSES).class_total == sum(both[1])


def test_hiring_by_hand(tmp_path):
    """No woman got an offer, where one would be expected in the first pool and half in the second."""
    result = hiring(tmp_path, mitigation=0.25).result(LOSSES)
    assert result.of_plaintiff(0).total == pytest.approx(32000 * TWO_YEARS)
    one = ((30000 + 34000) * 730 + 50000 * count("2021-07-01", "2022-12-31")) * DAY / 3
    assert result.losses["shortfall"].money.total == pytest.approx(1.5 * 0.75 * one)
    assert result.losses["shortfall"].members.sharers.tolist() == ["A1", "A2", "A5"]
    typed = hiring(tmp_path, pay_column=None, class_pay=36525)
    assert total(typed, "shortfall") == pytest.approx(1.5 * 100 * (2 * 730 + 549) / 3)


def test_typed_pay_needs_no_records(tmp_path):
    study = study_of(tmp_path, "", plaintiffs=[LAID_OFF | {"pay": 36525}], losses=FLAT)
    assert study.section_summary("losses")["plaintiffs"][0]["total"] == pytest.approx(73000)


def test_there_is_no_total_until_its_assumptions_are_set(tmp_path):
    found = layoff(tmp_path, growth=None, exit_rate=None, front_pay_until="2025-01-01").section_summary(
        "losses"
    )
    assert found["plaintiffs"][0]["total"] is found["shortfall"]["total"] is None
    assert found["all_plaintiffs"]["missing"] == ["growth", "discount"]
    assert found["shortfall"]["missing"] == ["growth", "discount", "exit_rate"]
    late = layoff(tmp_path, interest=None, interest_table="2021-06-01 = 0.05").result(LOSSES)
    assert "start on 1 January 2021, before the first date" in late.withheld["plaintiffs"].note


@pytest.mark.parametrize("pay", ["", "0"])
def test_missing_pay_is_named(tmp_path, pay):
    study = layoff(tmp_path, ROSTER.replace("36525", pay))
    assert (
        "“Salary” is missing, zero or unusable (line 2)" in study.result(LOSSES).withheld["plaintiffs"].note
    )
    assert total(study, "shortfall") == pytest.approx(45000 * TWO_YEARS)
    assert "pay-missing" in codes(study)


def test_hourly_pay_needs_its_hours(tmp_path):
    header, *rows = (line.rpartition(",")[0] for line in ROSTER.splitlines())
    rates = "\n".join([f"{header},Hourly Rate", *(f"{row},20" for row in rows)])
    study = layoff(tmp_path, rates, pay_column="Hourly Rate")
    assert "by the hour, and the records give no hours" in study.result(LOSSES).withheld["plaintiffs"].note
    assert "hours-missing" in codes(study)
    hours = [f"{header},Hourly Rate,FTE", f"{rows[0]},20,0.5", *(f"{row},20,1" for row in rows[1:])]
    study = layoff(tmp_path, "\n".join(hours), pay_column="Hourly Rate")
    assert total(study, "plaintiffs") == pytest.approx(20 * 1040 * TWO_YEARS)


@pytest.mark.parametrize(
    ("columns", "own", "others", "hours_a_year"),
    [
        ("Standard Hours", "20", "37.5", 20 * 52),
        ("Standard Hours", "25", "25", 25 * 52),
        ("Scheduled Hours", "70", "70", 70 * 26),
        ("FTE,Weekly Hours", "0.6,21", "1,35", 21 * 52),
    ],
)
def test_hourly_pay_goes_by_the_hours_on_record(tmp_path, columns, own, others, hours_a_year):
    header, first, *rows = (line.rpartition(",")[0] for line in ROSTER.splitlines())
    lines = [f"{header},Hourly Rate,{columns}", f"{first},20,{own}", *(f"{row},20,{others}" for row in rows)]
    study = layoff(tmp_path, "\n".join(lines), pay_column="Hourly Rate")
    assert total(study, "plaintiffs") == pytest.approx(20 * hours_a_year * TWO_YEARS)


@pytest.mark.parametrize(
    ("losses", "message"),
    [
        ({"interest": 5}, r"`losses.interest`.*for 5% give 0.05"),
        ({"benefits": "0.5%"}, "for 0.5% give 0.005"),
        ({"interest_table": "2021-01-01 = 4"}, "for 4% give 0.04"),
        ({"interest_table": "2021-01-01 0.04"}, "write each entry as a date"),
        ({"interest_table": "2022-01-01 = 0.04; 2021-01-01 = 0.03"}, "the dates should rise"),
        ({"through": "2019-01-01"}, r"back pay ends \(2019-01-01\) before the losses start"),
        ({"front_pay_until": "2021-01-01"}, "front pay ends .* before back pay does"),
    ],
)
def test_a_slip_in_the_settings_is_refused(losses, message):
    with pytest.raises(InputError, match=message):
        Analysis.parse({"losses": FLAT | losses})


def test_earnings_survive_a_file_and_add_nothing_to_a_case_without_them():
    analysis = Analysis.parse({"plaintiffs": [LAID_OFF | {"earnings": EARNINGS}, LAID_OFF], "losses": RATES})
    analysis = analysis.changed({"losses.interest_table": "2021-01-01 = 0.04"})
    assert Analysis.from_toml(analysis.to_toml().encode(), "") == analysis
    assert analysis.given()["plaintiffs"][1] == LAID_OFF


def test_the_bridge_takes_one_assumption_at_a_time(tmp_path):
    theirs = layoff(tmp_path, plaintiff={"earnings": "2022-01-01 = 18262.5"}, through="2022-06-30")
    sides = Side("theirs", theirs), Side("ours", layoff(tmp_path, benefits=0.1))
    bridge = Bridge(*sides, *chosen_measures(*sides, "losses-plaintiffs"))
    assert bridge.start.value == pytest.approx(100 * 365 + 50 * 181)
    steps = {step.topics: step.change for step in bridge.steps}
    assert steps == pytest.approx({("earnings",): 50 * 181, ("loss_dates",): 100 * 184, ("benefits",): 7300})
