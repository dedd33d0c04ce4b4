"""How thoroughly candidates are scored: quickly to rank many, and with care to decide among the best."""

from typing import NamedTuple

from aislewright.model.flow import Flow
from aislewright.model.generated import extended
from aislewright.work.method import Method
from aislewright.work.picking import orders_for

_CHEAP_WORK, _THOROUGH_WORK = 1.2e5, 1.2e6
_LEAST_NOISE, _NOISE_OF_A_PICK = 0.002, 0.8  # about two standard errors of the ratio of two layouts' tours


class Fidelity(NamedTuple):
    """A way of scoring. Only scores of equal fidelity can be compared."""

    metric: str
    orders: int
    careful: bool = False
    """Whether tours are found with more care."""
    capacity: int | None = None
    """A capacity of the trade-off, below the problem's own."""
    any_capacity: bool = False
    """Whether a layout may have any number of locations."""

    @property
    def needs_room_for_all(self) -> bool:
        """Whether all of the stock has to fit. Otherwise, SKUs without a bin count as lying in the farthest."""
        return not self.any_capacity and self.capacity is None


class Fidelities(NamedTuple):
    """The two fidelities of a search."""

    cheap: Fidelity
    thorough: Fidelity
    noise: float
    """Thorough scores that differ by less than this share count as equal, and the simpler layout wins."""

    def at_capacity(self, capacity: int) -> "Fidelities":
        """Return the fidelities for a capacity of the trade-off."""
        return Fidelities(self.cheap._replace(capacity=capacity), self.thorough._replace(capacity=capacity), self.noise)

    def at_any_capacity(self) -> "Fidelities":
        """Return the fidelities for layouts that may hold too few locations."""
        return Fidelities(self.cheap._replace(any_capacity=True), self.thorough._replace(any_capacity=True), self.noise)


def fidelities_for(seen: Flow, method: Method, depots: int, all_orders: bool) -> tuple[Flow, Fidelities]:
    """Return the search's orders, with more drawn if they are generated, and how many of them each fidelity walks."""
    given = len(seen.orders)
    cheap, thorough = (orders_for(work / depots, seen, method) for work in (_CHEAP_WORK, _THOROUGH_WORK))
    seen = extended(seen, thorough, method.seed)
    cheap = given if all_orders else min(cheap, len(seen.orders))
    thorough = min(max(thorough, cheap), len(seen.orders))
    exact = seen.generated and seen.list_sizes.max() == 1 and method.batch == 1
    noise = _LEAST_NOISE if exact else max(_NOISE_OF_A_PICK / float(seen.starts[thorough]) ** 0.5, _LEAST_NOISE)
    return seen, Fidelities(Fidelity("centerline", cheap), Fidelity(method.metric, thorough, careful=True), noise)
