"""One shift of a crew of pickers, as SimPy processes."""

from collections.abc import Generator, Sequence
from typing import Any, NamedTuple

import numpy as np
import simpy

from aislewright.geometry.compiled import Floats, Ints
from aislewright.work.shift.itineraries import Itinerary
from aislewright.work.shift.traffic import Lane, Wait

_Process = Generator[simpy.Event, Any, None]


class Job(NamedTuple):
    """A tour to be picked."""

    tour: int
    released: float
    depot: int
    itinerary: Itinerary


class Record(NamedTuple):
    """What happened in a shift. The first five arrays have an entry for each job, and times are in seconds."""

    picker: Ints
    began: Floats
    done: Floats
    blocked: Floats
    """Waiting for others in the aisles."""
    queued: Floats
    """Waiting for others at the depot."""
    at_lanes: Floats
    """All waiting in or before each lane."""
    waits: dict[int, list[Wait]]
    """The waits in the aisles, for each job that had any, if they were followed."""


def work(
    jobs: Sequence[Job], pickers: int, lanes: Sequence[Lane], depot_time: float = 0.0, followed: bool = False
) -> Record:
    """Return the record of a shift in which each free picker takes the next job, once that is released.

    A depot serves one picker at a time, for `depot_time` after each tour. If `followed`, each wait is kept.
    """
    clock, count = simpy.Environment(), len(jobs)
    desks = {depot: simpy.Resource(clock) for depot in {job.depot for job in jobs}}
    began, done, blocked, queued = np.zeros((4, count))
    record = Record(np.full(count, -1), began, done, blocked, queued, np.zeros(len(lanes)), {})
    waiting = enumerate(jobs)

    def walk(picker: int, number: int, itinerary: Itinerary) -> _Process:
        began = zero = clock.now
        for lane, marks in itinerary.passages():
            yield clock.timeout(max(zero + marks[0][1] - clock.now, 0.0))
            if waits := lanes[lane].enter(picker, zero, marks):
                lost = sum([seconds for _, seconds in waits])
                zero += lost
                record.at_lanes[lane] += lost
                if followed:
                    record.waits.setdefault(number, []).extend(waits)
        record.blocked[number] = zero - began
        yield clock.timeout(max(zero + itinerary.seconds - clock.now, 0.0))

    def hand_over(number: int, desk: simpy.Resource) -> _Process:
        arrived = clock.now
        with desk.request() as turn:
            yield turn
            record.queued[number] = clock.now - arrived
            yield clock.timeout(depot_time)

    def pick(picker: int) -> _Process:
        for number, job in waiting:
            if job.released > clock.now:
                yield clock.timeout(job.released - clock.now)
            record.picker[number], record.began[number] = picker, clock.now
            yield from walk(picker, number, job.itinerary)
            if depot_time:
                yield from hand_over(number, desks[job.depot])
            record.done[number] = clock.now

    for picker in range(min(pickers, count)):
        clock.process(pick(picker))
    clock.run()
    return record
