"""Make aisles one-way: one at a time, every pick aisle in turn, or as those of another layout are."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from aislewright.geometry.compiled import Floats, Ints, Mask, Points, Segments
from aislewright.geometry.shapes import Shapes, bearing, direction, left_of, lengths, line_segments, lines
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import InputError
from aislewright.model.site import Aisles, Layout, Part

ALTERNATE = "alternate"
_PARALLEL = 0.02  # the sine of the angle up to which two aisles are parallel
_ABOUT_PARALLEL = 0.7  # a cosine
_OTHER_BLOCK = 1e4
_SLACK = 0.05
_USUAL_WAY = np.array([0.6, 0.81])
_ARROW = np.array([(1, 0), (0, 0.5), (0, 0.15), (-1, 0.15), (-1, -0.15), (0, -0.15), (0, -0.5)])
_ARROWS_APART, _LARGEST_ARROW = 20.0, 1.8


def check_rule(rule: str | None) -> None:
    """Refuse a value of `--one-way` that there is no rule for."""
    if rule not in (None, ALTERNATE):
        raise InputError(f"There is no rule for one-way aisles called {rule!r}; use --one-way {ALTERNATE}.")


def directed(aisles: Aisles, way: Floats) -> Aisles:
    """Return the aisles, one-way as they are drawn where `way` is positive, and the other way where it is negative."""
    segments = np.where(way[:, None] < 0, aisles.segments[:, [2, 3, 0, 1]], aisles.segments)
    return aisles._replace(segments=segments, one_way=aisles.one_way | (way != 0))


def with_aisles(design: Design, aisles: Aisles) -> Design:
    """Return a design whose aisles have the directions of these, which are its own in their order."""
    table = design.aisles.assign(one_way=aisles.one_way)
    return replace(design, aisles=table.set_geometry(lines(aisles.segments), crs=table.crs))


def aisle_at(layout: Layout, point: Sequence[float], angle: float | None = None) -> int:
    """Return the index of the aisle at a point. With an `angle`, it is the nearest that runs about that way."""
    aisles = layout.aisles
    away, widths = shapely.distance(lines(aisles.segments), shapely.Point(point)), aisles.widths(layout.site.sizes)
    meant = away <= widths / 2
    if angle is not None:
        meant = (away <= widths) & (np.abs(_along(aisles.segments) @ direction(angle)) > _ABOUT_PARALLEL)
    meant &= aisles.part != Part.LINK
    if not meant.any():
        raise InputError("There is no aisle here; choose a point between the racks.")
    return int(np.lexsort((aisles.part, ~aisles.one_way, away.round(2), ~meant))[0])


def next_direction(aisles: Aisles, aisle: int) -> float | None:
    """Return an aisle's next state in the round of one way, the other way and both: an angle, or None for both."""
    along = _along(aisles.segments[[aisle]])[0]
    is_usual = along @ _USUAL_WAY > 0
    if aisles.one_way[aisle] and not is_usual:
        return None
    return float(bearing(along if is_usual and not aisles.one_way[aisle] else -along))


def arrows_of(design: Design) -> Shapes:
    """Return the outlines of arrows along the one-way aisles."""
    own = design.aisles[design.aisles["one_way"].astype(bool)]
    segments, outlines = line_segments(own.geometry.to_numpy()), []
    for segment, along, length, width in zip(segments, _along(segments), lengths(segments), own["width"], strict=True):
        count, size = max(round(length / _ARROWS_APART), 1), min(0.6 * width, length / 3, _LARGEST_ARROW)
        middles = segment[:2] + along * length * (np.arange(count)[:, None] + 0.5) / count
        outlines += list(middles[:, None] + size * _ARROW @ np.array([along, left_of(along)]))
    return shapely.polygons(np.reshape(outlines, (-1, len(_ARROW), 2)))


def under_one_way(design: Design, rule: str | None) -> Design:
    """Return a design with the directions that a value of `--one-way` gives it."""
    check_rule(rule)
    return with_aisles(design, alternating(layout_of(design)).aisles) if rule else design


