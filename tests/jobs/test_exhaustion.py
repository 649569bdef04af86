"""Networks that take all the memory or all the time, even before they are read."""

import gzip
import os
import re
import resource
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import pytest

from orient_search import memory, parallel
from orient_search.formats.entry import Entry
from orient_search.jobs import inputs, reading
from orient_search.parallel import alarm, pool
from orient_search.tangles.tangle import Tangle
from tests.jobs.fatal import abort_as_gmp_does, be_killed, parse_for_ever, take_it_for_bad_input
from tests.jobs.running import networks, results, started

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits on memory")


def leave_little_memory():
    resource.setrlimit(resource.RLIMIT_AS, (70 * 2**20, 70 * 2**20))


def kinds():
    return [record.get("error", {}).get("kind") for record in results()]


@pytest.fixture
def between_two_trees(folder, monkeypatch):
    """Make trees.nwk hold one more network, which is parsed by the given function."""
    Path("trees.nwk").write_text("(a,b,c);\n(a,b,c,d);\n")
    usual = inputs.read_entries

    def insert(parse):
        def read_entries(*given, **options):
            first, last = usual(*given, **options)
            yield from (first, Entry(parse), last)

        monkeypatch.setattr(inputs, "read_entries", read_entries)
        monkeypatch.setattr("orient_search.cli.networks.read_entries", read_entries)

    return insert


@on_linux
def test_a_network_that_exhausts_memory_is_a_limit_at_every_resume(process):
    star = "(" + ",".join(f"t{number}" for number in range(400_000)) + ");\n"
    Path("trees.nwk").write_text("(a,b,c);\n" + star + "(a,b,c,d);\n")
    for earlier in ("", " (2 from an earlier run)"):
        ran = process("batch", "trees.nwk", "--out", "out", "-j", 1, preexec_fn=leave_little_memory)
        assert ran.out.startswith(f"3 networks{earlier}, 1 failed")
        assert (kinds(), "ran out of memory" in ran.err) == ([None, "limit", None], True)


@pytest.mark.parametrize("jobs", [[], ["--jobs", 2]], ids=["default", "two jobs"])
@pytest.mark.parametrize(
    ("parse", "kind"),
    [(be_killed, "crashed"), (abort_as_gmp_does, "limit"), (take_it_for_bad_input, "limit")],
)
def test_a_fatal_network_costs_only_its_record(cli, between_two_trees, jobs, parse, kind):
    between_two_trees(parse)
    for earlier in ("", " (2 from an earlier run)"):
        ran = cli("batch", "trees.nwk", "--out", "out", *jobs)
        assert ran.out.startswith(f"3 networks{earlier}, 1 failed")
        assert kinds() == [None, kind, None]


@on_linux
def test_tangles_under_a_cap_get_an_answer_or_a_true_limit_and_resume_without_it(cli, process):
    easy, hard = networks(3, taxa=8, level=3), networks(1, taxa=12, cycles=8, level=8)
    Path("tangles.nwk").write_text(hard + easy)
    batch = ("batch", "tangles.nwk", "--out", "out", "--jobs", 3)
    assert process(*batch, preexec_fn=leave_little_memory).code == 6
    assert (kinds(), (failed := results()[0])["retry"]) == (["limit", None, None, None], True)
    # So near the cap, the system may refuse memory before the lowered budget is reached.
    cause = "`ulimit -v`, 70 MiB|would give it no more"
    assert re.search(f"out of memory in the tangle .*({cause})", failed["error"]["message"])
    assert cli(*batch).out.startswith("4 networks (3 from an earlier run), 0 failed")


@pytest.mark.parametrize("effort", [[], ["--best-effort"]], ids=["proof", "best effort"])
def test_a_tangle_that_outgrows_its_share_has_the_record_of_one_job(
    cli, monkeypatch, with_forks, effort
):
    def over(tangle, budget, usual=Tangle._over):
        Path("outgrown").touch()
        return usual(tangle, budget)

    monkeypatch.setattr(Tangle, "_over", over)
    monkeypatch.setattr(memory, "_system_limits", lambda: [memory.Limit(12 * 2**20, "a cgroup")])
    monkeypatch.setattr("orient_search.jobs.worker._CHUNK_NETWORKS", 1)
    Path("tangles.nwk").write_text(networks(4, taxa=10, cycles=5, level=5))
    for jobs in (1, 4):
        assert cli("batch", "tangles.nwk", "--out", jobs, "--jobs", jobs, *effort).code == 0
        assert Path("outgrown").exists() == (jobs == 4)
    assert results("4") == results("1")


