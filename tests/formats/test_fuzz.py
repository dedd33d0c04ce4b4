"""A damaged file is read, or refused in one line with one of our own errors. Nothing else comes out.

AISLEWRIGHT_FUZZ=FIRST:LAST runs other seeds than the suite's few.
"""

import os
import random
import shutil

import damage
import ezdwg
import pandas as pd
import pytest
from drawings import draw, random_habits
from known_site import known_site
from pen import box

import aislewright as aw
from aislewright.formats.plans import open_plan
from aislewright.formats.project.file import Project, write_project
from aislewright.survey.choices import Choices

SEEDS = range(*map(int, os.environ.get("AISLEWRIGHT_FUZZ", "0:5").split(":")))
DEMAND = aw.generate_orders(5, 3, 2)
SHEET = """name,plan,template,encoding,locations,aspect,levels,aisle_width,orders,skus,lists,list_size,skew,router,seed
drawn,own.toml,,,,,2,3m,orders.csv,,,,,auto,1
made,,chevron,,60,0.5,1,2,,20,5,3,20/80,quick,2
encoded,,,angle1=45,60,0.6,1,2,,20,5,3,20/60,s-shape,3
"""


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    """A folder with a small, sound file of each kind."""
    folder = tmp_path_factory.mktemp("originals")
    design = aw.new("chevron", locations=60, levels=2)
    for suffix in ("geojson", "dxf", "toml"):
        design.write(folder / f"own.{suffix}")
    aw.read(folder / "own.dxf").write(folder / "own.gpkg")
    write_project(
        Project(choices=Choices.parse(levels=3)), folder / "choices.toml", open_plan(folder / "own.dxf", Choices())
    )
    features = pd.concat(getattr(design, name).assign(layer=name) for name in ("floor", "racks", "depots"))
    features = features.set_geometry(features.translate(412_000, 5_318_000)).set_crs(25832)
    features[["layer", "name", "levels", "geometry"]].to_crs(4326).to_file(folder / "foreign.geojson")
    document = ezdwg.new()
    document.blocks.new("RACK").add_lwpolyline(box(0, 0, 2.7, 1.1), closed=True)
    document.modelspace().add_lwpolyline(box(-9, -9, 30, 20), closed=True)
    for bay in range(12):
        document.modelspace().add_blockref("RACK", insert=(bay % 6 * 2.7, bay // 6 * 4.1))
    document.save(str(folder / "plan.dwg"))
    orders = pd.DataFrame(
        {"Order": [7, 7, 8, 9, 9], "SKU": list("abaca"), "Qty": [1, 2, -1, 1, 4], "Bin": list("ABACA")}
    )
    orders.to_csv(folder / "orders.csv", index=False)
    orders.to_excel(folder / "orders.xlsx", index=False)
    orders.to_parquet(folder / "orders.parquet")
    (folder / "sheet.csv").write_text(SHEET, encoding="utf-8")
    return folder


def use_plan(path, **options):
    """What was read must also be fit to measure and to export."""
    design = aw.read(path, **options)
    design.write(path.with_name("again.dxf"))
    aw.evaluate(design, DEMAND)


USES = {
    "choices.toml": lambda path: use_plan(path.with_name("own.dxf"), choices=path),
    "sheet.csv": lambda path: aw.experiment(path, path.with_name("results"), workers=1),
    **dict.fromkeys(("orders.csv", "orders.xlsx", "orders.parquet"), aw.read_orders),
}


def outcome(use, path):
    """The lines of the refusal, if there is one."""
    try:
        use(path)
    except aw.AislewrightError as error:
        return str(error).split("\n")
    return []


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("name", "harm"),
    [
        *((name, damage.in_bytes) for name in ("own.dxf", "own.gpkg", "own.toml", "plan.dwg", "sheet.csv")),
        *((f"orders.{suffix}", damage.in_bytes) for suffix in ("csv", "xlsx", "parquet")),
        ("own.dxf", damage.in_tags),
        ("own.gpkg", damage.in_database),
        ("own.geojson", damage.in_json),
        ("foreign.geojson", damage.in_json),
        ("own.toml", damage.in_toml),
        ("choices.toml", damage.in_toml),
        ("orders.csv", damage.in_cells),
        ("sheet.csv", damage.in_cells),
    ],
)
def test_a_damaged_file(originals, tmp_path, name, harm, seed):
    shutil.copytree(originals, tmp_path, dirs_exist_ok=True)
    harm(tmp_path / name, random.Random(f"{name} {seed}"))
    assert len(outcome(USES.get(name, use_plan), tmp_path / name)) <= 1


@pytest.mark.parametrize("seed", SEEDS)
def test_a_damaged_drawing_in_any_habits(tmp_path, seed):
    rng = random.Random(seed)
    drawing = draw(known_site(rng), random_habits(rng, racked=True), tmp_path / "plan.dxf")
    (damage.in_bytes if drawing.habits.file == "binary" else damage.in_tags)(drawing.path, rng)
    assert len(outcome(use_plan, drawing.path)) <= 1


@pytest.mark.parametrize("name", ["own.dxf", "own.gpkg", "own.geojson", "own.toml", "foreign.geojson", *USES])
def test_the_undamaged_files_are_sound(originals, tmp_path, name):
    shutil.copytree(originals, tmp_path, dirs_exist_ok=True)
    assert outcome(USES.get(name, use_plan), tmp_path / name) == []
