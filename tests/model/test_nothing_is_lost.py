"""Odd paths, locked files, files that other programs leave, and reruns with changed inputs lose and mix nothing."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from checks import assert_same_design
from geopandas import GeoDataFrame

import aislewright as aw

SEARCH = ("optimize", "plan.gpkg", "--lists", 30, "--list-size", 2, "--trade-off", "none", "-o", "out", "--json")
DEMAND = aw.generate_orders(40, 30, 2)


@pytest.fixture(scope="module")
def design():
    return aw.new("chevron", locations=60, levels=1)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def write_shapefiles(folder, width=30):
    racks = [shapely.box(x, y, x + 1.1, y + 2.7) for x in (5, 9.1, 10.4, 14.5) for y in (5, 7.7, 10.4, 13.1)]
    folder.mkdir(exist_ok=True)
    for name, shapes in {"racks": racks, "floor": [shapely.box(0, 0, width, 20)]}.items():
        GeoDataFrame(geometry=shapely.transform(shapes, lambda xy: xy + np.array([5e5, 5e6])), crs=25832).to_file(
            folder / f"{name}.shp"
        )


@pytest.mark.parametrize("name", ["v2!drawn.gpkg", "drawn.gpkg;v2.gpkg", "a!b/drawn.gpkg", "x.zip!y;z/drawn.gpkg"])
def test_a_path_that_gdal_would_take_for_syntax_is_only_a_path(cli, design, tmp_path, name):
    aw.new("one-block", locations=20).write("drawn.gpkg")
    design.write("plan.toml")
    earlier = contents(tmp_path)
    assert cli("export", "plan.toml", name)[0] == 0
    assert_same_design(aw.read(name), design)
    assert contents(tmp_path) == earlier | {Path(name): Path(name).read_bytes()}


def test_shapefiles_are_read_from_such_a_folder(tmp_path):
    write_shapefiles(tmp_path / "plain")
    odd = (tmp_path / "plain").rename(tmp_path / "final!; really")
    design = aw.read(odd / "racks.shp")
    assert (len(design.racks), design.floor_area) == (16, pytest.approx(600))


def test_the_log_that_a_gis_left_does_not_damage_the_next_geopackage(design, tmp_path):
    path, log = tmp_path / "plan.gpkg", tmp_path / "plan.gpkg-wal"
    aw.new("one-block", locations=400).write(path)
    with closing(sqlite3.connect(path)) as gis:
        gis.executescript("PRAGMA journal_mode = WAL; DELETE FROM racks; DELETE FROM locations;")
        left = log.read_bytes()
    log.write_bytes(left)
    design.write(path)
    assert not log.exists()
    assert_same_design(aw.read(path), design)


@pytest.mark.parametrize("locked", ["design.dxf", "tours.csv"])
@pytest.mark.slow
def test_a_locked_file_leaves_the_earlier_results_whole_and_the_search_resumes(cli, design, monkeypatch, locked):
    design.write("plan.gpkg")
    assert cli(*SEARCH, "--evaluations", 30, "--capacity", "60%")[0] == 0
    earlier, move = contents("out"), Path.replace

    def refuse(draft, target):
        if Path(target) == Path("out", locked):
            raise PermissionError(13, "Permission denied")
        return move(draft, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refuse)
        status, _, errors = cli(*SEARCH, "--evaluations", 20, "--seed", 1)
    assert status == 2
    assert errors.splitlines()[-1].startswith(f"Error: {Path('out', locked)}: cannot be written")
    now = contents("out")
    assert now.pop(Path("checkpoint.jsonl"))
    assert now == earlier
    status, out, errors = cli(*SEARCH, "--evaluations", 20, "--seed", 1)
    assert "Resuming" in errors
    assert json.loads(Path("out/result.json").read_text()) == json.loads(out)
    assert not Path("out/checkpoint.jsonl").exists()


def other_kind(design):
    return replace(design, obstacles=design.obstacles.assign(kind="keep-clear"))


def opposite_moves(design):
    shapes = [shape.buffer(0) for shape in design.obstacles.geometry]
    shapes[:2] = [
        shapely.transform(shape, lambda xy, way=way: xy + way) for shape, way in zip(shapes, (1, -1), strict=False)
    ]
    return replace(design, obstacles=design.obstacles.set_geometry(shapes))


@pytest.mark.parametrize(("change", "resumes"), [(replace, True), (other_kind, False), (opposite_moves, False)])
def test_a_checkpoint_holds_only_for_the_same_site(sample, tmp_path, caplog, change, resumes):
    options = {"evaluations": 4, "trade_off": (), "workers": 1, "checkpoint": tmp_path / "checkpoint.jsonl"}
    aw.optimize(sample, DEMAND, keep_checkpoint=True, **options)
    with caplog.at_level("INFO", "aislewright"):
        aw.optimize(change(sample), DEMAND, **options)
    assert ("Resuming" in caplog.text) == resumes


def test_a_row_is_done_again_when_a_file_beside_its_shapefile_has_changed(tmp_path):
    write_shapefiles(tmp_path / "plan")
    sheet = tmp_path / "sheet.csv"
    pd.DataFrame([{"plan": "plan/racks.shp", "depot": "500010,5000002", "lists": 5}]).to_csv(sheet, index=False)
    first, again = (aw.experiment(sheet, tmp_path / "out") for _ in range(2))
    assert first.equals(again)
    write_shapefiles(tmp_path / "wider", width=40)
    shutil.copy(tmp_path / "wider" / "floor.shp", tmp_path / "plan")
    assert (first["floor_area"][0], aw.experiment(sheet, tmp_path / "out")["floor_area"][0]) == pytest.approx(
        (600, 800)
    )


@pytest.mark.parametrize("words", [("--skus", 50_000_000), ("--lists", 50_000_000, "--list-size", 1)])
def test_too_much_demand_is_refused(cli, design, words):
    design.write("plan.toml")
    status, _, errors = cli("evaluate", "plan.toml", *words)
    assert (status, errors.count("\n")) == (2, 1)
    assert "at most" in errors


KILLED_WRITER = """
import os, pathlib, sys
from aislewright.model.files import together

