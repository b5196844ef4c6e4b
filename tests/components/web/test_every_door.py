"""Every route and callback that the app has, tried by those who should be kept out."""

import re

import pytest
from dash import Input, Output

from components.pages import site
from components.ui.needs import Declared, Need, add_callback, current_view
from tests.cache.making import ROSTER, everything_saved
from tests.components.web.office import CASE_NAME, PAGE, components

NO_SUCH_CASE = "0123456789abcdef"
# Anything added to these lists must give away nothing about any case.
OPEN_TO_ALL = {"/health", "/sign-in", "/sign-out", "/setup", "/assets/<path:filename>"}
OUTSIDE_CASES = {"/upload", "/import", "/flow-template.csv", "/password", "/", "/<path:path>"}
CALLBACKS_OUTSIDE_CASES = {
    "opening",
    "new-demo",
    "job-ticket",
    "refresh-jobs",
    "add-account",
    "place-hold",
    "log-search",
    '{"lift":["ALL"]}',
}
SWITCHED_OFF = {"/static/<path:filename>", "/_reload-hash"}


def routes(office, case_id):
    """Each rule, method and a URL that matches it, with every page of the case among them."""
    for rule in office.app.server.url_map.iter_rules():
        url = re.sub(r"<any\((\w+).*?>", r"\1", rule.rule.replace("<case_id>", case_id))
        for method in rule.methods:
            yield rule.rule, method, re.sub("<.*?>", "x", url)
    for page in ("", *site.case_pages(), "no-such-page"):
        yield "/cases/<case_id>/page", "GET", f"/cases/{case_id}/{page}?v=1"


def answer(response):
    return response.status_code, sorted(response.headers), response.data


def undeclared(office):
    config = office.app.server.config
    rules = office.app.server.url_map.iter_rules()
    names = {rule.rule for rule in rules if rule.endpoint not in config["ROUTE_NEEDS"]} - SWITCHED_OFF
    return names | (office.callbacks().keys() - config["CALLBACK_NEEDS"].keys())


def use_everything(office, name):
    """Presses, as `name`, every control that an expert is shown on any page. Then tries every route."""
    expert, client, case_id = office.client("expert"), office.client(name), office.case_id
    presses, statuses = [], set()
    for page in site.case_pages():
        address = office.link(page, "v=1&surface.roughness=10")
        drawn = [office.open(expert, address).json, office.fire(expert, address, "controls-request").json]
        ids = {str(props["id"]): props["id"] for props in components(drawn) if "id" in props}
        typed = dict.fromkeys(ids, CASE_NAME) | {"member-account": "outsider", "member-role": "expert"}
        presses += [
            office.body(callback, address, typed, one)
            for one in ids.values()
            for callback in office.listeners(one)
        ]
    for callback, spec in office.callbacks().items():
        if spec["inputs"][0]["id"] != "new-demo":  # anyone may start a case of their own
            presses.append(office.body(callback, office.link("surface"), trigger=spec["inputs"][0]["id"]))
    for body in presses:
        statuses.add(office.post(client, body).status_code)
    for rule, method, url in routes(office, case_id):
        if "<case_id>" in rule:
            statuses.add(
                client.open(url, method=method, data=ROSTER + b"3,1970-01-01,1990-01-01,,\n").status_code
            )
    return statuses


@pytest.fixture
def furnished(office):
    office.workspace.scenarios.save(office.case_id, "As filed", 1, {}, "expert")
    return office


def test_everything_says_whom_it_is_for(office):
    assert undeclared(office) == set()
    rules = {rule.rule for rule in office.app.server.url_map.iter_rules() if not rule.rule.startswith("/_")}
    assert {rule for rule in rules if "<case_id>" not in rule} == OPEN_TO_ALL | OUTSIDE_CASES | {
        "/static/<path:filename>"
    }
    needs = office.app.server.config["CALLBACK_NEEDS"]
    outside = [
        spec for name, spec in office.callbacks().items() if needs[name] not in (Need.MEMBER, Need.EXPERT)
    ]
    assert {spec["inputs"][0]["id"] for spec in outside} == CALLBACKS_OUTSIDE_CASES


