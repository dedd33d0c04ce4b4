"""Draw the sample buildings and make up their orders: `python samples/make_samples.py`.

The script uses ezdxf alone, as a drafter's macro would. Lengths are in millimetres.

- `warehouse.dxf` is an L of 96 × 58 m whose rows run the length of the building, so pickers have to walk around them.
- `mixed.dxf` has pallet racks beside shelving, and comes with its stock and eight weeks of orders.
- `unit-load.dxf` is an empty hall with a wing, a cut corner and columns, for whole pallets in and out.
"""

import csv
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import product
from pathlib import Path
from typing import NamedTuple

import ezdxf
import numpy as np
import shapely
from ezdxf import zoom
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment

Point = tuple[int, int]

WALL, COLUMN, DOOR = 300, 350, 3_000
LAYERS = {"A-WALL": 7, "A-DOOR-DOCK": 30, "S-COLS": 7, "RACKING": 5, "PACKING": 1, "A-ANNO-TEXT": 8}


class Rack(NamedTuple):
    """A kind of rack, drawn as a block."""

    block: str
    bay: int
    depth: int
    flue: int
    aisle: int
    levels: int

    @property
    def pitch(self) -> int:
        """The distance from one aisle to the next."""
        return 2 * self.depth + self.flue + self.aisle


PALLETS, SHELVES = Rack("PALLET-BAY", 2_700, 1_100, 400, 3_000, 4), Rack("SHELVING", 1_300, 500, 0, 1_250, 4)


def building(
    corners: Sequence[Point],
    docks: Sequence[int],
    columns: Iterable[Point],
    depot: Point,
    office: tuple[int, int, int, int] | None = None,
) -> Drawing:
    """Return a drawing of double-line walls with gaps for the dock doors in the south, columns, and an office."""
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    for name, colour in LAYERS.items():
        document.layers.add(name, color=colour)
    space, floor = document.modelspace(), shapely.Polygon(corners)
    walls = floor.buffer(WALL, join_style="mitre") - floor
    openings = [shapely.box(x, -2 * WALL, x + DOOR, WALL) for x in docks]
    labels = [("GOODS IN AND OUT", (depot[0], 2_000))]
    if office:
        room = shapely.box(*office)
        walls |= (room - room.buffer(-150, join_style="mitre")) & floor
        openings.append(shapely.box(office[0] - 1_000, 3_500, office[0] + 1_000, 4_500))
        labels.append(("OFFICE", room.centroid.coords[0]))
    for ring in shapely.get_rings(shapely.get_parts(walls - shapely.union_all(openings))):
        space.add_lwpolyline(ring.simplify(1).coords[:-1], close=True, dxfattribs={"layer": "A-WALL"})
    for x in docks:
        space.add_lwpolyline(shapely.box(x, -200, x + DOOR, -100).exterior.coords, dxfattribs={"layer": "A-DOOR-DOCK"})
    for column in shapely.points(list(columns)):
        if floor.contains(column.buffer(2_000)):
            outline = column.buffer(COLUMN / 2, cap_style="square").exterior.coords[:-1]
            space.add_lwpolyline(outline, close=True, dxfattribs={"layer": "S-COLS"})
    space.add_point(depot, dxfattribs={"layer": "PACKING"})
    for text, at in labels:
        label = space.add_text(text, height=700, dxfattribs={"layer": "A-ANNO-TEXT"})
        label.set_placement(at, align=TextEntityAlignment.MIDDLE_CENTER)
    zoom.window(space, (-5_000, -5_000), np.add(floor.bounds[2:], 5_000))
    return document


def put_bay(document: Drawing, rack: Rack, at: Point, rotation: int = 0, name: str = "") -> None:
    """Insert a bay, with its levels and its name as attributes."""
    if rack.block not in document.blocks:
        block = document.blocks.new(rack.block)
        block.add_lwpolyline([(0, 0), (rack.bay, 0), (rack.bay, rack.depth), (0, rack.depth)], close=True)
        block.add_attdef("LEVELS", (0, 0), dxfattribs={"height": 200, "flags": 1})
    bay = document.modelspace().add_blockref(rack.block, at, {"layer": "RACKING", "rotation": rotation})
    for tag, text in (("LEVELS", str(rack.levels)), ("NAME", name)):
        if text:
            bay.add_attrib(tag, text, at, {"height": 200, "flags": 1, "layer": "RACKING"})


