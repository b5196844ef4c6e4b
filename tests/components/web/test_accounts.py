"""Signing in and out, the Accounts page, and the commands."""

import html
import io
import re

import pytest

from components.web.access.identity import COOKIE
from tests.cache.making import PASSWORD, make_case
from tests.components.web.office import PAGE, order, words

NEW = "quite another phrase"
MADE_PASSWORD = r"\w{4}-\w{4}-\w{4}-\w{4}"


def is_in(client):
    return client.get("/").status_code == 200


def test_the_token_makes_one_administrator_once(new_office, caplog):
    office, outside = new_office(), {"environ_overrides": {"SERVER_NAME": "0.0.0.0"}}
    client, case_id = office.client(), make_case(office.workspace, "local user")
    client.get("/", **outside)
    form = {"token": caplog.text.split()[-1], "name": "First", "password": PASSWORD, "repeated": PASSWORD}
    assert "differ" in client.post("/setup", data=form | {"repeated": NEW}, **outside).text
    assert client.post("/setup", data=form, **outside).status_code == 303
    assert [client.get(path).status_code for path in ("/accounts", f"/cases/{case_id}")] == [200, 200]
    assert office.client().post("/setup", data=form | {"name": "second"}, **outside).status_code == 403
    assert not is_in(office.client())


def test_signing_in_returns_to_the_link(office):
    client, link = (
        office.client(),
        office.link("pay", "v=1&pay.protected=%7B%22Sex%22%3A%22F%26M%22%7D&a.b=c+d"),
    )
    wanted = html.unescape(re.search('name="next" value="(.*?)"', client.get(link, headers=PAGE).text)[1])
    assert 'name="next" value="/cases' in office.sign_in(client, "expert", "wrong", next=wanted).text
    assert office.sign_in(client, " Expert", next=wanted).location == link


@pytest.mark.parametrize(
    "wanted",
    [
        "//other.example",
        "https://other.example/",
        "/\\other.example",
        "/\t/other",
        "/a/..//b",
        "/\n",
        "javascript:1",
    ],
)
def test_signing_in_never_leads_elsewhere(office, wanted):
    assert office.sign_in(office.client(), "expert", next=wanted).location == "/"


def test_the_cookie_is_hidden_from_scripts_and_secure_behind_tls(office):
    form = {"name": "expert", "password": PASSWORD}
    cookie = (
        office.client()
        .post("/sign-in", data=form, headers={"X-Forwarded-Proto": "https"})
        .headers["Set-Cookie"]
    )
    assert {"HttpOnly", "Secure", "SameSite=Lax"} <= set(cookie.split("; "))


def test_wrong_passwords_are_throttled_and_the_name_stays_text(office):
    client = office.client()
    assert [office.sign_in(client, "expert", "wrong").status_code for _ in range(6)] == [401] * 5 + [429]
    assert office.sign_in(client, "expert").status_code == 429
    assert "<script>" not in office.sign_in(client, '"><script>{{ 1 }}', next='"><script>').text


def test_signing_out_ends_that_session_even_for_a_copy_of_its_cookie(office):
    client, copy, other = office.client("expert"), office.client(), office.client("expert")
    copy.set_cookie(COOKIE, client.get_cookie(COOKIE).value)
    assert is_in(copy)
    client.post("/sign-out")
    assert [is_in(one) for one in (client, copy, other)] == [False, False, True]


def test_changing_ones_password_needs_the_old_one_and_ends_other_sessions(office):
    client, other = office.client("attorney"), office.client("attorney")
    form = {"old": PASSWORD, "password": NEW, "repeated": NEW}
    assert client.post("/password", data=form | {"old": "wrong"}).status_code == 400
    assert is_in(other)
    assert "is changed" in client.post("/password", data=form).text
    assert (is_in(client), is_in(other)) == (True, False)
    assert [office.sign_in(other, "attorney", word).status_code for word in (PASSWORD, NEW)] == [401, 303]


def test_an_administrator_adds_resets_disables_and_enables(office):
    admin, client = office.client("admin"), office.client()

    def press(button, typed=None):
        return office.fire(admin, "/accounts", button, {"account-name": typed})

    for button in ("add-account", {"account": "new", "do": "reset"}):
        password = re.search(MADE_PASSWORD, words(press(button, "New").json))[0]
        assert not is_in(client)
        office.sign_in(client, "new", password)
        assert is_in(client)
    press({"account": "new", "do": "disable"})
    assert (is_in(client), office.sign_in(client, "new", password).status_code) == (False, 401)
    press({"account": "new", "do": "enable"})
    assert (is_in(client), office.sign_in(client, "new", password).status_code) == (False, 303)
    assert order(press({"account": "admin", "do": "disable"}))["is_error"]
    assert is_in(admin)


def test_only_administrators_manage_accounts(office):
    expert = office.client("expert")
    assert office.open(expert, "/accounts").status_code == 403
    for address in ("/", office.link("team")):
        assert office.fire(expert, address, {"account": "expert", "do": "promote"}).status_code == 403
    office.fire(office.client("admin"), "/accounts", {"account": "expert", "do": "promote"})
    assert "outsider" in words(office.open(expert, "/accounts").json)


def test_the_first_account_by_command_closes_a_running_server(new_office, command):
    office = new_office()
    client = office.client()
    assert is_in(client)
    status, printed = command("accounts", "add", "first")
    assert (status, "as an administrator" in printed, is_in(client)) == (0, True, False)
    assert office.sign_in(client, "first", printed.split()[-1]).status_code == 303


def test_commands_reset_disable_and_recover(office, command, monkeypatch):
    expert = office.client("expert")
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{NEW}\n"))
    assert command("accounts", "reset", "expert", "--ask-password") == (0, "Reset the password of expert.\n")
    assert (is_in(expert), office.sign_in(expert, "expert", NEW).status_code) == (False, 303)
    assert f"cases recover {office.case_id}" in command("accounts", "disable", "expert")[1]
    assert "expert\tdisabled" in command("accounts", "list")[1]
    assert "no expert" in command("cases", "list")[1]
    assert command("cases", "recover", office.case_id, "expert")[0] == 2
    assert command("cases", "recover", office.case_id, "outsider")[0] == 0
    assert "command line" in words(office.open(office.client("outsider"), office.link("team")).json)


def test_a_mistyped_data_folder_is_not_backed_up(command, tmp_path):
    status, printed = command("backup", str(tmp_path / "copy"))
    assert (status, "not a data folder" in printed, list(tmp_path.iterdir())) == (2, True, [])
