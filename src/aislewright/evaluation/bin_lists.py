"""What a change means for the bins: which to empty, where their SKUs go, and what each is called afterwards."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from aislewright.evaluation.option import Option
from aislewright.geometry.compiled import Ints
from aislewright.layout.difference import IN_PLACE

_GONE = -1


def bin_names(option: Option) -> pd.DataFrame:
    """Return a row for each bin, with its `old` and `new` name, and the `change`: kept, renamed, removed or added."""
    assert option.start
    old, new = (one.design.locations["name"].to_numpy(dtype=object) for one in (option.start, option))
    becomes = _successors(option)
    added = np.delete(new, becomes[becomes != _GONE])
    table = pd.DataFrame({"old": [*old, *[""] * len(added)], "new": [*np.append(new, "")[becomes], *added]})
    changes = [table["old"] == table["new"], table["old"] == "", table["new"] == ""]
    return table.assign(change=np.select(changes, ["kept", "added", "removed"], "renamed"))


def bins_to_empty(option: Option) -> pd.DataFrame:
    """Return each `bin` that goes, with a row for each `sku` that lies in it today, if that is known.

    The SKU goes `to` a bin of the new layout that no other SKU has to leave first: its `final` one if that is free,
    or else the nearest free one that suits it. If none is left, it has to share a far one, and `shared` says so.
    """
    assert option.start
    old, new = (one.design.locations["name"].to_numpy(dtype=object) for one in (option.start, option))
    becomes, today, later = _successors(option), option.start.figures.pickers, option.figures.pickers
    gone = pd.DataFrame({"bin": old[becomes == _GONE]})
    if not today.method.is_present:
        return gone.assign(sku="", to="", final="", shared="")
    lies, final = (one.locations.index[one.slotting.slots] for one in (today, later))
    homeless = np.flatnonzero(becomes[lies] == _GONE)
    to, shared = _refuges(option, homeless, np.setdiff1d(becomes[lies], [_GONE]))
    skus = np.array(later.demand.skus, dtype=object)[homeless]
    moves = {"bin": old[lies[homeless]], "sku": skus, "to": new[to], "final": new[final[homeless]]}
    return gone.merge(pd.DataFrame(moves).assign(shared=np.where(shared, "yes", "")), "left", "bin").fillna("")


def _refuges(option: Option, skus: Ints, taken: Ints) -> tuple[Ints, Ints]:
    """Return a location of the new design for each of some SKUs, and whether it is one of those that are taken."""
    pickers = option.figures.pickers
    locations, demand = pickers.locations, pickers.demand
    to, shared = locations.index[pickers.slotting.slots[skus]], np.zeros(len(skus), np.int64)
    waiting = np.isin(to, taken)
    free = ~np.isin(locations.index, np.r_[taken, to[~waiting]])
    kinds = locations.rack_type[pickers.slotting.slots[skus]]
    highest = (
        np.where(demand.homes.highest_level > 0, demand.homes.highest_level, np.inf)[skus]
        if demand.homes
        else kinds * 0 + np.inf
    )
    nearest = np.argsort(locations.one_way, kind="stable")
    for level, kind in sorted(set(zip(highest[waiting], kinds[waiting], strict=True))):
        own = np.flatnonzero(waiting & (highest == level) & (kinds == kind))
        own = own[np.argsort(demand.rank[skus[own]])]
        suited = nearest[((locations.rack_type == kind) & (locations.level <= level))[nearest]]
        places = suited[free[suited]][: len(own)]
        free[places], shared[own[len(places) :]] = False, 1
        to[own] = locations.index[np.r_[places, np.resize(suited[::-1], len(own) - len(places))]]
    return to, shared


def _successors(option: Option) -> Ints:
    """Return, for each location of the built design, the one of the new design that it is; or -1 if it goes."""
    assert option.start
    assert option.difference
    old, new = (one.figures.pickers.locations.positions for one in (option.start, option))
    gap, nearest = KDTree(np.c_[new.centre, new.level]).query(np.c_[old.centre, old.level])
    return np.where((gap <= 2 * IN_PLACE) & ~np.isin(old.bay, option.difference.removed), nearest, _GONE)
