"""A name is one place, and new bins are named as the site names its own."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from checks import assert_same_design
from small_sites import draw_site

import aislewright as aw
from aislewright.layout.difference import difference
from aislewright.layout.editing.alterations import Alterations, altered
from aislewright.layout.naming import as_change_of
from aislewright.layout.standing import ground_of
from aislewright.model.blueprint import Blueprint, Region
from aislewright.model.design import bays_of, layout_of


def listed_site(folder, bin_name):
    """The small site, with its bins named by a bin list. Each name is made of its aisle, bay and level."""
    places = draw_site(folder / "plan.dxf").locations
    numbers = [[int(part) for part in name[1:].split("-")] for name in places["name"]]
    table = {"Bin": [bin_name(*own) for own in numbers], "X": places.geometry.x, "Y": places.geometry.y}
    pd.DataFrame(table | {"Level": places["level"]}).to_csv(folder / "bins.csv", index=False)
    return aw.read(folder / "plan.dxf", levels=4, bins=folder / "bins.csv")


def turned(design):
    return ground_of(design).fill(Blueprint((), (Region((10, 10), 90),)))


@pytest.mark.parametrize(
    ("bin_name", "first_new"),
    [
        (lambda aisle, bay, level: f"P{aisle:02}-{bay:02}-{level}", r"P05-0[12]-1"),
        (lambda aisle, bay, level: f"{chr(64 + aisle)}.{bay:03}.{level}0", r"E\.00[12]\.10"),
        (lambda aisle, bay, level: f"H1-{aisle:02}-{bay:02}-{chr(64 + level)}", r"H1-05-0[12]-A"),
        (lambda aisle, bay, level: f"{aisle:02}{bay:02}{level:02}", r"050[12]01"),
    ],
)
def test_a_rebuild_continues_the_sites_aisles_and_spells_its_bins_alike(tmp_path, bin_name, first_new):
    today = listed_site(tmp_path, bin_name)
    rebuilt = as_change_of(today, turned(today))
    names = rebuilt.locations["name"]
    assert names.is_unique
    assert set(names).isdisjoint(today.locations["name"])
    assert names.sort_values().str.fullmatch(first_new).iloc[0]
    assert set(names.str.len()) == set(today.locations["name"].str.len())
    for suffix in (".gpkg", ".dxf"):
        rebuilt.write(tmp_path / f"rebuilt{suffix}")
        assert_same_design(aw.read(tmp_path / f"rebuilt{suffix}"), rebuilt)


def test_a_bay_at_the_end_of_a_row_gets_the_next_number_of_its_side_and_no_name_comes_back(tmp_path):
    today = draw_site(tmp_path / "plan.dxf")
    layout = layout_of(today)
    last = np.flatnonzero(np.isin(layout.bays.name, ["P02-19", "P02-20"]))
    further = layout.bays.take(last)._replace(name=np.full(2, "", object))
    further = further._replace(centre=further.centre + np.array([0.5, 0]))
    changed = as_change_of(today, altered(layout, Alterations(removed=last, added=further)))
    side = changed.racks.set_index("name")["facing"]
    assert sorted(set(side.index) - set(today.racks["name"])) == ["P02-21", "P02-22"]
    assert side["P02-21"] == side["P02-17"] != side["P02-22"]
    back = as_change_of(changed, layout._replace(bays=layout.bays._replace(name=np.full(layout.bays.size, "", object))))
    assert sorted(set(back.racks["name"]) - set(changed.racks["name"])) == ["P02-23", "P02-24"]


def test_the_aisles_of_a_rebuild_are_named_as_its_bays_are(sample):
    racks = as_change_of(sample, turned(sample)).racks
    assert (racks["name"].str[:3] == racks["aisle"]).all()
    assert set(racks["name"][~racks["fixed"]]).isdisjoint(sample.racks["name"])


def test_another_drawing_of_the_same_bays_takes_their_names(tmp_path):
    today, unnamed = draw_site(tmp_path / "one.dxf"), draw_site(tmp_path / "other.dxf", named=False)
    same = as_change_of(today, unnamed)
    assert_same_design(replace(same, aisles=today.aisles), today)
    assert difference(bays_of(today), bays_of(same)).bays_touched == 0
