"""What the readers and `Rows` say is data: a code, the fact, and a remedy that a report can leave out."""

import numpy as np
import pytest

from analytics.claim.rows import RowChoice, Rows
from analytics.errors import InputError
from analytics.notices import Seriousness
from analytics.records.leaning import lean_of


@pytest.mark.parametrize(
    ("content", "code", "remedy"),
    [
        ("1,20\n2,30\n3,40\n", "no-header", "set `header_line`"),
        ("id,age,pay,x\n1,20,5,6\n2,30,5,6\n3,40", "file-cut-short", "ask for it again"),
        ("<table><tr><td>id<td>age<tr><td>1<td>20<tr><td>2<td>30<tr><td>3", "file-cut-short", "ask for it"),
    ],
)
def test_a_readers_warning_keeps_its_remedy_apart(table, content, code, remedy):
    (warning,) = table(content).warnings
    assert warning.code == code
    assert remedy in warning and remedy in warning.remedy.text and remedy not in warning.fact


def test_an_error_tells_the_rows_set_aside_and_keeps_every_remedy_apart(table):
    rows = Rows(table("id,age\n1,20\n2,30\n3,40\n"), RowChoice())
    rows.drop(np.array([True, False, False]), "no pay")
    rows.warn("odd", "The ages are odd.", "Check them.")
    error = rows.error("Too few are left.", "Add more.")
    set_aside = "1 row set aside: no pay (line 2)."
    assert str(error) == f"Too few are left. Add more. {set_aside} The ages are odd. Check them."
    assert error.cause == f"Too few are left. {set_aside} The ages are odd."
    assert error.remedy.text == "Add more. Check them."


def test_a_refused_file_has_a_cause_and_a_remedy(table):
    with pytest.raises(InputError) as raised:
        table(b"%PDF-1.7")
    assert raised.value.cause == "The file is a PDF, which cannot be read as a table."
    assert raised.value.remedy.text == "Ask for the data as Excel or CSV."


def test_an_imbalance_in_the_rows_set_aside_is_serious():
    aside = np.arange(40) < 10
    notice = lean_of(aside, aside, np.ones(40, bool), "women").sentence
    assert (notice.code, notice.seriousness) == ("set-aside-imbalance", Seriousness.SERIOUS)
    assert notice.endswith("The result may be biased: ask for what is missing.")
    assert notice.fact.endswith("The result may be biased.")
