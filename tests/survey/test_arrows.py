import ezdxf
import numpy as np
import pytest
import shapely

import aislewright as aw

AISLES = [6.5, 11.9, 17.3]
SHAPES = {
    "lines": [[(0, -1.5), (0, 1.5)], [(-0.4, 0.9), (0, 1.5)], [(0.4, 0.9), (0, 1.5)]],
    "triangle": [[(-0.5, 0), (0.5, 0), (0, 0.866), (-0.5, 0)]],
    "chevron": [[(-0.6, 0), (0, 0.5), (0.6, 0)]],
    "outline": [[(0, 1), (-0.5, 0), (-0.2, 0), (-0.2, -2), (0.2, -2), (0.2, 0), (0.5, 0), (0, 1)]],
    "bare line": [[(0, -1), (0, 1)]],
    "two heads": [[(0, -1.5), (0, 1.5)], [(-0.4, 0.9), (0, 1.5), (0.4, 0.9)], [(-0.4, -0.9), (0, -1.5), (0.4, -0.9)]],
}


def drawing(path, arrows, shape="lines", layer="TRAFFIC ARROWS", block="B1"):
    """Three aisles along y, crossed at y = 16.1. Each arrow is x, y and degrees to the left of +y."""
    document = ezdxf.new(units=6)
    space, symbol = document.modelspace(), document.blocks.new(block)
    space.add_lwpolyline([(0, 0), (24, 0), (24, 32), (0, 32)], close=True, dxfattribs={"layer": "WALLS"})
    space.add_point((12, 1.5), dxfattribs={"layer": "DEPOT"})
    for x in (aisle + side for aisle in AISLES for side in (-2.7, 1.5)):
        for y in np.r_[3.8 + 2.7 * np.arange(4), 17.6 + 2.7 * np.arange(4)]:
            corners = [(x, y), (x + 1.2, y), (x + 1.2, y + 2.7), (x, y + 2.7)]
            space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "RACKS"})
    for chain in SHAPES[shape]:
        symbol.add_lwpolyline(chain)
    for x, y, turn in arrows:
        space.add_blockref(block, (x, y), dxfattribs={"layer": layer, "rotation": turn})
    document.saveas(path / "plan.dxf")
    return path / "plan.dxf"


def ways(design, y=8):
    """For each aisle: 1 if it leads up, -1 if down, 0 if both ways."""
    aisles = design.aisles[design.aisles["one_way"]].geometry
    return [
        int(
            sum(
                np.sign(line.coords[1][1] - line.coords[0][1])
                for line in aisles[aisles.dwithin(shapely.Point(x, y), 0.1)]
            )
        )
        for x in AISLES
    ]


@pytest.mark.parametrize("shape", SHAPES)
def test_arrows_direct_the_aisles_in_which_they_lie(tmp_path, shape):
    design = aw.read(drawing(tmp_path, [(6.2, 8, 4), (11.9, 11, 180), (40, 8, 0)], shape))
    assert ways(design) == ([0, 0, 0] if shape == "two heads" else [1, -1, 0])
    assert any("2 aisles one-way" in note for note in design.assumptions) == (shape != "two heads")


def test_arrows_may_differ_by_block_and_two_side_by_side_allow_both_ways(tmp_path):
    design = aw.read(drawing(tmp_path, [(6.5, 8, 0), (6.5, 22, 180), (11.2, 8, 0), (12.6, 8, 180), (17.3, 8, 90)]))
    assert (ways(design), ways(design, 24)[0]) == ([1, 0, 0], -1)
    assert aw.check(design).empty


def test_an_aisle_whose_arrows_disagree_is_divided_at_a_junction(tmp_path):
    design = aw.read(drawing(tmp_path, [(9.2, 16.1, 90), (14.6, 16.1, -90)]))
    runs = shapely.get_coordinates(design.aisles.geometry[design.aisles["one_way"]].to_numpy()).reshape(-1, 2, 2)
    assert runs[:, 0] == pytest.approx(np.array([(11.9, 16.1)] * 2))
    assert runs[:, 1, 0].min() <= 6.5
    assert runs[:, 1, 0].max() >= 17.3


@pytest.mark.parametrize(
    ("layer", "block", "rules", "way"),
    [
        ("0", "ARROW", {}, 1),
        ("FLOOR-MARKINGS", "Pfeil", {}, 1),
        ("L7", "B1", {"one-way": "L7"}, 1),
        ("0", "NORTH ARROW", {}, 0),
        ("ONE-WAY", "B1", {"ignore": "ONE-WAY"}, 0),
    ],
)
def test_names_and_rules_say_what_is_an_arrow(tmp_path, layer, block, rules, way):
    assert ways(aw.read(drawing(tmp_path, [(6.5, 8, 0)], layer=layer, block=block), layers=rules))[0] == way


def test_the_arrows_of_an_export_can_be_turned_and_deleted_in_cad(tmp_path):
    aw.read(drawing(tmp_path, [(x, 8, 0) for x in AISLES])).write(tmp_path / "out.dxf")
    document = ezdxf.readfile(tmp_path / "out.dxf")
    for arrow in document.modelspace().query("LWPOLYLINE[layer=='AW-ONE-WAY']"):
        corners = np.array(arrow.get_points("xy"))
        if corners[0, 0] < 8:
            arrow.destroy()
        elif corners[0, 0] < 13:
            arrow.set_points(2 * corners.mean(axis=0) - corners, "xy")
    document.saveas(tmp_path / "edited.dxf")
    assert ways(aw.read(tmp_path / "edited.dxf")) == [0, -1, 1]
