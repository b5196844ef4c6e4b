"""Each step of a bridge against a run of an analysis file written by hand, and against sums done by hand."""

import json
import math
import shutil
from itertools import pairwise

import pytest

import app
from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.compare.bridge import Bridge, chosen_measures
from analytics.compare.side import Side
from analytics.engine import Engine
from tests.prerequisites import CASES

ROSTER = """id,born,hired,left,reason,unit
1,1950-01-02,2000-03-04,2020-05-06,Layoff,A
2,1955-01-02,2001-03-04,2020-05-06,Layoff,A
3,1990-01-02,2012-03-04,2020-05-06,Layoff,A
4,1991-01-02,2013-03-04,,,A
5,1992-01-02,2014-03-04,,,B
6,1960-01-02,2002-03-04,,,B
7,1993-01-02,2015-03-04,2020-08-01,Quit,B
"""
WINDOW = 'start = 2020-01-01\nend = 2020-12-31\ninvoluntary = ["Layoff"]'


def study(folder, text, engine=None):
    (folder / "one.toml").write_text(text)
    return Study.load(folder / "one.toml", engine or Engine())


def bridge(theirs, ours, key):
    sides = Side("theirs", theirs), Side("ours", ours)
    return Bridge(*sides, *chosen_measures(*sides, key))


@pytest.fixture
def blind(tmp_path):
    """The text of the age-blind case, adjusted for department, with its data in `tmp_path`."""
    path = CASES / "challenges" / "adjusted-blind.toml"
    shutil.copy(path.with_name("blind.csv"), tmp_path)
    return path.read_text()


