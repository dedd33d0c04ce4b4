"""A small running warehouse: its drawing, its stock and its orders."""

from itertools import product

import ezdxf
import numpy as np
import pandas as pd
import shapely

import aislewright as aw


def draw_site(path, doubles=3, bays=10, shelving=False, depots=1, named=True, columns=()):
    """Double rows of pallet racks across the way from the depot, perhaps with shelving beyond their ends."""
    document = ezdxf.new(units=6)
    space, length = document.modelspace(), 6 + 2.7 * bays

    def box(layer, x, y, width, depth, name=""):
        corners = shapely.box(x, y, x + width, y + depth).exterior.coords[:-1]
        space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
        if name and named:
            space.add_text(name, height=0.1, dxfattribs={"layer": layer, "insert": (x + width / 3, y + depth / 2)})

    box("WALLS", 0, 0, length + 9.5 * shelving, 3 + 5.4 * doubles)
    for double, side, bay in product(range(doubles), (0, 1), range(bays)):
        name = f"P{double + side + 1:02}-{2 * bay + 1 + side:02}"
        box("PALLET RACKS", 3 + 2.7 * bay, 3 + 5.4 * double + 1.3 * side, 2.7, 1.1, name)
    for double, side, bay in product(range(2 * doubles - 2 if shelving else 0), (0, 1), range(6)):
        name = f"S{double + side + 1:02}-{2 * bay + 1 + side:02}"
        box("SHELVING", length + 0.5 + bay, 3.5 + 2.25 * double + 0.55 * side, 1, 0.5, name)
    for x, y in columns:
        box("COLUMNS", x - 0.1, y - 0.1, 0.2, 0.2)
    for x in (length / 2, 4.0)[:depots]:
        space.add_point((x, 1.5), dxfattribs={"layer": "DEPOT"})
    document.saveas(path)
    return aw.read(path, levels=4)


def write_stock(path, design, random, fill=0.7, shared=0, pins=0, pick_levels=None, quantities=True):
    """Write a stock list with SKUs at random, and return those that can be ordered. Upper levels hold their reserve."""
    bins = design.locations.sample(frac=fill, random_state=random)
    is_face = (bins["level"] <= (pick_levels or 99)).to_numpy()
    faces = [*bins["name"][is_face], *random.choice(bins["name"][is_face], shared)]
    skus = [f"K {number:04}" if number % 7 == 0 else f"K{number:04}" for number in range(len(faces))]
    reserve = bins["name"][~is_face].tolist()
    table = pd.DataFrame({"Bin": [*faces, *reserve], "SKU": [*skus, *random.choice(skus, len(reserve))]})
    if quantities:
        table["Quantity"] = random.integers(1, 2000, len(table))
    if pins:
        table["Pinned"] = np.where(table.index.isin(random.choice(len(table), pins)), "yes", "")
    table.to_csv(path, index=False)
    return skus


def write_orders(path, skus, random, orders=300, days=0):
    """Write orders of one to six lines, in which a fifth of the SKUs have most of the picks."""
    popularity = random.permutation(1 / np.arange(3, len(skus) + 3))
    order = np.arange(orders).repeat(random.integers(1, 7, orders))
    table = pd.DataFrame({"Order": order, "SKU": random.choice(skus, len(order), p=popularity / popularity.sum())})
    if days:
        table["Date"] = np.datetime64("2026-03-02") + order * days // orders
    table.to_csv(path, index=False)
