"""How the time and memory of an import grow with the size of the drawing.

Run `python benchmarks/import_size.py [ENTITIES ...]` for halls full of racks, or with `architecture [ROOMS ...]`
for an architect's plan that is dense with detail. Each reading has a process of its own, one at a time.
Times are those of the processor, which other work on the machine does not stretch. It needs Linux or macOS.
"""

import math
import random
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
from ezdxf.math import Vec2

import aislewright as aw

SIZES = (25_000, 50_000, 100_000, 200_000)
KINDS = ("lines", "lines on layer 0", "blocks")
WIDTH, DEPTH, FLUE, AISLE = 2700, 1100, 400, 3000
BAYS_IN_A_ROW = 25
OUTLINE = ((0, 0), (DEPTH, 0), (DEPTH, WIDTH), (0, WIDTH), (0, 0))
ROOMS, ROOM, HALL = (4, 20), 600, 2400
"""The architect's plan: the offices in a row, and the centimetres of an office's side and of the hall's depth."""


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


def draw_architecture(path: Path, rooms: int) -> int:
    """Draw an empty hall between two rows of furnished offices, all as loose strokes and arcs; count the entities.

    The plan is in centimetres and does not say so. Only the walls and the doors are on layers that name them.
    """
    document, chance = ezdxf.new(units=0), random.Random(0)
    model, length = document.modelspace(), rooms * ROOM

    def strokes(layer: str, *points: tuple[float, float]) -> None:
        for start, end in pairwise(points):
            model.add_line(start, end, {"layer": layer})

    def box(layer: str, x: float, y: float, width: float, depth: float) -> None:
        strokes(layer, (x, y), (x + width, y), (x + width, y + depth), (x, y + depth), (x, y))

    def wall(x: float, y: float, width: float, depth: float) -> None:
        """Two faces, with exploded hatching between them."""
        box("A-WALL", x, y, width, depth)
        thick = min(width, depth)
        for step in range(0, int(max(width, depth) - thick), 40):
            left, low = (x + step, y) if width > depth else (x, y + step)
            strokes("A-WALL-PATT", (left, low), (left + thick, low + thick))

    def workplace(x: float, y: float) -> None:
        """A desk with a keyboard, and a swivel chair on five castors."""
        box("I-01", x, y, 150 + chance.randrange(30), 65 + chance.randrange(20))
        for key in range(0, 44, 4):
            strokes("I-01", (x + 50 + key, y + 10), (x + 50 + key, y + 24))
        seat, turn = Vec2(x + chance.uniform(50, 100), y - 35), chance.uniform(0, 360)
        for radius, sweep in ((22, 300), (26, 140), (30, 140)):
            model.add_arc(seat, radius, turn, turn + sweep, dxfattribs={"layer": "I-02"})
        for leg in range(5):
            castor = seat + Vec2.from_deg_angle(turn + 72 * leg, 30)
            model.add_line(seat, castor, {"layer": "I-02"})
            model.add_circle(castor, 3, {"layer": "I-02"})

    def office(x: float, y: float, door: float) -> None:
        """A room with its door in the wall at the height `door`, four workplaces, a plant and a stippled carpet."""
        wall(x, door, 60, 15)
        wall(x + 150, door, ROOM - 150, 15)
        model.add_arc((x + 60, door), 90, 0, 90, dxfattribs={"layer": "A-DOOR"})
        strokes("A-DOOR", (x + 60, door), (x + 60, door + 90))
        if x:
            wall(x - 6, y, 12, ROOM)
        for across, along in product((70, 350), (190, 430)):
            workplace(x + across + chance.uniform(-30, 30), y + along + chance.uniform(-30, 30))
        for _ in range(24):
            leaf = Vec2(x + ROOM - 60, y + 60) + Vec2.from_deg_angle(chance.uniform(0, 360), chance.uniform(5, 25))
            model.add_arc(leaf, 14, turn := chance.uniform(0, 360), turn + 150, dxfattribs={"layer": "L-01"})
        for _ in range(40):
            dot = Vec2(x + chance.uniform(20, ROOM - 20), y + chance.uniform(20, ROOM - 20))
            model.add_line(dot, dot + Vec2.from_deg_angle(chance.uniform(0, 360), 6), {"layer": "D-01"})

    top = 2 * ROOM + HALL + 30
    for x in (-30, length):
        wall(x, -30, 30, top + 60)
    for y, outwards in ((-30, -1), (top, 1)):
        wall(0, y, length, 30)
        for step in range(0, length, 30):  # the loops of the insulation
            start = 180 * (step // 30 % 2)
            model.add_arc((step, y + 15 + 30 * outwards), 15, start, start + 180, dxfattribs={"layer": "D-02"})
        strokes("D-02", (-30, y + 15 + 45 * outwards), (length + 30, y + 15 + 45 * outwards))
    for x in range(0, length, ROOM):
        office(x, 0, door=ROOM)
        office(x, top - ROOM, door=top - ROOM - 15)
    for layer, y in (("I-01", 1), ("I-02", 2), ("D-01", 3), ("L-01", 4)):  # counters along an end wall
        box(layer, 0, ROOM + 400 * y, 60, 260)
    document.saveas(path)
    return len(model)


def parse(path: Path) -> float:
    """The processor seconds that ezdxf alone takes."""
    start = time.process_time()
    ezdxf.readfile(path)
    return time.process_time() - start


def survey(path: Path) -> tuple[float, float, int, float]:
    """The processor seconds and the peak gigabytes of an import, and the bays and the floor area that it finds."""
    start = time.process_time()
    design = aw.read(path)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.process_time() - start, peak / 1e9, len(design.racks), design.floor_area


def apart(work: Callable[..., Any], *arguments: Any) -> Any:
    """The result of some work in a new process."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def row(kind: str, entities: int, path: Path, bays: int, area: float | None = None) -> str:
    """A row of the table for a drawing, which has to be read with these bays and, if it is given, this floor area."""
    parsing, (seconds, peak, found, floor) = apart(parse, path), apart(survey, path)
    if found != bays or (area and abs(floor / area - 1) > 0.01):
        raise SystemExit(f"Found {found:,} of {bays:,} bays, on {floor:,.0f} m², in the drawing of {kind}.")
    figures = f"{seconds:.1f} s | {peak:.2f} GB | {parsing:.1f} s | {seconds / parsing:.1f}"
    return f"| {kind} | {entities:,} | {bays:,} | {figures} |"


def main(words: list[str]) -> None:
    """Print a table in Markdown."""
    print("| Drawn as | Entities | Bays | Import | Peak memory | `ezdxf.readfile` | Ratio |\n|---" + "|--:" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plan.dxf"
        draw(path, "lines", 1000)
        apart(survey, path)  # compiles the kernels, if they are not cached yet
        if words[:1] == ["architecture"]:
            for rooms in list(map(int, words[1:])) or ROOMS:
                entities = apart(draw_architecture, path, rooms)
                print(row("architecture", entities, path, 0, rooms * ROOM * HALL / 1e4), flush=True)
            return
        for kind, entities in product(KINDS, list(map(int, words)) or SIZES):
            print(row(kind, entities, path, apart(draw, path, kind, entities)), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
