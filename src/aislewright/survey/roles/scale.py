"""Find a drawing's unit: its header, checked against the sizes that buildings, racks, aisles and columns have."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Segments
from aislewright.geometry.modes import commonest
from aislewright.geometry.rays import cast
from aislewright.geometry.shapes import Shapes, left_of, lengths, line_segments, solid
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.errors import ImpossibleUnitError, InputError
from aislewright.model.units import LONGEST_SIDE, METRES, metres_in, unit_words
from aislewright.survey.cells import Boxes, cells, extents, gaps_beside, outermost, rectangular
from aislewright.survey.roles.rules import UNKNOWN
from aislewright.survey.sketch import Sketch, linework

_TYPICAL = {"building": (80.0, 0.9), "column": (0.4, 0.6), "wall": (0.25, 0.7), "door": (0.95, 0.4)}
"""The usual size in metres, and the spread of its logarithm."""
_RACKING = (
    (0.0, {"rack": (1.05, 0.16), "aisle": (2.7, 0.35)}),
    (1.5, {"rack": (0.55, 0.35), "aisle": (1.3, 0.35)}),
    (2.0, {"rack": (2.35, 0.12), "aisle": (2.7, 0.35)}),
)
"""The rarity and the usual sizes of pallet racks, of shelves, and of two rows drawn as one."""
_WIDEST_FLUE = {"flue": (0.5, 0.4)}
"""Only a wider one is unusual."""
_POSSIBLE = {"building": (4.0, 2500.0), "rack": (0.2, 3.5), "aisle": (0.5, 8.0)}
_SHORTEST_BUILDING = 2.0
_RARITY = {"m": 0.0, "mm": 0.0, "in": 0.5, "cm": 1.0, "ft": 1.5}
_CLOSE, _DOUBTFUL, _ODD, _UNBELIEVABLE = 2.0, 4.0, 6.0, 9.0
_AGAINST_THE_HEADER = 6.0
"""By how many points a reading in another unit has to be better, if the header's is doubtful but believable."""
_SAMPLE = 3000
_PHRASES = {"building": "the building is {:,.10g} m long", "rack": "racks are {:,.10g} m deep"}
_DIGITS = {"building": 4, "rack": 3}


class Unit(NamedTuple):
    """A unit in which a drawing may be drawn."""

    name: str
    oddity: float = 0.0
    """How much less likely it is than the likeliest, as a logarithm."""
    notes: tuple[str, ...] = ()
    """What has to be said if it is taken."""


def find_units(sketch: Sketch, roles: Any, chosen: str | None) -> list[Unit]:
    """Return the units worth a reading, the likeliest first. A chosen or believable one has no oddity."""
    if sketch.crs is not None or (sketch.sizes and not chosen):
        return [Unit(sketch.unit or "m")]
    sizes = _likeliest_evidence(sketch, roles)
    costs = {unit: _cost(sizes, unit) for unit in (*METRES, chosen or "m")}

    def picture(unit: str) -> str:
        """Return a phrase that gives the building's length and the racks' depth if the drawing is in this unit."""
        metres = {name: size * metres_in(unit) for name, size in sizes.items() if name in _PHRASES}
        return " and ".join(_PHRASES[name].format(float(f"{size:.{_DIGITS[name]}g}")) for name, size in metres.items())

    odds = {unit: costs[unit] + rarity for unit, rarity in _RARITY.items()}
    best, second, *_ = sorted(odds, key=odds.__getitem__)
    if chosen and not _SHORTEST_BUILDING <= sizes["building"] * metres_in(chosen) <= LONGEST_SIDE:
        likely = (
            f"it is likely in {unit_words(best)}, in which {picture(best)}" if odds[best] < math.inf else "check it"
        )
        raise ImpossibleUnitError(
            f"In {unit_words(chosen)} {picture(chosen)}, which no warehouse is; {likely}. Change --drawing-units."
        )
    stated = chosen or sketch.unit
    header = (
        f"The file's unit is {unit_words(stated)}, in which {picture(stated)}" if stated else "The file gives no unit"
    )

    def guessed(unit: str, oddity: float) -> Unit:
        note = (
            f"{header}. It is read in {unit_words(unit)}, so {picture(unit)}. If that is wrong, give --drawing-units."
        )
        return Unit(unit, oddity, (note,))

    if stated and (chosen or costs[stated] < costs[best] + _UNBELIEVABLE):
        if costs[stated] <= costs[best] + (_DOUBTFUL if costs[stated] < _ODD else _CLOSE):
            return [Unit(stated)]
        both = ", and ".join(f"in {unit_words(unit)} {picture(unit)}" for unit in (stated, best))
        doubt = f"The unit may be wrong: {both}; see --drawing-units."
        doubted = Unit(stated, 0.0, (Assumption(doubt, "drawing_units", Weight.WARNING),))
        return [doubted] if chosen else [doubted, guessed(best, _AGAINST_THE_HEADER)]
    if not math.isfinite(costs[best]):
        raise InputError(f"{header}, and no usual unit makes it a warehouse; give the true one with --drawing-units.")
    return [guessed(unit, (odds[unit] - odds[best]) / 2) for unit in (best, second) if odds[unit] < odds[best] + _CLOSE]


