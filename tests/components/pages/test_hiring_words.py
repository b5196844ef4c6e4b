"""What the pages say of a log, where it must agree with Findings."""

from analytics.methods.selection.method import SELECTION
from components.pages.case import claim
from components.pages.findings.prose import coverage
from components.pages.selection import words
from components.ui import wording
from components.ui.blocks import Cards, Note, text_of
from tests.analytics.case.test_hiring import WOMEN, regulars, study_of


def test_selection_opens_with_the_findings_p_and_says_which_strata_it_counts(tmp_path):
    study = study_of(tmp_path, log=regulars())
    lead = words.lead(study.result(SELECTION))
    assert lead.startswith("Compared within the 4 strata that could show a difference")
    assert lead.endswith(f"not statistically significant (two-sided {wording.p_equals(study.pattern.p)}).")


def test_counts_of_hires_take_in_rehires_and_say_when_they_go_beyond_the_period(tmp_path):
    hires = "Employee ID,Hire Date,Sex\n1,2020-03-02,F\n1,2022-03-01,F\n2,2022-04-01,M\n"
    study = study_of(tmp_path, f"availability = 0.5\n{WOMEN}since = 2022-01-01\n", hires=hires)
    assert "cover 3 hires" in text_of(coverage(study).text)
    cards, note = claim.answer(study)[2:4]
    assert isinstance(cards, Cards) and cards.cards[0].value == "2"
    assert note == Note(claim.ALL_DATES)
