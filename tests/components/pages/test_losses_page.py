"""The Losses page's words, its rows, and its workbook's formulas."""

import io
import math
import re
from functools import cache

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel

from analytics.methods.losses.method import LOSSES
from components.pages.losses.page import PAGE
from components.pages.losses.workbook import as_workbook
from components.ui.blocks import Figure, Lead, Listing, Note, Problem, Text, flattened, text_of
from components.ui.setting_words import with_labels
from tests.analytics.methods.losses.employers import FLAT, RATES, hiring, layoff, promotion

HOSTILE = '=HYPERLINK("x")'
REFERENCE = re.compile(r"(?:'?([A-Z][A-Za-z ]+)'?!)?\$?\b([A-Z])(?:\$?(\d+)|:[A-Z])\b")


def said(blocks):
    texts = (text_of(one.text) for one in flattened(blocks) if isinstance(one, Lead | Text | Note))
    return with_labels(" ".join(texts))


def totals_of(book):
    """The Totals sheet worked out, for the few functions that the workbook uses."""

    def sum_if(values, *tests):
        pairs = list(zip(tests[::2], tests[1::2], strict=True))
        rows = range(2, book[values[0]].max_row + 1)
        return sum(cell(*values, row) for row in rows if all(cell(*one, row) == want for one, want in pairs))

    @cache
    def cell(sheet, column, row):
        found = book[sheet][f"{column}{row}"]
        if found.data_type != "f":
            return to_excel(found.value) if found.is_date else found.value or 0

        def in_python(match):
            place = f"{match[1] or sheet!r}, {match[2]!r}"
            return f"cell({place}, {match[3]})" if match[3] else f"({place})"

        code = REFERENCE.sub(in_python, found.value[1:]).replace("^", "**")
        code = re.sub(r"IF\((ABS.*<1E-8),(cell\(.*?\)),(.*)\)$", r"(\2 if \1 else \3)", code)  # never 0 / 0
        names = {"IF": lambda test, yes, no: yes if test else no, "SUMIFS": sum_if, "cell": cell}
        return eval(code, names | {"EXP": math.exp, "LN": math.log, "ABS": abs, "MAX": max})

    return [cell("Totals", "E", row) for row in range(2, book["Totals"].max_row + 1)]


def book_of(study):
    return openpyxl.load_workbook(io.BytesIO(as_workbook(study.result(LOSSES), [HOSTILE])))


def on_the_page(book):
    return [one.value for one in book["Totals"]["F"][1:]]


@pytest.mark.parametrize("make", [layoff, promotion, hiring])
def test_the_formulas_give_the_pages_totals_and_follow_the_assumptions(tmp_path, make):
    study = make(tmp_path, interest_table="2021-05-05 = 0.02; 2022-02-02 = 0.09", **RATES)
    if make is layoff:
        study = make(tmp_path, plaintiff={"earnings": "2022-03-01 = 70000"}, **RATES)
    book = book_of(study)
    assert on_the_page(book)[0] == study.result(LOSSES).of_plaintiff(0).total > 0
    assert totals_of(book) == pytest.approx(on_the_page(book))
    others = {"growth": 0.05, "benefits": 0.4, "exit_rate": 0.2, "mitigation": 0.3, "discount": 0.01}
    others |= {"interest": 0.1, "offset_years": True}
    for row, value in enumerate(others.values(), 2):
        book["Assumptions"][f"B{row}"] = float(value)
    changed = study.changed({f"losses.{name}": value for name, value in others.items()})
    assert totals_of(book) == pytest.approx(on_the_page(book_of(changed)))


def test_users_text_is_never_a_formula(tmp_path):
    book = book_of(layoff(tmp_path, plaintiff={"name": HOSTILE}))
    cells = [one for sheet in book for row in sheet for one in row if "HYPERLINK" in str(one.value)]
    assert {one.parent.title for one in cells} == {"Totals", "Plaintiffs", "About"}
    assert {one.data_type for one in cells} == {"s"}


def test_the_empty_page_says_what_is_missing(tmp_path):
    study = layoff(tmp_path, **dict.fromkeys(FLAT))
    text = said(PAGE.blocks(study))
    assert text.endswith(
        "No date or rate is assumed. The totals still need “Back pay through”, “Yearly raises”, "
        "“Yearly interest”, “Benefits”, “Yearly chance of leaving” and “Share earned elsewhere”. "
        "Set them in the panel."
    )
    partly = said(PAGE.blocks(layoff(tmp_path, mitigation=None)))
    assert "There is no total for the shortfall. It needs “Share earned elsewhere”." in partly


def test_every_total_opens_into_rows_that_add_up_to_it(tmp_path):
    study = promotion(tmp_path, **RATES)
    blocks, result = list(flattened(PAGE.blocks(study))), study.result(LOSSES)
    assert not any(isinstance(one, Problem) for one in blocks)
    assert [one.key for one in blocks if isinstance(one, Figure)] == ["by-year", "swings"]
    listings = {one.key: one.frame for one in blocks if isinstance(one, Listing)}
    assert len(listings) == 5
    for key, frame in listings.items():
        loss = result.losses[key.rpartition("-")[0].replace("-", "_")]
        assert frame[["Back pay", "Interest", "Front pay"]].sum(axis=None) == pytest.approx(
            loss.money.total, abs=0.2
        )
    text = said(blocks)
    assert text.startswith("If liability is found, A has lost")
    assert "Only the larger total counts" in text
    assert "leave out tax, pensions" in text


def test_a_swing_is_the_total_under_that_assumption(tmp_path):
    study = layoff(tmp_path, **RATES)
    swings = {one.setting: one for one in study.result(LOSSES).shown.swings}
    assert "mitigation" not in swings
    for name, higher in (("growth", 0.04), ("front_pay_until", "2025-03-15")):
        moved = study.changed({f"losses.{name}": higher}).result(LOSSES)
        assert swings[name].higher == pytest.approx(moved.shown.money.total)
