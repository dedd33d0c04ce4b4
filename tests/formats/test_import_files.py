"""Plans in other tools' formats are read, and files that cannot be used are refused in one line."""

import random
import warnings
from itertools import pairwise

import ezdwg
import ezdxf
import pyproj
import pytest
import shapely
from drawings import Drawing, draw
from geopandas import GeoDataFrame
from habits import Habits
from known_site import OFFICE, known_site
from pen import box
from truth import faults, says, unreachable

import aislewright as aw
from aislewright.formats import plans

SITE = known_site(random.Random(5))
BAYS = [SITE.outline(row, bay) for row in SITE.rows + SITE.wall_rows for bay in range(row.bays)]
UTM, ORIGIN = "EPSG:32632", (512_000.0, 5_412_000.0)


def features(crs):
    """The site as a table, in a CRS or in plain metres."""
    half = SITE.column_size / 2
    shapes = [
        ("building", shapely.Polygon(SITE.corners)),
        *[("office", shapely.box(0, 0, *OFFICE))] * SITE.office,
        *(("column", shapely.box(x - half, y - half, x + half, y + half)) for x, y in SITE.columns),
        *(("rack", shapely.Polygon(corners)) for corners in BAYS),
        ("depot", shapely.Point(SITE.depot)),
    ]
    kinds, geometry = zip(*shapes, strict=True)
    table = GeoDataFrame(
        {"type": kinds, "levels": [5 if kind == "rack" else None for kind in kinds]}, geometry=list(geometry)
    )
    return table.set_geometry(table.translate(*ORIGIN)).set_crs(UTM).to_crs(crs) if crs else table


def write_features(table, path):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        if path.suffix == ".geojson":
            table.to_file(path)
        for kind, part in table.groupby("type") if path.suffix != ".geojson" else ():
            target = path if path.suffix == ".gpkg" else path.with_stem(kind)
            part.drop(columns="type").to_file(target, layer=kind)


@pytest.mark.parametrize("crs", [None, UTM, "EPSG:4326", "EPSG:3857"])
@pytest.mark.parametrize("name", ["plan.geojson", "plan.gpkg", "rack.shp"])
def test_features_from_other_tools(tmp_path, name, crs):
    write_features(features(crs), tmp_path / name)
    design = aw.read(tmp_path / name)
    assert design.floor.crs == (crs and UTM)
    assert design.floor_area == pytest.approx(SITE.floor_area, rel=0.01)
    assert (len(design.racks), len(design.locations)) == (SITE.bays, 5 * SITE.bays)
    assert (design.obstacles["kind"] == "column").sum() == len(SITE.columns)
    assert (design.sizes.aisle_width, design.sizes.flue) == pytest.approx((SITE.aisle, SITE.flue), abs=0.01)
    depot = shapely.get_coordinates(design.depots.geometry)[0] - (ORIGIN if crs else 0)
    assert depot == pytest.approx(SITE.depot, abs=0.01)
    assert unreachable(design) == [0, 0]


@pytest.mark.parametrize("decimals", [7, 8])
def test_longitude_and_latitude_rounded_as_web_tools_write_them(tmp_path, decimals):
    features("EPSG:4326").to_file(tmp_path / "plan.geojson", COORDINATE_PRECISION=decimals)
    design = aw.read(tmp_path / "plan.geojson")
    assert len(design.racks) == SITE.bays
    assert (design.sizes.aisle_width, design.sizes.flue) == pytest.approx((SITE.aisle, SITE.flue), abs=0.02)
    assert len(design.regions) == 1 + bool(SITE.cross_aisle)
    assert unreachable(design) == [0, 0]


def test_a_depot_is_given_in_the_files_own_coordinates(tmp_path):
    write_features(features("EPSG:4326"), tmp_path / "plan.geojson")
    place = ORIGIN[0] + 9, ORIGIN[1] + 5
    depot = pyproj.Transformer.from_crs(UTM, "EPSG:4326", always_xy=True).transform(*place)
    design = aw.read(tmp_path / "plan.geojson", depots=[depot])
    assert shapely.get_coordinates(design.depots.geometry)[0] == pytest.approx(place, abs=0.01)


