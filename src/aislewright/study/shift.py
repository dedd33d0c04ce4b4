"""The figures of a shift: many pickers at once, on the evaluator's tours."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from scipy.special import stdtrit

from aislewright.geometry.compiled import Floats, Ints
from aislewright.model.assumptions import assumptions_on, warnings_in
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike
from aislewright.model.units import counted
from aislewright.study.figures import Evaluation
from aislewright.travel.stretches import corners_of
from aislewright.work.shift.crew import Record
from aislewright.work.shift.lanes import picker_widths
from aislewright.work.shift.replay import tracks_of
from aislewright.work.shift.workload import Workload

REPEATS = 5
MOST_PICKERS, _MOST_REPEATS = 5000, 1000
_PAUSE = 4 * 3600


@dataclass(frozen=True, eq=False)
class Shift:
    """What a crew does with the orders, as means over the repeats. Times are in seconds."""

    pickers: int
    orders: int
    repeats: int
    mean_time: float
    """Of an order, from when a picker takes it up until it is handed over, waiting included."""
    mean_time_alone: float
    """The same for one picker alone, without the time at the depot: `evaluate`'s `mean_time`."""
    lead_time: float
    """Of an order, from its release until it is handed over."""
    orders_per_hour: float
    finish: float
    """From the first release until the last order is done."""
    walking_percent: float
    """Of the time in which pickers have a tour. With the next three it adds up to 100."""
    picking_percent: float
    blocked_percent: float
    """Waiting for others, in the aisles or at a depot."""
    depot_percent: float
    queue_percent: float
    """The part of `blocked_percent` that is spent at a depot."""
    busy_percent: float
    """Of the crew's working hours, the share in which a picker has a tour."""
    finished_at: str | None
    """The date and time at which the last order is done, if the orders have times."""
    intervals: Mapping[str, tuple[float, float]] = field(repr=False)
    """The 95% interval of each mean over the repeats; empty if there is only one."""
    assumptions: tuple[str, ...] = field(repr=False)
    times: Floats = field(repr=False)
    """The seconds that each order takes, with a row for each repeat."""
    waits: GeoDataFrame = field(repr=False)
    """Each stretch of aisle and each depot at which pickers wait, the worst first, with its `name` and `seconds`."""
    design: Design = field(repr=False)
    sources: tuple[str, ...] = field(repr=False)
    """The files of the orders and of the stock."""
    workload: Workload = field(repr=False)
    """The tours behind the figures. It is not part of the public interface."""

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as plain values, as `--json` prints them."""
        figures = {item.name: getattr(self, item.name) for item in fields(self) if item.repr}
        return figures | {
            "intervals": {name: list(ends) for name, ends in self.intervals.items()},
            "waits": [{"name": name, "seconds": seconds} for name, seconds in self.waits_by_name().items()],
            "warnings": warnings_in(self.assumptions),
            "assumptions": list(self.assumptions),
        }

    def waits_by_name(self) -> "pd.Series[float]":
        """Return the seconds waited in each aisle and at each depot, the worst first."""
        return self.waits.groupby("name")["seconds"].sum().sort_values(ascending=False)

    def tracks(self) -> list[Floats]:
        """Return each picker's way through the first 4,000 or so lines of the busiest day.

        A row is time, x, y and a state that holds until the next row: 0 idle, 1 walking, 2 picking, 3 blocked.
        """
        return tracks_of(self.workload, self.pickers)

    def write(self, path: PathLike, *, units: str = "m") -> None:
        """Write the map of the waits as `.png`, `.svg` or `.pdf`, or the 3D page that plays the shift as `.html`."""
        from aislewright.render.waits import write_shift

        write_shift(self, Path(path), units)


def shift_of(figures: Evaluation, load: Workload, pickers: int, repeats: int = REPEATS) -> Shift:
    """Return the shift of this many pickers on `load`, the tours of an evaluation, which has to be timed."""
    check_crew(pickers, repeats)
    assert figures.times is not None
    assert figures.mean_time is not None
    design = figures.design
    sharing, rows, times = np.bincount(load.tour), [], []
    at_lanes, at_depots = np.zeros(len(load.lanes.aisle)), np.zeros(len(design.depots))
    for repeat in range(repeats):
        jobs = load.jobs(repeat, repeats)
        record = load.worked(jobs, pickers)
        job_of = np.argsort([job.tour for job in jobs])
        lost = (record.blocked + record.queued + load.depot_time)[job_of]
        times.append(figures.times + (lost / sharing)[load.tour])
        rows.append(_figures(load, record, job_of, pickers) | {"mean_time": times[-1].sum() / figures.orders})
        at_lanes += record.at_lanes / repeats
        at_depots += np.bincount([job.depot for job in jobs], record.queued, len(at_depots)) / repeats
    table = pd.DataFrame(rows)
    means = {name: float(value) for name, value in table.mean().items()}
    margins = table.sem() * stdtrit(repeats - 1, 0.975) if repeats > 1 else {}
    return Shift(
        pickers=pickers,
        orders=figures.orders,
        repeats=repeats,
        mean_time_alone=figures.mean_time,
        finished_at=None if load.start is None else str(load.start + np.timedelta64(round(means["finish"]), "s")),
        intervals={name: (max(means[name] - off, 0.0), means[name] + off) for name, off in margins.items()},
        assumptions=assumptions_on("shift", (*figures.assumptions, *_notes(load))),
        times=np.array(times),
        waits=_waits(design, load, at_lanes, at_depots),
        design=design,
        sources=figures.sample.sources,
        workload=load,
        **means,
    )


def check_crew(pickers: int, repeats: int = REPEATS) -> None:
    """Refuse a number of pickers or of repeats that cannot be simulated."""
    if not isinstance(pickers, int) or not 1 <= pickers <= MOST_PICKERS:
        raise InputError(f"A shift cannot have {pickers} pickers; give --pickers from 1 to {MOST_PICKERS:,}.")
    if not isinstance(repeats, int) or not 1 <= repeats <= _MOST_REPEATS:
        raise InputError(f"A shift cannot be run {repeats} times; give --repeats from 1 to {_MOST_REPEATS:,}.")


def _figures(load: Workload, record: Record, job_of: Ints, pickers: int) -> dict[str, float]:
    """Return the figures of one repeat. `job_of` is each tour's place in the record."""
    flow, done = load.picking.flow, record.done[job_of]
    worked, hours = float((record.done - record.began).sum()), _working_time(load, done)
    seconds = {
        "picking": load.picking.handling()[load.picking.lines].sum(),
        "blocked": record.blocked.sum() + record.queued.sum(),
        "depot": load.depot_time * len(done),
    }
    seconds |= {"walking": max(worked - sum(seconds.values()), 0.0), "queue": record.queued.sum()}
    return {
        "lead_time": float(np.average(done[load.tour] - load.ordered, weights=flow.members)),
        "orders_per_hour": 3600 * flow.order_count / hours if hours else 0.0,
        "finish": float(done.max()),
        "busy_percent": 100 * worked / (hours * pickers) if hours else 0.0,
        **{f"{name}_percent": 100 * value / worked if worked else 0.0 for name, value in seconds.items()},
    }


