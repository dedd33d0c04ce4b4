import csv
import json
import tomllib
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from checks import assert_buildable, assert_same_design

import aislewright as aw
from aislewright.layout.fill import Ground
from aislewright.layout.resize import Builder
from aislewright.model.site import Origin
from aislewright.model.sizes import Sizes
from aislewright.search.candidates.encodings import GABAK_SIZES
from aislewright.search.candidates.spaces.gabak import Gabak
from aislewright.search.candidates.spaces.space import Box
from aislewright.search.optimizers.es import EvolutionStrategy

FOOT = 0.3048
LINKS = [f"{one}{other}" for one, other in combinations(range(1, 6), 2)]
CLASSES = {"0-0-0", "2-0-1", "3-0-2", "3-0-3", "2-1-2", "2-1-3"}
CLASSES |= {f"4-0-{n}" for n in range(2, 6)} | {f"3-1-{n}" for n in range(3, 7)} | {f"4-1-{n}" for n in range(3, 9)}
TABLE_9 = {1: (279, 284), 2: (464, 441), 3: (590, 542), 5: (780, 684), 10: (1110, 919), 30: (1881, 1524)}


def builder(space, values):
    return Builder(lambda ground: space.blueprint(values, ground), Sizes.of(GABAK_SIZES), [(0.625, 1)])


def test_every_encoding_falls_in_one_of_the_twenty_classes_and_each_class_builds():
    space, random, found = Gabak(), np.random.default_rng(0), {}
    box = Box(space.variables, {})
    ground = Ground(builder(space, box.values(random.random(len(box.free)))).build(80, 50).site)
    for _ in range(2500):
        values = box.values(random.random(len(box.free)))
        density = random.random()
        values |= {f"pc{link}": values[f"pc{link}"] / 2 + (random.random() < density) / 2 for link in LINKS}
        blueprint = space.blueprint(values, ground)
        found.setdefault(blueprint.name.removeprefix("class "), blueprint)
    assert set(found) == CLASSES
    for blueprint in found.values():
        assert_buildable(ground.design(blueprint, Origin()))


@pytest.mark.parametrize(("exterior", "interior"), [(0, 0), (2, 0), (6, 2), (3, 3)])
def test_other_counts_of_nodes_work_inside_an_imported_floor(sample, exterior, interior):
    space = f"gabak:exterior={exterior},interior={interior}"
    result = aw.optimize(sample, aw.generate_orders(300, 20, 2), space=space, capacity=300, evaluations=15)
    assert_buildable(result.candidate.design)


def gabak_log(path, encodings):
    header = ["Cost", "Locs", "SR", "Width", "Depth", "Area", "Ratio", "E1", "E2", "E3", "E4", "I1X", "I1Y", "PD"]
    header += [f"{kind}{region}" for kind in ("Angle", "Adjuster", "PickAdjuster") for region in range(1, 9)]
    header += [f"{kind}{link}" for kind in ("PC", "C") for link in LINKS]
    lines = [header]
    for one in encodings:
        nodes = [one["area"], one["aspect_ratio"], *one["E"], one["IX"], one["IY"], one["PD"]]
        regions = [*one["angles_deg"], *one["adjusters"], *one["pick_adjusters"]]
        lines.append([0] * 5 + nodes + regions + [0.5] * 10 + [link in one["connections"] for link in LINKS])
    path.write_text("".join(",".join(map(str, line)) + ",\n" for line in lines))


def test_the_published_encodings_decode_to_their_blueprints(data, tmp_path):
    rows = list(csv.DictReader((data / "gabak" / "expected.csv").read_text().splitlines()))
    gabak_log(tmp_path / "experiment.csv", [json.loads(row["gabak_encoding"]) for row in rows])
    for number, row in enumerate(rows, 1):
        source = data / "gabak" / f"{row['design']}.toml"
        expected, decoded = aw.read(source), aw.read(tmp_path / "experiment.csv", row=number)
        assert decoded.depots.geometry[0].distance(expected.depots.geometry[0]) < 1e-4
        assert expected.racks.centroid.distance(decoded.racks.centroid.union_all()).max() < 1e-4
        # GABAK's nodes are off by 1e-5 ft, which costs it the bays that end flush with a cross aisle at that node
        spare = decoded.racks[decoded.racks.centroid.distance(expected.racks.centroid.union_all()) > 1e-4]
        crossing = decoded.aisles[decoded.aisles["kind"] == "cross"].union_all()
        assert np.allclose(spare.distance(crossing), 6 * FOOT)
        assert len(decoded.regions) == len(tomllib.loads(source.read_text())["regions"])


def test_table_nine_from_the_sample_sheet(samples, tmp_path):
    results = aw.experiment(samples / "table9.csv", tmp_path)
    published = [
        TABLE_9[int(size)][name == "two blocks"]
        for name, size in zip(results["name"], results["list_size"], strict=True)
    ]
    assert len(published) == 12
    assert results["mean_tour_ft"].tolist() == pytest.approx(published, rel=0.02)


