"""What was written before a report had claims stays with the claim that it was written for."""

from dataclasses import replace

import pytest

from analytics.case.report import Edit, ReportSettings
from analytics.case.study import Study
from analytics.engine import Engine
from cache.workspace import Workspace
from components.exports.appendices import SavedScenario
from components.exports.document import Exhibit, Paragraph, gaps, plain
from components.pages.case_list import demo
from components.pages.report.content.drafted import CURRENCY
from components.pages.report.content.experts_report import experts_report
from components.pages.report.content.material import Material
from components.pages.report.drafts import chosen
from components.ui.address import Address
from components.ui.needs import LOCAL_USER
from components.ui.view import View
from tests.prerequisites import CASES

WRITTEN = ReportSettings(
    opinions=["{number: employees} in {exhibit: losses/totals}"],
    edits=[Edit(draft=CURRENCY, text="My own words.")],
    default_claim="Own",
)


@pytest.fixture(scope="module")
def study():
    study = Study.load(CASES / "claims/losses.toml", Engine())
    return study.changed({"findings.verdict_from": "pay", "pay.resamples": 0, "pay.dates": []})


def reported(study, report, ticked, deleted=()):
    claims = [SavedScenario(name, study, name) for name in ticked if name not in deleted]
    report = report.replace(claims=[{"name": name} for name in ticked])
    return experts_report(Material(study, "A case", report, claims=claims))


def chapters_with(document, words):
    return [
        chapter.title
        for chapter in document.chapters
        for part in chapter.parts
        if isinstance(part, Paragraph) and words in "".join(map(plain, part.runs))
    ]


def test_it_stays_with_its_claim_wherever_that_stands_and_its_exhibit_is_printed_once(study):
    document = reported(study, WRITTEN, ["Other", "Own"])
    assert chapters_with(document, "My own words.") == ["III. Claim 2: Own"]
    exhibits = (one for chapter in document.chapters for one in chapter.parts if isinstance(one, Exhibit))
    (totals,) = (one for one in exhibits if one.title == "The totals (Own)")
    assert chapters_with(document, f"in Exhibit {totals.number}") == ["I. Opinions"]


@pytest.mark.parametrize("ticked", [["Own", "Other"], ["Other"]])
def test_it_never_passes_to_the_claim_that_is_left(study, ticked):
    document = reported(study, WRITTEN, ticked, deleted=["Own"])
    assert chapters_with(document, "My own words.") == []
    for gap in ("number “employees”", "exhibit “losses/totals”"):
        assert chapters_with(document, f"Not available: {gap}") == ["I. Opinions"]


def test_an_edit_to_a_claim_that_is_not_reported_leaves_no_gap(study):
    idle = Edit(claim="Own", draft=CURRENCY, text="See {exhibit: Own: losses/totals}.")
    with_it, without = (reported(study, ReportSettings(edits=edits), ["Other"]) for edits in ([idle], []))
    assert gaps(with_it) == gaps(without)


def test_it_goes_to_the_claim_in_view_and_passes_only_to_one_that_is_newly_ticked(tmp_path):
    workspace = Workspace(tmp_path)
    case = workspace.cases.get(demo.create_demo(workspace, LOCAL_USER, demo.DISCLOSURE))
    workspace.scenarios.save(case.id, "Other", 1, {"findings.significance": 0.01}, LOCAL_USER)
    workspace.scenarios.save(case.id, "Own", 1, {}, LOCAL_USER)
    view, report = (
        View(workspace, LOCAL_USER, "expert", case, Address("report", case.id, 1)),
        ReportSettings(),
    )
    for ticked, meant in (
        (["Other", "Own"], "Own"),
        (["Other", "Own", "Third"], "Own"),
        (["Other"], "Own"),
        (["Other", "Renamed"], "Renamed"),
        ([], ""),
    ):
        report = report.replace(**chosen(view, report, ticked, [], [], None, [], []))
        assert report.claim_meant() == meant


def test_a_pseudonym_spares_the_groups_of_every_claim(study):
    names = {"comparison.protected": {"Sex": ["F"]}, "comparison.group_names": {"Sex: F": "Green women"}}
    plaintiff = study.plaintiffs[0].model_copy(update={"name": "Ann Green"})
    in_view = replace(study, analysis=study.analysis.replace(plaintiffs=[plaintiff]))
    claims = [SavedScenario("Own", in_view.changed(names), "Own")]
    hiding = Material(in_view, "A case", ReportSettings(), claims=claims).pseudonyms()
    assert hiding.drafted("Green women, and Ann Green") == "Green women, and Plaintiff 1"
