import csv

import numpy as np
import pytest
import shapely
from checks import assert_buildable
from hypothesis import given
from hypothesis import strategies as st
from random_sites import random_design, seeds

import aislewright as aw
from aislewright.geometry.faces import divide
from aislewright.geometry.shapes import outline
from aislewright.layout.aisles.walkways import with_walkways
from aislewright.layout.fill import Ground
from aislewright.layout.standing import blueprints_of, ground_of
from aislewright.layout.templates import TEMPLATES
from aislewright.model.blueprint import Blueprint, Region
from aislewright.model.design import layout_of
from aislewright.model.site import Depot, Obstacle, Site
from aislewright.model.sizes import Sizes
from aislewright.study.reach import locations_of
from aislewright.work.method import Method


@given(seeds, st.booleans())
def test_any_blueprint_on_any_floor_is_buildable(seed, pinned):
    design = random_design(seed, pinned=pinned)
    assert len(design.racks) > 10
    assert_buildable(design)


@given(seeds, st.floats(0, 360), st.booleans())
def test_moving_turning_or_mirroring_a_site_changes_nothing(seed, degrees, mirrored):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    matrix = np.array([[cos, -sin, 412_000], [sin, cos, 5_318_000]]) * (-1 if mirrored else 1, 1, 1)
    here, there = random_design(seed, pinned=True), random_design(seed, matrix, pinned=True)
    demand = aw.generate_orders(10, lists=1, list_size=1)
    assert len(here.racks) == len(there.racks)
    assert aw.evaluate(there, demand).mean_one_way == pytest.approx(aw.evaluate(here, demand).mean_one_way, rel=2e-3)


@given(seeds)
def test_faces_are_those_that_shapely_finds(seed):
    random = np.random.default_rng(seed)
    floor = shapely.box(0, 0, 30, 20) - shapely.box(12, 8, 16, 11) - shapely.box(24, 14, 31, 21)
    cuts = random.integers(-3, 34, (random.integers(0, 6), 4)).astype(float)
    pieces = shapely.polygonize([shapely.union_all([floor.boundary, *shapely.linestrings(cuts.reshape(-1, 2, 2))])])
    expected = [piece.area for piece in pieces.geoms if floor.contains(piece.point_on_surface())]
    faces = divide(outline(floor), cuts)
    areas = [
        sum(x0 * y1 - x1 * y0 for x0, y0, x1, y1 in faces.sides[faces.face == face]) / 2
        for face in range(len(faces.area))
    ]
    assert sorted(areas) == pytest.approx(sorted(expected), abs=0.02)


def fill_around(*columns, picker=1.0):
    """Two aisles at x = 5.5 and 10.9, with ten bays of 2 m on each side, from y = 3 to 23."""
    sizes = Sizes.of({"levels": 1, "location_width": 2, "location_depth": 1, "flue": 0.4, "picker_width": picker})
    obstacles = tuple(Obstacle(shapely.box(*column), "column") for column in columns)
    shell = Site(shapely.box(0, 0, 16.4, 26), obstacles, (Depot(8, 1.5),), sizes, shapely.box(3, 3, 13.4, 23))
    ground = Ground(with_walkways(shell))
    return ground.fill(Blueprint((), (Region((5.5, 10), 90, pick_point=(5.5, 4)),)))


@pytest.mark.parametrize(
    ("columns", "lost"),
    [
        ([], 0),
        ([(8.0, 9.8, 8.4, 10.2)], 0),  # in the flue
        ([(7.3, 9.8, 7.7, 10.2)], 1),  # in a row
        ([(7.3, 10.8, 7.7, 11.2)], 2),  # where two bays meet
        ([(6.6, 9.8, 7.0, 10.2)], 4),  # at the edge of an aisle, which swings out past it through three bays
        ([(5.3, 9.8, 5.7, 10.2)], 2),  # in the middle of an aisle, which then ends on either side of it
        ([(4.8, 7.8, 6.2, 8.2), (4.8, 15.8, 6.2, 16.2)], 10),  # closing the aisle on both sides of three bays a side
    ],
)
def test_a_column_takes_only_the_bays_that_it_hits_or_blocks(columns, lost):
    assert fill_around(*columns).bays.size == 40 - lost


def truck_gets_through(column, racks):
    """Whether a disc as wide as the aisle can go from one end of the first aisle to the other."""
    floor = shapely.box(3, 0, 8, 26) - shapely.union_all([shapely.box(*column), *racks])
    ways = shapely.get_parts(floor.buffer(-1.499, quad_segs=64))
    return any(way.intersects(shapely.Point(5.5, 2)) and way.intersects(shapely.Point(5.5, 24)) for way in ways)


def test_a_column_at_the_edge_costs_just_the_bays_that_keep_the_aisle_open_to_its_truck():
    """One in the middle costs fewer bays only because no truck can pass it: the aisle becomes two dead ends."""
    edge, middle = (6.6, 9.8, 7.0, 10.2), (5.3, 9.8, 5.7, 10.2)
    every, kept = (fill_around(*columns).bays.footprints() for columns in ([], [edge]))
    across = [bay for bay in every if bay.centroid.x < 5 and not shapely.equals(kept, bay).any()]
    assert len(across) == 3
    assert truck_gets_through(edge, kept)
    assert not any(truck_gets_through(edge, [*kept, bay]) for bay in across)
    assert not truck_gets_through(middle, fill_around(middle).bays.footprints())


def test_an_aisle_ends_at_columns_although_a_narrow_picker_could_squeeze_past():
    assert fill_around((4.8, 7.8, 6.2, 8.2), (4.8, 15.8, 6.2, 16.2), picker=0.7).bays.size == 30


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_is_sized_to_just_hold_its_locations(name):
    design = aw.new(name, locations=600, levels=2)
    assert_buildable(design)
    assert 600 <= len(design.locations) < 640
    assert len(aw.new(name, width=0.97 * design.floor.total_bounds[2], levels=2).locations) < 600


def test_a_drawn_plan_keeps_its_locations_when_laid_out_again(sample):
    ground = ground_of(sample)
    assert ground.fill(blueprints_of(layout_of(sample), ground)[0]).bays.capacity >= len(sample.locations)


@pytest.mark.slow
def test_gabaks_designs_have_its_counts_and_distances(data):
    rows = list(csv.DictReader((data / "gabak" / "expected.csv").read_text().splitlines()))
    assert len(rows) == 18
    for row in rows:
        design = aw.read(data / "gabak" / f"{row['design']}.toml", picker_width="5ft")
        along = locations_of(design, Method("centerline"))
        assert len(design.locations) == len(along) == int(row["locations"])
        assert along.one_way.mean() / 0.3048 == pytest.approx(float(row["centerline_one_way_ft"]), rel=1e-3)
        assert along.spread.mean() / 0.3048 == pytest.approx(float(row["centerline_between_ft"]), rel=1e-3)
        if row["visibility_one_way_ft"]:
            free = aw.evaluate(design, aw.generate_orders(10, lists=1)).mean_one_way
            assert free / 0.3048 == pytest.approx(float(row["visibility_one_way_ft"]), rel=5e-3)
