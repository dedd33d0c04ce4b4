"""Changes to a drawn layout that leave every other bay where it stands, with its name."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.bays import NO_BAYS, Bays
from aislewright.model.site import NO_AISLES, Aisles, Layout, Site

_NONE = np.empty(0, np.int64)


class Alterations(NamedTuple):
    """What changes. Bays are indices into the drawn layout's."""

    removed: Ints = _NONE
    tunnels: Ints = _NONE
    """The bays that lose the levels which are in their truck's way."""
    cuts: Aisles = NO_AISLES
    """The ways through the bays that are removed or made tunnels."""
    added: Bays = NO_BAYS


def tunnel_levels(site: Site) -> Ints:
    """Return, for each rack type, the lowest level that can stay over a tunnel."""
    return np.array([site.rules.tunnel_level(kind, site.types) for kind in site.types], dtype=np.int64)


def opening(layout: Layout, bays: Ints, cuts: Aisles, tunnels: bool) -> Alterations:
    """Return the alterations that open some bays: as tunnels, if allowed and a level can stay; or else as a gap."""
    bays = np.unique(bays)
    high = tunnels & (tunnel_levels(layout.site)[layout.bays.rack_type[bays]] <= layout.bays.levels[bays])
    return Alterations(bays[~high], bays[high], cuts)


def altered(drawn: Layout, changes: Alterations) -> Layout:
    """Return the layout with its bays changed and the cuts among its aisles. New bays have no names yet.

    The aisles are not led around new bays; see `layout.standing.with_aisles_laid`.
    """
    bays, first_level = drawn.bays, drawn.bays.first_level.copy()
    first_level[changes.tunnels] = tunnel_levels(drawn.site)[bays.rack_type[changes.tunnels]]
    bays = bays._replace(first_level=first_level).take(np.delete(np.arange(bays.size), changes.removed))
    bays = bays.joined(changes.added)
    return Layout(_with_cuts(drawn, changes), bays, drawn.aisles.joined(changes.cuts), drawn.regions)


def _with_cuts(drawn: Layout, changes: Alterations) -> Site:
    """Return the site, in which the cross aisles of a rack type need be no wider than the cuts through it."""
    site, narrowest = drawn.site, float(changes.cuts.width.min(initial=np.inf))
    cut = set(drawn.bays.rack_type[np.r_[changes.removed, changes.tunnels]].tolist())
    types = tuple(
        kind._replace(sizes=replace(kind.sizes, cross_aisle_width=narrowest))
        if number in cut and narrowest < kind.sizes.cross_aisle_width
        else kind
        for number, kind in enumerate(site.types)
    )
    return site if types == site.types else site.with_types(types)
