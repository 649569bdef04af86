"""A real scheduler and two workers on 127.0.0.1, in a folder that holds none of the inputs."""

import contextlib
import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from distributed import Client

from orient_search.parallel import cluster as cluster_module
from tests.jobs.running import finished, networks, results, slow_network, started, wait_until

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(tmp_path_factory):
    home = tmp_path_factory.mktemp("cluster")
    described = home / "scheduler.json"
    with contextlib.ExitStack() as stack:

        def start(role, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK]
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            return stack.enter_context(started(*arguments, command=command, cwd=home, **quiet))

        start("scheduler", "--port", 0, "--scheduler-file", described)
        wait_until(lambda: described.exists() and described.read_text().endswith("}"))
        address = json.loads(described.read_text())["address"]
        workers = [start("worker", address, "--no-nanny", "--nthreads", 1) for _ in range(2)]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
        yield address, workers


def test_a_batch_outlives_a_killed_worker_and_equals_the_local_run(cli, cluster):
    address, workers = cluster
    Path("many.nwk").write_text(networks(2000) + "((broken);")
    with started("batch", "many.nwk", "--out", "out", "--scheduler", address) as child:
        wait_until(finished)
        workers[0].kill()
        assert finished() < 2000
        assert child.wait() == 6
    cli("batch", "many.nwk", "--out", "local", "--jobs", 1)
    assert results() == results("local")
    assert Path("out/summary.csv").read_bytes() == Path("local/summary.csv").read_bytes()


def test_experiments_and_exhaustive_search_equal_the_local_run(cli, process, cluster):
    address, _ = cluster
    Path("grid.toml").write_text("[generate]\ntaxa=[9,14]\ncycles=2\nreplicates=40\nseed=3")
    assert process("run", "grid.toml", "--out", "out", "--scheduler", address).code == 0
    cli("run", "grid.toml", "--out", "local", "--jobs", 1)
    assert results() == results("local")
    Path("one.nwk").write_text(networks(1, taxa=30, cycles=8))
    search = ("one.nwk", "--json", "--top", 3, "--method", "exhaustive")
    assert process(*search, "--scheduler", address).record == cli(*search, "--jobs", 1).record


def test_a_killed_run_leaves_no_worker_busy(folder, cluster):
    address, _ = cluster
    Path("slow.nwk").write_text(slow_network())
    batch = ("batch", "slow.nwk", "--out", "out", "--method", "exhaustive", "--scheduler", address)
    with Client(address, set_as_default=False) as client:

        def busy_workers():
            return sum(client.run(lambda dask_worker: len(dask_worker.active_keys)).values())

        with started(*batch):
            assert wait_until(busy_workers) == 1
        wait_until(lambda: not busy_workers())


def test_a_scheduler_that_does_not_answer_is_reported(cli, monkeypatch):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        ran = cli("batch", "paper.edgelist", "--out", "out", "--scheduler", address)
    assert (ran.code, f"cannot reach a dask scheduler at {address}" in ran.err) == (2, True)


@pytest.mark.parametrize("command", [("batch", "--out", "out"), ("search", "--method", "frontier")])
def test_without_the_extra_the_message_says_how_to_install_it(cli, monkeypatch, command):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ran = cli(*command, "paper.edgelist", "--scheduler", "tcp://127.0.0.1:0")
    assert (ran.code, 'pip install ".[cluster]"' in ran.err) == (2, True)
    assert not Path("out").exists()
