"""Worker processes: what they know, what they do next, and what a failure costs."""

import errno
import multiprocessing
import os
import subprocess
import sys
import time
from types import SimpleNamespace

import psutil
import pytest

from orient_search import LimitError, memory, parallel
from orient_search.errors import OutOfMemoryError
from orient_search.parallel import Crashed, Workers, pool
from tests.jobs.fatal import be_killed

pytestmark = pytest.mark.usefixtures("with_forks")


def shared_out(function, items, jobs):
    return parallel.share_out(function, items, lambda item: item, Workers(jobs))


@pytest.mark.parametrize(("count", "jobs"), [(2, 2), (3, 5), (41, 3)])
def test_each_item_is_done_once_elsewhere_with_what_this_process_knows(count, jobs):
    unpicklable = (each for each in ())
    results = list(shared_out(lambda _: (id(unpicklable), os.getpid()), range(count), jobs))
    assert sorted(item for item, _ in results) == list(range(count))
    assert {known for _, (known, _) in results} == {id(unpicklable)}
    assert os.getpid() not in {worker for _, (_, worker) in results}


def test_a_worker_keeps_to_its_stretch_and_then_takes_from_the_end_of_another():
    results = shared_out(lambda item: item or time.sleep(60), range(8), 2)
    assert [next(results)[0] for _ in range(7)] == [4, 5, 6, 7, 2, 3, 1]
    results.close()


@pytest.mark.parametrize("fatal", [{1}, {0, 3}])
def test_only_the_items_that_kill_their_workers_are_lost(fatal):
    results = sorted(shared_out(lambda item: item in fatal and be_killed(), range(6), 2))
    assert results == [(item, item in fatal and Crashed()) for item in range(6)]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_worker_killed_by_accident_costs_nothing(tmp_path, jobs):
    def work(item):
        if item == 3 and not (killed := tmp_path / "killed").exists():
            killed.touch()
            be_killed()
        return -item

    results = parallel.run(work, range(9), Workers(jobs))
    assert sorted(results) == [(item, -item) for item in range(9)]
    assert (tmp_path / "killed").exists()


def test_a_task_that_outgrows_its_share_is_run_alone_and_others_like_it_get_more(monkeypatch):
    monkeypatch.setattr(memory, "_system_limits", lambda: [memory.Limit(2**30, "a test")])

    def work(item):
        if item == 0 and memory.budget().share < memory.budget().whole:
            raise memory.ShareExhausted
        time.sleep(0.01 * (item > 0))
        return memory.budget().share

    whole = memory.budget().whole
    mixed = dict(parallel.run(work, range(40), Workers(2)))
    assert mixed[0] == whole > 2 * mixed[1] == 2 * mixed[39]
    alike = dict(shared_out(work, range(40), 2))
    assert alike[0] == alike[39] == whole > 2 * alike[20]


def test_a_worker_out_of_memory_costs_a_batch_one_task_and_ends_a_search():
    def work(item):
        return bytearray(2**60 * item)

    assert dict(parallel.run(work, [0, 1], Workers(2)))[1].is_out_of_memory
    with pytest.raises(OutOfMemoryError):
        list(shared_out(work, [0, 1], 2))


def test_a_refused_process_is_a_limit(monkeypatch):
    def refuse():
        raise OSError(errno.EAGAIN, "Resource temporarily unavailable")

    monkeypatch.setattr(pool.os, "fork", refuse)
    with pytest.raises(LimitError, match="refused to start a worker"):
        list(shared_out(abs, [-1, -2], 2))


def test_an_error_reaches_the_caller_and_stops_every_worker():
    def work(item):
        if item:
            raise LimitError("too much")
        time.sleep(60)

    before = set(psutil.Process().children())
    with pytest.raises(LimitError, match="too much"):
        list(shared_out(work, [0, 1], 2))
    assert set(psutil.Process().children()) <= before


def test_a_daemon_starts_no_workers(monkeypatch):
    monkeypatch.setattr(multiprocessing, "current_process", lambda: SimpleNamespace(daemon=True))
    assert dict(shared_out(lambda _: os.getpid(), [0, 1], 2)) == dict.fromkeys([0, 1], os.getpid())


def test_workers_that_cannot_fork_do_not_run_the_callers_script_again(tmp_path):
    (script := tmp_path / "unguarded.py").write_text(
        "import threading\n"
        "from orient_search import parallel\n"
        "threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
        "print(sorted(parallel.run(abs, [-1, -2], parallel.Workers(2))))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr) == ("[(-2, 2), (-1, 1)]\n", "")
