"""The time that a simulated shift takes.

`python benchmarks/shift.py` runs `simulate` with 50 pickers on 50,000 and on 500,000 lines, as a command from a DXF
and a CSV file, on one core. Its peer is `evaluate` on the same files.
"""

import os
import resource
import tempfile
from pathlib import Path

from scale import LEVELS, SITES, command, draw

PICKERS, LOCATIONS, LIST_SIZE = 50, 10_000, 10


def processor_time(folder: Path, *words: object) -> tuple[dict[str, float], float]:
    """A command's JSON, and the seconds for which it used the processor."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    result = command(
        folder, *words, "site.dxf", "--levels", LEVELS, "--truck", "reach", "--orders", "orders.csv", "--json"
    )[0]
    return result, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main() -> None:
    """Print a row of a Markdown table for each number of lines."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        draw(folder / "site.dxf", *SITES[LOCATIONS])
        for lines in (500, 50_000, 500_000):  # the first run compiles
            command(folder, "orders", "-o", "orders.csv", "--skus", int(0.9 * LOCATIONS), "--lists", lines // LIST_SIZE)
            shift, seconds = processor_time(folder, "simulate", "--pickers", PICKERS)
            peer = processor_time(folder, "evaluate", "--objective", "time")[1]
            if lines > 500:
                print(f"| {lines:,} | {seconds:.1f} s | {peer:.1f} s | {seconds / peer:.1f} × |", end=" ")
                print(f"{shift['blocked_percent']:.0f}% |", flush=True)


if __name__ == "__main__":
    main()
