"""What CAD programs write is read, and comes back whole."""

import re
from collections import Counter

import ezdwg
import ezdxf
import numpy as np
import pyogrio
import pytest
import shapely
from ezdxf.acis import api as acis
from ezdxf.entities import MText
from ezdxf.lldxf.types import dxftag
from ezdxf.math import Matrix44
from ezdxf.render import forms
from ezdxf.xclip import ACAD_INVERTEDCLIP_ROUNDTRIP, XClip, new_roundtrip_xrecord
from halls import BAY, PLACES, add_bays, add_hall, corners, hall
from truth import says

import aislewright as aw
from aislewright.formats.dwg.contents import original_in

MIDDLES = sorted((x + 1350, y + 550) for x, y in PLACES)


def read(document, tmp_path, **options):
    document.saveas(tmp_path / "plan.dxf")
    return aw.read(tmp_path / "plan.dxf", **options)


def middles(design):
    """The middle of each bay, in millimetres."""
    return sorted(map(tuple, (1000 * shapely.get_coordinates(design.racks.centroid)).round().tolist()))


@pytest.mark.parametrize("clip", ["plain", "inverted", "off"])
def test_a_clipped_block_shows_what_cad_shows(tmp_path, clip):
    document = hall()
    add_bays(document.blocks.new("ALL"))
    reference = document.modelspace().add_blockref("ALL", (28_000, 0), {"xscale": -1})
    boundary = XClip(reference)
    boundary.set_wcs_clipping_path(corners(12_200, 5000, 24_000, 17_000))
    if clip == "inverted":
        boundary.invert_clipping_path([(0, 0), (28_000, 22_000)], ignore_acad_compatibility=True)
    if clip == "off":
        boundary.disable_clipping()
    mirrored = sorted((28_000 - x, y) for x, y in MIDDLES)
    shown = [(x, y) for x, y in mirrored if clip == "off" or (x > 12_200) == (clip == "plain")]
    assert middles(read(document, tmp_path)) == shown


def clip_by_two_corners(reference, low, high, inverted=False, axes=0.0):
    """Store a rectangle as CAD does: in the coordinates around the reference, or in axes turned by some radians."""
    boundary = XClip(reference)
    boundary.set_block_clipping_path([(-1e6, -1e6), (1e6, 1e6)] if inverted else [low, high])
    stored, to_block = boundary.get_spatial_filter(), reference.matrix44()
    to_block.inverse()
    stored.set_inverse_insert_matrix(to_block)
    stored.set_transform_matrix(Matrix44.z_rotate(-axes))
    if inverted:
        new_roundtrip_xrecord(stored).set_section(ACAD_INVERTEDCLIP_ROUNDTRIP, [dxftag(10, low), dxftag(10, high)])


def add_upright_bays(document, layout, placement):
    """Add a reference whose block is drawn so that its bays come to lie at `PLACES`, however it is placed."""
    block = document.blocks.new("ALL", base_point=(700, -300))
    reference = layout.add_blockref("ALL", (3000, 1000), {"layer": "RACKS", **placement})
    to_block = reference.matrix44()
    to_block.inverse()
    for x, y in PLACES:
        block.add_lwpolyline(to_block.transform_vertices(corners(x, y, x + 2700, y + 1100)), "xy", close=True)
    return reference


@pytest.mark.parametrize("inverted", [False, True])
@pytest.mark.parametrize(
    "placement",
    [{"rotation": 20}, {"rotation": 45, "xscale": -2, "yscale": 0.5}, {"rotation": 110, "extrusion": (0, 0, -1)}],
)
def test_a_rectangular_clip_keeps_its_axes_on_a_turned_block(tmp_path, placement, inverted):
    document = hall()
    reference = add_upright_bays(document, document.modelspace(), placement)
    clip_by_two_corners(reference, (4000, 5000), (13_100, 17_000), inverted)
    assert middles(read(document, tmp_path)) == [(x, y) for x, y in MIDDLES if (x > 13_100) == inverted]


def test_clips_within_clips_and_in_axes_of_their_own(tmp_path):
    document = hall()
    inner = add_upright_bays(document, document.blocks.new("OUTER"), {"rotation": 30})
    clip_by_two_corners(inner, (5000, -15_800), (17_000, -4000), axes=np.pi / 2)
    outer = document.modelspace().add_blockref("OUTER", (28_000, 22_000), {"rotation": 180})
    clip_by_two_corners(outer, (0, 0), (20_300, 22_000))
    shown = sorted((28_000 - x, 22_000 - y) for x, y in MIDDLES if 7700 < x < 15_800)
    assert middles(read(document, tmp_path)) == shown


def in_lines(attribute, text):
    """Make an attribute a multi-line one, whose single-line field is out of date."""
    embedded = MText.new()
    embedded.text = text
    attribute.set_mtext(embedded)
    attribute.dxf.text = "2"


