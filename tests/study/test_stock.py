"""Stock with pins, shared bins, reserve and no room to spare, from the files read to those written."""

import json
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from advice import OFF_SITE, assert_can_be_carried_out, carried_out, result_in, rows_of, skus_per_bin, stock_in
from small_sites import draw_site, write_orders, write_stock

import aislewright as aw
from aislewright.model.assumptions import warnings_in

MONEY = {"wage": 24, "orders_per_year": 100_000, "move_cost": 180}
EDITS = {"vary": "edits", "evaluations": 50, "workers": 1}


@pytest.fixture
def site(tmp_path, monkeypatch):
    """Returns a function that writes a site with this kind of stock, and reads it."""
    monkeypatch.chdir(tmp_path)

    def make(days=0, **stock):
        random, design = np.random.default_rng(1), draw_site("plan.dxf")
        write_orders("orders.csv", write_stock("stock.csv", design, random, **stock), random, 400, days)
        return design, aw.read_orders("orders.csv", stock="stock.csv")

    return make


def stock_of(option):
    stock = option.figures.stock
    return Counter(dict(zip(zip(stock.bins, stock.skus, strict=True), stock.quantities, strict=True)))


def test_one_more_row_in_a_full_store_shares_one_bin_and_changes_no_saving(site):
    design, demand = site(fill=1.0)
    full = aw.optimize(design, demand, max_bays=0, **EDITS)
    with Path("stock.csv").open("a") as file:
        file.write(f"{design.locations['name'][5]},EXTRA,1\n")
    more = aw.optimize(design, aw.read_orders("orders.csv", stock="stock.csv"), max_bays=0, **EDITS)
    assert more.reslotting.saving.percent == pytest.approx(full.reslotting.saving.percent, abs=1.5)
    assert Counter(skus_per_bin(stock_of(more.recommended)).values()) == {1: len(design.locations) - 1, 2: 1}


def test_a_rebuild_that_touches_no_bay_does_not_hide_the_reslot(site):
    design, demand = site()
    result = aw.optimize(design, demand, vary="angles", evaluations=30, **MONEY, sku_move_cost=3)
    assert [option.bays_touched for option in result.options if option.kind not in ("keep", "reslot")].count(0) == 0
    reslot = result.options[1]
    assert (reslot.kind, reslot.design) == ("reslot", design)
    assert reslot.cost == 3 * len(stock_of(result.options[0]) - stock_of(reslot))


def test_money_is_against_today_and_is_told_for_a_reslot_too(site):
    design, demand = site()
    result = aw.optimize(design, demand, capacity="90%", sku_move_cost=30, **MONEY, **EDITS)
    keep, reslot, retrofit = (*result.options[:2], result.recommended)
    assert retrofit.kind == "retrofit"
    saved = (keep.figures.mean_time - retrofit.figures.mean_time) / 3600 * 100_000 * 24
    assert (retrofit.yearly_saving, retrofit.payback_years) == pytest.approx((saved, retrofit.cost / saved))
    assert re.search(r"Its payback is \d+ (weeks|months)\.", result.verdict())

    alone = aw.optimize(design, demand, max_bays=0, sku_move_cost=30, **MONEY, **EDITS)
    assert alone.worth.yearly_saving == pytest.approx(reslot.yearly_saving)
    assert f"costs {reslot.cost:,.0f} and saves {reslot.yearly_saving:,.0f} a year" in alone.verdict()


def test_dates_give_the_orders_of_a_year(site):
    design, demand = site(days=28)
    result = aw.optimize(design, demand, max_bays=0, wage=24, **EDITS)
    assert result.worth.hours_before == pytest.approx(400 / 28 * 365.25 * result.options[0].figures.mean_time / 3600)
    with pytest.raises(aw.InputError, match="--orders-per-year"):
        aw.optimize(*site(days=2), max_bays=0, wage=24, **EDITS)


