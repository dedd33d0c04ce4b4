"""Who waits for whom in a lane.

A picker who comes to a lane fits their whole passage around those who came before, and never holds any of them up.
So every wait is for someone who came earlier, and no deadlock can arise.
"""

import math
from operator import itemgetter
from typing import NamedTuple

from aislewright.work.shift.itineraries import Mark

_TINY = 1e-6
_LONG_QUEUE, _ANYONE = 3, -1
Wait = tuple[float, float]
"""The seconds into an unhindered tour at which a picker has to wait, and for how long."""
Hold = tuple[float, float]
"""A point along a lane at which a picker enters, stands or leaves, and the time of moving on from it."""


class _Passage(NamedTuple):
    picker: int
    holds: list[Hold]


class Lane:
    """A stretch of aisle in which pickers keep `headway` metres apart, and cannot pass."""

    def __init__(self, length: float, headway: float, speed: float) -> None:
        self._length, self._headway, self._speed = length, headway, speed
        self._lag = headway / speed
        self._booked: list[_Passage] = []

    def enter(self, picker: int, zero: float, marks: list[Mark]) -> list[Wait]:
        """Book a passage that begins now, and return its waits. The marks' times count from the time `zero`."""
        gone = zero + marks[0][1] - self._lag
        self._booked = booked = [passage for passage in self._booked if passage.holds[-1][1] > gone]
        if others := [hold for passage in booked if passage.picker != picker for hold in passage.holds]:
            holds, waits = self._behind(others, zero, marks)
            if len(booked) > _LONG_QUEUE:
                booked[:] = [_Passage(_ANYONE, _binding(others))]
        else:
            holds, waits = [(along, zero + leaves) for along, _, leaves in marks], []
        if abs(marks[-1][0] - marks[0][0]) > self._length - _TINY:  # whoever keeps clear of this one is clear of all
            booked.clear()
        booked.append(_Passage(picker, holds))
        return waits

    def _behind(self, others: list[Hold], zero: float, marks: list[Mark]) -> tuple[list[Hold], list[Wait]]:
        """Return the holds and waits of a passage that stays a headway short of each other hold until that is left.

        Depths count in the direction in which the passage leads furthest. Whoever enters from the side also lets
        those by who are still behind that point.
        """
        headway, entry, now = self._headway, marks[0][0], zero + marks[0][1]
        low, high = min(marks)[0], max(marks)[0]
        sign = 1.0 if high - entry >= entry - low else -1.0
        here, left = sign * entry, marks[0][2]
        last, gone = (high if sign > 0 else -low) + headway - _TINY, now - self._lag
        ahead = [(max(sign * at, here), time + max(here - sign * at, 0) / self._speed) for at, time in others]
        gates = sorted(((at - headway, time) for at, time in ahead if time > gone and at < last), reverse=True)
        holds, waits = [(entry, zero + left)], []
        for along, arrives, leaves in marks[1:]:
            there = sign * along
            while gates and gates[-1][0] < max(there, sign * entry) - _TINY:
                gate, opens = gates.pop()
                if gate > here:
                    moment = left + (arrives - left) * (gate - here) / (there - here)
                else:
                    gate, moment, opens = here, left, opens + min(here - gate, headway) / self._speed
                if (delay := opens - zero - moment) > _TINY:
                    zero += delay
                    holds.append((sign * gate, opens))
                    waits.append((moment, delay))
            holds.append((along, zero + leaves))
            here, left = there, leaves
        return holds, waits


def _binding(holds: list[Hold]) -> list[Hold]:
    """Return, in the order of time, the holds that no later one hides from both ends of the lane."""
    kept, low, high = [], math.inf, -math.inf
    for hold in sorted(holds, key=itemgetter(1), reverse=True):
        if not low <= hold[0] <= high:
            kept.append(hold)
            low, high = min(low, hold[0]), max(high, hold[0])
    return kept[::-1]
