"""How many locations a floor holds, and how many a new layout has to."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from aislewright.geometry.compiled import Ints
from aislewright.model.bins import FACES
from aislewright.model.errors import InputError
from aislewright.model.typed import number, whole_number
from aislewright.work.locations import Locations

USUAL_PERCENTS = (95.0, 90.0, 85.0)
_NEW_BUILDING_LOCATIONS = 1000
_SHELL_FILL = 0.85
_TIGHT = 0.8


class Capacity(NamedTuple):
    """The locations of a floor. The pick faces and the reserve bins of each rack type are capacities of their own."""

    held: int | None = None
    """Those drawn; in an empty shell, those that plain rows would hold; and None in a new building."""
    pick_share: float = 1.0
    """The share of them that are pick faces."""
    drawn: Ints | None = None
    """The room of the drawn racks, if there are any."""
    type_names: tuple[str, ...] = ()

    @classmethod
    def of_racks(cls, locations: Locations) -> Self:
        """Return the capacity of drawn racks."""
        room = locations.room
        return cls(
            len(locations), room[:, FACES].sum() / max(len(locations), 1), room, locations.layout.site.type_names
        )

    @classmethod
    def of_new_building(cls, levels: int, pick_levels: int | None) -> Self:
        """Return the capacity of a building that is sized to fit."""
        return cls(None, min((pick_levels or levels) / levels, 1.0))

    @property
    def usual(self) -> int:
        """The locations to hold if neither the user nor the SKUs say."""
        if self.held is None:
            return _NEW_BUILDING_LOCATIONS
        return math.ceil(_SHELL_FILL * self.held) if self.drawn is None else self.held

    def needs(self, capacity: int) -> Ints:
        """Return the room that a layout of so many locations has to have: the drawn room, in proportion."""
        assert self.drawn is not None
        return np.ceil((capacity - 1) * self.drawn / self.drawn.sum() + 1e-9 * (self.drawn > 0)).astype(np.int64)

    def counted(self, room: Ints, capacity: int) -> int:
        """Return the locations of a room. If it has too few of one kind, no surplus of other kinds counts."""
        if self.drawn is None or np.count_nonzero(self.drawn) < 2 or (room >= self.needs(capacity)).all():
            return int(room.sum())
        return min(int(np.minimum(room, self.needs(capacity)).sum()), capacity - 1)

    def room_of(self, locations: Locations) -> Ints:
        """Return a layout's room in the rows of the drawn rack types. Any other type counts as the commonest."""
        if self.drawn is None:
            return locations.room
        room, names = np.zeros_like(self.drawn), self.type_names
        rows = [names.index(name) if name in names else 0 for name in locations.layout.site.type_names]
        np.add.at(room, rows, locations.room)
        return room

    def percent_kept(self, room: Ints) -> int:
        """Return the highest whole percentage of the drawn capacity that a room has."""
        assert self.drawn is not None
        return math.floor(100 * (room[self.drawn > 0] / self.drawn[self.drawn > 0]).min() + 1e-9)

    def scarcest(self, room: Ints) -> tuple[str, float]:
        """Return the kind of location of which a room keeps the least, as in `pick faces`, and the share it loses."""
        assert self.drawn is not None
        kept = np.where(self.drawn > 0, room / np.maximum(self.drawn, 1), np.inf)
        rack_type, role = np.unravel_index(kept.argmin(), kept.shape)
        kind = "locations"
        if self.drawn.any(axis=0).all():
            kind = "pick faces" if role == FACES else "reserve bins"
        of_type = f" of {self.type_names[rack_type]}" if self.drawn.any(axis=1).sum() > 1 else ""
        return kind + of_type, float(1 - kept.min())

    def usual_skus(self, asked: int | str | None) -> int:
        """Return how many SKUs to generate: one for each pick face that has to be there, and that drawn racks have."""
        count = _count(asked, self.usual)
        return max(int((count if self.drawn is None else min(count, self.usual)) * self.pick_share + 1e-9), 1)

    def required(self, asked: int | str | None, skus: int | None) -> int:
        """Return the locations that a layout has to hold: by default as many as drawn, or just enough for the `skus`.

        Those are None if they were generated for the capacity, or if a stock list says how they share bins. A share
        of the drawn locations may be too few for them: a layout then has to hold the SKUs as well.
        """
        if skus is None:
            return _count(asked, self.usual)
        least = math.ceil(skus / self.pick_share - 1e-9)
        required = _count(asked, least if self.drawn is None else self.usual)
        is_share_of_drawn = self.drawn is not None and (asked is None or str(asked).strip().endswith("%"))
        if required < least and not is_share_of_drawn:
            raise InputError(
                f"A capacity of {required:,} locations is too small for {skus:,} SKUs; raise --capacity, or use fewer "
                "SKUs."
            )
        return required

    def lower(self, required: int, percents: Sequence[float] | None) -> list[int]:
        """Return the capacities of the trade-off, from the highest down.

        Without `percents` they are the usual ones, unless the floor has room to spare.
        """
        if self.held is None:
            if percents:
                raise InputError(
                    "--trade-off needs a PLAN, since a new building is sized to fit; run it with another --capacity."
                )
            return []
        if percents is None:
            percents = USUAL_PERCENTS if required >= _TIGHT * self.held else ()
        if not all(0 < percent < 100 for percent in percents):
            raise InputError(
                "The trade-off takes percentages of the locations below 100; give it as --trade-off 95,90."
            )
        whole = required if self.drawn is None else self.held
        counts = {math.ceil(percent * whole / 100 - 1e-9) for percent in percents}
        return sorted((count for count in counts if count < required), reverse=True)


def _count(asked: int | str | None, whole: int) -> int:
    """Return a number of locations, from a count or from a percentage of `whole`."""
    text, like = str("100%" if asked is None else asked).strip(), "a count of locations, or a percentage such as 95%"
    if text.endswith("%"):
        count = math.ceil(min(number(text[:-1], "--capacity", below=1000, like=like) * whole / 100, 1e9) - 1e-9)
    else:
        count = whole_number(text, "--capacity", like)
    if not 1 <= count <= 10_000_000:
        raise InputError(f"{asked!r} is not a capacity; give {like}.")
    return count
