"""The design that people see and exchange: tables of geometry, in metres."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from aislewright.geometry.compiled import Ints, Mask
from aislewright.geometry.shapes import Shape, closed, direction, line_segments, merged, polygons
from aislewright.model import registry
from aislewright.model.assumptions import Assumption, assumptions_on
from aislewright.model.bays import Bays
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about, atomic, spare_inputs
from aislewright.model.racking import RackType, Rules, led_by
from aislewright.model.site import Aisles, Depot, Dock, Layout, Obstacle, Origin, Part, RegionOutline, Site
from aislewright.model.sizes import Sizes

if TYPE_CHECKING:
    import networkx as nx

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
    """With the `angle` of their pick aisles, and their rack `type`."""
    aisles: GeoDataFrame
    """Centre lines, with `kind` (pick or cross), `part`, `name`, `width` and `one_way`."""
    racks: GeoDataFrame
    """Bays, with `name`, `aisle`, `type`, `levels`, `first_level`, `height`, `slots`, `width`, `depth`, `facing`,
    `reach` and `fixed`."""
    locations: GeoDataFrame
    """With `name`, `aisle`, `bay`, `level`, `z`, `pick_x` and `pick_y`."""
    sizes: Sizes
    """Those of the commonest rack type."""
    origin: Origin = field(default_factory=Origin)
    rack_types: tuple[RackType, ...] = ()
    """The commonest first, each with `name`, `width`, `depth`, `levels` and `aisle_width`."""
    rules: Rules = field(default_factory=Rules)

    def __post_init__(self) -> None:
        object.__setattr__(self, "rack_types", led_by(self.sizes, self.rack_types))

    def __repr__(self) -> str:
        return f"<Design: {self.floor_area:,.0f} m², {len(self.racks):,} bays, {len(self.locations):,} locations>"

    @property
    def floor_area(self) -> float:
        """The floor without its walls and rooms, in square metres."""
        return float(site_of(self).hall.area)

    @property
    def zones(self) -> GeoDataFrame:
        """A row for each connected part of the floor that one rack type has, with its `type`."""
        zones = [
            (name, shape)
            for name, regions in self.regions.groupby("type", sort=False)
            for shape in polygons(closed(merged(regions.geometry.to_numpy()), 0.01))
        ]
        return GeoDataFrame(zones, columns=["type", "geometry"], geometry="geometry", crs=self.floor.crs)

    @property
    def docks(self) -> tuple[Dock, ...]:
        """The site's dock doors."""
        return self.origin.docks

    @property
    def exits(self) -> tuple[tuple[float, float], ...]:
        """The middle of each of the site's exits."""
        return self.origin.exits

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        """Every guess that went into the design, one sentence each."""
        return assumptions_on("plan", self.origin.assumptions)

    def graph(self) -> "nx.Graph[Any]":
        """Return the aisle network. Nodes are junctions, pick points and depots, with `x`, `y`, `kind` and `locations`.

        Edges have a `length` in metres (also as `weight`), and the `kind` and `width` of their aisle. With
        one-way aisles it is a `DiGraph`, in which each two-way aisle has edges in both directions.
        """
        layout = layout_of(self)
        picks = self.locations[["pick_x", "pick_y"]].to_numpy(dtype=float)
        junctions = layout.aisles.graph()
        stops = np.concatenate([picks, layout.site.depot_points])
        return _aisle_graph(self, junctions.points, junctions.edges, junctions.source, stops)

    def plot(self, ax: Any = None, units: str = "m") -> Any:
        """Draw the plan on a Matplotlib axis, or on a new one, and return the axis. `units` are the scale bar's."""
        from aislewright.render.plan import plot

        return plot(self, ax, units)

    def _repr_png_(self) -> bytes:
        from aislewright.render.plan import picture_bytes

        return picture_bytes(self)

    def write(self, path: PathLike, **options: Any) -> None:
        """Write the design in the format that the extension names. The file that it was read from is safe."""
        suffix = Path(path).suffix.lower()
        if suffix not in registry.names("writer"):
            known = ", ".join(registry.names("writer"))
            raise InputError(f"{path}: cannot write this kind of file; end the name with one of {known}.")
        spare_inputs(path, self.origin.files)
        with about(path), atomic(path) as draft:
            registry.find("writer", suffix)(self, draft, **options)


