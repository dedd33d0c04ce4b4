"""Wrap the arrays of a layout as the tables of a design, and name its aisles, bays and locations."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from aislewright.geometry.compiled import Ints
from aislewright.geometry.shapes import bearing, lengths, lines, polygons
from aislewright.model.bays import Bays, Positions
from aislewright.model.design import Design
from aislewright.model.site import Aisles, Layout, Part

_LETTERS = {Part.PICK: "A", Part.CROSS: "C", Part.PERIMETER: "P", Part.LINK: "L"}
_PICK_AISLE = re.compile(r"A\d\d+")


def design_of(layout: Layout) -> Design:
    """Return a layout as tables. A bay without a name is named for its aisle."""
    site, bays, sizes = layout.site, layout.bays.holding(layout.site.origin.bins), layout.site.sizes
    regions, type_names = list(layout.regions), np.array([kind.name for kind in site.types], dtype=object)
    rise = site.per_type("level_height")[bays.rack_type]

    def table(geometry: Any, **columns: Any) -> GeoDataFrame:
        return GeoDataFrame(columns, geometry=np.array(list(geometry), dtype=object), crs=site.crs)

    aisles = in_reading_order(layout.aisles)
    aisle_names, aisle_of, numbers = numbered_along_aisles(aisles, bays)
    aisle_names, aisle_of = _named_after_bays(aisle_names, aisle_of, bays)
    made_up = [f"{aisle}-{number:02}" for aisle, number in zip(aisle_of, numbers, strict=True)]
    made_up = [f"{name}N" if name in site.origin.bins else name for name in made_up]  # a listed name brings its bins
    bay_names = _distinct([name or other for name, other in zip(bays.name, made_up, strict=True)])
    kept = site.origin.aisle_names
    renamed = {aisle: kept[bay] for bay, aisle in zip(bays.name, aisle_of, strict=True) if bay in kept}
    renamed |= _other_names(aisle_names, aisles.part, renamed)
    aisle_names, aisle_of = ([renamed.get(name, name) for name in names] for names in (aisle_names, aisle_of))
    spots = bays.locations()
    names = location_names(bays, spots, bay_names, site.origin.bin_names)
    lowest = np.diff(spots.centre, axis=0, prepend=np.nan).any(axis=1)  # the levels above share its point
    return Design(
        floor=table(polygons(site.floor)),
        obstacles=table((shape for shape, _ in site.obstacles), kind=_text([kind for _, kind in site.obstacles])),
        depots=table(
            shapely.points(site.depot_points), name=_text([depot.name for depot in site.depots]), share=site.shares
        ),
        storage=table(polygons(site.storage)),
        regions=table(
            (region.shape for region in regions),
            angle=np.array([region.angle for region in regions], dtype=float),
            type=_text([type_names[region.rack_type] for region in regions]),
        ),
        aisles=table(
            lines(aisles.segments),
            name=_text(aisle_names),
            kind=_text(np.where(aisles.part == Part.PICK, "pick", "cross")),
            part=_text([Part(part).name.lower() for part in aisles.part]),
            width=aisles.widths(sizes),
            one_way=aisles.one_way,
        ),
        racks=table(
            bays.footprints(),
            name=_text(bay_names),
            aisle=_text(aisle_of),
            type=_text(type_names[bays.rack_type]),
            levels=bays.levels,
            first_level=bays.first_level,
            height=bays.levels * rise,
            slots=bays.slots,
            width=bays.width,
            depth=bays.depth,
            facing=bearing(bays.facing),
            reach=bays.reach,
            fixed=bays.fixed,
        ),
        locations=table(
            shapely.points(spots.centre[lowest])[lowest.cumsum() - 1],
            name=_text(names),
            aisle=_text([aisle_of[bay] for bay in spots.bay]),
            bay=_text([bay_names[bay] for bay in spots.bay]),
            level=spots.level,
            z=(spots.level - 1) * rise[spots.bay],
            pick_x=spots.pick[:, 0],
            pick_y=spots.pick[:, 1],
        ),
        sizes=sizes,
        origin=replace(site.origin, docks=site.docks, exits=site.exits),
        rack_types=site.types,
        rules=site.rules,
    )


def _other_names(names: list[str], parts: Ints, renamed: Mapping[str, str]) -> dict[str, str]:
    """Return names such as `perimeter 03` for those parts of the aisles whose own a site uses for its pick aisles."""
    taken = set(renamed.values())
    others = [(name, Part(part)) for name, part in zip(names, parts, strict=True) if name not in renamed]
    clashing = {part for name, part in others if name in taken}
    return {name: f"{part.name.lower()} {name[1:]}" for name, part in others if part in clashing}


def location_names(bays: Bays, spots: Positions, bay_names: list[str], own: Mapping[str, str]) -> list[str]:
    """Return each location's name: the user's `own`, or its listed bin's, or one made of its bay, level and slot."""
    abreast = pd.Series(spots.slot).groupby([spots.bay, spots.level])
    slots = np.where(abreast.transform("size") > 1, np.char.add("-", (abreast.cumcount() + 1).to_numpy(str)), "")
    parts = zip(spots.bay.tolist(), spots.level.tolist(), slots.tolist(), strict=True)
    usual = [f"{bay_names[bay]}-{level}{slot}" for bay, level, slot in parts]
    names = usual.copy()
    for spot in np.flatnonzero(bays.listed[spots.bay]).tolist():
        names[spot] = bays.bins[spots.bay[spot]][spots.slot[spot]].name
    if own:
        for spot in np.flatnonzero(bays.name[spots.bay] != "").tolist():
            names[spot] = own.get(usual[spot], names[spot])
    return names


