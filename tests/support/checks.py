"""What every generated design has to satisfy, checked with shapely and NetworkX alone."""

import networkx as nx
import numpy as np
import shapely

TOLERANCE = 1e-3


def assert_buildable(design):
    racks = design.racks.geometry.to_numpy()
    cores = shapely.buffer(racks, -TOLERANCE)
    one, other = shapely.STRtree(cores).query(cores, "intersects")
    assert (one == other).all(), "racks overlap"
    assert shapely.covers(design.floor.union_all(), cores).all(), "a rack leaves the floor"
    assert not shapely.STRtree(design.obstacles.geometry).query(cores, "intersects").size, "a rack is on an obstacle"

    new = design.racks[~design.racks["fixed"] & (design.racks["first_level"] == 1)]
    cross = design.aisles[design.aisles["part"].isin(["cross", "perimeter"])]
    for line, width in zip(cross.geometry, cross["width"], strict=True):
        strip = line.buffer(width / 2 - TOLERANCE, cap_style="flat")
        assert not new.intersects(strip).any(), "a rack stands in a cross aisle"

    solid = [*racks, *design.obstacles.geometry[design.obstacles["kind"].isin(["wall", "room"])]]
    fronts = shapely.buffer(aisles_in_front(new, design.sizes.aisle_width), -TOLERANCE)
    assert not shapely.STRtree(solid).query(fronts, "intersects").size, "an aisle is too narrow"
    assert shapely.covers(design.floor.union_all(), fronts).all(), "an aisle leaves the floor"

    graph = design.graph()
    depots = [node for node, kind in graph.nodes(data="kind") if kind == "depot"]
    assert len(depots) == len(design.depots)
    for depot in depots:
        reached = sum(len(graph.nodes[node]["locations"]) for node in nx.node_connected_component(graph, depot))
        assert reached == len(design.locations), "a location cannot be reached"


def aisles_in_front(racks, width):
    facing = np.c_[np.cos(np.radians(racks["facing"])), np.sin(np.radians(racks["facing"]))]
    half = facing[:, ::-1] * (1, -1) * racks["width"].to_numpy()[:, None] / 2
    face = shapely.get_coordinates(racks.centroid) + facing * racks["depth"].to_numpy()[:, None] / 2
    corners = [face - half, face + half, face + half + facing * width, face - half + facing * width]
    return shapely.polygons(np.stack(corners, axis=1))


def assert_same_design(one, other):
    for name in ("floor", "obstacles", "storage", "regions", "depots", "aisles", "racks", "locations"):
        left, right = getattr(one, name), getattr(other, name)
        assert len(left) == len(right), name
        if "name" in left:
            left, right = left.sort_values("name"), right.sort_values("name")
            columns = [column for column in left if column != "geometry"]
            for column in columns:
                if left[column].dtype.kind == "f":
                    difference = left[column].to_numpy() - right[column].to_numpy()
                    assert np.abs((difference + 180) % 360 - 180).max(initial=0) < TOLERANCE, (name, column)
                else:
                    assert left[column].tolist() == right[column].tolist(), (name, column)
            assert (shapely.hausdorff_distance(left.geometry.array, right.geometry.array) < TOLERANCE).all(), name
        else:
            apart = shapely.hausdorff_distance(left.geometry.to_numpy()[:, None], right.geometry.to_numpy())
            assert (apart.min(axis=1, initial=np.inf) < TOLERANCE).all(), name
    assert sorted(one.obstacles["kind"]) == sorted(other.obstacles["kind"])
    assert np.allclose(sorted(one.regions["angle"].round(3) % 180), sorted(other.regions["angle"].round(3) % 180))
    assert np.allclose(list(vars(one.sizes).values()), list(vars(other.sizes).values()))
