"""Compiles the kernel for tangles when the package is built or installed."""

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from platform import machine

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = Path("src/orient_search/tangles")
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
    """Leaves the library beside its sources, unless it is there for these sources already."""
    library, sources = root / PACKAGE / "kernel.bin", root / PACKAGE / "kernel"
    command = [*(system_compiler() or [sys.executable, "-m", "ziglang", "c++"]), *FLAGS]
    command += [] if os.name == "nt" else ["-fPIC"]
    # Every x86-64 processor since 2008 counts bits in one instruction.
    command += ["-mpopcnt"] * (machine().lower() in ("x86_64", "amd64"))
    digest = hashlib.sha256(repr((command, sysconfig.get_platform())).encode())
    for path in sorted(sources.iterdir()):
        digest.update(path.read_bytes())
    stamp = root / "build" / "kernel.sha256"
    if library.exists() and stamp.exists() and stamp.read_text() == digest.hexdigest():
        return library
    stamp.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=stamp.parent) as scratch:
        built = Path(scratch, "kernel.dll" if os.name == "nt" else "kernel.so")
        subprocess.run([*command, str(sources / "interface.cpp"), "-o", str(built)], check=True)
        built.replace(library)
    stamp.write_text(digest.hexdigest())
    return library


class KernelHook(BuildHookInterface):
    def dependencies(self):
        return [] if system_compiler() else ["ziglang>=0.13"]

    def initialize(self, version, build_data):
        library = build(Path(self.root))
        if version != "editable":
            build_data["force_include"][str(library)] = "orient_search/tangles/kernel.bin"
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
