"""Time and memory at 1, 10 and 100 thousand locations, with ten order lines for each location.

`python benchmarks/scale.py evaluate` measures each site, and `python benchmarks/scale.py optimize SECONDS` searches
the largest. Each run is a command in a process of its own, from a DXF and a CSV file to its output. Memory is the most
that the process and its workers held together.
"""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
import psutil

BAY, DEPTH, FLUE, AISLE, LEVELS, STAGING = 2.7, 1.1, 0.4, 3.0, 5, 12.0
SITES = {1_000: (5, 20, 1, 4), 10_000: (20, 25, 2, 30), 100_000: (50, 50, 4, 300), 1_000_000: (160, 125, 5, 3_000)}
"""For each number of locations: double rows, bays in a row of one block, blocks, and columns."""


def draw(path: Path, doubles: int, bays: int, blocks: int, columns: int) -> None:
    """A hall whose aisles run away from the docks, with its columns in the flues."""
    document = ezdxf.new(units=6)
    pitch, block = 2 * DEPTH + FLUE + AISLE, bays * BAY + AISLE
    width, depth = AISLE + doubles * pitch, STAGING + blocks * block

    def box(layer: str, x: float, y: float, across: float, along: float) -> None:
        corners = [(x, y), (x + across, y), (x + across, y + along), (x, y + along)]
        document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})

    box("WALLS", 0, 0, width, depth)
    for double, side, number, bay in np.ndindex(doubles, 2, blocks, bays):
        box("RACKS", AISLE + double * pitch + side * (DEPTH + FLUE), STAGING + number * block + bay * BAY, DEPTH, BAY)
    lines = range(1, doubles, 2)
    for index in range(columns):
        y = STAGING + (index // len(lines) + 0.5) * blocks * block / -(-columns // len(lines))
        box("COLUMNS", AISLE + lines[index % len(lines)] * pitch + DEPTH + 0.05, y, 0.3, 0.3)
    document.modelspace().add_point((width / 2, STAGING / 3), dxfattribs={"layer": "DEPOT"})
    document.saveas(path)


def command(folder: Path, *words: object) -> tuple[dict[str, Any], float, float]:
    """A command's JSON, its seconds, and its peak memory in GB."""
    began, peak = time.monotonic(), 0
    with tempfile.TemporaryFile() as output:
        line = [sys.executable, "-m", "aislewright", *map(str, words)]
        process = psutil.Popen(line, cwd=folder, stdout=output, stderr=subprocess.PIPE)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(one.memory_info().rss for one in (process, *process.children())))
            time.sleep(0.05)
        if process.returncode:
            sys.exit(process.stderr.read().decode())
        output.seek(0)
        return json.loads(output.read() or "{}"), time.monotonic() - began, peak / 1e9


def main(task: str, seconds: str = "600", *sizes: str) -> None:
    """Print a row of a Markdown table for each site."""
    for locations in map(int, sizes or (SITES if task == "evaluate" else [max(SITES)])):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            draw(folder / "site.dxf", *SITES[locations])
            command(folder, "orders", "-o", "orders.csv", "--skus", int(0.9 * locations), "--lists", locations)
            more = ("-o", "out", "--time-limit", seconds) if task == "optimize" else ()
            words = task, "site.dxf", "--levels", LEVELS, "--orders", "orders.csv", "--json", *more
            result, taken, memory = command(folder, *words)
            figures = result.get("before", result)
            print(f"| {figures['locations']:,} | {10 * locations:,} | {taken:.0f} s | {memory:.2f} GB |", end=" ")
            print(f"{result['evaluations']:,} layouts: {result['verdict']}" if more else "", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
