"""One schema and one reader of numbers serve Python, the command line, the sheets and the studio."""

import inspect
import json
import pickle

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_sites import draw_site

import aislewright as aw
from aislewright.cli import aislewright
from aislewright.model import settings
from aislewright.model.assumptions import Weight
from aislewright.model.typed import as_typed, number, whole_number
from aislewright.model.units import to_metres
from aislewright.search.experiments.row import COLUMNS


@pytest.mark.parametrize(
    ("typed", "value"),
    [("24,50", 24.5), ("24.50", 24.5), ("150 000", 150_000), ("1.234.567", 1_234_567), ("1,234.5", 1234.5),
     ("1.234,5", 1234.5), ("1'500", 1500), ("0,125", 0.125), ("1e5", 1e5), ("−3", -3), ("1234.567", 1234.567)],
)  # fmt: skip
def test_a_number_is_read_as_people_type_it(typed, value):
    assert number(typed, "--wage") == value


@pytest.mark.parametrize("typed", ["150.000", "1,500", "1,23,4", "1.2.3", "12 34", "nan", "inf", "", "two", "1e999"])
def test_what_is_no_number_or_could_be_two_is_refused(typed):
    with pytest.raises(aw.InputError, match="--wage"):
        number(typed, "--wage")


def test_what_a_value_can_be_settles_some_doubts():
    assert (whole_number("2,000", "--lists"), to_metres("2.700", below=100), to_metres("2,7 m")) == (2000, 2.7, 2.7)
    for read, typed in ((whole_number, "2.000"), (to_metres, "2.700mm")):
        with pytest.raises(aw.InputError, match="two ways"):
            read(typed, "m")


@given(st.integers(0, 10**9), st.integers(0, 4))
def test_a_number_that_is_offered_reads_back(digits, decimals):
    assert number(as_typed(digits / 10**decimals), "--wage") == pytest.approx(digits / 10**decimals)


def test_every_option_of_optimize_is_a_setting_and_a_column_of_a_sheet():
    own = {"plan", "output", "animation", "save_choices", "as_json", "units"}
    names = {option.name for option in aislewright.commands["optimize"].params} - own
    assert names <= settings.SETTINGS.keys()
    assert names - COLUMNS.keys() == {"workers", "scheduler"}


@pytest.mark.parametrize(
    ("function", "groups"),
    [
        (aw.read, (settings.DRAWING, settings.RULES)),
        (aw.read_orders, (settings.COLUMNS, [settings.STOCK, settings.COLUMN])),
        (aw.new, (settings.BUILDING, [settings.DEPOT_AT, settings.TRUCK])),
    ],
)
def test_a_function_that_spells_out_its_keywords_has_those_of_the_schema(function, groups):
    keywords = {name for name, one in inspect.signature(function).parameters.items() if one.kind == one.KEYWORD_ONLY}
    assert keywords == {setting.keyword for group in groups for setting in group}


def test_the_command_line_and_python_refuse_alike(cli, sample):
    with pytest.raises(aw.InputError, match="write 150000 or 150") as refusal:
        aw.optimize(sample, orders_per_year="150.000")
    assert cli("optimize", "-o", "out", "--orders-per-year", "150.000")[::2] == (2, f"Error: {refusal.value}\n")
    with pytest.raises(aw.InputError, match="did you mean wage"):
        aw.optimize(sample, wages=24)


def test_a_sheet_takes_one_way_aisles_and_notices_another_stock_file(cli, tmp_path):
    bins = draw_site(tmp_path / "plan.dxf").locations["name"]
    (tmp_path / "orders.csv").write_text("order,sku\n1,a\n1,b\n2,b\n")
    row = "plan.dxf,orders.csv,stock.csv,present"
    (tmp_path / "sheet.csv").write_text(f"plan,orders,stock,slotting,one_way\n{row},\n{row},alternate\n")
    words = "evaluate", "plan.dxf", "--orders", "orders.csv", "--stock", "stock.csv", "--slotting", "present", "--json"
    for places in (bins[[50, 100]], bins[[60, 230]]):
        pd.DataFrame({"bin": places, "sku": ["a", "b"]}).to_csv("stock.csv", index=False)
        expected = [json.loads(cli(*words, *more)[1])["mean_tour"] for more in ((), ("--one-way", "alternate"))]
        assert aw.experiment("sheet.csv", "study")["mean_tour"].tolist() == pytest.approx(expected)
        assert expected[0] < expected[1]


def test_an_assumption_keeps_its_key_and_weight_in_a_file_and_in_a_pickle(tmp_path):
    design = aw.new("chevron", locations=40)
    design.write(tmp_path / "plan.gpkg")
    for (guess,) in (aw.read(tmp_path / "plan.gpkg").assumptions, pickle.loads(pickle.dumps(design.assumptions))):
        assert (guess, guess.key, guess.weight) == (design.assumptions[0], "sizes", Weight.GUESS)
        assert "levels" in guess.answered_by
