from datetime import UTC, datetime

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from aislewright.formats.orders import read_orders
from aislewright.formats.tables import read_rows
from aislewright.model.errors import InputError

NOON = int(datetime(2026, 3, 2, 12, tzinfo=UTC).timestamp()) * 1000
UNKNOWN = pa.timestamp("ms", "W. Europe Standard Time")


@pytest.fixture
def parquet(tmp_path):
    def parquet(**columns):
        pq.write_table(pa.table({"Order": [1, 2], "SKU": ["A", "B"]} | columns), tmp_path / "orders.parquet")
        return tmp_path / "orders.parquet"

    return parquet


@pytest.mark.parametrize(("zone", "hour"), [("utc", 12), ("europe/berlin", 13), ("+02:00", 14), ("Mars/Base", 12)])
def test_times_are_by_the_clock_of_their_zone(parquet, zone, hour):
    demand = read_orders(parquet(Date=pa.array([NOON] * 2, pa.timestamp("ms", zone))))
    assert str(demand.times[0]) == f"2026-03-02T{hour}:00:00"
    assert ("read as UTC" in " ".join(demand.assumptions)) == (zone == "Mars/Base")


@pytest.mark.parametrize(
    ("column", "text"),
    [
        (pa.array([[NOON], None], pa.list_(UNKNOWN)), "2026-03-02 12:00:00.000"),
        (pa.array([[1.0, 2.5], None]), "1;2.5"),
        (pa.array([{"style": "P7", "size": 9}, None]), "P7/9"),
        (pa.array(["a", None]).dictionary_encode(), "a"),
        (pa.array([b"Gr\xf6", None]).view(pa.string()), r"Gr\xf6"),
        (pa.array([2**64 - 1, None], pa.uint64()), "18446744073709551615"),
        (pa.array([True, None]), "True"),
        (pa.nulls(2), ""),
    ],
)
def test_any_type_is_text(parquet, column, text):
    assert [row[2] for row in read_rows(parquet(Other=column))[0]] == ["Other", text, ""]


def test_a_column_without_a_text_does_not_stop_the_others(parquet):
    demand = read_orders(parquet(Other=pa.array([[("a", NOON)], None], pa.map_(pa.string(), UNKNOWN))))
    assert demand.skus == ["A", "B"]
    assert "Column 'Other' cannot be read as text" in " ".join(demand.assumptions)


@pytest.mark.parametrize("orders", [pa.array([2.026031012e17] * 2), pa.array([20260310.0] * 2, pa.float32())])
def test_floats_too_long_for_their_digits_are_refused(parquet, orders):
    with pytest.raises(InputError, match="rounded"):
        read_orders(parquet(Order=orders))
