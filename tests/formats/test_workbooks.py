import re
import tracemalloc
from datetime import datetime

import pytest
from workbooks import KINDS, Fault, Number, Page, rewrite, write_workbook

from aislewright.formats.orders import read_orders
from aislewright.formats.orders.stock import read_stock
from aislewright.formats.tables import read_rows, read_sheets
from aislewright.model.assumptions import warnings_in
from aislewright.model.errors import InputError

HEADER = ["Order", "SKU"]
TABLE = [HEADER, [1, "A"], [1, "B"], [2, "C"]]
ORDERS = {"1": {"A", "B"}, "2": {"C"}}
every_kind = pytest.mark.parametrize("kind", KINDS)


def lists(demand):
    spans = zip(demand.orders, demand.starts, demand.starts[1:], strict=False)
    return {order: {demand.skus[sku] for sku in demand.picks[start:end]} for order, start, end in spans}


@pytest.fixture
def book(tmp_path, kind):
    return lambda rows, **more: write_workbook(tmp_path, kind, Lines=Page(rows, **more))


@every_kind
def test_cells_read_as_shown(book):
    row = [Number("45", "00000"), 45, 1.5, "007", "a < b", datetime(2026, 3, 2), datetime(2026, 3, 2, 8, 30)]
    assert read_rows(book([row]))[0] == [["00045", "45", "1.5", "007", "a < b", "2026-03-02", "2026-03-02 08:30:00"]]


@every_kind
def test_a_bin_merged_over_its_skus_holds_them_all(book):
    rows = [["SKU", "Bin"], ["A", "B-1"], ["B"], ["C"], ["D", "B-2"], ["E"], ["F"]]
    demand = read_stock(book(rows, merges=[(1, 3, 1, 1), (4, 5, 1, 1)]), list_size=2)
    held = dict(zip(demand.stock.skus, demand.stock.bins, strict=True))
    assert held == {"A": "B-1", "B": "B-1", "C": "B-1", "D": "B-2", "E": "B-2"}
    assert "merged over rows counts in each, which fills 3 cells" in " ".join(demand.assumptions)


@every_kind
def test_a_merged_title_and_a_tall_row_are_there_once(book):
    rows = [["Order"], [], [*HEADER, "Qty"], [1, "A", 2], [], [2, "B", 1]]
    path = book(rows, merges=[(0, 1, 0, 2), *((3, 4, column, column) for column in range(3))])
    assert read_rows(path)[0] == [["Order", "", ""], [*HEADER, "Qty"], ["1", "A", "2"], ["2", "B", "1"]]


@every_kind
def test_a_header_merged_over_two_rows(book):
    rows = [[*HEADER, "Weight"], [None, None, "net", "gross"], *TABLE[1:]]
    assert lists(read_orders(book(rows, merges=[(0, 1, 0, 0), (0, 1, 1, 1), (0, 0, 2, 3)]))) == ORDERS


@pytest.mark.parametrize("kind", ["xlsx", "strict.xlsx", "ods"])
@pytest.mark.parametrize("first", [9007199254740992, 202603101200000000, 10**24])
def test_long_numbers_keep_their_digits(book, first):
    codes = [str(first + step) for step in range(3)]
    demand = read_orders(book([HEADER, *([Number(code), Number(code)] for code in codes)]))
    assert lists(demand) == {code: {code} for code in codes}
    assert not warnings_in(demand.assumptions)


@every_kind
@pytest.mark.parametrize("written", ["2.026031012E+17", "1.23456789012345E+17", "1E+18"])
def test_rounded_numbers_are_refused(book, written):
    with pytest.raises(InputError, match=r"row 2 .* rounded.* as text"):
        read_orders(book([HEADER, [Number(written), "A"], [Number(written), "B"]]))
    assert lists(read_orders(book([[*HEADER, "Label"], [1, "A", Number(written)]]))) == {"1": {"A"}}


@every_kind
def test_numbers_that_all_end_in_zeros_after_15_digits_are_a_warning(book):
    demand = read_orders(book([HEADER, [Number("1234567890123450"), "A"], [Number("1234567890123460"), "B"]]))
    assert "seem rounded after 15 digits" in warnings_in(demand.assumptions)[0]


