from dataclasses import replace

import pytest

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.methods.bands.method import BANDS
from analytics.methods.selection.method import SELECTION
from analytics.records.source import DataFile
from analytics.simulation import INVOLUNTARY_REASONS, WINDOW, simulated_employer
from analytics.stats.ratio import Ratio
from components.pages.findings.page import PAGE
from components.pages.findings.prose import agreement, other_way
from components.pages.site import case_pages
from components.ui import wording
from components.ui.blocks import Caution, Lead, Link, Table, Text, text_of
from components.ui.finding import Finding, Lean, by_interval, by_probability, by_test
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


def finding(name, lean):
    return Finding(name, "", "", Link("1", "surface"), lean=lean)


def test_each_kind_of_result_leans_by_its_own_rule():
    assert [by_probability(p, 0.75) for p in (0.75, 0.74, 0.25)] == [Lean.WORSE, Lean.UNCLEAR, Lean.BETTER]
    assert [by_test(0.049, True), by_test(0.05, True), by_test(0.01, False)] == [
        Lean.WORSE,
        Lean.UNCLEAR,
        Lean.BETTER,
    ]
    assert [by_interval(Ratio(1, *ends, 0.95, "confidence")) for ends in ((1.1, 2), (1, 2), (0.2, 0.9))] == [
        Lean.WORSE,
        Lean.UNCLEAR,
        Lean.BETTER,
    ]


@pytest.mark.parametrize(
    ("second", "verdict"),
    [(Lean.WORSE, "agree."), (Lean.UNCLEAR, "agree only in part."), (Lean.BETTER, "conflict.")],
)
def test_agreement(second, verdict):
    findings = [finding("one", Lean.WORSE), finding("two", second), finding("three", Lean.NO_RESULT)]
    assert text_of(agreement(findings)).startswith(f"The methods {verdict}")


def test_the_other_way_serves_either_side():
    worse, unclear = finding("one", Lean.WORSE), finding("two", Lean.UNCLEAR)
    assert text_of(other_way("A", [worse, unclear]).text).endswith("no clear one is found by two (1).")
    assert text_of(other_way("A", [unclear, worse]).text).endswith("one is suggested by one (1).")
    assert other_way("A", [worse, worse]) is None


def test_a_planted_effect_is_found_and_every_link_works(study):
    text = words(study)
    assert "A disadvantage for the protected group is suggested by the surface (" in text
    assert "All of these priors put it above the 70% threshold" in text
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
    assert text.startswith("A disadvantage for the protected group is suggested by the pay regression")


def table(study, key):
    return text_of([text_of(cell) + " " for row in PAGE.exhibit(study, key).rows for cell in row])


def test_a_method_that_compares_other_groups_is_kept_apart(study):
    by_sex = study.changed({"curves.group_by": "Sex", "curves.protected_values": ["F"]})
    prose = " ".join(text_of(block.text) for block in PAGE.blocks(by_sex) if isinstance(block, Lead | Text))
    assert "the smoothed hazards" in words(study)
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
    lead = text_of(PAGE.blocks(by_sex)[0].text)
    assert wording.a_probability(by_sex.result(BANDS).plaintiffs[0].odds.probability) in lead
    assert "employees whose Sex is F faced higher odds of termination than those whose Sex is M" in lead
    assert "surface" not in words(by_sex).lower() and "under 40" not in words(by_sex)
    assert "whose Sex is F" in text_of(PAGE.blocks(with_parts(by_sex, plaintiffs=[]))[0].text)


def test_unadjusted_numbers_are_called_so_beside_the_headline(study):
    within = study.changed({"comparison.within": ["Department"]})
    lead, *rest = PAGE.blocks(within)[:5]
    assert text_of(lead.text).startswith("Among employees in the same Department, there is")
    assert "Unadjusted, it is" in text_of(lead.text)
    assert any("are unadjusted" in block.text for block in rest if isinstance(block, Caution))
    assert table(within, "workforce").count("in the same Department") == 4


def test_every_page_names_a_plaintiff_whom_the_records_contradict(study):
    wrong = with_parts(study, plaintiffs=[PLAINTIFF | {"name": "Mistyped", "date": "2022-03-19"}])
    for page in case_pages().values():
        if isinstance(page, LivePage):
            said = [block.text for block in page.opening(wrong) if isinstance(block, Caution)]
            assert any(text.startswith("Mistyped is a typed point") for text in said), page.slug
