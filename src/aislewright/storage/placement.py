"""Give every holding a bin in a layout: pins first, then pick faces by the slotting policy, then reserve."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints, Mask
from aislewright.model.flow import Flow
from aislewright.model.inventory import OFF_SITE, Inventory
from aislewright.model.skus import ANY_TYPE
from aislewright.storage.holdings import NO_BIN, Holdings
from aislewright.storage.slotting.lawful import fill_in_order, lawful, rule_classes
from aislewright.work.locations import Locations
from aislewright.work.method import Method


class Placement(NamedTuple):
    """Where each holding is."""

    slots: Ints
    """The location at which it is picked. One without a bin counts as lying in one of the farthest."""
    has_bin: Mask

    def inventory(self, locations: Locations, holdings: Holdings) -> Inventory:
        """Return the stock by the names of its bins: a row for each holding, in their order."""
        return holdings.today.moved_to(
            np.where(self.has_bin, locations.bins.names[locations.index[self.slots]], OFF_SITE)
        )


class _Loads(NamedTuple):
    """Holdings that go into a bin together are one load."""

    of_holding: Ints
    first: Ints
    """One holding of each load, whose rules are the load's."""
    flow: Flow
    """The orders, with the loads as their SKUs."""


def slotted(locations: Locations, holdings: Holdings, flow: Flow, method: Method, seed: int) -> Placement:
    """Return the holdings as the method's policy slots them, if it is fitted to these orders."""
    loads = _loads(flow, holdings, regrouped=True)
    today = holdings.found_in(locations)[loads.first]
    spots = np.where(holdings.stays[loads.first], today, NO_BIN)
    is_offered = locations.is_face & _are_free(locations, spots)
    wants_face = holdings.wants_face[loads.first] & (spots == NO_BIN)
    gets_face = _get_a_face(locations, loads, wants_face, holdings.in_stock[loads.first], is_offered)
    if gets_face.any():
        faces, own = locations.only(is_offered), _only(loads.flow, gets_face.tobytes())
        slots = method.slot(faces, own, seed) if len(own.orders) else np.arange(len(own.skus))
        spots[gets_face] = np.flatnonzero(is_offered)[lawful(faces, own.skus, slots)]

    waiting = holdings.in_stock[loads.first] & (spots == NO_BIN)
    if waiting.any():
        is_reserve = ~locations.is_face
        _fill(locations, loads, spots, waiting & (loads.flow.popularity > 0), is_reserve)
        can_stay = waiting & (spots == NO_BIN) & np.append(is_reserve & _are_free(locations, spots), False)[today]
        can_stay &= ~holdings.wants_face[loads.first] & _suit(locations, loads, today)
        spots[can_stay] = today[can_stay]
        _fill(locations, loads, spots, waiting & (spots == NO_BIN), is_reserve)
    return _placement(locations, holdings, loads, spots, today)


def left_in_place(locations: Locations, holdings: Holdings, flow: Flow) -> Placement:
    """Return the holdings where they lie today. Those whose bins are gone take the nearest free ones of their role."""
    loads = _loads(flow, holdings, regrouped=False)
    today, in_stock = holdings.found_in(locations)[loads.first], holdings.in_stock[loads.first]
    spots = np.where(in_stock, today, NO_BIN)
    _fill(locations, loads, spots, in_stock & (spots == NO_BIN) & holdings.wants_face[loads.first], locations.is_face)
    _fill(locations, loads, spots, in_stock & (spots == NO_BIN), ~locations.is_face)
    return _placement(locations, holdings, loads, spots, today)


