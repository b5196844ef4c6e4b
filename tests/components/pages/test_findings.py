from dataclasses import replace
from pathlib import Path

import pytest

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.methods.bands.method import BANDS
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.selection.method import SELECTION
from analytics.records.flow import INVOLUNTARY
from analytics.records.source import DataFile
from analytics.records.words import capitalised
from analytics.simulation import INVOLUNTARY_REASONS, WINDOW, simulated_employer
from components.pages.findings.page import LIMITS, PAGE
from components.pages.site import case_pages
from components.ui import wording
from components.ui.blocks import Caution, Figure, Lead, Link, TableBlock, Text, flattened, text_of
from components.ui.glossary import GLOSSARY, terms_in
from components.ui.page import LivePage, ViewPage
from tests.prerequisites import CASES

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
        if isinstance(block, TableBlock):
            yield from (cell for row in block.rows for cell in row)
        elif isinstance(block, Lead | Text | Caution):
            yield block.text


def words(study):
    return " ".join(map(text_of, phrases(flattened(PAGE.blocks(study)))))


def first_screen(study):
    blocks = PAGE.blocks(study)
    return blocks[: next(n for n, block in enumerate(blocks) if next(flattened([block])) == LIMITS)]


def word_count(blocks):
    """Numerals count as words. Cautions, and the checklist's headings, which are hidden, do not."""
    shown = [text_of(phrase) for phrase in phrases(one for one in blocks if not isinstance(one, Caution))]
    shown += [block.title for block in blocks if isinstance(block, TableBlock | Figure)]
    shown += [name for one in blocks if getattr(one, "key", "") == "plaintiffs" for name in one.columns]
    return len([word for word in " ".join(shown).split() if any(map(str.isalnum, word))])


def checks(study):
    return {name.text: result for name, result in PAGE.exhibit(study, "challenges").rows}


def test_the_first_screen_has_counts_one_picture_and_at_most_120_words(study):
    two = with_parts(study, plaintiffs=simulated_employer(400, age_effect=2).plaintiffs())
    blocks = first_screen(two.changed({"comparison.within": ["Department"]}))
    assert word_count(blocks) <= 120
    [picture] = (block for block in blocks if isinstance(block, Figure))
    flow = study.flow
    ages = flow.age_on(flow.exit)[flow.cause == INVOLUNTARY]
    older = int((ages >= 40).sum())
    lead = text_of(blocks[0].text)
    assert lead.startswith(f"Employees aged 40 and over had {older} of {len(ages)} terminations, where ")
    assert sum(picture.figure["data"][0]["x"]) == older  # in a bar for each round


def test_the_expected_count_is_each_dates_share_of_older_staff(study):
    flow = study.flow
    days = flow.exit[flow.cause == INVOLUNTARY]
    shares = [(flow.age_on(day)[(flow.entry < day) & (day <= flow.exit)] >= 40).mean() for day in days]
    assert f"where {sum(shares):.1f} would be expected" in text_of(PAGE.answer(study)[0].text)


def listed(tmp_path, rows, **comparison):
    """A study of one layoff, from rows of a unit, an age, and how many were laid off and kept."""
    people = [
        f"{unit},{age},{fate}"
        for unit, age, *counts in rows
        for fate, n in zip("YN", counts, strict=True)
        for _ in range(n)
    ]
    (tmp_path / "list.csv").write_text("\n".join(["Unit,Age,Laid off", *people]))
    selection = {"file": "list.csv", "adverse": {"Laid off": "Y"}}
    analysis = Analysis.parse({"selection": selection, "comparison": {"protected_age": 40} | comparison})
    return Study(analysis, {"list.csv": DataFile.at(tmp_path / "list.csv")}, Engine())


def test_the_limits_are_folded_away_unless_they_hold_a_caution(study, tmp_path):
    rows = [("A", 30, 10, 90), ("A", 55, 30, 70)]
    assert PAGE.blocks(listed(tmp_path, rows))[-1].title == LIMITS.text
    guessed = PAGE.blocks(study.changed({"flow.involuntary": None}))
    assert any(isinstance(block, Caution) for block in guessed[guessed.index(LIMITS) :])


def test_the_checklist_names_what_would_change_the_answer(tmp_path):
    fair = [(unit, age, 5, 25) for unit in "AB" for age in (30, 55)]
    local = listed(tmp_path, [*fair, ("C", 30, 0, 40), ("C", 55, 25, 15)], within=["Unit"])
    assert checks(local) == {
        "Explanations": "✓ Holds with or without Unit",
        "Prior": "✓ The finding uses none",
        "Cut-off": "✓ Holds at 45 and 50",
        "One unit": "⚠ Not significant without “Unit C”",
        "Missing rows": "✓ None",
    }
    blind = [("A", 30, 8, 72), ("A", 55, 2, 18), ("B", 30, 10, 10), ("B", 55, 40, 40)]
    assert checks(listed(tmp_path, blind))["Explanations"] == "⚠ Unit not allowed for"
    adjusted = listed(tmp_path, blind, within=["Unit"])
    assert checks(adjusted)["Explanations"] == "⚠ Significant disadvantage when unadjusted"
    assert "no significant difference, but cannot rule one out" in words(adjusted)
    forties = listed(tmp_path, [("A", 30, 2, 58), ("A", 42, 20, 20), ("A", 47, 10, 10), ("A", 55, 8, 22)])
    assert checks(forties)["Cut-off"] == "⚠ Not significant at 45 and 50"
    blanks = listed(tmp_path, [*fair, ("", 55, 20, 20)], within=["Unit"])
    assert checks(blanks)["Missing rows"] == "⚠ 40 set aside, leaning to one group"


