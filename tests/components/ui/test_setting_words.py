"""A page names a setting by its label, and offers a remedy's changes as a button."""

import json
from types import SimpleNamespace

import pytest

from analytics.case.analysis import Analysis
from analytics.errors import InputError, Lacking
from analytics.notices import Notice, Remedy
from components.ui import blocks as b
from components.ui.address import Address
from components.ui.setting_words import changes_in_words, offer_in_words, with_labels
from components.web.shell.render import rendered


def drawn(block, page):
    return rendered([block], SimpleNamespace(address=Address(page), analysis=Analysis()))[0].children


@pytest.mark.parametrize(
    ("message", "sections", "shown"),
    [
        ("Set `start` and `end`.", ["questions"], "Set “First day” and “Last day”."),
        ("Set `questions.start`.", [], "Set “From date”."),
        ("Set `protected`.", ["anticipatory"], "Set “Protected value”."),
        ("Set `protected`.", [], "Set `protected`."),  # several sections have one, under different labels
        ("Raise `replays`, not `nothing`.", [], "Raise “Replays”, not `nothing`."),
        ("Column “`start`” is empty. Set `sheet`.", [], "Column “`start`” is empty. Set “Sheet”."),
    ],
)
def test_a_key_becomes_its_label(message, sections, shown):
    assert with_labels(message, sections) == shown


def test_advice_on_an_analysis_file_keeps_its_key():
    assert "`file`" in with_labels(Lacking("This needs a table.", "`file` in its section").notice)


def test_a_refused_value_has_its_key_as_text_and_its_label_on_a_page():
    with pytest.raises(InputError, match=r"Setting `flow\.end`: ") as refusal:
        Analysis().changed({"flow.end": 3})
    expected = "Setting “Last day”: it should be a date, such as 2020-12-31."
    assert drawn(b.Problem(refusal.value.notice), "surface") == expected


@pytest.mark.parametrize("kind", [b.Caution, b.Problem, b.Note, b.Text])
def test_a_block_takes_labels_from_its_own_page(kind):
    assert drawn(kind("Lower `slope_sd`."), "surface") == "Lower “Trend with age”."


def test_a_remedy_is_offered_only_where_its_changes_can_be_made():
    def caution(changes):
        return b.Caution(Notice("code", "It is so.", Remedy("Change it.", changes)))

    reading, prior = {"flow.end": "2022-12-31"}, {"surface.cutoff": 50}
    for changes, page, label in (
        (reading, "data", "Set “Last day” to 2022-12-31"),
        (prior, "surface", "Set “Age cut-off” to 50"),
    ):
        words, _, button = drawn(caution(changes), page)
        assert (words, button.children) == ("It is so. Change it.", label)
        assert json.loads(getattr(button, "data-changes")) == changes
    idle, refused = {"surface.baseline": "free"}, {"surface.cutoff": "old"}
    for changes, page in ((reading, "surface"), (prior, "compare"), (idle, "surface"), (refused, "surface")):
        assert drawn(caution(changes), page) == "It is so. Change it."


def test_several_changes_are_one_offer():
    offer = offer_in_words({"flow.one_table": True, "flow.end": None}, Analysis())
    assert offer == "Turn on “Read one table only” and reset “Last day”"


def test_no_value_or_refusal_is_in_a_programmers_words():
    changes = {"sensitivity.pinned": {}, "comparison.protected": {"Age": {"at_least": 50, "below": None}}}
    assert changes_in_words(1, changes).startswith("Revision 1. Pinned setting: the defaults; ")
    assert changes_in_words(1, changes).endswith(": Age at least 50")
    assert changes_in_words(1, {"sensitivity.pinned": {"roughness": 10}}).endswith(": Roughness 10")
    with pytest.raises(InputError) as refusal:
        Analysis.parse(
            {"plaintiffs": [{"name": f"P{n}", "date": "2022-03-18", "age": 50} for n in range(51)]}
        )
    assert with_labels(str(refusal.value)) == "Setting “Plaintiffs”: there can be at most 50."


def test_an_offer_that_only_takes_columns_off_lists_names_them():
    analysis = Analysis.parse({"pay": {"qualifications": ["Degree", "Grade"], "categories": ["Grade"]}})
    without = {"pay.qualifications": ["Degree"], "pay.categories": []}
    assert offer_in_words(without, analysis) == "Leave out “Grade”"
    assert offer_in_words({"pay.qualifications": ["Tenure"]}, analysis).startswith("Set ")


@pytest.mark.parametrize(
    ("losses", "opening"),
    [
        ({"since": "2020-01-01", "through": "2019-01-01"}, "Back pay ends (2019-01-01) before"),
        ({"interest_table": "2021-01-01 = 5"}, "Setting “Interest by date” (entry 1): a rate"),
    ],
)
def test_a_refusal_names_no_section_and_counts_entries_from_one(losses, opening):
    with pytest.raises(InputError) as refusal:
        Analysis.parse({"losses": losses})
    assert with_labels(str(refusal.value)).startswith(opening)
