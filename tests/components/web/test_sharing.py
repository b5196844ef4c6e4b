"""Sharing the machine, as people meet it: the cap, presenting, disabling, and the administrators' list."""

import os
import re
import threading
import time
from types import SimpleNamespace

import pytest

import app
from cache.engine import NotReady, ServerEngine
from cache.jobs import Job, Owner
from cache.jobs.shares import MOST_RUNS
from tests.components.web.office import components, order, words


def put_on_board(office, person, name, is_sampler, state="waiting"):
    job = Job(
        f"{office.case_id}-{name}", office.case_id, is_sampler, state, person, owner=Owner.of(os.getpid())
    )
    assert office.workspace.jobs.submit(job)
    return job


def test_waiting_work_is_called_waiting(office):
    for number in range(2):
        put_on_board(office, "expert", number, True, "running")
    run, fit = put_on_board(office, "expert", "run", True), put_on_board(office, "expert", "fit", False)
    client = office.client("attorney")
    told = [client.get(f"/cases/{office.case_id}/jobs/{job.key}").json for job in (run, fit)]
    assert [(one["state"], one["text"]) for one in told] == [
        ("waiting", "Waiting in line behind 2 other runs."),
        ("waiting", "Waiting for its turn."),
    ]


def test_a_run_beyond_the_cap_is_refused_with_the_reason(office, monkeypatch):
    page = SimpleNamespace(title="Surface", blocks=lambda study: study.engine.sample(abs, 1))
    monkeypatch.setattr("components.web.shell.jobs.live_page", lambda _: page)
    with pytest.raises(NotReady) as idle:
        ServerEngine(office.workspace, office.case_id, "expert").sample(abs, 1)
    for number in range(MOST_RUNS):
        put_on_board(office, "expert", number, True)
    asked = {"job-request": {"key": idle.value.job.key, "action": "start"}}
    refusal = order(office.fire(office.client("expert"), office.link("surface"), "job-request", asked))
    assert "already have 8 MCMC runs" in refusal["notice"]
    assert office.workspace.jobs.get(idle.value.job.key) is None


def test_administrators_see_and_cancel_jobs_and_learn_nothing_of_the_case(office):
    board, admin = office.workspace.jobs, office.client("admin")
    run, fit = put_on_board(office, "expert", "run", True), put_on_board(office, "attorney", "fit", False)
    board.update(run, state="running", started_at=time.time(), share_done=0.4)
    page = office.open(admin, "/jobs")
    assert re.search("expert MCMC run Running, 40% done .* attorney Fit Waiting", words(page.json))
    assert not re.search(f"Telltale|{office.case_id}", page.text)

    buttons = [props["id"] for props in components(page.json) if isinstance(props.get("id"), dict)]
    expert = office.client("expert")
    assert office.open(expert, "/jobs").status_code == office.fire(expert, "/", buttons[0]).status_code == 403
    assert "MCMC" not in words(office.fire(admin, "/jobs", buttons[0]).json)
    assert "Nothing is running" in words(office.fire(admin, "/jobs", buttons[1]).json)
    assert [board.get(job.key).state for job in (run, fit)] == ["cancelled", "failed"]
    assert "administrator" in board.get(fit.key).message
    assert office.workspace.cases.history(office.case_id)[0].author == "admin"


def test_disabling_an_account_stops_its_jobs_and_no_others(office, monkeypatch):
    people = ("expert", "attorney", "outsider")
    jobs = [put_on_board(office, name, f"{name}{kind}", kind) for name in people for kind in (True, False)]
    office.fire(office.client("admin"), "/accounts", {"account": "expert", "do": "disable"})
    monkeypatch.setattr(os, "umask", lambda _: 0)
    assert app.main(["accounts", "disable", "attorney", "--data-dir", str(office.workspace.data_dir)]) == 0
    assert [office.workspace.jobs.get(job.key).state for job in jobs] == ["cancelled"] * 4 + ["waiting"] * 2


def test_others_requests_stand_aside_for_a_presenters(office, monkeypatch):
    monkeypatch.setattr("cache.jobs.dispatcher.COURTESY_SECONDS", 60)
    served, began, overtaken = [], threading.Event(), threading.Event()

    def answer(view):
        if view.user == "expert":
            began.set()
            overtaken.wait(0.3)
        served.append(view.user)
        overtaken.set()
        return []

    monkeypatch.setattr("components.web.shell.live.answer", answer)
    presenter, other = office.client("expert"), office.client("attorney")
    assert presenter.post(f"/cases/{office.case_id}/presenting").status_code == 204

    def ask(client):
        client.post(f"/cases/{office.case_id}/answer", data={"address": office.link("surface")})

    presenting = threading.Thread(target=ask, args=(presenter,))
    presenting.start()
    assert began.wait(20)
    ask(other)
    presenting.join()
    assert served == ["expert", "attorney"]
