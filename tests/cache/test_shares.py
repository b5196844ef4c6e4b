"""Whose turn it is, on boards worked by hand."""

from collections import Counter
from dataclasses import replace

from cache.jobs import Job, Owner
from cache.jobs.shares import Shares

WORKER = Owner(1, 0)


def fits(person, count, **fields):
    names = [f"{person}{number}" for number in range(count)]
    return [Job(name, "case", False, "waiting", person, at, name, **fields) for at, name in enumerate(names)]


def due_fits(jobs, presenters=(), places=8):
    return Counter(attempt[:-1] for attempt in Shares(jobs, presenters, places).due_fits())


def order_of_runs(askers, presenters=(), places=3):
    """The order in which runs start, if all are asked for first and then the oldest going always ends."""
    line, started = [], []

    def start_those_due():
        due = Shares(line, presenters, places).due_runs()
        for at, job in enumerate(line):
            if job.attempt in due:
                line[at] = replace(job, state="running")
                started.append(job)

    for at, person in enumerate(askers):
        turn = Shares(line, presenters, places).next_round(person)
        line.append(Job(str(at), "case", True, "waiting", person, at, owner=WORKER, round=turn))
        start_those_due()
    at_once = len(started)
    for ended in started:
        line[:] = [job for job in line if job.key != ended.key]
        start_those_due()
    names = "".join(job.asked_by for job in started)
    return names[:at_once], names[at_once:]


def test_the_places_for_fits_are_divided_and_everyone_gets_one():
    assert due_fits(fits("a", 10)) == {"a": 8}
    assert due_fits(fits("a", 10) + fits("b", 10)) == {"a": 4, "b": 4}
    crowd = [job for person in "abcde" for job in fits(person, 3)]
    assert due_fits(crowd, places=3) == dict.fromkeys("abcde", 1)


def test_a_colleagues_run_and_a_presenter_take_their_shares_from_fits():
    assert due_fits([*fits("a", 10), Job("run", "case", True, "running", "b")]) == {"a": 4}
    assert due_fits(fits("a", 10), presenters=["b"]) == {"a": 2}
    assert due_fits(fits("a", 10) + fits("b", 10), presenters=["b"]) == {"a": 2, "b": 6}


def test_a_pages_newest_fit_goes_first_but_only_so_many_may_have_begun():
    trail = fits("a", 6, is_urgent=True)
    assert Shares(trail, (), 3).due_fits() == {"a5", "a4", "a3"}
    begun = [replace(job, started_at=1) for job in trail[:4]]
    assert Shares(begun + trail[4:], (), 3).due_fits() == {"a3", "a2", "a1"}


def test_one_findings_page_fits_in_a_queue_and_a_full_one_stops_nobody_else():
    [more], [theirs] = fits("a", 1), fits("b", 1)
    assert Shares(fits("a", 20), (), 3).has_room_for(more)
    full = Shares(fits("a", 24), (), 3)
    assert not full.has_room_for(more)
    assert full.has_room_for(replace(more, is_urgent=True)) and full.has_room_for(theirs)
    assert not Shares(fits("a", 32), (), 3).has_room_for(replace(more, is_urgent=True))


def test_runs_go_round_the_people_and_nobody_takes_every_place():
    assert order_of_runs("aaaab") == ("aab", "aa")
    assert order_of_runs("abcaabbccd") == ("abc", "dabcabc")


def test_a_presenters_first_run_starts_though_every_place_is_taken():
    assert order_of_runs("aaabbpp", presenters=["p"])[0] == "aabp"
    assert order_of_runs("aaabbpp")[0] == "aab"


def test_a_waiting_run_knows_how_many_are_ahead():
    asked = zip("aabac", ["running"] * 3 + ["waiting"] * 2, strict=True)
    line = [Job("key", "case", True, state, person, owner=WORKER) for person, state in asked]
    assert [Shares(line, (), 3).ahead_of(job) for job in line] == [0, 0, 0, 4, 3]
