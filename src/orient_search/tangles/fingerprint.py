"""Name a version of the kernel's sources. The build runs this file too, by itself."""

import hashlib
from pathlib import Path


def fingerprint(sources: Path) -> str:
    """A digest of the C++ files in a folder, whatever their dates and line endings."""
    digest = hashlib.sha256()
    for name in sorted(p.name for p in sources.glob("[a-z]*") if p.suffix in (".h", ".cpp")):
        digest.update((sources / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"sources_{digest.hexdigest()}"
