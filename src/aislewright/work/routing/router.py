"""What a router is given, and what it returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aislewright.geometry.compiled import Floats, Ints, Points, kernel
from aislewright.model import registry
from aislewright.model.errors import InputError
from aislewright.travel.paths import table
from aislewright.work.routing.network import Network
from aislewright.work.routing.open_tours import opened, tied_ends

_CAREFUL = {"neighbours": 6, "kicks_per_stop": 0.2}


class Tour(NamedTuple):
    """A round trip from stop 0."""

    order: tuple[int, ...]
    """Every stop once, beginning with 0."""
    length: float
    gap: float | None = None
    """The most by which it can exceed the shortest tour, as a share of its length: 0 if proven, None if unknown."""


@dataclass(frozen=True, eq=False)
class PickLists:
    """Many lists of stops at once. The first stop of each is its depot."""

    network: Network
    stops: Ints
    """Stops of the network, list after list."""
    starts: Ints
    """Where each list begins among the stops, and where the last one ends."""

    @cached_property
    def distances(self) -> Floats:
        """Each list's matrix, flattened, one after another."""
        return self.network.matrices(self.stops, self.starts)

    def matrices(self) -> Iterator[Floats]:
        """Yield each list's distance matrix, in metres."""
        at = 0
        for size in np.diff(self.starts):
            yield self.distances[at : at + size * size].reshape(size, size)
            at += size * size


class _TiedLists(PickLists):
    """Lists in which the last stop is tied to the first, so that a shortest round trip takes that leg.

    The leg has no length, and every other leg at either stop is longer by the distance between the two.
    """

    @cached_property
    def distances(self) -> Floats:
        """Each list's matrix, flattened, one after another."""
        return tied_ends(self.plain.distances, self.starts)

    @cached_property
    def plain(self) -> PickLists:
        """The same lists with their true distances."""
        return PickLists(self.network, self.stops, self.starts)


@dataclass(frozen=True, eq=False)
class _ListsToEnd(PickLists):
    """Lists in which the way back to the depot is the way to the stop `end`, which is in none of them."""

    end: int

    @cached_property
    def distances(self) -> Floats:
        """Each list's matrix, flattened, one after another."""
        distances, sizes = self.network.matrices(self.stops, self.starts), np.diff(self.starts)
        row = np.arange(len(self.stops)) - self.starts[:-1].repeat(sizes)
        first_column = np.r_[0, (sizes * sizes).cumsum()[:-1]].repeat(sizes) + row * sizes.repeat(sizes)
        last_legs = table(self.network.paths, self.stops, np.array([self.end]))[:, 0]
        distances[first_column[row > 0]] = last_legs[row > 0]
        return distances


class Walks(NamedTuple):
    """Every stop that the pickers pass on purpose, from each tour's start to its end."""

    network: Network
    stops: Ints
    starts: Ints

    def corners(self, tour: int) -> Points:
        """Return the corners of the walk of tour number `tour`."""
        return self.network.corners(self.stops[self.starts[tour] : self.starts[tour + 1]])


class Tours(NamedTuple):
    """The tours of many lists."""

    lengths: Floats
    orders: Ints
    """Each list's visiting order, one after another."""
    gap: float | None = None
    """The largest gap among them, if the router knows it."""
    walks: Walks | None = None
    """How they are walked, unless that is by the shortest way from each stop to the next and back to the depot."""

    def corners(self, lists: PickLists, tour: int) -> Points:
        """Return the corners of the walk of tour number `tour`, given the lists that were routed."""
        return self.walked(lists).corners(tour)

    def walked(self, lists: PickLists) -> Walks:
        """Return how all of the tours are walked, given the lists that were routed."""
        if self.walks:
            return self.walks
        firsts, sizes = lists.starts[:-1], np.diff(lists.starts)
        stops = np.insert(lists.stops[self.orders + firsts.repeat(sizes)], lists.starts[1:], lists.stops[firsts])
        return Walks(lists.network, stops, lists.starts + np.arange(len(lists.starts)))


