"""The drafted paragraphs say what is true of each kind of claim."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from analytics.case.report import ReportSettings
from analytics.case.study import Study
from analytics.engine import Engine
from components.exports import appendices
from components.exports.appendices import SavedScenario
from components.exports.document import Paragraph, plain
from components.pages.case_list import demo
from components.pages.report.content import error_rates
from components.pages.report.content.drafted import Drafter
from components.pages.report.content.material import Material
from components.pages.report.content.numbers import moved, numbers_in
from components.ui.blocks import TableBlock
from tests.components.pages.test_demos import opened
from tests.prerequisites import CASES


def drafter_of(study):
    return Drafter(Material(study, "A case", ReportSettings()))


def text_in(parts):
    return " ".join(plain(run) for one in parts if isinstance(one, Paragraph) for run in one.runs)


@pytest.fixture(scope="module")
def pay_claim():
    study = Study.load(CASES / "claims/losses.toml", Engine())
    return study.changed({"findings.verdict_from": "pay", "pay.resamples": 0})


def test_a_loss_that_is_part_of_the_pay_gap_is_not_put_down_to_a_termination(pay_claim):
    text = text_in(drafter_of(pay_claim).losses(among_others=False))
    assert "Sums are in the records' own currency" in text
    assert "terminated" not in text


def test_a_pay_claim_gives_the_plaintiffs_pay_and_its_own_error_rate(pay_claim):
    drafter = drafter_of(pay_claim)
    assert "A was paid " in text_in(drafter.findings())
    assert text_in(drafter.chance()).endswith(error_rates.OF_POOLED_PAY)
    assert "simulated" not in text_in(drafter_of(pay_claim.changed({"pay.dates": []})).chance())


def test_a_cited_gap_by_age_moves_with_its_date_under_the_new_key_and_the_released_one(pay_claim):
    keys = ["pay gap, Age: 40 or more", "pay gap, Age on 31 December 2022: 40 or more"]
    report = ReportSettings(opinions=[f"{{number: {key}}}" for key in keys])
    by_age = pay_claim.changed({"comparison.protected": None, "pay.dates": None})
    before, after = (
        numbers_in(Material(study, "A case", report))
        for study in (by_age, by_age.changed({"pay.as_of": "2020-12-31"}))
    )
    assert keys[0] in before.offered and keys[1] not in before.offered
    flagged = moved(report.replace(cited={key: before.values[key] for key in keys}), after)
    assert [one.now for one in flagged] == [after.values[keys[0]]] * 2


def test_the_settings_of_a_pay_claim_name_no_other_outcome(pay_claim):
    _, table = appendices.settings(pay_claim, ["comparison"], {})
    assert "Job Family" in table.rows[0][1] and "termination" not in table.rows[0][1]


def test_a_hiring_report_explains_who_is_left_out_and_the_plaintiffs_probability(tmp_path):
    drafter = drafter_of(replace(opened(tmp_path, demo.HIRING), all_flow_methods=True))
    data = text_in(drafter.data(is_first=True))
    assert "438 rows are in neither group" in data
    assert "Plaintiff A applied on 14 November 2021" in data
    findings = text_in(drafter.findings())
    assert findings.index("That probability is over 99% for Plaintiff A") < findings.index("own date show")
    explanations = text_in(drafter.explanations())
    assert "neither group" not in explanations
    assert re.search("the gap is significant in 1: “Requisition [^”]+”", explanations)
    assert "that ignored race" in text_in(drafter.chance())


def test_the_table_of_promotions_says_why_it_counts_more_people_than_were_employed(tmp_path):
    study = opened(tmp_path, demo.PROMOTIONS)
    (table,) = (one for one in drafter_of(study).findings() if isinstance(one, TableBlock))
    pools = [int(re.search(r"of (\d+)", cell)[1]) for cell in table.rows[-1][1:3]]
    assert sum(pools) > study.flow.employees
    assert "again if they return to the pool after being promoted" in table.note


@pytest.mark.parametrize("paragraph", [*error_rates.OF_DECISIONS.values(), error_rates.OF_POOLED_PAY])
def test_the_error_rates_are_those_of_the_manual(paragraph):
    manual = (Path(__file__).parents[3] / "docs/validation.md").read_text(encoding="utf-8")
    rates = set(re.findall(r"[\d.]+%", paragraph))
    assert any(rates - {"5%", "95%"} <= set(re.findall(r"[\d.]+%", part)) for part in manual.split("\n## "))


def test_a_plaintiff_who_was_too_young_neither_splits_the_opening_nor_is_tested_against_chance():
    study = replace(Study.load(CASES / "claims/rounds.toml", Engine()), all_flow_methods=True)
    drafter = drafter_of(study.changed({"chance.replays": 200, "curves.resamples": 200}))
    findings = text_in(drafter.findings())
    assert findings.index("They had 1.6 more") < findings.index("B: The decision was made")
    chance = text_in(drafter.chance())
    assert "at the age and date of A" in chance
    assert "at the age and date of B" not in chance
    assert "plaintiff's finding changes under any" in text_in(drafter.priors())
    assert "one undated value" not in text_in(drafter.limits())  # the findings have said it


def test_a_pay_claim_offers_no_number_about_decisions(pay_claim):
    numbers = numbers_in(Material(pay_claim, "A case", ReportSettings()))
    assert "whole group, finding" in numbers.values  # for a report that cites it already
    assert {key.partition(",")[0] for key in numbers.offered} & {"whole group", "pay gap"} == {"pay gap"}


def test_a_claim_whose_file_has_gone_from_the_case_is_named(pay_claim):
    other = Study.load(CASES / "claims/rounds.toml", Engine())
    claims = [SavedScenario("Pay", pay_claim, ""), SavedScenario("Layoffs", other, "")]
    assert Material(pay_claim, "A case", ReportSettings(), claims=claims).outdated_claims == ["Layoffs"]


def test_a_plaintiff_outside_the_protected_group_borrows_no_evidence_from_it(tmp_path):
    study = opened(tmp_path, demo.HIRING)
    log = demo.HIRING.make()[0]["simulated-applicants.csv"]
    white = log[(log["Race"] == "White") & (log["Disposition"] == "Not selected")].iloc[0]
    plaintiff = {"name": "W", "id": white["Applicant ID"], "date": white["Applied"], "age": 40}
    study = replace(study, analysis=study.analysis.replace(plaintiffs=[plaintiff]))
    (found,) = study.plaintiff_findings
    assert found.wider.lean.value == "disadvantage"
    assert "outside the protected group" in found.own.note
    assert not (found.is_borrowed or found.is_shown)
