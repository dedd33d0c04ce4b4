"""The evaluator's tours as timetables: where a picker is at each moment if nobody is in the way."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, Points, kernel
from aislewright.geometry.planar import ranks
from aislewright.travel.stretches import LENGTH, X, Y, advance, within
from aislewright.travel.walks import corners_along
from aislewright.work.picking import Picking
from aislewright.work.routing.router import Walks
from aislewright.work.shift.lanes import Lanes

_TINY = 1e-6
Mark = tuple[float, float, float]
"""A point of a passage: how far along its lane it is, and the seconds into the tour of arriving and of leaving."""


class Itineraries(NamedTuple):
    """Some tours from one depot. Times are in seconds from the start of each."""

    corners: Points
    clock: Floats
    """For each corner, the time of arriving and of leaving."""
    starts: Ints
    """Where each tour begins among the corners, and where the last one ends."""
    passages: Ints
    """The same among the passages, each of which is one stay in a lane."""
    lane: Ints
    """The lane of each passage."""
    firsts: Ints
    """Where each passage begins among the marks, and where the last one ends."""
    marks: Floats


class Itinerary(NamedTuple):
    """One tour among some itineraries."""

    among: Itineraries
    number: int

    @property
    def seconds(self) -> float:
        """How long it takes a picker who is alone."""
        return float(self.among.clock[self.among.starts[self.number + 1] - 1, 1])

    def passages(self) -> Iterator[tuple[int, list[Mark]]]:
        """Yield each lane that it enters, with the marks of that passage."""
        low, high = self.among.passages[self.number : self.number + 2].tolist()
        firsts = self.among.firsts[low : high + 1].tolist()
        marks, first = self.among.marks[firsts[0] : firsts[-1]].tolist(), firsts[0]
        for lane, begin, end in zip(self.among.lane[low:high].tolist(), firsts, firsts[1:], strict=False):
            yield lane, marks[begin - first : end - first]

    def track(self) -> Floats:
        """Return two rows of time, x and y for each corner: on arriving, and on leaving."""
        own = slice(*self.among.starts[self.number : self.number + 2])
        return np.c_[self.among.clock[own].ravel(), self.among.corners[own].repeat(2, axis=0)]


def itineraries_of(picking: Picking, lanes: Lanes, depot: int) -> tuple[list[Itinerary], Ints]:
    """Return (the itinerary of each tour from a depot, the tour of each order)."""
    assert picking.method.timing
    speed, found = picking.method.timing.travel_speed, list[Itinerary]()
    tour_of = np.empty(len(picking.flow.orders), np.int64)
    for members, begins, walks in picking.routed(depot):
        tours = np.arange(len(begins) - 1).repeat(np.diff(begins))
        tour_of[members] = len(found) + tours
        corners, at = corners_along(walks.network.paths, walks.stops, walks.starts)
        pauses = np.zeros(len(corners))
        pauses[at] = _pick_seconds(picking, members, tours, walks) + _sidesteps(walks) / speed
        found += timetabled(corners, pauses, np.append(at[walks.starts[:-1]], len(corners)), speed, lanes.bands)
    return found, tour_of


def timetabled(corners: Points, pauses: Floats, starts: Ints, speed: float, bands: Floats) -> list[Itinerary]:
    """Return the itineraries of walks that begin at `starts` among the corners, and pause so many seconds at each."""
    clock = _clock(corners, pauses, starts, speed)
    some = Itineraries(corners, clock, starts, *_passages(corners, clock, starts, bands))
    return [Itinerary(some, number) for number in range(len(starts) - 1)]


def _pick_seconds(picking: Picking, members: Ints, tours: Ints, walks: Walks) -> Floats:
    """Return the seconds of picking at each stop of the walks, given their orders and the tour of each of those."""
    flow, count = picking.flow, len(walks.network.points)
    sizes = flow.list_sizes[members]
    places = picking.lines[flow.lines_of(members)]
    visited = np.arange(len(walks.starts) - 1).repeat(np.diff(walks.starts)) * count + walks.stops
    visits, first = np.unique(visited, return_index=True)
    at = first[np.searchsorted(visits, tours.repeat(sizes) * count + picking.locations.stop[places])]
    return np.bincount(at, picking.handling()[places], len(visited)).astype(float)


def _sidesteps(walks: Walks) -> Floats:
    """Return the metres between each stop and where the picker stands for it, once for each leg that ends there."""
    moves = np.r_[False, np.diff(walks.stops) != 0, False]
    moves[walks.starts] = False
    return walks.network.paths.step[walks.stops] * (moves[:-1].astype(float) + moves[1:])


def _clock(corners: Points, pauses: Floats, starts: Ints, speed: float) -> Floats:
    walking = np.r_[0.0, np.hypot(*np.diff(corners, axis=0).T) / speed]
    times = np.c_[walking, pauses].ravel().cumsum().reshape(-1, 2)
    return times - times[starts[:-1], :1].repeat(np.diff(starts), axis=0)


@kernel
def _passages(corners: Points, clock: Floats, starts: Ints, bands: Floats) -> tuple[Ints, Ints, Ints, Floats]:
    """Return the last four fields of `Itineraries`, by cutting each straight move where it enters or leaves a band."""
    lanes, firsts, marks = [0 for _ in range(0)], [0 for _ in range(0)], [0.0 for _ in range(0)]
    passages, met = np.zeros(len(starts), np.int64), np.empty(len(bands), np.int64)
    enters, leaves = np.empty(len(bands)), np.empty(len(bands))
    for tour in range(len(starts) - 1):
        inside = -1
        for corner in range(starts[tour], starts[tour + 1] - 1):
            x, y, left = corners[corner, 0], corners[corner, 1], clock[corner, 1]
            dx, dy, takes = corners[corner + 1, 0] - x, corners[corner + 1, 1] - y, clock[corner + 1, 0] - left
            length, count, reached = (dx * dx + dy * dy) ** 0.5, 0, 0.0
            if length < _TINY:
                continue
            for band in range(len(bands)):
                enters[count], leaves[count] = within(bands, band, x, y, dx, dy)
                if leaves[count] > enters[count]:
                    met[count] = band
                    count += 1
            for index in ranks(enters[:count]):
                band, low, high = met[index], max(enters[index], reached), leaves[index]
                if (high - low) * length < _TINY:
                    continue
                start, gain = advance(bands, band, x - bands[band, X], y - bands[band, Y]), advance(bands, band, dx, dy)
                goes_on = band == inside and low * length < _TINY
                if goes_on:
                    marks[-1] = left
                else:
                    lanes.append(band)
                    firsts.append(len(marks) // 3)
                for end in range(1 if goes_on else 0, 2):
                    share = high if end else low
                    marks.append(min(max(start + share * gain, 0.0), bands[band, LENGTH]))
                    marks.append(left + share * takes)
                    marks.append(left + share * takes)
                inside, reached = band, high
            if (1 - reached) * length >= _TINY:
                inside = -1
        passages[tour + 1] = len(lanes)
    firsts.append(len(marks) // 3)
    return passages, np.array(lanes), np.array(firsts), np.array(marks).reshape((-1, 3))
