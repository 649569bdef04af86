"""Compiles the kernel when the package is built or installed."""

import os
import runpy
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from platform import machine

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging import tags

PACKAGE = Path("src/orient_search/kernel")
FLAGS = ["-std=c++17", "-O2", "-shared", "-fvisibility=hidden", "-s"]


def system_compiler():
    """None on Windows, where a compiler's own libraries would not be found at run time."""
    if "CXX" in os.environ:
        return shlex.split(os.environ["CXX"], posix=os.name != "nt")
    if os.name == "nt":
        return None
    for name in filter(shutil.which, ("c++", "g++", "clang++")):
        # macOS has a stand-in that only offers to install a compiler, and others may be too old.
        probe = [name, "-std=c++17", "-fsyntax-only", "-x", "c++", "-"]
        if not subprocess.run(
            probe, input=b"#include <optional>\n", capture_output=True
        ).returncode:
            return [name]
    return None


def build(root):
    """Leaves a new library beside its sources. An old one is never trusted."""
    library, sources = root / PACKAGE / "kernel.bin", root / PACKAGE / "cpp"
    command = [*(system_compiler() or [sys.executable, "-m", "ziglang", "c++"]), *FLAGS]
    command += [] if os.name == "nt" else ["-fPIC"]
    # Every x86-64 processor since 2008 counts bits in one instruction.
    command += ["-mpopcnt"] * (machine().lower() in ("x86_64", "amd64"))
    # The package refuses a library whose digest is not that of the sources beside it.
    fingerprint = runpy.run_path(str(root / PACKAGE / "fingerprint.py"))["fingerprint"]
    command += [f"-DSOURCES_DIGEST={fingerprint(sources)}"]
    (root / "build").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=root / "build") as scratch:
        built = Path(scratch, "kernel.dll" if os.name == "nt" else "kernel.so")
        subprocess.run([*command, str(sources / "interface.cpp"), "-o", str(built)], check=True)
        built.replace(library)
    return library


def platform_tag():
    """The most specific platform that pip accepts here.

    manylinux and musllinux promise to run on other distributions, which a local build cannot.
    """
    return next(tag for tag in tags.platform_tags() if not tag.startswith(("many", "musl")))


class KernelHook(BuildHookInterface):
    def dependencies(self):
        return [] if system_compiler() else ["ziglang>=0.13"]

    def initialize(self, version, build_data):
        library = build(Path(self.root))
        if version != "editable":
            build_data["force_include"][str(library)] = "orient_search/kernel/kernel.bin"
        build_data.update(pure_python=False, tag=f"py3-none-{platform_tag()}")
