"""Where a search among free cross aisles starts, and its moves: add, remove, split, shift and turn."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from aislewright.geometry.partition import Line, Partition, Point
from aislewright.layout.frame import Frame
from aislewright.model.blueprint import Blueprint
from aislewright.search.candidates.spaces.free import FreeAisles

_Thing = TypeVar("_Thing")

_MOST_AISLES = 9
_ON_THE_LINE = 0.05


class Mutations:
    """Makes and changes sketches in one frame, by chance."""

    def __init__(self, frame: Frame, random: np.random.Generator) -> None:
        self.frame, self._random, site = frame, random, frame.ground.site
        depots = frame.local(site.depot_points).clip(0, (frame.width, frame.depth))
        self._depots: list[Point] = [(x, y) for x, y in depots.tolist()]
        self._shares = site.shares.tolist()

    def traced(self, blueprint: Blueprint) -> FreeAisles:
        """Return the sketch that is most like a blueprint. Each cross aisle sets out from its end nearer a depot."""
        frame, lines = self.frame, list[Line]()
        for ends in frame.local(blueprint.segments.reshape(-1, 2)).reshape(-1, 2, 2).tolist():
            start, end = sorted(map(tuple, ends), key=lambda point: min(math.dist(point, at) for at in self._depots))
            middle = np.add(start, end) / 2
            if not any(cut and _passes(cut, middle) for cut in Partition(frame.width, frame.depth, lines).cuts):
                lines.append(_towards(start, end))
        cells, site = Partition(frame.width, frame.depth, lines), frame.ground.site
        places = frame.local(np.array([region.at for region in blueprint.regions]))
        inside = np.array([cells.cell_at(x, y) for x, y in places.tolist()])
        regions = [
            blueprint.regions[(np.hypot(*(places - cells.middle(cell)).T) + 1e6 * (inside != cell)).argmin()]
            for cell in range(len(cells.cells))
        ]
        angles = tuple(region.angle - frame.angle for region in regions)
        return FreeAisles(tuple(lines), angles, tuple(site.type_named(region.rack_type) for region in regions))

    def fanned(self) -> FreeAisles:
        """Return cross aisles that spread from each depot, with the pick aisles between them aimed at the depots."""
        counts = self._random.integers(0, 4 if len(self._depots) == 1 else 3, len(self._depots))
        lines = [self._ray(depot) for depot, count in zip(self._depots, counts, strict=True) for _ in range(count)]
        sketch = self._with(FreeAisles((), (90.0,), (0,)), [lines[at] for at in self._random.permutation(len(lines))])
        cells, square = sketch.partition(self.frame), self._random.random() < 0.25
        angles = [self._aim(cells.middle(cell)) for cell in range(len(sketch.angles))]
        return sketch._replace(angles=tuple(90.0 * round(angle / 90) if square else angle for angle in angles))

    def moved(self, sketch: FreeAisles) -> FreeAisles:
        """Return the sketch after one move, or now and then after two or three."""
        for _ in range(min(int(self._random.geometric(0.7)), 3)):
            moves: list[Callable[[FreeAisles], FreeAisles]] = [*[self._turned] * 5, *[self._squared] * 2]
            moves += [self._added] * 2 if len(sketch.lines) < _MOST_AISLES else []
            if sketch.lines:
                moves += [self._shifted] * 4 + [self._swung] * 4 + [self._removed, self._split, self._reversed]
                moves += [self._anchored, self._promoted]
            sketch = self._any(moves)(sketch)
        return sketch

    def step(self, shortest: float, longest: float) -> float:
        """Return a step either way, as likely to be of one size as of twice that."""
        return float(self._any((-1, 1)) * shortest * (longest / shortest) ** self._random.random())

    def _turned(self, sketch: FreeAisles) -> FreeAisles:
        cell = self._any(range(len(sketch.angles)))
        return _with_angle(sketch, cell, sketch.angles[cell] + self.step(0.4, 30))

    def _squared(self, sketch: FreeAisles) -> FreeAisles:
        """Lay one cell's pick aisles square to a wall or a cross aisle, or aim them at the depots."""
        cell = self._any(range(len(sketch.angles)))
        headings = [self._any(sketch.lines).heading + self._any((0, 90))] if sketch.lines else []
        aim = self._aim(sketch.partition(self.frame).middle(cell))
        return _with_angle(sketch, cell, self._any([0.0, 90.0, aim, *headings]))

    def _shifted(self, sketch: FreeAisles) -> FreeAisles:
        """Move a cross aisle along the front or the side, by any length or by whole bays."""
        at, frame = self._any(range(len(sketch.lines))), self.frame
        (x, y, heading), step = sketch.lines[at], self.step(0.2, frame.width / 5)
        if self._random.random() < 0.3:
            step = (
                math.copysign(math.ceil(abs(step) / frame.ground.sizes.bay_width), step) * frame.ground.sizes.bay_width
            )
        dx, dy = sketch.lines[at].along
        on_side, on_front = (min(own, size - own) < _ON_THE_LINE for own, size in ((x, frame.width), (y, frame.depth)))
        sideways = abs(dy) > abs(dx) if on_side == on_front else on_front
        x, y = (min(max(x + step, 0), frame.width), y) if sideways else (x, min(max(y + step, 0), frame.depth))
        return self._replaced(sketch, at, Line(x, y, heading))

    def _swung(self, sketch: FreeAisles) -> FreeAisles:
        """Turn a cross aisle about its point."""
        at = self._any(range(len(sketch.lines)))
        x, y, heading = sketch.lines[at]
        heading = 90 * round(heading / 90) if self._random.random() < 0.1 else heading + self.step(0.3, 25)
        return self._replaced(sketch, at, Line(x, y, heading))

    def _reversed(self, sketch: FreeAisles) -> FreeAisles:
        """Turn a cross aisle about its far end."""
        at = self._any(range(len(sketch.lines)))
        cut, line = sketch.partition(self.frame).cuts[at], sketch.lines[at]
        return self._replaced(sketch, at, Line(*cut[1], line.heading + 180 + self.step(0.3, 15))) if cut else sketch

    def _anchored(self, sketch: FreeAisles) -> FreeAisles:
        """Let a cross aisle set out from a depot."""
        at = self._any(range(len(sketch.lines)))
        cut = sketch.partition(self.frame).cuts[at]
        return self._replaced(sketch, at, _towards(self._any(self._depots), cut[1])) if cut else sketch

    def _promoted(self, sketch: FreeAisles) -> FreeAisles:
        """Let one cross aisle run right through, and the others end at it."""
        lines = list(sketch.lines)
        return self._with(sketch, [lines.pop(self._any(range(len(lines)))), *lines])

    def _removed(self, sketch: FreeAisles) -> FreeAisles:
        return self._replaced(sketch, self._any(range(len(sketch.lines))))

    def _split(self, sketch: FreeAisles) -> FreeAisles:
        """Make two cross aisles of one, which part at its point, with pick aisles up the middle."""
        at, spread = self._any(range(len(sketch.lines))), abs(self.step(10, 35))
        line = sketch.lines[at]
        new = self._replaced(sketch, at, *(line._replace(heading=line.heading + way * spread) for way in (-1, 1)))
        (dx, dy), reach = line.along, self.frame.ground.sizes.pitch
        return _with_angle(
            new, new.partition(self.frame).cell_at(line.x + reach * dx, line.y + reach * dy), line.heading
        )

    def _added(self, sketch: FreeAisles) -> FreeAisles:
        """Add a cross aisle from a depot, or across the pick aisles of some place, and perhaps aim those beside it."""
        (x, y), cells = self._place(), sketch.partition(self.frame)
        across = Line(x, y, sketch.angles[cells.cell_at(x, y)] + 90)
        line = self._any([across, self._ray(self._any(self._depots)), Line(x, y, self._random.uniform(0, 180))])
        new = self._with(sketch, [*sketch.lines, line])
        if line is across or len(new.lines) == len(sketch.lines):
            return new
        (dx, dy), after = line.along, new.partition(self.frame)
        for cell in (len(new.lines), cells.cell_at(line.x + _ON_THE_LINE * dx, line.y + _ON_THE_LINE * dy)):
            if cell < len(new.angles) and self._random.random() < 0.7:
                new = _with_angle(new, cell, self._aim(after.middle(cell)))
        return new

    def _replaced(self, sketch: FreeAisles, at: int, *lines: Line) -> FreeAisles:
        return self._with(sketch, [*sketch.lines[:at], *lines, *sketch.lines[at + 1 :]])

    def _with(self, sketch: FreeAisles, lines: Sequence[Line]) -> FreeAisles:
        """Return a sketch with those of these lines that cut. Each cell is filled as its middle was before."""
        frame, before = self.frame, sketch.partition(self.frame)
        after = Partition(frame.width, frame.depth, lines)
        kept = [number for number, cut in enumerate(after.cuts) if cut]
        cells = [before.cell_at(*after.middle(cell)) for cell in (0, *(number + 1 for number in kept))]
        angles, types = (tuple(own[cell] for cell in cells) for own in (sketch.angles, sketch.types))
        return FreeAisles(tuple(lines[number] for number in kept), angles, tuple(map(int, types)))

    def _ray(self, depot: Point) -> Line:
        line = _towards(depot, self._place())
        return line._replace(heading=90 * round(line.heading / 90)) if self._random.random() < 0.25 else line

    def _aim(self, place: Point) -> float:
        """Return the direction in which the depots lie from a place, on the whole."""
        headings = np.radians([2 * _towards(depot, place).heading for depot in self._depots])
        return math.degrees(math.atan2(np.sin(headings) @ self._shares, np.cos(headings) @ self._shares)) / 2

    def _place(self) -> Point:
        return self._random.uniform(0, self.frame.width), self._random.uniform(0, self.frame.depth)

    def _any(self, things: Sequence[_Thing]) -> _Thing:
        return things[int(self._random.random() * len(things))]


def _with_angle(sketch: FreeAisles, cell: int, angle: float) -> FreeAisles:
    return sketch._replace(angles=(*sketch.angles[:cell], angle, *sketch.angles[cell + 1 :]))


def _towards(start: Sequence[float], end: Sequence[float]) -> Line:
    return Line(start[0], start[1], math.degrees(math.atan2(end[1] - start[1], end[0] - start[0])))


def _passes(cut: tuple[Point, Point], point: np.ndarray) -> bool:
    return math.dist(cut[0], point) + math.dist(point, cut[1]) - math.dist(*cut) < _ON_THE_LINE**2
