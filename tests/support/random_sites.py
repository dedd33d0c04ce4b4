"""Random floors, obstacles and blueprints for property tests."""

from dataclasses import replace

import numpy as np
import shapely
from hypothesis import strategies as st
from shapely import affinity

from aislewright.layout.aisles.walkways import with_walkways
from aislewright.layout.fill import Ground
from aislewright.model.bays import NO_BAYS
from aislewright.model.blueprint import Blueprint, Region
from aislewright.model.site import Depot, Obstacle, Origin, Site
from aislewright.model.sizes import Sizes
from aislewright.survey.aisles.storage import find_storage

seeds = st.integers(0, 10_000)
IDENTITY = np.array([[1.0, 0, 0], [0, 1, 0]])


def random_design(seed, matrix=IDENTITY, pinned=False):
    """A design on a notched, slanted floor with a room and columns, mapped by a 2 × 3 matrix."""
    random = np.random.default_rng(seed)
    width, depth = random.uniform(40, 60), random.uniform(28, 40)
    floor = shapely.Polygon([(0, 0), (width, 0), (width - random.uniform(0, 8), depth), (0, depth)])
    floor -= shapely.box(-1, depth - random.uniform(0, 12), random.uniform(4, 18), depth + 1)
    x, y = random.uniform(18, width - 18), random.uniform(10, depth - 12)
    if random.random() < 0.3:
        floor -= shapely.box(x, y, x + 4, y + 3)
        obstacles = []
    else:
        obstacles = [(affinity.rotate(shapely.box(x, y, x + 5, y + 3), random.uniform(0, 90)), "room")]
    for point in shapely.points(random.uniform((4, 4), (width - 4, depth - 4), (random.integers(0, 9), 2))):
        shape = point.buffer(random.uniform(0.1, 0.7), cap_style=random.choice(["round", "square"]))
        obstacles.append((shape, "column"))
    aisle = random.uniform(1.8, 3.2)
    cross = random.choice([aisle, random.uniform(2, 4)])
    sizes = Sizes.of(
        {"levels": 2, "location_width": random.uniform(1, 2.8), "flue": random.choice([0, 0.3])},
        {"aisle_width": aisle, "cross_aisle_width": cross, "perimeter_width": max(aisle, cross)},
    )

    def moved(points):
        return np.asarray(points) @ matrix[:, :2].T + matrix[:, 2]

    def turned(angle):
        x, y = matrix[:, :2] @ (np.cos(np.radians(angle)), np.sin(np.radians(angle)))
        return np.degrees(np.arctan2(y, x)) % 180

    depot = Depot(*moved((random.uniform(8, width - 8), 0.9)))
    obstacles = tuple(Obstacle(shapely.transform(shape, moved), kind) for shape, kind in obstacles)
    shell = Site(shapely.transform(floor, moved), obstacles, (depot,), sizes)
    ground = Ground(with_walkways(replace(shell, storage=find_storage(shell, NO_BAYS, NO_BAYS, None)[0])))
    ends = moved(random.uniform((-10, -10), (width + 10, depth + 10), (random.integers(0, 4), 2, 2)))
    points = [tuple(point) for point in moved(random.uniform((0, 0), (width, depth), (4, 2)))]
    angles = [random.choice([0, 90, random.uniform(0, 180)]) for _ in points]
    regions = [Region(at, turned(angle), at if pinned else None) for at, angle in zip(points, angles, strict=True)]
    blueprint = Blueprint(tuple((tuple(start), tuple(end)) for start, end in ends), tuple(regions))
    return ground.design(blueprint, Origin())
