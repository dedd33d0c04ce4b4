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
from ezdxf.render import forms
from ezdxf.xclip import XClip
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
