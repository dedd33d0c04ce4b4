"""Any mix of options on a small site gives advice that can be carried out, and the same figures everywhere.

`AISLEWRIGHT_DRAWS=200 pytest tests/study/test_combinations.py -m "" --dist load` tries that many mixes.
"""

import html
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from advice import (
    OFF_SITE,
    assert_a_name_is_a_place,
    assert_can_be_carried_out,
    assert_money_adds_up,
    result_in,
    rows_of,
    stock_in,
)
from small_sites import draw_site, write_orders, write_stock

import aislewright as aw

DRAWS = int(os.environ.get("AISLEWRIGHT_DRAWS", "3"))


def drawn_case(seed):
    """Write a site's files, and return the options that describe its work and those that steer the search."""
    random = np.random.default_rng(seed)

    def maybe(chance=0.4):
        return bool(random.random() < chance)

    size = {"doubles": random.integers(2, 5), "bays": random.integers(7, 12)}
    design = draw_site("plan.dxf", **size, shelving=maybe(), depots=1 + maybe(0.3), named=maybe(0.7))
    pick_levels = int(random.integers(1, 4)) if maybe() else None
    fill, days = random.choice([0.5, 0.75, 0.9, 1.0]), 28 * maybe()
    shared, pins = 25 * maybe(), 5 * maybe()
    skus = write_stock("stock.csv", design, random, fill, shared, pins, pick_levels, maybe(0.7))
    write_orders("orders.csv", skus, random, days=days)

    work = {"orders": "orders.csv", "stock": "stock.csv" if maybe(0.85) else None, "pick-levels": pick_levels}
    work |= {"batch": 3 if maybe(0.3) else None, "one-way": "alternate" if maybe(0.25) else None}
    work |= {"end": 0.5 if maybe(0.1) else None, "levels": 4}
    if not work["stock"] and pick_levels:
        write_orders("orders.csv", skus[: (design.locations["level"] <= pick_levels).sum()], random, days=days)
    search = {"capacity": random.choice(["100%", "90%", "80%"]), "pickers": 8 if maybe(0.25) else None}
    if maybe(0.6):
        search |= {"wage": 24, "orders-per-year": None if days else 40_000, "move-cost": random.choice([20, 400])}
        search |= {"sku-move-cost": 3 if maybe(0.6) else None}
    flags = ["--no-tunnels"] if maybe() else []
    if maybe(0.5):
        flags += [
            "--choices",
            write_edits("edits.toml", random, 3 + 2.7 * size["bays"], 3 + 5.4 * size["doubles"], pins),
        ]
    plan = "plan.dxf"
    if np.random.default_rng([seed, 1]).random() < 0.4 or seed == 1:
        plan, work = as_a_folder("client", design, work, np.random.default_rng([seed, 2]))
    return plan, words_of(work), [*words_of(search), *flags]


def as_a_folder(name, design, work, random):
    """Put the files into a folder, with a master without coordinates. Return it, and the options that are left."""
    folder, bins, work = Path(name), design.locations, dict(work)
    folder.mkdir()
    for file in filter(None, ("plan.dxf", work.pop("orders"), work.pop("stock"))):
        shutil.copy(file, folder)
    master = pd.DataFrame({"Location": [*bins["name"], *(f"Z90-{bay:02}-1" for bay in range(1, 60))]})
    if work["pick-levels"] and random.random() < 0.7:
        master["Usage"] = np.where(bins["level"].reindex(master.index) > work.pop("pick-levels"), "RESERVE", "PICK")
    master.to_csv(folder / "master.csv", index=False)
    is_named = "P" in set(bins["name"].str[0])
    return name, work | {"flip": None if is_named else random.choice(["end", "side", "order"])}


