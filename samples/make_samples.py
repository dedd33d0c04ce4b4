"""Draw the sample buildings and make up their orders: `python samples/make_samples.py`.

The script uses ezdxf alone, as a drafter's macro would. Lengths are in millimetres.

- `warehouse.dxf` is an L of 96 × 58 m whose rows run the length of the building, so pickers have to walk around them.
- `mixed.dxf` has pallet racks beside shelving, and comes with its stock and eight weeks of orders.
- `unit-load.dxf` is an empty hall with a wing, a cut corner and columns, for whole pallets in and out.
- `site/` is all that a client would send: a drawing, a location master without coordinates, items, stock, picks, tasks.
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


def site(folder: Path) -> None:
    """Write a drawing with aisle labels and a note, and the exports of its warehouse system."""
    folder = folder / "site"
    folder.mkdir(exist_ok=True)
    corners = [(0, 0), (50_000, 0), (50_000, 50_000), (0, 50_000)]
    document = building(corners, range(8_000, 36_000, 7_000), [(40_250, 18_500)], (33_000, 4_500))
    bins = [*site_zone(document, "A", PALLETS, 3_000, 5, 13), *site_zone(document, "S", SHELVES, 38_000, 4, 16)]
    for y, note in (
        (-3_000, "PALLET RACKS: FLOOR + 3 BEAM LEVELS, 3 PALLETS PER BEAM"),
        (-4_500, "SHELVING: 4 SHELVES"),
    ):
        document.modelspace().add_text(note, height=700, dxfattribs={"layer": "A-ANNO-TEXT", "insert": (0, y)})
    document.saveas(folder / "layout.dxf")
    stations = [[name, "", "", "STAGE"] for name in ("GOODS-IN", "DESPATCH")]
    write_rows(folder / "locations.csv", ["Location", "Zone", "Height mm", "Usage"], [*bins, *stations])

    random = np.random.default_rng(3)
    faces, reserve = (random.permutation([row[0] for row in bins if row[3] == use]) for use in ("PICK", "RESERVE"))
    face_of = {f"{100_000 + 7 * number}": face for number, face in enumerate(faces[: int(0.9 * len(faces))])}
    on_pallets = [sku for sku, face in face_of.items() if face.startswith("A")]
    held = list(zip(reserve[: int(0.8 * len(reserve))], random.choice(on_pallets, len(reserve)), strict=False))
    stock = sorted([*((face, sku) for sku, face in face_of.items()), *held])
    write_rows(
        folder / "stock.csv", ["Location", "Item", "On Hand"], ([*row, random.integers(6, 480)] for row in stock)
    )
    items = ([sku, f"Article {sku}", random.choice([6, 12, 24]), random.integers(5, 150) / 10] for sku in face_of)
    write_rows(folder / "items.csv", ["Item", "Description", "Case Pack", "Case Kg"], items)
    popularity, lines = chances(len(face_of), random), []
    for order in range(1_200):
        day = date(2026, 3, 2) + timedelta(weeks=order // 200, days=order % 200 // 40)
        for sku in random.choice(list(face_of), min(random.geometric(0.2), 25), replace=False, p=popularity):
            lines.append([80_001 + order, day, sku, face_of[sku], random.geometric(0.4)])
    write_rows(folder / "picks.csv", ["Order", "Date", "Item", "Location", "Qty"], lines)
    tasks = [["PUTAWAY", sku, "GOODS-IN", place] for place, sku in held[:300]]
    tasks += [["REPLEN", sku, place, face_of[sku]] for place, sku in held[300:600]]
    write_rows(folder / "tasks.csv", ["Task Type", "Item", "From Location", "To Location"], tasks)


def site_zone(document: Drawing, zone: str, rack: Rack, left: int, aisles: int, bays: int) -> list[list[object]]:
    """Draw the aisles of one zone, and return a row for each of its bins. Pallet rows end in a short bay."""
    space, bins, has_pallets = document.modelspace(), [], rack is PALLETS
    columns = shapely.union_all([shapely.Polygon(one.get_points("xy")) for one in space.query("*[layer=='S-COLS']")])
    for aisle, side, bay in product(range(aisles), (0, 1), range(bays)):
        x, y = left + aisle * rack.pitch + side * (rack.depth + rack.aisle), 10_000 + bay * rack.bay
        abreast = 1 if not has_pallets else 2 if bay == bays - 1 else 3
        outline = shapely.box(x, y, x + rack.depth, y + rack.bay * (abreast / 3 if has_pallets else 1))
        if not side and not bay:
            label = space.add_text(f"{zone}{aisle + 1:02}", height=500, dxfattribs={"layer": "A-ANNO-TEXT"})
            label.set_placement((x + rack.depth + rack.aisle / 2, y - 800), align=TextEntityAlignment.MIDDLE_CENTER)
        if not outline.intersects(columns):
            layer = "RACKING" if has_pallets else "SHELVING"
            space.add_lwpolyline(outline.exterior.coords[:-1], close=True, dxfattribs={"layer": layer})
            for level, position in product(range(rack.levels), range(abreast)):
                name = f"{zone}{aisle + 1:02}-{2 * bay + side + 1:02}-{'ABCD'[level]}{position + 1}"
                bins.append([name, zone, 1_500 if has_pallets else 400, "RESERVE" if has_pallets and level else "PICK"])
    return sorted(bins)


if __name__ == "__main__":
    for sample in (warehouse, mixed, unit_load, site):
        sample(Path(__file__).parent)
