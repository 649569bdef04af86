"""Rules that the source keeps."""

import re

import pytest

from tests.conftest import REPOSITORY

COMMON = {"errors", "graph", "limits", "phrases", "version"}
MAY_IMPORT = {
    "formats": set(),
    "tangles": set(),
    "blocks": {"tangles"},
    "scoring": {"blocks", "tangles"},
    "search": {"tangles", "blocks", "scoring", "parallel"},
    "report": {"blocks", "scoring", "search", "formats"},
    "jobs": {"blocks", "search", "formats", "report", "parallel"},
    "api": {"blocks", "scoring", "search", "formats", "report", "parallel"},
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
