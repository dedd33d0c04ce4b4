"""A drawing and its location master without coordinates, in the habits that real sites have. It knows the truth."""

from dataclasses import dataclass
from itertools import product

import ezdxf
import numpy as np
import pandas as pd
import shapely
from shapely import affinity

NAMES = {
    "parted": "{zone}{aisle:02}-{bay:02}-{letter}{position}",
    "packed": "{zone}{aisle_letter}{bay:02}{level}{position}",
    "digits": "{zone_number}{aisle:02}{bay:03}{level}{position}",
    "dotted": "{zone}.{aisle}.{bay}.{level}.{position}",
    "labelled": "{zone}{aisle:02}-B{bay:02}-L{level}-P{position}",
    "tens": "{zone}{aisle:02}-{tens:03}-{level}0-{position}",
}


@dataclass
class Habits:
    aisles: int = 4
    bays: int = 9
    levels: int = 4
    names: str = "parted"
    pattern: str = "odd-even"
    """Also `rows`, where each row has a name of its own, and `places`, where each pallet place is a bay."""
    labels: bool = True
    short_bay: bool = True
    gap: bool = False
    """Whether a column takes one bay, whose number is then not used."""
    crossing: str = ""
    """`gap` for a cross aisle; `tunnel` or `undrawn tunnel` for bays that the master has from level 3."""
    shelving: bool = False
    first_on_left: bool = True
    from_the_back: bool = False
    mirrored: bool = False
    turned: float = 0.0
    columns: bool = False
    usage: bool = True


def write_site(folder, habits):
    """Write `plan.dxf` and `master.csv`, and return the master with each bin's true `x` and `y`."""
    folder.mkdir(exist_ok=True)
    document, rows = ezdxf.new(units=6), []
    space = document.modelspace()

    def moved(shape):
        shape = affinity.scale(shape, -1 if habits.mirrored else 1, 1, origin=(0, 0))
        return affinity.rotate(shape, habits.turned, origin=(0, 0))

    def box(layer, *bounds):
        space.add_lwpolyline(moved(shapely.box(*bounds)).exterior.coords[:-1], close=True, dxfattribs={"layer": layer})

    width, length = 8 + 5.6 * habits.aisles + 12 * habits.shelving, 14 + 2.7 * habits.bays
    box("WALLS", 0, 0, width, length)
    space.add_point(moved(shapely.Point(width / 2, 2)).coords[0], dxfattribs={"layer": "DEPOT"})
    zones = [("P", 4.0, habits.aisles, habits.bays, 2.7, 1.1, 3.1, 0.3, 3)]
    zones += [("S", 8.5 + 5.6 * habits.aisles, 3, 12, 1.0, 0.5, 1.2, 0.0, 1)] * habits.shelving
    for zone, left, aisles, bays, bay_width, depth, aisle_width, flue, abreast in zones:
        for aisle, side in product(range(aisles), (0, 1)):
            x = left + aisle * (2 * depth + aisle_width + flue) + side * (depth + aisle_width)
            is_first = (side == 0) == (habits.first_on_left != habits.from_the_back)
            own = _row(habits, zone, bays, abreast, habits.gap and (aisle, side) == (1, 0))
            for place, count, lowest, is_drawn in own:
                y = 7 + place * bay_width
                if is_drawn:
                    box("RACKS" if zone == "P" else "SHELVING", x, y, x + depth, y + bay_width * count / abreast)
                for level, slot in product(range(lowest, habits.levels + 1), range(count)):
                    point = moved(shapely.Point(x + depth / 2, y + (slot + 0.5) * bay_width / abreast))
                    address = _address(habits, own, place, slot, count, aisle, side, is_first)
                    rows.append({"zone": zone, "level": level, **address, "x": point.x, "y": point.y})
            if habits.labels and (side == 0 or habits.pattern == "rows"):
                middle = x + depth / 2 if habits.pattern == "rows" else x + depth + aisle_width / 2
                at = moved(shapely.Point(middle, 8 + bays * bay_width if habits.from_the_back else 6)).coords[0]
                text = _aisle_name(_name(habits, rows[-1]), habits, rows[-1])
                space.add_text(text, height=0.4, dxfattribs={"layer": "TEXT", "insert": at})
    document.saveas(folder / "plan.dxf")
    table = pd.DataFrame(rows)
    table["Location"] = [_name(habits, row) for row in rows]
    table["Usage"] = np.where((table["level"] == 1) | (table["zone"] == "S"), "PICK", "RESERVE")
    listed = ["Location", *["zone", "aisle", "bay", "level", "position"] * habits.columns, *["Usage"] * habits.usage]
    table.sort_values("Location")[listed].to_csv(folder / "master.csv", index=False)
    return table.set_index("Location")


