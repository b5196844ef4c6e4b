"""One simulated layoff, written in every layout, must give the counts that it was made from."""

import csv
from collections import Counter
from itertools import zip_longest

import numpy as np
import openpyxl
import pytest

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.selection.method import SELECTION
from analytics.records.disclosure.listed_ages import ages_in
from analytics.records.disclosure.read import is_disclosure
from analytics.records.disclosure.status import LayoffStatus, side_of
from analytics.records.source import DataFile

TITLES = ("Buyer", "Retention Specialist", "Terminal Operator II")
_rng = np.random.default_rng(5)
PEOPLE = sorted(
    (TITLES[_rng.integers(3)], age, bool(_rng.random() < 0.15 + 0.3 * (age >= 40)))
    for age in _rng.integers(18, 68, 120).tolist()
)
COUNTS = Counter(PEOPLE)
CELLS = [(*key, COUNTS[*key, True], COUNTS[*key, False]) for key in sorted({one[:2] for one in PEOPLE})]
CHOSEN, SPARED = ([[title, age] for title, age, was in PEOPLE if was == side] for side in (True, False))
PAIR = ["Job Title", "Age"]


def listed(title, side, repeat=None, joint=", "):
    ages = [age for its, age, was in PEOPLE if (its, was) == (title, side)]
    if repeat:
        ages = [repeat.format(age, times) if times > 1 else age for age, times in Counter(ages).items()]
    return joint.join(map(str, ages))


def lists(*header, **how):
    return [
        ["Position", *header],
        *([one, listed(one, True, **how), listed(one, False, **how)] for one in TITLES),
    ]


def a_row_each(name, yes, no):
    return [[*PAIR, name], *([title, age, yes if was else no] for title, age, was in PEOPLE)]


def once(rows):
    return [["" if n and row[0] == rows[n - 1][0] else row[0], *row[1:]] for n, row in enumerate(rows)]


def under_titles():
    rows = [[*PAIR, "Selected", "Not Selected"]]
    for title in TITLES:
        own = [["", *cell[1:]] for cell in CELLS if cell[0] == title]
        rows += [[title, "", "", ""], *own, [f"{title} Total", "", *np.sum([row[2:] for row in own], axis=0)]]
    return rows


