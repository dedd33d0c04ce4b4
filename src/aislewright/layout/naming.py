"""Give the bays and bins of a changed layout their names, which are their identity from then on.

A bay that stands where one stands today is that bay. Any other is new, and continues the site's own numbering. No name
that the site has, or once had, goes to another place.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from itertools import count

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Floats, Ints, Texts
from aislewright.layout.numbering import names_of_bays
from aislewright.layout.spelling import names_of_bins
from aislewright.model.bays import Bays
from aislewright.model.design import Design, bays_of, layout_of
from aislewright.model.site import FormerBay, Layout
from aislewright.model.tables import design_of

_IN_PLACE = 0.05


def same_places(old: Bays, new: Bays) -> Ints:
    """Return a row (old, new) for each new bay that stands within 5 cm of an old one of its size."""
    if not (old.size and new.size):
        return np.empty((0, 2), np.int64)
    gap, nearest = KDTree(_poses(old)).query(_poses(new), distance_upper_bound=_IN_PLACE)
    pairs = np.c_[nearest, np.arange(new.size)][np.isfinite(gap)]
    return pairs[np.sort(np.unique(pairs[:, 0], return_index=True)[1])]


def _poses(bays: Bays) -> Floats:
    x, y = bays.facing.T
    return np.c_[bays.centre, x * x - y * y, 2 * x * y, bays.width, bays.depth]  # a bay serves either side


def identified(old: Bays, new: Bays) -> Bays:
    """Return the new bays, each named as the old one in its place. The others lose any name that an old one has."""
    was, now = same_places(old, new).T
    names = np.where(pd.Index(new.name).isin(old.name), "", new.name)
    names[now] = old.name[was]
    return new._replace(name=names)


def as_change_of(today: Design, changed: Layout | Design, reserved: Collection[str] = ()) -> Design:
    """Return a changed layout as a proposal, in today's names, which remembers the bins that it does away with.

    No new bin gets one of the `reserved` names, such as those of stock outside the plan.
    """
    layout = changed if isinstance(changed, Layout) else layout_of(changed)
    old, former = bays_of(today), today.origin.former_bays
    bays = identified(old, layout.bays)
    names = names_of_bays(layout._replace(bays=bays), old, {*old.name, *former})
    design = design_of(layout._replace(bays=bays._replace(name=names))) if isinstance(changed, Layout) else changed
    used = {*today.locations["name"], *(name for bay in former.values() for name in bay.names), *reserved}
    design = _in_todays_aisles(_renamed(design, names, names_of_bins(today, design, names, used)), today)
    return as_proposal(replace(design, origin=replace(design.origin, former_bays=_former_bays(today, design))))


def as_proposal(design: Design) -> Design:
    """Return a design that says that it is not built."""
    return replace(design, origin=replace(design.origin, is_proposal=True))


def _renamed(design: Design, bay_names: Texts, bin_names: Texts) -> Design:
    """Return a design with other names, which its origin keeps for whenever its tables are worked out again."""
    locations, origin = design.locations, design.origin
    if (bay_names == design.racks["name"].to_numpy()).all() and (bin_names == locations["name"].to_numpy()).all():
        return design
    new_bay = dict(zip(design.racks["name"], bay_names, strict=True))
    new_bin = dict(zip(locations["name"], bin_names, strict=True))
    listed = {
        new_bay[bay]: tuple(one._replace(name=new_bin.get(one.name, one.name)) for one in bins)
        for bay, bins in origin.bins.items()
        if bay in new_bay
    }
    racks = design.racks.assign(name=pd.Series(bay_names, design.racks.index, object))
    plain = replace(design, racks=racks, origin=replace(origin, bins=listed, bin_names={}))
    usual = design_of(layout_of(plain)).locations["name"]
    own = {before: name for before, name in zip(usual, bin_names, strict=True) if before != name}
    bays = np.array([new_bay[bay] for bay in locations["bay"]], dtype=object)
    columns = {name: pd.Series(texts, locations.index, object) for name, texts in (("name", bin_names), ("bay", bays))}
    return replace(plain, locations=locations.assign(**columns), origin=replace(plain.origin, bin_names=own))


def _in_todays_aisles(design: Design, today: Design) -> Design:
    """Return a design whose pick aisles are called as today's that they lie on. No other gets one of today's names."""
    old, new = (one.aisles[one.aisles["name"].isin(one.racks["aisle"])] for one in (today, design))
    lines, taken = new.geometry.to_numpy(), set(old["name"])
    own, other = shapely.STRtree(old.geometry.to_numpy()).query(lines, "dwithin", _IN_PLACE)
    shared = shapely.length(lines[own] & shapely.buffer(old.geometry.to_numpy()[other], _IN_PLACE, cap_style="flat"))
    along = np.flatnonzero(shared > np.minimum(shapely.length(lines[own]), old.length.to_numpy()[other]) / 2)
    along = along[shared[along].argsort(kind="stable")]  # so that the longest comes last, and counts
    names = dict(zip(new["name"].to_numpy()[own[along]], old["name"].to_numpy()[other[along]], strict=True))
    in_use = {*today.aisles["name"], *design.aisles["name"]}
    spare = (name for number in count(1) if (name := f"A{number:02}") not in in_use)
    names |= {name: next(spare) for name in new["name"] if name not in names and name in taken}
    if not design.origin.aisle_names and all(before == after for before, after in names.items()):
        return design

    def renamed(table: pd.DataFrame, column: str) -> pd.DataFrame:
        return table.assign(**{column: pd.Series([names.get(one, one) for one in table[column]], table.index, object)})

    racks, locations = renamed(design.racks, "aisle"), renamed(design.locations, "aisle")
    origin = replace(design.origin, aisle_names=dict(zip(racks["name"], racks["aisle"], strict=True)))
    return replace(design, aisles=renamed(design.aisles, "name"), racks=racks, locations=locations, origin=origin)


def _former_bays(today: Design, design: Design) -> dict[str, FormerBay]:
    """Return the bins that today's design has or once had, and that the changed one lacks."""
    types, left = dict(zip(today.racks["name"], today.racks["type"], strict=True)), set(design.locations["name"])
    bins: defaultdict[str, list[tuple[str, int]]] = defaultdict(list)
    for bay, former in today.origin.former_bays.items():
        types.setdefault(bay, former.rack_type)
        bins[bay] += zip(former.names, former.levels, strict=True)
    for name, bay, level in zip(
        *(today.locations[column].tolist() for column in ("name", "bay", "level")), strict=True
    ):
        if name not in left:
            bins[bay].append((name, level))
    return {bay: FormerBay(types[bay], *map(tuple, zip(*own, strict=True))) for bay, own in bins.items() if own}
