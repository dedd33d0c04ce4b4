import os
import time

import pytest

from aislewright.search.running import workers


def who(number):
    time.sleep(0.002)
    if number < 0:
        raise ValueError(number)
    return number, os.getpid()


def test_other_processes_join_a_search_and_their_faults_lose_nothing(monkeypatch):
    monkeypatch.setattr(workers, "_SECONDS_ALONE", 0)
    with workers.workers(who, 2, None) as mapper:
        for _ in range(2000):
            numbers, processes = zip(*mapper(range(20)), strict=True)
            assert numbers == tuple(range(20))
            if len(set(processes)) == 2:
                break
        (other,) = set(processes) - {os.getpid()}
        with pytest.raises(ValueError, match="-1"):
            list(mapper([-1] * 20))
        answers = list(mapper(range(20)))
    assert [number for number, _ in answers] == list(range(20))
    assert other not in [process for _, process in answers]
