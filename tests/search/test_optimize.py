import numpy as np
import pytest
import shapely
from checks import assert_buildable, assert_same_design

import aislewright as aw
from aislewright.search import problem
from aislewright.search.candidates.spaces.space import Box, Variable, parse_bounds

SINGLES = {"list_size": 1, "skew": "20/20"}


def test_the_sample_gets_shorter_tours_inside_the_same_site(sample, improved):
    assert_buildable(improved.design)
    assert improved.saving_interval[0] > 25
    assert improved.saving_percent == pytest.approx(100 * (1 - improved.after.mean_tour / improved.before.mean_tour))
    assert improved.after.locations >= improved.before.locations == len(sample.locations)
    assert (improved.after.skus, improved.after.orders) == (improved.before.skus, improved.before.orders)
    assert improved.design.racks.total_bounds[1] >= 10 - 1e-6, "the staging strip stays clear"
    kept, drawn = (design.racks[design.racks["fixed"]] for design in (improved.design, sample))
    assert len(kept) == len(drawn) > 0
    assert kept["name"].tolist() == drawn["name"].tolist()
    assert kept.geometry.geom_equals_exact(drawn.geometry, 1e-9, align=False).all()


def test_the_winner_is_the_layout_that_was_scored(improved):
    from aislewright.model.design import layout_of

    best = next(step.best for step in reversed(improved.log) if step.best.fidelity.metric == "visibility")
    wrapped = layout_of(improved.problem.design(best.candidate))
    assert improved.problem.score_layout(wrapped, best.fidelity)[0] == pytest.approx(best.cost, rel=1e-4)


def test_the_figures_come_from_orders_that_the_search_never_saw(improved, sample_orders):
    measured = set(improved.after.tours_table()["order"])
    assert measured.isdisjoint(improved.problem.sample.flow.orders)
    assert len(measured) == len(sample_orders.orders) // 2


def test_a_good_plan_is_kept(improved, sample_orders):
    plan = aw.new("multi-block", blocks=3, locations=400, aspect=0.8)
    result = aw.optimize(plan, aw.generate_orders(400, 200, 25, "20/20"), vary="angles", evaluations=60)
    assert result.design is plan
    assert (result.saving_percent, result.after) == (0, result.before)
    assert result.verdict().startswith("Keep the drawn layout")


@pytest.mark.slow
def test_varying_angles_keeps_the_drawn_cross_aisles():
    plan = aw.new("chevron", locations=300, levels=1)
    found = aw.optimize(plan, vary="angles", capacity="90%", evaluations=80).candidate.design
    lines = [design.aisles[design.aisles["part"] == "cross"].union_all() for design in (plan, found)]
    assert shapely.hausdorff_distance(*lines) < 1e-3
    assert len(found.locations) >= 0.9 * len(plan.locations)


@pytest.mark.slow
def test_a_new_building_finds_angled_aisles_for_single_picks():
    demand = aw.generate_orders(800, **SINGLES)
    result = aw.optimize(None, demand, metric="centerline", evaluations=400, bounds={"depot": 0.625}, levels=1)
    assert_buildable(result.design)
    assert result.baseline.regions["angle"].isin([0, 90]).all()
    assert 800 <= result.after.locations < 830
    assert result.saving_percent > 10


@pytest.mark.slow
def test_bounds_hold_in_a_new_building():
    demand, bounds = aw.generate_orders(200, 50, 3), ["aspect=0.4", "depot=0.1:0.2", "angle=80:100"]
    found = aw.optimize(
        None, demand, space="gabak", optimizer="es:children=20", bounds=bounds, evaluations=150
    ).candidate
    _, _, width, depth = found.design.floor.total_bounds
    assert depth / width == pytest.approx(0.4)
    assert found.design.depots.geometry[0].y == pytest.approx(depth - 1.5)
    assert found.design.regions["angle"].between(80, 100).all()
    assert found.layout.startswith("class ")


def test_a_box_leaves_out_fixed_variables_and_applies_bounds_to_a_family():
    variables = [Variable("angle1", 0, 180), Variable("angle2", 0, 180), Variable("aspect", 0.2, 1)]
    box = Box(variables, parse_bounds(["angle=30:60", "angle2=45"]))
    assert box.values(np.array([0.5, 1.0])) == {"angle1": 45, "angle2": 45, "aspect": 1}


