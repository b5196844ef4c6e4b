"""The security log and legal holds, as people bring them about and as an administrator sees them."""

import json
import re
from pathlib import Path

from cache.safeguards import security_log
from tests.cache.making import PASSWORD, files_holding
from tests.components.web.office import CASE_NAME, order, words

NEW = "quite another phrase"


def logged(command, *options):
    entries = map(json.loads, command("log", "--json", *options)[1].splitlines())
    return [" ".join(filter(None, list(entry.values())[1:])) for entry in entries]


def test_signing_in_and_failing_to_are_logged_without_what_was_typed(office, command):
    office.workspace.accounts.set_disabled("outsider", True)
    earlier, client = len(logged(command)), office.client("expert")
    client.post("/password", data={"old": PASSWORD, "password": NEW, "repeated": NEW})
    client.post("/sign-out")
    office.sign_in(client, "typed-in-the-wrong-box", "expert")
    office.sign_in(client, "outsider")
    for _ in range(9):
        office.sign_in(client, "attorney", "a wrong password")
    assert logged(command)[earlier:] == [
        "signed-in expert 127.0.0.1",
        "password-changed expert",
        "signed-in expert 127.0.0.1",
        "signed-out expert 127.0.0.1",
        "unknown-name someone unknown 127.0.0.1",
        "disabled-name outsider 127.0.0.1",
        *["wrong-password attorney 127.0.0.1"] * 5,
        "throttled attorney 127.0.0.1",
    ]
    assert files_holding(office.workspace.data_dir, "wrong-box") == []


def test_every_event_is_in_the_manual():
    manual = (Path(__file__).parents[3] / "docs" / "accounts.md").read_text(encoding="utf-8")
    assert [event for event in security_log.EVENTS if f"`{event}`" not in manual] == []


def test_guessing_the_set_up_token_is_logged_once(new_office, command):
    client = new_office().client()
    for _ in range(3):
        client.post("/setup", data={"token": "guess"}, headers={"X-Forwarded-For": "192.0.2.7"})
    assert logged(command) == ["wrong-token someone unknown 192.0.2.7"]


def test_changes_of_accounts_are_logged_with_their_author(office, command):
    admin = office.client("admin")
    office.fire(admin, "/accounts", "add-account", {"account-name": "new"})
    for deed in ("promote", "demote", "reset", "disable", "enable"):
        office.fire(admin, "/accounts", {"account": "new", "do": deed})
    command("accounts", "disable", "new")
    events = "account-added admin-granted admin-revoked password-reset account-disabled account-enabled"
    assert logged(command, "--about", "New") == [
        *(f"{event} admin new" for event in events.split()),
        "account-disabled server's command line new",
    ]


def test_the_log_outlives_a_case_and_holds_nothing_of_it(office, command, monkeypatch):
    monkeypatch.setattr(security_log, "ROWS_AT_ONCE", 2)
    expert, admin, case_id = office.client("expert"), office.client("admin"), office.case_id
    office.client("attorney").post(office.link("archive"))
    office.fire(expert, office.link("team"), {"member": "attorney", "becomes": ""})
    office.fire(expert, office.link("case"), "delete-case", {"name-to-delete": CASE_NAME})
    assert files_holding(office.workspace.data_dir, "Telltale") == []
    assert logged(command, "--about", case_id) == [
        f"case-started expert {case_id}",
        f"member-attorney expert attorney {case_id}",
        f"archive-taken attorney {case_id}",
        f"member-removed expert attorney {case_id}",
        f"case-deleted expert {case_id}",
    ]
    assert command("log")[1].endswith(f"\texpert\tDeleted the case\t{case_id}\n")
    assert [bool(logged(command, "--since", day)) for day in ("2000-01-01", "2999-01-01")] == [True, False]
    assert command("log", "--since", "Monday")[0] == 2
    assert "Signed in" in words(office.open(admin, "/security").json)
    found = words(office.fire(admin, "/security", "log-search", {"log-search": office.link("team")}).json)
    assert (re.findall("Deleted the case|Signed in", found), found.count(case_id)) == (
        ["Deleted the case"],
        5,
    )


def test_only_an_administrator_holds_a_case_and_learns_nothing_of_it(office):
    expert, admin, case_page = office.client("expert"), office.client("admin"), office.link("case")
    link, lift = {"case-to-hold": f" https://firm.example{case_page} "}, {"lift": office.case_id}

    def delete():
        return order(office.fire(expert, case_page, "delete-case", {"name-to-delete": CASE_NAME}))

    for mistyped in ("", "0123456789abcdef", "http://["):
        assert order(office.fire(admin, "/security", "place-hold", {"case-to-hold": mistyped}))["is_error"]
    office.fire(admin, "/security", "place-hold", link)
    assert office.open(expert, "/security").status_code == 403
    for trigger in ("place-hold", "log-search", lift):
        assert office.fire(expert, case_page, trigger, link).status_code == 403
    assert "legal hold" in delete()["notice"]
    assert "delete-case" not in office.open(expert, case_page).text
    shown = office.open(admin, "/security").text
    assert ("Lift the hold" in shown, "Telltale" in shown) == (True, False)
    office.fire(admin, "/security", lift)
    assert delete()["notice"] == "The case is deleted."
