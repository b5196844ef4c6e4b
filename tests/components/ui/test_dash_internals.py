"""Each of these fails when an upgrade of Dash changes a part that components/ui/dash_internals.py uses."""

import inspect
import os
import re
import sys
import time
from pathlib import Path

import dash
import psutil
import pytest
from dash import Dash, DiskcacheManager, Input, Output, State, dcc, html
from flask import request

from cache.disk_store import DiskStore
from components.ui import dash_internals as internals
from tests.browser.driving import FAIR_SHARE

# A key that is not listed here may make Dash do something that the guard has not checked.
KEYS_OF_A_CALLBACK = {"output", "outputs", "inputs", "state", "changedPropIds"}
BODY = {
    "output": "out.data",
    "outputs": {"id": "out", "property": "data"},
    "inputs": [{"id": "in", "property": "data", "value": "ticket"}],
    "state": [{"id": name, "property": "data", "value": f"{name} value"} for name in ("first", "last")],
}


@pytest.fixture
def app(tmp_path):
    (tmp_path / "style.css").write_text("p {}")
    app = Dash("bare", assets_folder=str(tmp_path), shared_storage=None, enable_mcp=False)
    app.layout = html.Div([dcc.Store(name) for name in ("in", "out", "first", "last")])
    return app


def declare(app, handler, **options):
    states = State("first", "data"), State("last", "data")
    app.callback(Output("out", "data"), Input("in", "data"), *states, **options)(handler)


def post(app, **query):
    return app.server.test_client().post(f"/{internals.CALLBACK_ROUTE}", json=BODY, query_string=query)


@pytest.mark.parametrize(
    "component",
    [html.P("a", **{"data-a": 1}), dcc.Graph(id={"figure": "a"}), dcc.Dropdown(["a"], None)],
    ids=lambda component: type(component).__name__,
)
def test_a_component_becomes_what_dash_makes_of_it(component):
    assert internals.component_as_dict(component, dict) == component.to_plotly_json()


def test_dashs_routes_are_known(app):
    rules = {rule.endpoint: rule.rule for rule in app.server.url_map.iter_rules()}
    assert [rules.pop(name) for name in internals.asset_endpoints(app)] == ["/assets/<path:filename>"]
    switched_off = {"/static/<path:filename>", "/_reload-hash"}
    assert set(rules.values()) - switched_off == {f"/{name}" for name in internals.DASH_ROUTES}
    scripts = re.findall(r'<script src="/([^"]+)"', app.server.test_client().get("/").text)
    assert {script.startswith(internals.SCRIPTS_FOLDER) for script in scripts} == {True}


def test_dash_runs_the_callback_that_is_read_from_the_request(app):
    declare(app, lambda *values: [values[-1], *internals.asked_callback(request)])
    assert post(app).json["response"]["out"]["data"] == ["last value", "out.data", "last", "last value"]
    told_to_browser = app.server.test_client().get("/_dash-dependencies").json
    assert internals.callback_names(app) == {one["output"] for one in told_to_browser} == {"out.data"}


def test_dash_reads_nothing_else_from_a_request_body():
    source = "".join(path.read_text(encoding="utf-8") for path in Path(dash.__file__).parent.rglob("*.py"))
    keys = set(re.findall(r'\bbody(?:\.get\(|\[)\s*"(\w+)"', source))
    assert {key for key in keys if not key.startswith("stream")} == KEYS_OF_A_CALLBACK


@pytest.mark.parametrize("method", ["call_job_fn", "terminate_job"])
def test_the_manager_overrides_what_dash_has(method):
    ours, theirs = (vars(kind)[method] for kind in (internals.SpawningManager, DiskcacheManager))
    assert list(inspect.signature(ours).parameters) == list(inspect.signature(theirs).parameters)


def test_a_background_callback_runs_in_a_fresh_process_and_only_if_it_may(app, tmp_path, monkeypatch):
    def report(ticket, *_):
        return [ticket, os.getpid(), hasattr(sys, "left_by_the_parent")]

    monkeypatch.setattr(sys, "left_by_the_parent", True, raising=False)  # a fork would have this
    monkeypatch.setenv("PYTHONPATH", str(FAIR_SHARE), prepend=os.pathsep)
    asked, started = [], []

    def start(ticket, spawn):
        asked.append(ticket)
        started.append(spawn() if len(asked) > 1 else 0)
        return started[-1]

    declare(
        app, report, background=True, manager=internals.SpawningManager(DiskStore(tmp_path / "jobs"), start)
    )
    job = post(app).json
    assert (asked, started) == (["ticket"], [0])
    assert post(app, cacheKey=job["cacheKey"], job=job["job"]).status_code == 204  # so it asks no more

    job = post(app).json
    pid = started[-1]
    deadline = time.monotonic() + 120
    while psutil.pid_exists(pid) and time.monotonic() < deadline:
        time.sleep(0.05)
    result = post(app, cacheKey=job["cacheKey"], job=job["job"]).json["response"]["out"]["data"]
    assert result == ["ticket", pid, False]
