"""How the files of a project fit together: what each was taken for, and how much of it found a bin."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from aislewright.formats.other_tables import read_items, read_tasks
from aislewright.formats.project.opened import OpenProject
from aislewright.formats.site_files import PLAN, WORDS
from aislewright.geometry.compiled import Texts
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.bins import Bins, PickLevels
from aislewright.model.demand import Demand
from aislewright.model.design import layout_of
from aislewright.model.errors import InputError
from aislewright.storage.faces import face_notes, levels_picked_from
from aislewright.storage.known_bins import PLACED, UNPLACED, known_bins, rows_of, states_of


class Share(NamedTuple):
    """How many rows of a table name bins, and where those are."""

    rows: int
    matched: int
    """Those whose bins are in the plan."""
    listed_only: int
    """Those whose bins are in the bin list, and in no bay."""
    unknown: str
    """One of the names that neither has, if there is any."""

    def to_dict(self) -> dict[str, Any]:
        """Return the counts, and the share that is matched, from 0 to 1."""
        counts = {"rows": self.rows, "matched": self.matched, "listed_only": self.listed_only}
        return counts | {
            "unknown": self.rows - self.matched - self.listed_only,
            "share": self.matched / max(self.rows, 1),
        }


@dataclass
class Joins:
    """The account of a project's files."""

    files: list[tuple[Path, str]]
    """Each file with its kind. One that serves as two kinds is there twice."""
    bins: dict[str, int] = field(default_factory=dict)
    """How many are `listed`, `matched` and `left_over`, and how many of the plan's are `pick` and `reserve`."""
    shares: dict[str, Share] = field(default_factory=dict)
    """For the `lines`, the `stock` and the `tasks`, as far as they name bins."""
    items: dict[str, int] = field(default_factory=dict)
    """How many `skus` the item master has, how many are `in_use` in orders and stock, and how many of those `found`."""
    notes: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """Return plain values."""
        files = [{"path": str(file), "kind": kind} for file, kind in self.files]
        shares = {name: share.to_dict() for name, share in self.shares.items()}
        return {"files": files, "bins": self.bins, **shares, **({"items": self.items} if self.items else {})}


def joins_of(opened: OpenProject) -> Joins:
    """Return the account of a project's files. A table that cannot be read or joined gives a warning."""
    project, design = opened.project, opened.plan.drawn
    named = {
        PLAN: [project.plan] if isinstance(project.plan, Path) else [],
        "bins": project.choices.bins,
        **project.options,
    }
    joins = Joins([(Path(file), kind) for kind in WORDS for file in named.get(kind, ())])

    def tried(step: Callable[[], Any]) -> Any:
        try:
            return step()
        except InputError as error:
            joins.notes.append(Assumption(str(error), "folder", Weight.WARNING))
            return None

    layout, levels = layout_of(design), PickLevels(project.options.get("pick_levels"))
    bins = Bins(layout, levels, design.locations["name"].to_numpy(object))
    demand: Demand | None = tried(lambda: opened.orders.demand) if named.keys() & {"orders", "stock"} else None
    if demand:
        levels = levels._replace(as_picked=levels_picked_from(bins, demand, levels))
        bins = Bins(layout, levels, bins.names)
        joins.notes += [*demand.assumptions, *face_notes(layout.site.types, levels)]
    matched, left_over = sum(map(len, design.origin.bins.values())), len(design.origin.unplaced_bins)
    joins.bins = {"listed": matched + left_over, "matched": matched, "left_over": left_over}
    joins.bins |= {"pick": int(bins.is_face.sum()), "reserve": int((~bins.is_face).sum())}

    tasks = tried(lambda: read_tasks(named["tasks"], project.choices.columns)) if "tasks" in named else None
    written = {
        "lines": [demand.bins] if demand and demand.bins is not None else [],
        "stock": [demand.stock.bins] if demand and demand.stock else [],
        "tasks": [] if tasks is None else [tasks[end].to_numpy(object) for end in ("from", "to") if tasks[end].any()],
    }
    if any(written.values()):
        known = known_bins(bins, levels)
        for name, columns in written.items():
            if columns and (share := tried(partial(_share, columns, known, design.origin.station_bins))):
                joins.shares[name] = share
    if "items" in named and (skus := tried(lambda: read_items(named["items"], project.choices.columns))) is not None:
        in_use = {*demand.skus, *(demand.stock.skus if demand.stock else ())} if demand else set()
        joins.items = {"skus": len(skus), "in_use": len(in_use), "found": len(in_use & set(skus))}
    return joins


def _share(columns: list[Texts], known: pd.DataFrame, stations: tuple[str, ...]) -> Share:
    """Return the share of some rows that name a bin in each of these columns. A task may begin or end at a station."""
    names = np.concatenate(columns)
    states = states_of(rows_of(names, known)[0], known)
    if len(columns) > 1:
        states[pd.Index(names).isin([*stations, ""])] = PLACED
    unknown = next(filter(None, names[states < 0]), "")
    states = states.reshape(len(columns), -1)
    is_known = (states >= 0).all(axis=0)
    listed_only = is_known & (states == UNPLACED).any(axis=0)
    return Share(states.shape[1], int((is_known & ~listed_only).sum()), int(listed_only.sum()), unknown)
