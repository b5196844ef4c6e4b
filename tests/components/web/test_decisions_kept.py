"""What an expert has decided outlasts the guided steps and new files, and a record says what was shown."""

import json
from urllib.parse import quote

import pandas as pd
import pytest

from analytics.case.analysis import Analysis
from analytics.engine import Engine
from analytics.simulation import INVOLUNTARY_REASONS, WINDOW, simulated_employer
from tests.cache.making import save
from tests.components.web.office import components, order, words
from tests.components.web.test_marks import mark
from tests.components.web.test_uploads import drop, opened
from tests.plain_demo import create_case

EMPLOYER = simulated_employer(150)
ROSTER = EMPLOYER.roster.assign(Left=EMPLOYER.roster["Termination Date"])
DECIDED = {
    "start": WINDOW.start,
    "end": WINDOW.end,
    "involuntary": INVOLUNTARY_REASONS,
    "exit_dates": "day-after",
    "exit_column": "Left",  # where the reader would take “Termination Date”
}
CLAIM = "comparison.protected_age=50&surface.roughness=10"
KEPT = Engine()  # works at once, so that no test waits for a job


def csv(frame):
    return frame.to_csv(index=False).encode()


def disclosure(ages, selected):
    rows = (f"Clerk {age % 4},{age},{'Yes' if age in selected else 'No'}\n" for age in ages)
    return ("Job Title,Age,Selected\n" + "".join(rows)).encode()


@pytest.fixture
def office(office, monkeypatch):
    monkeypatch.setattr(
        "cache.engine.ServerEngine.compute", lambda _, step, *arguments: KEPT.compute(step, *arguments)
    )
    analysis = Analysis.parse({"flow": {"file": "roster.csv", **DECIDED}})
    office.case_id = create_case(office.workspace, "expert", "Kept", analysis, {"roster.csv": csv(ROSTER)})
    office.workspace.members.change(office.case_id, "attorney", "attorney", "expert")
    return office


@pytest.fixture
def expert(office):
    return office.client("expert")


def answer(client, address):
    return client.post(f"{address.rpartition('/')[0]}/answer", data={"address": address}).json


def latest(office):
    cases = office.workspace.cases
    return cases.revision(office.case_id, cases.get(office.case_id).latest)


@pytest.mark.parametrize("ending", [{"finish-steps": "steps"}, "add-plaintiff"])
def test_either_way_out_of_the_guided_steps_saves_the_claim_alone(office, expert, ending):
    address = office.link("case", f"v=1&{CLAIM}")
    shown = words(office.open(expert, address).json)
    assert "The claim is not saved yet" in shown and "Save the claim and see the findings" in shown
    plaintiff = {"plaintiff-name": "A", "plaintiff-date": "2022-03-18", "plaintiff-age": 60}
    office.fire(expert, address, ending, plaintiff)
    saved = latest(office).analysis
    assert (saved.comparison.protected_age, saved.surface.roughness) == (50, 1)


def test_a_later_plaintiff_does_not_save_a_comparison_that_is_only_being_tried(office, expert):
    for number, name in enumerate("AB", 1):
        plaintiff = {"plaintiff-name": name, "plaintiff-date": "2022-03-18", "plaintiff-age": 60}
        tried = f"&{CLAIM}" if name == "B" else ""
        office.fire(expert, office.link("case", f"v={number}{tried}"), "add-plaintiff", plaintiff)
    saved = latest(office).analysis
    assert (len(saved.plaintiffs), saved.comparison.protected_age) == (2, None)


def test_saving_no_change_makes_no_revision(office, expert):
    refusal = order(office.fire(expert, office.link("team"), "save-settings"))
    assert "Nothing was saved" in refusal["notice"] and latest(office).number == 1


@pytest.mark.parametrize("replaces", [False, True])
def test_new_files_keep_the_decisions_and_leave_the_guesses_open(office, expert, replaces):
    office.fire(expert, office.link("data"), {"confirm-flow": "answer"})
    before = latest(office).analysis.flow
    assert before.birth_column == "Date of Birth"
    new = ROSTER.iloc[20:] if replaces else ROSTER[["Employee ID"]].assign(Site="North")
    headers = {"X-Replaces": quote("roster.csv")} if replaces else {}
    page, revision = opened(
        office, drop(expert, office.link("upload", "v=2"), {"b.csv": csv(new)}, **headers)
    )
    flow = revision.analysis.flow
    assert (page, revision.confirmed, flow.birth_column) == ("data", False, None)
    assert "b.csv" in flow.file_names
    assert {name: getattr(flow, name) for name in DECIDED} == {
        name: getattr(before, name) for name in DECIDED
    }


def test_a_chosen_column_that_the_new_file_lacks_is_guessed_again(office, expert):
    files = {"b.csv": csv(ROSTER.drop(columns="Left"))}
    flow = opened(office, drop(expert, office.link("upload"), files, **{"X-Replaces": "roster.csv"}))[1]
    assert (flow.analysis.flow.exit_column, flow.analysis.flow.exit_dates) == (None, "day-after")