def summary(result):
    return result.evaluations, result.after.mean_tour, [step.best for step in result.log]


@pytest.mark.slow
def test_the_result_is_the_same_for_any_number_of_workers(sample, sample_orders, improved):
    assert summary(aw.optimize(sample, sample_orders, evaluations=150, workers=1)) == summary(improved)
    assert improved.evaluations <= 150


@pytest.mark.slow
def test_a_killed_search_resumes_from_its_checkpoint(sample, sample_orders, improved, tmp_path, monkeypatch):
    def kill(state):
        if state.evaluations > 20:
            raise SystemExit

    journal = tmp_path / "checkpoint.jsonl"
    with pytest.raises(SystemExit):
        aw.optimize(sample, sample_orders, evaluations=150, checkpoint=journal, progress=kill)
    journal.write_bytes(journal.read_bytes() + b'["half a li')
    scored, score = [], problem.Problem.score
    monkeypatch.setattr(problem.Problem, "score", lambda self, trial: scored.append(trial) or score(self, trial))
    resumed = aw.optimize(sample, sample_orders, evaluations=150, checkpoint=journal, workers=1)
    assert summary(resumed) == summary(improved)
    assert len(scored) < improved.evaluations - 15
    assert not journal.exists()


def test_ctrl_c_gives_the_best_so_far(sample, sample_orders):
    def interrupt(_):
        raise KeyboardInterrupt

    result = aw.optimize(sample, sample_orders, evaluations=2000, progress=interrupt)
    assert result.interrupted
    assert result.saving_percent > 25


@pytest.mark.slow
def test_a_cluster_gives_the_local_result_although_a_worker_dies(sample, sample_orders, improved):
    pytest.importorskip("distributed")
    from cluster import running_cluster

    with running_cluster(workers=2) as (address, workers):
        result = aw.optimize(
            sample, sample_orders, evaluations=150, scheduler=address, progress=lambda _: workers[0].kill()
        )
        assert workers[0].wait(10) != 0
    assert summary(result) == summary(improved)
    assert_same_design(result.design, improved.design)


def test_rows_that_run_the_wrong_way_are_turned(data):
    plan = aw.read(data / "plans" / "dc-blocks.dxf", levels=1)
    result = aw.optimize(plan, aw.generate_orders(582, **SINGLES), vary="angles", evaluations=60)
    assert len(result.design.racks) >= 582
    assert result.design.racks.total_bounds[1] >= 9 - 1e-6
    assert result.saving_percent >= 45


@pytest.mark.slow
def test_a_real_shell_with_real_orders(data):
    plan = aw.read(data / "plans" / "osmb-warehouse.dxf", depots=[(-100, 1600)])
    result = aw.optimize(plan, aw.read_orders(data / "orders" / "online-retail.csv"), evaluations=50)
    assert result.after.locations >= result.after.skus == 2025
    assert (plan.obstacles["kind"] == "room").sum() == 3
    for design in (result.baseline, result.candidate.design):
        assert_buildable(design)


@pytest.mark.parametrize("name", ["dc-lines.dxf", "dc-runs.dxf", "dc-mirrored.dxf", "facilities-building.dwg"])
@pytest.mark.slow
def test_each_shared_plan_optimizes_to_a_valid_design(data, name):
    plan = aw.read(data / "plans" / name)
    result = aw.optimize(plan, capacity="90%", evaluations=40)
    assert_buildable(result.candidate.design)
    assert result.after.mean_tour <= result.before.mean_tour
    assert result.candidate.design.racks["fixed"].sum() == plan.racks["fixed"].sum()


def test_a_conventional_layout_is_never_sold_as_a_gain_over_the_best_conventional_one():
    demand = aw.generate_orders(300, 100, 20)
    result = aw.optimize(None, demand, space="blocks:fewest=3,most=3", metric="centerline", evaluations=6, levels=1)
    assert result.layout == result.baseline_layout
    assert result.layout.startswith("3 blocks")
    assert (result.changed, result.saving_percent) == (False, 0)