folder, renames, rename = pathlib.Path(sys.argv[1]), iter(range(int(sys.argv[2]))), pathlib.Path.replace
pathlib.Path.replace = lambda *paths: os._exit(9) if next(renames, None) is None else rename(*paths)
with together(folder, [folder / "options/old.csv"]) as drafts:
    (drafts / "options").mkdir()
    for name in ("a.csv", "options/orders.csv", "z.csv"):
        (drafts / name).write_text("order,sku\\n1,new\\n")
"""


@pytest.mark.parametrize("renames", range(4))
@pytest.mark.parametrize("next_command", ["reads", "writes"])
def test_the_next_command_finishes_a_swap_that_was_killed(tmp_path, design, renames, next_command):
    (tmp_path / "options").mkdir()
    for name in ("a.csv", "options/orders.csv", "options/old.csv", "z.csv"):
        (tmp_path / name).write_text("order,sku\n1,old\n")
    assert subprocess.run([sys.executable, "-c", KILLED_WRITER, tmp_path, str(renames)]).returncode == 9
    if next_command == "reads":
        aw.read_orders(tmp_path / "options/orders.csv")
    else:
        design.write(tmp_path / "plan.toml")
    tables = [path.read_text()[-4:-1] for path in (*tmp_path.glob("*.csv"), *tmp_path.glob("options/*.csv"))]
    assert tables == (["new"] * 3 if renames else ["old"] * 4)
    assert not renames or not list(tmp_path.glob(".*"))


def test_a_journal_that_points_out_of_its_folder_is_left_alone(tmp_path):
    (tmp_path / "client/.aislewright-1").mkdir(parents=True)
    for name in ("mine.csv", "client/orders.csv"):
        (tmp_path / name).write_text("order,sku\n1,a\n")
    journal = {"drafts": ".aislewright-1", "gone": ["../mine.csv"], "new": []}
    (tmp_path / "client/.aislewright-swap.json").write_text(json.dumps(journal))
    aw.read_orders(tmp_path / "client/orders.csv")
    assert (tmp_path / "mine.csv").exists()