def test_what_is_handed_over_knows_all_orders_and_the_recent_ones_best(site):
    design, _ = site()
    early, late = pd.read_csv("stock.csv")["SKU"][:2]
    days = np.r_[np.zeros(60, int), np.full(40, 150)]
    lines = {"Order": np.arange(100), "SKU": np.where(days, late, early), "Date": np.datetime64("2026-01-05") + days}
    pd.DataFrame(lines).to_csv("orders.csv", index=False)
    result = aw.optimize(design, aw.read_orders("orders.csv", stock="stock.csv"), max_bays=0, lift_speed=0.1, **EDITS)
    table = result.before.locations_table().join(design.locations["level"]).sort_values(["level", "one_way"])
    assert table["sku"].tolist().index(late) < table["sku"].tolist().index(early) < 3


def test_reserve_pallets_get_a_place_or_the_option_does_not_keep_the_capacity(site):
    design, demand = site(fill=0.97, pick_levels=2)
    result = aw.optimize(design, demand, pick_levels=2, capacity="90%", tunnels=False, **EDITS)
    today, short = stock_in(Path("stock.csv")), [option for option in result.options if option.figures.shortage.reserve]
    assert short
    for option in result.options:
        held = stock_of(option)
        assert held.total() == today.total()
        assert any(name == OFF_SITE for name, _ in held) == (not option.keeps_capacity)
    short[-1].write("crew")
    emptied = {(row["bin"], row["sku"]) for row in rows_of(Path("crew/bins-to-empty.csv")) if row["sku"]}
    assert emptied == {key for key in today if key[0] not in set(short[-1].design.locations["name"])}


def test_no_option_removes_a_pinned_bin(site):
    design, demand = site()
    free = aw.optimize(design, demand, capacity="90%", **EDITS).recommended
    stock = pd.read_csv("stock.csv")
    in_the_way = ~stock["Bin"].isin(free.design.locations["name"])
    assert in_the_way.any()
    stock.assign(Pinned=np.where(in_the_way, "yes", "")).to_csv("stock.csv", index=False)
    demand = aw.read_orders("orders.csv", stock="stock.csv")
    result = aw.optimize(design, demand, capacity="90%", evaluations=50, workers=1)
    assert result.recommended.kind == "retrofit"
    pins = set(zip(stock["Bin"][in_the_way], stock["SKU"][in_the_way], strict=True))
    assert all(pins <= stock_of(option).keys() for option in result.options)
    assert any("lift the pins" in note for note in result.assumptions)
    assert "pinned bin" in aw.compare([design, free.design], demand)[1].to_dict()["warnings"][0]


@pytest.mark.parametrize(("pick_levels", "all_get_a_face"), [(3, True), (1, False)])
@pytest.mark.slow
def test_skus_that_are_picked_from_reserve_today_come_down_as_far_as_there_are_faces(site, pick_levels, all_get_a_face):
    design, demand = site()
    result = aw.optimize(design, demand, pick_levels=pick_levels, **EDITS)
    level = dict(zip(design.locations["name"], design.locations["level"], strict=True))
    lowered = {sku for name, sku in stock_of(result.options[1]) if level[name] <= pick_levels}
    assert (lowered >= set(demand.skus)) == all_get_a_face
    assert lowered >= set(np.array(demand.skus)[demand.rank < 20])
    assert result.options[0].mean_tour == pytest.approx(aw.optimize(design, demand, **EDITS).options[0].mean_tour)


@pytest.mark.slow
def test_a_full_store_is_told_how_much_stock_would_have_to_go(site):
    design, demand = site(fill=1.0)
    result = aw.optimize(design, demand, **EDITS)
    assert "--capacity" not in result.verdict()
    lacking = int(re.search(r"the stock of (\d+) bins would have to go", result.verdict())[1])
    (rung,) = (one for one in result.options if one.locations == len(design.locations) - lacking)
    assert sum(name == OFF_SITE for name, _ in stock_of(rung)) == lacking
    assert aw.optimize(design, demand, capacity="95%", **EDITS).recommended.kind == "reslot"
    assert not aw.compare([design, rung.design], demand)[1].keeps_capacity