@every_kind
@pytest.mark.parametrize("error", ["#N/A", "#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#SPILL!"])
def test_lines_with_an_error_are_left_out(book, kind, error):
    fault = Fault("#NUM!" if (kind, error) == ("xls", "#SPILL!") else error)
    assert lists(read_orders(book([HEADER, [1, "A"], [fault, "X"], [2, "C"], [3, fault]]))) == {"1": {"A"}, "2": {"C"}}


@every_kind
@pytest.mark.parametrize(("down", "right"), [(True, False), (False, True), (True, True)])
def test_a_stray_cell_costs_little(book, kind, down, right):
    last_row, last_column = (2**16 - 1, 255) if kind == "xls" else (2**20 - 1, 2**14 - 1)
    row = last_row if down else 0
    rows = [HEADER, [1, Number("7", "000")], [None, "B"], [Fault("#N/A"), "X"], *([n, "C"] for n in range(2, 99))]
    path = book(rows, merges=[(1, 2, 0, 0)], strays={(row, last_column if right else 1): "x"})
    tracemalloc.start()
    try:
        (sheet,), _ = read_sheets(path)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
    assert len(sheet) == max(row + 1, len(rows))
    assert len(sheet.cells) < 300
    assert lists(read_orders(path)) == {"1": {"007", "B"}} | {str(n): {"C"} for n in range(2, 99)}


@pytest.mark.parametrize("kind", ["xlsx"])
@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: xml.replace(b'"', b"'"),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: re.sub(rb'<c (r="\w+") ([^>]*)>', rb"<c \2 \1>\n ", xml),
        lambda xml: re.sub(rb'<c r="[AB]\d"', b"<c", xml),
        lambda xml: xml.replace(b"<v>", b"<f>A1</f><v>"),
    ],
)
def test_other_spellings_of_a_sheet(book, respell):
    rows = [HEADER, [Number("202603101200000001"), Number("7", "000")], [Fault("#REF!"), "B"]]
    path = book(rows, strays={(999_999, 700): "x"})
    rewrite(path, respell, only="worksheets/")
    assert read_rows(path)[0][1:3] == [["202603101200000001", "007", "", ""], ["#N/A", "B", "", ""]]


@pytest.mark.parametrize("kind", ["ods"])
def test_repeated_cells_are_read_unless_they_fill_the_sheet(book):
    def repeated(rows, columns):
        path = book([["x"]])
        row = b'<table:table-row table:number-rows-repeated="%d">' % rows
        cell = b'table:number-columns-repeated="%d" table:number-rows-spanned' % columns
        rewrite(path, lambda xml: xml.replace(b"<table:table-row>", row).replace(b"table:number-rows-spanned", cell))
        return path

    assert read_rows(repeated(3, 2))[0] == [["x", "x"]] * 3
    with pytest.raises(InputError, match="'x' in row 1 is repeated over millions of cells"):
        read_rows(repeated(2**20, 1024))


@every_kind
@pytest.mark.parametrize(
    "cover", [[], [["Picks of March"]], [["Report", "Picks"], ["From", "2026-03-01"], ["By", "Ann"]]]
)
def test_a_hidden_sheet_is_read_if_no_other_holds_a_table(tmp_path, kind, cover):
    demand = read_orders(write_workbook(tmp_path, kind, Cover=Page(cover), Data=Page(TABLE, hidden=True)))
    assert lists(demand) == ORDERS
    assert "The hidden sheet 'Data' is read" in " ".join(demand.assumptions)


@every_kind
@pytest.mark.parametrize(("rows", "orders"), [([HEADER, [7, "X"]], {"7": {"X"}}), (TABLE[1:], ORDERS)])
def test_a_hidden_sheet_beside_a_table_is_left_out(tmp_path, kind, rows, orders):
    demand = read_orders(write_workbook(tmp_path, kind, Old=Page([*TABLE, [3, "D"]], hidden=True), New=Page(rows)))
    assert lists(demand) == orders
    assert "The hidden sheet 'Old' is left out." in demand.assumptions


@every_kind
def test_errors_and_rounded_numbers_in_a_stock_list(book):
    rows = [["SKU", "Bin", "Pinned"], ["A", "B-1", Fault("#N/A")], ["B", Fault("#REF!")], ["C", "B-2"]]
    assert list(read_stock(book(rows), list_size=1).stock.bins) == ["B-1", "B-2"]
    with pytest.raises(InputError, match="rounded"):
        read_stock(book([*rows, [Number("2.026031012E+17"), "B-3"]]), list_size=1)
