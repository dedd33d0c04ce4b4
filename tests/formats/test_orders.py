import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aislewright.formats.orders import read_orders, write_orders
from aislewright.formats.tables import read_rows, write_table
from aislewright.model.demand import Demand, generate_orders
from aislewright.model.errors import InputError

LINES = "1001,00123,2\n1001,1E5,1\n1002,NA,3\n1002,na,1\n"
PLAIN = "Order,SKU,Qty\n" + LINES
ORDERS = {"1001": {"00123", "1E5"}, "1002": {"NA", "na"}}
FORMATS = ["csv", "tsv", "xlsx", "parquet"]


def lists(demand):
    spans = zip(demand.orders, demand.starts, demand.starts[1:], strict=False)
    return {order: {demand.skus[sku] for sku in demand.picks[start:end]} for order, start, end in spans}


def said(demand):
    return " ".join(demand.assumptions)


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8", **options):
        path = tmp_path / "orders.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return read_orders(path, **options)

    return read


@pytest.fixture
def workbook(tmp_path):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "orders.xlsx")
        return tmp_path / "orders.xlsx"

    return workbook


def test_retail_orders(data):
    demand = read_orders(data / "orders/online-retail.csv")
    assert (len(demand.orders), len(demand.skus), demand.list_sizes.max()) == (526, 2025, 250)
    assert "300 rows with a quantity of zero or less" in said(demand)
    assert demand.source.endswith("online-retail.csv")


def test_orders_with_present_locations(data):
    demand = read_orders(data / "orders/order-lines.csv")
    assert (len(demand.orders), len(demand.skus), len(demand.picks), len(demand.present)) == (3584, 1050, 5000, 1050)


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace(",", ";"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", " | "),
        PLAIN.replace(",", "  "),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", ",\r\n\r\n"),
        "sep=~\n" + PLAIN.replace(",", "~"),
        "Picks, March\nOrder:,all,Item:,all\n\n" + PLAIN,
        "Order,Item,\n" + PLAIN,
        "Order,SKU,Qty\n(no.),(code),pcs\n" + LINES,
        PLAIN.replace("1002,NA", "Page 1,of 2\nOrder,SKU,Qty\n1002,NA"),
        PLAIN + "Total,4,7\n\nPrinted by,Ann\n(4 rows affected)\n",
        PLAIN + ",Total,7\n",
        PLAIN.replace("1002,NA", "1001,Subtotal,3\n1002,NA") + "1002,Subtotal,4\n",
        PLAIN + "1003,,1\n1003,#N/A,1\n,B,1\n",
        PLAIN.replace("00123", '="00123"'),
        "Order,SKU\n1001,00123\n,1E5\n1002,NA\n,na\n",
        "1001,00123\n1001,1E5\n1002,NA\n1002,na",
        "1001,00123\n1001,1E5\n1002,NA\n1002,na\n\nConfidential,Acme Ltd",
        "My orders\n\n1001;00123\n1001;1E5\n1002;NA\n1002;na",
        'Order,SKU,Text\n1001,00123,"two,\nlines"\n1001,1E5,12" rule\n1002,NA,"Big" box\n1002,na,\n',
        "Order,Item,Material\n1001,10,00123\n1001,20,1E5\n1002,10,NA\n1002,20,na\n",
        "Order,Product,Product ID\n1001,Cup,00123\n1001,Cup,1E5\n1002,Pot,NA\n1002,Pot,na\n",
        "Auftrag;Artikel;Menge\n1001;00123;1,5\n1001;1E5;1.000,0\n1002;NA;0,5\n1002;na;2,0\n1003;X;0,0\n",
    ],
)
def test_layouts_of_the_same_orders(read, content):
    assert lists(read(content)) == ORDERS