def test_a_capacity_that_nothing_reaches_says_so(site):
    design, demand = site()
    verdict = aw.optimize(design, demand, capacity="200%", evaluations=60, workers=1).verdict()
    most = int(re.match(r"Nothing fits: .* 480 locations\. The most that fits is (\d+)\.", verdict)[1])
    assert 240 <= most < 480


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".dxf"])
def test_a_rebuilt_plan_still_takes_todays_stock_and_orders(site, suffix):
    design, demand = site(fill=0.5, pick_levels=2)
    turned = {"vary": "angles", "bounds": {"angle1": 90}, "evaluations": 5, "workers": 1, "capacity": "60%"}
    rebuilt = aw.optimize(design, demand, pick_levels=2, **turned).candidate
    assert set(rebuilt.design.locations["name"]).isdisjoint(design.locations["name"])
    rebuilt.design.write(f"rebuilt{suffix}")
    again = aw.evaluate(aw.read(f"rebuilt{suffix}"), demand, pick_levels=2)
    assert again.mean_tour == pytest.approx(
        aw.compare([design, rebuilt.design], demand, pick_levels=2)[1].mean_tour, rel=0.02
    )
    assert again.stock.quantities.sum() == demand.stock.quantities.sum()


def test_stock_outside_the_plan_stays_and_a_sku_that_is_out_of_stock_is_not_moved(site):
    design, demand = site(fill=1.0)
    stock = pd.read_csv("stock.csv")
    busiest, own = demand.skus[demand.rank.argmin()], dict(zip(stock["SKU"], stock["Bin"], strict=True))
    orders = pd.read_csv("orders.csv")
    orders.assign(Bin=orders["SKU"].map(own)).to_csv("orders.csv", index=False)
    stock.loc[stock["SKU"] == busiest, "SKU"] = "NEWCOMER"
    stock.loc[len(stock)] = "RETURNS", "K0001", 7
    stock.to_csv("stock.csv", index=False)
    reslot = aw.compare([design, design], aw.read_orders("orders.csv", stock="stock.csv"))[1]
    reslot.write("crew")
    today, final, bins = stock_in(Path("stock.csv")), stock_in(Path("crew/stock.csv")), set(design.locations["name"])
    assert final["RETURNS", "K0001"] == 7
    assert carried_out(today, rows_of(Path("crew/moves.csv")), final, bins, bins) == final


@pytest.mark.parametrize("name", ["locations.csv", "locations.xlsx"])
def test_a_list_of_locations_reads_back_as_the_same_stock(cli, site, name):
    design, _ = site()
    first, second = design.locations["name"][:2]
    rows = [(first, 'a "b" c', "1,125", "yes", ""), (first, "=d", "2,5", "", "2"), (first, "007", "3", "", "")]
    table = pd.DataFrame(
        [*rows, (second, "e f", "4", "", "")], columns=["Bin", "SKU", "Qty", "Pinned", "Highest level"]
    )
    table.to_csv("stock.csv", index=False)
    assert cli("export", "plan.dxf", name, "--stock", "stock.csv", "--lists", 5)[0] == 0
    given, written = (
        aw.read_stock(file).stock.table().sort_values("skus", ignore_index=True) for file in ("stock.csv", name)
    )
    assert given["quantities"].tolist() == [3, 2.5, 1.125, 4]
    pd.testing.assert_frame_equal(written, given)


def test_quantities_are_read_and_add_up(tmp_path):
    (tmp_path / "orders.csv").write_text("Order;SKU;Qty\n1;a;2 pcs\n1;a;1,5\n1;b;1.200,0\n2;b;-1\n")
    (tmp_path / "stock.csv").write_text("Bin,SKU,On hand\nA-1,a,10\nA-1,a,5\nA-2,b,0\nA-3,b,3\n")
    demand = aw.read_orders(tmp_path / "orders.csv", stock=tmp_path / "stock.csv")
    assert demand.quantities.tolist() == [3.5, 1200]
    assert (demand.stock.bins.tolist(), demand.stock.quantities.tolist()) == (["A-1", "A-3"], [15, 3])