def test_multi_line_attributes_and_definitions_are_read_and_written_back(tmp_path):
    document = hall("R2018")
    in_lines(document.blocks["BAY"].add_attdef("LEVELS", (0, 0), dxfattribs={"flags": 2}), r"\A1;{\C1;7}\P")
    bays = add_bays(document.modelspace())
    in_lines(bays[0].add_attrib("LEVELS", ""), "5")
    for number, bay in enumerate(bays):
        in_lines(bay.add_attrib("NAME", ""), rf"{{\fArial|b1;S\U+00FCd}}\P{number}")
    design = read(document, tmp_path)
    design.write(tmp_path / "out.dxf")
    for racks in (design.racks, aw.read(tmp_path / "out.dxf").racks):
        assert dict(zip(racks["name"], racks["levels"], strict=True)) == {f"Süd {n}": 7 if n else 5 for n in range(24)}


def test_the_lines_of_an_attribute_are_joined_in_a_drawing_before_2018(tmp_path):
    document = hall("R2013")
    for number, bay in enumerate(add_bays(document.modelspace())):
        for tag, line in (("NAME_001", "North"), ("NAME_002", str(number))):
            bay.add_attrib(tag, line).new_extension_dict().add_xrecord("ACAD_MLATT")
    assert set(read(document, tmp_path).racks["name"]) == {f"North {number}" for number in range(24)}


def test_a_changed_dynamic_block_goes_by_its_real_name(tmp_path):
    document = hall()
    document.appids.add("AcDbBlockRepBTag")
    original, copy = document.blocks.new("Gestell X"), document.blocks.new_anonymous_block("U")
    copy.add_lwpolyline(BAY, close=True)
    copy.block_record.set_xdata("AcDbBlockRepBTag", [(1070, 1), (1005, original.block_record_handle)])
    add_bays(document.modelspace(), copy.name, "0")
    assert middles(read(document, tmp_path, layers={"rack": "Gestell X"})) == MIDDLES


def test_a_constant_attribute_holds_unless_a_reference_has_its_own(tmp_path):
    document = hall()
    document.blocks["BAY"].add_attdef("LEVELS", (0, 0), "7", dxfattribs={"flags": 2})
    add_bays(document.modelspace())[0].add_attrib("LEVELS", "3")
    assert Counter(read(document, tmp_path).racks["levels"]) == {7: 23, 3: 1}


@pytest.mark.parametrize(
    ("page", "spelt", "name"),
    [
        (b"ANSI_1252", rb"\M+5BBF5\M+5BCDC", "货架"),
        (b"ANSI_1252", rb"\M+19249", "棚"),
        (b"ANSI_1252", rb"\U+8D27\U+67B6", "货架"),
        (b"gb2312", "货架".encode("gb2312"), "货架"),
        (b"BIG5", "貨架".encode("big5"), "貨架"),
    ],
)
def test_east_asian_layer_names_are_read_and_written_back(tmp_path, page, spelt, name):
    document = hall("R2000")
    add_bays(document.modelspace(), layer=document.layers.add("PLACEHOLDER").dxf.name)
    document.saveas(path := tmp_path / "plan.dxf")
    path.write_bytes(path.read_bytes().replace(b"PLACEHOLDER", spelt).replace(b"ANSI_1252", page))
    design = aw.read(path, layers={"rack": name})
    assert middles(design) == MIDDLES
    design.write(tmp_path / "out.dxf")
    assert middles(aw.read(tmp_path / "out.dxf")) == MIDDLES


@pytest.mark.parametrize(
    ("sound", "faulty"),
    [
        (r"\n(  0\nINSERT)", r"\n\n\1"),
        (r"Keep (clear) of", r"Keep\n\1\nof"),
        (r"(?m)^(-?\d+)\.(\d+)$", r"\1,\2"),
        (r"\n", r"\r\r\n"),
    ],
    ids=["blank lines", "line breaks in a text", "decimal commas", "lines that end twice"],
)
def test_a_misaligned_file_is_mended(tmp_path, sound, faulty):
    document = hall()
    document.modelspace().add_text("Keep clear of the gate").set_placement((1000.5, 1000.5))
    add_bays(document.modelspace())
    document.saveas(path := tmp_path / "plan.dxf")
    text, changes = re.subn(sound, faulty, path.read_text())
    assert changes
    path.write_bytes(text.encode())
    design = aw.read(path)
    assert middles(design) == MIDDLES
    design.write(tmp_path / "out.dxf")
    assert "Keep clear of the gate" in [one.dxf.text for one in ezdxf.readfile(tmp_path / "out.dxf").query("TEXT")]


def test_solids_and_architectural_objects_that_cannot_be_read_are_counted(tmp_path):
    document = hall()
    space = document.modelspace()
    add_bays(space)
    column = forms.cube().scale(400, 400, 5000).translate(2000, 19_000, 2500)
    acis.export_dxf(space.add_3dsolid({"layer": "COLUMNS"}), [acis.body_from_mesh(column)])
    space.add_3dsolid().sat = ["not a body that we know"]
    space.add_circle((0, 0), 1, {"layer": "WALLS"})
    document.saveas(path := tmp_path / "plan.dxf")
    path.write_text(path.read_text().replace("\nCIRCLE\n", "\nAEC_WALL\n").replace("AcDbCircle", "AecDbWall"))
    design = aw.read(path)
    assert design.obstacles.area.tolist() == pytest.approx([0.16])
    assert all(says(design, words) for words in ("2 unreadable entities", "1 3DSOLID", "1 AEC_WALL"))