def _working_time(load: Workload, done: Floats) -> float:
    """Return the time from the first release to the last order done, less nights and long pauses without any work."""
    order = np.argsort(load.released, kind="stable")
    gaps = load.released[order][1:] - np.maximum.accumulate(done[order])[:-1]
    off = (gaps > _PAUSE) | ((gaps > 0) & (np.diff(load.day[order]) > 0))
    return float(done.max() - load.released.min() - gaps[off].sum())


def _waits(design: Design, load: Workload, at_lanes: Floats, at_depots: Floats) -> GeoDataFrame:
    table = GeoDataFrame(
        {
            "name": [*design.aisles["name"].iloc[load.lanes.aisle], *design.depots["name"]],
            "seconds": np.r_[at_lanes, at_depots],
        },
        geometry=[*shapely.convex_hull(shapely.multipoints(corners_of(load.lanes.bands))), *design.depots.geometry],
        crs=design.floor.crs,
    )
    return table[table["seconds"] > 0].sort_values("seconds", ascending=False, kind="stable", ignore_index=True)


def _notes(load: Workload) -> Iterator[str]:
    """Yield a sentence each on passing, on the release of the orders and on the depots."""
    layout, times = load.picking.locations.layout, load.picking.flow.times
    needed = " or ".join(f"{2 * width:g} m" for width in np.unique(picker_widths(layout).round(3)))
    narrow = len(np.unique(load.lanes.aisle))
    found = f"which is lacking in {counted(narrow, 'aisle')}" if narrow else "which every aisle has"
    yield f"Pickers need {needed} of width to pass each other, {found}; see --picker-width and --truck."
    if load.start is None:
        yield "All orders are released at once" + ("; see --date-column." if times is None else ".")
    elif undated := int(np.isnat(times).sum()):
        yield f"{counted(undated, 'order')} without a time are released with the first."
    if not load.depot_time:
        yield "Handing over at a depot takes no time, so nobody queues there; see --depot-time."


def check_depot_time(seconds: float) -> None:
    """Refuse a time at the depot that cannot be."""
    if not 0 <= seconds <= 3600:
        raise InputError(f"Handing over cannot take {seconds:g} s; give --depot-time from 0 to 3600 seconds.")