def test_the_json_has_the_checklist_and_the_headline(tmp_path):
    forties = listed(tmp_path, [("A", 30, 2, 58), ("A", 42, 20, 20), ("A", 47, 10, 10), ("A", 55, 8, 22)])
    results = forties.summary()
    assert [(one["code"], one["state"], one["sentence"]) for one in results["findings"]["challenges"]] == [
        ("explanations", "open", "None allowed for"),
        ("prior", "holds", "The finding uses none"),
        ("cutoff", "in doubt", "Not significant at 45 and 50"),
        ("one-unit", "open", "Not tested"),
        ("missing-rows", "holds", "None"),
    ]
    (headline,) = results["selection"]["headlines"]
    assert (headline["observed"], headline["chosen_in_all"], headline["is_worse"]) == (38, 40, True)
    assert headline["expected"] == pytest.approx(40 * 90 / 150)
    assert headline["p"] == results["findings"]["verdicts"][0]["p"]


def test_the_guide_defines_every_term_that_findings_uses(study):
    guide = (Path(__file__).parents[3] / "docs/attorneys.md").read_text(encoding="utf-8")
    assert {"expected", "odds ratio", "significant", "prior"} <= set(terms_in([words(study)]))
    for term, meaning in GLOSSARY.items():
        assert f"| {capitalised(term)} | {meaning} |" in guide


def test_a_planted_effect_is_found_and_every_link_works(study):
    text = words(study)
    assert "The records show a significant disadvantage at Plaintiff A's age and date." in text
    assert PAGE.exhibit(study, "plaintiffs").rows[0][-3:-1] == ("Significant disadvantage", "Shown")
    assert "two-sided p-value is under 5%" in text and "threshold" not in text
    assert "100%" not in text
    blocks = flattened(PAGE.blocks(study))
    parts = [part for phrase in phrases(blocks) if isinstance(phrase, list) for part in phrase]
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


def test_without_a_result_the_reason_is_given_once_and_nothing_is_ticked(study):
    text = words(study.changed({"comparison.within": ["Nowhere"]}))
    assert text.count("no column “Nowhere”") == text.count("There is no finding") == 1
    assert "✓" not in text


def test_a_case_with_only_a_pay_file(study):
    pay = {"file": "roster.csv", "pay": "Salary", "qualifications": ["Grade"], "protected": {"Sex": "F"}}
    text = words(replace(study, analysis=Analysis.parse({"pay": pay})))
    assert text.startswith("The pay analysis covers 400 employees, including ")
    assert "The records show a significant disadvantage in pay for “Sex: F”" in text


def test_a_pay_gap_that_reverse_regression_all_but_removes_gets_no_tick(shared):
    # For minorities the paper's direct gap is 7%, and its reverse one about nothing.
    study = Study.load(CASES / "reference/pay-employee.toml", Engine())
    assert checks(study)["Measurement"] == "⚠ Direct and reverse regression differ more than twofold"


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
    [row] = (row for row in PAGE.exhibit(study, "methods-1").rows if row[0].startswith("Fisher"))
    assert row[0].endswith("40 or more against under 40")
    assert f"{day.protected_adverse} of {day.protected_total} terminated" in text_of(row[1])
    assert "all younger" not in words(study)


def test_the_band_model_leads_a_claim_that_is_not_about_age(study):
    by_sex = study.changed({"comparison.protected": {"Sex": "F"}})
    assert words(by_sex).startswith("Employees whose Sex is F had ")
    assert wording.probability(by_sex.result(BANDS).plaintiffs[0].odds.probability) in table(
        by_sex, "plaintiffs"
    )
    assert "Cut-off" not in checks(by_sex)
    assert "surface" not in words(by_sex).lower() and "under 40" not in words(by_sex)
    assert "whose Sex is F" in text_of(PAGE.blocks(with_parts(by_sex, plaintiffs=[]))[0].text)


def test_unadjusted_numbers_are_called_so_beside_the_headline(study):
    within = study.changed({"comparison.within": ["Department"]})
    size = text_of(PAGE.answer(within)[1].text)
    unadjusted = wording.ratio(study.result(EXPLANATIONS).stepwise.steps[0].estimate.ratio)
    assert "In the same Department, their odds were" in size and f"unadjusted {unadjusted}" in size
    assert f"Unadjusted, their odds were {unadjusted} times" in words(study)
    assert table(within, "methods-1").count("It does not allow for Department.") == 1
    assert table(within, "workforce").count("in the same Department") == 4


def test_every_page_names_a_plaintiff_whom_the_records_contradict(study):
    wrong = with_parts(study, plaintiffs=[PLAINTIFF | {"name": "Mistyped", "date": "2022-03-19"}])
    for page in case_pages().values():
        if isinstance(page, LivePage) and not isinstance(page, ViewPage):  # those show other analyses
            said = [block.text for block in page.opening(wrong) if isinstance(block, Caution)]
            assert any(text.startswith("Mistyped is a typed point") for text in said), page.slug


def test_a_disclosure_that_rests_on_one_job_title_says_so(tmp_path):
    titles = {"Buyer": (5, 5), "Clerk": (5, 5), "Welder": (25, 0)}  # selected, of 30 older and 30 younger
    people = [
        f"{title},{age},{'Yes' if place < selected else 'No'}"
        for title, counts in titles.items()
        for age, selected in zip((55, 30), counts, strict=True)
        for place in range(30)
    ]
    (tmp_path / "list.csv").write_text("\n".join(["Job Title,Age,Selected", *people]))
    analysis = Analysis.parse({"selection": {"source": "disclosure", "files": ["list.csv"]}})
    study = Study(analysis, {"list.csv": DataFile.at(tmp_path / "list.csv")}, Engine())
    assert checks(study)["One unit"] == "⚠ Not significant without “Job Title Welder”"
