"""Lay the listed bays of one side of an aisle along a drawn row, and say how well they fit."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from statistics import median
from typing import NamedTuple

from aislewright.survey.matching.lanes import Row

_UNPLACED, _UNUSED, _OTHER_WIDTH, _OTHER_HEIGHT, _OTHER_GAP = 0.5, 0.3, 0.8, 0.5, 0.4
"""What is taken off a fit for a listed bay without a place, a drawn one without bins, and a bay or gap that differs."""
_DIVIDED, _SPREAD, _SPREAD_TO_SIZE = 0.9, 0.4, 0.65
"""The points for a listed bay that is a part of a drawn one, or that is only spread along the row with the others."""
_NOT_FROM_ONE = 0.05
_WIDTHS = (0.2, 4.6)


class ListedRow(NamedTuple):
    """Listed bays in the order in which they stand."""

    places: tuple[int, ...]
    """Each one's place from 0, as its number gives it. A number that is not listed leaves a gap."""
    widths: tuple[float, ...]
    """In metres if they are `measured`, and otherwise in bins."""
    raised: tuple[bool, ...]
    """Whether each lacks its lowest level."""
    measured: bool
    lead: int = 0
    """How many places come before the place 0 if the numbers count from 1. It is below zero for a bay 0."""


class Fit(NamedTuple):
    """Where listed bays stand in a drawn row."""

    points: float
    """One for each bay that fits in every respect."""
    edges: tuple[tuple[float, float] | None, ...]
    """Where each begins and ends along the lane, or None if it has no place."""
    is_spread: bool = False
    """Whether their count is not the drawn one, so that they are spread evenly."""


@lru_cache(maxsize=100_000)
def fit_of(listed: ListedRow, drawn: Row) -> Fit:
    """Return the best way to lay listed bays along a row."""
    nowhere = Fit(-_UNPLACED * len(listed.places) - _UNUSED * len(drawn.edges), (None,) * len(listed.places))
    if not listed.places or not drawn.edges:
        return nowhere
    return max(
        [nowhere, *_bay_by_bay(listed, drawn), *_divided(listed, drawn), *_spread(listed, drawn)],
        key=lambda fit: fit.points,
    )


def _bay_by_bay(listed: ListedRow, drawn: Row) -> Iterator[Fit]:
    """Yield the fits in which a listed bay is a drawn one. Gaps in the row may or may not have used up numbers."""
    in_turn, from_one = tuple(range(len(listed.places))), tuple(place + listed.lead for place in listed.places)
    usual, usual_listed = median(high - low for low, high in drawn.edges), median(listed.widths)
    other_size = listed.measured and not 0.7 < usual_listed / usual < 1.2
    for drawn_places in {_places(drawn, usual, *counted) for counted in product((False, True), (0, 1, None))}:
        for places in dict.fromkeys((from_one, listed.places, in_turn)):
            bay_at = {place: bay for bay, place in enumerate(drawn_places)}
            edges, points, last = list[tuple[float, float] | None](), 0.0, None
            for number, place in enumerate(places):
                if (bay := bay_at.pop(place, None)) is None:
                    edges.append(_gap_at(place, drawn_places, drawn) if listed.raised[number] else None)
                    points += 1 if edges[-1] else -_UNPLACED
                    last = None
                    continue
                low, high = drawn.edges[bay]
                edges.append((low, high))
                points += 1 - _OTHER_HEIGHT * (other_size + (drawn.raised[bay] and not listed.raised[number]))
                points -= _OTHER_WIDTH * (abs(listed.widths[number] / usual_listed - (high - low) / usual) > 0.2)
                if last is not None:
                    has_a_gap = low - drawn.edges[last][1] > usual / 2
                    points -= _OTHER_GAP * (has_a_gap != (listed.places[number] - listed.places[number - 1] > 1))
                last = bay
            yield Fit(points - _UNUSED * len(bay_at) - _NOT_FROM_ONE * (places != from_one), tuple(edges))


def _places(drawn: Row, usual: float, gaps_count: bool, crossing: int | None) -> tuple[int, ...]:
    """Return each drawn bay's place. A cross aisle takes `crossing` places, or with None as many as fit into it."""
    places, place, end = [], -1, 0.0
    for low, high in drawn.edges:
        fitting = int((low - end) / usual + 0.5)
        if any(end < middle < low for middle in drawn.crossings):
            place += fitting if crossing is None else crossing
        elif gaps_count:
            place += fitting
        place, end = place + 1, high
        places.append(place)
    return tuple(places)


def _gap_at(place: int, places: tuple[int, ...], drawn: Row) -> tuple[float, float] | None:
    """Return the edges of a place that lies in a gap between two drawn bays; None if it lies beyond the row."""
    after = next((bay for bay, own in enumerate(places) if own > place), 0)
    if not after:
        return None
    low, high = drawn.edges[after - 1][1], drawn.edges[after][0]
    width, turn = (high - low) / (places[after] - places[after - 1] - 1), place - places[after - 1] - 1
    return low + turn * width, low + (turn + 1) * width


def _divided(listed: ListedRow, drawn: Row) -> Iterator[Fit]:
    """Yield the fit in which the list numbers each pallet place as a bay, if the drawn bays have as many."""
    abreast = round(len(listed.places) / len(drawn.edges))
    if 2 <= abreast <= 4:
        unit = median(high - low for low, high in drawn.edges) / abreast
        counts = [max(round((high - low) / unit), 1) for low, high in drawn.edges]
        edges = tuple(
            (low + (high - low) * turn / count, low + (high - low) * (turn + 1) / count)
            for (low, high), count in zip(drawn.edges, counts, strict=True)
            for turn in range(count)
        )
        if (
            len(edges) == len(listed.places)
            and unit > 0.5
            and (not listed.measured or median(listed.widths) < 1.2 * unit)
        ):
            yield Fit(_DIVIDED * len(edges), edges)


def _spread(listed: ListedRow, drawn: Row) -> Iterator[Fit]:
    """Yield the fit in which the listed bays share the row's length evenly, if that gives them a likely width."""
    racked = sum(high - low for low, high in drawn.edges)
    width = racked / len(listed.places)
    if _WIDTHS[0] < width < _WIDTHS[1]:
        edges, bay, before = [], 0, 0.0
        for number in range(len(listed.places)):
            while (middle := drawn.edges[bay][0] + (number + 0.5) * width - before) > drawn.edges[bay][1]:
                before, bay = before + drawn.edges[bay][1] - drawn.edges[bay][0], bay + 1
            edges.append((middle - width / 2, middle + width / 2))
        is_to_size = listed.measured and 0.85 < sum(listed.widths) / racked < 1.05
        yield Fit((_SPREAD_TO_SIZE if is_to_size else _SPREAD) * len(edges), tuple(edges), is_spread=True)