def test_what_does_not_say_so_is_noticed_and_refused_to_everybody(new_office):
    office = new_office().staffed()
    office.app.server.add_url_rule("/forgotten", "forgotten", lambda: "secret")
    office.app.callback(Output("a", "title"), Input("b", "title"))(lambda _: "secret")
    assert undeclared(office) == {"/forgotten", "a.title"}
    expert, body = office.client("expert"), office.body("a.title", None)
    assert expert.get("/forgotten").status_code == 404
    assert office.post(expert, body).status_code == 400
    body["state"] = [{"id": "address", "property": "data", "value": office.link("team")}]
    assert office.post(expert, body).status_code == 404


def test_a_stranger_gets_nothing(office):
    stranger, before = office.client(), everything_saved(office.workspace)
    for rule, method, url in routes(office, office.case_id):
        if rule not in OPEN_TO_ALL:
            assert stranger.open(url, method=method).status_code == (404 if rule in SWITCHED_OFF else 401), (
                url
            )
    for name in office.callbacks():
        assert office.post(stranger, office.body(name, office.link("surface"))).status_code == 401, name
    assert everything_saved(office.workspace) == before


@pytest.mark.parametrize("name", ["outsider", "admin"])
def test_a_non_member_cannot_tell_a_case_from_none(office, name):
    client = office.client(name)
    before = everything_saved(office.workspace)
    for (rule, method, url), (*_, other) in zip(
        routes(office, office.case_id), routes(office, NO_SUCH_CASE), strict=True
    ):
        for headers in ({}, PAGE) if "<case_id>" in rule else ():
            real, imagined = (client.open(one, method=method, headers=headers) for one in (url, other))
            assert real.status_code == 404, url
            assert answer(real) == answer(imagined), url
    for callback in office.callbacks():
        bodies = (office.body(callback, f"/cases/{one}/surface") for one in (office.case_id, NO_SUCH_CASE))
        real, imagined = (office.post(client, body) for body in bodies)
        assert real.status_code == 404, callback
        assert answer(real) == answer(imagined), callback
    for page in ("/", "/accounts"):
        assert not re.search(f"Telltale|{office.case_id}", office.open(client, page).text)
    assert everything_saved(office.workspace) == before


def test_a_case_callback_runs_for_nobody_without_a_case(office):
    admin, needs = office.client("admin"), office.app.server.config["CALLBACK_NEEDS"]
    for name in office.callbacks():
        if needs[name] in (Need.MEMBER, Need.EXPERT):
            for address in (None, "/", "/accounts", "/cases/", "/cases"):
                assert office.post(admin, office.body(name, address)).status_code == 404, name


def test_an_attorney_can_change_nothing(furnished):
    workspace, unsaved = furnished.workspace, ("sessions", "history", "security_log")
    before, history = everything_saved(workspace, unsaved), workspace.cases.history(furnished.case_id)
    assert {200, 403} <= use_everything(furnished, "attorney")
    assert everything_saved(workspace, unsaved) == before
    added = workspace.cases.history(furnished.case_id)[: -len(history)]
    assert all(entry.action.startswith("Exported") for entry in added)


def test_the_same_walk_by_an_expert_does_change_things(furnished):
    use_everything(furnished, "expert")
    assert furnished.workspace.cases.get(furnished.case_id) is None


def test_the_walk_notices_a_callback_that_asks_too_little(furnished):
    def careless(_):
        view = current_view()
        view.workspace.cases.rename(view.case, "Renamed", view.user)

    add_callback(furnished.app, Declared(Need.MEMBER, careless, (Input("careless", "n_clicks"),), {}))
    use_everything(furnished, "attorney")
    assert furnished.workspace.cases.get(furnished.case_id).name == "Renamed"
