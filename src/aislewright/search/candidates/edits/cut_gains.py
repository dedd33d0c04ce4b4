"""Which cuts the pickers' own walks suggest.

Each walk between two stops is measured once. A cut then only updates it: the walk may enter the cut at one gate and
leave it at a later one. So thousands of cuts are estimated in the time that scoring a few would take.
"""

import numpy as np

from aislewright.geometry.compiled import Floats, Ints, kernel
from aislewright.layout.editing.gates import NO_GATE, Cut, Gates
from aislewright.model.site import Layout
from aislewright.storage.placement import slotted
from aislewright.study.sample import Sample
from aislewright.travel.centerline import centerline
from aislewright.travel.paths import measured_matrices, table
from aislewright.work.locations import Locations
from aislewright.work.method import Method
from aislewright.work.picking import Picking

_SLOPES = ((0, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (2, 2), (-2, -2))  # the steps aside in two rows
_WALKS, _MOST_STARTS, _MOST_GATES = 1200, 600, 150
_ALIKE = 0.5


class CutGains:
    """The walks of some orders in a layout, and what each cut would take off them while the SKUs stay."""

    def __init__(self, gates: Gates, layout: Layout, sample: Sample, method: Method) -> None:
        self._gates = gates
        locations, flow = Locations(layout, method, pairs=3e4), sample.flow
        slots = slotted(locations, sample.holdings, flow, method, method.seed).slots
        orders = np.arange(len(flow.orders))[: max(int(_WALKS / (flow.list_size + 1)), method.batch)]
        stops, walks, self._weight = _walks(Picking.slotted(locations, flow.take(orders), slots, method))
        paths = centerline(layout, np.concatenate([locations.paths.stops[stops], gates.entry]))
        self._walks, pairs = walks, len(walks)
        self._length = measured_matrices(paths, walks.ravel(), 2 * np.arange(pairs + 1), 4 * pairs)[1::4].copy()
        self._weight[~np.isfinite(self._length)], self._length[~np.isfinite(self._length)] = 0.0, 0.0
        self._to_gates = table(paths, len(stops) + np.arange(len(gates)), np.arange(len(stops)))
        self._chains = _chains(gates, self._starts())
        self._gains = self.gains(self._chains)

    def gains(self, chains: Ints) -> Floats:
        """Return the metres that the first one, two and more gates of each chain take off the walks."""
        gates = self._gates
        links = np.hypot(*(gates.entry[chains[:, 1:]] - gates.exit[chains[:, :-1]]).transpose(2, 0, 1))
        links = np.c_[np.zeros(len(chains)), links]
        return _gains(chains, links, gates.length, self._to_gates, self._walks, self._length, self._weight)

    def best(self, bays: int, count: int) -> list[Cut]:
        """Return unlike cuts of at most so many bays that gain the most: `count` straight ones, and as many others."""
        sizes = np.array([*map(len, self._gates.bays), bays + 1])[self._chains].cumsum(axis=1)
        gains = np.where(sizes <= bays, self._gains, 0.0)
        last, most, found = gains.argmax(axis=1), gains.max(axis=1), list[Cut]()
        straight = np.arange(len(gains)) < len(gains) // len(_SLOPES)
        for chains in (np.flatnonzero(straight & (most > 0)), np.flatnonzero(~straight & (most > 0))):
            own: list[set[int]] = []
            for chain in chains[np.argsort(-most[chains], kind="stable")]:
                cut = tuple(self._chains[chain, : last[chain] + 1].tolist())
                places = {gate // 2 for gate in cut}
                if all(len(places & other) <= _ALIKE * len(places | other) for other in own):
                    own.append(places)
                    found.append(cut)
                if len(own) == count:
                    break
        return found

    def _starts(self) -> Ints:
        """Return the gates at which cuts may begin: all, or else the busiest, the outermost and an even spread."""
        every = np.arange(len(self._gates))
        if len(every) <= _MOST_STARTS:
            return every
        busiest = np.argsort(-self.gains(every[:, None])[:, 0], kind="stable")[: _MOST_STARTS // 3]
        outermost = every[self._gates.following(every ^ 1) == NO_GATE]
        spread = [own[:: (len(own) * 3 // _MOST_STARTS + 1) | 1] for own in (outermost, every)]
        return np.unique(np.concatenate([busiest, *spread]))


def _walks(picking: Picking) -> tuple[Ints, Ints, Floats]:
    """Return the stops of some orders, the pairs of them that are walked between, and how often each is."""
    pairs, weights = [], []
    for share, stops, starts, _ in picking.visits():
        own = np.delete(np.c_[stops[:-1], stops[1:]], starts[1:-1] - 1, axis=0)
        pairs.append(np.sort(own[(own != picking.locations.end).all(axis=1)], axis=1))
        weights.append(np.full(len(pairs[-1]), share))
    distinct, walk = np.unique(np.concatenate(pairs), axis=0, return_inverse=True)
    stops, numbers = np.unique(distinct, return_inverse=True)
    return stops, numbers.reshape(-1, 2), np.bincount(walk.ravel(), np.concatenate(weights)).astype(float)


def _chains(gates: Gates, starts: Ints) -> Ints:
    """Return a row of gates for each slope and start, as far as the racks go and then filled with NO_GATE."""
    every = np.arange(len(gates))
    after = {step: np.r_[gates.following(every, step), NO_GATE] for step in (-2, -1, 0, 1, 2)}
    columns = [np.tile(starts, (len(_SLOPES), 1))]
    while len(columns) < _MOST_GATES and (columns[-1] != NO_GATE).any():
        turn = len(columns) % 2
        columns.append(np.array([after[slope[turn]][own] for slope, own in zip(_SLOPES, columns[-1], strict=True)]))
    return np.stack(columns, axis=2).reshape(-1, len(columns))


@kernel
def _gains(
    chains: Ints, links: Floats, through: Floats, to_gates: Floats, walks: Ints, length: Floats, weight: Floats
) -> Floats:
    """Return what `CutGains.gains` does. `links` is the way to each gate from the one before it."""
    gains = np.zeros(chains.shape)
    reach, best = np.empty(to_gates.shape[1]), np.empty(len(walks))
    for chain in range(len(chains)):
        for stop in range(len(reach)):
            reach[stop] = np.inf
        for walk in range(len(walks)):
            best[walk] = length[walk]
        for place in range(chains.shape[1]):
            gate = chains[chain, place]
            if gate < 0:
                break
            for stop in range(len(reach)):  # the way from each stop to the far end of this gate, through it
                reach[stop] = min(reach[stop] + links[chain, place], to_gates[gate, stop]) + through[gate]
            onward, gain = to_gates[gate ^ 1], 0.0
            for walk in range(len(walks)):
                one, other = walks[walk, 0], walks[walk, 1]
                best[walk] = min(best[walk], reach[one] + onward[other], reach[other] + onward[one])
                gain += weight[walk] * (length[walk] - best[walk])
            gains[chain, place] = gain if gain > 1e-6 else 0.0
    return gains