BESIDE = [[*one, *other] for one, other in zip_longest(CHOSEN, SPARED, fillvalue=["", ""])]
TWO_COUNTS = [[*PAIR, "No. Selected", "No. Not Selected"], *CELLS]
LAYOUTS = {
    "two counts": TWO_COUNTS,
    "the other way round": [[*PAIR, "# Retained", "# Terminated"], *([t, a, n, y] for t, a, y, n in CELLS)],
    "blanks and dashes for 0": [TWO_COUNTS[0], *([t, a, y or "", n or "-"] for t, a, y, n in CELLS)],
    "a total": [*TWO_COUNTS, ["Total", "", len(CHOSEN), len(SPARED)]],
    "an unnamed total": [*TWO_COUNTS, ["", "", len(CHOSEN), len(SPARED)]],
    "a preamble": [["Exhibit A"], ["Ages of those selected and not selected"], [], *TWO_COUNTS],
    "a title once": once(TWO_COUNTS),
    "titles as headings": under_titles(),
    "a header of two rows": [
        ["", "", "Number of Employees", ""],
        [*PAIR, "Selected", "Not Selected"],
        *CELLS,
    ],
    "the rule's words": [[*PAIR, "Eligible or Selected", "Not Eligible or Selected"], *CELLS],
    "eligible": [[*PAIR, "Eligible", "Ineligible"], *CELLS],
    "three counts": [[*TWO_COUNTS[0], "Total"], *([*cell, cell[2] + cell[3]] for cell in CELLS)],
    **{
        f"selected of {name}": [[*PAIR, name, "Selected"], *([t, a, y + n, y] for t, a, y, n in CELLS)]
        for name in ("Total", "Eligible", "Number in Decisional Unit", "Number of Employees")
    },
    "lists": lists("Ages Selected", "Ages Not Selected"),
    "brackets": lists("Ages of those selected", "Ages of those not selected", repeat="{} ({})"),
    "times": lists("Age(s) Selected", "Age(s) Not Selected", repeat="{} x{}", joint="; "),
    "lines in a cell": lists("Selected", "Not Selected", joint="\n"),
    "lists with counts": [
        ["Title", "No. Selected", "Ages Selected", "No. Not Selected", "Ages Not Selected"],
        *([t, y.count(",") + 1, y, n.count(",") + 1, n] for t, y, n in lists()[1:]),
    ],
    "a list of everyone": [
        ["Title", "Ages Selected", "Ages of All Employees"],
        *([t, y, f"{n}, {y}"] for t, y, n in lists()[1:]),
    ],
    "a list for each side": [
        ["Title", "Status", "Ages"],
        *(
            [t, word, listed(t, side)]
            for t in TITLES
            for side, word in ((True, "Selected"), (False, "Retained"))
        ),
    ],
    "an age in either column": [
        ["Title", "Age (Selected)", "Age (Not Selected)"],
        *([t, a if was else "", "" if was else a] for t, a, was in PEOPLE),
    ],
    "marks": [
        [*PAIR, "Selected", "Not Selected"],
        *([t, a, "X" * was, "X" * (not was)] for t, a, was in PEOPLE),
    ],
    "one mark": a_row_each("Selected for Layoff", "X", ""),
    "yes and no": a_row_each("Selected? (Y/N)", "Y", "N"),
    "1 and 0": a_row_each("Selected", 1, 0),
    "retained": a_row_each("Selected for Retention", "No", "Yes"),
    "words": a_row_each("Status", "Selected", "Not Selected"),
    "words under their name": a_row_each("Selected/Not Selected", "Selected", "Not selected"),
    "numbered": [
        ["No.", *PAIR, "Selected"],
        *([n, t, a, "NY"[was]] for n, (t, a, was) in enumerate(PEOPLE, 1)),
    ],
    "a status and a count": [
        [*PAIR, "Decision", "Count"],
        *([t, a, "Laid off" if was else "Kept", n] for (t, a, was), n in COUNTS.items()),
    ],
    "bands": [
        [*PAIR, "Selected"],
        *([t, "60+" if a >= 60 else "Under 20" if a < 20 else a, "NY"[was]] for t, a, was in PEOPLE),
    ],
    "stacked": [["Employees selected"], PAIR, *CHOSEN, [], ["Employees not selected"], PAIR, *SPARED],
    "stacked by header": [["Title", "Age Selected"], *CHOSEN, [], ["Title", "Age Not Selected"], *SPARED],
    "headings among the rows": [PAIR, ["Selected", ""], *CHOSEN, ["Not selected", ""], *SPARED],
    "a title, then a heading": [["Selected"], PAIR, *CHOSEN, ["Not selected", ""], *SPARED],
    "side by side": [["Selected", "", "Not Selected", ""], PAIR * 2, *BESIDE],
    "side by side, apart": [
        ["Selected", "", "", "Not Selected", ""],
        [*PAIR, "", *PAIR],
        *([*row[:2], "", *row[2:]] for row in BESIDE),
    ],
    "side by side, named": [["Selected Title", "Age", "Not Selected Title", "Age"], *BESIDE],
}
SEVERAL = {
    "files": {"selected.csv": [PAIR, *CHOSEN], "not_selected.csv": [PAIR, *SPARED]},
    "files of one layoff": {"RIF-NotSelected.csv": [PAIR, *SPARED], "RIF-Selected.csv": [PAIR, *CHOSEN]},
    "everyone": {"decisional unit.csv": [PAIR, *SPARED, *CHOSEN], "selected.csv": [PAIR, *CHOSEN]},
    "sheets": {"layoff.xlsx": {"Retained": [PAIR, *SPARED], "Affected": [["Title", "Age"], *CHOSEN]}},
    "sheets under one title": {
        "a.xlsx": {
            "Selected": [["Termination program"], PAIR, *CHOSEN],
            "Not selected": [["Termination program"], PAIR, *SPARED],
        }
    },
}