@pytest.fixture
def dwg(tmp_path):
    """The hall with bays of two anonymous blocks, and some linework that is no part of a design."""
    document = ezdwg.new()
    space = document.modelspace()
    for name in ("WALLS", "RACKS", "DEPOT", "NOTES"):
        document.layers[name] = {"color_index": 3}
    space.add_lwpolyline(corners(0, 0, 28_000, 22_000), closed=True, layer="WALLS")
    space.add_point((14_000, 2000), layer="DEPOT")
    space.add_arc((-9000, 0), 3000, 10, 80, layer="NOTES")
    space.add_line((-9000, -500), (-4000, -700), layer="NOTES")
    space.add_text("North yard", insert=(-9000, 5000), height=300, layer="NOTES")
    for number in (1, 2):
        outline = [(x + 9000 * number, y) for x, y in BAY]
        document.blocks.new(f"*U{number}").add_lwpolyline(outline, closed=True)
        for x, y in PLACES[number - 1 :: 2]:
            space.add_blockref(f"*U{number}", insert=(x - 9000 * number, y), layer="RACKS")
    document.save(str(tmp_path / "plan.dwg"))
    return tmp_path / "plan.dwg"


def test_the_anonymous_blocks_of_a_dwg_are_told_apart(dwg):
    assert middles(aw.read(dwg)) == MIDDLES


@pytest.mark.parametrize("shift", range(8))
def test_the_original_of_a_dynamic_block_is_found_at_any_bit_of_a_dwg_record(shift):
    record = (int.from_bytes(b"\x11\x22\x46\x01\x00\x05" + (0x2A7).to_bytes(8) + b"\x33") << shift).to_bytes(16)
    assert (original_in(record, {0x1F, 0x2A7}), original_in(record, {0x1F})) == (0x2A7, None)


def test_the_dxf_made_from_a_dwg_has_its_linework(dwg, tmp_path):
    aw.read(dwg).write(tmp_path / "plan.gpkg")
    aw.read(tmp_path / "plan.gpkg").write(tmp_path / "out.dxf")
    document = ezdxf.readfile(tmp_path / "out.dxf")
    assert not document.audit().errors
    arc, line, text = sorted(document.modelspace().query("*[layer=='NOTES']"), key=lambda one: one.dxftype())
    assert (arc.dxf.radius, arc.dxf.start_angle, arc.dxf.end_angle) == pytest.approx((3000, 10, 80))
    assert (line.dxf.end.xyz, text.dxf.text) == ((-4000, -700, 0), "North yard")
    assert document.layers.get("NOTES").color == 3
    seen = pyogrio.read_dataframe(tmp_path / "out.dxf")
    assert seen[seen["Layer"] == "WALLS"].total_bounds.tolist() == [0, 0, 28_000, 22_000]
    assert middles(aw.read(tmp_path / "out.dxf")) == MIDDLES


def shown_bays(entities, layer="0"):
    """The left edge of each closed outline that CAD shows on the layer RACKS."""
    for entity in entities:
        own = layer if entity.dxf.layer == "0" else entity.dxf.layer
        if entity.dxftype() == "INSERT" and not own.startswith("AW-"):
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from shown_bays(copy.virtual_entities(), own)
        elif entity.dxftype() == "LWPOLYLINE" and own == "RACKS":
            yield round(min(corner.x for corner in entity.vertices_in_wcs()))


@pytest.mark.parametrize("second", ["loose", "the same block", "an array", "within one block"])
@pytest.mark.parametrize("left", [0, 60_000])
def test_exporting_one_hall_leaves_the_other_as_it_was(tmp_path, second, left):
    document = ezdxf.new(units=4)
    document.blocks.new("BAY").add_lwpolyline(BAY, close=True)
    building, space = document.blocks.new("BUILDING"), document.modelspace()
    add_hall(building)
    add_bays(building)
    sheet = document.blocks.new("SHEET") if second == "within one block" else space
    first = sheet.add_blockref("BUILDING", (0, 0))
    if second == "an array":
        first.grid((1, 2), (0, 60_000))
    else:
        other = sheet.add_blockref("BUILDING", (60_000, 0))
    if second == "loose":
        other.explode()
    if sheet is not space:
        space.add_blockref("SHEET", (0, 0))
    read(document, tmp_path, window=(left - 1000, -1000, left + 29_000, 23_000)).write(tmp_path / "out.dxf")
    result = ezdxf.readfile(tmp_path / "out.dxf")
    assert not result.audit().errors
    assert sorted(shown_bays(result.modelspace())) == sorted(x + 60_000 - left for x, _ in PLACES)
    assert np.array_equal(middles(aw.read(tmp_path / "out.dxf")), np.add(MIDDLES, (left, 0)))
