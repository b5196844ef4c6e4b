"""A real nginx on loopback, set up with the blocks that the manual gives."""

import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager

from tests.browser.driving import ROOT, free_port
from tests.prerequisites import missing

MANUAL = (ROOT / "docs" / "deployment.md").read_text(encoding="utf-8")
CERTIFY = (
    "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test "
    "-keyout evidence.key -out evidence.crt"
)


def documented_block(directive):
    [block] = [one for one in re.findall(r"```nginx\n(.*?)```", MANUAL, re.DOTALL) if directive in one]
    return block


@contextmanager
def nginx(folder, upstream_port, in_location=""):
    """Yields the origin."""
    if not (shutil.which("nginx") and shutil.which("openssl")):
        missing("the proxy's set-up is tested with nginx and openssl, which are not both on PATH")
    port, location = free_port(), "location /evidence/ {"
    site = documented_block("listen 443").replace("listen 443", f"listen 127.0.0.1:{port}")
    site = site.replace(":8050", f":{upstream_port}").replace(location, f"{location}\n{in_location}")
    site = re.sub("/etc/(ssl|nginx)", str(folder), site)
    scratch = "".join(
        f"{kind}_temp_path {folder};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    process = f"daemon off; master_process off; error_log stderr; pid {folder}/pid; events {{}}"
    (folder / "nginx.conf").write_text(
        f"{process} http {{ access_log {folder}/access.log; {scratch} {site} }}"
    )
    subprocess.run(CERTIFY.split(), cwd=folder, check=True, capture_output=True)
    command = ["nginx", "-e", "stderr", "-c", folder / "nginx.conf"]
    with (folder / "error.log").open("w") as errors, subprocess.Popen(command, stderr=errors) as proxy:
        try:
            while proxy.poll() is None and not _is_listening(port):
                time.sleep(0.05)
            assert proxy.poll() is None, (folder / "error.log").read_text()
            yield f"https://127.0.0.1:{port}"
        finally:
            proxy.kill()


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