def study_of(folder, files, comparison=None, **settings):
    for name, rows in files.items():
        if isinstance(rows, dict):
            book = openpyxl.Workbook(write_only=True)
            for title, its in rows.items():
                sheet = book.create_sheet(title)
                for row in its:
                    sheet.append(row)
            book.save(folder / name)
        else:
            with (folder / name).open("w", newline="", encoding="utf-8") as stream:
                csv.writer(stream).writerows(rows)
    section = {"source": "disclosure", "files": list(files), **settings}
    analysis = Analysis.parse({"selection": section, "comparison": comparison or {}})
    return Study(analysis, {name: DataFile.at(folder / name) for name in files}, Engine())


def counts(result):
    return {
        one.name: (one.protected_adverse, one.protected_total, one.others_adverse, one.others_total)
        for one in result.strata
    }


def true_counts(older=40, younger=40):
    def of(title, is_in):
        decisions = [was for its, age, was in PEOPLE if its == title and is_in(age)]
        return sum(decisions), len(decisions)

    return {title: (*of(title, lambda a: a >= older), *of(title, lambda a: a < younger)) for title in TITLES}


@pytest.mark.parametrize("layout", [*LAYOUTS, *SEVERAL])
def test_every_layout_gives_the_same_counts(layout, tmp_path):
    study = study_of(tmp_path, SEVERAL.get(layout) or {"list.csv": LAYOUTS[layout]})
    result = study.result(SELECTION)
    assert counts(result) == true_counts()
    assert not result.set_aside
    assert f"{len(CHOSEN)} people selected and {len(SPARED)} not" in result.notes[0]
    assert [text for text in result.warnings if "“eligible”" not in text and "strata" not in text] == []
    assert is_disclosure(study.contents(study.settings(SELECTION)))


def test_the_ages_are_the_cases(tmp_path):
    study = study_of(tmp_path, {"a.csv": TWO_COUNTS}, {"protected_age": 50, "reference_under": 40})
    assert counts(study.result(SELECTION)) == true_counts(50, 40)
    assert not study.scope("selection").departs


def test_a_band_is_never_cut(tmp_path):
    result = study_of(tmp_path, {"a.csv": LAYOUTS["bands"]}).result(SELECTION)
    assert result.sweep[-1].age == 60


def test_a_row_set_aside_is_named_by_its_table(tmp_path):
    files = {"selected.csv": [PAIR, *CHOSEN], "retained.csv": [PAIR, ["Buyer", "35-44"], *SPARED]}
    result = study_of(tmp_path, files).result(SELECTION)
    assert counts(result) == true_counts()
    assert "line 2 of “retained.csv”" in result.set_aside[0].sentence


def test_a_lone_blank_title_is_not_guessed(tmp_path):
    result = study_of(tmp_path, {"a.csv": [*TWO_COUNTS, ["", 61, 2, 1]]}).result(SELECTION)
    assert counts(result) == true_counts()
    assert "“Job Title” is blank" in result.set_aside[0].cause


def test_those_with_nobody_to_compare_with_are_counted(tmp_path):
    result = study_of(tmp_path, {"a.csv": [*TWO_COUNTS, ["Director", 61, 2, 1]]}).result(SELECTION)
    assert (result.disclosure.selected, result.disclosure.selected_alone) == (len(CHOSEN) + 2, 2)


def test_a_title_for_each_person_leaves_the_pooled_table(tmp_path):
    rows = [[f"Job {number}", age, "NY"[was]] for number, (_, age, was) in enumerate(PEOPLE)]
    result = study_of(tmp_path, {"a.csv": [[*PAIR, "Selected"], *rows]}).result(SELECTION)
    assert list(counts(result).values()) == [tuple(np.sum(list(true_counts().values()), axis=0))]
    assert "No job title holds both groups" in result.warnings[0]


