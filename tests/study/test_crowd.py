import json

import numpy as np
import pandas as pd
import pytest

import aislewright as aw
from aislewright.storage.slotting.spread import aisles_of

QUICK = {"evaluations": 25, "trade_off": (), "workers": 1}


@pytest.fixture(scope="module")
def hall():
    """Long aisles in which nobody can pass."""
    return aw.new("one-block", width=28, depth=50, levels=3, aisle_width=1.6, cross_aisle_width=1.6, perimeter_width=3)


@pytest.fixture(scope="module")
def orders():
    return aw.generate_orders(400, lists=400, list_size=3, skew="10/80")


def test_spreading_evens_out_the_picks_of_the_best_aisles(hall, orders):
    def shares(slotting):
        figures = aw.evaluate(hall, orders, slotting=slotting)
        assert len(set(figures.inventory.bins)) == 400
        return np.sort(np.bincount(aisles_of(figures.places)[figures.picking.lines]))[::-1] / len(orders.picks)

    plain, spread = shares("fitted"), shares("spread:aisles=6")
    assert spread[0] - spread[5] < (plain[0] - plain[5]) / 2


@pytest.mark.slow
def test_the_crowd_decides_and_its_figures_are_those_of_simulate(hall, orders):
    prices = {"wage": 20, "orders_per_year": 1e5, "move_cost": 10}
    result = aw.optimize(hall, orders, pickers=12, vary="edits", capacity="90%", **prices, **QUICK)
    chosen, crowd = result.recommended, result.recommended.crowd
    assert all(option.crowd.shift.pickers == 12 for option in result.options)
    assert not any(one.crowd.saving_against(crowd).reliable for one in result.options if one.keeps_capacity)
    again = aw.simulate(chosen.design, orders.split(0)[1], 12, slotting=chosen.figures.slotting)
    assert again.mean_time == pytest.approx(crowd.shift.mean_time)
    saved = crowd.against.mean_time - crowd.shift.mean_time
    assert crowd.saving.percent == pytest.approx(100 * saved / crowd.against.mean_time)
    against_today = result.options[0].crowd.shift.mean_time - crowd.shift.mean_time
    assert result.worth.yearly_saving == pytest.approx(against_today / 3600 * 1e5 * 20)
    assert f"{crowd.saving.percent:.1f}%" in result.verdict()


@pytest.mark.slow
def test_a_retrofit_and_its_baseline_are_spread_alike_and_so_are_their_files(hall, orders, tmp_path):
    result = aw.optimize(hall, orders, pickers=12, vary="edits", capacity="90%", **QUICK)
    retrofits = [option for option in result.options if option.kind == "retrofit"]
    assert result.before.slotting.startswith("spread")
    assert {option.figures.slotting for option in retrofits} == {result.before.slotting}
    assert all(option.crowd.baseline is result.before for option in retrofits)
    retrofits[0].write(tmp_path)
    alike = aw.evaluate(retrofits[0].design, orders, slotting=result.before.slotting, pick_time=10)
    listed = pd.read_csv(tmp_path / "locations.csv")["sku"]
    assert listed.fillna("").tolist() == alike.locations_table()["sku"].fillna("").tolist()


@pytest.mark.slow
def test_where_no_bay_may_move_spreading_is_recommended_though_it_slows_one_picker(hall, orders, tmp_path):
    result = aw.optimize(hall, orders, pickers=12, max_bays=0, **QUICK)
    crowd = result.recommended.crowd
    assert (result.recommended.kind, result.changed) == ("reslot", False)
    assert crowd.saving.low > 0 > crowd.saving_alone.percent
    assert result.after.slotting == f"spread:aisles={crowd.spread}"
    result.write(tmp_path)
    assert json.loads((tmp_path / "result.json").read_text())["options"][-1]["crowd"]["spread"] == crowd.spread
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count('alt="The seconds waited') == 2
    assert 'aria-label="Time in the shift"' in page


@pytest.mark.slow
def test_a_new_building_is_judged_by_its_crowd_too(orders):
    result = aw.optimize(None, orders, pickers=6, aisle_width=1.6, levels=3, **QUICK)
    assert result.verdict().startswith("With 6 pickers")
    assert result.changed == result.recommended.crowd.saving.reliable


def test_simulate_on_the_command_line(cli, hall, tmp_path):
    hall.write(tmp_path / "hall.gpkg")
    words = ["hall.gpkg", "--skus", 200, "--lists", 60, "--list-size", 3, "--one-way", "alternate", "--json"]
    shift = json.loads(cli("simulate", *words, "--pickers", 1, "-o", "shift.html")[1])
    assert (shift["pickers"], shift["orders"], shift["blocked_percent"]) == (1, 60, 0)
    alone = json.loads(cli("evaluate", *words, "--objective", "time")[1])
    assert 3600 / shift["orders_per_hour"] == pytest.approx(alone["mean_time"])
    crews = json.loads(cli("simulate", *words, "--pickers", "8,2", "-o", "waits.svg")[1])
    assert [one["pickers"] for one in crews["shifts"]] == [2, 8]
    assert {"shift.html", "waits.svg"} <= {file.name for file in tmp_path.iterdir()}


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        ("simulate --pickers 0", "--pickers from 1"),
        ("simulate --pickers many", "--pickers 20"),
        ("simulate --pickers 2 --depot-time -1", "--depot-time from 0"),
        ("simulate --pickers 2 --depot-time nan", "--depot-time cannot be 'nan'; write a number"),
        ("simulate --pickers 2 -o shift.dxf", ".html"),
        ("simulate --pickers 2 --one-way up", "--one-way alternate"),
        ("optimize -o out --depot-time 5", "add --pickers"),
    ],
)
def test_bad_input_gets_one_line(cli, hall, tmp_path, words, cure):
    hall.write(tmp_path / "hall.gpkg")
    status, _, errors = cli(*words.split(), "hall.gpkg")
    assert (status, errors.count("\n")) == (2, 1)
    assert cure in errors
