"""Names and columns of bin lists as warehouse systems write them."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import aislewright as aw
from aislewright.model.assumptions import warnings_in
from aislewright.survey.bin_lists.addresses import addressed
from aislewright.survey.bin_lists.listing import BinList

SCHEMES = [
    "{A}-{bay:02}-{level}", "{A}{bay:02}{L}", "{aisle:02}{bay:02}{level:02}", "7{aisle:02}{bay:03}{level}{place}",
    "W1-{aisle:02}-{bay:02}-{L}-{place}", "{A}-{level}-{bay:02}", "R{aisle}S{bay}L{level}", "{A}{A}{bay}{level}{P}",
    "WH/Stock/{A}/{bay}/{level}", "{aisle:02}-{side}-{half:02}-{level}", "{aisle}{bay:02}{level}",
    "{A}{bay:02}0.{level}0", "{zone}-{aisle:02}-{bay:02}-{level}",
]  # fmt: skip


def grid(aisles=4, bays=20, levels=3, places=1):
    table = pd.DataFrame(
        product(*(range(1, n + 1) for n in (aisles, bays, levels, places))), columns=["aisle", "bay", "level", "place"]
    )
    letters = {
        name: table[field].map(lambda n: chr(64 + n))
        for name, field in (("A", "aisle"), ("L", "level"), ("P", "place"))
    }
    table = table.assign(
        **letters,
        half=(table["bay"] + 1) // 2,
        zone=np.where(table["aisle"] > 2, "B", "A"),
        side=np.where(table["bay"] % 2, "L", "R"),
    )
    x = 5.4 * (table["aisle"] - 1) + np.where(table["bay"] % 2, 0.55, 4.65)
    return table.assign(name=named(table, "K{aisle:02}-{bay:02}-{level}"), x=x, y=2.7 * table["half"] - 1.35)


def named(table, scheme):
    return [scheme.format(**row) for row in table.to_dict("records")]


def listed(table, **more):
    return pd.DataFrame(
        {"Bin": table["name"], "X (m)": table["x"], "Y (m)": table["y"], "Level": table["level"], **more}
    )


@pytest.fixture
def read(tmp_path):
    def of(table, **options):
        table.to_csv(tmp_path / "bins.csv", index=False)
        return aw.read(tmp_path / "bins.csv", **options)

    return of


@pytest.mark.parametrize("scheme", SCHEMES)
@given(aisles=st.integers(3, 14), pairs=st.integers(8, 20), levels=st.integers(3, 6), seed=st.integers(0, 9))
@pytest.mark.slow
def test_a_scheme_is_read_as_it_was_written(scheme, aisles, pairs, levels, seed):
    table = grid(aisles, 2 * pairs, levels, 2 if "{place}" in scheme or "{P}" in scheme else 1).sample(
        frac=0.97, random_state=seed
    )
    found = addressed(BinList(pd.DataFrame({"name": named(table, scheme)})))
    assert found["level"].tolist() == table["level"].tolist()
    for own, true in ((["aisle"], ["aisle"]), (["bay name"], ["aisle", "bay"])):
        assert found.groupby(own, sort=False).ngroup().tolist() == table.groupby(true, sort=False).ngroup().tolist()


@pytest.mark.parametrize(
    "columns",
    [
        lambda t: {"Whatever": t["name"], "Note": "ok"},
        lambda t: {"Location ID": t.index + 5001, "Code": t["name"]},
        lambda t: {"Gang": t["aisle"], "Feld": t["bay"], "Ebene": t["level"]},
        lambda t: {"Aisle": t["aisle"], "Bay": t["bay"], "Level": t["level"].map({1: "G", 2: "1", 3: "2"}), "Bin": 1},
        lambda t: {"Location": t.index * 7 % 1009 + 88000, "Row": t["aisle"], "Bay": t["bay"], "Level": t["level"]},
        lambda t: {"Bin": np.where(t["aisle"] == 4, named(t, "LG{bay:02}{level:02}"), t["name"])},
        lambda t: {"Bin": t["name"], "Section": t["aisle"] // 3, "Row": t["level"]},
    ],
)
def test_columns_and_names_give_the_same_racks(read, columns):
    table = grid()
    design = read(pd.DataFrame(columns(table)))
    assert (len(design.racks), design.locations["level"].value_counts().to_dict()) == (80, {1: 80, 2: 80, 3: 80})
    assert [note.partition(",")[0] for note in warnings_in(design.assumptions)] == ["The list has no coordinates"]


def test_a_reading_that_no_racking_has_is_doubted_aloud(read):
    table = grid(aisles=40, bays=1, levels=4)
    design = read(pd.DataFrame({"Aisle": table["aisle"], "Bay": table["bay"], "Level": table["level"]}))
    assert "40 aisles of 1 bay and may be wrong" in warnings_in(design.assumptions)[0]
    table = grid(aisles=2, bays=6, levels=6, places=10)
    design = read(table[["aisle", "bay", "level", "place"]])
    assert "60 bins a bay and may be wrong" in warnings_in(design.assumptions)[0]


def test_any_field_can_be_named_and_a_wrong_heading_is_refused(read):
    table = grid()
    odd = pd.DataFrame({"k": table.index + 1, "u": table["aisle"], "v": table["bay"], "w": table["level"]})
    headings = {"bins.bin": "k", "bins.aisle": "u", "bins.bay": 3, "bins.level": "w"}
    assert len(read(odd, columns=headings).racks) == 80
    with pytest.raises(aw.InputError, match=r"there is no column 'z' .* give --column bins.level a name"):
        read(odd, columns=headings | {"bins.level": "z"})
    with pytest.raises(aw.InputError, match="knows no field 'colour' of bins"):
        read(odd, columns=["bins.colour=k"])


def test_a_sheet_that_is_drawn_as_a_map_is_no_list(read):
    table = grid(levels=1).assign(column=lambda t: 2 * t["aisle"] + t["bay"] % 2)
    with pytest.raises(aw.InputError, match="no column is named for the bin"):
        read(table.pivot_table(index="half", columns="column", values="name", aggfunc="first"))


def test_cells_may_have_their_units(read):
    table = grid()
    cells = {"Bin": table["name"], "X": table["x"].map("{:g} m".format), "Y": (table["y"] * 100).map("{:g}cm".format)}
    found = read(pd.DataFrame(cells)).locations.set_index("name").geometry[table["name"]]
    assert np.allclose(np.c_[found.x, found.y], table[["x", "y"]])


@pytest.mark.parametrize("has_coordinates", [True, False])
def test_listed_sizes_fix_the_racks(read, has_coordinates):
    table = listed(grid(), **{"Width mm": "2,700", "Depth": "80 cm"})
    design = read(table if has_coordinates else table.drop(columns=["X (m)", "Y (m)"]))
    assert (design.sizes.bay_width, design.sizes.location_depth) == pytest.approx((2.7, 0.8))
    assert not has_coordinates or design.sizes.aisle_width == pytest.approx(3.3)


def test_upper_levels_that_are_divided_differently_are_no_tunnels(read):
    floor, above = grid(levels=1), grid(bays=26, levels=4).query("level > 1")
    above = above.assign(y=(above["half"] - 0.5) * 27 / 13, name=above["name"] + "u")
    design = read(listed(pd.concat([floor, above])))
    assert (len(design.racks), design.racks["first_level"].max(), len(design.locations)) == (80, 1, 80 + 312)


@pytest.mark.parametrize(("count", "away"), [(5, 3.6), (8, 9.0), (30, 7.0)])
def test_a_row_across_the_front_is_one_row_with_the_depot_before_it(read, count, away):
    x = np.linspace(1.3, 20.1, count)
    wall = pd.DataFrame({"name": [f"A-{n + 1:02}-1" for n in range(count)], "x": x, "y": -away, "level": 1})
    design = read(listed(pd.concat([grid(), wall])))
    assert set(design.racks["facing"][design.racks["name"].str.startswith("A")].round()) == {90}
    assert -away + 0.6 < design.depots.geometry.y.iloc[0] < 0


def test_stations_walls_and_walkways_are_no_bins(read):
    others = [
        ("DOCK-2", 9.0, -6.0, "x"),
        ("D7", 12.0, -2.0, "Packing"),
        ("Q1", -4.0, 5.0, "Wall"),
        ("Q2", 30.0, 5.0, "Walkway"),
    ]
    others = pd.DataFrame(others, columns=["name", "x", "y", "type"]).assign(level=1)
    table = pd.concat([grid().assign(type="Wall rack"), others])
    design = read(listed(table, Type=table["type"]))
    assert (len(design.locations), design.depots.get_coordinates().to_numpy().tolist()) == (240, [[12, -2]])
    assert design.floor.total_bounds[2] == pytest.approx(30)


@pytest.mark.parametrize("scheme", ["{A}-{bay:02}-{place}-{level}", "Z{aisle:02}-{level}-{bay:02}-{place}"])
def test_an_unusual_order_is_shown_by_the_roles_or_can_be_given(read, scheme):
    table = grid(levels=4, places=3)
    names = pd.DataFrame({"Bin": named(table, scheme)})
    order = "aisle-bay-position-level" if scheme.endswith("{level}") else "aisle-level-bay-position"
    with_roles = names.assign(Usage=np.where(table["level"] > 1, "Non-pick", "Pick"))
    given, found = (
        one.locations.set_index("name")["level"][names["Bin"]]
        for one in (read(names, bin_names=order), read(with_roles))
    )
    assert given.tolist() == table["level"].tolist()
    if scheme.endswith("{level}"):
        assert found.equals(given)
    else:  # as zone, aisle, bay and level these names make racking too
        assert f"As {order} the names would make 4 aisles of 20 bays on 4 levels" in " ".join(read(names).assumptions)


@pytest.mark.parametrize(
    ("heading", "face", "reserve"),
    [
        ("Usage", "Pick", "No pick"),
        ("Pickable", "X", ""),
        ("Reserve", "N", "Y"),
        ("Type d'emplacement", "Picking", "Réserve"),
    ],
)
def test_the_ways_to_say_which_bins_are_pick_faces(read, heading, face, reserve):
    table = grid()
    design = read(listed(table, **{heading: np.where(table["level"] > 1, reserve, face)}))
    assert design.rack_types[0].listed_pick_levels == 1


@pytest.mark.parametrize(
    ("heading", "good", "bad"), [("Status", "OK", "DELETED"), ("Active", "Y", "N"), ("Blocked", "", "X")]
)
def test_bins_that_are_out_of_use_hold_nothing_and_their_racks_stand(read, heading, good, bad):
    table = grid()
    design = read(listed(table, **{heading: np.where(table["aisle"] == 2, bad, good)}))
    assert (len(design.racks), len(design.locations), len(design.origin.unplaced_bins)) == (80, 180, 60)


def test_a_usage_that_is_understood_for_one_role_only_is_not_used(read):
    table = grid()
    design = read(listed(table, Usage=np.where(table["level"] > 1, "Reserve", "Q7")))
    assert design.rack_types[0].listed_pick_levels is None
    assert any("'Q7' in column 'Usage' do not say which bins are pick faces" in note for note in design.assumptions)
