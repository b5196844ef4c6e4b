import gzip
import json
import socket
from types import SimpleNamespace

import pytest

from analytics.errors import InputError
from cache.jobs import Job
from tests.cache.making import PASSWORD, make_case
from tests.components.web.office import PAGE

NETWORK = "192.0.2.7"  # reserved for examples; it only ever appears in a WSGI environ
SECRET = "s" * 32
PROXY = {"PRIMAFACIE_PROXY_USER_HEADER": "X-Remote-User", "PRIMAFACIE_PROXY_SECRET": SECRET}


def connection(name, family=socket.AF_INET):
    return SimpleNamespace(family=family, getsockname=lambda: (name, 8050))


@pytest.mark.parametrize(
    "environ",
    [
        {},
        {
            "SERVER_NAME": "127.0.0.1",
            "HTTP_HOST": "127.0.0.1:8050",
            "gunicorn.socket": connection("127.0.0.1"),
        },
        {"SERVER_NAME": "::1", "REMOTE_ADDR": "::1", "HTTP_HOST": "[::1]:8050"},
        {
            "HTTP_REFERER": "https://mail.example/",
            "HTTP_SEC_FETCH_SITE": "cross-site",
            "HTTP_SEC_FETCH_DEST": "document",
        },
    ],
)
def test_on_loopback_with_no_accounts_it_just_opens(new_office, environ):
    assert new_office().client().get("/", environ_overrides=environ).status_code == 200


@pytest.mark.parametrize(
    "environ",
    [
        {"SERVER_NAME": "0.0.0.0"},
        {"SERVER_NAME": "::"},
        {"SERVER_NAME": NETWORK},
        {"SERVER_NAME": "waitress.invalid"},
        {"REMOTE_ADDR": NETWORK},
        {"REMOTE_ADDR": f"::ffff:{NETWORK}"},
        {"REMOTE_ADDR": ""},
        {"gunicorn.socket": connection(NETWORK)},
        {"gunicorn.socket": connection("127.0.0.1", family=None)},
        {"HTTP_X_FORWARDED_FOR": "127.0.0.1"},
        {"HTTP_X_FORWARDED_PROTO": "https"},
        {"HTTP_X_REAL_IP": NETWORK},
        {"HTTP_FORWARDED": "for=127.0.0.1"},
        {"HTTP_VIA": "1.1 proxy"},
        {"PROXY_PROTOCOL": "TCP4"},
        {"SERVER_PROTOCOL": "HTTP/1.0"},
        {"HTTP_ORIGIN": "https://firm.example", "HTTP_SEC_FETCH_SITE": "same-origin"},
    ],
)
def test_reached_in_any_other_way_it_asks_for_the_set_up_token(new_office, environ):
    office = new_office()
    client, case_id = office.client(), make_case(office.workspace, "local user")
    page = client.get(f"/cases/{case_id}", environ_overrides=environ)
    assert (page.status_code, "Set-up token" in page.text) == (401, True)
    assert office.workspace.setup_token() not in page.text
    assert office.open(client, "/", environ_overrides=environ).status_code == 401
    form = {"name": "first", "password": PASSWORD, "repeated": PASSWORD}
    assert client.post("/setup", data=form, environ_overrides=environ).status_code == 403
    assert client.get("/health", environ_overrides=environ).json == {"status": "ok"}


@pytest.mark.parametrize(
    "host", ["rebound.example", "localhost.rebound.example", "127.0.0.1.rebound.example", ""]
)
def test_with_no_accounts_it_answers_only_to_local_names(new_office, host):
    client = new_office().client()
    for path in ("/", "/sign-in", "/_dash-layout"):
        assert client.get(path, environ_overrides={"HTTP_HOST": host}).status_code in (400, 403)


@pytest.mark.parametrize(
    "headers",
    [
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"},
        {"Sec-Fetch-Site": "same-site"},
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:9999"},
        {"Origin": "null"},
    ],
)
def test_other_sites_can_send_nothing(office, headers):
    expert = office.client("expert")
    assert office.open(expert, "/", headers=headers).status_code == 403
    for path in ("/upload", "/sign-out", "/sign-in", office.link("archive")):
        assert expert.post(path, headers=headers).status_code == 403
    assert expert.get(office.link("jobs/x"), headers=headers).status_code == 403
    assert office.open(expert, "/", headers={"Origin": "http://localhost"}).status_code == 200


def test_another_site_may_link_to_a_page_but_not_embed_it(office):
    expert, cross = office.client("expert"), {"Sec-Fetch-Site": "cross-site"}
    kinds = ("document", "iframe", "script")
    statuses = [
        expert.get(office.link("team"), headers=cross | {"Sec-Fetch-Dest": kind}).status_code
        for kind in kinds
    ]
    assert statuses == [200, 403, 403]


