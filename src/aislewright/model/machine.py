"""What this computer has to work with."""

import ctypes
import gc
import os
import sys


def cores() -> int:
    """Return how many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def collect_seldom() -> None:
    """Have Python look for cycles less often. Each look walks the millions of objects that the libraries load."""
    gc.set_threshold(100_000, 20, 100)


def release_memory() -> None:
    """Hand freed memory back to the system. Arrow and glibc keep it, which doubles what a large site seems to need."""
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
