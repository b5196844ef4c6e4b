import time

import pytest

from analytics.errors import InputError
from cache import accounts as accounts_module
from cache import sessions
from cache.accounts import HASHING, Throttled
from tests.cache.making import PASSWORD, files_holding, make_case


@pytest.fixture
def accounts(workspace):
    for name in ("admin", "expert"):
        workspace.accounts.add(name, PASSWORD)
    return workspace.accounts


def sign_in(workspace, name="expert"):
    return workspace.sessions.start(name, workspace.accounts.verify(name, PASSWORD, "here"))


def later(monkeypatch, seconds):
    moment = time.time() + seconds
    monkeypatch.setattr(time, "time", lambda: moment)


def test_neither_passwords_nor_tokens_are_stored(workspace, monkeypatch):
    monkeypatch.setattr(accounts_module, "HASHING", HASHING)
    workspace.accounts.add("expert", PASSWORD)
    token = sign_in(workspace)
    workspace.accounts.verify("typed-in-the-wrong-box", "expert", "here")
    assert files_holding(workspace.data_dir, "scrypt:32768:8:3$")
    for secret in (PASSWORD, token, "typed-in-the-wrong-box"):
        assert not files_holding(workspace.data_dir, secret)


def test_the_first_account_administers_and_takes_over_earlier_cases_only(workspace):
    earlier = make_case(workspace, "local user")
    workspace.accounts.add(" Admin ", PASSWORD)
    workspace.accounts.add("expert", PASSWORD)
    make_case(workspace, "expert")
    assert [(one.name, one.is_admin) for one in workspace.accounts.all()] == [
        ("admin", True),
        ("expert", False),
    ]
    assert workspace.members.roles("admin") == {earlier: "expert"}
    with pytest.raises(InputError, match="already has an administrator"):
        workspace.accounts.add("late", PASSWORD, only_first=True)


@pytest.mark.parametrize(
    ("name", "password"),
    [
        *((name, PASSWORD) for name in ("", "local user", "<b>", "ехpert", "x" * 65, "EXPERT", "a\nb")),
        *(("someone-with-a-long-name", word) for word in ("short", "a" * 20, "Someone-with-a-long-name")),
    ],
)
def test_bad_names_and_passwords_are_refused(accounts, name, password):
    with pytest.raises(InputError):
        accounts.add(name, password)


@pytest.mark.parametrize("name", ["expert", "nobody"])
def test_guessing_is_throttled_alike_for_known_and_unknown_names(accounts, name):
    assert [accounts.verify(name, "wrong", "here") for _ in range(5)] == [None] * 5
    with pytest.raises(Throttled):
        accounts.verify(name, PASSWORD, "here")


@pytest.mark.parametrize("relief", ["elsewhere", "waiting", "reset"])
def test_a_throttled_person_gets_back_in(accounts, monkeypatch, relief):
    for _ in range(5):
        accounts.verify("expert", "wrong", "here")
    if relief == "waiting":
        later(monkeypatch, accounts_module.PAUSE_SECONDS + 1)
    if relief == "reset":
        accounts.reset_password("expert", PASSWORD, "admin")
    assert accounts.verify("expert", PASSWORD, "there" if relief == "elsewhere" else "here")


def test_guessing_from_many_addresses_is_throttled_too(accounts):
    for number in range(50):
        accounts.verify("expert", "wrong", f"address {number}")
    with pytest.raises(Throttled):
        accounts.verify("expert", PASSWORD, "a new address")


def test_a_session_lapses_when_idle_although_its_page_polls(workspace, accounts, monkeypatch):
    token = sign_in(workspace)
    later(monkeypatch, sessions.IDLE_SECONDS - 60)
    assert workspace.sessions.account(token, is_activity=False).name == "expert"
    later(monkeypatch, 120)
    assert workspace.sessions.account(token, is_activity=True) is None


def test_a_busy_session_lapses_in_the_end(workspace, accounts, monkeypatch):
    token, hours = sign_in(workspace), 0
    while workspace.sessions.account(token, is_activity=True) and hours < 99:
        later(monkeypatch, 3601)
        hours += 1
    assert hours == 16


def test_a_password_changed_during_sign_in_gives_no_session(workspace, accounts):
    checked = accounts.verify("expert", PASSWORD, "here")
    accounts.change_password("expert", "quite another phrase")
    assert workspace.sessions.account(workspace.sessions.start("expert", checked), True) is None


def test_a_reset_is_entered_in_the_history_of_the_cases_that_it_opens(workspace, accounts, case_id):
    accounts.reset_password("expert", "quite another phrase", "admin")
    entry = workspace.cases.history(case_id)[0]
    assert (entry.author, entry.action) == ("admin", "Reset the password of expert")


def test_a_case_keeps_an_expert_who_can_sign_in(workspace, accounts, case_id):
    members = workspace.members
    members.change(case_id, "admin", "expert", "expert")
    accounts.set_disabled("admin", True)
    for role in ("attorney", None):
        with pytest.raises(InputError, match="at least one expert"):
            members.change(case_id, "expert", role, "expert")
    assert members.role(case_id, "expert") == "expert"
    accounts.set_disabled("admin", False)
    members.change(case_id, "expert", None, "expert")
    assert [member.account for member in members.of_case(case_id)] == ["admin"]
