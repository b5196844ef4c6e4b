"""Scenarios, the status line, members and following, as the server sees them."""

import pytest

from components.web.shell.status import UNCOMPARED
from tests.cache.making import ROSTER, everything_saved
from tests.components.web.office import components, order, words


@pytest.fixture
def expert(office):
    """Has saved a scenario, and made it the opinion of record."""
    client = office.client("expert")
    filed = office.link("surface", "v=1&surface.roughness=10&surface.tilt=0&flow.sheet=draft")
    assert (
        "is saved"
        in order(office.fire(client, filed, "save-scenario", {"scenario-name": "As filed"}))["notice"]
    )
    office.fire(client, office.link("team"), {"scenario": 1, "do": "mark", "record": 0})
    return client


def status(office, client, query):
    drawn = components(office.open(client, office.link("case", query)).json)
    return next(props for props in drawn if props.get("id") == "status")["children"]


def test_a_scenario_holds_what_differs_and_no_draft(office, expert):
    assert office.workspace.scenarios.of_record(office.case_id).changes == {"surface.roughness": 10}


def test_a_view_that_differs_says_so_and_links_back(office, expert):
    assert words(status(office, expert, "")) == "Opinion of record: As filed"
    line = status(office, office.client("attorney"), "v=1&surface.roughness=11")
    assert "Differs from the opinion of record" in words(line)
    assert "Save for the case" not in words(line)
    assert [props["href"] for props in components(line) if "href" in props] == [
        office.link("case", "v=1&surface.roughness=10.0")
    ]


def test_a_link_that_reads_the_data_another_way_says_so(office):
    line = status(office, office.client("attorney"), "v=1&flow.start=1990-01-01")
    assert "reads the data another way" in words(line)


def test_a_choice_of_what_is_drawn_is_no_difference(office, expert, monkeypatch):
    assert any(UNCOMPARED.values())
    monkeypatch.setitem(UNCOMPARED, "surface", UNCOMPARED["surface"] | {"threshold"})
    line = status(office, expert, "v=1&surface.roughness=10&surface.threshold=0.9")
    assert words(line) == "Opinion of record: As filed"


def test_the_same_settings_saved_in_a_later_revision_are_no_difference(office, expert):
    office.fire(expert, office.link("surface", "v=1&surface.roughness=10"), "save-settings")
    assert (
        office.workspace.cases.history(office.case_id)[0].action == "Saved settings: surface.roughness = 10.0"
    )
    assert words(status(office, expert, "v=2")) == "Opinion of record: As filed"


def test_new_data_differs_and_the_scenario_keeps_the_old(office, expert):
    replaced = ROSTER.replace(b"layoff", b"quit")
    expert.post(office.link("upload"), data=replaced, headers={"X-File-Name": "roster.csv"})
    assert "Differs" in words(status(office, expert, "v=2&surface.roughness=10"))
    assert "Opinion of record: As filed This is revision 1 of 2" in words(status(office, expert, ""))


def test_a_removed_member_is_out_at_once(office, expert):
    attorney = office.client("attorney")
    assert office.open(attorney, office.link("team")).status_code == 200
    office.fire(expert, office.link("team"), {"member": "attorney", "becomes": ""})
    assert office.open(attorney, office.link("team")).status_code == 404
    assert (
        "at least one expert"
        in order(office.fire(expert, office.link("team"), {"member": "expert", "becomes": ""}))["notice"]
    )


def test_a_team_page_opened_earlier_cannot_undo_a_change_of_members(office, expert):
    members, team = office.workspace.members, office.link("team")
    members.change(office.case_id, "attorney", None, "expert")
    refusal = order(office.fire(expert, team, {"member": "attorney", "becomes": "expert"}))
    assert "attorney has been removed from the case" in refusal["notice"]
    assert members.role(office.case_id, "attorney") is None

    chosen = {"member-account": "outsider", "member-role": "attorney"}
    office.fire(expert, team, "add-member", chosen)
    office.fire(expert, team, {"member": "outsider", "becomes": "expert"})
    assert "has been added" in order(office.fire(expert, team, "add-member", chosen))["notice"]
    assert members.role(office.case_id, "outsider") == "expert"


def test_a_screen_is_shared_only_while_followed_and_leaves_no_record(office, expert):
    attorney = office.client("attorney")
    before = everything_saved(office.workspace)

    def say(client, **report):
        return client.post(office.link("presence"), json=report).json

    shown = office.link("surface", "v=1&surface.roughness=3")
    say(expert, url=shown)
    assert say(attorney, following="expert") == {"followers": [], "url": None}
    for elsewhere in ("https://other.example/", "/cases/another/surface", office.link("archive"), "http://["):
        assert say(expert, url=elsewhere)["followers"] == ["attorney"]
        assert say(attorney, following="expert")["url"] is None
    say(expert, url=f"https://other.example{shown}&flow.sheet=draft")
    assert say(attorney, following="expert")["url"] == shown
    assert say(attorney)["url"] is None
    say(attorney, leaving="expert")
    assert say(expert)["followers"] == []
    assert everything_saved(office.workspace) == before
