import base64
import dataclasses
import json
import os
import shutil
import struct
import subprocess
import sys
from ctypes.util import find_library
from html.parser import HTMLParser

import numpy as np
import pytest
import pyvista as pv
import shapely
from geopandas import GeoDataFrame
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.image import imread

import aislewright as aw
from aislewright.model.design import TABLES
from aislewright.render.scene import Panel, description, scene_fragment, show, write_scene
from aislewright.render.scene.colours import shared_scale

BLUEPRINT = """
width = 30
depth = 20
levels = 3
bay_width = 2.4
location_width = 1.2
depots = [[15, 1.5]]
[[regions]]
at = [15, 10]
angle = 60
"""
SURVEY = np.array([412_000.123, 5_318_000.456])
MARKUP = '</script><script>alert("x")</script><!-- $\\nonsense$ | {{ 1 }} 倉庫'
TOUR = np.array([(15, 1.5), (28.5, 1.5), (28.5, 18.5)])
PURPLE, YELLOW, RED = (0.27, 0.0, 0.33), (0.95, 0.87, 0.14), (0.82, 0.2, 0.18)
linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can be without a display or OpenGL at will")


@pytest.fixture(scope="module")
def design(tmp_path_factory):
    path = tmp_path_factory.mktemp("scene") / "small.toml"
    path.write_text(BLUEPRINT)
    return aw.read(path)


@pytest.fixture
def pair(design):
    count = len(design.locations)
    return [Panel(design, MARKUP, np.zeros(count), MARKUP, TOUR), Panel(design, "After", np.ones(count))]


def exported(panels, folder):
    """The JSON and the buffer of a GLB."""
    write_scene(panels, folder / "scene.glb")
    data = (folder / "scene.glb").read_bytes()
    magic, version, total, length = struct.unpack_from("<4sIII", data)
    assert (magic, version, total, length % 4) == (b"glTF", 2, len(data), 0)
    return json.loads(data[20 : 20 + length]), data[28 + length :]


def parts(glb, name):
    """The points of the meshes with this name, as east, north and up from the origin; and the colour of each."""
    document, data = glb
    points, colours = [np.empty((0, 3))], []
    for primitive in (one for mesh in document["meshes"] if mesh["name"] == name for one in mesh["primitives"]):
        accessor = document["accessors"][primitive["attributes"]["POSITION"]]
        start = document["bufferViews"][accessor["bufferView"]]["byteOffset"]
        x, y, z = np.frombuffer(data, "<f4", 3 * accessor["count"], start).reshape(-1, 3).T
        points.append(np.column_stack([x, -z, y]))
        colours += [document["materials"][primitive["material"]]["name"]] * accessor["count"]
    return np.concatenate(points), np.array(colours)


def loads(glb, design):
    """The location that each load stands in, and its colour."""
    points, colours = parts(glb, "loads")
    centres = points.reshape(-1, 8, 3).mean(axis=1) + np.array([*glb[0]["nodes"][-1]["extras"]["origin"], 0])
    wanted = np.column_stack([design.locations.get_coordinates(), design.locations["z"] + 0.75])
    gaps = np.abs(centres[:, None] - wanted)
    load, location = np.nonzero((gaps[..., :2] < 1e-4).all(axis=2) & (gaps[..., 2] < 0.3))
    assert load.tolist() == list(range(len(centres)))
    return location, colours[::8]


def share_of(pixels, colour):
    return (np.abs(pixels[..., :3] - colour).max(axis=-1) < 0.12).mean()


