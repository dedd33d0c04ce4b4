"""Give the rack types the levels, slots, heights and pick levels that their listed bins show."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from aislewright.geometry.modes import commonest
from aislewright.model.assumptions import Assumption
from aislewright.model.bays import PICK_FACE, Bays
from aislewright.model.design import Design
from aislewright.model.racking import RackType
from aislewright.model.site import Layout
from aislewright.model.sizes import SIZE_NAMES
from aislewright.model.tables import design_of
from aislewright.model.units import counted
from aislewright.survey.bin_lists.levels import level_height
from aislewright.survey.bin_lists.listing import Racking, in_use
from aislewright.survey.choices import Choices
from aislewright.survey.racks.standing import guessed_sizes

_BEAM, _SHELF = 0.15, 0.05
"""The metres between the top of one bin and the floor of the next."""


def with_bins(layout: Layout, racking: Racking, choices: Choices, notes: list[str]) -> Design:
    """Return a design whose bays hold the bins listed under their names. A new bay of a type holds no more."""
    listed = racking.listed()
    bays, types = layout.bays.holding(listed), list(layout.site.types)
    type_of_bin = pd.Series(bays.rack_type, bays.name).reindex(racking.bays.name[racking.bins["bay"]]).to_numpy()
    slots, assumptions = bays.slots.copy(), layout.site.origin.assumptions
    for number, kind in enumerate(types):
        whole = bays.take((bays.rack_type == number) & (bays.first_level == 1) & bays.listed & (bays.counts > 0))
        if whole.size:
            chosen = {**({} if number else choices.sizes), **choices.rack_type(kind.name).sizes}
            types[number] = _as_listed(kind, whole, in_use(racking.bins[type_of_bin == number]), chosen, notes)
            slots[bays.listed & (bays.rack_type == number)] = round(kind.width / types[number].sizes.location_width)
            if racking.bins.reindex(columns=["z", "height"])[type_of_bin == number].notna().any(axis=None):
                assumptions = tuple(_without_level_height(assumptions, types[number], number))
    origin = replace(layout.site.origin, bins=listed, assumptions=assumptions)
    site = replace(layout.site, sizes=types[0].sizes, types=tuple(types), origin=origin)
    return design_of(layout._replace(site=site, bays=bays._replace(slots=slots)))


def _as_listed(
    kind: RackType, whole: Bays, bins: pd.DataFrame, chosen: Mapping[str, float], notes: list[str]
) -> RackType:
    """Return a type as its bins show it. `whole` has its listed bays that are no tunnels."""
    levels, held = int(commonest(whole.levels.astype(float))), float(whole.counts.mean())
    abreast = max(int(held / levels + 0.1), 1)
    if abs(abreast * levels / held - 1) > 0.05:
        notes.append(
            f"A listed bay of {kind.name} has {held:.1f} bins on average and a new one {abreast * levels}, so a new "
            "layout is not quite like for like."
        )
    rise = None if "level_height" in chosen else level_height(bins) or _rise_of(kind, bins, notes)
    sizes = replace(
        kind.sizes, levels=levels, location_width=kind.width / abreast, level_height=rise or kind.sizes.level_height
    )
    return kind._replace(sizes=sizes, listed_pick_levels=_pick_levels(kind, bins, notes))


def _rise_of(kind: RackType, bins: pd.DataFrame, notes: list[str]) -> float | None:
    """Return the mean metres from one level to the next, if the bins' own heights are listed."""
    heights = bins.groupby("level")["height"].median().dropna() if "height" in bins else pd.Series()
    if heights.empty:
        return None
    between = _SHELF if kind.is_shelving else _BEAM
    rise = round(float(heights.iloc[: max(len(heights) - 1, 1)].mean()) + between, 2)
    notes.append(
        f"Levels of {kind.name} are {rise:g} m apart: the bins' mean height, and {between:g} m for what carries them."
    )
    return rise


def _pick_levels(kind: RackType, bins: pd.DataFrame, notes: list[str]) -> int | None:
    """Return how many levels of a new bay are pick faces, to keep the share that the list has; None without roles."""
    told = bins[bins["role"] != ""] if "role" in bins else bins.iloc[:0]
    if told.empty:
        return None
    is_face = told["role"] == PICK_FACE
    shares = is_face.groupby(told["level"]).mean()
    levels = max(round(float(shares.sum())), int(is_face.any()))
    notes.append(
        f"The rack type {kind.name!r} has {counted(int(is_face.sum()), 'pick face')} and "
        f"{counted(int((~is_face).sum()), 'reserve bin')}; see --pick-levels."
    )
    return levels


def _without_level_height(assumptions: tuple[str, ...], kind: RackType, number: int) -> Iterator[str]:
    """Yield the assumptions, in which the height of one type's levels is no longer among the guessed sizes."""
    for one in assumptions:
        if not isinstance(one, Assumption) or one.key != (f"sizes of {kind.name}" if number else "sizes"):
            yield one
        else:
            guessed = {name.rpartition(":")[2] for name in one.answered_by} - {"level_height"}
            yield from guessed_sizes(kind, number, {*SIZE_NAMES} - {"bay_width"} - guessed)
