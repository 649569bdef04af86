"""Faults, with real processes."""

import os
import pty
import resource
import select
import signal
import termios
from pathlib import Path

import pytest

from tests.jobs.running import (
    finished,
    is_gone,
    networks,
    results,
    slow_network,
    started,
    wait_until,
)

BATCH = ("batch", "many.nwk", "--out", "out", "--method", "exhaustive")
#: Enough for a chunk without the slow network, on either side of the one that has it.
QUICK = 135


def workers_of(child):
    return wait_until(lambda: len(found := child.children()) >= 2 and found)


@pytest.fixture
def many(folder):
    """Quick networks, with one in their midst that keeps a run going for as long as we need."""
    quick = networks(QUICK, taxa=3, cycles=1).splitlines(keepends=True)
    Path("many.nwk").write_text("".join([*quick[:70], slow_network(), *quick[70:]]))


def kinds():
    assert [record["index"] for record in results()] == list(range(1, QUICK + 2))
    return {record["index"]: record["error"]["kind"] for record in results() if "error" in record}


@pytest.mark.usefixtures("many")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_keeps_its_work_frees_its_lock_and_resumes(cli, stop):
    with started(*BATCH, "--jobs", 2) as child:
        workers = workers_of(child)
        wait_until(lambda: finished() == QUICK)
        refused = cli(*BATCH)
        assert (refused.code, "in use by another run" in refused.err) == (2, True)
        # A terminal sends Ctrl-C to the whole group. kill -9 reaches the parent alone.
        (os.killpg if stop == signal.SIGINT else os.kill)(child.pid, stop)
        child.wait()
        resumed = cli(*BATCH, "--jobs", 1, "--time-limit", 0.1)
        wait_until(lambda: all(map(is_gone, workers)))
        if stop == signal.SIGINT:
            assert (child.returncode, child.stderr.read()) == (130, "error: interrupted\n")
    assert f"({QUICK} from an earlier run)" in resumed.out
    assert kinds() == {71: "limit"}


@pytest.mark.usefixtures("many")
def test_a_network_past_the_time_limit_costs_only_itself(cli):
    assert cli(*BATCH, "--jobs", 2, "--time-limit", 0.4).code == 6
    assert kinds() == {71: "limit"}
    assert f"({QUICK + 1} from an" in cli(*BATCH, "--jobs", 1, "--time-limit", 0.4).out
    assert f"({QUICK} from an" in cli(*BATCH, "--jobs", 1, "--time-limit", 0.1).out


def test_a_full_disk_is_reported_and_the_run_resumes(cli, process):
    Path("many.nwk").write_text(networks(QUICK, taxa=3, cycles=1))

    def fill_the_disk_at_50_kilobytes():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    ran = process(*BATCH, preexec_fn=fill_the_disk_at_50_kilobytes, PYTHONDONTWRITEBYTECODE="1")
    assert (ran.code, "the same command resumes" in ran.err) == (5, True)
    assert 0 < (kept := finished()) < QUICK
    assert f"({kept} from an earlier run)" in cli(*BATCH, "--jobs", 1).out
    assert results() == cli("many.nwk", "--json", "--method", "exhaustive").records


def test_a_long_search_shows_progress_on_a_terminal_and_stops_on_ctrl_c(folder):
    Path("slow.nwk").write_text(slow_network())
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    shown = bytearray()

    def shows(text):
        if select.select([screen], [], [], 0)[0]:
            shown.extend(os.read(screen, 4096))
        return text in shown

    with started("slow.nwk", "--method", "exhaustive", "--jobs", 2, stderr=terminal) as child:
        workers = workers_of(child)
        wait_until(lambda: shows(b"placements/s"))
        os.killpg(child.pid, signal.SIGINT)
        wait_until(lambda: shows(b"interrupted"))
        assert (child.wait(), child.stdout.read()) == (130, "")
        wait_until(lambda: all(map(is_gone, workers)))
    assert b"Traceback" not in shown
    os.close(screen)
    os.close(terminal)