@pytest.mark.parametrize(
    ("header", "sku", "encoding"),
    [
        ("order_id,item_code,quantity", "Größe", "utf-8-sig"),
        ("Sales Order,Part No.,Qty (pcs)", "Größe", "utf-16"),
        ("VBELN,MATNR,KWMENG", "Größe", "utf-16-be"),
        ("Auftragsnummer,Artikel-Nr.,Stück", "Größe", "cp1252"),
        ("N° de commande,Code article,Quantité", "Thé", "cp1252"),
        ("Nº Pedido,Código de artículo,Cantidad", "Piña", "cp1252"),
        ("Numero ordine,Codice articolo,Quantità", "Caffè", "cp1252"),
        ("Número do pedido,Produto,Quantidade", "Ação", "cp1252"),
        ("Ordernummer,Artikelcode,Aantal", "Eén", "utf-32"),
        ("SİPARİŞ NO,Ürün Kodu,Miktar", "Işık", "cp1254"),
        ("order,sku,qty", "Kağıt", "cp1254"),
        ("订单号,商品编码,数量", "螺丝", "gbk"),
        ("訂單編號,料號,數量", "螺絲", "big5"),
        ("order,sku,qty", "Молоко пастеризованное", "cp1251"),
    ],
)
def test_languages_and_encodings(read, header, sku, encoding):
    assert lists(read(f"{header}\n1,{sku},1\n2,B,-1\n", encoding)) == {"1": {sku}}


def test_stray_bytes_and_separate_accents_name_the_same_sku(read):
    demand = read("order,sku\n1,é\n2,e\u0301\n3,".encode() + b"\xe9\n")
    assert demand.skus == ["é"]


@pytest.mark.parametrize("quantity", ["0", "-1", "2-", "(3)", "−1", "0.00", "-1 pcs", "-1.234,5", "0e0"])
def test_returns_are_left_out(read, quantity):
    demand = read(f'{PLAIN}1003,X,"{quantity}"\n')
    assert lists(demand) == ORDERS
    assert "1 row with a quantity of zero or less, such as returns (row 6)" in said(demand)


def test_a_last_row_cut_short_is_left_out(read):
    demand = read(PLAIN + LINES * 3 + "1003,00")
    assert lists(demand) == ORDERS
    assert "cut short" in said(demand)


def test_near_twins_are_pointed_out(read):
    assert "such as 'NA' and 'na'" in said(read(PLAIN))


def test_a_line_without_a_quantity_is_a_pick(read):
    demand = read(PLAIN + "1003,TOTAL,\n")
    assert lists(demand) == ORDERS | {"1003": {"TOTAL"}}
    assert "1 row with no number" in said(demand)


@pytest.mark.parametrize("columns", [("Job", "thing", "HOW_MANY"), (1, 2, 3), ("1", "2", "3")])
def test_columns_by_name_or_number(read, columns):
    options = dict(zip(("order_column", "sku_column", "quantity_column"), columns, strict=True))
    assert lists(read(f"A title\nJob,Thing,How many\n{LINES}1003,X,0\n", **options)) == ORDERS


def test_columns_by_number_without_a_header(read):
    assert lists(read(LINES, order_column=1, sku_column=2)) == ORDERS
    assert lists(read("A,1\nB,1\n", sku_column=1)) == {"1": {"A", "B"}}


def test_present_location_is_the_most_picked(read):
    demand = read("order,sku,bin\n1,A,01-1\n2,A,02-1\n3,A,02-1\n3,B,03-1\n3,C,\n")
    assert demand.present == {"A": "02-1", "B": "03-1"}
    assert "1 SKU with several locations" in said(demand)
    assert "No location is given for 1 SKU" in said(demand)


