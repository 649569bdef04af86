"""Show that the comparisons with slow references notice a kernel that is subtly wrong.

    python -m pytest scripts/verify_kernel_checks.py

It compiles a kernel with faults that can be switched on, so it is not among the quick tests.
"""

import random
import shutil
import subprocess

import pytest

from orient_search import score
from orient_search.kernel import native
from orient_search.kernel.fingerprint import fingerprint
from tests.conftest import REPOSITORY
from tests.reference import definition, enumerated, switchings, tangles
from tests.reference.tangle_agreement import disagreements

#: One library holds them all, as compiling is slow. A variable skips one statement.
FAULTS = {
    "ONE_WITNESS_BEATS_ALL": ("cut.h", "found.push_back(weak);", "!found.empty()"),
    "MORE_TO_JOIN_IS_NO_WORSE": (
        "witness.h",
        "if (owner[i] != WIRE && !(served >> i & 1))",
        "true",
    ),
    "BOUND_TAKES_FIRST_EDGE": ("bounds.h", "least.lower_to(found[edge]);", "true"),
    "COLUMNS_ARE_LOST": (
        "futures.h",
        "rows.put(member, column);",
        "column > 2 && column + 1 == columns.count",
    ),
}


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    if not shutil.which("c++"):
        pytest.skip("there is no C++ compiler")
    folder = tmp_path_factory.mktemp("unsound") / "kernel"
    shutil.copytree(REPOSITORY / "src/orient_search/kernel/cpp", folder)
    for name, (file, statement, condition) in FAULTS.items():
        source = (folder / "tangles" / file).read_text()
        assert source.count(statement) == 1
        skipped = f'getenv("{name}") && {condition}'
        (folder / "tangles" / file).write_text(
            source.replace(statement, f"if (!({skipped})) {statement}")
        )
    command = [
        "c++",
        "-std=c++17",
        "-shared",
        "-fPIC",
        f"-DSOURCES_DIGEST={fingerprint(native._SOURCES)}",
        "-include",
        "cstdlib",
        "interface.cpp",
        "-o",
        "k",
    ]
    subprocess.run(command, cwd=folder, check=True)
    return folder / "k"


@pytest.fixture
def with_fault(library, monkeypatch):
    monkeypatch.setattr(native, "_LIBRARY", library)
    native._load.cache_clear()
    yield lambda name: monkeypatch.setenv(name, "1")
    native._load.cache_clear()


def is_caught_by_every_direction(seed):
    try:
        enumerated.check(tangles.taxon_rich(seed), leaves="keep")
    except AssertionError:
        return True
    return False


def differs_from_the_definition(seed):
    rng = random.Random(seed)
    network = tangles.randomly_directed(tangles.small_network(rng, most_edges=13), rng)
    return score(network).spectrum != definition.spectrum(network)


def differs_from_the_listed_partitions(seed):
    network = tangles.randomly_directed(tangles.binary_tangle(6, 5, seed), random.Random(seed))
    return score(network).spectrum != switchings.spectrum(network)


def differs_from_exhaustive_search(seed):
    return bool(list(disagreements([seed])))


def test_each_fault_is_caught(with_fault, monkeypatch, request):
    def catches(check, seeds):
        return any(map(check, seeds))

    monkeypatch.setattr(enumerated, "TOP", 1)
    assert not catches(differs_from_the_definition, range(10))
    with_fault("ONE_WITNESS_BEATS_ALL")
    assert catches(differs_from_the_definition, range(100))
    assert catches(is_caught_by_every_direction, range(10))
    monkeypatch.delenv("ONE_WITNESS_BEATS_ALL")

    with_fault("MORE_TO_JOIN_IS_NO_WORSE")
    assert catches(differs_from_the_listed_partitions, range(8))
    monkeypatch.delenv("MORE_TO_JOIN_IS_NO_WORSE")

    with_fault("BOUND_TAKES_FIRST_EDGE")
    assert catches(differs_from_exhaustive_search, range(40))
    assert catches(is_caught_by_every_direction, range(10))
    monkeypatch.delenv("BOUND_TAKES_FIRST_EDGE")

    with_fault("COLUMNS_ARE_LOST")
    request.getfixturevalue("merging_states")
    assert catches(differs_from_exhaustive_search, range(100, 125))
