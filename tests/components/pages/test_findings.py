from dataclasses import replace

import pytest

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.records.source import DataFile
from analytics.simulation import INVOLUNTARY_REASONS, WINDOW, simulated_employer
from analytics.stats.ratio import Ratio
from components.pages.findings.page import PAGE
from components.pages.findings.prose import agreement, other_way
from components.pages.site import case_pages
from components.ui.blocks import Caution, Lead, Link, Table, Text, text_of
from components.ui.finding import Finding, Lean, by_interval, by_probability, by_test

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
