"""Where each picker is during a shift, for playing it back."""

from typing import Any

import numpy as np

from aislewright.geometry.compiled import Floats
from aislewright.work.shift.crew import Job, Record
from aislewright.work.shift.workload import Workload

IDLE, WALKING, PICKING, BLOCKED = range(4)
_TINY, _LINES = 1e-6, 4000


def tracks_of(load: Workload, pickers: int) -> list[Floats]:
    """Return for each picker a row of time, x, y and state wherever either changes. It holds until the next row.

    They cover the first few thousand lines of the busiest day. Handing over at the depot counts as picking.
    """
    lines = load.picking.flow.list_size * load.picking.method.batch
    jobs = load.jobs(tours=load.busiest_day())[: max(int(_LINES / lines), 2 * pickers)]
    record = load.worked(jobs, pickers, followed=True)
    tours: dict[int, list[Floats]] = {}
    for number, job in enumerate(jobs):
        tours.setdefault(int(record.picker[number]), []).append(_track(job, number, record))
    return [np.concatenate(tours[picker]) - (jobs[0].released, 0, 0, 0) for picker in sorted(tours)]


def _track(job: Job, number: int, record: Record) -> Floats:
    alone = job.itinerary.track()
    rows: Any = np.c_[alone, np.tile([PICKING, WALKING], len(alone) // 2)]
    moments, delays = np.array(record.waits.get(number, [])).reshape(-1, 2).T
    places = np.c_[np.interp(moments, alone[:, 0], alone[:, 1]), np.interp(moments, alone[:, 0], alone[:, 2])]
    lost = np.r_[0.0, delays.cumsum()]
    rows[:, 0] += lost[np.searchsorted(moments, alone[:, 0] - _TINY)]
    halts = np.c_[moments + lost[:-1], places, np.full(len(moments), BLOCKED)]
    goes = np.c_[moments + lost[1:], places, np.full(len(moments), WALKING)]
    at = np.searchsorted(alone[:, 0], moments + _TINY, side="right").repeat(2)
    rows = np.insert(rows, at, np.stack([halts, goes], axis=1).reshape(-1, 4), axis=0)
    rows[:, 0] += record.began[number]
    back, x, y, _ = rows[-1]
    rows[-1, 3] = BLOCKED
    rows = np.r_[rows, [(back + record.queued[number], x, y, PICKING), (record.done[number], x, y, IDLE)]]
    return rows[np.r_[np.diff(rows[:, 0]) > _TINY, True]]
