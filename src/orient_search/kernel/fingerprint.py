"""Name a version of the kernel's sources. The build runs this file too, by itself."""

import hashlib
from pathlib import Path


def fingerprint(sources: Path) -> str:
    """A digest of the C++ files below a folder, whatever their dates and line endings."""
    digest = hashlib.sha256()
    files = (path for path in sources.rglob("[a-z]*") if path.suffix in (".h", ".cpp"))
    for path in sorted(files, key=lambda path: path.parts):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"sources_{digest.hexdigest()}"