def test_the_command_walks_from_the_unadjusted_blind_case_to_the_adjusted_one(blind, tmp_path, capsys):
    plain = blind.replace('within = ["Department"]', "")
    texts = [plain.replace("[surface]", "[surface]\nroughness = 10"), plain, blind]
    between = blind.replace("[surface]", "[surface]\nroughness = 10")
    (tmp_path / "theirs.toml").write_text(texts[0])
    (tmp_path / "ours.toml").write_text(blind)
    assert app.main(["compare", str(tmp_path / "theirs.toml"), str(tmp_path / "ours.toml"), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [one["setting"] for one in found["differences"]] == ["comparison.within", "surface.roughness"]
    *surfaces, overall = found["bridges"]

    engine = Engine()
    runs = [
        study(tmp_path, text, engine).section_summary("surface")["plaintiffs"] for text in (*texts, between)
    ]
    for place, one in enumerate(surfaces):
        theirs, prior_first, ours, within_first = (run[place]["probability"] for run in runs)
        values = [one["theirs"]["value"], *(step["value"] for step in one["steps"])]
        assert values == pytest.approx([theirs, within_first, ours], abs=1e-9)
        assert sum(step["change"] for step in one["steps"]) == pytest.approx(ours - theirs)
        assert one["difference"] == pytest.approx(ours - theirs) and theirs > 0.99 and ours < 0.7
        both_orders = sorted([within_first - theirs, ours - prior_first])
        assert [one["steps"][0]["least"], one["steps"][0]["most"]] == pytest.approx(both_orders)
    # R's exact clogit gives log odds ratios of 0.84048 and −0.00738. The prior has no part in them.
    [step] = overall["steps"]
    assert step["change"] == overall["difference"] == pytest.approx(-0.00738 - 0.84048, abs=1e-3)


def test_every_step_is_the_run_of_that_analysis_file_and_together_they_make_the_whole(blind, tmp_path):
    lines = (tmp_path / "blind.csv").read_text().splitlines(keepends=True)
    (tmp_path / "fewer.csv").write_text("".join(line for n, line in enumerate(lines) if n % 10 != 5))
    edits = {
        "rows": ("blind.csv", "fewer.csv"),
        "reasons": (', "Performance"', ""),
        "window": ("2018-01-01", "2019-01-01"),
        "groups": ("protected_age = 50", "protected_age = 40"),
        "within": ('within = ["Department"]', ""),
    }
    blind = blind.partition("[[plaintiffs]]")[0]  # for whom each run would fit surfaces
    texts = [blind]
    for ours, theirs in reversed(edits.values()):
        texts.insert(0, texts[0].replace(ours, theirs))
    runs = [study(tmp_path, text).section_summary("explanations")["steps"][-1] for text in texts]
    found = bridge(study(tmp_path, texts[0]), study(tmp_path, blind), "explanations")
    assert [step.topics for step in found.steps] == [(topic,) for topic in edits]
    logs = [run["log_odds_ratio"] for run in runs]
    assert [step.change for step in found.steps] == pytest.approx([b - a for a, b in pairwise(logs)])
    assert [step.reading.p for step in found.steps] == pytest.approx([run["p"] for run in runs[1:]])
    assert sum(step.change for step in found.steps) == pytest.approx(found.total)
    assert found.rows.summary() | {"only_ours": 90, "only_theirs": 0, "changed": 0} == found.rows.summary()
    # The cut-off matters while the oldest department is pooled with the others, and hardly afterwards.
    assert [one.matters for one in found.spreads] == [False, False, False, True, True]


def test_a_guess_that_agrees_with_a_setting_is_no_difference_and_nor_is_a_files_name(tmp_path):
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text(ROSTER)
    theirs = study(tmp_path, '[flow]\nfile = "a.csv"\nstart = 2020-01-01\nend = 2020-12-31')
    ours = study(tmp_path, f'[flow]\nfile = "b.csv"\n{WINDOW}\n[comparison]\nprotected_age = 40')
    found = bridge(theirs, ours, "selection")
    assert (found.pair.differences, found.steps, found.total) == ([], [], 0)


def test_records_that_differ_are_listed_and_a_reason_that_only_we_have_keeps_our_class(tmp_path):
    edited = ROSTER.replace("5,1992-01-02,2014-03-04,,,B\n", "").replace("1960-01-02", "1961-01-02")
    (tmp_path / "a.csv").write_text(edited.replace("2012-03-04,2020-05-06,Layoff", "2012-03-04,,"))
    (tmp_path / "b.csv").write_text(
        ROSTER.replace("2012-03-04,2020-05-06,Layoff", "2012-03-04,2020-05-06,X9")
    )
    theirs = study(tmp_path, f'[flow]\nfile = "a.csv"\n{WINDOW}\nother_reasons = ["Quit"]')
    ours = study(tmp_path, f'[flow]\nfile = "b.csv"\n{WINDOW}'.replace('"Layoff"', '"Layoff", "X9", "Quit"'))
    found = bridge(theirs, ours, "selection")
    assert found.rows.listing[["Who", "Difference", "Theirs", "Ours"]].to_numpy().tolist() == [
        ["5", "Only in ours", "", "still employed"],
        ["6", "Birth date", "1961-01-02", "1960-01-02"],
        ["3", "Last day counted", "2020-12-31", "2020-05-06"],
        ["3", "How it ended", "still employed", "involuntary"],
    ]
    assert found.pair.topics == ("rows", "reasons") and found.rows.changed == 2
    # Theirs has no younger employee laid off, so its ratio is infinite. With our records it is (2/1)/(1/3).
    assert found.total is None and found.steps == [] and "infinite" in found.start.notes[0]
    assert found.measure.read(found.pair.mixed(["rows"])).value == pytest.approx(6)


def test_changes_share_a_step_where_there_is_no_result_between_them(tmp_path):
    (tmp_path / "a.csv").write_text("Sex,Salary\nF,90\nF,110\nM,190\nM,210\n")
    (tmp_path / "b.csv").write_text("Sex,Wage\nF,140\nF,160\nM,190\nM,210\n")
    text = '[pay]\nfile = "{}"\npay = "{}"\nlog = false\nresamples = 0\nprotected = {{ Sex = "F" }}'
    sides = (study(tmp_path, text.format(*each)) for each in (("a.csv", "Salary"), ("b.csv", "Wage")))
    found = bridge(*sides, "pay")
    [step] = found.steps
    assert (step.title, found.start.value, step.change) == (
        "The records and the model",
        pytest.approx(-0.5),
        pytest.approx(0.25),
    )


def test_typed_tables_are_compared_on_their_odds_ratios():
    def typed(adverse):
        table = {
            "protected_adverse": adverse,
            "protected_spared": 10,
            "others_adverse": 5,
            "others_spared": 10,
        }
        return Study(Analysis.parse({"selection": {"tables": [table]}}), {}, Engine(), all_flow_methods=False)

    assert [step.change for step in bridge(typed(5), typed(15), None).steps] == [pytest.approx(math.log(3))]


def test_hires_are_bridged_by_their_shortfall_against_the_labour_market(tmp_path):
    hires = ["Applicant ID,Sex\n", *(f"{n},{'F' if n <= 2 else 'M'}\n" for n in range(1, 21))]
    (tmp_path / "theirs.csv").write_text("".join(hires[:11]))
    (tmp_path / "ours.csv").write_text("".join(hires))
    text = '[applicants]\nfile = "{}.csv"\navailability = {}\n[comparison]\nprotected = {{ Sex = "F" }}\n'
    theirs, ours = study(tmp_path, text.format("theirs", 0.3)), study(tmp_path, text.format("ours", 0.5))
    found = bridge(theirs, ours, None)
    assert [step.topics for step in found.steps] == [("rows",), ("market",)]
    assert [step.change for step in found.steps] == pytest.approx([10 * 0.3, 20 * 0.2])
    assert (found.rows.unit, found.rows.matched_by) == ("application", "applicant id")
