"""A real scheduler and its workers on 127.0.0.1, in a folder that holds none of the inputs."""

import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from distributed import Client

from orient_search.errors import UnavailableError
from orient_search.parallel import cluster as cluster_module
from orient_search.search import exhaustive
from orient_search.version import __version__
from tests.cli.test_data import TREES, TRUE, WRONG
from tests.cli.test_fit import GENES
from tests.jobs.running import (
    finished,
    networks,
    results,
    slow_network,
    started,
    wait_until,
)

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
SLOW_BATCH = ("batch", "slow.nwk", "--out", "out", "--method", "exhaustive")
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def dask(role, *arguments, **options):
    command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK]
    return started(*arguments, command=command, **QUIET, **options)


def worker(address, home, **options):
    return dask("worker", address, "--no-nanny", "--nthreads", 1, cwd=home, **options)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The scheduler's address, a client of it and its folder. One worker lasts as long as it."""
    home = tmp_path_factory.mktemp("cluster")
    described = home / "scheduler.json"
    with dask("scheduler", "--port", 0, "--scheduler-file", described, cwd=home):
        wait_until(lambda: described.exists() and described.read_text().endswith("}"))
        address = json.loads(described.read_text())["address"]
        with worker(address, home), Client(address, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=90)
            yield address, client, home


def busy_workers(client):
    return sum(client.run(lambda dask_worker: len(dask_worker.active_keys)).values())


def test_a_data_set_travels_with_its_task(cli, cluster):
    words = ("batch", GENES, "--task", "refine", "--hybrids", 1, "--out")
    assert cli(*words, "out", "--scheduler", cluster[0]).code == cli(*words, "local").code == 0
    assert results() == results("local")


def test_a_batch_outlives_a_killed_worker_and_equals_the_local_run(cli, cluster):
    address, client, home = cluster
    Path("many.nwk").write_text(networks(450, taxa=3, cycles=1) + "((broken);")
    with worker(address, home) as doomed:
        client.wait_for_workers(2, timeout=90)
        with started("batch", "many.nwk", "--out", "out", "--scheduler", address) as child:
            wait_until(finished)
            doomed.kill()
            assert finished() < 450
            assert child.wait() == 6
    cli("batch", "many.nwk", "--out", "local", "--jobs", 1)
    assert results() == results("local")
    assert Path("out/summary.csv").read_bytes() == Path("local/summary.csv").read_bytes()


def test_experiments_and_exhaustive_search_equal_the_local_run(cli, cluster):
    address, _, _ = cluster
    Path("grid.toml").write_text("[generate]\ntaxa=[5,7]\ncycles=2\nreplicates=5\nseed=3")
    assert cli("run", "grid.toml", "--out", "out", "--scheduler", address).code == 0
    cli("run", "grid.toml", "--out", "local", "--jobs", 1)
    assert results() == results("local")
    Path("one.nwk").write_text(networks(1, taxa=20, cycles=5))
    search = ("one.nwk", "--json", "--top", 3, "--method", "exhaustive")
    assert cli(*search, "--scheduler", address).record == cli(*search, "--jobs", 1).record


@pytest.mark.parametrize("data", ["genes.tre", "counts.txt"])
def test_a_batch_with_data_equals_the_local_run(cli, cluster, data):
    Path("two.nwk").write_text(TRUE + WRONG)
    Path("genes.tre").write_text("\n".join(TREES))
    Path("counts.txt").write_text("O A B C D E\n" + "2,0 2,0 0,2 0,2 2,0 2,0\n" * 99)
    batch = ("batch", "two.nwk", "--data", data)
    assert cli(*batch, "--out", "out", "--scheduler", cluster[0]).code == 0
    cli(*batch, "--out", "local", "--jobs", 1)
    assert results() == results("local")
    assert results()[0]["evidence"]["supported"] > 0


def test_the_parts_of_a_hard_tangle_are_searched_on_dask(cli, cluster, never_quick):
    Path("tangle.nwk").write_text(networks(1, taxa=8, cycles=3, level=3))
    search = ("tangle.nwk", "--json", "--top", 3, "--method", "frontier")
    assert cli(*search, "--scheduler", cluster[0]).record == cli(*search, "--jobs", 1).record


def test_exhaustive_search_of_a_tangle_is_the_same_on_workers_and_on_dask(
    cli, cluster, monkeypatch
):
    monkeypatch.setattr(exhaustive, "_SLOW_TASK_WORK", 600)
    Path("tangle.nwk").write_text(networks(1, taxa=8, cycles=3, level=3))
    search = ("tangle.nwk", "--json", "--top", 3, "--method", "exhaustive")
    here = cli(*search, "--jobs", 1).record
    assert (here["level"], int(here["placements"]) > 60) == (3, True)
    assert cli(*search, "--jobs", 2).record == here
    assert cli(*search, "--scheduler", cluster[0]).record == here


def test_a_dask_workers_own_memory_limit_lowers_the_budget(cli, cluster):
    address, client, _ = cluster

    def swap_limit(dask_worker, size):
        manager = dask_worker.memory_manager
        # The worker must not itself act on a limit that it is far beyond.
        manager.memory_pause_fraction = manager.memory_spill_fraction = False
        manager.memory_limit, before = size, manager.memory_limit
        return before

    Path("tangle.nwk").write_text(networks(1, taxa=10, cycles=5, level=5))
    (usual,) = client.run(swap_limit, size=2**20).values()
    cli("batch", "tangle.nwk", "--out", "out", "--scheduler", address)
    client.run(swap_limit, size=usual)
    assert "dask worker's memory limit" in results()[0]["error"]["message"]
    assert cli("batch", "tangle.nwk", "--out", "out", "--scheduler", address).code == 0


def test_a_killed_run_leaves_no_worker_busy(folder, cluster):
    address, client, _ = cluster
    Path("slow.nwk").write_text(slow_network())
    with started(*SLOW_BATCH, "--scheduler", address):
        assert wait_until(lambda: busy_workers(client)) == 1
    wait_until(lambda: not busy_workers(client))


def test_a_worker_that_joins_late_must_have_our_release(folder, cluster):
    address, client, home = cluster
    Path("slow.nwk").write_text(slow_network())
    (installed := folder / "other" / "orient_search-0.0.1.dist-info").mkdir(parents=True)
    (installed / "METADATA").write_text("Name: orient-search\nVersion: 0.0.1\n")
    with started(*SLOW_BATCH, "--scheduler", address) as child:
        wait_until(lambda: busy_workers(client))
        with worker(address, home, env=os.environ | {"PYTHONPATH": str(installed.parent)}):
            assert child.wait(30) == 2
        assert f"install orient-search {__version__} on the worker at" in child.stderr.read()
    wait_until(lambda: len(client.nthreads()) == 1 and not busy_workers(client))


def test_a_tasks_own_system_error_is_not_blamed_on_the_scheduler(cluster):
    with pytest.raises(UnavailableError, match=r"on the worker at .*No such file.*absent\.txt"):
        list(cluster_module.run(os.stat, iter(["absent.txt"]), cluster[0]))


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
