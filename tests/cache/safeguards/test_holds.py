import pytest

from analytics.case.analysis import Analysis
from analytics.errors import InputError
from cache.bundles import Bundle
from cache.database import Held
from cache.marks import Mark
from tests.cache.making import everything_saved, make_case, save

# Who may see a case, the draft of its report, which is edited in place, and the server's own bookkeeping.
NOT_HELD = {"members", "reports", "discards", "holds", "security_log"}


@pytest.fixture
def held(workspace, case_id):
    workspace.scenarios.save(case_id, "As filed", 1, {}, "expert")
    workspace.marks.add(case_id, Mark(0, "Surface", "surface", None, 1, {}, {}, "expert", ""), b"{}")
    bundle = Bundle("0" * 64, "Theirs", Analysis(), {}, {}, "", "expert", "")
    workspace.bundles.insert(case_id, bundle)
    workspace.holds.place(case_id, "admin")
    return case_id


def test_nothing_of_a_held_case_can_be_deleted(workspace, held):
    before, scenario = everything_saved(workspace, ["security_log"]), workspace.scenarios.all(held)[0].id
    for deletion in (
        lambda: workspace.delete_case(held, "expert"),
        lambda: workspace.scenarios.delete(held, scenario, "expert"),
        lambda: workspace.scenarios.replace(held, scenario, 1, {}, "expert"),
        lambda: workspace.bundles.remove(held, "0" * 64, "expert"),
    ):
        with pytest.raises(Held, match="legal hold"):
            deletion()
    workspace.clear_if_gone(held)
    workspace.tidy()
    assert everything_saved(workspace, ["security_log"]) == before
    assert workspace.security_log.newest(1)[0].event == "deletion-refused"


def test_every_table_of_a_cases_contents_is_held(workspace, held):
    query = "SELECT m.name FROM sqlite_master m, pragma_table_info(m.name) c WHERE c.name = 'case_id'"
    tables = {row[0] for row in workspace.database.rows(query)} - NOT_HELD
    assert "revisions" in tables
    for table in tables:
        with pytest.raises(Held):
            workspace.database.run(f"DELETE FROM {table}")


def test_work_goes_on_and_other_cases_can_go(workspace, held):
    assert save(workspace, held, 1, {"surface.roughness": 10}) == 2
    workspace.scenarios.save(held, "Another", 2, {}, "expert")
    workspace.delete_case(make_case(workspace))
    assert [case.id for case in workspace.cases.all()] == [held]


def test_the_commands_place_and_lift_a_hold(workspace, case_id, command):
    assert [command("cases", "hold", one)[0] for one in (case_id, case_id, "mistyped")] == [0, 2, 2]
    assert command("cases", "list")[1].endswith("\tlegal hold\n")
    with pytest.raises(InputError, match="legal hold"):
        workspace.delete_case(case_id)
    assert [command("cases", "release", case_id)[0] for _ in range(2)] == [0, 2]
    told = [entry.action for entry in workspace.cases.history(case_id)[:2]]
    assert told == ["Lifted the legal hold", "Put the case under a legal hold"]
    workspace.delete_case(case_id)
    assert workspace.cases.all() == []
