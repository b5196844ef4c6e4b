"""A reworded or struck paragraph follows its draft's numbers, and never passes to another paragraph."""

import pytest

from analytics.case.report import Edit, ReportSettings
from components.exports.document import Item, Paragraph, printable, texts_of
from components.pages.report.content.edits import GONE, REDRAFTED, Draft, Editor
from components.ui.blocks import Caution, TableBlock

SEEN = "Those aged 40 had 40 of 1,220 exits (p = 0.0045), with a probability of over 99%."
NOW = "Those aged 40 had 38 of 1,220 exits (p < 0.0001), with a probability of 87%."
REWORDED = Edit(draft=SEEN, text="I count {40 #2} at {40}, so {over 99%} and {p = 0.0045}.")


def edited(parts, *edits, names=()):
    parts = [Paragraph([part]) if isinstance(part, str) else part for part in parts]
    editor = Editor("", {"Findings": parts}, edits, names)
    return editor, [texts_of(part)[1] for part in editor.edited(lambda text: [text])["Findings"]]


def test_numbers_take_their_qualifiers_and_leave_names_alone():
    draft = Draft("Plaintiff 2, in “Store 12”, on 3 June 1992: −4.5%, about 1 time in 20.", ["Plaintiff 2"])
    assert draft.to_reword == "Plaintiff 2, in “Store 12”, on {3 June 1992}: {−4.5%}, {about 1 time in 20}."


def test_a_reworded_paragraph_is_flagged_until_its_new_numbers_are_accepted():
    assert edited([SEEN], REWORDED)[1] == ["I count 40 at 40, so over 99% and p = 0.0045."]
    editor, (text,) = edited([NOW], REWORDED)
    present = "I count 38 at 40, so 87% and p < 0.0001."
    assert text == f"{present} [To review: 40 is now 38; p = 0.0045 is now p < 0.0001; over 99% is now 87%]"
    assert edited([NOW], editor.reviewed[0].accepted)[1] == [present]


@pytest.mark.parametrize("text", ["They were paid {5%} less.", ""])
def test_a_draft_that_says_something_else_is_printed_with_a_flag(text):
    now = "Women were paid 5% more than men."
    editor, printed = edited([now], edit := Edit(draft="Women were paid 5% less than men.", text=text))
    assert printed == [f"{now} [{REDRAFTED}]"]
    assert editor.to_review == [edit]


def test_a_rewording_whose_draft_has_gone_is_flagged_and_a_strike_is_not():
    assert edited(["Other words."], REWORDED)[1] == ["Other words.", f"[{GONE}]"]
    assert edited(["Other words."], Edit(draft=SEEN))[1] == ["Other words."]


def test_a_struck_paragraph_stays_struck_with_its_list():
    assert edited([NOW, Item(["a file"]), "Kept."], Edit(draft=SEEN))[1] == ["Kept."]


def test_a_strike_never_passes_to_another_plaintiff():
    names, strike = ["Plaintiff 1", "Plaintiff 2"], Edit(draft="Plaintiff 1 was 50.")
    assert edited(["Plaintiff 1 was 51.", "Plaintiff 2 was 50."], strike, names=names)[1] == [
        "Plaintiff 2 was 50."
    ]
    assert edited(["Plaintiff 2 was 50."], strike, names=names[1:])[1][0].startswith("Plaintiff 2 was 50.")


def test_a_number_in_braces_that_the_draft_lacks_is_a_gap():
    assert edited([SEEN], Edit(draft=SEEN, text="{41}"))[1] == ["[Not available: number “41”]"]


def test_a_report_of_an_earlier_version_opens_unchanged():
    stored = {"author": "A. Expert", "exhibits": ["chance/shares"], "cited": {"verdict": "x"}}
    assert ReportSettings.parse(stored).model_dump(mode="json", exclude_defaults=True) == stored


def test_a_report_prints_labels_for_keys_and_no_more_columns_than_word_allows():
    wide = TableBlock("wide", "Wide", [f"c{n}" for n in range(78)], [["x"] * 78])
    caution, table = printable([Caution("It ignores `comparison.within`."), wide], False)
    assert caution.text == "It ignores “Compare within”."
    assert len(table.columns) == len(table.rows[0]) < 63
    assert "of 78 columns" in table.note
