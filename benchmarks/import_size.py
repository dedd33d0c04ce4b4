"""How the time and memory of an import grow with the size of the drawing.

Run `python benchmarks/import_size.py [ENTITIES ...]`. Each reading has a process of its own, one at a time.
Times are those of the processor, which other work on the machine does not stretch. It needs Linux or macOS.
"""

import math
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise, product
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import ezdxf

import aislewright as aw

SIZES = (25_000, 50_000, 100_000, 200_000)
KINDS = ("lines", "lines on layer 0", "blocks")
WIDTH, DEPTH, FLUE, AISLE = 2700, 1100, 400, 3000
BAYS_IN_A_ROW = 25
OUTLINE = ((0, 0), (DEPTH, 0), (DEPTH, WIDTH), (0, WIDTH), (0, 0))


def draw(path: Path, kind: str, entities: int) -> int:
    """Draw a square hall with cross aisles and columns, each bay four lines or one block reference; count its bays."""
    document = ezdxf.new(units=4)
    model = document.modelspace()
    racks, walls, columns = ({"layer": "0" if "layer 0" in kind else name} for name in ("RACKS", "WALLS", "COLUMNS"))
    document.blocks.new("BAY").add_lwpolyline(OUTLINE)
    pitch, stride = AISLE + 2 * DEPTH + FLUE, BAYS_IN_A_ROW * WIDTH + AISLE
    pairs = entities / (1 if kind == "blocks" else 4) / (2 * BAYS_IN_A_ROW)
    deep = max(1, round(math.sqrt(pairs * pitch / stride)))
    wide = math.ceil(pairs / deep)
    for pair, block in product(range(wide), range(deep)):
        left, front = AISLE + pair * pitch, 3 * AISLE + block * stride
        for x, y in product((left, left + DEPTH + FLUE), range(front, front + BAYS_IN_A_ROW * WIDTH, WIDTH)):
            if kind == "blocks":
                model.add_blockref("BAY", (x, y), racks)
            else:
                for start, end in pairwise((x + dx, y + dy) for dx, dy in OUTLINE):
                    model.add_line(start, end, racks)
        if pair % 4 == 0:
            model.add_circle((left + DEPTH + FLUE / 2, front + stride / 2), 150, columns)
    right, top = AISLE + wide * pitch, 3 * AISLE + deep * stride
    model.add_lwpolyline([(0, 0), (right, 0), (right, top), (0, top)], close=True, dxfattribs=walls)
    model.add_point((right / 2, 2000), {"layer": "DEPOT"})
    document.saveas(path)
    return wide * deep * 2 * BAYS_IN_A_ROW


def parse(path: Path) -> float:
    """The processor seconds that ezdxf alone takes."""
    start = time.process_time()
    ezdxf.readfile(path)
    return time.process_time() - start


def survey(path: Path) -> tuple[float, float, int]:
    """The processor seconds and the peak gigabytes of an import, and the bays that it finds."""
    start = time.process_time()
    bays = len(aw.read(path).racks)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.process_time() - start, peak / 1e9, bays


def apart(work: Callable[..., Any], *arguments: Any) -> Any:
    """The result of some work in a new process."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def main() -> None:
    """Print a table in Markdown."""
    print("| Racks as | Entities | Bays | Import | Peak memory | `ezdxf.readfile` | Ratio |\n|---" + "|--:" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plan.dxf"
        draw(path, "lines", 1000)
        apart(survey, path)  # compiles the kernels, if they are not cached yet
        for kind, entities in product(KINDS, list(map(int, sys.argv[1:])) or SIZES):
            drawn = apart(draw, path, kind, entities)
            parsing, (seconds, peak, bays) = apart(parse, path), apart(survey, path)
            if bays != drawn:
                raise SystemExit(f"Found {bays:,} of {drawn:,} bays drawn as {kind}.")
            figures = f"{seconds:.1f} s | {peak:.2f} GB | {parsing:.1f} s | {seconds / parsing:.1f}"
            print(f"| {kind} | {entities:,} | {bays:,} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
