"""What the mouse does to a blueprint: turn a region, and draw, move or remove a cross aisle.

Every blueprint here has one region for each face between its cross aisles, in the order of the faces.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment

from aislewright.geometry.compiled import Floats, Points
from aislewright.geometry.shapes import Shape, direction, grow, left_of, lines
from aislewright.layout.fill import Ground, assign, face_polygons
from aislewright.layout.standing import blueprints_of
from aislewright.model.blueprint import Blueprint, Point, Region
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import InputError

CrossAisle = tuple[Point, Point]
_TOUCH, _STUB = 0.05, 1.0


def blueprint_of(design: Design, ground: Ground) -> Blueprint:
    """Return a design's own blueprint, with the pieces of each straight cross aisle joined."""
    pinned = blueprints_of(layout_of(design), ground)[1]
    return by_face(replace(pinned, cross_aisles=_joined(pinned.cross_aisles, ground.sizes.pitch)), ground)


def by_face(blueprint: Blueprint, ground: Ground) -> Blueprint:
    """Return the same layout as a blueprint with one region for each face."""
    faces = ground.divide(blueprint.segments)
    regions = (
        replace(_carried(region, at), pick_point=region.pick_point)
        for region, at in zip(assign(blueprint, faces), faces.inside, strict=True)
    )
    return replace(blueprint, regions=tuple(regions) or blueprint.regions)


def faces_of(blueprint: Blueprint, ground: Ground) -> list[Shape]:
    """Return each region as a polygon."""
    return face_polygons(ground.divide(blueprint.segments))


def repacked(blueprint: Blueprint) -> Blueprint:
    """Return the blueprint with the same cross aisles and angles, and every row free to go where most bays fit."""
    return replace(
        blueprint,
        regions=tuple(Region(region.at, region.angle, rack_type=region.rack_type) for region in blueprint.regions),
    )


def turned(blueprint: Blueprint, region: int, angle: float) -> Blueprint:
    """Return the blueprint with one region's aisles at a new angle, in degrees."""
    regions = list(blueprint.regions)
    regions[region] = Region(regions[region].at, angle % 180, rack_type=regions[region].rack_type)
    return replace(blueprint, regions=tuple(regions))


def without_stubs(blueprint: Blueprint, face: Shape) -> Blueprint:
    """Return the blueprint without the pieces of cross aisle that end inside a face: they lead to aisles that go."""
    inner, kept = grow(face, -_TOUCH), []
    for aisle in blueprint.cross_aisles:
        if not shapely.contains_xy(inner, aisle).any():
            kept.append(aisle)
            continue
        outside = shapely.get_parts(shapely.difference(shapely.LineString(aisle), inner))
        kept += [_cross_aisle(*shapely.get_coordinates(piece)[[0, -1]]) for piece in outside if piece.length > _STUB]
    return replace(blueprint, cross_aisles=tuple(kept))


def drawn(blueprint: Blueprint, ground: Ground, stroke: Points) -> Blueprint:
    """Return the blueprint with one more cross aisle, along a stroke of the mouse."""
    return _divided(blueprint, ground, [*blueprint.cross_aisles, fitted(stroke, blueprint.cross_aisles, ground)])


def moved(blueprint: Blueprint, ground: Ground, aisle: int, stroke: Points) -> Blueprint:
    """Return the blueprint with a cross aisle moved to a new stroke. Those that ended on it still do."""
    others = list(blueprint.cross_aisles)
    old = others.pop(aisle)
    new = fitted(stroke, others, ground)
    others = [_following(other, old, new, ground) for other in others]
    return _divided(blueprint, ground, [*others[:aisle], new, *others[aisle:]])


def removed(blueprint: Blueprint, ground: Ground, aisle: int) -> Blueprint:
    """Return the blueprint without a cross aisle. The larger side gives its angle to the joined region."""
    return _divided(blueprint, ground, [one for index, one in enumerate(blueprint.cross_aisles) if index != aisle])


def _divided(blueprint: Blueprint, ground: Ground, cross_aisles: Sequence[CrossAisle]) -> Blueprint:
    """Return the blueprint with other cross aisles. Each new region takes after the old one that it overlaps most."""
    new = replace(blueprint, cross_aisles=tuple(cross_aisles))
    before, after = (np.array(faces_of(one, ground), dtype=object) for one in (blueprint, new))
    overlap = shapely.area(shapely.intersection(after[:, None], before))
    parents = linear_sum_assignment(overlap, maximize=True)[1] if len(after) == len(before) else overlap.argmax(axis=1)
    regions = (
        blueprint.regions[parent] if shapely.equals(face, before[parent]) else _carried(blueprint.regions[parent], at)
        for face, parent, at in zip(after, parents, ground.divide(new.segments).inside, strict=True)
    )
    return replace(new, regions=tuple(regions))