@dataclass(frozen=True)
class Router:
    """Finds tours. A new router overrides `route`, or `route_all` if it needs the layout or works in bulk."""

    directed: ClassVar[bool] = False
    """Whether it copes with one-way aisles, where `matrix[i, j]`, from stop i to j, may differ from the way back."""
    seed: int = 0

    def route(self, matrix: Floats) -> Tour:
        """Return a tour of all stops of a distance matrix, which is symmetric unless it is `directed`."""
        raise InputError(
            "This router follows the aisles of a layout and cannot route a bare matrix; use auto or exact."
        )

    def route_all(self, lists: PickLists) -> Tours:
        """Return a round trip for each list."""
        tours = [self.route(matrix) for matrix in lists.matrices()]
        gaps = [tour.gap for tour in tours if tour.gap is not None]
        lengths, orders = np.array([tour.length for tour in tours]), np.concatenate([tour.order for tour in tours])
        return Tours(lengths, orders, max(gaps) if len(gaps) == len(tours) else None)

    def route_to(self, lists: PickLists, end: int) -> Tours:
        """Return a tour for each list that finishes at the stop `end`, which is in none of them.

        Each is a round trip with the end tied to the depot, opened at that tie. With one-way aisles, it is
        simply one whose last leg leads to the end.
        """
        if lists.network.directed:
            found = self.route_all(_ListsToEnd(lists.network, lists.stops, lists.starts, end))
            walks = found.walked(lists)
            walks.stops[walks.starts[1:] - 1] = end
            return found._replace(walks=walks)
        starts = lists.starts + np.arange(len(lists.starts))
        tied = _TiedLists(lists.network, np.insert(lists.stops, lists.starts[1:], end), starts)
        rounds = self.route_all(tied)
        lengths, orders = opened(tied.plain.distances, starts, np.asarray(rounds.orders, dtype=np.int64))
        walked = tied.stops[orders + starts[:-1].repeat(np.diff(starts))]
        gap = None if rounds.gap is None else 3 * rounds.gap  # a tied round trip is up to 3 times as long as its tour
        return Tours(lengths, np.delete(orders, starts[1:] - 1), gap, Walks(lists.network, walked, starts))

    def stand_in(self, careful: bool = False) -> "Router":
        """Return the router that ranks candidates during a search. It has to rank layouts as this one would.

        A `careful` one decides among the best, so it may take longer.
        """
        quick: Router = registry.find("router", "quick")(self.seed, **_CAREFUL if careful else {})
        return quick


def tour_of(matrix: Floats, order: ArrayLike, gap: float | None = None) -> Tour:
    """Return the tour that visits the stops in this cyclic order, with its length, and rotated to begin at stop 0."""
    stops = np.asarray(order, dtype=np.int64).tolist()
    first = stops.index(min(stops))
    stops = stops[first:] + stops[:first]
    return Tour(tuple(stops), float(sum(map(matrix.item, stops, stops[1:] + stops[:1]))), gap)


def route(matrix: ArrayLike, router: str = "auto", seed: int = 0) -> Tour:
    """Return a short round trip through all stops of a symmetric distance matrix. Stop 0 is the depot.

    >>> route([[0, 1, 2], [1, 0, 2], [2, 2, 0]], router="exact").length
    5.0
    """
    try:
        distances = np.array(matrix, dtype=float, order="C")
    except (TypeError, ValueError):
        distances = np.empty(0)
    if distances.ndim != 2 or not 0 < len(distances) == distances.shape[1]:
        raise InputError("The distances are not a square table of numbers; give one row and one column for each stop.")
    if not _make_symmetric(distances):
        raise InputError(
            "The distances must be finite, not negative, and the same in both directions; check the matrix."
        )
    chosen: Router = registry.configured("router", router)(seed=seed)
    return chosen.route(distances)


@kernel
def _make_symmetric(matrix: Floats) -> bool:
    """Set each distance to the mean of both directions, and the diagonal to 0. Return whether all were sound."""
    sound = True
    for row in range(len(matrix)):
        for column in range(row + 1):
            there, back = matrix[row, column], matrix[column, row]
            sound &= abs(there - back) <= 1e-6 * min(there, back)  # false also if negative, infinite or NaN
            matrix[row, column] = matrix[column, row] = (there + back) / 2
        matrix[row, row] = 0.0
    return sound