def _likeliest_evidence(sketch: Sketch, roles: Any) -> dict[str, float]:
    """Return the evidence, from other rows if the largest are odd racks in every unit, as those of a car park are."""

    def least(sizes: Mapping[str, float]) -> float:
        return min(_cost(sizes, unit) for unit in _RARITY)

    first = _evidence(sketch, roles)
    if "rack" not in first or least(first) <= _DOUBTFUL:
        return first
    second = _evidence(sketch, roles, first["rack"])
    return min(first, second, key=least) if "aisle" in second or least(first) == math.inf else first


def _cost(drawn: Mapping[str, float], unit: str) -> float:
    """Return how unusual these sizes are for a warehouse if they are in a unit, or infinity if they are impossible.

    That is the sum of (log(size ÷ usual size) ÷ spread)², plus the rarity of the kind of racking that fits best.
    """
    sizes = {name: size * metres_in(unit) for name, size in drawn.items()}
    if not all(low <= sizes.get(name, low) <= high for name, (low, high) in _POSSIBLE.items()):
        return math.inf

    def deviation(typical: Mapping[str, tuple[float, float]]) -> float:
        known = [(sizes[name], *typical[name]) for name in typical if name in sizes]
        return sum((math.log(size / usual) / spread) ** 2 for size, usual, spread in known)

    kinds = _RACKING[:2] if "flue" in sizes else _RACKING
    wide_flue = deviation(_WIDEST_FLUE) if sizes.get("flue", 0) > _WIDEST_FLUE["flue"][0] else 0.0
    return deviation(_TYPICAL) + wide_flue + min(rarity + deviation(kind) for rarity, kind in kinds)


def _evidence(sketch: Sketch, roles: Any, no_rack: float = math.inf) -> dict[str, float]:
    """Return the sizes, in drawing units, of what can be recognised without the unit. `no_rack` is a depth to skip."""

    def drawn(*wanted: str) -> Shapes:
        return sketch.shapes[np.isin(roles, wanted) & (sketch.dimension > 0)]

    named, walled = drawn("rack", "own rack"), drawn("wall", "door", "dock", "column", "rack")
    everything = drawn("wall", "floor", "rack", "own rack", "column", "storage", UNKNOWN)
    tiers = drawn("own floor"), walled if len(drawn("wall")) else named[:0], everything
    spans = [span for tier in tiers if (span := _span(tier))]
    if not spans:
        raise InputError("The drawing shows no walls or racks; thaw their layers, or name them with --layer wall=NAME.")
    by_name = bool(len(named)) and no_rack == math.inf  # what was skipped may have had the name
    span, racks = spans[0], _indoors(named if by_name else drawn("rack", UNKNOWN, "storage"), drawn("wall"))
    sizes = {"building": span, **_rack_evidence(racks, span, by_name, no_rack)}
    if "aisle" not in sizes and spans[-1] > 2 * span:  # the named walls may be those of an office only
        wider = _rack_evidence(racks, spans[-1], by_name, no_rack)
        sizes = {"building": spans[-1], **wider} if "aisle" in wider else sizes
    columns = drawn("column")
    if "rack" not in sizes:  # an empty hall has little else to go by
        walls = drawn("wall") if len(drawn("wall")) else drawn(UNKNOWN)
        columns = columns if len(columns) else _repeated_squares(walls)
        sizes |= _wall_evidence(line_segments(linework(walls)), span)
    swings = drawn("door")
    swings = swings[(shapely.get_num_coordinates(swings) > 5) & (shapely.get_dimensions(swings) == 1)]
    chords = shapely.distance(shapely.get_point(swings, 0), shapely.get_point(swings, -1))
    quarters = np.abs(chords - 0.9 * shapely.length(swings)) < 0.01 * chords
    if quarters.any():
        sizes["door"] = float(np.median(chords[quarters])) / math.sqrt(2)
    extent = extents(columns)
    if (extent := extent[(extent > 0) & (extent < span / 10)]).size:
        sizes["column"] = float(np.quantile(extent, 0.8))
    return sizes


