"""One user cannot stall another, and a worker's memory is bounded. All the cases are simulated.

`python -m benchmarks.sharing`: a colleague asks for small fits and moves a slider, first on an idle server
and then while another user keeps eight heavy fits and eight MCMC runs going.
`python -m benchmarks.sharing memory`: one worker opens the Findings and Surface pages of twenty cases.
"""

import itertools
import re
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import numpy as np
import psutil

from analytics import simulation
from analytics.case.analysis import Analysis
from benchmarks.measuring import ARGUMENTS, show, sized
from cache.accounts import new_password
from cache.memory import worker_bytes
from cache.workspace import Workspace
from tests.browser.driving import Server
from tests.browser.wire import Wire
from tests.plain_demo import create_case

MANY, TRIALS, MOVES, CASES = sized((8, 8, 60, 20), (1, 2, 2, 1))
SMALL, LARGE = sized((600, 12_000), (100, 600))  # employees
POLL_SECONDS = 0.4  # as in scripts/live/jobs.js
HEAVY = 'comparison.within=["Department"]&comparison.adjust_for=["Salary","Grade"]'
PANEL = re.compile(rb'"className":"job (?:waiting|running)[^{}]*?"data-job":"([^"]*)"')
fresh = (f"surface.trace_share={0.9 + number / 10_000}" for number in itertools.count())  # needs a new fit


def simulated_case(workspace: Workspace, author: str, employees: int) -> str:
    employer = simulation.simulated_employer(employees)
    flow: dict[str, object] = {"file": "roster.csv", "involuntary": simulation.INVOLUNTARY_REASONS}
    flow |= {"start": simulation.WINDOW.start, "end": simulation.WINDOW.end}
    files = {"roster.csv": employer.roster.to_csv(index=False).encode()}
    analysis = Analysis.parse({"flow": flow, "plaintiffs": employer.plaintiffs()})
    return "/cases/" + create_case(workspace, author, "Simulated", analysis, files)


def settled(wire: Wire, address: str) -> bytes:
    while PANEL.search(page := wire.answer(address)):
        time.sleep(POLL_SECONDS / 2)
    assert b'"problem"' not in page, page
    return page


def small_fit(wire: Wire, case: str) -> tuple[float, float]:
    """The seconds until the page shows the fit as running or done, and until it shows the numbers."""
    address, asked, began = f"{case}/surface?v=1&{next(fresh)}", time.monotonic(), None
    while b"card-value" not in (page := wire.answer(address)):
        if began is None and b'"data-state":"running"' in page:
            began = time.monotonic()
    return (began or time.monotonic()) - asked, time.monotonic() - asked


def slider(wire: Wire, case: str) -> float:
    """The 95th percentile of the milliseconds from a move to its numbers."""
    times = []
    for roughness in np.geomspace(0.5, 2, MOVES):
        start = time.monotonic()
        wire.answer(f"{case}/surface?v=1&surface.roughness={roughness:.4g}")
        times.append(time.monotonic() - start)
        time.sleep(0.03)
    return 1000 * np.percentile(times, 95)


def keep_a_heavy_fit(wire: Wire, case: str, setting: str, enough: threading.Event) -> None:
    """One tab, which watches its fit as a browser does, and asks for another when that is done."""
    for cutoff in itertools.cycle(range(40, 60)):
        page = wire.answer(f"{case}/surface?v=1&{HEAVY}&{setting}&comparison.protected_age={cutoff}")
        panel = PANEL.search(page)
        assert panel or b"card-value" in page, page  # a quick fit comes with the answer
        while panel and not enough.wait(POLL_SECONDS):
            if wire.json("GET", f"{case}/jobs/{panel[1].decode()}")["state"] not in ("waiting", "running"):
                break
        if enough.is_set():
            return


def start_run(wire: Wire, case: str, seed: int) -> None:
    address = f"{case}/surface?v=1&surface.draws=200000&surface.seed={seed}"
    wire.start_job(address, re.findall(r'"data-job":"(.*?)"', settled(wire, address).decode())[0])


