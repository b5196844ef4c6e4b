"""Fifty signed-in users move the Surface page's slider twice a second, on Case W, while an MCMC runs.

Each user sends what a browser sends (lanes.js, jobs.js and following.js), over loopback, with
both maps in view and following.
"""

import json
import random
import re
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil

from benchmarks.measuring import show, sized
from benchmarks.surface_page import create_case_w
from cache.accounts import new_password
from cache.jobs import usable_cores
from cache.workspace import Workspace
from components.cli.serve import chosen_workers
from tests.browser.driving import Server
from tests.browser.wire import Wire

USERS, MOVE_SECONDS, RUN_SECONDS = sized(50, 2), 0.5, sized(20, 1)
REST_SECONDS, QUICK_SECONDS, FIGURES_PAUSES, LATER_PAUSES = 0.7, 0.05, 3, 8  # as in scripts/live/
MOST_WAITING = {"figures": 2, "later": 0}
JOB_POLL_SECONDS, PRESENCE_SECONDS = 3.2, 3.0
MAPS = json.dumps([{"key": key, "flat": True} for key in ("odds", "probability")])
LANES = {
    "answer": b'"card-value"',
    "figures": b'"heatmap"',
    "later": b" time",
    "exhibits": b'"data-plot"',
    "controls": b'"range"',
}  # and what each must hold


def ask(wire: Wire, lane: str, address: str, last_reply: bytes = b"") -> bytes:
    if lane == "figures":
        held = b" ".join(re.findall(rb'"digest":"(\w+)"', last_reply))
        return wire.answer(address, "/figures", figures=MAPS, held=held)
    if lane in ("answer", "later"):
        return wire.answer(address, "/later" if lane == "later" else "")
    return wire.fire_unparsed(address, f"{lane}-request")


class User:
    """Each lane has at most one request out, and then asks for the newest settings."""

    def __init__(self, wire: Wire, case_id: str, job: str, timings: dict[str, list[float]]) -> None:
        self.wire, self.case, self.job, self.timings = wire, f"/cases/{case_id}", job, timings
        self.moves: list[tuple[float, str]] = []  # when, and to what address
        self.shown = dict.fromkeys(LANES, 0)
        self.changed = threading.Condition()
        self.is_done = False
        self.due, self.waiting = dict.fromkeys(LANES, 0.0), 0

    def tasks(self, seed: int) -> list[Callable[[], None]]:
        polls = [
            partial(self.poll, JOB_POLL_SECONDS, "GET", f"{self.case}/jobs/{self.job}"),
            partial(self.poll, PRESENCE_SECONDS, "POST", f"{self.case}/presence", "{}"),
        ]
        return [
            partial(self.move, random.Random(seed)),
            *(partial(self.lane, name) for name in LANES),
            *polls,
        ]

    def move(self, chance: random.Random) -> None:
        start = time.monotonic() + chance.uniform(0, MOVE_SECONDS)
        for due in start + np.arange(0, RUN_SECONDS, MOVE_SECONDS):
            time.sleep(max(due - time.monotonic(), 0))
            address = f"{self.case}/surface?v=1&surface.roughness={10 ** chance.uniform(-1, 1):.3g}"
            with self.changed:
                self.moves.append((due, address))
                self.changed.notify_all()
        with self.changed:
            self.is_done = True
            self.changed.notify_all()

    def lane(self, name: str) -> None:
        wire, reply = self.wire.another(), b""
        while asked := self.turn(name):
            start = time.monotonic()
            try:
                reply = ask(wire, name, self.moves[asked - 1][1], reply)
            except (OSError, AssertionError):
                reply = b""
            end = time.monotonic()
            self.timings[name if LANES[name] in reply and b'"problem"' not in reply else "errors"].append(
                end - start
            )
            self.timings[f"{name} shown"] += [end - at for at, _ in self.moves[self.shown[name] : asked]]
            with self.changed:
                self.shown[name] = asked
                took = end - start
                pause = FIGURES_PAUSES * (took - QUICK_SECONDS) if name == "figures" else LATER_PAUSES * took
                self.due[name] = end + pause
                if name == "answer" and reply:
                    self.waiting = json.loads(reply)["waiting"]
                self.changed.notify_all()

    def turn(self, name: str) -> int:
        """Waits until the lane would ask, and returns the number of moves by then. 0 ends it."""
        with self.changed:
            while (is_behind := self.shown[name] < len(self.moves)) or not self.is_done:
                wait = None
                if is_behind:
                    now, has_answer = time.monotonic(), self.shown["answer"] == len(self.moves)
                    wait = self.moves[-1][0] + REST_SECONDS - now if has_answer else MOVE_SECONDS
                    if self.waiting <= MOST_WAITING.get(name, -1) and self.shown[name] < self.shown["answer"]:
                        wait = min(wait, self.due[name] - now)
                    if name == "answer" or wait <= 0:
                        return len(self.moves)
                self.changed.wait(wait)
        return 0

    def poll(self, seconds: float, *request: str) -> None:
        wire = self.wire.another()
        time.sleep(random.uniform(0, seconds))
        while not self.is_done:
            start = time.monotonic()
            response, _ = wire.send(*request)
            self.timings["polls" if response.status == 200 else "errors"].append(time.monotonic() - start)
            time.sleep(seconds)


