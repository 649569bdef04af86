"""The memory budget under simulated computers, cgroups and Windows jobs."""

import ctypes
import struct
import sys
from types import SimpleNamespace

import pytest

from orient_search import memory

GIB, MIB = 2**30, 2**20
NO_V1_LIMIT = 9223372036854771712
V1 = "36 32 0:33 {part} {top}/memory rw,relatime shared:9 - cgroup cgroup rw,memory\n"
V2 = "42 32 0:39 {part} {top} rw,relatime - cgroup2 cgroup2 rw,nsdelegate\n"
OTHER_MOUNT = "33 32 0:30 / {top}/cpu rw - cgroup cgroup rw,cpu\n"


def limited(monkeypatch, *limits):
    monkeypatch.setattr(memory, "_system_limits", lambda: limits)


@pytest.mark.parametrize(
    ("groups", "mounts", "part", "files"),
    [
        pytest.param(
            "0::/slurm/job_7/step_0/task_0\n",
            V2,
            "/",
            {
                "slurm/job_7/step_0/task_0/memory.max": "max",
                "slurm/job_7/step_0/memory.max": 2 * GIB,
                "slurm/job_7/memory.max": GIB,
                "slurm/job_8/memory.max": MIB,
            },
            id="Slurm, version 2",
        ),
        pytest.param(
            "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7/step_0\n0::/\n",
            OTHER_MOUNT + V1,
            "/",
            {
                "memory/slurm/job_7/step_0/memory.limit_in_bytes": NO_V1_LIMIT,
                "memory/slurm/job_7/memory.limit_in_bytes": GIB,
                "memory/other/memory.limit_in_bytes": MIB,
            },
            id="Slurm, version 1",
        ),
        pytest.param("0::/\n", V2, "/", {"memory.max": GIB}, id="Docker, version 2"),
        pytest.param(
            "4:memory:/docker/f00\n",
            V1,
            "/docker/f00",
            {"memory/memory.limit_in_bytes": GIB},
            id="Docker, version 1",
        ),
        pytest.param(
            "0::/user.slice\n",
            V2,
            "/",
            {"user.slice/memory.max": "max", "user.slice/memory.high": GIB},
            id="a login node that throttles",
        ),
    ],
)
def test_the_least_limit_of_the_cgroups_above_counts(
    tmp_path, monkeypatch, groups, mounts, part, files
):
    top = tmp_path / "c group"
    for name, value in files.items():
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).write_text(f"{value}\n")
    (tmp_path / "cgroup").write_text(groups)
    (tmp_path / "mountinfo").write_text(
        mounts.format(part=part, top=str(top).replace(" ", r"\040"))
    )
    monkeypatch.setattr(memory, "_PROCESS_FOLDER", tmp_path)
    assert min(memory._system_limits.__wrapped__()).size == GIB


def test_a_system_without_cgroups_has_none(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "_PROCESS_FOLDER", tmp_path)
    assert list(memory._cgroup_limits()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no ulimit")
@pytest.mark.parametrize(("name", "flag"), [("RLIMIT_AS", "-v"), ("RLIMIT_DATA", "-d")])
def test_ulimit_binds_each_worker_separately(monkeypatch, name, flag):
    import resource

    limits = {getattr(resource, name): (GIB, 2 * GIB)}
    unlimited = (resource.RLIM_INFINITY,) * 2
    monkeypatch.setattr(resource, "getrlimit", lambda which: limits.get(which, unlimited))
    (limit,) = memory._resource_limits()
    assert (limit.size, flag in limit.source, limit.is_per_process) == (GIB, True, True)


@pytest.mark.parametrize(
    ("flags", "sizes"), [(None, [16]), (0, [16]), (0x100, [16, 1]), (0x2300, [16, 1, 2])]
)
def test_windows_has_the_computers_memory_and_the_limits_of_its_job(monkeypatch, flags, sizes):
    # The sizes and offsets are those of 64-bit Windows.
    def status(buffer):
        struct.pack_into("Q", buffer, 8, 16 * GIB)
        return struct.unpack_from("I", buffer) == (64,)

    def job(_handle, kind, buffer, size, _written):
        struct.pack_into("I", buffer, 16, flags or 0)
        struct.pack_into("QQ", buffer, 112, GIB, 2 * GIB)
        return (kind, size) == (9, 144) and flags is not None

    system = SimpleNamespace(GlobalMemoryStatusEx=status, QueryInformationJobObject=job)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=system), raising=False)
    monkeypatch.setattr(memory, "sys", SimpleNamespace(platform="win32"))
    found = [(each.size, each.is_per_process) for each in memory._system_limits.__wrapped__()]
    assert found == [(size * GIB, size == 1) for size in sizes]


@pytest.mark.parametrize(("gibibytes", "budget", "workers"), [(4, 2, 1), (8, 3, 2), (64, 3, 16)])
def test_a_computer_keeps_some_memory_free(monkeypatch, gibibytes, budget, workers):
    limited(monkeypatch, memory.Limit(gibibytes * GIB, memory._COMPUTER))
    assert memory.budget().whole == budget * GIB
    assert bool(memory.budget().lowered_by) == (budget < 3)
    assert memory.most_workers(budget * GIB) == workers


@pytest.mark.parametrize("workers", [1, 2, 7, 64])
def test_workers_together_stay_within_a_shared_limit(monkeypatch, workers):
    job, each = memory.Limit(4 * GIB, "job"), memory.Limit(GIB, "ulimit", is_per_process=True)
    monkeypatch.setattr(memory, "_workers", SimpleNamespace(get=lambda: workers))
    limited(monkeypatch, job, each)
    whole, share, lowered_by = memory.budget()
    assert (lowered_by, GIB / 2 < whole < GIB, 0 < share * workers < job.size) == (each, True, True)
    assert (share == whole) == (workers <= 2)
