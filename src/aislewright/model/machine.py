"""What this computer has to work with."""

import gc
import os


def cores() -> int:
    """Return how many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def collect_seldom() -> None:
    """Have Python look for cycles less often. Each look walks the millions of objects that the libraries load."""
    gc.set_threshold(100_000, 20, 100)
