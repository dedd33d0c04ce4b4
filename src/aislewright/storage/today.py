"""Find today's bins in a plan: where each line was picked, and what lies in each bin."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints, Mask, Texts
from aislewright.model.assumptions import Assumption, Weight, assumptions_on
from aislewright.model.bins import FACES
from aislewright.model.demand import Demand
from aislewright.model.errors import InputError
from aislewright.model.flow import Flow
from aislewright.model.inventory import Inventory
from aislewright.model.skus import ANY_LEVEL, Skus
from aislewright.model.units import counted
from aislewright.storage.holdings import Holdings
from aislewright.storage.known_bins import FORMER, PLACED, UNPLACED, known_bins, rows_of, states_of
from aislewright.work.locations import Locations
from aislewright.work.method import Method

_FEW_LINES, _MOST_STOCK, _LARGE_SHARE = 0.05, 0.5, 0.1
_NO_STOCK = Inventory.of(np.empty(0, object), np.empty(0, object))


class Today(NamedTuple):
    """Orders and stock, joined to a plan. The flows' SKUs are the holdings."""

    flow: Flow
    history: Flow | None
    holdings: Holdings
    assumptions: tuple[Assumption, ...]


def today_in(locations: Locations, demand: Demand, method: Method) -> Today:
    """Return the orders and the stock of a demand that says where its SKUs are, in the plan's own names.

    A few lines from bins that the plan lacks are left out, and many are an error. A proposal also knows the bins
    that it does away with, unless the SKUs are to be picked where they are.
    """
    flow, stock = demand.flow, demand.stock or _NO_STOCK
    bins = _with_ways_out(known_bins(locations.bins, method.faces, not method.is_present), locations)
    stocked, stock_note = rows_of(stock.bins, bins)
    is_measured = _are_usable(stocked, bins)
    stock = stock.moved_to(np.where(stocked >= 0, bins["name"].to_numpy(object)[stocked], stock.bins))
    written = _bins_of_lines(demand, stock.take(is_measured), bins.iloc[stocked[is_measured]])
    picked_at, line_note = rows_of(written, bins)
    has_bin, example = _are_usable(picked_at, bins), bins["name"].iloc[0]
    is_unplaced = states_of(picked_at, bins) == UNPLACED
    notes = [
        line_note,
        _unplaced_lines(written[is_unplaced], len(written)),
        _unknown_lines(written[~has_bin & ~is_unplaced], int((~is_unplaced).sum()), example, demand.bins is not None),
        stock_note and f"Stock list: {stock_note}",
        _unknown_stock(stock, is_measured, example),
        "" if demand.stock else "Without --stock, a bin that no order names counts as empty.",
    ]

    flow = replace(flow.with_lines(has_bin), bins=bins["name"].to_numpy(object)[picked_at[has_bin]])
    lines = pd.DataFrame({"skus": flow.skus.names[flow.picks], "bins": flow.bins})
    held = _with_rules(_held(lines, stock.take(is_measured).merged(), listed=demand.stock is not None), bins, locations)
    is_out_of_reach = ~is_measured & (states_of(stocked, bins) == PLACED)
    holdings = _holdings(held, stock.take(~is_measured), stock.bins[is_out_of_reach], locations)
    busiest = held.reset_index().drop_duplicates("skus").set_index("skus")["index"]
    exact = pd.MultiIndex.from_frame(held[["skus", "bins"]]).get_indexer(pd.MultiIndex.from_frame(lines))
    picks = np.where(exact >= 0, exact, busiest.reindex(lines["skus"])).astype(np.int64)
    flow, history = replace(flow, skus=_skus(held, flow.skus), picks=picks).counted(), None
    if demand.history:
        history = _of_the_busiest(demand.history.flow, flow.skus, busiest)
        flow = replace(flow, popularity=history.popularity)
    return Today(flow, history, holdings, assumptions_on("stock", [*notes, *_notes(holdings)]))


def _with_ways_out(bins: pd.DataFrame, locations: Locations) -> pd.DataFrame:
    """Return the known bins with the `way_out` to each. Those that are reached, and former ones, are `usable`."""
    way_out = np.full(len(bins), np.inf)
    way_out[locations.index] = locations.way_out
    return bins.assign(way_out=way_out, usable=np.isfinite(way_out) | (bins["state"] == FORMER))


def _are_usable(rows: Ints, bins: pd.DataFrame) -> Mask:
    return np.append(bins["usable"].to_numpy(bool), False)[rows]