def _aisle_graph(design: Design, points: Any, edges: Any, source: Any, stops: Any) -> "nx.Graph[Any]":
    """Thread the pick points and depots onto the edges between junctions."""
    import networkx as nx  # slow to load, and seldom needed

    graph: nx.Graph[Any] = nx.DiGraph() if design.aisles["one_way"].any() else nx.Graph()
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
    for chain, end, total, kind, width, one_way in zip(
        chains, edges[:, 1], lengths, aisles["kind"], aisles["width"], aisles["one_way"], strict=True
    ):
        for (near, one), (far, other) in zip(chain, [*chain[1:], (float(total), int(end))], strict=True):
            arcs = [(one, other)] if one_way else [(one, other), (other, one)]
            graph.add_edges_from(arcs, length=far - near, weight=far - near, kind=kind, width=width)
    return graph


def site_of(design: Design) -> Site:
    """Return a design's site, without the walkways that only a fill needs."""
    floor, storage = (merged(table.geometry.to_numpy()) for table in (design.floor, design.storage))
    obstacles = tuple(map(Obstacle, design.obstacles.geometry, design.obstacles["kind"]))
    points = design.depots.geometry
    depots = tuple(map(Depot, points.x, points.y, design.depots["share"], design.depots["name"]))
    fixed = bays_of(design, design.racks["fixed"].to_numpy(dtype=bool))
    site = Site(floor, obstacles, depots, design.sizes, storage, fixed, origin=design.origin, crs=design.floor.crs)
    return replace(site, types=design.rack_types, rules=design.rules, docks=design.docks, exits=design.exits)


def under_rules(design: Design, rules: Rules, keep_aisle: bool = False) -> Design:
    """Return a design with a truck and a limit on the walk to an exit, as far as they are given.

    The truck sets the aisles of new layouts; with `keep_aisle`, not those of the commonest rack type.
    """
    if rules.truck is None and rules.exit_distance is None:
        return design
    types = rules.widened(design.rack_types)
    sizes = design.sizes if keep_aisle else types[0].sizes
    return replace(design, sizes=sizes, rack_types=types, rules=rules.over(design.rules))


def door_of(design: Design, dock: Dock) -> Shape:
    """Return the stretch of the floor's outline that a dock door takes."""
    edge = merged(design.floor.geometry.to_numpy()).boundary
    middle = shapely.get_point(shapely.shortest_line(edge, shapely.Point(dock.x, dock.y)), 0)
    pieces = shapely.get_parts(shapely.line_merge(edge & middle.buffer(max(dock.width, 0.1) / 2)))
    return pieces[shapely.distance(pieces, middle).argmin()]


def bays_of(design: Design, which: Mask | None = None) -> Bays:
    """Return a design's racks as arrays: all of them, or those in a mask."""
    racks = design.racks if which is None else design.racks[which]
    width, depth, reach = (np.array(racks[name], dtype=float) for name in ("width", "depth", "reach"))
    levels, slots, first = (np.array(racks[name], dtype=np.int64) for name in ("levels", "slots", "first_level"))
    bounds = shapely.bounds(racks.geometry.to_numpy())
    facing = direction(racks["facing"].to_numpy(dtype=float))
    names, fixed = racks["name"].to_numpy(dtype=object), racks["fixed"].to_numpy(dtype=bool)
    centre = (bounds[:, :2] + bounds[:, 2:]) / 2
    bays = Bays.of(centre, facing, width, depth, reach, levels, slots)
    bays = bays._replace(name=names, fixed=fixed, rack_type=_types_in(racks, design), first_level=first)
    return bays.holding(design.origin.bins)


def _types_in(table: GeoDataFrame, design: Design) -> Ints:
    """Return the index of each row's rack type. One that the design does not know counts as the commonest."""
    return pd.Index([kind.name for kind in design.rack_types]).get_indexer(table["type"]).clip(0).astype(np.int64)


def layout_of(design: Design) -> Layout:
    """Return a design as arrays."""
    parts = np.array([Part[name.upper()] for name in design.aisles["part"]], dtype=np.int64)
    widths, one_way = np.array(design.aisles["width"], dtype=float), np.array(design.aisles["one_way"], dtype=bool)
    aisles = Aisles(line_segments(design.aisles.geometry.to_numpy()), parts, widths, one_way)
    outlines = design.regions
    regions = list(map(RegionOutline, outlines.geometry, outlines["angle"], _types_in(outlines, design).tolist()))
    return Layout(site_of(design), bays_of(design), aisles, regions)
