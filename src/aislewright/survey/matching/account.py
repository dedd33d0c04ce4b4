"""Say, zone by zone, how the listed bins were matched to a drawing, and what was left open."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import pandas as pd

from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.units import counted
from aislewright.survey.bin_lists.addresses import in_order
from aislewright.survey.matching.choices import END, FLOOR, ODD_AND_EVEN, ORDER, OUT_AND_BACK, SIDE, SIDE_BY_SIDE, Rule
from aislewright.survey.matching.numbering import AS_LISTED, ONE_ROW
from aislewright.survey.matching.orientation import CHOSEN, LABELS, OTHER_ZONES, SHOWN, USUAL, Oriented, Pair
from aislewright.survey.matching.pairing import Pairs

_GROUNDS = {
    SHOWN: "since only so do the short bays or gaps agree",
    OTHER_ZONES: "as in the other zones",
    CHOSEN: "as you have flipped it",
}
_END_GROUNDS = {**_GROUNDS, LABELS: "where the labels are", USUAL: "which is nearer the depot"}
_SIDE_GROUNDS = {**_GROUNDS, USUAL: "as is usual"}
_PATTERNS = {
    ODD_AND_EVEN: "odd bays are on the {}",
    OUT_AND_BACK: "the numbers run out on the {} and back on the other side",
    SIDE_BY_SIDE: "the lower half of the numbers is on the {}",
    AS_LISTED: "the first of the listed sides is on the {}",
}


class ZoneMatch(NamedTuple):
    """What became of the bins of one zone."""

    zone: str
    kind: str
    """The commonest type of its bins, if the list has types."""
    listed: int
    matched: int
    how: str
    """How its aisles were found, in a few words."""
    notes: tuple[Assumption, ...] = ()
    flips: tuple[str, ...] = ()
    """What can be flipped."""
    open: tuple[str, ...] = ()
    """Those of the flips that the drawing and the list leave open."""


def account_of(
    table: pd.DataFrame,
    placed: pd.DataFrame,
    ways: Sequence[tuple[Pair, Oriented]],
    labelled: Collection[str],
    found: Pairs,
    unit: float,
) -> tuple[ZoneMatch, ...]:
    """Return the account of each zone. `labelled` has the names of the aisles that a label gave their lane."""
    zones = []
    for zone in in_order(table["zone"].unique()):
        listed, own = table[table["zone"] == zone], placed[placed["zone"] == zone]
        kind = str(listed["type"].mode().iloc[0]) if "type" in listed else ""
        plain = ZoneMatch(
            zone, kind, len(listed), len(own), "by the names of the bays" if len(own) else "no drawn racks fit"
        )
        in_zone = [way for way in ways if way[0].aisle.zone == zone]
        zones.append(_of_lanes(plain, own, in_zone, labelled, found, unit) if in_zone and len(own) else plain)
    return tuple(zones)


def _differs(pair: Pair, placed: pd.DataFrame) -> bool:
    """Return whether some bins of an aisle have no place, or it has fewer bays than its lane."""
    return len(pair.aisle.bays) < len(pair.lane.own) or not pair.aisle.bins.index.isin(placed.index).all()


def _of_lanes(
    plain: ZoneMatch,
    placed: pd.DataFrame,
    ways: Sequence[tuple[Pair, Oriented]],
    labelled: Collection[str],
    found: Pairs,
    unit: float,
) -> ZoneMatch:
    """Return the account of a zone whose aisles were laid along lanes."""
    zone, count = plain.zone, sum(pair.aisle.name in labelled for pair, _ in ways)
    by = "their labels" if count == len(ways) else "labels and counts of bays" if count else "counts of bays"
    two_sided = [way for way in ways if way[1].numbering.pattern != ONE_ROW]
    pair, (numbering, end_by, side_by) = (two_sided or ways)[0]
    own = placed[placed["aisle"] == pair.aisle.name]
    first = (own if len(own) else placed).sort_values(["bay", "level", "position"]).iloc[0]
    x, y = pair.lane.along * (1 if numbering.from_far_end else -1)
    end = ("right" if x > 0 else "left") if abs(x) > abs(y) else ("top" if y > 0 else "bottom")
    told = f"{first['name']} is at {first['x'] / unit:.6g}, {first['y'] / unit:.6g}"
    told += f": bay numbers start at the {end} end, {_END_GROUNDS[end_by]}"
    is_open = {END: any(way.end_by not in (SHOWN, CHOSEN) for _, way in ways)}
    if two_sided:
        hand = _PATTERNS[numbering.pattern].format("left" if numbering.first_on_left else "right")
        told += f". Seen from there, {hand}, {_SIDE_GROUNDS[side_by]}"
        is_open[SIDE] = any(way.side_by not in (SHOWN, CHOSEN) for _, way in two_sided)
    if len(ways) > 1:
        is_open[ORDER] = zone in found.open_order
        told += ". No label says which aisle is the first" if is_open[ORDER] else ""
    if rival := found.rivals.get(zone):
        is_open[FLOOR] = True
        told += f". Zone {rival} fits the same racks, and is taken to be on another floor"
    doubts = tuple(word for word, is_so in is_open.items() if is_so)
    flags = ", ".join(f"--flip {Rule(word, zone or '*')}" for word in doubts)
    where = f"In zone {zone}, " if zone else ""
    sentence = f"{where}{told}{f'; check the preview, and see {flags}' if doubts else ''}."
    notes = [Assumption(sentence, "flip", Weight.GUESS if doubts else Weight.DETAIL)]
    if spread := [
        one.aisle.name
        for one, way in ways
        if any(side.fit.is_spread for side in one.aisle.ways_along(one.lane)[way.numbering][1])
    ]:
        sentence = (
            f"In {counted(len(spread), 'aisle')}, such as {spread[0]}, the list has another count of bays than the "
            "drawing, so its bins are spread evenly along the rows; check that both are of the same date."
        )
        notes.append(Assumption(sentence, "bins", Weight.WARNING))
    elif differing := [one.aisle.name for one, _ in ways if _differs(one, placed)]:
        sentence = (
            f"In {counted(len(differing), 'aisle')}, such as {differing[0]}, the list and the drawing do not have the "
            "same bays, so bins are placed by their numbers; check those aisles in the preview."
        )
        notes.append(Assumption(sentence, "bins", Weight.WARNING))
    return plain._replace(
        how=f"{counted(len(ways), 'aisle')}, by {by}", notes=tuple(notes), flips=tuple(is_open), open=doubts
    )