@pytest.mark.parametrize(
    ("content", "baskets", "names"),
    [
        ("A,B,C\nB,C\nA\n", None, "123"),
        ("A,B,C\nB,C,\nA,,\n", None, "123"),
        ("Baskets of May\n\nA,B,C\nB,C\nA\nTotal,6\n", None, "345"),
        ("A B C\nB C\nA\n", None, "123"),
        ("Item 1,Item 2,Item 3\nA,B,C\nB,C\nA\n", None, "234"),
        ("Order,SKU1,SKU2,SKU3,Date\n7,A,B,C,May\n8,B,C,,May\n9,A,,,May\n", None, "789"),
        ("7,A,B,C\n8,B,C\n9,A\n", True, "789"),
        ('order,items\n7,"A, B, C"\n8,B;C\n9,A\n', True, "789"),
        ("order,items\n7,A,B,C\n8,B,C\n9,A\n", True, "789"),
        ("items\nA,B,C\nB,C\nA\n", True, "234"),
    ],
)
def test_baskets(read, content, baskets, names):
    assert lists(read(content, baskets=baskets)) == dict(zip(names, [{"A", "B", "C"}, {"B", "C"}, {"A"}], strict=True))


def test_workbook_numbers_read_as_shown(workbook):
    path = workbook(Lines=[["Title"], [], ["Order", "SKU"], [1.0, 123.0], [1, 45], [1, "007"], [1, 4006381333931]])
    book = openpyxl.load_workbook(path)
    book["Lines"]["B5"].number_format = "00000"
    book.save(path)
    assert lists(read_orders(path)) == {"1": {"123", "00045", "007", "4006381333931"}}


def test_sheets_with_one_header_are_joined(workbook):
    header = ["Order", "SKU"]
    demand = read_orders(workbook(Notes=[["Exported"]], May=[header, [1, "A"]], June=[header, [1, "B"], [2, "C"]]))
    assert lists(demand) == {"1": {"A", "B"}, "2": {"C"}}
    assert "'Notes'" in said(demand)


def test_sheets_in_doubt_stop(workbook):
    header = ["Order", "SKU"]
    with pytest.raises(InputError, match="earlier sheet's order numbers"):
        read_orders(workbook(May=[header, [1, "A"], [2, "A"]], June=[header, [1, "B"], [2, "C"]]))
    path = workbook(Sales=[header, [1, "A"]], Purchases=[["Order", "Part"], [2, "B"]])
    with pytest.raises(InputError, match="which of the sheets 'Sales', 'Purchases'"):
        read_orders(path)
    assert lists(read_orders(path, sku_column="Part")) == {"2": {"B"}}


def test_parquet_types(tmp_path):
    path = tmp_path / "orders.parquet"
    pd.DataFrame({"order": [1, 1, 2], "sku": [4006381333931.0, 5.0, None]}).to_parquet(path)
    assert lists(read_orders(path)) == {"1": {"4006381333931", "5"}}
    pd.DataFrame({"order": [1, 2], "items": [["A", "B"], ["B"]]}).to_parquet(path)
    assert lists(read_orders(path, baskets=True)) == {"1": {"A", "B"}, "2": {"B"}}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        (" \n,,\n", {}, "blank"),
        ("Order,SKU\n", {}, "no order lines"),
        ("Order,SKU\n", {"baskets": True}, "no order lines"),
        ("Order,SKU,Qty\n1,A,0\n", {}, "no order lines.*zero or less"),
        (bytes(range(256)) * 9, {}, "binary"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", {}, "damaged, cut short"),
        ("<html><table>", {}, "HTML"),
        ("foo,bar\n1,A\n", {}, "'foo', 'bar'.*--order-column and --sku-column"),
        ("sku,qty\nA,1\n", {}, "holds the order"),
        (LINES, {}, "no header.*--order-column and --sku-column"),
        ("".join(f"S{n % 7},{n // 3}\n" for n in range(30)), {}, "does not look like orders"),
        ("Order,Sales order,SKU\n1,5,A\n2,5,B\n", {}, "could each hold the order"),
        ("Order,Item\n" + "".join(f"{n},10\n{n},20\n" for n in range(9)), {}, "holds the SKU"),
        ("order,items\n1,A;B\n2,B;C\n", {}, "--baskets"),
        ("milk,tea,jam\n" + "0,1,0\n1,1,1\n" * 9, {"baskets": True}, "too often"),
        ("Order,Text,SKU\n1,Cup,A\n1,Cup, red,B\n2,Pot,C\n", {}, "row 3 has more cells"),
        ('Order,SKU,Text\n1,A,"Cup\n2,B,Pot\n', {}, "line 2 opens a quote"),
        ('Order,SKU,Text\n1,A,"Cup\n2,B,Rule 12"\n', {}, "line 2 opens a quote"),
        ("Order,SKU\n1,4.00638E+12\n", {}, "row 2.*rounded"),
        (PLAIN, {"sku_column": "Code"}, "no column 'Code'.*--sku-column"),
        (PLAIN, {"order_column": 0}, "from 1 to 3"),
        (PLAIN, {"order_column": 2, "sku_column": "SKU"}, "two roles"),
        (PLAIN, {"baskets": True, "quantity_column": 3}, "baskets have no quantity"),
        ("Order,SKU,Text\n1,A,Cup\n", {"quantity_column": 3}, "'Cup' in row 2"),
    ],
)
def test_faults_are_one_line(read, tmp_path, content, options, message):
    with pytest.raises(InputError, match=message) as fault:
        read(content, **options)
    assert str(fault.value).startswith(f"{tmp_path / 'orders.csv'}: ")
    assert "\n" not in str(fault.value)