def assert_shows_pair(path):
    """Low values and the tour on the left, high values on the right, and the whole scale underneath."""
    pixels = imread(path)
    views, legend = np.split(pixels, [len(pixels) * 3 // 4])
    left, right = np.array_split(views, 2, axis=1)
    assert share_of(left, PURPLE) > 0.02 > 1e-3 > share_of(right, PURPLE)
    assert share_of(right, YELLOW) > 0.01 > 1e-3 > share_of(left, YELLOW)
    assert share_of(left, RED) > 1.3 * share_of(right, RED) > 0
    assert min(share_of(legend, PURPLE), share_of(legend, YELLOW), share_of(legend, (0.13, 0.57, 0.55))) > 1e-3


@pytest.mark.parametrize("suffix", [".glb", ".gltf"])
def test_vtk_reads_the_building_back_in_metres_with_y_up(design, tmp_path, suffix):
    write_scene(design, tmp_path / f"scene{suffix}")
    assert [path.name for path in tmp_path.iterdir()] == [f"scene{suffix}"]
    scene = pv.read(tmp_path / f"scene{suffix}")
    assert tuple(scene.bounds) == pytest.approx((-15.3, 15.3, -0.3, 4.5, -10.3, 10.3), abs=1e-3)


def test_gltf_holds_the_same_geometry_as_glb(design, tmp_path):
    write_scene(design, tmp_path / "scene.gltf")
    uri = json.loads((tmp_path / "scene.gltf").read_text())["buffers"][0]["uri"]
    assert base64.b64decode(uri.split(",")[1]) == exported(design, tmp_path)[1]


@pytest.mark.parametrize("shift", [np.zeros(2), SURVEY])
def test_each_stocked_location_has_a_load_in_the_colour_of_its_value(design, tmp_path, shift):
    tables = {name: getattr(design, name) for name in TABLES}
    moved = dataclasses.replace(
        design, **{name: one.set_geometry(one.translate(*shift)) for name, one in tables.items()}
    )
    values = np.resize([5, np.nan, 9, 9, 5], len(design.locations))
    location, colours = loads(exported([Panel(moved, values=values)], tmp_path), moved)
    assert sorted(location) == np.flatnonzero(~np.isnan(values)).tolist()
    assert colours.tolist() == [to_hex(colormaps["viridis"]((value - 5) / 4)) for value in values[location]]


def test_bays_have_their_own_levels_and_hold_their_parts(design, tmp_path):
    levels = np.resize([1, 3, 2], len(design.racks))
    racks = design.racks.assign(levels=levels, height=1.5 * levels)
    locations = design.locations[
        design.locations["level"] <= design.locations["bay"].map(racks.set_index("name")["levels"])
    ]
    mixed = dataclasses.replace(design, racks=racks, locations=locations)
    glb = exported(mixed, tmp_path)
    assert sorted(loads(glb, mixed)[0]) == list(range(2 * levels.sum()))
    assert len(parts(glb, "beams")[0]) == 2 * 8 * levels.sum()
    footprints = shapely.STRtree(racks.translate(-15, -10).buffer(0.05).to_numpy())
    for name in ("uprights", "beams", "pallets", "loads"):
        points = parts(glb, name)[0]
        point, bay = footprints.query(shapely.points(points[:, :2]), predicate="within")
        assert set(point[points[point, 2] <= 1.5 * levels[bay] + 1e-4]) == set(range(len(points)))


def test_a_large_scene_drops_detail_but_no_location(design, tmp_path, monkeypatch):
    detailed = exported(design, tmp_path)
    monkeypatch.setattr(description, "_MOST_DETAILED", 10)
    coarse = exported(design, tmp_path)
    assert len(coarse[1]) < len(detailed[1]) / 2
    assert sorted(loads(coarse, design)[0]) == list(range(len(design.locations)))


def test_regions_have_a_colour_each(design, tmp_path):
    halves = GeoDataFrame(geometry=[shapely.box(0, 0, 15, 20), shapely.box(15, 0, 30, 20)])
    glb = exported([Panel(dataclasses.replace(design, regions=halves), values="region")], tmp_path)
    location, colours = loads(glb, design)
    west = design.locations.geometry.x.to_numpy()[location] < 15
    assert (len(set(colours[west])), len(set(colours[~west])), len(set(colours))) == (1, 1, 2)


def test_an_empty_shell_shows_its_obstacles(design, tmp_path):
    shapes = [shapely.box(2 + 5 * index, 3, 4 + 5 * index, 6) for index in range(3)]
    obstacles = GeoDataFrame({"kind": ["column", "room", "keep-clear"]}, geometry=shapes)
    empty = {name: getattr(design, name).iloc[:0] for name in ("racks", "locations", "depots", "regions")}
    glb = exported([Panel(dataclasses.replace(design, obstacles=obstacles, **empty), values="region")], tmp_path)
    assert {mesh["name"] for mesh in glb[0]["meshes"]} == {"columns", "rooms", "keep-clear", "walls", "floor"}
    for name, shape in zip(("columns", "rooms", "keep-clear"), shapes, strict=True):
        points = parts(glb, name)[0][:, :2] + (15, 10)
        assert (*points.min(axis=0), *points.max(axis=0)) == pytest.approx(shape.bounds, abs=1e-4)


def test_the_tour_lies_along_its_points(design, tmp_path):
    points = parts(exported([Panel(design, tour=TOUR)], tmp_path), "tour")[0] + (15, 10, 0)
    assert shapely.hausdorff_distance(shapely.multipoints(points[:, :2]), shapely.linestrings(TOUR)) < 0.1
    assert 0 < points[:, 2].max() < 0.2


def test_skewed_values_get_a_logarithmic_scale(design):
    rank = np.arange(len(design.locations))
    even, skewed = (shared_scale([Panel(design, values=one, label="Picks")]) for one in (rank, 1000 // (rank + 1)))
    assert (even.label, skewed.label) == ("Picks", "Picks (logarithmic scale)")
    places = {text: place for place, text in skewed.ticks()}
    assert places["1,000"] - places["100"] == pytest.approx(places["100"] - places["10"], abs=0.05)


@pytest.mark.parametrize(("value", "ticks"), [(np.nan, 0), (7.0, 1)])
def test_values_with_no_range_are_shown(design, value, ticks):
    fragment = scene_fragment([Panel(design, values=np.full(len(design.locations), value))])
    assert fragment.count("<span") == ticks


def test_the_page_is_small_and_whole_and_keeps_text_as_text(pair, tmp_path):
    class Page(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append(tag)
            links.extend(value for name, value in attributes if name in ("src", "href"))

        def handle_data(self, data):
            texts.append(data.strip())

    tags, links, texts = [], [], []
    write_scene(pair, tmp_path / "scene.html")
    html = (tmp_path / "scene.html").read_text(encoding="utf-8")
    Page().feed(html)
    assert (tags.count("script"), tags.count("canvas"), texts.count(MARKUP), links) == (2, 2, 2, ["data:,"])
    assert len(html) < 50_000


def test_bad_requests_are_explained(design, tmp_path):
    for cause, request in {
        "one for each": lambda: Panel(design, values=np.ones(3)),
        "coloured by 'size'": lambda: Panel(design, values="size"),
        "rows of x and y": lambda: Panel(design, tour=np.ones(3)),
        "at least one": lambda: scene_fragment([]),
        r"\.glb, \.gltf, \.html": lambda: write_scene(design, tmp_path / "scene.obj"),
        r"with \.png": lambda: show([Panel(design)], tmp_path / "scene.jpg"),
    }.items():
        with pytest.raises(aw.InputError, match=cause):
            request()


def test_importing_loads_no_vtk():
    code = "import sys, aislewright.render.scene; print([name for name in sys.modules if 'vtk' in name])"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.skipif(not find_library("OSMesa"), reason="software OpenGL (libosmesa6) is not installed")
def test_a_screenshot_needs_no_display_and_is_quiet(pair, tmp_path, monkeypatch, capfd):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setenv("__EGL_VENDOR_LIBRARY_FILENAMES", str(tmp_path / "none"))  # so that VTK falls back to OSMesa
    show(pair, tmp_path / "pair.png")
    assert capfd.readouterr() == ("", "")
    assert_shows_pair(tmp_path / "pair.png")


@linux
def test_a_window_needs_a_display(design, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(aw.UnavailableError, match=r"no display.*--screenshot"):
        show([Panel(design)])


@linux
def test_missing_opengl_is_an_error_and_not_a_crash(design, tmp_path, monkeypatch, capfd):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setenv("MESA_GL_VERSION_OVERRIDE", "1.4")
    with pytest.raises(aw.UnavailableError, match=r"needs OpenGL.*libosmesa6"):
        show([Panel(design)], tmp_path / "scene.png")
    assert capfd.readouterr() == ("", "")
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH")
@pytest.mark.parametrize("webgl", [True, False])
def test_a_browser_draws_the_fragment_or_says_why_not(pair, tmp_path, webgl):
    page, picture = tmp_path / "report.html", tmp_path / "page.png"
    page.write_text(f'<!DOCTYPE html><meta charset="utf-8">{scene_fragment(pair)}', encoding="utf-8")
    flags = [
        *("--headless", "--no-first-run", "--disable-quic", "--disable-background-networking", "--disable-sync"),
        *("--disable-component-update", "--enable-logging=stderr", "--virtual-time-budget=5000", "--dump-dom"),
        *(f"--user-data-dir={tmp_path / 'profile'}", "--window-size=1000,520", f"--screenshot={picture}"),
        *(("--use-angle=swiftshader", "--enable-unsafe-swiftshader") if webgl else ("--disable-3d-apis",)),
        *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    run = subprocess.run(["chromium", *flags, page.as_uri()], capture_output=True, encoding="utf-8", timeout=120)
    assert not [line for line in run.stderr.splitlines() if "CONSOLE" in line and "GPU stall" not in line]
    assert ('class="aw-scene aw-live"' in run.stdout) == webgl
    if webgl:
        assert_shows_pair(picture)
    else:
        inked = np.flatnonzero((imread(picture)[..., :3] < 0.5).any(axis=(1, 2)))
        assert 5 < np.ptp(inked) < 25  # one line of text