def _carried(region: Region, at: Floats) -> Region:
    """Return a region with `at` as its point. Its aisles stay where they are, and its bays may slide along them."""
    left = left_of(direction(region.angle % 180))
    offset = None if region.offset is None else region.offset + float((region.at - at) @ left)
    if region.pick_point is not None:
        offset = float((region.pick_point - at) @ left)
    return Region((float(at[0]), float(at[1])), region.angle, offset=offset, rack_type=region.rack_type)


def fitted(stroke: Points, others: Sequence[CrossAisle] | Floats, ground: Ground) -> CrossAisle:
    """Return a stroke as a cross aisle, stretched or cut so that both of its ends meet an aisle."""
    length = float(np.hypot(*(stroke[1] - stroke[0])))
    inside = shapely.intersection(shapely.LineString(stroke), ground.site.perimeter).length if length else 0.0
    if inside < ground.sizes.bay_width / 2:
        raise InputError("A cross aisle has to pass through the storage area; drag it across the racks.")
    along = (stroke[1] - stroke[0]) / length
    crossings = _crossings(stroke[0], along, np.concatenate([ground.perimeter, np.reshape(others, (-1, 4))]))
    slack = min(ground.sizes.pitch / 2, length / 3)  # an end this far past an aisle was meant to stop there
    first = crossings[crossings <= slack].max(initial=crossings.min())
    last = crossings[crossings >= length - slack].min(initial=crossings.max())
    return _cross_aisle(stroke[0] + first * along, stroke[0] + last * along)


def _crossings(start: Floats, along: Floats, segments: Floats) -> Floats:
    """Return the signed distances from `start` at which an endless line in the direction `along` meets segments."""
    one, other = ((segments[:, ends] - start) @ left_of(along) for ends in (slice(0, 2), slice(2, 4)))
    met = (np.minimum(one, other) < _TOUCH) & (np.maximum(one, other) > -_TOUCH) & (np.abs(one - other) > _TOUCH)
    share = (one[met] / (one - other)[met]).clip(0, 1)[:, None]
    return (segments[met, :2] * (1 - share) + segments[met, 2:] * share - start) @ along


def _following(aisle: CrossAisle, old: CrossAisle, new: CrossAisle, ground: Ground) -> CrossAisle:
    """Return an aisle with any end that met `old`, and not the perimeter, slid along the aisle to meet `new`."""
    ends = np.array(aisle)
    along = (ends[1] - ends[0]) / np.hypot(*(ends[1] - ends[0]))
    for end, point in enumerate(shapely.points(ends)):
        on_perimeter = shapely.dwithin(lines(ground.perimeter), point, _TOUCH).any()
        if shapely.dwithin(shapely.LineString(old), point, _TOUCH) and not on_perimeter:
            ends[end] += along * _crossings(ends[end], along, np.reshape(new, (1, 4))).sum()
    return _cross_aisle(*ends) if (ends[1] - ends[0]) @ along > _TOUCH else aisle


def _joined(pieces: Sequence[CrossAisle], gap: float) -> tuple[CrossAisle, ...]:
    """Return the cross aisles, with pieces that lie on one line and at most `gap` apart joined."""
    whole: list[Points] = []
    for piece in map(np.array, pieces):
        along = (piece[1] - piece[0]) / np.hypot(*(piece[1] - piece[0]))
        stroke = shapely.LineString(piece)
        same = [
            np.abs((other - piece[0]) @ left_of(along)).max() < _TOUCH
            and shapely.dwithin(shapely.LineString(other), stroke, gap)
            for other in whole
        ]
        ends = np.concatenate([piece, *(other for other, joins in zip(whole, same, strict=True) if joins)])
        whole = [other for other, joins in zip(whole, same, strict=True) if not joins]
        whole.append(ends[[(ends @ along).argmin(), (ends @ along).argmax()]])
    return tuple(_cross_aisle(*ends) for ends in whole)


def _cross_aisle(start: Floats, end: Floats) -> CrossAisle:
    return (float(start[0]), float(start[1])), (float(end[0]), float(end[1]))
