"""Find today's bins in a plan: where each line was picked, and what lies in each location."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints
from aislewright.model.bin_names import match_bins
from aislewright.model.demand import Demand
from aislewright.model.errors import InputError
from aislewright.model.stock import Homes, Stock
from aislewright.model.units import counted
from aislewright.picking.locations import Locations

_FEW_LINES, _MOST_STOCK = 0.05, 0.5


def placed(demand: Demand, locations: Locations) -> Demand:
    """Return the demand with its `homes` in a plan, if it says where its SKUs are.

    A SKU then counts once for each bin that it lies in, and those of the stock list that nobody ordered count too.
    A few lines from bins that the plan lacks are left out, and many are an error.
    """
    if demand.homes or not (demand.present or demand.stock):
        return demand
    skus = np.array(demand.skus, dtype=object)
    names = np.array([name for name, _ in locations.names], dtype=object)
    stocked, stock_note = _found(demand.stock.bins if demand.stock else skus[:0], locations)
    written = _bins_of_lines(demand, stocked, locations)
    at, note = _found(written, locations)
    notes = [
        note if demand.bins is not None or not demand.stock else "",
        _unknown_lines(written, at, names[0]),
        stock_note and f"Stock list: {stock_note}",
        _unknown_stock(demand.stock, stocked, names[0]),
        "" if demand.stock else "Without --stock, a bin that no order names counts as empty.",
    ]
    lines = pd.DataFrame({"sku": skus[demand.picks], "at": at})[at >= 0]
    held = _holdings(lines, demand.stock, stocked)
    exact = pd.MultiIndex.from_frame(held[["sku", "at"]]).get_indexer(pd.MultiIndex.from_frame(lines))
    first = held.reset_index().drop_duplicates("sku").set_index("sku")["index"]
    picks = np.where(exact >= 0, exact, first.reindex(lines["sku"])).astype(np.int64)
    homes, some = _homes(held, locations, names), demand.with_lines(at >= 0)
    seen = pd.Series(demand.appearance, skus).groupby(level=0).min().reindex(held["sku"]).fillna(len(skus))
    found = replace(
        some,
        skus=list(held["sku"]),
        picks=picks,
        popularity=np.bincount(picks, minlength=len(held)).astype(float),
        first_seen=np.argsort(np.argsort(seen.to_numpy(), kind="stable")),
        bins=names[lines["at"]],
        homes=homes,
        history=None,
        assumptions=(*demand.assumptions, *filter(None, [*notes, _sharing(homes)])),
    )
    return found if demand.history is None else _with_history(found, demand.history, first)


def _found(written: Any, locations: Locations) -> tuple[Ints, str]:
    """Return (each bin's place among the locations that are picked from or -1, a sentence on how names matched)."""
    codes, distinct = pd.factorize(written)
    if not len(distinct):
        return codes, ""
    own = locations.all_names
    assert own is not None
    match = match_bins(list(distinct), own["name"].tolist(), own["bay"].tolist())
    place = np.full(len(own) + 1, -1)
    place[locations.index] = np.arange(len(locations))
    return place[match.location][codes], match.note


def _bins_of_lines(demand: Demand, stocked: Ints, locations: Locations) -> Any:
    """Return each line's bin. Without one of its own, it is the SKU's lowest and nearest in stock, or its usual one."""
    usual = dict(demand.present)
    if demand.stock:
        known = np.flatnonzero(stocked >= 0)
        best_last = known[np.lexsort((-locations.one_way[stocked[known]], -locations.level[stocked[known]]))]
        usual |= zip(demand.stock.skus[best_last], demand.stock.bins[best_last], strict=True)
    bins = np.array([usual.get(sku, "") for sku in demand.skus], dtype=object)[demand.picks]
    return bins if demand.bins is None else np.where(demand.bins == "", bins, demand.bins)


def _with_history(demand: Demand, history: Demand, first: Any) -> Demand:
    """Return placed orders with their history, in which each SKU is picked from the first of its bins."""
    item = first.reindex(history.skus).fillna(-1).to_numpy(dtype=np.int64)[history.picks]
    known = replace(demand, orders=history.orders, picks=item, starts=history.starts, bins=None)
    known = replace(known, tours=history.tours, times=history.times, members=history.members).with_lines(item >= 0)
    known = known.known_from(np.arange(len(known.orders)))
    return replace(demand, history=known, popularity=known.popularity)


def _unknown_lines(written: Any, at: Ints, example: str) -> str:
    """Return a sentence on the lines whose bins the plan lacks, or raise InputError if there are many."""
    if not (lost := int((at < 0).sum())):
        return ""
    named = next(filter(None, written[at < 0]), "")
    which = f"from bins that the plan lacks or cannot reach, such as {named!r}" if named else "of SKUs without a bin"
    if lost > max(_FEW_LINES * len(at), 1) or lost == len(at):
        raise InputError(
            f"{lost:,} of {counted(len(at), 'line')} are {which}; its locations are named like {example!r}. Make the "
            "names agree, keep only picking lines with --where, or leave out --slotting."
        )
    return f"Left out {counted(lost, 'line')} {which}."


def _unknown_stock(stock: Stock | None, at: Ints, example: str) -> str:
    """Return a sentence on the stock in bins that the plan lacks, or raise InputError if that is most of it."""
    if stock is None or not (lost := list(dict.fromkeys(stock.bins[at < 0]))):
        return ""
    told = (
        f"{counted(len(lost), 'bin')} of the stock list that the plan lacks or does not pick from, such as {lost[0]!r}"
    )
    if (at >= 0).mean() < 1 - _MOST_STOCK and len(set(at[at >= 0])) < len(lost) / 10:
        raise InputError(f"There are {told}; its locations are named like {example!r}. Make the names agree.")
    return f"Left out {told}."


def _holdings(lines: pd.DataFrame, stock: Stock | None, stocked: Ints) -> pd.DataFrame:
    """Return a row for each SKU in each location, a SKU's busiest first: as the stock has it, or else the lines."""
    picked = lines.groupby(["sku", "at"]).size().rename("lines").reset_index()
    held = picked.assign(pinned=False, rack_type="", highest=0)
    if stock:
        columns = {"pinned": stock.pinned, "rack_type": stock.rack_types, "highest": stock.highest_level}
        listed = pd.DataFrame({"sku": stock.skus, "at": stocked, **columns})[stocked >= 0].drop_duplicates(
            ["sku", "at"]
        )
        listed = listed.merge(picked, "left", ["sku", "at"]).fillna({"lines": 0})
        held = pd.concat([listed, held[~held["sku"].isin(listed["sku"])]])
    return held.sort_values(["sku", "lines"], ascending=[True, False], kind="stable").reset_index(drop=True)


def _homes(held: pd.DataFrame, locations: Locations, names: Any) -> Homes:
    """Return where each holding lies and may lie. A bin takes as many SKUs as those of its type do on average."""
    at, types = held["at"].to_numpy(), [kind.name for kind in locations.layout.site.types]
    spelled = {name.casefold(): name for name in types}
    asked = held["rack_type"].to_numpy(dtype=object)
    if unknown := [name for name in set(asked) if name and name.casefold() not in spelled]:
        raise InputError(f"The stock list asks for the rack type {unknown[0]!r}; the plan has {', '.join(types)}.")
    kinds = np.array(types, dtype=object)[locations.rack_type[at]]
    kinds[asked != ""] = [spelled[name.casefold()] for name in asked[asked != ""]]
    per_bin = {}
    for number, name in enumerate(types):
        used = at[locations.rack_type[at] == number]
        least = -(-int((kinds == name).sum()) // max(int((locations.rack_type == number).sum()), 1))
        per_bin[name] = max(round(len(used) / max(len(set(used)), 1)), least)
    pins = np.c_[locations.positions.centre[locations.index[at]], locations.level[at]]
    pins[~held["pinned"].to_numpy(dtype=bool)] = np.nan
    several = {name: count for name, count in per_bin.items() if count > 1}
    return Homes(names[at], kinds, held["highest"].to_numpy(dtype=np.int64), pins, several)


def _sharing(homes: Homes) -> str:
    counts = ", ".join(f"{count} in {name}" for name, count in homes.per_bin.items())
    return f"SKUs share bins today, so a new slotting puts several into one: up to {counts}." if counts else ""
