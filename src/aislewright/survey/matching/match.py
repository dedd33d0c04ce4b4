"""Find the place in a drawing of each bin of a list that has no coordinates."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Points, Texts
from aislewright.geometry.shapes import left_of
from aislewright.model.bays import NO_BAYS, Bays
from aislewright.model.bin_names import loosely
from aislewright.model.errors import InputError
from aislewright.survey.bin_lists.addresses import addressed, in_order
from aislewright.survey.bin_lists.listing import BinList, places_along
from aislewright.survey.choices import Choices
from aislewright.survey.matching.account import ZoneMatch, account_of
from aislewright.survey.matching.labels import labels_of
from aislewright.survey.matching.lanes import lanes_of
from aislewright.survey.matching.numbering import ListedAisle, Numbering
from aislewright.survey.matching.orientation import Pair, oriented
from aislewright.survey.matching.pairing import Pairs, paired


class Drawn(NamedTuple):
    """What a drawing has that bins can be matched to, in metres."""

    bays: Bays
    """Those that the drawing does not name have no name."""
    texts: Texts
    text_points: Points
    depot: Points
    unit: float
    """The metres in a unit of its file."""


class Match(NamedTuple):
    """The bins that have a place."""

    bins: pd.DataFrame
    """Their rows of the list's table, with their addresses, and with `x` and `y` in metres."""
    tunnels: Bays
    """The bays that the list has over gaps in the drawn rows."""
    zones: tuple[ZoneMatch, ...]


def match(bins: BinList, drawn: Drawn, choices: Choices) -> Match:
    """Return the place of each bin: in the bay that is drawn with its bay's name, or else along its aisle's lane."""
    table = addressed(bins)
    _check_names(table, choices)
    by_name = _by_bay_names(table, drawn.bays)
    lowest, groups = table.groupby("zone")["level"].min(), dict(list(table.groupby("aisle")))
    unnamed = [groups[name] for name in in_order(groups.keys() - set(by_name["aisle"]))]
    aisles = [ListedAisle.of(own, lowest[own["zone"].iloc[0]]) for own in unnamed]
    is_named = pd.Index(list(map(str, map(loosely, drawn.bays.name)))).isin(by_name["bay name"].map(loosely).map(str))
    lanes = lanes_of(drawn.bays.take(~is_named)) if aisles and not is_named.all() else []
    drawn_labels = labels_of(aisles, lanes, drawn.texts, drawn.text_points)
    found = paired(aisles, lanes, drawn_labels, choices.flips, drawn.depot) if lanes else Pairs({}, set(), {}, {})
    labels = found.labels
    numbered = [(aisle, lane) for aisle, lane in sorted(found.lane.items()) if aisles[aisle].ways_along(lanes[lane])]
    pairs = [Pair(aisles[one[0]], lanes[one[1]], labels[one].at_far_end if one in labels else None) for one in numbered]
    ways = oriented(pairs, drawn.depot, choices.flips, choices.bay_numbers) if pairs else []
    laid = [side for pair, way in zip(pairs, ways, strict=True) for side in _laid(pair, way.numbering)]
    placed = pd.concat([by_name, *(own for own, _ in laid)]).sort_index()
    tunnels = NO_BAYS
    for _, more in laid:
        tunnels = tunnels.joined(more)
    labelled = {aisles[aisle].name for aisle, lane in numbered if (aisle, lane) in labels}
    return Match(
        placed, tunnels, account_of(table, placed, list(zip(pairs, ways, strict=True)), labelled, found, drawn.unit)
    )


def _check_names(table: pd.DataFrame, choices: Choices) -> None:
    names = [*table["zone"].unique(), *table["aisle"].unique()]
    for flag, rules in ("--flip", choices.flips), ("--bay-numbers", choices.bay_numbers):
        if unknown := [rule for rule in rules if not rule.is_for(*names)]:
            zones = ", ".join(filter(None, in_order(table["zone"].unique())))
            known = f"one of the zones {zones}, or an aisle" if zones else "an aisle"
            raise InputError(
                f"{flag} {unknown[0]} names nothing in the list; name {known} such as {table['aisle'].min()}."
            )


def _by_bay_names(table: pd.DataFrame, bays: Bays) -> pd.DataFrame:
    """Return the bins, with their places, of the aisles in which most bays have a name that is drawn."""
    drawn = {loosely(name): number for number, name in enumerate(bays.name) if name}
    bay = table["bay name"].map({name: drawn.get(loosely(name), -1) for name in table["bay name"].unique()}).astype(int)
    is_found = (bay >= 0) & ((bay >= 0).groupby(table["aisle"]).transform("mean") > 0.5)
    own, bay = table[is_found], bay[is_found].to_numpy()
    centres = pd.DataFrame(bays.centre[bay], own.index)
    rising = (
        (centres - centres.groupby(own["aisle"]).transform("mean"))
        .mul(own["bay"], axis=0)
        .groupby(own["aisle"])
        .transform("sum")
    )
    along = left_of(bays.facing[bay])
    along *= np.where((rising.to_numpy() * along).sum(axis=1) < 0, -1, 1)[:, None]
    shift = (places_along(own.assign(bay=bay)) - 0.5) * bays.width[bay] if len(own) else np.empty(0)
    x, y = (bays.centre[bay] + along * shift[:, None]).T
    return own.assign(x=x, y=y)


def _laid(pair: Pair, numbering: Numbering) -> Iterator[tuple[pd.DataFrame, Bays]]:
    """Yield, for each side of a lane, (the bins with their places, the tunnels that they make over gaps)."""
    lane, far, bins = pair.lane, numbering.from_far_end, pair.aisle.bins
    share = pd.Series(places_along(bins), bins.index)
    for side in pair.aisle.ways_along(lane)[numbering][1]:
        edges = {bay: own for bay, own in zip(side.bays, side.fit.edges, strict=True) if own}
        if not edges:
            continue
        row, own = lane.bays.take(lane.sides[side.is_on_left == far]), bins[bins["bay"].isin(edges)]

        def from_the_start(distances: Sequence[float] | np.ndarray) -> np.ndarray:
            return lane.span[1] - np.asarray(distances) if far else lane.span[0] + np.asarray(distances)

        low, high = np.array([edges[bay] for bay in own["bay"]]).T
        shares = share[own.index].to_numpy()
        x, y = _in_row(
            row, lane.along, from_the_start(low + (high - low) * (1 - shares if side.counts_down else shares))
        )[0].T
        spans = np.array(list(edges.values()))
        middles, nearest, is_drawn = _in_row(row, lane.along, from_the_start(spans.mean(axis=1)))
        over_gaps = row.take(nearest)._replace(
            centre=middles, width=np.ptp(spans, axis=1), name=np.full(len(spans), "", object)
        )
        yield own.assign(x=x, y=y), over_gaps.take(~is_drawn & (not side.fit.is_spread))


def _in_row(row: Bays, along: Points, places: np.ndarray) -> tuple[Points, np.ndarray, np.ndarray]:
    """Return (the points at some places along a row, the nearest bay to each, a mask of those that are in it)."""
    offsets = places[:, None] - row.centre @ along
    outside = np.abs(offsets) - row.width / 2
    nearest = outside.argmin(axis=1)
    shift = offsets[np.arange(len(places)), nearest]
    return row.centre[nearest] + along * shift[:, None], nearest, outside.min(axis=1) < 0.05