@pytest.mark.parametrize(("racks", "walls"), [("blocks", "parallel"), ("nested", "hatches"), ("solids", "wide")])
def test_dwg(tmp_path, racks, walls):
    def at(point):
        return 1000 * point[0], 1000 * point[1]

    document = ezdwg.new()
    model, (width, depth) = document.modelspace(), SITE.bay
    for name in ("Walls", "Racks", "Depot", "Columns"):
        document.layers[name] = {"color_index": 7}
    outer = shapely.Polygon(SITE.corners).buffer(0.15 if walls == "wide" else 0.3, join_style="mitre").exterior.coords
    rings = [list(map(at, ring)) for ring in (outer[:-1], SITE.corners)]
    if walls == "hatches":
        model.add_hatch(rings, layer="Walls")
    elif walls == "wide":
        model.add_lwpolyline(rings[0], closed=True, const_width=300, layer="Walls")
    for ring in rings * (walls == "parallel") + [list(map(at, box(0, 0, *OFFICE)))] * SITE.office:
        for start, end in pairwise(ring + ring[:1]):
            model.add_line(start, end, layer="Walls")
    bay = document.blocks.new("B1", base_point=(500, 200, 0))
    bay.add_lwpolyline([at(corner) for corner in box(0.5, 0.2, 0.5 + width, 0.2 + depth)], closed=True)
    document.blocks.new("B2").add_blockref("B1", insert=(0, 0))
    for row in SITE.rows + SITE.wall_rows:
        way = row.along[0] * row.back[1] - row.along[1] * row.back[0]
        for corners in (list(map(at, SITE.outline(row, number))) for number in range(row.bays)):
            if racks == "solids":
                model.add_solid([(*corners[index], 0) for index in (0, 1, 3, 2)], layer="Racks")
            else:
                name, rotation = "B2" if racks == "nested" else "B1", 90 * row.along[1]
                model.add_blockref(name, insert=corners[0], rotation=rotation, scale=(1, way, 1), layer="Racks")
    for centre in SITE.columns:
        model.add_circle(at(centre), 500 * SITE.column_size, layer="Columns")
    model.add_point(at(SITE.depot), layer="Depot")
    document.save(str(tmp_path / "plan.dwg"))
    assert faults(aw.read(tmp_path / "plan.dwg"), Drawing(tmp_path, SITE, Habits(header=None))) == {}


@pytest.mark.parametrize("header", ["", "0 SECTION 2 HEADER 9 $ACADVER 1 AC1009 0 ENDSEC"])
@pytest.mark.parametrize("markers", ["8 {}", "100 AcDbEntity 8 {} 100 AcDbPolyline"])
def test_bare_files_that_scripts_write(tmp_path, header, markers):
    tags = f"{header} 0 SECTION 2 ENTITIES"
    for layer, corners in [("WALL", SITE.corners), *(("RACK", corners) for corners in BAYS)]:
        tags += f" 0 LWPOLYLINE {markers.format(layer)} 90 {len(corners)} 70 1"
        tags += "".join(f" 10 {x} 20 {y}" for x, y in corners)
    (tmp_path / "plan.dxf").write_text("\n".join(f"{tags} 0 ENDSEC 0 EOF".split()))
    design = aw.read(tmp_path / "plan.dxf")
    assert (len(design.racks), design.floor_area) == pytest.approx(
        (SITE.bays, shapely.Polygon(SITE.corners).area), 1e-3
    )
    assert not says(design, "No layer names")
    assert not says(design, "GDAL")


@pytest.mark.parametrize(
    ("version", "resaved"),
    [
        ("R2010", lambda data: data.decode("utf-8").encode("cp1252")),
        ("R2000", lambda data: data.decode("cp1252").encode("utf-8-sig")),
        ("R2010", lambda data: data.replace(b"\n", b" \r\n")),
    ],
)
def test_drawings_saved_again_by_a_text_editor(tmp_path, version, resaved):
    path = draw(SITE, Habits(version, language="de"), tmp_path / "plan.dxf").path
    first = aw.read(path)
    path.write_bytes(resaved(path.read_bytes()))
    again = aw.read(path, layers={"column": "Stützen"})
    assert (again.assumptions, again.racks.equals(first.racks)) == (first.assumptions, True)


def test_features_without_geometry_are_counted(tmp_path):
    table = features(UTM)
    table.loc[table["type"] == "depot", "geometry"] = None
    write_features(table, tmp_path / "plan.geojson")
    assert says(aw.read(tmp_path / "plan.geojson"), "Left out 1 feature")


def test_gdal_reads_what_ezdxf_cannot_repair(tmp_path):
    path = draw(SITE, Habits(racks="outlines"), tmp_path / "plan.dxf").path
    path.write_bytes(path.read_bytes().replace(b"AcDbPoint\n 10\n", b"AcDbPoint\n 39\nthick\n 10\n"))
    design = aw.read(path)
    assert says(design, "GDAL")
    assert len(design.racks) == SITE.bays