def test_a_mistyped_quantity_is_a_warning_and_an_unknown_column_is_named(tmp_path):
    (tmp_path / "stock.csv").write_text("Bin,SKU,Quantity,Pined\nA-1,a,12 pcs,\nA-2,b,1O,yes\nA-3,c,l5,\n")
    demand = aw.read_stock(tmp_path / "stock.csv")
    assert demand.stock.quantities.tolist() == [12, 1, 1]
    assert warnings_in(demand.assumptions) == [
        "Stock list: Counted as 1: 2 rows with no number for a quantity, such as '1O' in row 3."
    ]
    assert "Stock list: Columns that are not used: 'Pined'." in demand.assumptions


def test_a_capacity_that_looks_like_a_slip_is_a_warning(site):
    design, demand = site()
    assert "12 of the 240 locations" in aw.optimize(design, demand, capacity="5%", **EDITS).warnings[0]


def test_the_verdict_names_the_kind_of_location_that_an_option_has_too_few_of(site):
    design, demand = site(fill=0.5, pick_levels=2)
    verdict = aw.optimize(design, demand, pick_levels=2, **EDITS).verdict()
    lost, share = re.search(r"gives up (\d+) locations \(\S+, and (\S+)% of the pick faces\)", verdict).groups()
    assert float(share) == pytest.approx(100 * int(lost) / 120, abs=0.06)


@pytest.mark.parametrize("seed", range(4))
def test_every_stage_of_the_short_list_gains(site, seed):
    design, demand = site(fill=0.6, pick_levels=2, days=28)
    table = aw.evaluate(design, demand, pick_levels=2, pick_time=10, seed=seed).moves_table()
    assert len(table)
    assert (table["gain"] > 0).all()
    assert table["gain"].is_monotonic_decreasing


@pytest.mark.slow
def test_a_report_of_new_racks_shows_today_and_its_prices_and_the_moves_say_when(site):
    design, demand = site()
    result = aw.optimize(design, demand, capacity="90%", sku_move_cost=2.5, **MONEY, **EDITS)
    result.write("out")
    report = " ".join(re.sub(r"<[^>]+>", " ", Path("out/report.html").read_text(encoding="utf-8")).split())
    tours = (figures.mean_tour for figures in (result.options[0].figures, result.before, result.after))
    assert "Today Drawn racks, re-slotted After" in report
    assert "Mean tour {:.1f} m {:.1f} m {:.1f} m".format(*tours) in report
    assert "24 for an hour of picking, 100,000 orders a year, 180 to move a bay, 2.50 to move a SKU." in report
    own = Path("out", result.folder_of(result.recommended))
    first = {(move["from"], move["sku"]) for move in rows_of(own / "moves.csv") if move["when"].startswith("before")}
    assert first == {(row["bin"], row["sku"]) for row in rows_of(own / "bins-to-empty.csv") if row["sku"]} != set()


@pytest.mark.parametrize(
    ("folder", "stock", "words", "kind", "reslotting"),
    [
        ("one-shared", "stock-plus-one.csv", "", "reslot", 30),
        ("plain", "stock.csv", "--wage 24 --orders-per-year 100000 --move-cost 180", "reslot", 21),
        ("reserve", "stock.csv", "--pick-levels 2 --capacity 90% --no-tunnels", None, None),
        ("pins", "stock.csv", "--capacity 90%", "retrofit", None),
        ("shared", "stock.csv", "", "reslot", None),
    ],
)
@pytest.mark.slow
def test_the_sites_on_which_the_advice_once_went_wrong(cli, data, folder, stock, words, kind, reslotting):
    files = data / "advice" / folder
    given = "--orders", files / "orders.csv", "--stock", files / stock, *words.split()
    status, out, errors = cli("optimize", files / "plan.dxf", *given, "--evaluations", 150, "-o", "out", "--json")
    assert status == 0, errors
    assert json.loads(out) == result_in(Path("out"))
    for option in json.loads(out)["options"]:
        assert_can_be_carried_out(Path("out"), option, files / stock)
        assert not (kind and option["recommended"]) or option["kind"] == kind
    assert not reslotting or json.loads(out)["reslotting"]["saving_percent"] == pytest.approx(reslotting, abs=1.5)
