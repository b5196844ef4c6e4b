from dataclasses import replace

import pytest

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.methods.bands.method import BANDS
from analytics.methods.selection.method import SELECTION
from analytics.records.source import DataFile
from analytics.simulation import INVOLUNTARY_REASONS, WINDOW, simulated_employer
from components.pages.findings.page import PAGE
from components.pages.site import case_pages
from components.ui import wording
from components.ui.blocks import Cards, Caution, Lead, Link, Table, Text, text_of
from components.ui.page import LivePage

FLOW = {"file": "roster.csv", "start": WINDOW.start, "end": WINDOW.end, "involuntary": INVOLUNTARY_REASONS}
PLAINTIFF = {"name": "Plaintiff A", "date": "2022-03-18", "age": 56}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("findings") / "roster.csv"
    simulated_employer(400, age_effect=2).roster.to_csv(path, index=False)
    quick = {"surface": {"period_days": 28}, "curves": {"resamples": 200}}
    analysis = Analysis.parse({"flow": FLOW, "plaintiffs": [PLAINTIFF]} | quick)
    return Study(analysis, {"roster.csv": DataFile.at(path)}, Engine())


def with_parts(study, **parts):
    return replace(study, analysis=study.analysis.replace(**parts))


def phrases(blocks):
    for block in blocks:
        if isinstance(block, Table):
            yield from (cell for row in block.rows for cell in row)
        elif isinstance(block, Lead | Text | Caution):
            yield block.text


def words(study):
    return " ".join(map(text_of, phrases(PAGE.blocks(study))))


def test_a_planted_effect_is_found_and_every_link_works(study):
    text = words(study)
    assert text.startswith(
        "The records show a statistically significant disadvantage at the age and date of Plaintiff A."
    )
    card = next(block for block in PAGE.blocks(study) if isinstance(block, Cards)).cards[0]
    assert card.lines[0].startswith("Significant disadvantage. An employer that ignored age")
    assert "less than 1 time in 40 (two-sided 5%)" in text and "threshold" not in text
    assert "100%" not in text
    parts = [part for phrase in phrases(PAGE.blocks(study)) if isinstance(phrase, list) for part in phrase]
    links = [part for part in parts if isinstance(part, Link)]
    assert len(links) > 15
    for link in links:
        assert link.page in case_pages()
        study.changed(link.changes)


def test_plaintiffs_whom_the_data_cannot_place_get_reasons(study):
    outside = {"name": "Late", "date": "2030-01-01", "age": 50}
    young = {"name": "Young", "date": "2022-03-18", "age": 30}
    text = words(with_parts(study, plaintiffs=[outside, young, PLAINTIFF, PLAINTIFF | {"name": "Fourth"}]))
    assert "outside the window" in text
    assert "not protected by age" in text
    assert "nan" not in text.split()


def test_a_case_without_plaintiffs_or_without_terminations_says_what_to_do(study):
    assert "Add a plaintiff" in words(with_parts(study, plaintiffs=[]))
    assert "Surface has no result. Nobody was involuntarily" in words(
        with_parts(study, flow=FLOW | {"involuntary": []})
    )
    assert "confirm how the file is read" in words(replace(study, confirmed=False))


def test_a_case_with_only_a_pay_file(study):
    pay = {"file": "roster.csv", "pay": "Salary", "qualifications": ["Grade"], "protected": {"Sex": "F"}}
    text = words(replace(study, analysis=Analysis.parse({"pay": pay})))
    assert text.startswith("The records show a statistically significant disadvantage in pay for Sex: F")


def table(study, key):
    return text_of([text_of(cell) + " " for row in PAGE.exhibit(study, key).rows for cell in row])


def test_a_method_that_compares_other_groups_is_kept_apart(study):
    by_sex = study.changed({"curves.group_by": "Sex", "curves.protected_values": ["F"]})
    prose = " ".join(text_of(block.text) for block in PAGE.blocks(by_sex) if isinstance(block, Lead | Text))
    assert "Smoothed hazards" in words(study)
    assert "smoothed hazards" not in prose and "Cox" not in prose
    assert "Sex" not in table(by_sex, "methods-1") + table(by_sex, "workforce")
    assert "Sex: F against Sex: M" in table(by_sex, "departures")


def test_a_plaintiffs_day_is_tested_for_the_cases_own_groups(study):
    day = study.result(SELECTION).plaintiffs[0].day_protected
    assert f"40 or more against under 40: {day.protected_adverse} of {day.protected_total}" in table(
        study, "methods-1"
    )
    assert "all younger" not in words(study)


def test_the_band_model_leads_a_claim_that_is_not_about_age(study):
    by_sex = study.changed({"comparison.protected": {"Sex": "F"}})
    verdict, lead = (text_of(block.text) for block in PAGE.blocks(by_sex)[:2])
    assert "for employees whose Sex is F against" in verdict
    assert wording.a_probability(by_sex.result(BANDS).plaintiffs[0].odds.probability) in lead
    assert "employees whose Sex is F faced higher odds of termination than those whose Sex is M" in lead
    assert "surface" not in words(by_sex).lower() and "under 40" not in words(by_sex)
    assert "whose Sex is F" in text_of(PAGE.blocks(with_parts(by_sex, plaintiffs=[]))[0].text)


def test_unadjusted_numbers_are_called_so_beside_the_headline(study):
    within = study.changed({"comparison.within": ["Department"]})
    lead = PAGE.blocks(within)[1]
    assert text_of(lead.text).startswith("Among employees in the same Department, there is")
    assert "Unadjusted, it is" in text_of(lead.text)
    assert table(within, "methods-1").count("It does not allow for Department.") == 3
    assert table(within, "workforce").count("in the same Department") == 4


def test_every_page_names_a_plaintiff_whom_the_records_contradict(study):
    wrong = with_parts(study, plaintiffs=[PLAINTIFF | {"name": "Mistyped", "date": "2022-03-19"}])
    for page in case_pages().values():
        if isinstance(page, LivePage):
            said = [block.text for block in page.opening(wrong) if isinstance(block, Caution)]
            assert any(text.startswith("Mistyped is a typed point") for text in said), page.slug
