"""Building the kernel, and noticing a build that cannot be used."""

import importlib.util
import platform
import shutil
import sysconfig
from pathlib import Path
from types import SimpleNamespace

import pytest

from orient_search import score
from orient_search.errors import CrashError
from orient_search.kernel import native
from orient_search.kernel.fingerprint import fingerprint
from tests.conftest import REPOSITORY
from tests.reference import tangles

NETWORK, SPECTRUM, *_ = tangles.KNOWN[0]


@pytest.fixture
def hatch_build():
    pytest.importorskip("hatchling")
    found = importlib.util.spec_from_file_location("hatch_build", REPOSITORY / "hatch_build.py")
    found.loader.exec_module(module := importlib.util.module_from_spec(found))
    return module


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A copy of the built kernel and its sources, which the package is made to use."""
    package = tmp_path / "src/orient_search/kernel"
    shutil.copytree(native._SOURCES.parent, package, copy_function=shutil.copy)
    (tmp_path / "hatch_build.py").touch()
    monkeypatch.setattr(native, "_SOURCES", package / "cpp")
    monkeypatch.setattr(native, "_LIBRARY", package / "kernel.bin")
    native._load.cache_clear()
    yield tmp_path
    native._load.cache_clear()


def test_a_copied_kernel_serves_whatever_the_dates_and_stray_files(checkout):
    (native._SOURCES / "wire.h").touch()
    (native._SOURCES / "wire.h~").write_text("an editor's backup")
    assert score(NETWORK).spectrum == SPECTRUM


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda _: (native._SOURCES / "wire.h").write_text("// edited"), "other sources"),
        (lambda built: built.write_bytes(built.read_bytes()[:100_000]), "damaged"),
        (lambda built: built.write_text(fingerprint(native._SOURCES)), "cannot be loaded"),
        (Path.unlink, "cannot be loaded"),
    ],
    ids=["stale", "cut short", "for another system", "missing"],
)
def test_an_unusable_kernel_is_reported_with_the_command_that_mends_it(checkout, spoil, said):
    spoil(native._LIBRARY)
    with pytest.raises(CrashError, match=said) as raised:
        score(NETWORK)
    assert f'pip install -e "{checkout}"' in str(raised.value)


def test_installing_again_replaces_a_broken_kernel(checkout, hatch_build, monkeypatch):
    sound = native._LIBRARY.read_bytes()

    def compile_quickly(command, **_):
        assert f"-DSOURCES_DIGEST={fingerprint(native._SOURCES)}" in command
        Path(command[-1]).write_bytes(sound)

    monkeypatch.setenv("CXX", "c++")
    monkeypatch.setattr(hatch_build, "subprocess", SimpleNamespace(run=compile_quickly))
    hatch_build.build(checkout)
    native._LIBRARY.write_bytes(bytes(100) + sound[100:])
    hatch_build.build(checkout)
    assert score(NETWORK).spectrum == SPECTRUM


@pytest.mark.parametrize(
    ("system", "release", "processor", "python_built_for", "tag"),
    [
        ("Darwin", "14.5", "arm64", "macosx-14.5-arm64", "macosx_14_0_arm64"),
        ("Darwin", "13.6.1", "x86_64", "macosx-10.9-universal2", "macosx_13_0_x86_64"),
        ("Darwin", "10.15.7", "x86_64", "macosx-10.9-x86_64", "macosx_10_15_x86_64"),
        ("Linux", "", "aarch64", "linux-aarch64", "linux_aarch64"),
        ("Windows", "", "AMD64", "win-amd64", "win_amd64"),
    ],
)
def test_the_wheels_tag(
    hatch_build, monkeypatch, system, release, processor, python_built_for, tag
):
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "mac_ver", lambda: (release, ("", "", ""), processor))
    monkeypatch.setattr(sysconfig, "get_platform", lambda: python_built_for)
    assert hatch_build.platform_tag() == tag