def test_a_chosen_sheet_outlasts_a_corrected_workbook(office, expert, tmp_path):
    def workbook(name, rows):
        with pd.ExcelWriter(tmp_path / name) as book:
            ROSTER.to_excel(book, sheet_name="Draft", index=False)
            rows.to_excel(book, sheet_name="Final", index=False)
        return {name: (tmp_path / name).read_bytes()}

    drop(expert, office.link("upload"), workbook("a.xlsx", ROSTER[:30]), **{"X-Replaces": "roster.csv"})
    save(office.workspace, office.case_id, 2, {"flow.sheet": "Final"}, confirmed=True)
    drop(expert, office.link("upload", "v=3"), workbook("b.xlsx", ROSTER[:40]), **{"X-Replaces": "a.xlsx"})
    assert (latest(office).analysis.flow.file, latest(office).analysis.flow.sheet) == ("b.xlsx", "Final")


def test_what_a_new_file_changes_is_shown_before_an_expert_alone_can_confirm_it(office, expert):
    stayers = ROSTER[ROSTER["Left"] == ""].index[:40]
    files = {"b.csv": csv(ROSTER.drop(stayers))}
    address = drop(expert, office.link("upload"), files, **{"X-Replaces": "roster.csv"})["go"]
    shown = answer(expert, address)
    table = next(one for one in components(shown) if one.get("className") == "what-changes")
    assert "Employees 150 110" in words(table) and "Finding" in words(table)
    assert "Other exits" not in words(table)
    assert "confirm-flow" in json.dumps(shown)
    to_attorney = answer(office.client("attorney"), address)
    assert "confirm-flow" not in json.dumps(to_attorney) and "until an expert confirms" in words(to_attorney)


def test_a_corrected_list_is_held_back_and_offered_in_place_of_the_first(office, expert):
    first = drop(expert, "/upload", {"Pasted table.txt": disclosure(range(25, 65), {58, 60, 62})})
    office.case_id = first["go"].split("/")[2]
    assert office.workspace.cases.get(office.case_id).name.startswith("Disclosure list of 40 rows, pasted")

    corrected = {"Pasted table.txt": disclosure(range(65, 24, -1), {58, 60, 63})}
    added = drop(expert, office.link("upload"), corrected)
    page, revision = opened(office, added)
    assert (page, revision.analysis.selection.file_names) == ("case", ("Pasted table.txt",))
    assert "count people twice" in added["notice"] and added["stays"]

    ids = (one.get("id") for one in components(office.open(expert, added["go"]).json))
    [offer] = (one for one in ids if isinstance(one, dict) and "near-copy" in one)
    _, replaced = opened(office, order(office.fire(expert, added["go"], offer)))
    assert replaced.analysis.selection.file_names == tuple(replaced.files) == ("another Pasted table.txt",)

    other_unit = {"plant.csv": disclosure(range(25, 65), {30}).replace(b"Clerk", b"Welder")}
    _, both = opened(office, drop(expert, office.link("upload", "v=3"), other_unit))
    assert len(both.analysis.selection.file_names) == 2


def test_near_copies_that_come_together_are_named_but_the_rosters_of_two_years_are_not(expert):
    for names, is_named in ((("a.csv", "b.csv"), True), (("2021.csv", "2022.csv"), False)):
        files = dict(zip(names, (csv(ROSTER), csv(ROSTER[5:].assign(Salary=1))), strict=True))
        assert ("count people twice" in drop(expert, "/upload", files)["notice"]) == is_named


def test_live_numbers_are_marked_and_stamped_as_live_where_the_address_asks_for_a_run(office, expert):
    office.fire(
        expert,
        office.link("case"),
        "add-plaintiff",
        {"plaintiff-name": "A", "plaintiff-date": "2022-03-18", "plaintiff-age": 60},
    )
    query = "v=2&surface.method=mcmc&surface.period_days=366&surface.band_years=10&chance.replays=200"
    kept = office.workspace.marks.get(office.case_id, mark(office, expert, query, "surface").json["number"])
    assert "surface.method" not in kept.changes and "method = live" in " ".join(kept.stamp)
    form = {"address": office.link("surface", query), "key": "plaintiffs", "format": "csv"}
    assert "method = live" in expert.post(office.link("exports/exhibit", ""), data=form).text


def test_a_refused_value_is_named_apart_from_the_rest(office, expert):
    refused = answer(expert, office.link("surface", "v=1&surface.tilt=1&surface.roughness=5000"))["refused"]
    assert refused["settings"] == ["surface.roughness"] and "“Roughness”" in refused["message"]


def test_selections_guess_at_counts_of_promotions_gives_a_result(office, expert):
    counts = b"Sex,Eligible,Promoted\nF,100,10\nM,100,30\n"
    address = drop(expert, "/upload", {"counts.csv": counts})["go"]
    buttons = (one for one in components(answer(expert, address)) if "data-changes" in one)
    guess = json.loads(next(one for one in buttons if "guess" in one["children"])["data-changes"])
    query = "".join(f"&{name}={quote(json.dumps(value))}" for name, value in guess.items())
    shown = answer(expert, address + query)
    assert "problem" not in [one.get("className") for one in components(shown)]
    assert "Odds ratio" in words(shown)
