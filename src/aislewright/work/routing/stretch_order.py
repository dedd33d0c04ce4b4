"""Find the one order of all stops by which to sort every pick list: the a priori tour of Jaillet (1988).

The stops are grouped into stretches of aisle, each walked one way. If a tour visits each stretch by chance, its
expected length has a closed form, which annealing lowers. Stretch s walked forwards is 2s, and backwards 2s + 1.
In a one-way aisle both stand for the way that is allowed.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Mask, kernel
from aislewright.geometry.planar import cut
from aislewright.geometry.shapes import bearing, left_of
from aislewright.travel.paths import table
from aislewright.work.routing.network import Network

_HALVED_UP_TO = 60
_BANDS = (1, 2, 3, 4, 6, 8)
_SAMPLES, _MOST_DISTANCES = 16, 4e6
_WORK = 3e8
_MOVES_EACH = 1500
_UNLIKELY = 1e-3
_ROUNDING = 1e-3


def stop_order(network: Network, stops: Ints, tour: Ints, ends: tuple[int, int], effort: float, seed: int) -> Ints:
    """Return each stop's place in the sequence, given the stop and the tour of each seen pick.

    Tours run between the two `ends`. Stops that cannot be reached come last.
    """
    reached = np.flatnonzero(network.reached)
    stretch, along = np.full(len(network.points), -1), np.zeros(len(network.points))
    stretch[reached], along[reached], starts = _stretches(network, reached)
    allowed = _allowed_ways(network, reached[np.lexsort((along[reached], stretch[reached]))], stretch)
    along[reached] *= np.where(allowed < 0, -1, 1)[stretch[reached]]
    samples = int(
        np.clip(min(effort, 1) ** 0.3 * _MOST_DISTANCES / (2 * len(starts[0])) ** 2, 1, _SAMPLES * effort**0.3)
    )
    chance, low, high = _visits(stretch, along, stops, tour, max(samples, 1), np.random.default_rng([seed, 7]))
    legs, inside = _legs(network, low, high, allowed != 0, ends)
    best = min(starts, key=lambda order: _expected(order, chance, legs, inside))
    count = len(best)
    moves = int(effort * min(_MOVES_EACH * count, _WORK / (count * min(count, 7 / chance.mean()))))
    best = _annealed(best, chance, legs, inside, moves, seed)
    place, sign = np.full(count + 1, count), np.ones(count + 1)
    place[best // 2], sign[best // 2] = np.arange(count), 1 - 2 * (best % 2) * (allowed == 0)[best // 2]
    return np.argsort(np.lexsort((along * sign[stretch], place[stretch])))


def _stretches(network: Network, stops: Ints) -> tuple[Ints, Floats, list[Ints]]:
    """Return (each stop's stretch, how far along it the stop lies, some plain orders of the stretches)."""
    graph, points = cut(network.layout.aisles.segments), network.points[stops]
    sides = graph.points[graph.edges]
    edges, edge = np.unique(
        shapely.STRtree(shapely.linestrings(sides)).nearest(shapely.points(points)), return_inverse=True
    )
    way = sides[edges, 1] - sides[edges, 0]
    way *= (np.where((bearing(way) + 44.3) % 360 < 180, 1, -1) / np.hypot(*way.T))[:, None]
    along, middle = (points * way[edge]).sum(axis=1), sides[edges].mean(axis=1)
    beyond = (along > (middle * way).sum(axis=1)[edge]) & (len(edges) <= _HALVED_UP_TO)
    _, first, stretch = np.unique(2 * edge + beyond, return_index=True, return_inverse=True)
    own = edge[first]
    heading, across = ((bearing(way) + 44.3) % 180).round()[own], (middle * left_of(way)).sum(axis=1).round(1)[own]
    aisle = np.unique(np.c_[heading, across], axis=0, return_inverse=True)[1].ravel()
    return stretch, along, list(_sweeps(aisle, along[first], (middle * way).sum(axis=1)[own]))


def _allowed_ways(network: Network, stops: Ints, stretch: Ints) -> Ints:
    """Return 1 for each stretch that is one-way forwards, -1 if backwards, and else 0. `stops` go along each."""
    ends = [own[[0, -1]] for own in np.split(stops, np.flatnonzero(np.diff(stretch[stops])) + 1)]
    if not network.directed:
        return np.zeros(len(ends), np.int64)
    walks = np.array([table(network.paths, pair, pair) for pair in ends])
    detour = walks[:, 1, 0] - walks[:, 0, 1]
    return (detour > _ROUNDING).astype(np.int64) - (detour < -_ROUNDING)


def _sweeps(aisle: Ints, along: Floats, middle: Floats) -> Iterator[Ints]:
    """Yield plain orders of stretches, given each one's aisle, its place along that, and the place of its subaisle.

    They go aisle by aisle through one band of blocks after the other: over the whole width, or out through one half
    of it and back through the other.
    """
    block = np.unique(middle.round(), return_inverse=True)[1]
    for bands in (count for count in _BANDS if count <= block.max() + 1):
        band = block * bands // (block.max() + 1)
        for half in (0 * aisle, 1 * (aisle > aisle.max() / 2))[: 1 + (bands > 1)]:
            for backwards, turn in product((aisle % 2, 1 - aisle % 2, half, 1 - half), (1, -1)):
                sideways = turn * aisle * (1 - 2 * (band % 2))
                order = np.lexsort((along * (1 - 2 * backwards), sideways, band * (1 - 2 * half), half))
                yield 2 * order + backwards[order]


def _visits(
    stretch: Ints, along: Floats, stops: Ints, tour: Ints, samples: int, random: np.random.Generator
) -> tuple[Floats, Ints, Ints]:
    """Return (the chance that a tour visits each stretch, samples of the lowest stop that it does, of the highest).

    A tour counts once for each leg between two stretches, as only those depend on the sequence. Each stretch also
    gets one made-up visit, so that those without picks find a sensible place.
    """
    count, known = int(stretch.max()) + 1, np.flatnonzero(stretch >= 0)
    made_up = known[np.unique(stretch[known], return_index=True)[1]]
    stops, tour = np.r_[stops, made_up], np.r_[tour, tour.max(initial=0) + 1 + np.arange(count)]
    order = np.lexsort((along[stops], tour, stretch[stops]))
    stops, tour = stops[order], tour[order]
    first = np.flatnonzero((np.diff(tour, prepend=-1) != 0) | (np.diff(stretch[stops], prepend=-1) != 0))
    last, own, legs = np.r_[first[1:], len(stops)] - 1, stretch[stops[first]], np.bincount(tour[first]) - 1.0
    chance = (np.bincount(own, legs[tour[first]]) + 1) / (legs.clip(0).sum() + 2)
    sizes = np.bincount(own)
    drawn = (sizes.cumsum() - sizes) + (random.random((samples, count)) * sizes).astype(np.int64)
    return chance, stops[first[drawn]], stops[last[drawn]]


def _legs(network: Network, low: Ints, high: Ints, one_way: Mask, ends: tuple[int, int]) -> tuple[Floats, Floats]:
    """Return (the mean walk from leaving each directed stretch to entering each other, that within each).

    The last row is the depot's, and the last column that of the tours' end.
    """
    size = 2 * low.shape[1] + 1
    legs, inside = np.zeros((size, size)), np.zeros(size - 1)
    walked = np.arange(size)
    walked[1::2] -= one_way
    for lowest, highest in zip(low, high, strict=True):
        walks = table(
            network.paths,
            np.r_[np.c_[highest, lowest].ravel(), ends[0]],
            np.r_[np.c_[lowest, highest].ravel(), ends[1]],
        )
        legs += walks[np.ix_(walked, walked)]
        inside += walks[walked[:-1] ^ 1, walked[:-1] ^ 1]
    return legs / len(low), inside / len(low)


@kernel
def _expected(order: Ints, chance: Floats, legs: Floats, inside: Floats) -> float:
    """Return the expected length of a tour that skips the stretches in which it has nothing to pick."""
    total, depot = 0.0, len(inside)
    for place in range(-1, len(order)):
        one = depot if place < 0 else order[place]
        skipped = 1.0 if place < 0 else chance[one >> 1]
        total += 0.0 if place < 0 else skipped * inside[one]
        for later in range(place + 1, len(order)):
            other = order[later]
            total += skipped * chance[other >> 1] * legs[one, other]
            skipped *= 1 - chance[other >> 1]
            if skipped < _UNLIKELY * _UNLIKELY:
                break
        total += skipped * legs[one, depot]
    return total


@kernel
def _annealed(order: Ints, chance: Floats, legs: Floats, inside: Floats, moves: int, seed: int) -> Ints:
    """Return the best order met while runs of stretches are reversed, turned round or moved."""
    np.random.seed(seed)  # noqa: NPY002
    count, cost = len(order), _expected(order, chance, legs, inside)
    order, trial, best, least, heat = order.copy(), order.copy(), order.copy(), cost, 0.02 * cost / len(order)
    for move in range(moves):
        draws = np.random.random(6)  # noqa: NPY002
        low = int(draws[0] * count)
        high = min(low + int(count ** draws[1]), count)
        far = min(high + int(count ** draws[2]), count) if draws[3] < 0.5 else high
        size, kind = high - low, int(draws[4] * 3)
        for place in range(count):
            trial[place] = order[place]
        for step in range(far - high):
            trial[low + step] = order[high + step]
        for step in range(size):
            own = order[high - 1 - step] if kind == 1 else order[low + step]
            trial[far - size + step] = own ^ 1 if kind > 0 or far == high else own
        new = _expected(trial, chance, legs, inside)
        if new < cost - heat * (1 - move / moves) ** 2 * np.log(draws[5] + 1e-300):
            order, trial, cost = trial, order, new
            if cost < least:
                best, least = order.copy(), cost
    return best
