"""The line in which a worker's requests take turns."""

import threading
import time

from components.web.shell.precedence import FOLLOWING, NUMBERS, Turnstile


def queued(line, rank, work):
    """The thread, once it stands in the line."""

    def run():
        with line.turn(rank):
            work()

    before, thread = len(line), threading.Thread(target=run, daemon=True)
    thread.start()
    while len(line) == before and thread.is_alive():
        time.sleep(0.001)
    return thread


def test_numbers_overtake_figures_and_equals_keep_their_order():
    line, served = Turnstile(longest_turn=60), []
    asked = {"map 1": FOLLOWING, "map 2": FOLLOWING, "answer 1": NUMBERS, "answer 2": NUMBERS}
    with line.turn(FOLLOWING):
        threads = [queued(line, rank, lambda name=name: served.append(name)) for name, rank in asked.items()]
        assert (served, len(line)) == ([], 4)
    for thread in threads:
        thread.join(30)
    assert served == ["answer 1", "answer 2", "map 1", "map 2"]


def test_a_slow_request_does_not_hold_up_the_rest():
    line, served = Turnstile(longest_turn=0.01), threading.Event()
    with line.turn(NUMBERS):
        queued(line, FOLLOWING, served.set)
        assert served.wait(30)