def test_the_evolution_strategy_repairs_adapts_and_stops_as_published():
    strategy = EvolutionStrategy(3, 0, None, sigma=50.0)
    strategy.tell(parents := strategy.ask(), np.ones(20))
    assert len(parents) == 20
    assert np.isin(strategy.ask(), [0.1, 0.9]).mean() > 0.95
    for _ in range(10):
        strategy.tell(strategy.ask(), np.full(120, 2.0))
    assert strategy.sigma == pytest.approx(50 * 0.85)
    for step in range(10):
        strategy.tell(strategy.ask(), np.full(120, 0.9 - step / 100))
    assert strategy.sigma == pytest.approx(50)
    while not strategy.done:
        strategy.tell(strategy.ask(), np.full(120, 0.809))
    assert len(strategy.record) == 121


@pytest.mark.slow
def test_the_penalty_drives_out_spare_locations_while_the_sample_grows():
    demand, search = aw.generate_orders(300, 100, 3), "es:parents=5,children=30,iterations=40"
    result = aw.optimize(
        None, demand, metric="centerline", optimizer=search, nft=(10, 0.05), dynamic_sampling=True, levels=1
    )
    steps = [step for step in result.log if step.phase == "search"]
    assert [step.best.fidelity.orders for step in steps[:40:10]] == [25, 50, 75, 100]
    assert 300 <= result.candidate.figures.locations <= 310


@pytest.mark.slow
def test_any_design_of_a_log_can_be_rebuilt(improved, tmp_path):
    fresh = aw.optimize(None, aw.generate_orders(150, 40, 2), optimizer="es:children=20", evaluations=130)
    for result in (improved, fresh):
        result.write(tmp_path, animation="gif")
        log = pd.read_csv(tmp_path / "log.csv")
        assert len(list((tmp_path / "best").iterdir())) == len(log[["layout", "variables"]].drop_duplicates())
        assert (tmp_path / "evolution.gif").read_bytes().startswith(b"GIF")
        for row in (1, len(log)):
            rebuilt = aw.read(tmp_path / "log.csv", row=row)
            assert_same_design(rebuilt, result.study.named(result.logged_layouts[row - 1]))
            assert len(rebuilt.locations) == log["locations"][row - 1]


@pytest.mark.slow
def test_a_failed_row_stops_nothing_and_a_rerun_resumes(tmp_path):
    rows = [
        {"name": "=1+1", "template": "chevron", "locations": 100, "lists": 20},
        {"name": "bad", "template": "spiral"},
        {"name": "search", "skus": 80, "lists": 20, "list_size": 2, "evaluations": 40},
    ]
    pd.DataFrame(rows).to_csv(tmp_path / "sheet.csv", index=False)
    first = aw.experiment(tmp_path / "sheet.csv", tmp_path / "out")
    assert first["status"].tolist() == ["ok", "failed", "ok"]
    assert "spiral" in first["error"][1]
    expected = aw.evaluate(aw.new("chevron", locations=100), lambda skus: aw.generate_orders(skus, 20))
    assert first["mean_tour"][0] == pytest.approx(expected.mean_tour)
    (tmp_path / "out" / "row-003" / "report.html").unlink()
    rows[1]["template"] = "leaf"
    pd.DataFrame(rows).to_csv(tmp_path / "sheet.csv", index=False)
    second = aw.experiment(tmp_path / "sheet.csv", tmp_path / "out")
    assert second["status"].tolist() == ["ok"] * 3
    assert second["mean_tour"][2] == first["mean_tour"][2]
    assert not (tmp_path / "out" / "row-003" / "report.html").exists()
    assert "\n=1+1" not in (tmp_path / "out" / "results.csv").read_text()


def write_sheet(path, cells, width):
    row = [cells.get(column, 0) for column in range(width)]
    path.write_text(",".join(f"c{column}" for column in range(width)) + ",\n" + ",".join(map(str, row)) + ",\n")


def test_gabaks_sheet_of_evaluations_is_read_by_position(tmp_path):
    cells = dict(enumerate([1, 0, 0, 0, "True", "False", 5, 20, 20, 1000, 4000, 3, 0, 4, 4, 12, 12], 3)) | {23: 0.5}
    cells |= dict(enumerate([0.875, 0.375, 0.625, 0.625, 0.5, 0.5, 0.625, *[90] * 8, *[0.5] * 16, 1], 24))
    write_sheet(tmp_path / "sheet.csv", cells, 65)
    assert aw.experiment(tmp_path / "sheet.csv", tmp_path)["mean_tour_ft"][0] == pytest.approx(TABLE_9[3][1], rel=0.02)


@pytest.mark.slow
def test_gabaks_sheet_of_searches_is_read_by_position(tmp_path):
    cells = dict(
        enumerate([3, 6, 1, 2, 0.5, 10, 0.05, 0, 0, 10, 0.05, 1, 2, 0, 5, 20, 80, 60, 10, 2, 0, 4, 4, 12, 12], 4)
    )
    cells |= dict(enumerate([0, 1] * 6 + [0.625] * 2 + [0.25, 0.25] * 8 + [0, 1] * 16 + [0, 0] * 10, 34))
    write_sheet(tmp_path / "sheet.csv", cells, 116)
    results = aw.experiment(tmp_path / "sheet.csv", tmp_path)
    assert results["candidate_layout"][0] == "class 0-0-0"
    assert aw.read(tmp_path / "row-001" / "log.csv").regions["angle"].tolist() == [45]
