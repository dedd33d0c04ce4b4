"""Results do not depend on how a site is drawn, and writes cannot destroy a file."""

import gc
import random
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import ezdxf
import pytest
from checks import assert_same_design
from damage import edit_geopackage
from drawings import draw
from ezdxf.math import Matrix44
from habits import UNITS, Habits
from hypothesis import example, given, settings
from hypothesis import strategies as st
from known_site import known_site
from random_sites import seeds

import aislewright as aw
from aislewright.model import files
from aislewright.model.units import METRES

FIXTURES = Path(__file__).parents[1] / "released" / "version-1"
DEMAND = aw.generate_orders(20, 20, 4)
ORIGINS = st.sampled_from([(0, 0), (-70, 35), (512_345, 5_412_345)])


def results(design):
    """Everything that may not change. Tours may: ties between locations decide where SKUs go."""
    figures = [aw.evaluate(design, DEMAND, metric=metric) for metric in ("visibility", "centerline")]
    counts = [len(getattr(design, name)) for name in ("racks", "locations", "obstacles", "regions")]
    areas = design.floor_area, design.storage.area.sum(), design.racks.area.sum()
    walks = [value for one in figures for value in (one.mean_one_way, one.unreachable)]
    return [*counts, design.racks["fixed"].sum(), *areas, *vars(design.sizes).values(), *walks]


@settings(max_examples=12)
@example(seed=80, turn=0.0, mirrored=True, origin=(512_345, 5_412_345), unit="mm")
@given(seeds, st.floats(0, 6.3), st.booleans(), ORIGINS, st.sampled_from(sorted(UNITS)))
def test_a_drawing_may_be_moved_turned_mirrored_and_in_any_unit(tmp_path_factory, seed, turn, mirrored, origin, unit):
    path = tmp_path_factory.mktemp("moved") / "plan.dxf"
    here = aw.read(draw(known_site(random.Random(seed)), Habits(unit="m", header="m"), path).path)
    document, scale = ezdxf.readfile(path), Matrix44.scale(1 / METRES[unit])
    matrix = Matrix44.scale(-1 if mirrored else 1, 1, 1) @ Matrix44.z_rotate(turn) @ Matrix44.translate(*origin, 0)
    for entity in document.modelspace():
        entity.transform(matrix @ scale)
    document.units = UNITS[unit][1]
    document.save()
    assert results(aw.read(path)) == pytest.approx(results(here), rel=1e-3)


@pytest.mark.parametrize("unit", ["mm", "m", "in"])
def test_a_blueprint_may_be_in_any_unit(tmp_path, unit):
    design = aw.read(FIXTURES / "typed-blueprint.toml")
    replace(design, origin=replace(design.origin, drawing_units=unit)).write(tmp_path / "plan.toml")
    assert f'units = "{unit}"' in (tmp_path / "plan.toml").read_text(encoding="utf-8")
    assert results(aw.read(tmp_path / "plan.toml")) == pytest.approx(results(design))


@contextmanager
def room_for(size):
    """No file can grow beyond this size, so writes fail half way, as they do on a full disk."""
    resource = pytest.importorskip("resource")
    earlier = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, earlier[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, earlier)


@pytest.mark.parametrize("suffix", ["dxf", "gpkg", "geojson", "toml", "csv", "xlsx", "png", "svg", "glb"])
def test_a_full_disk_leaves_the_earlier_file_whole(tmp_path, suffix):
    design, path = aw.read(FIXTURES / "typed-blueprint.toml"), tmp_path / f"plan.{suffix}"
    design.write(path)
    earlier = path.read_bytes()
    for share in (0.02, 0.5, 0.95):
        with pytest.raises(aw.InputError, match="cannot be written"), room_for(int(share * len(earlier))):
            design.write(path)
        with room_for(0):
            gc.collect(1)  # nothing is left open that would fail again
        assert list(tmp_path.iterdir()) == [path]
        assert path.read_bytes() == earlier


def test_an_interruption_leaves_the_earlier_file_whole(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    (tmp_path / "plan.dxf").write_bytes(b"earlier")
    monkeypatch.setattr(files.os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        aw.read(FIXTURES / "design.gpkg").write(tmp_path / "plan.dxf")
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("plan.dxf", b"earlier")]


def test_a_kill_leaves_the_earlier_file_whole(tmp_path):
    path, design = tmp_path / "plan.gpkg", aw.read(FIXTURES / "design.gpkg")
    design.write(path)
    script = (
        "import sys, aislewright as aw\ndesign = aw.read(sys.argv[1])\nfor _ in range(99): design.write(sys.argv[2])"
    )
    with subprocess.Popen([sys.executable, "-c", script, FIXTURES / "design.gpkg", path]) as writer:
        while writer.poll() is None and not any((one / path.name).is_file() for one in tmp_path.iterdir()):
            time.sleep(0.001)
        assert writer.poll() is None, "no write was seen under way"
        writer.kill()
    assert_same_design(design, aw.read(path))
    design.write(path)


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "dxf", "toml"])
def test_a_file_from_a_later_release_asks_for_an_upgrade(tmp_path, suffix):
    aw.read(FIXTURES / "typed-blueprint.toml").write(path := tmp_path / f"plan.{suffix}")
    if suffix == "gpkg":
        edit_geopackage(path, """UPDATE aislewright SET record = '{"version": 9}'""")
    else:
        path.write_bytes(re.sub(rb'(version"? ?[:=] ?)2', rb"\g<1>9", path.read_bytes()))
    with pytest.raises(aw.InputError, match=rf"plan.{suffix}: .*format version 9.*; upgrade Aislewright"):
        aw.read(path)
