"""The map over joblib: its order, its errors, and what it leaves behind."""

import os
import signal
import subprocess
import sys
import threading
import time

import joblib
import psutil
import pytest

from orient_search import LimitError, memory
from orient_search.deadline import NO_DEADLINE, Deadline
from orient_search.errors import CrashError, TimeLimitError
from orient_search.parallel.chunks import in_order
from tests.jobs.fatal import be_killed

pytestmark = pytest.mark.filterwarnings("error")
either_way = pytest.mark.parametrize("threads", [False, True])


@pytest.fixture(autouse=True, scope="module")
def no_idle_workers_afterwards():
    yield
    joblib.externals.loky.get_reusable_executor().shutdown()


def place(_):
    return os.getpid(), threading.get_ident()


@either_way
def test_results_come_in_order_from_elsewhere(threads):
    def work(item):
        time.sleep(0.1 * (item == 0))
        return item, os.getpid(), threading.get_ident()

    results = list(in_order(work, iter(range(30)), 2, threads=threads))
    assert [item for item, _, _ in results] == list(range(30))
    assert place(0) not in {result[1:] for result in results}
    assert {pid == os.getpid() for _, pid, _ in results} == {threads}


@either_way
def test_the_first_error_in_order_comes_after_the_results_before_it(threads):
    def work(item):
        time.sleep(0.1 * (item == 2))
        if item >= 2:
            raise LimitError(f"task {item}")
        return item

    results = in_order(work, range(9), 2, threads=threads)
    assert [next(results), next(results)] == [0, 1]
    with pytest.raises(LimitError, match="task 2"):
        next(results)


def test_a_time_limit_holds_in_a_worker_process():
    with pytest.raises(TimeLimitError, match="time limit of 0 s"):
        list(in_order(Deadline.check, [Deadline(0)] * 3, 2))


def test_closing_stops_the_threads_and_waits_for_them():
    running = set()

    def work(item):
        deadline = NO_DEADLINE.sooner(1)
        running.add(item)
        try:
            while item:
                time.sleep(0.02)
                deadline.check()
        finally:
            running.remove(item)

    results = in_order(work, range(100), 2, threads=True)
    next(results)
    while not running:
        time.sleep(0.001)
    results.close()
    assert not running


def test_a_second_map_leaves_the_first_its_worker_processes():
    first = in_order(place, range(20), 2)
    next(first)
    assert set(in_order(place, range(4), 3)) == {place(0)}
    assert len(rest := list(first)) == 19
    assert place(0) not in rest


def test_a_dead_worker_is_an_error():
    with pytest.raises(CrashError, match="a worker process died"):
        list(in_order(lambda _: be_killed(), range(3), 2))


def test_a_task_that_outgrows_its_share_of_memory_is_run_alone(monkeypatch):
    monkeypatch.setattr(memory, "_system_limits", lambda: [memory.Limit(2**30, "a test")])

    def work(item):
        if item == 3 and memory.budget().share < memory.budget().whole:
            raise memory.ShareExhausted
        return item, memory.budget().share == memory.budget().whole

    assert list(in_order(work, range(40), 2, threads=True)) == [(i, i >= 3) for i in range(40)]


def test_the_users_configuration_applies():
    with joblib.parallel_config(backend="threading"):
        assert {pid for pid, _ in in_order(place, range(4), 2)} == {os.getpid()}
    with joblib.parallel_config(n_jobs=1):
        assert set(in_order(place, range(4), None, threads=True)) == {place(0)}
    with joblib.parallel_config(backend="sequential"):
        assert set(in_order(place, range(4), 2)) == {place(0)}


def run_python(code, **options):
    code = f"from orient_search.parallel.chunks import in_order\nimport os, sys, time\n{code}"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", code], text=True, **pipes, **options)


def test_one_job_needs_no_joblib_and_a_backend_need_not_stream():
    code = (
        "print(*in_order(abs, [-1, -2], 1), 'joblib' in sys.modules)\n"
        "import joblib\n"
        "with joblib.parallel_config(backend='multiprocessing'):\n"
        "    print(*in_order(abs, [-1, -2, -3], 2))"
    )
    assert run_python(code).communicate(timeout=60) == ("1 2 False\n1 2 3\n", "")


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("is_ctrl_c", [True, False])
def test_no_worker_outlives_ctrl_c_or_a_killed_parent(is_ctrl_c):
    code = (
        "try:\n"
        "    for _ in in_order(time.sleep, [0, 60, 60, 60], 2): print(flush=True)\n"
        "except KeyboardInterrupt: print('stopped')"
    )
    parent = run_python(
        code,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    parent.stdout.readline()
    workers = psutil.Process(parent.pid).children()
    assert len(workers) >= 2
    os.killpg(parent.pid, signal.SIGINT) if is_ctrl_c else parent.kill()
    # Every worker holds the pipes open, so they close only when the last one has gone.
    said = parent.communicate(timeout=30)
    assert said == ("stopped\n", "") or not is_ctrl_c
