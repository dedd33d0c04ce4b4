"""A site's folder: what each file is taken for, how they join, and which bins are pick faces."""

import json
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest

import aislewright as aw

KINDS = {
    "layout.dxf": "plan",
    "locations.csv": "bins",
    "items.csv": "items",
    "stock.csv": "stock",
    "picks.csv": "orders",
    "tasks.csv": "tasks",
}
EXPORTS = Path(os.environ.get("AISLEWRIGHT_TEST_DATA", "nowhere")).resolve() / "exports"
CASES = [
    pytest.param(file.parent, case, id=case["name"])
    for file in sorted(EXPORTS.glob("*/expected.json"))
    for case in json.loads(file.read_text(encoding="utf-8"))
    if case["name"] not in ("sheet-as-map", "svg-plan")  # grids and SVG are not read
]


@pytest.fixture
def site(cli, samples):
    return Path(shutil.copytree(samples / "site", "site"))


@pytest.fixture
def answer(cli):
    def run(*words):
        status, out, err = cli(*words, "--json")
        assert status == 0, err
        return json.loads(out)

    return run


def table(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def rewrite(path, change):
    change(table(path)).to_csv(path, index=False)


def kinds(found):
    return {Path(file["path"]).name: file["kind"] for file in found["files"]}


def shares(found):
    return [(found[name]["rows"], found[name]["share"]) for name in ("lines", "stock", "tasks")]


def whole(site):
    return [(len(table(site / name)), 1) for name in ("picks.csv", "stock.csv", "tasks.csv")]


def test_each_file_is_known_by_its_content_and_the_counts_are_the_files(site, answer):
    master, expected = table(site / "locations.csv"), whole(site)
    for number, name in enumerate(KINDS):
        (site / name).rename(site / f"{number}{Path(name).suffix}")
    found, usage = answer("import", site), master["Usage"].value_counts()
    assert list(kinds(found).values()) == list(KINDS.values())
    assert sorted(kinds(found)) == list(kinds(found))
    bins = usage["PICK"] + usage["RESERVE"]
    assert found["bins"] == {
        "listed": bins,
        "matched": bins,
        "left_over": 0,
        "pick": usage["PICK"],
        "reserve": usage["RESERVE"],
    }
    assert shares(found) == expected


@pytest.mark.slow
def test_one_workbook_may_hold_all_tables(site, answer):
    expected = whole(site)
    with pd.ExcelWriter(site / "export.xlsx") as book:
        for file in sorted(site.glob("*.csv")):
            table(file).to_excel(book, sheet_name=file.stem, index=False)
            file.unlink()
    assert shares(answer("import", site)) == expected
    named = "--column", "bins.usage=Usage", "--column", "stock.quantity=On Hand"
    assert shares(answer("import", site, *named)) == expected


@pytest.mark.slow
def test_files_of_one_kind_are_joined_and_their_overlap_counts_once(site, answer):
    expected, before = whole(site), answer("evaluate", site, "--slotting", "present")
    (site / "wms").mkdir()
    for name, overlap in (("picks", 300), ("locations", 0), ("stock", 0), ("tasks", 20)):
        rows = table(site / f"{name}.csv")
        rows.iloc[: len(rows) // 2 + overlap].to_csv(site / f"{name}.csv", index=False)
        rows.iloc[len(rows) // 2 :, :: -1 if name != "tasks" else 1].to_csv(
            site / "wms" / f"{name}.csv", index=False, sep=";"
        )
    assert shares(answer("import", site)) == expected
    assert answer("evaluate", site, "--slotting", "present")["mean_tour"] == before["mean_tour"]


@pytest.mark.slow
def test_what_is_not_used_is_named_and_results_are_passed_over(site, answer, samples):
    rewrite(
        shutil.copy(site / "stock.csv", site / "stock-2019.csv"),
        lambda rows: rows.assign(Item=rows["Item"].iloc[::-1].array),
    )
    os.utime(site / "stock-2019.csv", (1, 1))
    shutil.copy(samples / "unit-load.dxf", site / "annex.dxf")
    (site / "offer.pdf").write_bytes(b"%PDF")
    (site / "staff.csv").write_text("Name,Shift\nA,early\nB,late\n")
    (site / "out").mkdir()
    (site / "out/report.html").touch()
    shutil.copy(samples / "orders.csv", site / "out")
    found = answer("import", site)
    assert kinds(found) == KINDS
    unused = [note.split(": ")[1] for note in found["assumptions"] if note.startswith("Not used")]
    assert sorted(unused) == ["annex.dxf", "offer.pdf", "staff.csv", "stock-2019.csv"]
    assert len(answer("evaluate", site, "--slotting", "present")["warnings"]) == 3


@pytest.mark.slow
def test_unknown_headings_are_found_by_their_values_or_named(site, answer):
    expected = whole(site)
    rewrite(site / "locations.csv", lambda rows: rows.set_axis(["p", "q", "r", "s"], axis=1))
    rewrite(site / "stock.csv", lambda rows: rows.set_axis(["Wo", "Was", "On Hand"], axis=1))
    rewrite(site / "picks.csv", lambda rows: rows.rename(columns={"Location": "Woher"}))
    rewrite(site / "tasks.csv", lambda rows: rows.iloc[300:].set_axis(["k", "Item", "a", "b"], axis=1))
    found = answer("import", site)
    assert (kinds(found), shares(found), found["bins"]["reserve"]) == (KINDS, [*expected[:2], (300, 1)], 1140)
    rewrite(site / "picks.csv", lambda rows: rows.rename(columns={"Order": "Vorgang"}))
    found = answer("import", site)
    assert "picks.csv" not in kinds(found)
    assert any("picks.csv" in note and "--column orders.order=HEADING" in note for note in found["assumptions"])
    assert shares(answer("import", site, "--column", "picks.order=Vorgang"))[0] == expected[0]


@pytest.mark.slow
def test_what_was_decided_is_saved_and_can_be_edited(site, answer):
    rewrite(site / "stock.csv", lambda rows: rows.rename(columns={"Item": "Was"}))
    plain = answer("evaluate", site, "--slotting", "present")["mean_tour"]
    flipped = answer(
        "evaluate", site, "--slotting", "present", "--flip", "end=S", "--save-choices", site / "project.toml"
    )
    moved = site.rename("moved")
    assert answer("evaluate", moved)["mean_tour"] == flipped["mean_tour"] != plain
    text = (moved / "project.toml").read_text()
    assert '"stock.sku=Was"' in text
    (moved / "project.toml").write_text(text.replace('"end=S",', ""))
    assert answer("evaluate", moved)["mean_tour"] == plain


def test_without_a_drawing_the_master_is_the_plan_and_without_either_the_folder_is_refused(site, answer, cli):
    (site / "layout.dxf").unlink()
    assert shares(answer("import", site)) == whole(site)
    (site / "locations.csv").unlink()
    status, _, error = cli("import", site)
    assert (status, "has no drawing, no bin list" in error) == (2, True)


def test_a_folder_of_two_sites_is_refused(site, cli):
    shutil.copytree(site, "both/north")
    shutil.copytree(site, "both/south")
    assert "north and south each have a drawing and tables" in cli("import", "both")[2]


def test_lines_from_bins_without_a_bay_are_left_out_aloud_and_their_stock_stays(site, answer):
    lanes = pd.DataFrame({"Location": [f"D01-{bay:02}-A1" for bay in range(1, 80)], "Zone": "D", "Usage": "PICK"})
    rewrite(site / "locations.csv", lambda rows: pd.concat([rows, lanes]))
    picks = pd.DataFrame({"Order": range(1000), "Date": "2026-03-02", "Item": "BIG", "Location": "D01-07-A1", "Qty": 1})
    rewrite(site / "picks.csv", lambda rows: pd.concat([rows, picks]))
    found, lines = answer("import", site), len(table(site / "picks.csv"))
    assert (found["bins"]["left_over"], found["lines"]["listed_only"]) == (79, 1000)
    figures = answer("evaluate", site, "--slotting", "present")
    assert figures["orders"] == 1200
    assert any("Left out 1,000 lines" in note and f"{1000 / lines:.1%}" in note for note in figures["warnings"])


def test_a_pick_list_beside_the_order_is_its_tour(tmp_path):
    (tmp_path / "picks.csv").write_text("Order No,Pick List,Item\n1,7,A\n2,7,B\n2,8,C\n3,9,A\n")
    assert aw.read_orders(tmp_path / "picks.csv").tours.tolist() == [0, 0, 1, 2]


def test_a_stock_report_may_name_each_bin_once(tmp_path):
    (tmp_path / "stock.csv").write_text("Bin,Ware\nA-1,a\n,b\nA-2,c\n,d\n,e\nA-3,f\n")
    stock = aw.read_stock(tmp_path / "stock.csv", sku_column="Ware", list_size=1).stock
    assert dict(zip(stock.skus, stock.bins, strict=True)) == dict(
        zip("abcdef", ["A-1"] * 2 + ["A-2"] * 3 + ["A-3"], strict=True)
    )


@pytest.mark.parametrize("has_usage", [True, False])
def test_a_reslot_keeps_picked_skus_in_pick_faces(site, cli, answer, has_usage):
    master = table(site / "locations.csv").set_index("Location")
    if not has_usage:
        rewrite(site / "locations.csv", lambda rows: rows[rows["Zone"] != ""].drop(columns="Usage"))
    assert cli("export", site, "list.csv")[0] == 0
    written = table("list.csv").set_index("location")
    assert written["role"].str.upper().to_dict() == master["Usage"][written.index].to_dict()
    assert set(table(site / "picks.csv")["Item"]) <= set(written["sku"][written["role"] == "pick"])
    assert answer("import", site)["bins"]["reserve"] == (master["Usage"] == "RESERVE").sum()


@pytest.mark.slow
def test_pick_levels_belong_to_a_rack_type_and_are_stored_with_the_design(site, cli):
    def faces(plan, *options):
        assert cli("export", plan, "list.csv", "--skus", 50, *options)[0] == 0
        written = table("list.csv")
        return written[written["role"] == "pick"].groupby("type")["level"].max().to_dict()

    assert cli("export", site, "design.gpkg")[0] == 0
    assert faces("design.gpkg") == {"RACKING": "1", "SHELVING": "4"}
    assert faces("design.gpkg", "--pick-levels", 2) == {"RACKING": "2", "SHELVING": "4"}
    assert faces("design.gpkg", "--pick-levels", 2, "--rack-type", "SHELVING:pick_levels=3") == {
        "RACKING": "2",
        "SHELVING": "3",
    }
    for name in ("design.geojson", "design.dxf"):
        assert cli("export", site, name, "--rack-type", "RACKING:pick_levels=3")[0] == 0
        assert faces(name) == {"RACKING": "3", "SHELVING": "4"}
    assert json.loads(Path("design.geojson").read_text())["aislewright"]["version"] == 3


@pytest.mark.parametrize(("folder", "case"), CASES)
@pytest.mark.slow
def test_an_export_gives_its_known_answer(answer, folder, case):
    shutil.copytree(folder, ".", dirs_exist_ok=True)
    found = answer(*case["command"])
    for key, wanted in case["expect"].items():
        value = found
        for step in key.split("."):
            value = value[int(step) if isinstance(value, list) else step]
        assert wanted[0] <= value <= wanted[1] if isinstance(wanted, list) else value == wanted, key


@pytest.mark.slow
def test_sales_orders_receipts_and_old_lists_do_not_join_the_picks(site, answer):
    picks, expected = table(site / "picks.csv"), whole(site)
    picks.drop(columns="Location").assign(Order="SO" + picks["Order"]).to_csv(site / "sales.csv", index=False)
    receipts = picks[["Order", "Item", "Location"]].rename(columns={"Order": "Receipt No"}).assign(Supplier="S")
    receipts[:50].to_csv(site / "received.csv", index=False)
    rewrite(
        shutil.copy(site / "stock.csv", site / "stock b.csv"),
        lambda rows: rows.assign(Item=rows["Item"].iloc[::-1].array),
    )
    rewrite(
        shutil.copy(site / "locations.csv", site / "locations_old.csv"), lambda rows: rows.assign(Usage="PICK", More=1)
    )
    found = answer("import", site)
    assert (kinds(found), shares(found)[:2]) == (KINDS | {"received.csv": "tasks"}, expected[:2])


@pytest.mark.slow
def test_picks_under_unknown_headings_are_no_master_and_generated_orders_are_a_warning(site, answer):
    rewrite(site / "picks.csv", lambda rows: rows.set_axis(["F1", "F2", "F3", "F4", "F5"], axis=1))
    assert kinds(answer("import", site)) == {name: kind for name, kind in KINDS.items() if kind != "orders"}
    assert any("rest on generated" in note for note in answer("import", site)["assumptions"])
    found = answer("import", site, "--column", "orders.order=F1")
    assert (kinds(found), shares(found)[0][1]) == (KINDS, 1)


@pytest.mark.slow
def test_python_and_a_sheet_take_the_folder_as_the_command_does(site, answer):
    rewrite(site / "picks.csv", lambda rows: rows.rename(columns={"Order": "Vorgang"}))
    tour = answer("evaluate", site, "--slotting", "present", "--order-column", "Vorgang")["mean_tour"]
    figures = aw.evaluate(aw.read(site), aw.read_demand(site, columns=["orders.order=Vorgang"]), slotting="present")
    assert (figures.mean_tour, figures.orders) == (pytest.approx(tour), 1200)
    assert not any("generated" in note for note in figures.assumptions)
    Path("sheet.csv").write_text("plan,slotting,column\nsite,present,orders.order=Vorgang\n")
    assert aw.experiment("sheet.csv", "runs")["mean_tour"].tolist() == [pytest.approx(tour)]


def test_no_table_of_the_site_is_written_over(site, cli):
    master = (site / "locations.csv").read_bytes()
    with pytest.raises(aw.InputError, match="is an input"):
        aw.read(site).write(site / "locations.csv")
    assert "is an input" in cli("optimize", site, "-o", site)[2]
    assert (site / "locations.csv").read_bytes() == master
