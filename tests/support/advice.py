"""The rules of advice, checked on the files of a result with nothing but the csv module."""

import csv
import json
from collections import Counter, defaultdict
from itertools import pairwise

import pytest

STAGING, OFF_SITE = "STAGING", "OFF-SITE"


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [{name.lower(): cell for name, cell in row.items()} for row in csv.DictReader(file)]


def stock_in(path):
    """How much of each SKU lies in each bin. A list without quantities counts 1 a row."""
    held = Counter()
    for row in rows_of(path):
        held[row["bin"], row["sku"]] += float(row.get("quantity", 1))
    return +held


def skus_per_bin(stock):
    return Counter(name for name, _ in stock)


def carried_out(stock, moves, final, old_bins, new_bins):
    """The stock after the moves. Each has to find its goods, and room in a bin that stands at that time."""
    held, room = defaultdict(Counter), skus_per_bin(stock) | skus_per_bin(final)
    for (name, sku), quantity in stock.items():
        held[name][sku] = quantity
    to_clear = {name for name in old_bins - new_bins if held[name]}
    for move in moves:
        sku, quantity, source, target = move["sku"], float(move["quantity"]), move["from"], move["to"]
        assert held[source][sku] >= quantity > 0, move
        held[source] -= Counter({sku: quantity})
        held[target] += Counter({sku: quantity})
        if target not in (STAGING, OFF_SITE):
            assert target in new_bins, move
            assert target in old_bins or not to_clear, f"{move} leads into a bin that is not built yet"
            is_refuge = source in to_clear and len(held[target]) <= room[source]
            assert is_refuge or len(held[target]) <= max(room.values() if room[target] > 1 else [1]), move
        if not held[source]:
            to_clear.discard(source)
    return Counter({(name, sku): quantity for name, own in held.items() for sku, quantity in own.items()})


def assert_can_be_carried_out(folder, option, stock_file):
    """No pallet is lost, no bin overfilled, no pin broken, and no SKU leaves its rack type or loses its pick face."""
    own = (folder / option["plan"]).parent
    old, new = (
        {row["location"]: row for row in rows_of(at / "locations.csv")} for at in (folder / "options/1-keep", own)
    )
    today, final, moves = stock_in(stock_file), stock_in(own / "stock.csv"), rows_of(own / "moves.csv")
    assert carried_out(today, moves, final, old.keys(), new.keys()) == final
    assert bool(moves) == (option["kind"] != "keep")
    stored = Counter({key: quantity for key, quantity in final.items() if key[0] != OFF_SITE})
    assert stored == final or not option["keeps_capacity"]
    assert all(name in new or (name, sku) in today for name, sku in stored)

    was, now = (sorted(skus_per_bin(stock).values(), reverse=True) for stock in (today, stored))
    assert sum(count > 1 for count in now) <= sum(count > 1 for count in was)
    assert now[0] <= was[0]
    pins = [(row["bin"], row["sku"]) for row in rows_of(stock_file) if row.get("pinned") == "yes"]
    assert [final[pin] for pin in pins] == [today[pin] for pin in pins]

    def kinds(stock, bins, *roles):
        return {
            (sku, bins[name]["type"]) for name, sku in stock if name in bins and bins[name].get("role", "pick") in roles
        }

    assert kinds(stored, new, "pick", "reserve") <= kinds(today, old, "pick", "reserve")
    if option["keeps_capacity"]:
        assert kinds(today, old, "pick") <= kinds(final, new, "pick")


def assert_a_name_is_a_place(folder, option):
    def places(own):
        rows = rows_of(own / "locations.csv")
        assert len({row["location"] for row in rows}) == len(rows)
        return {row["location"]: (float(row["x"]), float(row["y"]), int(row["level"])) for row in rows}

    old, new = places(folder / "options/1-keep"), places((folder / option["plan"]).parent)
    for name in old.keys() & new.keys():
        assert new[name] == pytest.approx(old[name], abs=0.06), name
    assert {name for name in new if new[name] in set(old.values())} <= old.keys() or option["bays_added"]


def assert_money_adds_up(result, years=5):
    options = result["options"]
    assert [option["cost"] for option in options] == sorted(option["cost"] for option in options)
    (chosen,) = (option for option in options if option["recommended"])
    assert chosen["keeps_capacity"]
    assert chosen["worth"] == result["worth"]
    assert all(option["bays_touched"] for option in options if option["kind"] in ("retrofit", "rebuild"))
    if options[0]["yearly_saving"] is None:
        return
    assert options[0]["yearly_saving"] == 0
    assert chosen["kind"] == "keep" or chosen["payback_years"] <= years
    today = (options[0].get("crowd") or options[0])["mean_time"]
    for below, option in pairwise(options):
        saved = 1 - (option.get("crowd") or option)["mean_time"] / today
        assert option["hours_saved_percent"] == pytest.approx(100 * saved)
        further = option["yearly_saving"] - below["yearly_saving"]
        whole = option["cost"] / option["yearly_saving"] if option["yearly_saving"] > 0 else None
        step = (option["cost"] - below["cost"]) / further if further > 0 else None
        assert (option["payback_years"], option["step_payback_years"]) == pytest.approx((whole, step))


def result_in(folder):
    return json.loads((folder / "result.json").read_text(encoding="utf-8"))