def sharing(workspace: Workspace, password: str) -> None:
    small, large = simulated_case(workspace, "colleague", SMALL), simulated_case(workspace, "busy", LARGE)
    sampled, enough = simulated_case(workspace, "busy", SMALL), threading.Event()
    with Server(workspace.data_dir, PYTHONPATH="") as server, ThreadPoolExecutor(MANY) as tabs:
        colleague, busy = (Wire(server, name, password) for name in ("colleague", "busy"))
        settled(busy, f"{large}/surface?v=1")
        start = time.monotonic()
        settled(busy, f"{large}/surface?v=1&{HEAVY}")
        show("One heavy page on the idle server (s)", time.monotonic() - start)
        for _ in range(sized(4, 1)):  # so that both workers have loaded their kernels
            settled(colleague.another(), f"{small}/surface?v=1&{next(fresh)}")
        settled(colleague, f"{small}/surface?v=1")
        idle = [small_fit(colleague.another(), small) for _ in range(TRIALS // 2)]
        slider(colleague, small)
        idle_slider = slider(colleague, small)

        for seed in range(MANY):
            start_run(busy, sampled, seed)
        heavy = [
            tabs.submit(keep_a_heavy_fit, busy.another(), large, next(fresh), enough) for _ in range(MANY)
        ]
        try:
            time.sleep(sized(3, 0))
            loaded, boards = [], []
            for _ in range(TRIALS):
                time.sleep(1)  # in which the other user's fits take back every place
                boards.append([job for job in workspace.jobs.shares().jobs if job.asked_by == "busy"])
                loaded.append(small_fit(colleague.another(), small))
            plain_slider = slider(colleague, small)
            colleague.send("POST", f"{small}/presenting")
            time.sleep(1)
            presenting_slider = slider(colleague, small)
            family = psutil.Process(server.process.pid).children(recursive=True)
            samplers = [one.memory_info().rss for one in family if "spawn_main" in " ".join(one.cmdline())]
        finally:
            enough.set()
        for tab in heavy:
            tab.result()

    for kind, is_sampler in (("heavy fits", False), ("MCMC runs", True)):
        counts = [sum(job.is_sampler == is_sampler for job in board) for board in boards]
        show(f"The other user's {kind}, going or waiting, median", median(counts), at_least=MANY)
    show("Processes for those runs", len(samplers), at_most=workspace.jobs.places - 1)
    show("  the largest (MB)", max(samplers) >> 20)
    show(f"Until the colleague's fit has started, slowest of {TRIALS} (s)", max(loaded)[0], at_most=2)
    alone, beside = (median(done for _, done in trials) for trials in (idle, loaded))
    show("Until its numbers, median (s)", beside)
    show("  over the same on the idle server", beside / alone)
    show("A slider's numbers, 95th percentile: idle server (ms)", idle_slider)
    show("  beside the other user (ms)", plain_slider)
    show("  the same while presenting (ms)", presenting_slider, at_most=100)


def memory(workspace: Workspace, password: str) -> None:
    cases = [simulated_case(workspace, "busy", sized(3000, 100) + number) for number in range(CASES)]
    with Server(workspace.data_dir, WEB_CONCURRENCY="1") as server:
        wire, held = Wire(server, "busy", password), []
        worker = max(psutil.Process(server.process.pid).children(), key=lambda one: one.memory_info().rss)
        for case in cases:
            for page in ("findings", "surface"):
                settled(wire, f"{case}/{page}?v=1")
                while PANEL.search(wire.fire_unparsed(f"{case}/{page}?v=1", "exhibits-request")):
                    time.sleep(POLL_SECONDS)
            held.append(worker.memory_info().rss >> 20)
        time.sleep(sized(3, 0))
        show("The worker after the first case (MB)", held[0])
        show("  at its largest after any case (MB)", max(held))
        show(f"  at rest after {CASES} (MB)", worker.memory_info().rss >> 20, at_most=worker_bytes() >> 20)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        workspace, password = Workspace(Path(folder, "data")), new_password()
        for name in ("colleague", "busy"):
            workspace.accounts.add(name, password)
        (memory if ARGUMENTS == ["memory"] else sharing)(workspace, password)


if __name__ == "__main__":
    main()
