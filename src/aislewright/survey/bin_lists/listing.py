"""A bin list as any reader hands it over, and its bins once they are put into bays."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.geometry.shapes import left_of
from aislewright.model.bays import Bays, Bin


@dataclass(frozen=True, eq=False)
class BinList:
    """A site's bins. Each array has an entry for each."""

    table: pd.DataFrame
    """With `name`, and as far as the file has them `x`, `y`, `z` (a height), `level`, `aisle`, `bay` and `type`."""
    unit: str | None = None
    """The unit of the coordinates, if the header states it."""
    partial: bool = False
    """Whether it has only the bins that some orders name."""
    notes: list[str] = field(default_factory=list)

    def __contains__(self, column: str) -> bool:
        return column in self.table

    @property
    def names(self) -> Any:
        """The name of each bin."""
        return self.table["name"].to_numpy(dtype=object)

    @property
    def points(self) -> Points:
        """The x and y of each bin."""
        return self.table[["x", "y"]].to_numpy(dtype=float)

    def take(self, which: Mask) -> Self:
        """Return some of the bins."""
        return replace(self, table=self.table[which].reset_index(drop=True))


class Racking(NamedTuple):
    """Named bays in metres, and the bins in them."""

    bays: Bays
    bins: pd.DataFrame
    """The list's table, with each bin's `bay` as an index, its `level` from 1, and its `place` along the bay."""
    sizes: Mapping[str, float]
    """Those that the bays do not show."""

    def listed(self) -> dict[str, tuple[Bin, ...]]:
        """Return the bins of each bay by its name: from one side to the other, and from the floor up."""
        bins = self.bins.sort_values(["bay", "place", "level", "name"])
        made = list(map(Bin, bins["name"].tolist(), bins["level"].tolist(), bins["place"].round(6).tolist()))
        starts = np.searchsorted(bins["bay"].to_numpy(), np.arange(self.bays.size + 1)).tolist()
        return {name: tuple(made[starts[bay] : starts[bay + 1]]) for bay, name in enumerate(self.bays.name)}


def places_in(bays: Bays, bay: Ints, points: Points) -> Floats:
    """Return where each point lies along its bay's face, from -0.5 to 0.5."""
    along = ((points - bays.centre[bay]) * left_of(bays.facing)[bay]).sum(axis=1)
    return (along / bays.width[bay]).clip(-0.49, 0.49)


def per_group(values: Any, group: Ints, how: str) -> Any:
    """Return the `min`, `max`, `median` or `first` of the values in each group, whose numbers have no gaps."""
    return pd.Series(values).groupby(np.asarray(group)).agg(how).to_numpy(copy=True)
