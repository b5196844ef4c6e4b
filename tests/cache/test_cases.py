from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from analytics.errors import InputError
from cache.cases import checked_name
from cache.workspace import Workspace
from tests.cache.making import everything_saved, save


def latest(workspace, case_id):
    return workspace.cases.revision(case_id, workspace.cases.get(case_id).latest)


def test_a_save_leaves_the_old_revision_as_it_was(workspace, case_id):
    first = workspace.cases.revision(case_id, 1)
    assert save(workspace, case_id, 1, {"surface.roughness": 10}, author="other") == 2
    reopened = Workspace(workspace.data_dir).cases
    assert reopened.revision(case_id, 1) == first
    assert reopened.revision(case_id, 2).analysis.surface.roughness == 10
    assert [(entry.author, entry.revision) for entry in reopened.history(case_id)] == [
        ("other", 2),
        ("expert", 1),
    ]


def test_changes_to_different_parts_are_merged(workspace, case_id):
    save(workspace, case_id, 1, {"surface.roughness": 10})
    save(workspace, case_id, 1, {"pay.pay": "Salary"})
    analysis = latest(workspace, case_id).analysis
    assert (analysis.surface.roughness, analysis.pay.pay) == (10, "Salary")


def test_changes_to_the_same_part_are_refused_unless_they_agree(workspace, case_id):
    save(workspace, case_id, 1, {"surface.roughness": 10})
    before = everything_saved(workspace)
    with pytest.raises(InputError, match=r"Nothing was saved.*surface.*revision 2"):
        save(workspace, case_id, 1, {"surface.roughness": 20})
    assert everything_saved(workspace) == before
    assert save(workspace, case_id, 1, {"surface.roughness": 10}) == 3


def test_a_confirmation_does_not_carry_over_to_data_that_a_colleague_replaced(workspace, case_id):
    save(workspace, case_id, 1, files={"roster.csv": "f" * 64})
    with pytest.raises(InputError, match="flow"):
        save(workspace, case_id, 1, confirmed=True)
    assert not latest(workspace, case_id).confirmed


def test_a_table_that_a_colleague_dropped_cannot_be_chosen(workspace, case_id):
    files = dict(latest(workspace, case_id).files)
    base = save(workspace, case_id, 1, {"pay.file": "a.csv"}, files=files | {"a.csv": "a" * 64})
    save(workspace, case_id, base, {"pay.file": "b.csv"}, files=files | {"b.csv": "b" * 64})
    with pytest.raises(InputError, match="selection"):
        save(workspace, case_id, base, {"selection.file": "a.csv"})


def test_a_confirmation_covers_every_file_of_the_flow_data(workspace, case_id):
    files = dict(latest(workspace, case_id).files) | {"a.csv": "a" * 64, "spare.csv": "c" * 64}
    base = save(workspace, case_id, 1, {"flow.files": ["a.csv"]}, files=files)
    save(workspace, case_id, base, files={"roster.csv": files["roster.csv"], "a.csv": "b" * 64})
    with pytest.raises(InputError, match="flow"):
        save(workspace, case_id, base, confirmed=True)
    with pytest.raises(InputError, match="selection"):
        save(workspace, case_id, base, {"selection.source": "disclosure", "selection.files": ["spare.csv"]})


def test_of_many_saving_at_once_each_is_kept_or_told(workspace, case_id):
    def add_event(number):
        cases = Workspace(workspace.data_dir).cases
        revision = cases.revision(case_id, cases.get(case_id).latest)
        events = [*revision.analysis.events, {"name": f"Event {number}", "date": "1990-01-01"}]
        try:
            cases.save(
                case_id, replace(revision, analysis=revision.analysis.replace(events=events)), "a", "Added"
            )
        except InputError:
            return None
        return f"Event {number}"

    with ThreadPoolExecutor(8) as threads:
        accepted = set(threads.map(add_event, range(16))) - {None}
    assert accepted
    assert {event.name for event in latest(workspace, case_id).analysis.events} == accepted


def test_a_deleted_case_takes_no_save_and_no_history(workspace, case_id):
    revision = latest(workspace, case_id)
    workspace.delete_case(case_id)
    with pytest.raises(InputError, match="deleted"):
        workspace.cases.save(case_id, revision, "expert", "Saved")
    with pytest.raises(InputError, match="deleted"):
        workspace.cases.record(case_id, "expert", "Exported")


def test_names_are_tidied_and_bounded():
    assert checked_name("  A \n v. \u202eB\0 ", "case") == "A v. B"
    for name in (None, " ", "x" * 121):
        with pytest.raises(InputError, match="at most 120"):
            checked_name(name, "case")
