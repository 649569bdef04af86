"""Rules that the source keeps."""

import re

import pytest

from tests.conftest import REPOSITORY

COMMON = {
    "advice",
    "options",
    "deadline",
    "errors",
    "graph",
    "limits",
    "memory",
    "phrases",
    "version",
}
NETWORKS = {"blocks", "placements"}
MAY_IMPORT = {
    "formats": {"evidence"},
    "kernel": set(),
    "tangles": {"kernel"},
    "blocks": {"tangles"},
    "placements": {"blocks", "tangles"},
    "generation": NETWORKS,
    "scoring": {*NETWORKS, "tangles"},
    "evidence": {*NETWORKS, "tangles"},
    "search": {*NETWORKS, "kernel", "tangles", "scoring", "evidence", "parallel"},
    "models": {"blocks", "kernel", "evidence"},
    "fitting": {*NETWORKS, "models", "scoring", "evidence", "search", "parallel"},
    "report": {*NETWORKS, "scoring", "evidence", "search", "formats", "fitting"},
    "jobs": {
        *NETWORKS,
        "generation",
        "evidence",
        "search",
        "formats",
        "report",
        "parallel",
        "fitting",
        "models",
    },
    "api": {
        *NETWORKS,
        "jobs",
        "scoring",
        "evidence",
        "search",
        "formats",
        "report",
        "parallel",
        "fitting",
    },
}


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_a_package_imports_only_what_lies_upstream(package):
    paths = (REPOSITORY / "src" / "orient_search" / package).rglob("*.py")
    source = "".join(path.read_text(encoding="utf-8") for path in paths)
    imported = set(re.findall(r"from orient_search(?:\.| import )(\w+)", source))
    assert package in imported
    assert imported <= COMMON | MAY_IMPORT[package] | {package}
    assert not re.search(r"\bprint\(|sys\.exit|import (joblib|distributed)", source)


def test_no_pattern_repeats_a_group_possessively_as_python_3_11_2_mismatches_those():
    sources = {path.name: path.read_text("utf-8") for path in (REPOSITORY / "src").rglob("*.py")}
    assert [name for name, source in sources.items() if re.search(r"\)[*+?]\+", source)] == []
