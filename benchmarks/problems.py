"""Twelve problems for the search. The last four were never used to tune it."""

import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf
import shapely

import aislewright as aw

SAMPLES = Path(__file__).parent.parent / "samples"
Point = tuple[float, float]


class Problem(NamedTuple):
    """A site, its demand, and the options of its search."""

    plan: Callable[[], aw.Design]
    skus: int
    list_size: int
    options: dict[str, Any]
    held_out: bool = False


def blueprint(width: float, depth: float, *depots: Point) -> aw.Design:
    """Return a rectangle of the papers' kind, with one block of racks."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plan.toml"
        sizes = "location_width = 1\nlocation_depth = 1\naisle_width = 3\n"
        path.write_text(f"width = {width}\ndepth = {depth}\n{sizes}depots = {[list(one) for one in depots]}\n")
        return aw.read(path)


def shell(corners: Sequence[Point], *depots: Point, grid: Point | None = None) -> aw.Design:
    """Return a drawn building without racks, perhaps with columns on a grid."""
    document, floor = ezdxf.new(units=6), shapely.Polygon(corners)
    document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "WALLS"})
    for x, y in product(range(1, 20), repeat=2) if grid else ():
        column = shapely.Point(x * grid[0], y * grid[1])
        if floor.contains(column.buffer(4)):
            outline = column.buffer(0.2, cap_style="square").exterior.coords[:-1]
            document.modelspace().add_lwpolyline(outline, close=True, dxfattribs={"layer": "COLUMNS"})
    with tempfile.TemporaryDirectory() as folder:
        document.saveas(Path(folder) / "shell.dxf")
        return aw.read(Path(folder) / "shell.dxf", depots=depots, levels=2)


def sample(name: str) -> Callable[[], aw.Design]:
    """Return what reads a sample."""
    return partial(aw.read, SAMPLES / name)


HALL = (0, 0), (96, 0), (96, 54), (0, 54)
L = (0, 0), (100, 0), (100, 36), (54, 36), (54, 70), (0, 70)
U = (0, 0), (110, 0), (110, 64), (74, 64), (74, 34), (36, 34), (36, 64), (0, 64)
FULL, MOST = dict[str, Any](), {"capacity": "90%"}

PROBLEMS = {
    "Rectangle, two depots in front, 1": Problem(
        partial(blueprint, 106, 53, (35.3, 1.5), (70.7, 1.5)), 1_634, 1, {"capacity": 1_634}
    ),
    "Columns, a wing and a cut corner, 1": Problem(sample("unit-load.dxf"), 4_200, 1, FULL),
    "L, depots on two walls, 1": Problem(partial(shell, L, (60, 1.5), (1.5, 40)), 1_050, 1, FULL),
    "U, one depot, 3": Problem(partial(shell, U, (55, 1.5)), 1_050, 3, FULL),
    "Racked L with columns, 3": Problem(sample("warehouse.dxf"), 1_500, 3, MOST),
    "Two rack types, 10": Problem(sample("mixed.dxf"), 2_000, 10, MOST),
    "Columns, depots in front and behind, 10": Problem(
        partial(shell, HALL, (30, 1.5), (66, 52.5), grid=(16.2, 18)), 1_050, 10, FULL
    ),
    "Rectangle, one depot, 30": Problem(partial(shell, HALL, (48, 1.5)), 1_000, 30, FULL),
    "Rectangle, depots on three walls, 1": Problem(
        partial(shell, HALL, (48, 1.5), (1.5, 27), (94.5, 40)), 1_050, 1, FULL, held_out=True
    ),
    "U with columns, two depots, 1": Problem(
        partial(shell, U, (30, 1.5), (80, 1.5), grid=(18, 16)), 1_000, 1, FULL, held_out=True
    ),
    "Two rack types, 3": Problem(sample("mixed.dxf"), 2_000, 3, {"capacity": "95%"}, held_out=True),
    "L, depot in a corner, 30": Problem(partial(shell, L, (4, 1.5)), 1_050, 30, FULL, held_out=True),
}