def _bins_of_lines(demand: Demand, stock: Inventory, stock_bins: pd.DataFrame) -> Texts:
    """Return each line's bin. Without one of its own, it is the SKU's lowest and nearest in stock, or its usual one."""
    best_last = np.lexsort((-stock_bins["way_out"].to_numpy(), -stock_bins["level"].to_numpy()))
    usual = {**demand.present, **dict(zip(stock.skus[best_last], stock.bins[best_last], strict=True))}
    bins = np.array([usual.get(sku, "") for sku in demand.skus], dtype=object)[demand.picks]
    return bins if demand.bins is None else np.where(demand.bins == "", bins, demand.bins)


def _unplaced_lines(lost: Texts, lines: int) -> str:
    """Return a sentence on the lines from listed bins that have no bay, or raise InputError if all are."""
    if not len(lost):
        return ""
    which = f"from bins of the bin list that have no bay in the plan, such as {lost[0]!r}"
    if len(lost) == lines:
        raise InputError(f"All {counted(lines, 'line')} are {which}; check in the import that their racks are found.")
    share = len(lost) / lines
    sentence = f"Left out {counted(len(lost), 'line')} {which}: {share:.1%} of all. No figure counts their travel."
    return Assumption(sentence, "stock", Weight.WARNING if share > _FEW_LINES else Weight.DETAIL)


def _unknown_lines(lost: Texts, lines: int, example: str, have_bins: bool) -> str:
    """Return a sentence on the lines whose bins the plan lacks, or raise InputError if there are many."""
    if not len(lost):
        return ""
    named = next(filter(None, lost), "")
    which = f"from bins that the plan lacks or cannot reach, such as {named!r}" if named else "of SKUs without a bin"
    if len(lost) > max(_FEW_LINES * lines, 1) or len(lost) == lines:
        cure = (
            "keep only picking lines with --where" if have_bins else "check --levels and that the stock is this site's"
        )
        raise InputError(
            f"{len(lost):,} of {counted(lines, 'line')} are {which}; its locations are named like {example!r}. Make "
            f"the names agree, or {cure}."
        )
    return f"Left out {counted(len(lost), 'line')} {which}."


def _unknown_stock(stock: Inventory, is_measured: Mask, example: str) -> str:
    """Return a sentence on the stock in bins that the plan lacks, or raise InputError if that is nearly all."""
    if not (lost := list(dict.fromkeys(stock.bins[~is_measured]))):
        return ""
    told = f"{counted(len(lost), 'bin')} of the stock list that the plan lacks or cannot reach, such as {lost[0]!r}"
    if is_measured.mean() < 1 - _MOST_STOCK and len(set(stock.bins[is_measured])) < len(lost) / 10:
        raise InputError(f"There are {told}; its locations are named like {example!r}. Make the names agree.")
    share = 1 - is_measured.mean()
    sentence = f"Left out {told}: {share:.1%} of its rows, which stay where they are in every option."
    return Assumption(sentence, "stock", Weight.WARNING if share > _LARGE_SHARE else Weight.DETAIL)


def _held(lines: pd.DataFrame, stock: Inventory, listed: bool) -> pd.DataFrame:
    """Return a row for each SKU in each bin, a SKU's busiest first: as the stock has it, or else as the lines do."""
    picked = lines.groupby(["skus", "bins"]).size().rename("lines").reset_index()
    unlisted = picked[~picked["skus"].isin(stock.skus)]
    bins, skus = (unlisted[column].to_numpy(object) for column in ("bins", "skus"))
    rows = stock.joined(Inventory.of(bins, skus, quantity=0.0 if listed else 1.0))
    held = rows.table().assign(in_stock=(np.arange(len(rows)) < len(stock)) | (not listed))
    held = held.merge(picked, "left", ["skus", "bins"]).fillna({"lines": 0})
    held["is_ordered"] = held["skus"].isin(picked["skus"])
    return held.sort_values(["skus", "lines"], ascending=[True, False], kind="stable", ignore_index=True)


