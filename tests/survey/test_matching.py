"""A master without coordinates is laid into its drawing. The generator knows where each bin really is."""

from dataclasses import replace

import ezdxf
import numpy as np
import pandas as pd
import pytest
from masters import Habits, random_habits, share_in_place, write_site

import aislewright as aw
from aislewright.model.assumptions import warnings_in


@pytest.fixture
def site(tmp_path):
    """Write a site, and return its truth and a function that reads it."""

    def write(**habits):
        truth = write_site(tmp_path, habits.get("habits") or Habits(**habits))
        return truth, lambda **options: aw.read(tmp_path / "plan.dxf", bins=tmp_path / "master.csv", **options)

    return write


def said(design):
    return " ".join(design.assumptions)


@pytest.mark.parametrize("seed", [pytest.param(seed, marks=[pytest.mark.slow] * (seed > 7)) for seed in range(50)])
def test_every_bin_is_in_its_place_whatever_the_habits(site, seed):
    truth, read = site(habits=random_habits(np.random.default_rng(seed)))
    design = read()
    assert (share_in_place(design, truth), len(design.locations)) == (1, len(truth))
    assert design.locations.set_index("name")["level"].to_dict() == truth["level"].to_dict()


def test_without_labels_the_aisles_count_from_the_left_and_that_is_said(site):
    truth, read = site(labels=False, shelving=True)
    assert share_in_place(read(), truth) == 1
    assert "--flip order=P" in said(read())
    truth, read = site(labels=False, mirrored=True)
    assert share_in_place(read(), truth) == 0
    assert share_in_place(read(flips=["order"]), truth) == 1


def test_a_gap_tells_the_order_and_the_side_without_labels(site):
    truth, read = site(labels=False, mirrored=True, gap=True, first_on_left=False)
    assert share_in_place(read(), truth) == 1
    assert "--flip" not in said(read())


def test_an_open_side_is_named_with_the_flip_that_mends_it(site):
    truth, read = site(first_on_left=False)
    assert share_in_place(read(), truth) == 0
    assert "odd bays are on the left, as is usual; check the preview, and see --flip side=P." in said(read())
    assert share_in_place(read(flips=["side=P"]), truth) == 1
    assert share_in_place(read(flips=["side=P", "side=p0[12]"]), truth) == 0.5


def test_an_open_end_is_the_depots_until_it_is_flipped(site):
    truth, read = site(labels=False, short_bay=False, from_the_back=True, first_on_left=False)
    assert "which is nearer the depot" in said(read())
    assert share_in_place(read(), truth) < 0.1
    assert share_in_place(read(flips=["end"]), truth) == 1


@pytest.mark.parametrize("pattern", ["out-and-back", "side-by-side"])
def test_the_pattern_of_numbers_can_be_given(site, pattern):
    truth, read = site(pattern=pattern, short_bay=False)
    assert share_in_place(read(), truth) < 0.2
    assert share_in_place(read(bay_numbers=[pattern]), truth) == 1


@pytest.mark.parametrize("crossing", ["tunnel", "undrawn tunnel"])
@pytest.mark.parametrize("metric", ["centerline", "visibility"])
def test_pickers_pass_under_the_bays_that_the_master_has_from_the_third_level(site, crossing, metric):
    through = site(bays=12, crossing=crossing)[1]()
    assert (through.racks["first_level"] == 3).sum() == 8
    closed = site(bays=12)[1]()
    orders = replace(aw.Demand.from_lines(["1", "1"], ["A", "B"]), present={"A": "P01-12-A1", "B": "P04-11-A1"})
    tours = [aw.evaluate(design, orders, metric=metric, slotting="present").mean_tour for design in (through, closed)]
    assert tours[0] < tours[1] - 15


def test_a_master_that_lacks_some_bays_and_has_others_keeps_the_rest_in_place(site, tmp_path):
    truth, read = site(aisles=5)
    names = truth.index[~truth.index.str.match(r"P02-0[56]|P03-01|P04-18|P05")]
    pd.DataFrame({"Bin": [*names, "P01-21-A1", "X01-01-A1", "X01-02-A1"]}).to_csv(tmp_path / "master.csv", index=False)
    design = read()
    assert share_in_place(design, truth.loc[names]) == 1
    assert set(design.origin.unplaced_bins) == {"P01-21-A1", "X01-01-A1", "X01-02-A1"}


def test_of_two_zones_that_fit_the_same_racks_the_other_can_be_taken(site, tmp_path):
    truth, read = site(labels=False)
    upstairs = truth.index.str.replace("P", "M")
    types = ["Mezzanine"] * len(truth) + ["Pallet"] * len(truth)
    pd.DataFrame({"Bin": [*upstairs, *truth.index], "Type": types}).to_csv(tmp_path / "master.csv", index=False)
    assert share_in_place(read(), truth) == 1
    assert "Zone M fits the same racks" in said(read())
    assert "50.0% of all" in warnings_in(read().assumptions)[0]
    assert share_in_place(read(flips=["floor=P"]), truth.set_axis(upstairs)) == 1


def test_another_count_of_bays_is_spread_along_a_labelled_aisle_with_a_warning(site, tmp_path):
    site(bays=15, short_bay=False)
    master = (tmp_path / "master.csv").read_text()
    _, read = site(bays=6, short_bay=False)
    (tmp_path / "master.csv").write_text(master)
    assert "spread evenly" in warnings_in(read().assumptions)[0]
    assert len(read().locations) == len(master.splitlines()) - 1


