"""Draw the sample distribution centre and make up its orders: `python samples/make_samples.py`.

The building is an L of 96 × 58 m with its docks along the south wall. Its rows run the length of the building, so
pickers have to walk around them. The script uses ezdxf alone, as a drafter's macro would.
"""

import csv
from pathlib import Path

import ezdxf
import numpy as np
import shapely
from ezdxf import zoom
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import Modelspace

FLOOR = [(0, 0), (96_000, 0), (96_000, 58_000), (24_000, 58_000), (24_000, 46_000), (0, 46_000)]
OFFICE = (80_000, 0, 96_000, 6_000)
DOCKS = range(22_000, 66_000, 7_000)
BAY, DEPTH, FLUE, AISLE, WALL, COLUMN, DOOR = 2_700, 1_100, 400, 3_000, 300, 350, 3_000
PITCH = 2 * DEPTH + FLUE + AISLE
LAYERS = {"A-WALL": 7, "A-DOOR-DOCK": 30, "S-COLS": 7, "RACKING": 5, "PACKING": 1, "A-ANNO-TEXT": 8}
SKUS, ORDERS = 1_800, 4_000


def draw_building(space: Modelspace) -> None:
    """Double-line walls with gaps for the doors, an office, dock doors, and columns."""
    floor, office = shapely.Polygon(FLOOR), shapely.box(*OFFICE)
    walls = floor.buffer(WALL, join_style="mitre") - floor | (office - office.buffer(-150, join_style="mitre")) & floor
    openings = [shapely.box(x, -2 * WALL, x + DOOR, WALL) for x in DOCKS] + [shapely.box(79_000, 3_500, 81_000, 4_500)]
    for ring in shapely.get_rings(shapely.get_parts(walls - shapely.union_all(openings))):
        space.add_lwpolyline(ring.simplify(1).coords[:-1], close=True, dxfattribs={"layer": "A-WALL"})
    for x in DOCKS:
        space.add_lwpolyline(shapely.box(x, -200, x + DOOR, -100).exterior.coords, dxfattribs={"layer": "A-DOOR-DOCK"})
    for x in range(15_500, 90_000, 3 * PITCH):
        for y in range(10_000 + DEPTH + FLUE // 2 + PITCH, 52_000, 3 * PITCH):
            if floor.contains(shapely.Point(x, y).buffer(2_000)):
                corners = shapely.Point(x, y).buffer(COLUMN / 2, cap_style="square").exterior.coords[:-1]
                space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "S-COLS"})
    space.add_point((46_000, 4_500), dxfattribs={"layer": "PACKING"})
    for text, at in (("OFFICE", (88_000, 3_000)), ("GOODS IN AND OUT", (46_000, 2_000))):
        label = space.add_text(text, height=700, dxfattribs={"layer": "A-ANNO-TEXT"})
        label.set_placement(at, align=TextEntityAlignment.MIDDLE_CENTER)


def draw_racks(document: Drawing) -> None:
    """Double rows of pallet bays from west to east, and a single row against the north wall."""
    block = document.blocks.new("PALLET-BAY")
    block.add_lwpolyline([(0, 0), (BAY, 0), (BAY, DEPTH), (0, DEPTH)], close=True)
    block.add_attdef("LEVELS", (0, 0), dxfattribs={"height": 200, "flags": 1})
    rows = [10_000 + number * PITCH + side * (DEPTH + FLUE) for number in range(8) for side in (0, 1)]
    for y in [*rows, 58_000 - DEPTH - 100]:
        for x in range(6_000, 91_000 - BAY, BAY):
            if x >= 27_000 or y + DEPTH + AISLE <= 46_000:
                bay = document.modelspace().add_blockref("PALLET-BAY", (x, y), {"layer": "RACKING"})
                bay.add_attrib("LEVELS", "4", (x, y), {"height": 200, "flags": 1, "layer": "RACKING"})


def write_orders(path: Path) -> None:
    """Mostly short orders, a few long ones, and a few returns; a fifth of the SKUs have most of the picks."""
    random = np.random.default_rng(1)
    popularity = random.permutation(1 / (np.arange(SKUS) + 25.0) ** 1.1)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["order", "sku", "quantity"])
        for order in range(ORDERS):
            size, sign = min(random.geometric(0.33), 25), -1 if random.random() < 0.01 else 1
            for sku in random.choice(SKUS, size, replace=False, p=popularity / popularity.sum()):
                writer.writerow([50_001 + order, f"{sku + 1:05}", sign * random.geometric(0.4)])


def main(folder: Path) -> None:
    """Write both samples into a folder."""
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    for name, colour in LAYERS.items():
        document.layers.add(name, color=colour)
    draw_building(document.modelspace())
    draw_racks(document)
    zoom.window(document.modelspace(), (-5_000, -5_000), (101_000, 63_000))
    document.saveas(folder / "warehouse.dxf")
    write_orders(folder / "orders.csv")


if __name__ == "__main__":
    main(Path(__file__).parent)
