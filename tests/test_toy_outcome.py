"""An outcome added by an adapter and its words alone gets Findings, Explanations and a report."""

import re

import pandas as pd
import pytest

from analytics.case.methods import METHODS
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.selection.method import SELECTION
from components.exports.document import printable, texts_of
from components.pages.explanations.page import PAGE as EXPLANATIONS
from components.pages.findings.page import PAGE as FINDINGS
from components.pages.report.content.chapters import every_page, experts_report
from components.pages.report.content.material import Material
from components.pages.report.content.numbers import numbers_of
from tests.toy_outcome import add_awards, write_case

OF_TERMINATIONS = re.compile(r"[^.\n]*(?:terminat|dismiss|layoff|laid off)[^.\n]*", re.IGNORECASE)
PLAINTIFF = '[[plaintiffs]]\nname = "Plaintiff A"\nage = 55\ndate = 2020-06-01\n'


@pytest.fixture
def study(tmp_path, monkeypatch):
    """As on the server, where flow data set up every method unasked."""
    add_awards(monkeypatch)
    path = write_case(tmp_path)
    path.write_text(path.read_text() + PLAINTIFF)
    loaded = Study.load(path, Engine())
    return Study(loaded.analysis, loaded.files, loaded.engine)


def said(parts):
    return "\n".join(text for part in parts for text in texts_of(part))


def test_fewer_awards_are_a_disadvantage(study, tmp_path):
    results = study.summary()
    (headline,), (verdict,) = results["explanations"]["headlines"], results["findings"]["verdicts"]
    assert headline["chosen_in_all"] == pd.read_csv(tmp_path / "staff.csv")["Honoured On"].count()
    assert headline["observed"] < headline["expected"]
    assert headline["is_worse"]
    assert (verdict["analysis"], verdict["verdict"]) == ("explanations", "disadvantage")
    assert [one["analysis"] for one in results["findings"]["analyses"]] == ["explanations"]
    states = {one["code"]: one["state"] for one in results["findings"]["challenges"]}
    assert states["explanations"] == states["one-unit"] == "holds"


@pytest.mark.parametrize("page", [FINDINGS, EXPLANATIONS], ids=lambda page: page.slug)
def test_a_page_speaks_in_the_outcomes_words(study, page):
    text = said(printable(page.blocks(study), False))
    assert "award" in text
    assert OF_TERMINATIONS.findall(text) == []


def test_the_reports_speak_in_the_outcomes_words(study):
    material = Material(study, "Awards", study.analysis.report)
    for document in (experts_report(material), every_page(material, list(material.pages))):
        text = said(part for chapter in document.chapters for part in chapter.parts)
        assert re.search(r"had \d+ of \d+ awards, where .* The records show a significant disadvantage", text)
        assert OF_TERMINATIONS.findall(text) == ['["Layoff"]']  # the user's own setting, in the appendix
    assert OF_TERMINATIONS.findall("\n".join(numbers_of(study).values)) == []


def test_a_method_for_terminations_is_set_apart_and_says_why(study):
    applying = [method.name for method in METHODS if study.scope(method.section).applies]
    assert applying == ["explanations", "pay"]
    why = "The Selection page cannot yet analyse awards, which this case is about."
    assert study.section_summary("selection") == {"applies": False, "note": why}
    with pytest.raises(InputError, match="cannot yet analyse awards"):
        study.result(SELECTION)
