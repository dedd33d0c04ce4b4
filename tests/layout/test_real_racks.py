"""Several rack types, tunnels, trucks, exits, and the rules that a new layout follows in a drawn building."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import aislewright as aw
from aislewright.layout.frame import Frame
from aislewright.layout.standing import ground_of
from aislewright.layout.templates import FANS, fan
from aislewright.model.tables import design_of
from aislewright.study.buildability import added_faults


@pytest.fixture(scope="module")
def mixed(samples):
    return aw.read(samples / "mixed.dxf")


@pytest.fixture(scope="module")
def hall(samples):
    return ground_of(aw.read(samples / "unit-load.dxf"))


def by_type(design):
    return design.locations["bay"].map(design.racks.set_index("name")["type"]).value_counts()


def test_the_types_of_the_mixed_sample_are_those_that_were_drawn(mixed):
    sizes = mixed.racks.groupby("type")[["width", "depth", "reach"]].median().round(3)
    assert sizes.T.to_dict("list") == {"PALLET-BAY": [2.7, 1.1, 1.5], "SHELVING": [1.3, 0.5, 0.625]}
    assert by_type(mixed).to_dict() == {"SHELVING": 4 * 464, "PALLET-BAY": 4 * 168}


def test_a_rebuild_keeps_the_capacity_and_the_skus_of_each_type(mixed):
    result = aw.optimize(mixed, aw.generate_orders(1500, 200, 3), capacity="90%", max_bays=5000, evaluations=120)
    new = result.candidate
    assert new.kind == "rebuild"
    assert (by_type(new.design) >= 0.9 * by_type(mixed)[by_type(new.design).index]).all()
    sizes = [one.racks.groupby("type")[["levels", "depth", "reach"]].median().round(3) for one in (mixed, new.design)]
    assert sizes[0].equals(sizes[1])
    kinds = []
    for design, figures in (mixed, result.before), (new.design, new.figures):
        bays = figures.locations_table().join(design.locations["bay"]).dropna(subset="sku").set_index("sku")["bay"]
        kinds.append(bays.sort_index().map(design.racks.set_index("name")["type"]))
    assert len(kinds[0]) == 1500
    assert kinds[0].equals(kinds[1])
    assert not added_faults(aw.check(mixed), aw.check(new.design))


@pytest.mark.parametrize("metric", ["centerline", "visibility"])
def test_a_tunnel_is_walked_under_and_keeps_its_upper_levels(sample, metric):
    tunnelled = aw.edit(sample, {"do": "tunnel", "at": [45, 10.5]})
    assert sorted(tunnelled.racks["first_level"])[-3:] == [1, 3, 3]
    assert len(tunnelled.locations) == len(sample.locations) - 4
    demand = aw.generate_orders(1000, 200, 1)
    before, after = (aw.evaluate(one, demand, metric=metric).mean_tour for one in (sample, tunnelled))
    assert after < 0.9 * before
    graph = tunnelled.graph()
    assert nx.is_connected(graph)


def test_a_taller_truck_needs_a_higher_tunnel_and_a_wider_aisle(sample):
    tunnelled = aw.edit(sample, {"do": "tunnel", "at": [45, 10.5]})
    assert aw.check(tunnelled, truck="reach").empty
    assert set(aw.check(tunnelled, truck="counterbalance")["kind"]) >= {"low tunnel", "narrow aisle"}


def test_the_longest_walk_to_an_exit_is_measured_and_marked(mixed):
    longest = aw.check(mixed).attrs["longest_exit_walk"]
    straight = mixed.racks.distance(shapely.MultiPoint([(0, 8.5), (0, 49.5)])).max()
    assert straight < longest < 2**0.5 * straight + 3
    assert "far from an exit" not in set(aw.check(mixed, exit_distance=longest + 0.1)["kind"])
    far = aw.check(mixed, exit_distance=longest - 5).query("kind == 'far from an exit'")
    assert far["size"].between(longest - 5, longest).all()
    assert far.centroid.x.min() > 45


@settings(max_examples=6)
@given(st.sampled_from(list(FANS)), st.floats(-20, 20), st.floats(-15, 15))
def test_angled_rows_among_columns_are_ones_that_an_installer_would_accept(hall, name, shift, turn):
    frame, (rays, angles) = Frame.facing_depot(hall), FANS[name]
    design = design_of(hall.fill(fan(frame, frame.depot + shift, rays, np.add(angles, turn), name)))
    empty = replace(design, racks=design.racks[:0], locations=design.locations[:0], aisles=design.aisles[:0])
    assert len(design.racks) > 800
    assert not added_faults(aw.check(empty), aw.check(design))
    bays, centres = design.racks.geometry.to_numpy(), shapely.get_coordinates(design.racks.centroid)
    one, other = shapely.STRtree(bays).query(bays, "dwithin", 0.21)
    facing = np.exp(1j * np.radians(design.racks["facing"].to_numpy()))
    offset = ((centres[other] - centres[one]) @ [1, 1j]) / facing[one]
    beside = np.isclose(facing[one], facing[other]) & (one != other)
    assert set(one[beside]) == set(range(len(bays))), "a bay stands alone"
    behind = np.isclose(facing[one], -facing[other])
    assert np.abs((offset.imag[behind] + 1.35) % 2.7 - 1.35).max() < 0.01, "frames are out of line"