@on_linux
def test_a_refused_allocation_is_not_blamed_on_the_budget(folder):
    Path("hard.nwk").write_text(networks(1, taxa=40, cycles=14, level=14))
    unaware = "from orient_search import __main__, memory\n"
    unaware += "memory._resource_limits = list\n__main__.main()"
    command = [sys.executable, "-c", unaware, "hard.nwk", "--jobs", "1"]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=leave_little_memory)
    assert (done.returncode, "GiB" in done.stderr) == (5, False)
    assert "ran out of memory in the tangle of level 14" in done.stderr


def test_a_computer_with_one_core_is_as_safe(cli, between_two_trees, monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    monkeypatch.setattr(parallel, "_SECONDS_BEFORE_WORKERS", 0)
    between_two_trees(be_killed)
    assert (cli("batch", "trees.nwk", "--out", "out").code, kinds()) == (6, [None, "crashed", None])


def test_a_kill_that_linux_counts_as_for_memory_is_a_limit(cli, between_two_trees, monkeypatch):
    monkeypatch.setattr(pool, "_kills_for_memory", partial(next, iter(range(99))))
    between_two_trees(be_killed)
    assert (cli("batch", "trees.nwk", "--out", "out").code, kinds()) == (6, [None, "limit", None])


@on_linux
def test_a_file_too_large_to_open_costs_only_itself(process):
    Path("huge.gz").write_bytes(gzip.compress(b"(a,b,c);\n" * 5_000_000, 1))
    ran = process(
        "batch", "huge.gz", "paper.edgelist", "--out", "out", preexec_fn=leave_little_memory
    )
    assert (ran.code, kinds(), results()[0]["retry"]) == (6, ["limit", None], True)


@pytest.mark.parametrize("command", ["search", "score", "batch"])
@pytest.mark.parametrize(
    ("parse", "cause"), [(parse_for_ever, "being read"), (take_it_for_bad_input, "out of memory")]
)
def test_a_limit_ends_the_reading_of_one_network(cli, between_two_trees, command, parse, cause):
    between_two_trees(parse)
    is_batch = command == "batch"
    ran = cli(command, "trees.nwk", "--time-limit", 0.2, "--out=out" if is_batch else "--json")
    first, middle, last = results() if is_batch else ran.records
    assert (first["taxa"], middle["error"]["kind"], last["taxa"]) == (3, "limit", 4)
    assert cause in middle["error"]["message"]


def test_the_time_limit_ends_the_wait_for_a_stalled_pipe(folder):
    reader, writer = os.pipe()
    with started("-", "--time-limit", 0.1, stdin=reader) as child:
        assert (child.wait(30), "being read" in child.stderr.read()) == (5, True)
    os.close(reader)
    os.close(writer)


def test_a_file_that_ran_out_of_time_is_opened_again(cli, monkeypatch):
    def slow_entries(*_, **__):
        yield parse_for_ever()

    batch = ("batch", "paper.edgelist", "--out", "out", "--time-limit", 0.2)
    with monkeypatch.context() as patched:
        patched.setattr(reading, "_LEAST_SECONDS_TO_OPEN", 0)
        patched.setattr(inputs, "read_entries", slow_entries)
        assert (cli(*batch).code, kinds()) == (6, ["limit"])
    assert (cli(*batch).code, kinds()) == (0, [None])


def test_work_in_a_thread_is_interrupted_too():
    outcomes = []

    def work():
        outcomes.append(alarm.call_within(60, lambda: "quick"))
        try:
            alarm.call_within(0.01, parse_for_ever)
        except alarm.Expired:
            outcomes.append("expired")

    (thread := threading.Thread(target=work, daemon=True)).start()
    thread.join(30)
    assert outcomes == ["quick", "expired"]


def test_an_import_is_never_cut_short(folder, monkeypatch):
    Path("slow_library.py").write_text("import time\ntime.sleep(0.1)\nLOADED = True\n")
    monkeypatch.syspath_prepend(folder)
    with pytest.raises(alarm.Expired):
        alarm.call_within(0.01, lambda: __import__("slow_library") and parse_for_ever())
    assert sys.modules.pop("slow_library").LOADED