def write_rows(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a CSV file."""
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def chances(skus: int, random: np.random.Generator) -> np.ndarray:
    """Return each SKU's share of the picks. A fifth of them have most."""
    popularity = random.permutation(1 / (np.arange(skus) + 25.0) ** 1.1)
    return popularity / popularity.sum()


def warehouse(folder: Path) -> None:
    """Write double rows from west to east and a single row against the north wall, with mostly short orders."""
    rack, first = PALLETS, 10_000
    corners = [(0, 0), (96_000, 0), (96_000, 58_000), (24_000, 58_000), (24_000, 46_000), (0, 46_000)]
    in_flues = range(first + rack.depth + rack.flue // 2 + rack.pitch, 52_000, 3 * rack.pitch)
    columns = product(range(15_500, 90_000, 3 * rack.pitch), in_flues)
    document = building(corners, range(22_000, 66_000, 7_000), columns, (46_000, 4_500), (80_000, 0, 96_000, 6_000))
    rows = [first + number * rack.pitch + side * (rack.depth + rack.flue) for number in range(8) for side in (0, 1)]
    for y, x in product([*rows, 58_000 - rack.depth - 100], range(6_000, 91_000 - rack.bay, rack.bay)):
        if x >= 27_000 or y + rack.depth + rack.aisle <= 46_000:
            put_bay(document, rack, (x, y))
    document.saveas(folder / "warehouse.dxf")
    random, lines = np.random.default_rng(1), []
    popularity = chances(1_800, random)
    for order in range(4_000):
        size, sign = min(random.geometric(0.33), 25), -1 if random.random() < 0.01 else 1  # a few are returns
        for sku in random.choice(len(popularity), size, replace=False, p=popularity):
            lines.append([50_001 + order, f"{sku + 1:05}", sign * random.geometric(0.4)])
    write_rows(folder / "orders.csv", ["order", "sku", "quantity"], lines)


def mixed(folder: Path) -> None:
    """Write long rows of pallet racks and of shelving, stock that was put away as it came, and dated orders."""
    corners = [(0, 0), (60_000, 0), (60_000, 52_000), (0, 52_000)]
    columns = product((10_100, 26_900), (20_000, 36_000))
    document, bins = building(corners, range(14_000, 42_000, 7_000), columns, (36_500, 4_500)), []
    for rack, letter, left, doubles, bays in ((PALLETS, "P", 3_200, 6, 14), (SHELVES, "S", 38_500, 8, 29)):
        for double, side, bay in product(range(doubles), (0, 1), range(bays)):
            x = left + double * rack.pitch + side * (rack.depth + rack.flue) + rack.depth
            name = f"{letter}{double + side + 1:02}-{2 * bay + 2 - side:02}"
            put_bay(document, rack, (x, 10_000 + bay * rack.bay), 90, name)
            bins += [f"{name}-{level}" for level in range(1, rack.levels + 1)]
    for y in (8_000, 49_000):
        document.modelspace().add_line((0, y), (0, y + 1_000), {"layer": "FIRE-EXIT"})
    document.saveas(folder / "mixed.dxf")
    random, lines = np.random.default_rng(2), []
    held = np.sort(random.choice(len(bins), int(0.8 * len(bins)), replace=False))
    skus = [f"M{number + 1:04}" for number in random.permutation(len(held))]
    write_rows(folder / "mixed-stock.csv", ["bin", "sku"], zip(np.array(bins)[held], skus, strict=True))
    popularity = chances(len(skus), random)
    for order in range(2_000):
        day = date(2026, 3, 2) + timedelta(weeks=order // 250, days=order % 250 // 50)
        picked = random.choice(skus, min(random.geometric(0.2), 25), replace=False, p=popularity)
        lines += [[70_001 + order, day, sku] for sku in picked]
    write_rows(folder / "mixed-orders.csv", ["order", "date", "sku"], lines)


def unit_load(folder: Path) -> None:
    """Write a hall without racks, whose pallets all pass one point before the docks."""
    corners = [(0, 0), (150_000, 0), (150_000, 50_000), (126_000, 80_000), (36_000, 80_000), (36_000, 62_000)]
    columns = product(range(15_000, 150_000, 24_000), range(20_000, 80_000, 20_000))
    document = building([*corners, (0, 62_000)], range(59_500, 92_000, 7_000), columns, (75_000, 3_000))
    document.saveas(folder / "unit-load.dxf")


if __name__ == "__main__":
    for sample in (warehouse, mixed, unit_load):
        sample(Path(__file__).parent)
