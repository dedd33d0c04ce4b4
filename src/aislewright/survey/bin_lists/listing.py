"""A bin list as any reader hands it over, and its bins once they are put into bays."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Floats, Ints, Mask, Points
from aislewright.geometry.shapes import left_of
from aislewright.model.bays import Bays, Bin

SIZES = ("width", "depth", "height")


@dataclass(frozen=True, eq=False)
class BinList:
    """A site's bins. Each array has an entry for each."""

    table: pd.DataFrame
    """With `name`, and as far as the file has them: `x`, `y` and `z` (a height); `zone`, `aisle`, `side`, `bay`,
    `level` and `position`; `type`, `role`, `is blocked` and `sequence`; and `width`, `depth` and `height`, in metres.
    """
    unit: str | None = None
    """The unit of the coordinates, if the header states it."""
    partial: bool = False
    """Whether it has only the bins that some orders name."""
    notes: list[str] = field(default_factory=list)
    chosen: tuple[str, ...] = ()
    """The fields whose columns are beyond doubt: the user has named them, or there is nothing else."""
    name_order: tuple[str, ...] = ()
    """The fields that follow the aisle in a name, if the user says which."""
    others: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["name", "use"]))
    """The rows that are no places of storage, each with its `use`: station, walkway or wall."""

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
        bins = in_use(self.bins).sort_values(["bay", "place", "level", "name"])
        roles = bins["role"].tolist() if "role" in bins else [""] * len(bins)
        sizes = bins.reindex(columns=SIZES).fillna(0.0).round(4).to_numpy().tolist()
        sized = [tuple(size) if any(size) else () for size in sizes]
        places = bins["place"].round(6).tolist()
        made = list(map(Bin, bins["name"].tolist(), bins["level"].tolist(), places, roles, sized))
        starts = np.searchsorted(bins["bay"].to_numpy(), np.arange(self.bays.size + 1)).tolist()
        return {name: tuple(made[starts[bay] : starts[bay + 1]]) for bay, name in enumerate(self.bays.name)}


def in_use(bins: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of the bins that are not deleted or blocked. The others still show where the racks are."""
    return bins[~bins["is blocked"].to_numpy(bool)] if "is blocked" in bins else bins


def places_in(bays: Bays, bay: Ints, points: Points) -> Floats:
    """Return where each point lies along its bay's face, from -0.5 to 0.5."""
    along = ((points - bays.centre[bay]) * left_of(bays.facing)[bay]).sum(axis=1)
    return (along / bays.width[bay]).clip(-0.49, 0.49)


def places_along(bins: pd.DataFrame) -> Floats:
    """Return where each bin lies along its `bay`, from 0 to 1, if those of a level fill it in their order."""
    abreast = bins.sort_values(["position", "name"]).groupby(["bay", "level"])["name"]
    return ((abreast.cumcount() + 0.5) / abreast.transform("size")).loc[bins.index].to_numpy()


def widths_of_bays(bins: pd.DataFrame) -> pd.Series:
    """Return the metres that the bins of each `bay` take on its fullest level, or NaN where they have no widths."""
    widths = bins["width"] if "width" in bins else pd.Series(np.nan, bins.index)
    return widths.groupby([bins["bay"], bins["level"]]).sum(min_count=1).groupby(level=0).max()


def per_group(values: Any, group: Ints, how: str) -> Any:
    """Return the `min`, `max`, `median` or `first` of the values in each group, whose numbers have no gaps."""
    return pd.Series(values).groupby(np.asarray(group)).agg(how).to_numpy(copy=True)
