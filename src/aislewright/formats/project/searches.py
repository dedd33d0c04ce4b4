"""What a search has found, as JSON: its layouts without their building, and how hard it tried."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.formats.record import FORMAT_VERSION, check_version
from aislewright.layout.editing.rehousing import Arrangement
from aislewright.model.bays import NO_BAYS, Bays
from aislewright.model.errors import InputError
from aislewright.model.files import about, existing
from aislewright.model.racking import RackType
from aislewright.model.site import NO_AISLES, Aisles, RegionOutline
from aislewright.model.sizes import Sizes

BASELINE, RETROFIT, REBUILD, SMALLER = "baseline", "retrofit", "rebuild", "smaller"
_BAY_COLUMNS = tuple(name for name in Bays._fields if name not in ("name", "bins"))


class Effort(NamedTuple):
    """What there is to say of a search, beyond its layouts."""

    evaluations: int = 0
    seconds: float = 0.0
    interrupted: bool = False
    most_locations: int = 0
    """The most that any of its layouts had."""
    variables: Mapping[str, float] = {}
    """Those of its best rebuild."""
    notes: Sequence[str] = ()


class SavedLayout(NamedTuple):
    """One layout of a search."""

    name: str
    role: str
    """`retrofit` or `rebuild`; `smaller` for the trade-off; or `baseline`, in a building without racks."""
    capacity: int
    """The locations that it was to hold."""
    arrangement: Arrangement


class SavedSearch(NamedTuple):
    """A search that has ended. It holds no figures: its layouts are measured and priced as the project is now."""

    layouts: Sequence[SavedLayout]
    lower_capacities: Sequence[int]
    effort: Effort
    log: Mapping[str, Sequence[Any]]
    """The columns of its log that the report draws."""
    curve: Sequence[Sequence[Any]]
    """The phase, the layouts tried and the saving in percent, whenever a phase's best saving rose."""
    basis: str
    """A digest of the plan, the orders and the method that it ran with."""


def search_text(search: SavedSearch) -> str:
    """Return the text of a search's file."""
    layouts = [{**one._asdict(), "arrangement": _plain(one.arrangement)} for one in search.layouts]
    return json.dumps(
        {"version": FORMAT_VERSION, **search._asdict(), "layouts": layouts, "effort": search.effort._asdict()}
    )


def read_search(path: Path) -> SavedSearch:
    """Return what `search_text` wrote."""
    with about(path):
        try:
            values = json.loads(existing(path).read_text(encoding="utf-8"))
            check_version(values.pop("version"))
            layouts = [
                SavedLayout(**{**one, "arrangement": _arrangement(one["arrangement"])}) for one in values["layouts"]
            ]
            return SavedSearch(**{**values, "layouts": layouts, "effort": Effort(**values["effort"])})
        except InputError:
            raise
        except (AttributeError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError):
            raise InputError(
                "This file of a search is damaged; remove the keys that name it from the project."
            ) from None


def _plain(found: Arrangement) -> dict[str, Any]:
    aisles = found.aisles._replace(width=np.nan_to_num(found.aisles.width))  # JSON has no NaN
    return {
        "bays": {name: getattr(found.bays, name).tolist() for name in _BAY_COLUMNS},
        "aisles": {name: column.tolist() for name, column in aisles._asdict().items()},
        "regions": [[shapely.to_wkt(one.shape, -1), float(one.angle), int(one.rack_type)] for one in found.regions],
        "types": [[kind.name, asdict(kind.sizes)] for kind in found.types],
        "depots": found.depots.tolist(),
    }


def _arrangement(values: Mapping[str, Any]) -> Arrangement:
    def columns(empty: Any, stored: Mapping[str, Any]) -> dict[str, Any]:
        """Return stored lists as arrays of one length, each of the kind that it has in an `empty` table."""
        like, count = empty._asdict(), len(stored["width"])
        return {
            name: np.array(own, like[name].dtype).reshape(count, *like[name].shape[1:]) for name, own in stored.items()
        }

    bays, aisles = columns(NO_BAYS, values["bays"]), Aisles(**columns(NO_AISLES, values["aisles"]))
    return Arrangement(
        Bays.of(bays["centre"], bays["facing"], 0.0, 0.0)._replace(**bays),
        aisles._replace(width=np.where(aisles.width > 0, aisles.width, np.nan)),
        tuple(RegionOutline(shapely.from_wkt(shape), angle, kind) for shape, angle, kind in values["regions"]),
        tuple(RackType(name, Sizes(**sizes)) for name, sizes in values["types"]),
        np.array(values["depots"], dtype=float).reshape(-1, 2),
    )
