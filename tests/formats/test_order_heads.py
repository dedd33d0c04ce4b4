import pytest

from aislewright.formats.orders import read_orders
from aislewright.model.assumptions import warnings_in

REPORT = "Order,Status,SKU,Zone\n1,Done,A,\n,,B,Bulk\n2,Open,C,Bulk\n,,D,\n3,,E,\n,,F,\n"
EVERY_LINE = "Order,Status,SKU,Zone\n1,Done,A,\n1,,B,Bulk\n2,Open,C,Bulk\n2,,D,\n3,,E,\n3,,F,\n"
OWN_ROW = "Order,Status,SKU,Zone\n1,Done,,\n,,A,\n,,B,Bulk\n2,Open,,\n,,C,Bulk\n,,D,\n3,,,\n,,E,\n,,F,\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "orders.csv").write_text(text)
        return read_orders(tmp_path / "orders.csv", **options)

    return read


@pytest.mark.parametrize("text", [REPORT, EVERY_LINE, OWN_ROW])
@pytest.mark.parametrize(
    ("where", "skus"),
    [
        (["Status=Done"], "AB"),
        (["Status!=Open"], "ABEF"),
        (["Status="], "EF"),
        (["Zone=Bulk"], "BC"),
        (["Zone!=Bulk"], "ADEF"),
        (["Zone!=Bulk", "Status=Open"], "D"),
    ],
)
def test_filters_see_the_first_row_of_an_order_but_not_of_a_line(read, text, where, skus):
    demand = read(text, where=where)
    assert demand.skus == list(skus)
    assert ("filled on the first row" in " ".join(demand.assumptions)) == ("Status" in where[-1])


def test_a_rare_value_on_a_first_row_is_that_lines_own(read):
    demand = read("Order,SKU,Flag\n1,A,x\n,B,\n2,C,\n,D,\n3,E,\n,F,\n", where=["Flag!=x"])
    assert demand.skus == list("BCDEF")
    assert "taken to hold for their own line" in " ".join(demand.assumptions)


def test_sites_on_rows_of_their_own_are_a_mixture(read):
    assert "mix sites" in warnings_in(read(OWN_ROW.replace("Status", "Site")).assumptions)[0]


@pytest.mark.parametrize("above", ["Data starts below,,\n", ",,X\n", "One,,\nTwo,,\n"])
def test_rows_before_the_first_order(read, above):
    demand = read(f"Remark,Order,SKU\n{above},1,A\n,,B\n,2,C\n,,D\n")
    assert (demand.skus, list(demand.list_sizes)) == (list("ABCD"), [2, 2])


def test_the_lines_of_an_order_that_is_an_error_join_no_other(read):
    demand = read("Order,SKU,Qty\n1,,\n,A,1\n#NUM!,,\n,B,1\n#NUM!,,\n,C,1\n2,,\n,D,1\n")
    assert demand.skus == ["A", "D"]


def test_blanks_among_orders_that_recur_are_missing_orders(read):
    demand = read("Order,SKU\n1,A\n2,B\n,X\n1,C\n2,D\n1,E\n")
    assert demand.skus == list("ABCDE")


def test_a_cell_far_below_joins_no_order(read):
    assert read("Order,SKU\n1,A\n,B\n" + "\n" * 500 + ",X\n").skus == ["A", "B"]


@pytest.mark.parametrize("first", ["", "X"])
def test_the_date_and_the_tour_outlast_a_first_row_that_is_no_pick(read, first):
    heads = [(1, "2026-03-02", "W1"), (2, "2026-03-02", "W1"), (3, "2026-03-04", "#N/A"), (4, "2026-03-05", "#N/A")]
    rows = "".join(f"{order},{date},{wave},{first},0\n,,,A,1\n,,,B,1\n" for order, date, wave in heads)
    demand = read("Order,Date,Wave,SKU,Qty\n" + rows, tour_column="Wave")
    assert [str(time)[:10] for time in demand.times] == [date for _, date, _ in heads]
    assert list(demand.tours) == [0, 0, 1, 2]
