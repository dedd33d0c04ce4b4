"""Keep numba's cache in step with the source.

numba compiles the kernels and constants that a kernel imports into its machine code, but checks only the kernel's own
file for changes. After an upgrade it would run the old ones.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
_IMPORT = re.compile(r"^from aislewright\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_KERNEL, _CONSTANT = re.compile(r"^(@|def )(inner_)?kernel\b", re.MULTILINE), re.compile(r"\b[A-Z][A-Z_]+\b")


@cache
def drop_stale(module: Path, folder: Path) -> None:
    """Delete the machine code of a module's kernels from a folder, unless it was made from today's sources."""
    stamp, digest = folder / f"{module.stem}.sources", _digest(module)
    if stamp.is_file() and stamp.read_bytes() == digest:
        return
    for stale in folder.glob(f"{module.stem}.*.nb[ci]"):
        stale.unlink(missing_ok=True)
    stamp.write_bytes(digest)


@cache
def _digest(module: Path) -> bytes:
    """Return a hash of a module, of the kernels that it imports, and of the modules whose constants it imports."""
    source = _source(module)
    digest = hashlib.sha256(source.encode())
    for name, imported in _IMPORT.findall(source):
        other = _PACKAGE.joinpath(*name.split(".")).with_suffix(".py")
        if other.is_file() and (_CONSTANT.search(imported) or _KERNEL.search(_source(other))):
            digest.update(_digest(other))
    return digest.hexdigest().encode()


@cache
def _source(module: Path) -> str:
    return module.read_text(encoding="utf-8")
