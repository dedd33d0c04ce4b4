"""The stops of a layout as routers walk them, with the further stops that a way of routing needs."""

from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.geometry.planar import SNAP
from aislewright.geometry.shapes import lines
from aislewright.layout.building import around
from aislewright.model import registry
from aislewright.model.errors import InputError, UnsuitedLayoutError
from aislewright.model.site import Aisles, Layout, Part
from aislewright.travel.locality import with_portals_together
from aislewright.travel.paths import Paths, gathered_matrices, measured_matrices, table
from aislewright.travel.walks import walk
from aislewright.work.routing.subaisles import Subaisles, subaisles

_LARGEST_TABLE = 3000


class Network:
    """Stops in a layout, measured by one metric. The depots are the first stops."""

    def __init__(self, layout: Layout, metric: str, points: Points) -> None:
        self.layout, self.metric, self.points = layout, metric, points
        self.paths: Paths = with_portals_together(registry.find("metric", metric)(layout, points))
        self.table: Floats | None = None
        """The distance between every two stops, once that is less work than measuring each list."""
        self._asked = 0

    def expect(self, pairs: float) -> None:
        """Compute `table` now if that is less work than measuring about `pairs` distances list by list."""
        count = len(self.points)
        if self.table is None and count <= _LARGEST_TABLE and pairs > 0.4 * count * count:
            flat = measured_matrices(self.paths, np.arange(count), np.array([0, count]), count * count)
            self.table = flat.reshape(count, count)

    def matrices(self, stops: Ints, starts: Ints) -> Floats:
        """Return the distance matrix of each list of stops in metres, flattened, one after another."""
        sizes = np.diff(starts)
        pairs = int(sizes @ sizes)
        self._asked += pairs
        self.expect(self._asked)
        if self.table is None:
            return measured_matrices(self.paths, stops, starts, pairs)
        return gathered_matrices(self.table, stops, starts, pairs)

    @property
    def directed(self) -> bool:
        """Whether there are one-way aisles, so that the way back may differ from the way there."""
        return len(self.paths.one_way) > 0

    @cached_property
    def reached(self) -> Mask:
        """Whether the first depot can reach each stop, and be reached from it."""
        depot, stops = np.array([0]), np.arange(len(self.points))
        there = np.isfinite(table(self.paths, depot, stops)[0])
        return there & np.isfinite(table(self.paths, stops, depot)[:, 0]) if self.directed else there

    @cached_property
    def parallel(self) -> tuple[Subaisles, "Network"]:
        """The subaisle of each stop, and this network with their mouths as further stops."""
        found, mouths = subaisles(self.layout, self.points, self._picked)
        return found, Network(self.layout, self.metric, np.concatenate([self.points, mouths]))

    @property
    def _picked(self) -> Mask:
        """A mask of the stops at which something can be picked: those that are reached, and are not depots."""
        picked = self.reached.copy()
        picked[: len(self.layout.site.depots)] = False
        return picked

    def corners(self, stops: Ints) -> Points:
        """Return the corners of the shortest walk along a sequence of stops."""
        return np.concatenate([walk(self.paths, one, other) for one, other in pairwise(stops)])


class OpenNetwork(Network):
    """A network whose last stop is where tours end. Like a depot, it is linked straight to the nearest aisle."""

    def __init__(self, layout: Layout, metric: str, points: Points, end: tuple[float, ...]) -> None:
        """`end` is x and y, or a position around the perimeter aisle, clockwise from 0 at the top left to 1."""
        point = np.array(end) if len(end) == 2 else _on_perimeter(layout, end[0])
        if layout.site.hall.distance(shapely.Point(point)):  # threads share the hall, so it must not be prepared
            raise InputError("The end of the tours is not on the open floor; give --end X,Y inside the walls.")
        link = shapely.shortest_line(shapely.Point(point), shapely.multilinestrings(lines(layout.aisles.segments)))
        if link.length > SNAP:
            aisles = layout.aisles.joined(Aisles.of(shapely.get_coordinates(link).reshape(1, 4), Part.LINK))
            layout = layout._replace(aisles=aisles)
        super().__init__(layout, metric, np.concatenate([points, point[None]]))
        if not self.reached[-1] or shapely.intersects_xy(layout.bays.grounded.rows()[0].footprints(), *point).any():
            raise UnsuitedLayoutError("No way leads to the end of the tours; give an --end that is clear of the racks.")

    @property
    def _picked(self) -> Mask:
        return np.r_[super()._picked[:-1], False]


def _on_perimeter(layout: Layout, position: float) -> Floats:
    """Return the point on the perimeter aisle nearest to a position around its bounding box. See `around`."""
    outer = layout.aisles.segments[layout.aisles.part == Part.PERIMETER]
    corners = outer.reshape(-1, 2)
    wanted = shapely.Point(corners.min(axis=0) + around(position, *np.ptp(corners, axis=0)))
    return shapely.get_coordinates(shapely.shortest_line(shapely.multilinestrings(lines(outer)), wanted))[0]