def _row(habits, zone, bays, abreast, has_gap):
    """Return (place, bins abreast, lowest level, whether it is drawn) for each bay of a row."""
    row = []
    for place in range(bays):
        crossing = habits.crossing if zone == "P" and place == bays // 3 else ""
        count = 2 if zone == "P" and habits.short_bay and place == bays - 1 else abreast
        if crossing != "gap" and not (has_gap and place == bays - 3):
            row.append((place, count, 3 if crossing else 1, crossing != "undrawn tunnel"))
    return row


def _address(habits, row, place, slot, count, aisle, side, is_first):
    last = row[-1][0]
    turn, position = (last - place, count - slot) if habits.from_the_back else (place, slot + 1)
    if habits.pattern == "rows":
        return {"aisle": 2 * aisle + side + 1, "bay": turn + 1, "position": position}
    if habits.pattern == "places":
        before = sum(own for other, own, *_ in row if (other > place if habits.from_the_back else other < place))
        return {"aisle": aisle + 1, "bay": 2 * (before + position) - is_first, "position": 1}
    if habits.pattern == "out-and-back" and not is_first:
        return {"aisle": aisle + 1, "bay": 2 * (last + 1) - turn, "position": count + 1 - position}
    bay = 2 * turn + 2 - is_first if habits.pattern == "odd-even" else turn + 1 + (last + 1) * (not is_first)
    return {"aisle": aisle + 1, "bay": bay, "position": position}


def _name(habits, row):
    more = {"letter": chr(64 + row["level"]), "aisle_letter": "ABCDEFGHJKLMNPQR"[row["aisle"] - 1]}
    return NAMES[habits.names].format(**row, **more, zone_number=1 + (row["zone"] == "S"), tens=10 * row["bay"])


def _aisle_name(name, habits, row):
    return f"{row['zone']}.{row['aisle']}" if habits.names == "dotted" else name[: 2 if habits.names == "packed" else 3]


def share_in_place(design, truth, within=0.6):
    """Return the share of the true bins that a design has within so many metres of their places."""
    found = design.locations.set_index("name").reindex(truth.index).geometry
    return float((np.hypot(found.x - truth["x"], found.y - truth["y"]) < within).mean())


def random_habits(random):
    """Return habits in which the drawing and the master, with the usual conventions, leave nothing open."""

    def one_of(*values):
        return values[random.integers(len(values))]

    habits = Habits(
        aisles=int(random.integers(2, 7)),
        bays=int(random.integers(8, 15)),
        levels=int(random.integers(3, 7)),
        names=one_of(*NAMES),
        pattern=one_of("odd-even", "odd-even", "odd-even", "rows", "places", "out-and-back"),
        short_bay=one_of(True, False),
        gap=one_of(True, False),
        crossing=one_of("", "", "gap", "tunnel", "undrawn tunnel"),
        shelving=one_of(True, False),
        from_the_back=one_of(True, False, False),
        mirrored=one_of(True, False),
        turned=one_of(0, 0, 90, 180, 17),
        columns=one_of(True, False),
    )
    habits.first_on_left = (
        one_of(True, False) if habits.gap and habits.pattern == "odd-even" else not habits.from_the_back
    )
    if habits.pattern in ("out-and-back", "places"):
        habits.short_bay, habits.shelving, habits.crossing = True, False, habits.crossing.replace("undrawn ", "")
    return habits