def _text(values: Any) -> Any:
    """Return a column of text that stays text when it is empty."""
    return pd.Series([str(value) for value in values], dtype=object)


def in_reading_order(aisles: Aisles) -> Aisles:
    """Return the aisles, pointing right or up unless they are one-way, in order from left to right or upwards."""
    segments = aisles.segments.copy()
    heading = (bearing(segments[:, 2:] - segments[:, :2]) + 44).round(2) % 360
    segments[heading >= 180] = segments[heading >= 180][:, [2, 3, 0, 1]]
    along = (segments[:, 2:] - segments[:, :2]) / lengths(segments)[:, None]
    start = segments[:, :2] - segments[:1, :2]
    across = (start[:, 0] * along[:, 1] - start[:, 1] * along[:, 0]) * np.where(heading % 180 < 89, -1, 1)
    order = np.lexsort(((start * along).sum(axis=1), across.round(1), heading % 180, aisles.part))
    return aisles._replace(segments=np.where(aisles.one_way[:, None], aisles.segments, segments)).take(order)


def numbered_along_aisles(aisles: Aisles, bays: Bays) -> tuple[list[str], list[str], Ints]:
    """Return a name for each aisle; and for each bay, its aisle's name and its number there, which is odd on the left.

    Racks that stay are named for their row, W01 and so on, so that their names are the same in every layout.
    """
    seen: Counter[int] = Counter()
    names, fixed = [], bays.fixed
    for part in aisles.part:
        seen[part] += 1
        names.append(f"{_LETTERS[Part(part)]}{seen[part]:02}")
    group, place, side = np.zeros(bays.size, np.int64), np.zeros(bays.size), np.zeros(bays.size, np.int64)
    picked = aisles.segments[aisles.part == Part.PICK]
    if len(picked) and bays.size:
        group = shapely.STRtree(lines(picked)).nearest(shapely.points(bays.picks - bays.facing * 1e-2))
        along = picked[group, 2:] - picked[group, :2]
        along *= np.where((bearing(along) + 44).round(2) % 360 < 180, 1, -1)[:, None]
        place = (bays.centre * along).sum(axis=1)
        side = (along[:, 0] * bays.facing[:, 1] > along[:, 1] * bays.facing[:, 0]).astype(np.int64)
    group[fixed], side[fixed] = -1 - bays.take(fixed).rows(gap=np.inf)[1], 0
    place[fixed] = (bays.centre * np.abs(bays.facing[:, ::-1])).sum(axis=1)[fixed]
    rank = pd.Series(place).groupby([group, side]).rank(method="first").to_numpy(dtype=np.int64)
    aisle_of = [f"A{number + 1:02}" if number >= 0 else f"W{-number:02}" for number in group]
    return names, aisle_of, np.where(fixed, rank, 2 * rank - 1 + side)


def _named_after_bays(names: list[str], aisle_of: list[str], bays: Bays) -> tuple[list[str], list[str]]:
    """Return the names of the aisles and of each bay's aisle, such that bays called `A07-…` stand in `A07`."""
    prefixes = [name.partition("-")[0] for name in bays.name]
    pairs = Counter(pair for pair in zip(aisle_of, prefixes, strict=True) if all(map(_PICK_AISLE.fullmatch, pair)))
    renamed: dict[str, str] = {}
    taken = set[str]()
    for (aisle, prefix), _ in pairs.most_common():
        if aisle not in renamed and prefix not in taken:
            renamed[aisle] = prefix
            taken.add(prefix)
    in_use = {*names, *prefixes}
    spare = (name for number in count(1) if (name := f"A{number:02}") not in in_use)
    renamed |= {name: next(spare) for name in names if name not in renamed and name in taken}
    return [renamed.get(name, name) for name in names], [renamed.get(name, name) for name in aisle_of]


def _distinct(names: list[str]) -> list[str]:
    """Return the names, with a counter after each repeat."""
    seen: Counter[str] = Counter()
    taken, result = set(names), []
    for name in names:
        seen[name] += 1
        while seen[name] > 1 and f"{name}~{seen[name]}" in taken:
            seen[name] += 1
        result.append(name if seen[name] == 1 else f"{name}~{seen[name]}")
    return result