def case_w(workspace: Workspace, names: list[str], password: str) -> str:
    with patch("cache.accounts.HASHING", "scrypt:1024:1:1"):  # signing in is slow, and is not measured
        for name in names:
            workspace.accounts.add(name, password)
    case_id = create_case_w(workspace, names[0])
    for name in names[1:]:
        workspace.members.change(case_id, name, "attorney", names[0])
    return case_id


def start_mcmc(wire: Wire, case_id: str) -> str:
    """Long enough to outlast the measurement. Returns the job's key once it is sampling."""
    address = f"/cases/{case_id}/surface?v=1&surface.draws=200000"
    while b"card-value" not in (page := wire.answer(address)) or b" time" not in ask(wire, "later", address):
        time.sleep(0.5)
    key = re.findall(r'"data-job":"(.*?)"', page.decode())[0]
    wire.start_job(address, key)
    while (job := wire.json("GET", f"/cases/{case_id}/jobs/{key}"))["share"] == 0:
        if job["state"] not in ("waiting", "running"):
            sys.exit(f"The MCMC run is {job['state']}.")
        time.sleep(0.5)
    return key


def worker_seconds(server: Server) -> float:
    return sum(sum(worker.cpu_times()[:2]) for worker in psutil.Process(server.process.pid).children())


def main() -> None:
    names, password = [f"user{number}" for number in range(USERS)], new_password()
    timings: dict[str, list[float]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder, "data"))
        case_id = case_w(workspace, names, password)
        # Without the tests' PYTHONPATH, which raises a sampler's priority.
        with Server(workspace.data_dir, WEB_CONCURRENCY=str(chosen_workers()), PYTHONPATH="") as server:
            wires = [Wire(server, name, password) for name in names]
            job = start_mcmc(wires[0], case_id)
            for wire in wires:  # everyone opens the page
                for lane in LANES:
                    ask(wire.another(), lane, f"/cases/{case_id}/surface?v=1")
            users = [User(wire, case_id, job, timings) for wire in wires]
            tasks = [task for seed, user in enumerate(users) for task in user.tasks(seed)]
            before = worker_seconds(server)
            with ThreadPoolExecutor(len(tasks)) as threads:
                list(threads.map(lambda task: task(), tasks))
            busy = worker_seconds(server) - before
            still_running = wires[0].json("GET", f"/cases/{case_id}/jobs/{job}")["state"] == "running"

    def slowest_twentieth(*kinds: str) -> float:
        return 1000 * np.percentile([seconds for kind in kinds for seconds in timings[kind]], 95)

    moves = len(timings["answer shown"])
    print(f"{USERS} users, {moves} moves in {RUN_SECONDS} s, {usable_cores()} cores")
    show("MCMC runs going throughout", still_running, at_least=1)
    show("Errors", len(timings["errors"]), at_most=0)
    show("From a move to its numbers, 95th percentile (ms)", slowest_twentieth("answer shown"), at_most=250)
    show("Any request, 95th percentile (ms)", slowest_twentieth(*LANES, "polls"), at_most=250)
    for lane in LANES:
        show(f"  {lane}: 95th percentile of {len(timings[lane])} requests (ms)", slowest_twentieth(lane))
    for lane, what in (("figures", "maps"), ("later", "chance shares")):
        show(f"From a move to its {what}, median (ms)", 1000 * np.median(timings[f"{lane} shown"]))
        show("  95th percentile (ms)", slowest_twentieth(f"{lane} shown"))
    show("Workers' CPU time a move (ms)", 1000 * busy / moves)


if __name__ == "__main__":
    main()