def test_unreadable_entities_are_counted(tmp_path):
    document = ezdxf.readfile(draw(SITE, Habits(), tmp_path / "plan.dxf").path)
    document.modelspace().add_line((0, 0), (1e300, float("nan")))
    document.modelspace().add_shape("STAR")
    document.save()
    design = aw.read(tmp_path / "plan.dxf")
    assert says(design, "2 unreadable entities")
    assert len(design.racks) == SITE.bays


def refusal(path, **options):
    """The cause that an input error gives, after checking that it is one line with the file, a cause and a cure."""
    with pytest.raises(aw.InputError) as caught:
        aw.read(path, **options)
    message = str(caught.value)
    assert message.startswith(f"{path}: ")
    assert "\n" not in message
    cause, _, cure = message.removeprefix(f"{path}: ").rpartition("; ")
    assert cure.endswith(".")
    return cause


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("plan.dxf", None, "no such file"),
        ("plan.dxf", b"", "empty"),
        ("plan.dxf", b"%PDF-1.7 a plan", "not a DXF"),
        ("plan.dxf", b"AC1027\0\0\0", "DWG file with the wrong extension"),
        ("plan.dxf", b"SECTION\nof a report\nEOF", "too damaged"),
        ("plan.dxf", b"0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF\n", "nothing in its model space"),
        ("plan.dwg", b"AC1027" + bytes(300), "damaged"),
        ("plan.dwg", b"0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF\n", "DXF file with the wrong extension"),
        ("plan.pdf", b"%PDF-1.7", "not a kind of plan"),
        ("plan.gpkg", b"a table", "not a GIS file"),
        ("plan.shp", b"a table", "not a GIS file"),
        ("plan.geojson", b'{"type": "FeatureCollection", "features": [', "cut off"),
        ("plan.geojson", b'{"type": "FeatureCollection", "features": []}', "no features"),
        ("plan.geojson", b'{"type": "FeatureCollection", "features": [{"type": "feature"}]}', "Feature 1 is not"),
        ("plan.geojson", b'{"type": "FeatureCollection", "name": "Entrep\xf4t"}', "UTF-8"),
    ],
)
def test_files_that_are_no_plans(tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    assert cause in refusal(tmp_path / name)


@pytest.mark.parametrize("file", ["text", "binary"])
@pytest.mark.parametrize("share", [0.02, 0.3, 0.6, 0.8])
def test_truncated_drawings(tmp_path, file, share):
    path = draw(SITE, Habits(file=file), tmp_path / "plan.dxf").path
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    assert "cut off" in refusal(path)


def test_a_file_over_the_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(plans, "LARGEST_FILE", 1000)
    assert "larger than" in refusal(draw(SITE, Habits(), tmp_path / "plan.dxf").path)


def nested(path, depth, copies=1, grid=(1, 1), innermost=None, references=1):
    """A drawing of blocks that each hold so many `copies` of the next. The last holds a line, or a reference."""
    document = ezdxf.new()
    blocks = [document.blocks.new(f"B{level}") for level in range(depth)]
    for outer, inner in pairwise(blocks):
        for copy in range(copies):
            outer.add_blockref(inner.name, (copy, 0))
    blocks[-1].add_line((0, 0), (1, 0))
    if innermost:
        blocks[-1].add_blockref(innermost, (0, 0))
    for _ in range(references):
        document.modelspace().add_blockref("B0", (0, 0)).grid(grid, (1, 1))
    document.saveas(path)
    return path


@pytest.mark.parametrize(
    ("blocks", "cause"),
    [
        ({"depth": 1, "innermost": "B0"}, "contains itself"),
        ({"depth": 3, "innermost": "b1"}, "contains itself"),
        ({"depth": 65}, "nested more than 64 deep"),
        ({"depth": 1500}, "nested more than 64 deep"),
        ({"depth": 12, "copies": 10}, "expands to more than"),
        ({"depth": 1, "grid": (30_000, 30_000)}, "expands to more than"),
        ({"depth": 1, "grid": (2000, 2000), "references": 500}, "expands to more than"),
        ({"depth": 64}, "no usual unit"),
    ],
)
def test_blocks_past_the_limits(tmp_path, blocks, cause):
    assert cause in refusal(nested(tmp_path / "plan.dxf", **blocks))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"layers": ["rack=Regale"]}, "matches no layer"),
        ({"window": (-900, -900, -800, -800)}, "inside the window"),
        ({"layers": ["ignore=*"]}, "no walls or racks"),
    ],
)
def test_choices_that_leave_nothing(tmp_path, options, cause):
    assert cause in refusal(draw(SITE, Habits(), tmp_path / "plan.dxf").path, **options)
