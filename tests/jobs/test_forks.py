"""Sharing a list out among forks."""

import errno
import multiprocessing
import os
import time
from types import SimpleNamespace

import psutil
import pytest

from orient_search import LimitError, parallel
from orient_search.parallel import Workers, forks
from tests.jobs.fatal import be_killed

pytestmark = pytest.mark.usefixtures("with_forks")


def shared_out(function, items, jobs):
    return list(parallel.share_out(function, items, lambda item: item, Workers(jobs), jobs))


def outcome(function, items, jobs):
    """The tasks that forks finished, and the items that they left."""
    attempt, finished = forks.attempt(jobs, function, items, lambda item: item), []
    while True:
        try:
            finished.append(next(attempt)[0])
        except StopIteration as end:
            return sorted(finished), sorted(end.value)


@pytest.mark.parametrize(("count", "jobs"), [(2, 2), (3, 5), (41, 3)])
def test_each_item_is_done_once_elsewhere_with_what_this_process_knows(count, jobs):
    unpicklable = (each for each in ())
    results = shared_out(lambda _: (id(unpicklable), os.getpid()), range(count), jobs)
    assert sorted(item for item, _ in results) == list(range(count))
    assert {known for _, (known, _) in results} == {id(unpicklable)}
    assert os.getpid() not in {worker for _, (_, worker) in results}


def test_a_fork_keeps_to_its_stretch_and_then_takes_from_the_end_of_another():
    def work(item):
        if item == 0:
            time.sleep(60)

    results = forks.attempt(2, work, range(8), lambda item: item)
    assert [next(results)[0] for _ in range(7)] == [4, 5, 6, 7, 2, 3, 1]
    results.close()


@pytest.mark.parametrize(
    ("fatal", "expected"), [({1}, ([0, 2, 3, 4, 5], [1])), ({0, 3}, ([], [0, 1, 2, 3, 4, 5]))]
)
def test_no_item_is_lost_when_forks_die(fatal, expected):
    assert outcome(lambda item: item in fatal and be_killed(), range(6), 2) == expected


def test_what_forks_cannot_do_goes_to_other_workers(monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOMEM, "Cannot allocate memory")

    monkeypatch.setattr(forks.Child, "__init__", refuse)
    assert sorted(shared_out(abs, [-1, -2, -3], 2)) == [(-3, 3), (-2, 2), (-1, 1)]


def test_an_error_reaches_the_caller_and_stops_every_fork():
    def work(item):
        if item:
            raise LimitError("too much")
        time.sleep(60)

    before = set(psutil.Process().children())
    with pytest.raises(LimitError, match="too much"):
        shared_out(work, [0, 1], 2)
    assert set(psutil.Process().children()) <= before


def test_a_daemon_does_not_fork(monkeypatch):
    assert forks.are_possible()
    monkeypatch.setattr(multiprocessing, "current_process", lambda: SimpleNamespace(daemon=True))
    assert not forks.are_possible()
