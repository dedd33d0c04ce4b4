"""A candidate is anything that builds a layout. The search scores layouts, however they arose."""

from functools import partial
from typing import NamedTuple, Protocol

from aislewright.layout.fill import Ground
from aislewright.model.site import Layout
from aislewright.search.candidates.new_building import NewBuilding
from aislewright.search.candidates.spaces.space import Space, Values


class Candidate(Protocol):
    """A layout in a form that is small enough to send to a worker. Its name and values tell it from all others."""

    @property
    def name(self) -> str:
        """The name of its family."""

    @property
    def values(self) -> Values:
        """The numbers that choose it among its family."""

    def build(self, place: Ground | NewBuilding, drawn: Layout | None) -> Layout:
        """Return its racks and aisles, in a place whose present racks are `drawn`."""


class BlueprintCandidate(NamedTuple):
    """One blueprint of a space."""

    space: Space
    values: Values

    @property
    def name(self) -> str:
        """The name of the space."""
        return self.space.name

    def build(self, place: Ground | NewBuilding, drawn: Layout | None) -> Layout:
        """Return the blueprint, filled: on a given site, or in a new building that is sized for it."""
        draw = partial(self.space.blueprint, self.values)
        return place.build(self.values, draw) if isinstance(place, NewBuilding) else place.fill(draw(place))
