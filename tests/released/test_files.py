"""What each release stored still opens whole. The files in `version-*` are as it wrote them, and never change."""

from pathlib import Path

import ezdxf
import pytest
from checks import assert_same_design

import aislewright as aw

FILES = Path(__file__).parent / "version-1"
SECOND = Path(__file__).parent / "version-2"


def facts(design):
    one_way = aw.evaluate(design, aw.generate_orders(5, 5, 1)).mean_one_way
    return len(design.racks), len(design.locations), design.floor_area, one_way


@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [
        ("design.gpkg", None, (18, 36, 428, 11.968)),
        ("design.geojson", None, (18, 36, 428, 11.968)),
        ("design.dxf", None, (18, 36, 428, 11.968)),
        ("blueprint.toml", None, (56, 336, 891.87, 17.774)),
        ("typed-blueprint.toml", None, (56, 336, 891.87, 17.774)),
        ("log.csv", None, (16, 32, 428, 13.017)),
        ("log.csv", 1, (18, 36, 428, 11.968)),
        ("log-of-a-new-building.csv", None, (63, 63, 775.89, 15.431)),
    ],
)
def test_a_plan_opens_with_the_figures_that_it_had(name, row, expected):
    design = aw.read(FILES / name, row=row)
    assert facts(design) == pytest.approx(expected, abs=0.01)
    assert "edited" not in " ".join(design.assumptions)


@pytest.mark.parametrize("name", ["design.geojson", "design.dxf"])
def test_each_format_holds_the_same_design(name):
    assert_same_design(aw.read(FILES / name), aw.read(FILES / "design.gpkg"))


def test_a_geopackage_keeps_its_sizes_and_its_source_drawing(tmp_path):
    design = aw.read(FILES / "design.gpkg")
    assert (design.sizes.aisle_width, design.sizes.flue) == pytest.approx((3, 0.2))
    assert sorted(design.obstacles["kind"]) == ["column", "room"]
    assert (design.origin.drawing_units, design.origin.docks) == ("mm", ((10.5, 0, 3),))
    design.write(tmp_path / "plan.dxf")
    layers = [entity.dxf.layer for entity in ezdxf.readfile(tmp_path / "plan.dxf").modelspace()]
    assert [layers.count(name) for name in ("WALLS", "AW-OLD-RACKS", "AW-RACKS")] == [1, 18, 18]


def test_a_blueprint_keeps_its_angles_and_depots():
    design = aw.read(FILES / "blueprint.toml")
    assert (sorted(design.regions["angle"]), design.depots["share"].tolist()) == ([90, 135], [0.75, 0.25])


def test_choices_still_apply(samples):
    design = aw.read(samples / "warehouse.dxf", choices=FILES / "choices.toml")
    assert facts(design) == pytest.approx((487, 2435, 5184.16, 78.125), abs=0.01)
    assert (design.sizes.aisle_width, design.depots["share"].tolist()) == (3.2, [0.75, 0.25])


@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [
        ("design.gpkg", None, (130, 500, 968, 24.537)),
        ("design.geojson", None, (130, 500, 968, 24.537)),
        ("design.dxf", None, (130, 500, 968, 24.537)),
        ("baseline.gpkg", None, (134, 536, 968, 33.082)),
        ("blueprint.toml", None, (102, 204, 1417.47, 20.85)),
        ("log.csv", None, (138, 552, 968, 21.626)),
        ("log.csv", 1, (140, 560, 968, 20.958)),
    ],
)
def test_a_plan_of_version_two_opens_with_the_figures_that_it_had(name, row, expected):
    assert facts(aw.read(SECOND / name, row=row)) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("name", ["design.gpkg", "design.geojson", "design.dxf"])
def test_version_two_keeps_its_rack_types_tunnels_directions_doors_and_truck(name):
    design = aw.read(SECOND / name)
    assert [kind.name for kind in design.rack_types] == ["SHELVING", "PALLET RACKS"]
    assert ((design.racks["first_level"] > 1).sum(), design.aisles["one_way"].sum()) == (10, 10)
    assert (design.origin.docks, design.origin.exits, design.rules.truck) == (((7.5, 0, 3),), ((44, 10.5),), "reach")
    assert "edited" not in " ".join(design.assumptions)


def test_a_stored_guess_is_dropped_once_it_is_answered():
    def guesses(**sizes):
        return " ".join(aw.read(SECOND / "design.gpkg", **sizes).assumptions)

    assert "levels 0.45 m high, a picker 0.72 m wide" in guesses()
    assert "levels 0.45 m high" not in guesses(level_height=0.5)
    assert "a picker 0.72 m wide" in guesses(level_height=0.5)


def test_choices_of_version_two_still_apply(samples):
    design = aw.read(samples / "mixed.dxf", choices=SECOND / "choices.toml")
    assert facts(design) == pytest.approx((632, 3456, 3120, 32.19), abs=0.01)
    assert (design.rack_types[0].name, design.rules.truck, design.rules.exit_distance) == ("Small", "reach", 70)
