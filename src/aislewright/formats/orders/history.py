"""Turn order lines into demand that remembers each line's bin, and each order's tour and time."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints
from aislewright.model.demand import Demand
from aislewright.model.units import counted


def demand_of(lines: pd.DataFrame, notes: list[str]) -> Demand:
    """Return the demand of lines with `order` and `sku`, and perhaps `quantity`, `location`, `tour` and `date`."""
    order, names = _numbered(lines["order"])
    tours = None
    if "tour" in lines:
        order, names, tours = _by_tour(lines, order, names, notes)
    sku, skus = _numbered(lines["sku"], sort=True)
    picks = pd.DataFrame({"order": order, "sku": sku, "bin": 0})
    if "quantity" in lines:
        picks["quantity"] = lines["quantity"].to_numpy(float)
    if "location" in lines:
        picks["bin"], bins = _numbered(lines["location"].fillna(""), sort=True)
        named = bins[picks["bin"]] != ""
        if not named.all():  # a line without a bin repeats one that has it
            picks = picks[named | ~pd.Series(named).groupby([order, sku]).transform("any").to_numpy()]
    kept = _distinct(picks)
    if repeats := len(lines) - len(kept):
        notes.append(f"A SKU is picked once for each order, which merges {counted(repeats, 'repeated line')}.")
    demand = Demand(
        list(skus),
        list(names),
        kept["sku"].to_numpy(dtype=np.int64),
        np.searchsorted(kept["order"].to_numpy(), np.arange(len(names) + 1)),
        np.bincount(kept["sku"]).astype(float),
        first_seen=np.argsort(pd.unique(sku)),
        tours=tours,
        quantities=kept["quantity"].to_numpy() if "quantity" in kept else None,
        times=_times(lines["date"], order, notes) if "date" in lines else None,
    )
    if "location" not in lines:
        return demand
    present = _present(picks[named[picks.index]], skus, bins, notes)
    return replace(demand, present=present, bins=bins[kept["bin"]])


def _distinct(picks: pd.DataFrame) -> pd.DataFrame:
    """Return the first of each set of equal picks, sorted by order, SKU and bin, with the sum of their quantities."""
    keys = picks["order"].to_numpy() * (picks["sku"].max() + 1) + picks["sku"].to_numpy()
    if picks["bin"].any():
        keys = np.unique(keys, return_inverse=True)[1] * (picks["bin"].max() + 1) + picks["bin"].to_numpy()
    _, first, same = np.unique(keys, return_index=True, return_inverse=True)
    kept = picks.iloc[first]
    return kept.assign(quantity=np.bincount(same, picks["quantity"])) if "quantity" in picks else kept


def _numbered(cells: pd.Series, sort: bool = False) -> tuple[Ints, Any]:
    """Return (a number for each cell, the distinct texts that those stand for)."""
    codes, texts = pd.factorize(cells, sort=sort)
    return codes.astype(np.int64), np.asarray(texts, dtype=object)


def _by_tour(lines: pd.DataFrame, order: Ints, names: Any, notes: list[str]) -> tuple[Ints, Any, Ints]:
    """Return (each line's order, the orders' names, each order's tour), with a tour's orders next to each other."""
    written = lines["tour"].fillna("").reset_index(drop=True)
    if (written == "").any():
        written = written.mask(written == "").groupby(order).ffill().groupby(order).bfill().fillna("")
    tour = _numbered(written)[0]
    blank = (written == "").to_numpy()
    if "date" in lines and not blank.all():
        day = pd.factorize(lines["date"].groupby(order).transform("min").dt.floor("D"), use_na_sentinel=False)[0]
        days = pd.Series(day[~blank]).groupby(tour[~blank]).nunique().median()
        if days >= max(2, min((day.max() + 1) / 2, 5)):
            notes.append("The names of the tours come back day after day, so each day's is a tour of its own.")
            tour = tour * (day.max() + 1) + day
    if blank.any():
        notes.append(f"Each of {counted(len(set(order[blank])), 'order')} without a tour is picked by itself.")
    tour = pd.factorize(np.where(blank, -1 - order, tour))[0].astype(np.int64)
    parts, first, part = np.unique(tour * len(names) + order, return_index=True, return_inverse=True)
    tours, whole = np.divmod(parts, len(names))
    shared = np.bincount(whole)[whole] > 1
    names = names[whole]
    if shared.any():
        names[shared] = names[shared] + " (" + written.to_numpy(dtype=object)[first[shared]] + ")"
        split = counted(len(set(whole[shared])), "order was", "orders were")
        notes.append(f"{split} picked on several tours, and each part counts as an order.")
    notes.append(f"The {counted(len(names), 'order')} make {counted(int(tours[-1]) + 1, 'tour')}.")
    return part, names, tours


def _times(dates: pd.Series, order: Ints, notes: list[str]) -> Any:
    """Return the earliest time of each order. One without any takes that of the order above it."""
    times = dates.groupby(order).min()
    if undated := int(times.isna().sum()):
        notes.append(f"For {counted(undated, 'order')} without a date, that of the order above is taken.")
    return times.ffill().bfill().to_numpy(dtype="datetime64[s]")


def _present(picks: pd.DataFrame, skus: Any, bins: Any, notes: list[str]) -> dict[str, str]:
    """Return, by SKU, the location that it is picked from most often."""
    counts = picks.groupby(["sku", "bin"], sort=False).size().sort_values(ascending=False, kind="stable")
    places = counts.index.to_frame(index=False)
    if several := places["sku"][places["sku"].duplicated()].nunique():
        notes.append(f"For {counted(several, 'SKU')} with several locations, each line is picked where it says.")
    if unplaced := len(skus) - places["sku"].nunique():
        notes.append(f"No location is given for {counted(unplaced, 'SKU')}.")
    places = places.drop_duplicates("sku")
    return dict(zip(skus[places["sku"]], bins[places["bin"]], strict=True))
