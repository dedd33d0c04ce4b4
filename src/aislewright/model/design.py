"""The design that people see and exchange: tables of geometry, in metres."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import shapely
from geopandas import GeoDataFrame

from aislewright.geometry.planar import cut
from aislewright.geometry.shapes import Shape, direction, line_segments, merged
from aislewright.model import registry
from aislewright.model.bays import Bays
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about, atomic, spare_inputs
from aislewright.model.site import Aisles, Depot, Dock, Layout, Obstacle, Origin, Part, Site
from aislewright.model.sizes import Sizes

TABLES = ("floor", "obstacles", "depots", "storage", "regions", "aisles", "racks", "locations")


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """A warehouse, drawn or generated. Each table is a GeoDataFrame in metres."""

    floor: GeoDataFrame
    obstacles: GeoDataFrame
    """With `kind`: column, wall, room or keep-clear."""
    depots: GeoDataFrame
    """With `name` and `share`."""
    storage: GeoDataFrame
    """Where a new layout may put racks."""
    regions: GeoDataFrame
    """With the `angle` of their pick aisles."""
    aisles: GeoDataFrame
    """Centre lines, with `kind` (pick or cross), `part`, `name` and `width`."""
    racks: GeoDataFrame
    """Bays, with `name`, `aisle`, `levels`, `height`, `slots`, `width`, `depth`, `facing`, `reach` and `fixed`."""
    locations: GeoDataFrame
    """With `name`, `aisle`, `bay`, `level`, `z`, `pick_x` and `pick_y`."""
    sizes: Sizes
    origin: Origin = field(default_factory=Origin)

    def __repr__(self) -> str:
        return f"<Design: {self.floor_area:,.0f} m², {len(self.racks):,} bays, {len(self.locations):,} locations>"

    @property
    def floor_area(self) -> float:
        """The floor without its walls and rooms, in square metres."""
        return float(site_of(self).hall.area)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Every guess that went into the design, one sentence each."""
        return self.origin.assumptions

    def graph(self) -> "nx.Graph[Any]":
        """Return the aisle network. Nodes are junctions, pick points and depots, with `x`, `y`, `kind` and `locations`.

        Edges have a `length` in metres (also as `weight`), and the `kind` and `width` of their aisle.
        """
        layout = layout_of(self)
        picks = self.locations[["pick_x", "pick_y"]].to_numpy(dtype=float)
        junctions = cut(layout.aisles.segments)
        stops = np.concatenate([picks, layout.site.depot_points])
        return _aisle_graph(self, junctions.points, junctions.edges, junctions.source, stops)

    def plot(self, ax: Any = None, units: str = "m") -> Any:
        """Draw the plan on a Matplotlib axis, or on a new one, and return the axis. `units` are the scale bar's."""
        return registry.find("report", "plot")(self, ax, units)

    def _repr_png_(self) -> bytes:
        return registry.find("report", "png")(self)

    def write(self, path: PathLike, **options: Any) -> None:
        """Write the design in the format that the extension names. The file that it was read from is safe."""
        suffix = Path(path).suffix.lower()
        if suffix not in registry.names("writer"):
            known = ", ".join(registry.names("writer"))
            raise InputError(f"{path}: cannot write this kind of file; end the name with one of {known}.")
        spare_inputs(path, [self.origin.path])
        with about(path), atomic(path) as draft:
            registry.find("writer", suffix)(self, draft, **options)


def _aisle_graph(design: Design, points: Any, edges: Any, source: Any, stops: Any) -> "nx.Graph[Any]":
    """Thread the pick points and depots onto the edges between junctions."""
    graph: nx.Graph[Any] = nx.Graph()
    for node, (x, y) in enumerate(points.tolist()):
        graph.add_node(node, x=x, y=y, kind="junction", locations=[])
    if not len(edges):
        return graph
    tracks = shapely.linestrings(points[edges])
    stop, edge = shapely.STRtree(tracks).query_nearest(shapely.points(stops), max_distance=0.01, all_matches=False)
    along = shapely.line_locate_point(tracks[edge], shapely.points(stops[stop]))
    lengths, names = shapely.length(tracks), [*design.locations["name"], *design.depots["name"]]
    chains = [[(0.0, int(start))] for start in edges[:, 0]]
    for index in np.lexsort((along, edge)):
        chain, (x, y) = chains[edge[index]], stops[stop[index]].tolist()
        at_end = lengths[edge[index]] - along[index] < 1e-3
        if not at_end and along[index] - chain[-1][0] > 1e-3:
            chain.append((float(along[index]), len(graph)))
            graph.add_node(len(graph), x=x, y=y, kind="pick", locations=[])
        node = graph.nodes[int(edges[edge[index], 1]) if at_end else chain[-1][1]]
        if stop[index] < len(design.locations):
            node["locations"].append(names[stop[index]])
        else:
            node.update(kind="depot", name=names[stop[index]])
    aisles = design.aisles.iloc[source]
    for chain, end, total, kind, width in zip(
        chains, edges[:, 1], lengths, aisles["kind"], aisles["width"], strict=True
    ):
        for (near, one), (far, other) in zip(chain, [*chain[1:], (float(total), int(end))], strict=True):
            graph.add_edge(one, other, length=far - near, weight=far - near, kind=kind, width=width)
    return graph


def site_of(design: Design) -> Site:
    """Return a design's site, without the walkways that only a fill needs."""
    floor, storage = (merged(table.geometry.to_numpy()) for table in (design.floor, design.storage))
    obstacles = tuple(map(Obstacle, design.obstacles.geometry, design.obstacles["kind"]))
    points = design.depots.geometry
    depots = tuple(map(Depot, points.x, points.y, design.depots["share"], design.depots["name"]))
    fixed = bays_of(design.racks[design.racks["fixed"].to_numpy(dtype=bool)])
    return Site(floor, obstacles, depots, design.sizes, storage, fixed, origin=design.origin, crs=design.floor.crs)


def door_of(design: Design, dock: Dock) -> Shape:
    """Return the stretch of the floor's outline that a dock door takes."""
    edge = merged(design.floor.geometry.to_numpy()).boundary
    middle = shapely.get_point(shapely.shortest_line(edge, shapely.Point(dock.x, dock.y)), 0)
    pieces = shapely.get_parts(shapely.line_merge(edge & middle.buffer(max(dock.width, 0.1) / 2)))
    return pieces[shapely.distance(pieces, middle).argmin()]


def bays_of(racks: GeoDataFrame) -> Bays:
    """Return a table of racks as arrays."""
    width, depth, reach = (np.array(racks[name], dtype=float) for name in ("width", "depth", "reach"))
    levels, slots = (np.array(racks[name], dtype=np.int64) for name in ("levels", "slots"))
    bounds = shapely.bounds(racks.geometry.to_numpy())
    facing = direction(racks["facing"].to_numpy(dtype=float))
    names, fixed = racks["name"].to_numpy(dtype=object), racks["fixed"].to_numpy(dtype=bool)
    return Bays((bounds[:, :2] + bounds[:, 2:]) / 2, facing, width, depth, reach, levels, slots, names, fixed)


def layout_of(design: Design) -> Layout:
    """Return a design as arrays."""
    parts = np.array([Part[name.upper()] for name in design.aisles["part"]], dtype=np.int64)
    aisles = Aisles(line_segments(design.aisles.geometry.to_numpy()), parts)
    regions = list(zip(design.regions.geometry, design.regions["angle"], strict=True))
    return Layout(site_of(design), bays_of(design.racks), aisles, regions)
