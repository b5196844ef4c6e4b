"""Where compiled code goes, and that no child outlives its server."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from cache import places
from tests.browser.driving import ROOT, survivors

# It has no handler for SIGTERM, like a server under waitress.
SERVER = """
import functools, itertools, sys, time
from analytics.records.formats.isolation import isolated
from cache.compiling import start_compiling
from cache.jobs.processes import spawn

start_compiling()
spawn(functools.partial(time.sleep, 600))
reading = isolated(itertools.starmap, sum, [([],), (range(10**14),)])  # which holds the GIL
print(next(reading), flush=True)
sys.stdin.read()
"""


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_the_compiler_a_sampler_and_a_reader_end_with_their_server(ending, tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", SERVER], cwd=ROOT, env=environment, **pipes) as server:
        assert server.stdout.readline() == b"0\n"
        children = psutil.Process(server.pid).children()
        server.send_signal(ending)
    assert len(children) >= 3
    assert survivors(children) == []


def test_a_thread_keeps_watch_where_the_kernel_cannot():
    child = "from analytics import lifeline as l; import sys, time; l._kernel_will_kill = bool; "
    child += "l.end_with(int(sys.argv[1])); print(flush=True); time.sleep(600)"
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as parent:
        command = [sys.executable, "-c", child, str(parent.pid)]
        watching = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE)
        watching.stdout.readline()
        process = psutil.Process(watching.pid)
        assert watching.poll() is None
        parent.kill()
    assert survivors([process]) == []
    watching.wait()


@pytest.fixture
def choose(tmp_path, monkeypatch):
    """The place chosen, for sources and a home in `tmp_path`. A file in a folder's way makes it read-only."""
    for name in ("sources", "temporary"):
        (tmp_path / name).mkdir()
    monkeypatch.setattr("analytics.edition.SOURCES", tmp_path / "sources")
    monkeypatch.setattr(places, "user_cache_path", lambda *_, **__: tmp_path / "home" / "cache")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "temporary"))

    def chosen(data_dir=None, named=""):
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(named))
        places.place_compiled_code(data_dir)
        return places.compiled_code_dir().relative_to(tmp_path)

    return chosen


def test_compiled_code_stays_where_it_can_be_written(choose, tmp_path):
    assert choose(tmp_path / "data") == Path("sources/__pycache__")
    assert choose(tmp_path / "data", named=tmp_path / "named") == Path("named")
    (tmp_path / "file").touch()
    assert choose(named=tmp_path / "file" / "named") == Path("sources/__pycache__")
    assert not (tmp_path / "data").exists()


def test_a_read_only_installation_gets_a_private_place(choose, tmp_path):
    (tmp_path / "sources" / "__pycache__").touch()
    assert choose(tmp_path / "data") == Path("data/compiled")
    assert (tmp_path / "data").stat().st_mode & 0o777 == 0o700
    (tmp_path / "data").chmod(0o777)
    assert choose(tmp_path / "data") == choose() == Path("home/cache/compiled")


def test_without_a_home_a_folder_that_others_can_write_is_not_trusted(choose, tmp_path):
    for blocked in ("sources/__pycache__", "home"):
        (tmp_path / blocked).touch()
    usual = Path("temporary", f"primafacie-{os.getuid()}", "compiled")
    assert choose() == choose() == usual
    (tmp_path / usual).parent.chmod(0o777)
    assert (other := choose()) != usual
    assert (tmp_path / other).parent.stat().st_mode & 0o777 == 0o700
