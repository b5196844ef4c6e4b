import pytest

from analytics.errors import InputError


@pytest.fixture
def scenarios(workspace, case_id):
    workspace.scenarios.save(case_id, "As filed", 1, {}, "first")
    workspace.scenarios.save(case_id, "Defence prior", 1, {"surface.roughness": 0.1}, "first")
    return workspace.scenarios


def test_a_name_that_is_taken_is_never_overwritten(scenarios, case_id):
    with pytest.raises(InputError, match="first has already saved"):
        scenarios.save(case_id, "defence  PRIOR", 1, {"surface.roughness": 5}, "second")
    assert scenarios.all(case_id)[1].changes == {"surface.roughness": 0.1}


def test_a_replacement_is_refused_to_someone_who_has_not_seen_the_last_one(workspace, scenarios, case_id):
    seen = scenarios.all(case_id)[1]
    scenarios.replace(case_id, seen.id, 1, {"surface.roughness": 5}, "second")
    with pytest.raises(InputError, match="colleague"):
        scenarios.replace(case_id, seen.id, 1, {"surface.roughness": 7}, "third")
    with pytest.raises(InputError, match="colleague"):
        scenarios.delete(case_id, seen.id, "third")
    assert scenarios.all(case_id)[1].changes == {"surface.roughness": 5}
    assert "Deleted the scenario “Defence prior” (surface.roughness = 0.1)" in [
        entry.action for entry in workspace.cases.history(case_id)
    ]


def test_there_is_one_opinion_of_record_and_it_is_not_displaced_unseen(scenarios, case_id):
    filed, defence = scenarios.all(case_id)
    scenarios.mark(case_id, filed.id, None, "first")
    with pytest.raises(InputError, match="colleague"):
        scenarios.mark(case_id, defence.id, None, "second")
    with pytest.raises(InputError, match="opinion of record"):
        scenarios.replace(case_id, filed.id, 1, {}, "second")
    scenarios.mark(case_id, defence.id, filed.id, "second")
    assert [one.of_record for one in scenarios.all(case_id)] == [False, True]
    scenarios.mark(case_id, None, defence.id, "second")
    assert scenarios.of_record(case_id) is None


def test_another_case_cannot_reach_a_scenario_by_its_id(scenarios, case_id):
    with pytest.raises(InputError):
        scenarios.delete("another", scenarios.all(case_id)[0].id, "second")
    assert len(scenarios.all(case_id)) == 2
