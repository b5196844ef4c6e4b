"""Trusted proxies, uploads under waitress, and the commands that the manual gives."""

import http.client
import random
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import closing
from unittest.mock import Mock

import pytest
from gunicorn.config import Config
from waitress import wasyncore

from analytics.errors import InputError
from components.cli.serve import default_workers, serve
from components.web.access.forwarding import client_address
from components.web.access.identity import COOKIE
from components.web.waitress_server import guarded_server
from tests.cache.making import PASSWORD, make_case
from tests.nginx import MANUAL
from tests.prerequisites import missing

# These addresses only ever appear in a WSGI environ.
BRIDGE, DESK, OTHER_DESK = "172.17.0.1", "192.0.2.7", "192.0.2.8"


def test_behind_a_trusted_proxy_one_desk_cannot_lock_out_another(new_office, caplog):
    def sign_in(office, desk, password):
        through = {"REMOTE_ADDR": BRIDGE, "HTTP_X_FORWARDED_FOR": desk}
        form = {"name": "expert", "password": password}
        return office.client().post("/sign-in", data=form, environ_overrides=through).status_code

    unaware = new_office().staffed()
    for office, elsewhere in ((unaware, 429), (new_office(PRIMAFACIE_TRUSTED_PROXIES=BRIDGE), 303)):
        assert [sign_in(office, DESK, "wrong") for _ in range(6)] == [401] * 5 + [429]
        assert sign_in(office, OTHER_DESK, PASSWORD) == elsewhere
    assert caplog.text.count(f"Ignored X-Forwarded-For from {BRIDGE}") == 1


def test_only_trusted_proxies_are_believed(new_office):
    server = new_office(PRIMAFACIE_TRUSTED_PROXIES="172.17.0.0/16, 2001:db8::1").app.server
    for peer, forwarded, sender in [
        (BRIDGE, f"{OTHER_DESK}, {DESK}", DESK),
        ("127.0.0.1", f"{OTHER_DESK}, {DESK}, 172.17.9.9", DESK),
        (DESK, OTHER_DESK, DESK),
        (f"::ffff:{BRIDGE}", f"{DESK}:50123", DESK),
        ("2001:db8::1", "[2001:db8::7]:50123", "2001:db8::7"),
        ("", DESK, DESK),
        (BRIDGE, "", BRIDGE),
        (BRIDGE, f"{DESK}, Telltale", BRIDGE),
        (BRIDGE, "fe80::1%Telltale", "fe80::1"),
    ]:
        with server.test_request_context(
            environ_overrides={"REMOTE_ADDR": peer, "HTTP_X_FORWARDED_FOR": forwarded}
        ):
            assert client_address() == sender, (peer, forwarded)


@pytest.mark.parametrize("setting", ["nginx", "*", "0.0.0.0/0", "::/0"])
def test_a_proxy_that_is_no_address_or_is_everybody_is_refused_at_start(new_office, setting):
    with pytest.raises(InputError, match="PRIMAFACIE_TRUSTED_PROXIES"):
        new_office(PRIMAFACIE_TRUSTED_PROXIES=setting)


@pytest.mark.parametrize("is_chunked", [False, True])
def test_waitress_stores_only_a_signed_in_upload_and_only_in_the_data_folder(office, monkeypatch, is_chunked):
    large = make_case(office.workspace, content=random.Random(1).randbytes(2 << 20))
    cookie = {"Cookie": f"{COOKIE}={office.client('expert').get_cookie(COOKIE).value}"}
    folders, make_file = [], tempfile.TemporaryFile
    monkeypatch.setattr(
        tempfile,
        "TemporaryFile",
        lambda *given, **named: folders.append(named.get("dir")) or make_file(*given, **named),
    )
    server = guarded_server(office.app.server, listen="127.0.0.1:0", threads=1)
    running = threading.Thread(target=server.run, daemon=True)
    running.start()

    def post(path, body, headers):
        with closing(http.client.HTTPConnection("127.0.0.1", int(server.effective_port), timeout=60)) as link:
            link.request("POST", path, iter([body]) if is_chunked and body else body, headers)
            answer = link.getresponse()
            return answer.status, answer.read()

    try:
        _, archive = post(f"/cases/{large}/archive", b"", cookie)
        assert post("/import", archive, {})[0] == 401
        assert post("/sign-in", archive, {"Content-Type": "application/x-www-form-urlencoded"})[0] == 413
        assert post("/import", archive, cookie | {"Sec-Fetch-Site": "cross-site"})[0] == 403
        assert folders == []
        assert post("/import", archive, cookie)[0] == 200
        assert folders == [office.workspace.data_dir]
    finally:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
        running.join(60)


def test_the_documented_gunicorn_command_opens_no_control_socket_and_keeps_no_access_log():
    arguments = shlex.split(re.search("`gunicorn (-.*?)`", MANUAL)[1])
    options = Config().parser().parse_args(arguments)
    assert (options.control_socket_disable, options.accesslog, options.args) == (True, None, ["app:server"])


def test_systemd_accepts_the_documented_unit(tmp_path):
    if not shutil.which("systemd-analyze"):
        missing("the documented unit is verified with systemd-analyze, which is not on PATH")
    unit = re.search(r"```ini\n(.*?)```", MANUAL, re.DOTALL)[1]
    (tmp_path / "primafacie.service").write_text(
        unit.replace("/opt/primafacie/bin/primafacie", sys.executable)
    )
    command = ["systemd-analyze", "verify", "--man=no", tmp_path / "primafacie.service"]
    verified = subprocess.run(command, capture_output=True, text=True)
    # A misspelt key is only a warning.
    assert (verified.returncode, "primafacie" in verified.stdout + verified.stderr) == (0, False), verified


@pytest.mark.parametrize("setting", ["", " 3", "0", "auto"])
def test_the_number_of_workers_may_be_left_empty_but_not_be_nonsense(monkeypatch, tmp_path, setting):
    for name in [name for name in sys.modules if name.startswith("gunicorn")]:
        monkeypatch.delitem(sys.modules, name)  # it reads the setting as it is imported
    monkeypatch.setitem(sys.modules, "gunicorn.arbiter", arbiter := Mock())
    monkeypatch.setenv("WEB_CONCURRENCY", setting)
    if setting in ("0", "auto"):
        with pytest.raises(InputError, match="WEB_CONCURRENCY"):
            serve("127.0.0.1", 0, tmp_path / "data")
    else:
        serve("127.0.0.1", 0, tmp_path / "data")
        assert arbiter.Arbiter.call_args.args[0].cfg.workers == (3 if setting else default_workers())