@pytest.mark.parametrize("suffix", ["xlsx", "parquet"])
def test_missing_and_truncated_files(tmp_path, suffix):
    path = tmp_path / f"orders.{suffix}"
    with pytest.raises(InputError, match="no such file"):
        read_orders(path)
    write_orders(generate_orders(20, 10, 3), path)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(InputError, match="cut short"):
        read_orders(path)


@pytest.mark.parametrize("suffix", FORMATS)
def test_written_orders_read_back(tmp_path, suffix):
    skus = ["=1+1", "'=1+1", "'a", "-5", "@x", "00123", "1E5", "NA", "1.50", 'a,"b"', "a;b", "螺丝", "x\ny", '="1"']
    for demand in Demand.from_lines(["007"] * 7 + ["+7"] * 7, skus), generate_orders(50, 40, 3):
        write_orders(demand, tmp_path / f"orders.{suffix}")
        assert lists(read_orders(tmp_path / f"orders.{suffix}")) == lists(demand)


@given(st.lists(st.tuples(*[st.text("a1,;|\"'=-é", min_size=1, max_size=5)] * 2), min_size=1, max_size=9))
def test_punctuation_survives_csv(tmp_path_factory, lines):
    path = tmp_path_factory.getbasetemp() / "punctuation.csv"
    demand = Demand.from_lines([f"o{order}" for order, _ in lines], [sku for _, sku in lines])
    write_orders(demand, path)
    assert lists(read_orders(path, baskets=False)) == lists(demand)


@pytest.mark.parametrize("suffix", FORMATS)
def test_tables_read_back(tmp_path, suffix):
    path = tmp_path / f"table.{suffix}"
    write_table(pd.DataFrame({"=name": ["=1+1", "00123", None], "x": [-1.5, None, 2.5], "any": [1, "a", None]}), path)
    assert read_rows(path)[0] == [["=name", "x", "any"], ["=1+1", "-1.5", "1"], ["00123", "", "a"], ["", "2.5", ""]]


def test_text_is_never_a_formula(tmp_path):
    frame = pd.DataFrame({"sku": ["=1+1", "00123"], "x": [-1, 2]})
    write_table(frame, tmp_path / "t.csv")
    write_table(frame, tmp_path / "t.xlsx")
    assert (tmp_path / "t.csv").read_text().split() == ["sku,x", "'=1+1,-1", "00123,2"]
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [("=1+1", "s"), (-1, "n")]


def test_a_refused_write_leaves_nothing(tmp_path):
    with pytest.raises(InputError, match="not a table format"):
        write_orders(generate_orders(5, 2, 2), tmp_path / "orders.doc")
    with pytest.raises(InputError, match="control characters"):
        write_orders(Demand.from_lines(["1"], ["a\1"]), tmp_path / "orders.xlsx")
    assert not list(tmp_path.iterdir())