@lru_cache(maxsize=8)
def _loads(flow: Flow, holdings: Holdings, regrouped: bool) -> _Loads:
    """Return the loads as they are today; or `regrouped`, with those of shared pick faces joined by popularity."""
    every = np.arange(len(flow.skus))
    if holdings.sharing.max(initial=1) == 1:
        return _Loads(every, every, flow)
    table = pd.DataFrame({"bin": holdings.today.bins, "type": flow.skus.rack_type, "group": flow.skus.group})
    table["alone"] = np.where(holdings.sharing == 1, every, -1)
    load = table.groupby(["bin", "type", "alone"]).ngroup().to_numpy(np.int64, copy=True)
    if regrouped:
        fastest = np.lexsort((load, -flow.popularity))
        mixed = fastest[((holdings.sharing > 1) & holdings.wants_face & ~holdings.stays)[fastest]]
        own = table.iloc[mixed]
        turn = own.groupby("group").cumcount() // holdings.sharing[mixed]
        load[mixed] = len(every) + own.groupby(["group", turn]).ngroup()
    load = pd.factorize(load)[0]
    first = np.unique(load, return_index=True)[1]
    popularity = np.bincount(load, flow.popularity).astype(float)
    return _Loads(load, first, replace(flow, skus=flow.skus.take(first), picks=load[flow.picks], popularity=popularity))


@lru_cache(maxsize=8)
def _only(flow: Flow, kept: bytes) -> Flow:
    """Return `flow.only` for the bytes of a mask. Most candidates of a search ask for the same."""
    return flow.only(np.frombuffer(kept, bool))


def _are_free(locations: Locations, spots: Ints) -> Mask:
    free = np.ones(len(locations), bool)
    free[spots[spots != NO_BIN]] = False
    return free


def _suit(locations: Locations, loads: _Loads, spots: Ints) -> Mask:
    """Return whether each load's location is of its rack type."""
    kinds = loads.flow.skus.type_among(locations.layout.site.type_names)
    return (kinds == ANY_TYPE) | (kinds == locations.rack_type[spots])


def _get_a_face(locations: Locations, loads: _Loads, wanting: Mask, in_stock: Mask, is_offered: Mask) -> Mask:
    """Return the loads for which there is a pick face. Those in stock come first, and among them the most popular."""
    skus = loads.flow.skus
    if not skus.have_rules and wanting.sum() <= is_offered.sum():
        return wanting
    classes, free, chosen = rule_classes(skus, locations), np.flatnonzero(is_offered), np.zeros(len(skus), bool)
    for turn in (wanting & in_stock, wanting & ~in_stock):
        waiting = _fastest_first(loads, turn)
        given = fill_in_order(classes, waiting, free[np.argsort(-locations.level[free], kind="stable")])
        chosen[waiting[given != NO_BIN]], free = True, np.setdiff1d(free, given, assume_unique=True)
    return chosen


def _fastest_first(loads: _Loads, which: Mask) -> Ints:
    numbers = np.flatnonzero(which)
    return numbers[np.argsort(loads.flow.rank[numbers])]


def _fill(locations: Locations, loads: _Loads, spots: Ints, which: Mask, allowed: Mask) -> None:
    """Put some loads into the free ones of the allowed locations, the most popular into the nearest."""
    if which.any():
        waiting, free = _fastest_first(loads, which), np.flatnonzero(allowed & _are_free(locations, spots))
        nearest = free[np.lexsort((locations.level[free], (2 * locations.half_trip + locations.lift)[free]))]
        spots[waiting] = fill_in_order(rule_classes(loads.flow.skus, locations), waiting, nearest)


def _placement(locations: Locations, holdings: Holdings, loads: _Loads, spots: Ints, today: Ints) -> Placement:
    """Return where the holdings are, given the loads' locations. No pick is dropped for want of a bin."""
    has_bin = spots != NO_BIN
    if not has_bin.all():
        spots = np.where(has_bin | holdings.in_stock[loads.first], spots, today)
        kinds = loads.flow.skus.type_among(locations.layout.site.type_names)
        farthest = np.lexsort((-locations.half_trip, ~locations.is_face))
        for kind in np.unique(kinds[spots == NO_BIN]):
            own, offered = (spots == NO_BIN) & (kinds == kind), farthest[locations.rack_type[farthest] == kind]
            spots[_fastest_first(loads, own)[::-1]] = np.resize(offered if len(offered) else farthest, own.sum())
    return Placement(spots[loads.of_holding], has_bin[loads.of_holding])