def _with_rules(held: pd.DataFrame, bins: pd.DataFrame, locations: Locations) -> pd.DataFrame:
    """Return the holdings with what any slotting has to keep to. Those that share a bin are bound alike."""
    own = bins.drop_duplicates("name").set_index("name").loc[held["bins"]].reset_index(drop=True)
    in_a_face, in_stock = own["is_face"], held["in_stock"]
    has_a_face = (in_a_face & in_stock).groupby(held["skus"]).transform("any")
    needs_a_face = held["is_ordered"] & ~has_a_face & ~held["skus"].duplicated()
    stays = held["pinned"].groupby(held["bins"]).transform("any") & in_stock
    rack_type = _asked_types(held["rack_types"], locations).where(~stays & (held["rack_types"] != ""), own["type"])
    # A limit that reserve stock is above today is one on the SKU's pick face.
    is_bound = in_a_face | needs_a_face | (own["level"] <= held["highest_levels"])
    bin_mates = [held["bins"], rack_type, np.where(in_stock, -1, held.index)]
    wants_face = (in_a_face | needs_a_face).groupby(bin_mates).transform("any")
    return held.assign(
        in_a_face=in_a_face,
        stays=stays,
        rack_type=rack_type,
        wants_face=wants_face.where(~stays, in_a_face),
        sharing=stays.groupby(bin_mates).transform("size"),
        highest=held["highest_levels"].where(is_bound, ANY_LEVEL).groupby(bin_mates).transform("min"),
    )


def _asked_types(asked: pd.Series, locations: Locations) -> pd.Series:
    """Return the rack types that a stock list asks for, spelled as the plan spells them."""
    types = locations.layout.site.type_names
    spelled = {"": "", **{name.casefold(): name for name in types}}
    if unknown := [name for name in asked.unique() if name.casefold() not in spelled]:
        raise InputError(f"The stock list asks for the rack type {unknown[0]!r}; the plan has {', '.join(types)}.")
    return asked.map({name: spelled[name.casefold()] for name in asked.unique()})


def _holdings(held: pd.DataFrame, elsewhere: Inventory, out_of_reach: Texts, locations: Locations) -> Holdings:
    wanting = held[held["wants_face"] & held["in_stock"]]
    picked_from_reserve = {}
    for name, faces in zip(locations.layout.site.type_names, locations.room[:, FACES], strict=True):
        own = wanting[wanting["rack_type"] == name]
        bins_taken = 1 / own["sharing"]
        without = min(round(bins_taken.sum()) - int(faces), round(bins_taken[~own["in_a_face"]].sum()))
        if without > 0:
            picked_from_reserve[name] = without
    wants_face, stays, in_stock = (held[name].to_numpy(bool) for name in ("wants_face", "stays", "in_stock"))
    rows, sharing = Inventory.from_table(held), held["sharing"].to_numpy(np.int64)
    return Holdings(rows, sharing, wants_face, stays, in_stock, elsewhere, np.unique(out_of_reach), picked_from_reserve)


def _skus(held: pd.DataFrame, ordered: Skus) -> Skus:
    """Return a row for each holding. Those that nobody ordered appear last."""
    seen = pd.Series(ordered.appearance, ordered.names).groupby(level=0).min().reindex(held["skus"])
    appearance = np.argsort(np.argsort(seen.fillna(len(ordered)).to_numpy(), kind="stable"))
    alone = np.where(held["stays"], held.index, -1)
    kind = held.groupby(["sharing", "wants_face", "in_stock", alone]).ngroup().to_numpy(np.int64)
    names, types = (held[column].to_numpy(object) for column in ("skus", "rack_type"))
    return Skus(names, appearance, types, held["highest"].to_numpy(np.int64), kind)


def _of_the_busiest(history: Flow, holdings: Skus, busiest: pd.Series) -> Flow:
    """Return earlier orders in which each SKU is picked from the busiest of its holdings."""
    picks = busiest.reindex(history.skus.names).fillna(-1).to_numpy(np.int64)[history.picks]
    return replace(history, skus=holdings, picks=picks, bins=None).with_lines(picks >= 0).counted()


def _notes(holdings: Holdings) -> Iterator[str]:
    """Yield a sentence each on shared bins, on pins, and on pick faces that are lacking today."""
    if shared := len(set(holdings.today.bins[holdings.sharing > 1])):
        yield (
            f"SKUs share {counted(shared, 'bin')} today. Each counts as an equal part of its bin, and a re-slot puts "
            "it only with others of that size, so no more bins are shared than today."
        )
    if pinned := len(set(holdings.today.bins[holdings.stays])):
        yield f"Pins hold {counted(pinned, 'bin')}: no option removes one, or changes what is in it."
    if without := sum(holdings.picked_from_reserve.values()):
        yield (
            f"There are {counted(without, 'pick face')} too few for the SKUs, so the slowest are picked from reserve "
            "bins; see --pick-levels."
        )