def alternating(layout: Layout, which: Mask | None = None) -> Layout:
    """Return the layout with its pick aisles, or `which` of them, one-way and each against its neighbours.

    Aisles that are one-way already stay so, and lead. Otherwise the one nearest the depots leads away from them.
    An aisle stays two-way if a picker would be trapped in it or shut out.
    """
    aisles, site = layout.aisles, layout.site
    picked = aisles.part == Part.PICK
    free = picked & ~aisles.one_way & (True if which is None else which)
    if not free.any():
        return layout
    along, (aside, low, high, parallel) = _along(aisles.segments), _seen_from(aisles.segments, aisles.segments)
    widths, beside = (
        aisles.widths(site.sizes),
        np.minimum(high, lengths(aisles.segments)[:, None]) - low.clip(0) > _SLACK,
    )
    in_line = aside < (widths[:, None] + widths) / 2 - _SLACK
    remote = np.where(parallel & (picked[:, None] | (in_line & beside)), aside + _OTHER_BLOCK * ~beside, np.inf)
    turn = np.sign(along @ along.T) * np.where(in_line, 1, -1)
    depot = site.shares @ site.depot_points if site.depots else aisles.segments[0, :2]
    away = np.where(
        (((aisles.segments[:, :2] + aisles.segments[:, 2:]) / 2 - depot) * along).sum(axis=1) < -_SLACK, -1, 1
    )
    near = shapely.distance(lines(aisles.segments), shapely.Point(depot)).round(3)
    way, left = aisles.one_way.astype(float), free.copy()
    gaps = remote[aisles.one_way].min(axis=0, initial=np.inf)
    while left.any():  # each aisle follows the nearest that has a direction, as in Prim's spanning tree
        aisle = np.where(left, gaps, np.inf).argmin()
        if left[aisle] and np.isfinite(gaps[aisle]):
            leader = np.where(way != 0, remote[:, aisle], np.inf).argmin()
            way[aisle] = way[leader] * turn[leader, aisle]
        else:
            aisle = np.where(left, near, np.inf).argmin()
            way[aisle] = away[aisle]
        left[aisle], gaps = False, np.minimum(gaps, remote[aisle])
    return layout._replace(aisles=_without_traps(directed(aisles, way), free))


def directed_like(layout: Layout, drawn: Layout | None, rule: str | None) -> Layout:
    """Return a changed or new layout with the directions of the drawn one, and those of a value of `--one-way`.

    An aisle that lies on a drawn one-way aisle is one-way like it. New rows alternate in the rack types that have
    one-way pick aisles.
    """
    if drawn and drawn.aisles.one_way.any():
        aisles, rebuilt = layout.aisles, layout.blueprint is not None
        model = drawn.aisles.take(drawn.aisles.one_way)
        aside, low, high, parallel = _seen_from(aisles.segments, model.segments)
        length, alike = lengths(aisles.segments), (aisles.part[:, None] == Part.PICK) == (model.part == Part.PICK)
        shared = (np.minimum(high, length[:, None]) - low.clip(0)).clip(0) * (parallel & alike & (aside < _SLACK))
        votes = (shared * np.sign(_along(aisles.segments) @ _along(model.segments).T)).sum(axis=1)
        free = ~aisles.one_way & (np.abs(votes) > length / 2) & ~(rebuilt & (aisles.part == Part.PICK))
        layout = layout._replace(aisles=_without_traps(directed(aisles, votes * free), free))
        if rebuilt and layout.bays.size and drawn.bays.size:
            kinds = _rack_types(drawn, model.segments[model.part == Part.PICK])
            layout = alternating(layout, np.isin(_rack_types(layout, aisles.segments), kinds))
    return alternating(layout) if rule else layout


def _rack_types(layout: Layout, segments: Segments) -> Ints:
    """Return the type of the bay that is picked nearest to the middle of each segment."""
    return layout.bays.rack_type[KDTree(layout.bays.picks).query((segments[:, :2] + segments[:, 2:]) / 2)[1]]


def _along(segments: Segments) -> Points:
    return (segments[:, 2:] - segments[:, :2]) / lengths(segments).clip(1e-9)[:, None]


def _seen_from(segments: Segments, others: Segments) -> tuple[Floats, Floats, Floats, Mask]:
    """Return, for each segment (rows) and other: how far aside that is, from where to where along, and if parallel."""
    along, ends = _along(segments), others.reshape(-1, 2, 2) - segments[:, None, None, :2]
    ahead, aside = (np.einsum("soek,sk->soe", ends, axis) for axis in (along, left_of(along)))
    parallel = np.abs(left_of(along) @ _along(others).T) < _PARALLEL
    return np.abs(aside.mean(axis=2)), ahead.min(axis=2), ahead.max(axis=2), parallel


def _without_traps(aisles: Aisles, free: Mask) -> Aisles:
    """Return the aisles, with as many of the `free` ones two-way again as it takes for a way back along each."""
    while (aisles.one_way & free).any():
        points, edges, source = aisles.graph()
        tails, heads = np.concatenate([edges, edges[~aisles.one_way[source], ::-1]]).T
        arcs = coo_array((np.ones(len(tails)), (tails, heads)), shape=(len(points), len(points)))
        part = connected_components(arcs, connection="strong")[1][edges]
        trapping = (part[:, 0] != part[:, 1]) & free[source]
        if not trapping.any():
            break
        dead_ends = trapping & (np.bincount(edges.ravel())[edges] == 1).any(axis=1)
        opened = source[dead_ends] if dead_ends.any() else source[trapping][:1]
        aisles = aisles._replace(one_way=aisles.one_way & ~np.isin(np.arange(len(free)), opened))
    return aisles