def _indoors(marks: Shapes, walls: Shapes) -> Shapes:
    """Return the marks within the reach of the walls; or all, if the others cover more ground than the walls do."""
    building = shapely.geometrycollections(walls).convex_hull
    shapely.prepare(building)
    inside = shapely.intersects(building, marks)
    return marks[inside] if building.area > shapely.geometrycollections(marks[~inside]).convex_hull.area else marks


def _span(marks: Shapes) -> float:
    """Return the longer side of the box around the marks, without a few strays; 0 if there are none."""
    if not len(marks):
        return 0.0
    bounds = shapely.bounds(marks)
    low = np.quantile(bounds[:, :2], 0.01, 0, method="lower")
    high = np.quantile(bounds[:, 2:], 0.99, 0, method="higher")
    return float((high - low).max())


def _repeated_squares(marks: Shapes) -> Shapes:
    """Return the nearly square closed shapes of the commonest size, or none unless there are several."""
    closed = marks[shapely.area(marks) > 1e-6 * shapely.length(marks) ** 2]
    boxes = Boxes.around(closed)
    square = boxes.length < 1.3 * boxes.depth
    alike = square & (np.abs(boxes.length / commonest(boxes.length[square]) - 1) < 0.02) if square.any() else square
    return closed[alike] if alike.sum() > 1 else closed[:0]


def _wall_evidence(segments: Segments, span: float) -> dict[str, float]:
    """Return {"wall": thickness} if most long lines have another one close beside them, and otherwise {}."""
    long = segments[lengths(segments) > span / 10][:_SAMPLE]
    sides = np.concatenate([way * left_of(long[:, 2:] - long[:, :2]) / lengths(long)[:, None] for way in (1, -1)])
    starts = np.tile((long[:, :2] + long[:, 2:]) / 2, (2, 1)) + sides * span * 1e-4
    gaps, _ = cast(segments, starts, sides, span / 40)
    return {"wall": float(np.median(gaps[np.isfinite(gaps)]))} if np.isfinite(gaps).sum() > len(long) / 2 else {}


def _rack_evidence(marks: Shapes, span: float, named: bool, no_rack: float) -> dict[str, float]:
    """Return the sizes that `_rows_in` finds in closed rectangles, or else in the areas that lines enclose."""
    if len(marks) > _SAMPLE:  # one neighbourhood tells as much as the whole
        corners = shapely.bounds(marks)[:, :2]
        marks = marks[np.argsort(np.abs(corners - np.median(corners, axis=0)).max(axis=1))[:_SAMPLE]]
    closed = shapely.get_dimensions(marks) == 2
    sizes = _rows_in(rectangular(marks[closed])[0], span, named, no_rack)
    if "aisle" in sizes:
        return sizes
    enclosed = cells(line_segments(linework(marks)), span * 1e-4)
    enclosed = enclosed[shapely.area(enclosed) < shapely.length(enclosed) * span / 25]  # not the floor around racks
    enclosed = enclosed[shapely.get_num_interior_rings(enclosed) < 8]
    blocks = solid(shapely.coverage_union_all(enclosed)) if len(enclosed) else enclosed
    return _rows_in(rectangular(blocks, least=0.8)[0], span, named, no_rack) or sizes


def _rows_in(boxes: Boxes, span: float, named: bool, no_rack: float) -> dict[str, float]:
    """Return the sizes "rack" (depth), "aisle" and "flue", as far as the rectangles look like rows of racks.

    Only the rectangles of the depth that covers the most floor are measured.
    """
    boxes = boxes.take((boxes.depth < span / 8) & (boxes.depth > span / 5000) & (boxes.length < 300 * boxes.depth))
    boxes = boxes.take(np.abs(boxes.depth / no_rack - 1) >= 0.02)
    if not boxes.size:
        return {}
    depth = commonest(boxes.depth, boxes.area)
    alike = boxes.take(np.abs(boxes.depth / depth - 1) < 0.02)
    alike = alike.take(outermost(alike))
    gaps = gaps_beside(alike, 7 * depth)
    wide = gaps > (0.9 if (gaps > 0.9 * depth).any() else 0.6) * depth  # two rows drawn as one are deep
    if wide.sum() >= alike.size / 2 and (named or (alike.size >= 3 and alike.length.sum() > 20 * depth)):
        flue = {"flue": commonest(gaps[~wide])} if (~wide).sum() >= alike.size / 4 else {}
        return {"rack": depth, "aisle": commonest(gaps[wide]), **flue}
    return {"rack": depth} if named else {}