def test_a_total_that_does_not_fit_is_a_warning(tmp_path):
    rows = [*TWO_COUNTS, ["Total", "", len(CHOSEN) + 3, len(SPARED)]]
    assert "do not add up" in study_of(tmp_path, {"a.csv": rows}).result(SELECTION).warnings[0]


@pytest.mark.parametrize(
    ("files", "why"),
    [
        ({"selected.csv": [PAIR, *CHOSEN]}, "nobody as not selected"),
        ({"a.csv": [PAIR, *CHOSEN], "b.csv": [PAIR, *SPARED]}, "says who was selected"),
        ({"a.csv": TWO_COUNTS, "b.csv": TWO_COUNTS}, "same people"),
        ({"a.csv": TWO_COUNTS, "selected.csv": [PAIR, *CHOSEN]}, "same people"),
        (
            {"a.csv": [[*PAIR, "Count", "Selected"], ["Buyer", 50, 3, 1], ["Buyer", 30, 2, 0]]},
            "count or a yes",
        ),
        ({"a.csv": [*LAYOUTS["marks"], ["Buyer", 50, "X", "X"]]}, "both sides"),
        ({"a.csv": [*LAYOUTS["three counts"], ["Buyer", 70, 1, 1, 5]]}, "do not fit the total"),
        ({"a.csv": [*LAYOUTS["selected of Total"], ["Buyer", 70, 1, 2]]}, "do not fit the total"),
        ({"a.csv": [*LAYOUTS["lists"], ["Clerk", "4552", "30"]]}, "no list of ages"),
        ({"a.csv": [*LAYOUTS["words"], ["Clerk", 45, "Transferred"]]}, "Transferred"),
        ({"a.csv": [["Title", "Selected", "Not Selected"], ["Buyer", 18, 25], ["Clerk", 20, 31]]}, "ages"),
        (
            {
                "selected.csv": [["Not selected"], PAIR, *CHOSEN],
                "retained.csv": [["Selected"], PAIR, *SPARED],
            },
            "disagree",
        ),
    ],
)
def test_doubt_is_a_stop(files, why, tmp_path):
    with pytest.raises(InputError, match=why):
        study_of(tmp_path, files).result(SELECTION)


@pytest.mark.parametrize(
    "rows",
    [
        [[*PAIR, "Terminated", "Start"], *([t, a, "NY"[w], f"20{a // 4:02}-01-15"] for t, a, w in PEOPLE)],
        [[*PAIR, "Selected", "Salary"], *([*one, 50_000] for one in PEOPLE)],
        a_row_each("Selected for promotion", "Y", "N"),
        [PAIR, *CHOSEN],
        [["Note"], ["Nothing"]],
    ],
)
def test_other_files_are_no_disclosure(rows, tmp_path):
    study = study_of(tmp_path, {"a.csv": rows})
    assert not is_disclosure(study.contents(study.settings(SELECTION)))


def test_cells_of_ages():
    assert ages_in("39, 45 (2), 52x3 and 2 @ 60+") == (("39", 1), ("45", 2), ("52", 3), ("60+", 2))
    assert ages_in("Under 20; 40 - 44") == (("under 20", 1), ("40 - 44", 1))
    assert ages_in("None") == ()
    assert ages_in("45, 5") is None


def test_the_words_for_the_sides():
    spared = ("Unselected", "Non-Impacted", "Eligible but not selected", "Not selected for termination")
    assert {side_of(text) for text in (*spared, "Not selected (retained)")} == {LayoffStatus.SPARED}
    assert {side_of(text) for text in ("No. Selected", "Not selected for retention")} == {
        LayoffStatus.SELECTED
    }
    assert side_of("Selected and not selected") is None
