"""Rounds and notice dates, wherever a case's plaintiffs and events go."""

import io
import zipfile
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from analytics import simulation
from analytics.case.analysis import Analysis
from analytics.case.report import ReportSettings
from analytics.case.study import Study
from analytics.claim.parties import rounds_change
from analytics.compare.bridge import Bridge, chosen_measures
from analytics.compare.side import Side
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.timing.roster import read_roster
from analytics.methods.timing.settings import TimingSettings
from analytics.records.source import DataFile
from components.exports import appendices
from components.exports.bundle import write_bundle
from components.exports.document import texts_of
from components.exports.pseudonyms import Pseudonyms
from components.exports.stamp import stamp
from components.pages.data import rounds
from components.pages.report.content.drafted import Drafter
from components.pages.report.content.material import Material
from components.pages.surface.page import PAGE as SURFACE
from components.ui.blocks import Figure, Note, flattened

PLAIN = simulation.simulated_employer(400)
EMPLOYER = PLAIN.with_notice()
ROUND = {"name": "Plaintiff A's layoff", "date": "2022-03-18", "until": "2022-06-10"}
FLOW = {"start": simulation.WINDOW.start, "end": simulation.WINDOW.end, "involuntary": ["Layoff"]}


def study_of(roster, folder):
    roster.to_csv(folder / "roster.csv", index=False)
    analysis = Analysis.parse({"flow": {"file": "roster.csv", **FLOW}, "plaintiffs": EMPLOYER.plaintiffs()})
    return Study(
        analysis, {"roster.csv": DataFile.at(folder / "roster.csv")}, Engine(), all_flow_methods=False
    )


@pytest.fixture(scope="module")
def dated(tmp_path_factory):
    return study_of(EMPLOYER.roster, tmp_path_factory.mktemp("notice"))


@pytest.fixture(scope="module")
def undated(dated):
    return dated.changed({"flow.decision_column": ""})


@pytest.fixture(scope="module")
def with_round(undated):
    return undated.changed({"rounds": [ROUND]})


def test_notice_dates_give_back_the_decisions_and_the_plaintiffs_of_an_employer_without_notice(dated):
    assert dated.timeline.exit.tolist() == PLAIN.flow.exit.tolist()
    assert dated.judged_plaintiffs == PLAIN.plaintiffs() != dated.plaintiffs


def test_a_figure_marks_a_plaintiff_at_the_decision_and_the_page_says_so(dated):
    blocks = list(flattened(SURFACE.figures(dated.changed({"surface.view": "flat"}))))
    drawn = {
        one["x"]
        for block in blocks
        if isinstance(block, Figure)
        for one in block.figure["layout"].get("annotations", ())
        if one["text"] == "Plaintiff A"
    }
    assert drawn == {"2022-03-18"}
    assert any(
        "day of the decision, 18 March 2022" in str(one.text) for one in blocks if isinstance(one, Note)
    )


def test_a_report_says_once_how_a_decision_was_dated(dated):
    drafter = Drafter(Material(replace(dated, all_flow_methods=True), "A case", ReportSettings()))
    data, explanations = [*drafter.data(True)], drafter.explanations()
    told = " ".join(text for part in (*data, *explanations) for text in texts_of(part))
    assert explanations and told.count("day of the decision, 18 March 2022") == 1


def test_the_page_proposes_rounds_until_they_are_set(dated, undated):
    assert rounds.invitation(undated)
    assert not rounds.invitation(dated)
    proposed = rounds.proposed(undated)
    assert any(date(2022, 3, 18) < one.date < date(2022, 4, 15) for one in proposed)
    assert not rounds.invitation(undated.changed(rounds_change(proposed)))


def test_the_json_counts_a_round_and_warns_of_an_empty_one(with_round):
    size = int((EMPLOYER.roster["Notice Date"] == ROUND["date"]).sum())
    flow = with_round.section_summary("flow")
    assert flow["rounds"] == [ROUND | {"terminations": size}]
    assert flow["dated_by"] == {"column": 0, "round": size, "exit": flow["involuntary"] - size}
    assert f"{size} terminations on 18 March 2022" in flow["assumptions"][-1]
    empty = with_round.changed({"rounds": [{"date": "2019-02-01"}]}).section_summary("flow")
    assert any("the round of 1 February 2019" in one for one in empty["warnings"])
    late = with_round.changed({"flow.start": "2022-04-01"}).section_summary("flow")
    assert any(one.startswith("No test counts the round") for one in late["warnings"])


def test_a_round_travels_in_the_bundle_the_stamp_and_the_appendix_and_takes_a_pseudonym(with_round):
    write_bundle(with_round, "Case", packed := io.BytesIO())
    assert (
        Analysis.from_toml(zipfile.Path(packed, "analysis.toml").read_bytes(), "").rounds == with_round.rounds
    )
    assert ROUND["name"] in " ".join(stamp(with_round, "Case", ["surface"], ""))
    assert ROUND["name"] in str(appendices.settings(with_round, ["flow"], {})[-1].rows)

    named = with_round.plaintiffs[0].model_copy(update={"name": "Zyxwv"})
    analysis = with_round.analysis.replace(plaintiffs=[named], rounds=[ROUND | {"name": "Zyxwv's layoff"}])
    hidden = Pseudonyms([named], [], "", []).applied_to(Study(analysis, with_round.files, Engine()))
    assert "Zyxwv" not in hidden.rounds[0].name


def test_the_bridge_has_a_step_for_the_dating_and_reads_the_surface_at_the_decision(undated, with_round):
    ours = with_round.changed({"surface.roughness": 10})
    sides = Side("theirs", undated.changed({"surface.roughness": 1})), Side("ours", ours)
    bridge = Bridge(*sides, next(one for one in chosen_measures(*sides, None) if one.kind == "probability"))
    assert [step.topics for step in bridge.steps] == [("decisions",), ("prior",)]
    values = [one.section_summary("surface")["plaintiffs"][0]["probability"] for one in (with_round, ours)]
    assert [step.reading.value for step in bridge.steps] == pytest.approx(values)


def test_a_grade_is_observed_up_to_the_real_exit(tmp_path):
    roster = EMPLOYER.roster.copy()
    promoted = roster.index[(roster["Termination Reason"] == "Layoff") & (roster["Grade"] != "Associate")][0]
    roster.loc[promoted, "Grade Date"] = roster.loc[promoted, "Termination Date"]
    study = study_of(roster, tmp_path)
    settings = TimingSettings(level="Grade", levels=simulation.GRADES, level_date="Grade Date")
    seen = read_roster(Pools(study.timeline), settings).people["seen"]
    service = (EMPLOYER.flow.exit - EMPLOYER.flow.hire + 1) / 365.25
    assert np.sort(seen) == pytest.approx(np.sort(service))
