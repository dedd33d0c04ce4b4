"""Small warehouses whose every measure is known. Lengths are metres, aisles run along y, and the front is at y = 0."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import shapely

OFFICE = (6.0, 4.0)
OFFICE_DOOR = (4.0, 4.9)
DOCK_WIDTH = 3.0
MACHINE = (7.5, 1.5, 10.5, 3.2)
WING, WING_OPENING, WING_GATE = (10.0, 11.0), (2.0, 6.0), (2.0, 8.0)
_FRONT = 8.0
_RACKING = (  # bay width, depth, aisle
    (2.7, 1.1, 3.0),
    (2.7, 1.1, 1.8),
    (2.8, 1.05, 3.2),
    (3.6, 1.1, 3.5),
    (2.4384, 1.0668, 3.048),
    (1.85, 0.8, 2.4),
    (1.3, 0.6, 1.5),
)


class Row(NamedTuple):
    """Bays in line. They start at a front corner, and `back` points away from their aisle."""

    corner: tuple[float, float]
    along: tuple[float, float]
    back: tuple[float, float]
    bays: int

    def at(self, along, back):
        return tuple(c + along * a + back * b for c, a, b in zip(self.corner, self.along, self.back, strict=True))


@dataclass
class KnownSite:
    width: float
    length: float
    shape: str
    cut: tuple[float, float]
    """The size of the far right corner that the shape cuts off."""
    office: bool
    bay: tuple[float, float]
    aisle: float
    flue: float
    cross_aisle: float
    """Its width, or zero."""
    rows: list[Row]
    wall_rows: list[Row]
    columns: list[tuple[float, float]]
    column_size: float
    depot: tuple[float, float]
    levels: int
    wing: bool = False
    """Whether an empty wing adjoins the front right corner."""
    machine: bool = False

    @property
    def corners(self):
        """The inner face of the outer walls, counter-clockwise from the front left."""
        (right, top), (across, down) = (self.width, self.length), self.cut
        turns = [math.pi / 2 * step / 12 for step in range(13)]
        far = {
            "rectangle": [(right, top)],
            "L": [(right, top - down), (right - across, top - down), (right - across, top)],
            "chamfer": [(right, top - down), (right - across, top)],
            "curve": [(right - across * (1 - math.cos(turn)), top - down * (1 - math.sin(turn))) for turn in turns],
        }
        front = [(right + WING[0], 0.0), (right + WING[0], WING[1]), (right, WING[1])] if self.wing else [(right, 0.0)]
        return [(0.0, 0.0), *front, *far[self.shape], (0.0, top)]

    @property
    def floor_area(self):
        return (
            shapely.Polygon(self.corners).area
            - self.office * math.prod(OFFICE)
            - self.machine * shapely.box(*MACHINE).area
        )

    @property
    def bays(self):
        return sum(row.bays for row in self.rows + self.wall_rows)

    @property
    def docks(self):
        """The middle of each dock door in the front wall. The depot is behind the middle one."""
        return [self.depot[0] + shift for shift in (-4.5, 0.0, 4.5)]

    def outline(self, row, first=0, count=1):
        """The corners of some bays of a row."""
        (width, depth), last = self.bay, first + count
        return [row.at(a * width, b * depth) for a, b in ((first, 0), (last, 0), (last, 1), (first, 1))]


def known_site(rng, racked=True, walled=True, aisles=None, bays=None):
    """A random site with so many `aisles`, and so many `bays` in a row on each side of the cross aisle."""
    width, depth, aisle = rng.choice(_RACKING)
    flue = rng.choice((0.0, 0.2, 0.3, 0.4, 0.45))
    cross_aisle = rng.choice((0.0, aisle, aisle + 1.0))
    aisles = aisles or math.ceil(rng.uniform(18, 24) / (aisle + 2 * depth + flue))
    bays = bays or (rng.randint(3, 4) if cross_aisle else rng.randint(5, 7))
    wall_rack, single_end = rng.choice((None, None, "left", "back")[: 4 if walled else 2]), rng.random() < 0.5
    margin = aisle + rng.choice((0.0, 0.5))
    lined = 0.1 + depth + aisle

    pitch, left = aisle + 2 * depth + flue, lined if wall_rack == "left" else margin
    faces = [face for pair in range(aisles + 1) for face in ((pair * pitch, 1), (pair * pitch + 2 * depth + flue, -1))]
    faces = [(left + x, way) for x, way in (faces[:-1] if single_end else faces)]
    starts = [_FRONT, _FRONT + bays * width + cross_aisle] if cross_aisle else [_FRONT]
    right = faces[-1][0] + depth * single_end + margin
    top = starts[-1] + bays * width + (lined if wall_rack == "back" else margin)

    shape = rng.choice(("rectangle", "rectangle", "L", "chamfer", "curve"))
    cut = {"rectangle": (0.0, 0.0), "L": (rng.uniform(5, 8), 2 * width)}.get(shape, (2 * width, 2 * width))
    column_size = min(flue - 0.05, 0.4) if flue >= 0.3 else 0.4
    depot = (round(rng.uniform(13, right - 7), 1), 2.0)
    site = KnownSite(
        right, top, shape, cut, rng.random() < 0.6, (width, depth), aisle, flue, cross_aisle,
        [], [], [], column_size, depot, rng.choice((3, 5, 6)),
    )  # fmt: skip

    room = shapely.Polygon(site.corners).buffer(0.01 - aisle, join_style="mitre")
    flues = [left + depth + flue / 2 + pair * pitch for pair in range(aisles + (not single_end))]
    if flue >= 0.3:
        steps = (1, bays - 0.5) if (bays - 1.5) * width > 3 else (1,)
        places = [(x, start + width * step) for x in flues[::2] for start in starts for step in steps]
    else:
        places = [(x, starts[1] - cross_aisle / 2) for x in flues] if cross_aisle >= 2.8 else []
    site.columns = [place for place in places if room.contains(shapely.Point(place).buffer(1.5))]
    site.columns *= len(site.columns) > 1
    if racked:
        for row in (Row((x, start), (0, 1), (way, 0), bays) for x, way in faces for start in starts):
            fit = sum(room.contains(shapely.Polygon(site.outline(row, bay))) for bay in range(bays))
            site.rows += [row._replace(bays=fit)] if fit else []
        if wall_rack == "left":
            site.wall_rows = [Row((0.1 + depth, _FRONT), (0, 1), (-1, 0), int((top - _FRONT - 3) / width))]
        elif wall_rack == "back":
            site.wall_rows = [Row((3.0, top - 0.1 - depth), (1, 0), (0, 1), int((right - cut[0] - 6) / width))]
    return site
