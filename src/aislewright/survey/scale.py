"""Find a drawing's unit: its header, checked against the sizes that buildings, racks, aisles and columns have."""

import math
from typing import Any

import numpy as np
import shapely

from aislewright.geometry.shapes import Shapes, left_of, line_segments, outline
from aislewright.model.errors import InputError
from aislewright.model.units import METRES
from aislewright.survey.cells import cast, cells, commonest, outermost, rectangular
from aislewright.survey.roles import UNKNOWN
from aislewright.survey.sketch import Sketch, linework

_TYPICAL = {"building": (90.0, 0.9), "rack": (1.05, 0.45), "aisle": (2.8, 0.45), "column": (0.4, 0.6)}
"""The usual size in metres, and the spread of its logarithm."""
_POSSIBLE = {"building": (10.0, 2500.0), "rack": (0.2, 3.5), "aisle": (0.5, 8.0)}
_RARITY = {"m": 0.0, "mm": 0.0, "in": 0.5, "cm": 1.0, "ft": 1.5}
_DOUBT = 6.0
_SAMPLE = 3000
_PHRASES = {"building": "the building is {:,.3g} m long", "rack": "racks are {:,.3g} m deep"}


def find_unit(sketch: Sketch, roles: Any, chosen: str | None) -> tuple[str, list[str]]:
    """The drawing's unit, and what has to be said about it."""
    if sketch.crs is not None or (sketch.sizes and not chosen):
        return sketch.unit or "m", []
    sizes = _evidence(sketch, roles)

    def cost(unit: str) -> float:
        logs = ((math.log(size * METRES[unit] / _TYPICAL[name][0]) / _TYPICAL[name][1]) for name, size in sizes.items())
        return sum(value**2 for value in logs)

    def possible(unit: str) -> bool:
        return all(
            low <= sizes[name] * METRES[unit] <= high for name, (low, high) in _POSSIBLE.items() if name in sizes
        )

    def picture(unit: str) -> str:
        told = (phrase.format(sizes[name] * METRES[unit]) for name, phrase in _PHRASES.items() if name in sizes)
        return f"in {unit} " + " and ".join(told)

    best = min(filter(possible, _RARITY), key=lambda unit: cost(unit) + _RARITY[unit], default=None)
    stated = chosen or sketch.unit
    if stated and (chosen or possible(stated)):
        if best and (not possible(stated) or cost(stated) > cost(best) + _DOUBT):
            return stated, [f"The unit may be wrong: {picture(stated)}, and {picture(best)}; see --drawing-units."]
        return stated, []
    header = f"The file gives its unit as {stated}, but {picture(stated)}" if stated else "The file gives no unit"
    if best is None:
        raise InputError(f"{header}, and no usual unit makes it a warehouse; give the true one with --drawing-units.")
    return best, [f"{header}. It is read as {best}: {picture(best)}. If that is wrong, give --drawing-units."]


def _evidence(sketch: Sketch, roles: Any) -> dict[str, float]:
    """The sizes, in drawing units, of the things that can be told without knowing the unit."""

    def drawn(*wanted: str) -> Shapes:
        return sketch.shapes[np.isin(roles, wanted) & (sketch.dimension > 0)]

    tiers = drawn("own floor"), drawn("wall"), drawn("floor", "rack", "own rack", "column", "storage", UNKNOWN)
    shell = next((tier for tier in tiers if len(tier)), None)
    bounds = shapely.bounds(shell) if shell is not None else np.zeros((1, 4))
    low, high = (
        np.quantile(bounds[:, :2], 0.01, 0, method="lower"),
        np.quantile(bounds[:, 2:], 0.99, 0, method="higher"),
    )
    if not (span := float((high - low).max())):
        raise InputError("The drawing shows no walls or racks; thaw their layers, or name them with --layer wall=NAME.")
    sizes = {"building": span}
    named = drawn("rack", "own rack")
    sizes |= _rack_evidence(named if len(named) else drawn(UNKNOWN), span, least=1 if len(named) else 8)
    if len(columns := drawn("column")):
        extent = np.ptp(shapely.bounds(columns).reshape(-1, 2, 2), axis=1).max(axis=1)
        if (extent := extent[(extent > 0) & (extent < span / 10)]).size:
            sizes["column"] = float(np.quantile(extent, 0.8))
    return sizes


def _rack_evidence(marks: Shapes, span: float, least: int) -> dict[str, float]:
    """The depth of the long rectangles that cover the most floor, and the aisle between them."""
    if len(marks) > _SAMPLE:  # one neighbourhood tells as much as the whole
        centres = shapely.bounds(marks)[:, :2]
        marks = marks[np.argsort(np.abs(centres - np.median(centres, axis=0)).max(axis=1))[:_SAMPLE]]
    closed = shapely.get_dimensions(marks) == 2
    boxes, _ = rectangular(np.concatenate([marks[closed], cells(line_segments(linework(marks)), span * 2e-5)]))
    boxes = boxes.take((boxes.depth < span / 8) & (boxes.depth > span / 5000) & (boxes.length < 100 * boxes.depth))
    if not boxes.size:
        return {}
    depth = commonest(boxes.depth, boxes.area)
    alike = boxes.take(np.abs(boxes.depth / depth - 1) < 0.02)
    alike = alike.take(outermost(alike))
    if alike.size < least or (least > 1 and alike.area.sum() < 20 * least * depth**2 / 8):
        return {}
    sides = np.concatenate([left_of(alike.along), -left_of(alike.along)])
    gaps, _ = cast(outline(alike.shapes()), np.tile(alike.centre, (2, 1)) + sides * depth * 0.52, sides, 12 * depth)
    gaps = gaps[np.isfinite(gaps) & (gaps > 0.7 * depth)]
    if least > 1 and len(gaps) < alike.size / 2:
        return {}
    return {"rack": depth} | ({"aisle": commonest(gaps)} if len(gaps) >= alike.size / 2 else {})
