"""Time and memory at a thousand to a million locations, with ten order lines for each location.

`python benchmarks/scale.py evaluate` measures each site, and `python benchmarks/scale.py optimize SECONDS` searches
that of 100,000. `python benchmarks/scale.py bins` measures it from a bin list and a stock list instead. Each run
is a command in a process of its own, from its files to its output. Memory is the most that the process and its workers
held together.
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
import pandas as pd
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


def export(folder: Path, doubles: int, bays: int, blocks: int, _columns: int) -> None:
    """What a warehouse system has of the same hall: its bins, their stock, and ten dated lines for each bin."""
    double, side, number, bay, level = np.indices((doubles, 2, blocks, bays, LEVELS)).reshape(5, -1)
    fields = zip(double + side, 2 * (number * bays + bay) + 2 - side, level + 1, strict=True)
    names = np.array([f"{aisle + 1:02}-{place:03}-{height}" for aisle, place, height in fields])
    x = AISLE + double * (2 * DEPTH + FLUE + AISLE) + side * (DEPTH + FLUE) + DEPTH / 2
    y = STAGING + number * (bays * BAY + AISLE) + (bay + 0.5) * BAY
    bins = pd.DataFrame({"Bin": names, "X": x, "Y": y, "Level": level + 1})
    bins.round(3).to_csv(folder / "bins.csv", index=False)
    random, count = np.random.default_rng(0), len(names)
    skus = np.char.mod("P%06d", random.integers(count, size=count))  # so that many lie in several bins
    pd.DataFrame({"SKU": skus, "Bin": names, "Qty": 12}).to_csv(folder / "stock.csv", index=False)
    picks, order = random.permutation(count)[(count * random.random(10 * count) ** 4).astype(int)], np.arange(count)
    days = np.datetime64("2025-01-06") + order * 84 // count
    written = np.char.replace(names, "-", ".")
    lines = {"Order": order.repeat(10), "Date": days.repeat(10), "SKU": skus[picks], "Qty": 1, "Bin": written[picks]}
    pd.DataFrame(lines).to_csv(folder / "orders.csv", index=False)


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


def from_lists(locations: int) -> None:
    """Print a row of a Markdown table for each thing that is asked of a site without a drawing."""
    asked = [("--slotting", "present"), (), ("--moves", "moves.csv", "--sequence", "sequence.csv")]
    with tempfile.TemporaryDirectory() as name:
        export(Path(name), *SITES[locations])
        for more in asked:
            words = "evaluate", "bins.csv", "--orders", "orders.csv", "--stock", "stock.csv", "--json", *more
            figures, taken, memory = command(Path(name), *words)
            print(f"| {figures['locations']:,} | {' '.join(more)} | {taken:.0f} s | {memory:.2f} GB |", flush=True)


def main(task: str, seconds: str = "60", *sizes: str) -> None:
    """Print a row of a Markdown table for each site."""
    for locations in map(int, sizes or (SITES if task == "evaluate" else [100_000])):
        if task == "bins":
            from_lists(locations)
            continue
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
