"""What release 0.1.0 stored still opens whole. The files in `version-1` are as it wrote them, and never change."""

from pathlib import Path

import ezdxf
import pytest
from checks import assert_same_design

import aislewright as aw

FILES = Path(__file__).parent / "version-1"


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