def test_a_body_that_dash_would_read_differently_is_refused(office):
    expert, body = office.client("expert"), office.body(*office.listeners("opening"), "/")
    zipped = {"data": gzip.compress(json.dumps(body).encode()), "headers": {"Content-Encoding": "gzip"}}
    assert (
        expert.post("/_dash-update-component", content_type="application/json", **zipped).status_code == 400
    )
    odd_addresses = (body | {"state": [{"id": "address", "value": value}]} for value in (5, "http://["))
    for odd in (
        [],
        "x",
        body | {"state": []},
        body | {"output": []},
        body | {"streamCancel": {}},
        *odd_addresses,
    ):
        assert office.post(expert, odd).status_code == 400


def test_a_member_of_one_case_cannot_reach_another_through_it(office):
    own, outsider = make_case(office.workspace, "outsider"), office.client("outsider")
    theirs, key = office.case_id, f"{office.case_id}-key"
    for disguised in (f"{own}%3F{theirs}", f"{own}%252F..%252F{theirs}", f"{own}%23", f"{own}/../{theirs}"):
        assert outsider.post(f"/cases/{disguised}/archive").status_code == 404
    office.workspace.jobs.submit(Job(key, theirs, True, "waiting"))
    assert outsider.get(f"/cases/{own}/jobs/{key}").json == {"state": "idle"}
    office.fire(
        outsider, f"/cases/{own}/surface", "job-request", {"job-request": {"key": key, "action": "cancel"}}
    )
    assert office.workspace.jobs.get(key).state == "waiting"


def test_bodies_are_capped(office):
    expert, body = office.client("expert"), office.body(*office.listeners("opening"), "/")
    assert office.post(expert, body | {"padding": "x" * (5 << 20)}).status_code == 413
    assert office.sign_in(office.client(), "x" * 100_000).status_code == 413
    form = {"address": office.link("report"), "format": "html", "padding": "x" * (5 << 20)}
    assert "First confirm" in expert.post(office.link("exports/report"), data=form).json["error"]
    for path in ("/upload", "/import", office.link("exports/report")):
        huge = expert.post(path, data={"a": "b"}, environ_overrides={"CONTENT_LENGTH": str(3 << 30)})
        assert "larger than" in huge.json["error"]


def test_people_get_pages_and_scripts_get_json(office):
    attorney = office.client("attorney")
    assert "<h1>Not allowed</h1>" in attorney.get("/accounts", headers=PAGE).text
    assert "<h1>Not found</h1>" in attorney.get("/nowhere", headers=PAGE).text
    assert attorney.post(office.link("upload")).json == {"error": "Only an expert on this case can do that."}
    assert "signed out" in office.client().post("/upload").json["error"]


def test_answers_carry_the_policy_and_only_code_is_cached(office):
    expert = office.client("expert")
    for response in (expert.get(office.link("team")), office.open(expert, "/"), office.client().get("/")):
        policy = response.headers["Content-Security-Policy"]
        assert "default-src 'self'" in policy and "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy.partition("script-src")[2]
        assert response.headers["Cache-Control"] == "no-store"
    assert "no-store" not in expert.get("/assets/blocks.css").headers["Cache-Control"]


def test_under_a_prefix_nothing_answers_outside_it(new_office):
    office = new_office(PRIMAFACIE_PATH_PREFIX="/evidence").staffed()
    expert = office.client("expert")
    assert expert.get_cookie("primafacie_session", path="/evidence/")
    assert expert.get("/evidence").location.endswith("/evidence/")
    assert expert.get(office.link("team")).status_code == 200
    assert expert.get(f"/cases/{office.case_id}/team").status_code == 404
    assert office.open(office.client("outsider"), f"cases/{office.case_id}/team").status_code == 404


def test_a_name_in_a_header_means_nothing_by_default(office):
    headers = {"X-Remote-User": "expert", "X-Proxy-Secret": ""}
    assert office.client().get("/", headers=headers).status_code == 401


def test_a_trusted_proxy_vouches_for_enabled_accounts_with_its_secret(new_office):
    office = new_office(**PROXY)
    assert office.client().get("/").status_code == 401
    office.staffed().workspace.accounts.set_disabled("attorney", True)

    def status(name, secret=SECRET):
        headers = {"X-Remote-User": name, "X-Proxy-Secret": secret}
        return office.client().get(office.link("team"), headers=headers).status_code

    assert [status(name) for name in ("Expert", "outsider", "attorney", "local user", "")] == [
        200,
        404,
        403,
        403,
        401,
    ]
    assert [status("expert", secret) for secret in ("", "t" * 32, "é")] == [401] * 3


def test_a_proxy_without_a_secret_is_refused_at_start(new_office):
    with pytest.raises(InputError, match="PRIMAFACIE_PROXY_SECRET"):
        new_office(PRIMAFACIE_PROXY_USER_HEADER="X-Remote-User")