def test_a_master_of_another_site_and_a_flip_of_nothing_are_refused(site, tmp_path):
    _, read = site(labels=False)
    with pytest.raises(aw.InputError, match="--flip end=Q names nothing in the list; name one of the zones P"):
        read(flips=["end=Q"])
    with pytest.raises(aw.InputError, match="write one of end, side, order, floor"):
        read(flips=["over"])
    names = [f"A{aisle}-{bay:02}-{level}" for aisle in (1, 2) for bay in range(1, 8) for level in (1, 2)]
    pd.DataFrame({"Bin": names}).to_csv(tmp_path / "master.csv", index=False)
    with pytest.raises(aw.InputError, match="none of its aisles fits the drawn racks"):
        read()


def test_the_sites_aisles_keep_their_names_and_no_other_aisle_has_one(site):
    aisles = site()[1]().aisles
    assert sorted(aisles["name"][aisles["name"].str.fullmatch(r"P\d\d")]) == ["P01", "P02", "P03", "P04"]


def test_the_outer_rows_of_shelving_face_their_aisle_beside_wider_pallet_aisles(site, tmp_path):
    site(shelving=True, aisles=6)
    racks = aw.read(tmp_path / "plan.dxf").racks.query("depth < 0.6")
    assert racks.groupby(racks.centroid.x.round(2))["facing"].first().tolist() == [0, 180] * 3


@pytest.mark.parametrize(
    ("notes", "expected"),
    [
        (["APR: FLOOR + 4 BEAM LEVELS, 3 EUR PALLETS PER 2700 BEAM", "SHELVING: 6 SHELVES PER BAY"], (5, 3, 6)),
        (["Palettenregal: Boden + 5 Ebenen", "CARTON LIVE - 3 LEVELS"], (6, 1, 4)),
        (["2 beams per level", "5 levels"], (5, 1, 5)),
    ],
)
def test_notes_give_each_kind_of_rack_its_levels(site, tmp_path, notes, expected):
    site(shelving=True)
    document = ezdxf.readfile(tmp_path / "plan.dxf")
    for number, note in enumerate(notes):
        document.modelspace().add_text(note, dxfattribs={"layer": "TEXT", "insert": (0, -3 - number)})
    document.save()
    racks = aw.read(tmp_path / "plan.dxf").racks
    pallets, shelves = (racks[own].iloc[0] for own in (racks["width"] > 2.5, racks["depth"] < 0.6))
    assert (pallets["levels"], pallets["slots"], shelves["levels"]) == expected


@pytest.mark.slow
@pytest.mark.parametrize("name", ["dc-a", "dc-b"])
def test_the_shared_sites_have_their_bins_in_place(data, name):
    truth = pd.read_csv(data / "sites" / name / "truth_bins.csv", index_col="bin")
    drawn = truth[truth["kind"].isin(["selective", "shelving"]) & (truth["floor"] == 0)]
    design = aw.read(data / "sites" / name / "client")
    assert share_in_place(design, drawn, within=0.1) == 1
    assert set(design.origin.unplaced_bins) == set(truth.index) - set(drawn.index)
    assert np.allclose(design.locations.set_index("name")["pick_x"][drawn.index], drawn["px"])


@pytest.mark.parametrize("short_bay", [True, False])
@pytest.mark.parametrize(
    ("gone", "ghosts", "labels"),
    [("none", ["P01-00-A1"], True), (r"P03-0[1-4]", [], True), ("P01", [], False), ("P03", [], False)],
)
def test_bays_and_aisles_that_are_missing_or_made_up_do_not_shift_the_others(
    site, tmp_path, short_bay, gone, ghosts, labels
):
    truth, read = site(aisles=5, bays=13, labels=labels, short_bay=short_bay)
    names = truth.index[~truth.index.str.match(gone)]
    pd.DataFrame({"Bin": [*names, *ghosts]}).to_csv(tmp_path / "master.csv", index=False)
    design = read()
    assert share_in_place(design, truth.loc[names]) == 1
    assert warnings_in(design.assumptions)


def test_labels_of_aisles_do_not_mislead_a_master_that_numbers_rows(site, tmp_path):
    truth, _ = site(pattern="rows")
    master = (tmp_path / "master.csv").read_text()
    _, read = site()
    (tmp_path / "master.csv").write_text(master)
    assert share_in_place(read(), truth) == 1


def test_a_zone_of_upper_levels_is_in_the_racks_of_the_zone_below(site, tmp_path):
    truth, read = site()
    truth.index = np.where(truth["level"] > 1, truth.index.str.replace("P", "R"), truth.index)
    pd.DataFrame({"Bin": truth.index}).to_csv(tmp_path / "master.csv", index=False)
    assert read().locations.set_index("name")["level"].to_dict() == truth["level"].to_dict()
    assert share_in_place(read(), truth) == 1


def test_whole_rows_without_their_low_bins_are_no_tunnels(site, tmp_path):
    truth, read = site()
    pd.DataFrame({"Bin": truth.query("aisle < 3 or level > 2").index}).to_csv(tmp_path / "master.csv", index=False)
    assert read().racks["first_level"].max() == 1


def test_a_zone_whose_order_is_open_follows_one_whose_gaps_show_it(site, tmp_path):
    truth, read = site(labels=False, mirrored=True, shelving=True, names="digits", aisles=6)
    document = ezdxf.readfile(tmp_path / "plan.dxf")
    gone = truth.query("zone == 'S' and aisle == 1 and bay == 5")
    for bay in document.modelspace().query("LWPOLYLINE[layer=='SHELVING']"):
        if np.allclose(np.mean(bay.get_points("xy"), axis=0), gone[["x", "y"]].iloc[0]):
            document.modelspace().delete_entity(bay)
    document.save()
    pd.DataFrame({"Bin": truth.index.drop(gone.index)}).to_csv(tmp_path / "master.csv", index=False)
    assert share_in_place(read(), truth.drop(gone.index)) == 1
