"""The manual's nginx blocks, between a client and the app, with a mock sign-in service."""

import base64
import http.client
import ssl
import threading
from contextlib import closing, contextmanager
from urllib.parse import urlencode

import pytest
from werkzeug import Request, Response
from werkzeug.serving import make_server

from tests.cache.making import PASSWORD, ROSTER
from tests.nginx import documented_block, nginx

SECRET = "s" * 32
CLAIMS = {"X-Remote-User": "admin", "X_Remote_User": "admin", "X-Auth-Request-User": "admin"}
FORM = {"Content-Type": "application/x-www-form-urlencoded"}


@contextmanager
def served(application):
    """Yields the port."""
    with make_server("127.0.0.1", 0, application, threaded=True) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server.port
        finally:
            server.shutdown()


@Request.application
def sign_in_service(request):
    """Its cookie is the name. An empty one stands for a service that admits someone without naming them."""
    if "name" not in request.cookies:
        return Response(status=401)
    return Response(headers={"X-Auth-Request-User": request.cookies["name"]})


@pytest.fixture
def office(new_office):
    proxy = {"PRIMAFACIE_PROXY_USER_HEADER": "X-Remote-User", "PRIMAFACIE_PROXY_SECRET": SECRET}
    return new_office(PRIMAFACIE_PATH_PREFIX="/evidence", **proxy).staffed()


def ask(origin, path, headers, body=None):
    unchecked = ssl.create_default_context()
    unchecked.check_hostname, unchecked.verify_mode = False, ssl.CERT_NONE
    with closing(http.client.HTTPSConnection(origin.removeprefix("https://"), context=unchecked)) as link:
        link.request("POST" if body else "GET", path, body, headers)
        response = link.getresponse()
        response.read()
        return response


def basic(name, password):
    return {"Authorization": "Basic " + base64.b64encode(f"{name}:{password}".encode()).decode()}


def sign_in_block(directive):
    return documented_block(directive).replace("THE-SAME-SECRET", SECRET)


def test_behind_a_file_of_passwords_a_colleague_is_only_themselves(office, tmp_path):
    (tmp_path / "evidence.htpasswd").write_text("admin:{PLAIN}first\nexpert:{PLAIN}second\n")
    with served(office.app.server) as port, nginx(tmp_path, port, sign_in_block("auth_basic ")) as origin:
        assert ask(origin, office.link("team"), basic("expert", "second")).status == 200
        for headers, status in [
            (basic("admin", "first"), 200),
            (basic("admin", "second"), 401),
            (basic("expert", "second") | CLAIMS, 403),
            (CLAIMS, 401),
        ]:
            assert ask(origin, "/evidence/accounts", headers).status == status, headers


def test_behind_a_sign_in_service_a_colleague_is_only_themselves(office, tmp_path):
    expert, claims = {"Cookie": "name=expert"}, basic("admin", "anything") | CLAIMS
    with served(office.app.server) as port, served(sign_in_service) as service:
        block = sign_in_block("auth_request ").replace(":4180", f":{service}")
        with nginx(tmp_path, port, block) as origin:
            for headers, status in [
                ({"Cookie": "name=admin"}, 200),
                (expert | claims, 403),
                ({"Cookie": "name="} | claims, 401),
                (claims, 401),
            ]:
                assert ask(origin, "/evidence/accounts", headers).status == status, headers
            assert ask(origin, "/evidence/signed-in", expert).status == 404
            over_a_megabyte = ROSTER + b"3,1960-01-02,1985-03-04,,%s\n" % (b"x" * 2000) * 600
            assert ask(origin, office.link("upload"), expert, over_a_megabyte).status == 200


def test_signing_in_leads_back_to_the_longest_link(office, tmp_path):
    link = office.link("surface", "v=1&a=").ljust(8100, "x")
    form = urlencode({"name": "expert", "password": PASSWORD, "next": link})
    with served(office.app.server) as port, nginx(tmp_path, port) as origin:
        assert ask(origin, link, {"Accept": "text/html"}).status == 401
        response = ask(origin, "/evidence/sign-in", FORM, form)
    assert (response.status, response.headers["Location"]) == (303, link)
