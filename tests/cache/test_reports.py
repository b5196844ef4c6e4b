import io

import pytest

from analytics.case.report import ReportSettings
from analytics.errors import InputError
from cache import archive
from tests.cache.making import everything_saved, files_holding, make_case

BLANK = ReportSettings()
CITING = BLANK.replace(opinions=["It is {number: odds}."])


def test_two_peoples_edits_are_merged_unless_they_touch_one_part(workspace):
    case_id, reports = make_case(workspace), workspace.reports
    reports.save(case_id, BLANK, BLANK.replace(author="First"), "one", {})
    saved = reports.save(case_id, BLANK, BLANK.replace(court="A court"), "other", {})
    assert (saved.author, saved.court) == ("First", "A court")
    before = everything_saved(workspace)
    with pytest.raises(InputError, match="“Expert's name” has been changed"):
        reports.save(case_id, BLANK, BLANK.replace(author="Second", testimony="None"), "other", {})
    assert everything_saved(workspace) == before


def test_a_cited_value_stays_until_it_is_accepted_or_no_longer_cited(workspace):
    case_id, reports = make_case(workspace), workspace.reports
    assert reports.save(case_id, BLANK, CITING, "one", {"odds": "2", "other": "9"}).cited == {"odds": "2"}
    assert reports.save(case_id, CITING, CITING, "one", {"odds": "3"}).cited == {"odds": "2"}
    assert reports.save(case_id, CITING, CITING, "one", {"odds": "4"}, {"odds": "3"}).cited == {"odds": "3"}
    assert reports.save(case_id, CITING, BLANK, "one", {"odds": "4"}).cited == {}


def test_the_text_makes_no_revision_travels_in_the_archive_and_goes_with_the_case(workspace):
    case_id, report = make_case(workspace), CITING.replace(compensation="Telltale fee", exhibits=[])
    before = everything_saved(workspace, but=("reports", "history"))
    saved = workspace.reports.save(case_id, BLANK, report, "expert", {"odds": "2"})
    assert everything_saved(workspace, but=("reports", "history")) == before
    assert "Telltale" not in workspace.cases.history(case_id)[0].action
    copy = archive.unpack(workspace, io.BytesIO(b"".join(archive.packed(workspace, case_id))), "expert")
    assert workspace.reports.get(copy) == saved
    for one in (case_id, copy):
        workspace.delete_case(one)
    assert files_holding(workspace.data_dir, "Telltale") == []


def test_under_a_legal_hold_the_history_keeps_the_text_that_was_replaced(workspace):
    case_id = make_case(workspace)
    workspace.reports.put(case_id, CITING)
    workspace.holds.place(case_id, "admin")
    workspace.reports.save(case_id, CITING, BLANK, "expert", {})
    assert CITING.opinions[0] in workspace.cases.history(case_id)[0].action