def write_edits(path, random, width, depth, pins):
    """Write a cut, a tunnel or a turned half of the pallet racks, from which a search without pins may start."""
    x = round(3 + 2.7 * (random.integers(2, 4) + 0.5), 2)
    cut = f'[[edits]]\ndo = "cut"\nends = [[{x}, 1], [{x}, {depth - 1}]]\n'
    tunnel = f'[[edits]]\ndo = "tunnel"\nat = [{x}, 3.5]\n'
    turn = f'[[edits]]\ndo = "turn"\nat = [{width - 2}, 5]\nangle = 90\n'
    edits = [cut, tunnel, cut + turn][random.integers(3)]
    Path(path).write_text(
        f"search_from_edits = {str(random.random() < 0.5 and not pins).lower()}\n{edits}", encoding="utf-8"
    )
    return path


def words_of(options):
    return [str(word) for name, value in options.items() if value is not None for word in (f"--{name}", value)]


def as_read(path):
    stock = aw.read_stock(path).stock
    return dict(zip(zip(stock.bins, stock.skus, strict=True), stock.quantities, strict=True))


@pytest.mark.parametrize("seed", [pytest.param(seed, marks=[pytest.mark.slow] * (seed > 0)) for seed in range(DRAWS)])
def test_the_advice_holds_and_is_the_same_everywhere(cli, seed):
    plan, work, search = drawn_case(seed)
    status, terminal, errors = cli("optimize", plan, *work, *search, "--evaluations", 90, "-o", "out")
    assert status == 0, errors
    folder = Path("out")
    result, report = result_in(folder), html.unescape((folder / "report.html").read_text(encoding="utf-8"))
    assert_money_adds_up(result)
    assert ("--choices" in search) == any(option["name"] == "your layout" for option in result["options"])

    cells = re.sub(r"<[^>]+>", " ", report.partition("<body>")[2].partition("<h2>The layout")[0])
    for text in (terminal, cells):
        assert result["verdict"] in text
        for option in result["options"][1:]:
            money = [] if not option["yearly_saving"] else [f"{option[key]:,.0f}" for key in ("cost", "yearly_saving")]
            figures = [f"{option['mean_tour']:,.1f} m", f"{option['saving_against_today']['saving_percent']:.1f}%"]
            assert [figure for figure in (*figures, *money) if figure not in text] == []

    for option in result["options"]:
        own = (folder / option["plan"]).parent
        assert_a_name_is_a_place(folder, option)
        assert len(rows_of(own / "locations.csv")) == option["locations"] + option["unreachable"]
        if option["recommended"]:
            assert (folder / "locations.csv").read_bytes() == (own / "locations.csv").read_bytes()
        if option["bins_lacking"]["pins"]:
            assert (option["name"], option["recommended"]) == ("your layout", False)
            assert "removes pinned bins" in terminal
        elif "--stock" in work or Path(plan, "stock.csv").is_file():
            assert_can_be_carried_out(folder, option, Path("stock.csv"))
            final = stock_in(own / "stock.csv")
            assert as_read(own / "stock.csv") == final
            assert as_read(own / "locations.csv") == {key: held for key, held in final.items() if key[0] != OFF_SITE}
        if option["kind"] == "reslot" and result["moves"]:
            swaps = rows_of(folder / "moves.csv")
            assert [swap for swap in swaps if (swap["to"], swap["sku"]) not in final] == []

    last, exported = folder / result["options"][-1]["plan"], work
    if Path(plan).is_dir():  # an export has the bins, but not the other tables
        tables = {name: file if (file := Path(plan, f"{name}.csv")).is_file() else None for name in ("orders", "stock")}
        exported = [*(work[: work.index("--flip")] if "--flip" in work else work), *words_of(tables)]
    for command in (("evaluate", last), ("compare", plan, last), ("simulate", "out/design.gpkg", "--pickers", 2)):
        status, _, errors = cli(*command, *(work if plan in command else exported))
        assert status == 0, (command, errors)
    if accepted := re.search(r"--capacity (\d+%) accepts that(, and measures all options again)?", result["verdict"]):
        again = ["--capacity", accepted[1], "--evaluations", 90, "-o", "again"]
        assert cli("optimize", plan, *work, *search, *again)[0] == 0
        second = result_in(Path("again"))
        assert all(option["keeps_capacity"] for option in second["options"] if option["recommended"])
        assert second["changed"] or accepted[2]
