import os
import time
from contextlib import contextmanager
from functools import partial

import numpy as np
import pytest

import aislewright as aw
from aislewright.model import pool
from aislewright.search.running import search


def who(number):
    time.sleep(0.002)
    if number < 0:
        raise ValueError(number)
    return number, os.getpid()


def test_other_processes_join_a_search_and_their_faults_lose_nothing(monkeypatch):
    monkeypatch.setattr(pool, "_SECONDS_ALONE", 0)
    with pool.pool_of(2) as two, two.sharing(who) as mapper:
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


class StoppedError(Exception):
    pass


def batches(monkeypatch, count, checkpoint=None, most=3, **budget):
    """The sizes of the first batches of a search with so many workers, and how many trials they scored."""
    scored, totals = [], [0]

    @contextmanager
    def many(function, *_):
        yield pool.Mapper(lambda trials: map(function, scored.extend(trials) or trials), lambda: count)

    def progress(state):
        totals.append(state.evaluations)
        if len(totals) > most:
            raise StoppedError

    monkeypatch.setattr(search, "workers", many)
    plan, demand = aw.new("one-block", locations=120), aw.generate_orders(60, 20, 1)
    with pytest.raises(StoppedError):
        aw.optimize(plan, demand, vary="angles", checkpoint=checkpoint, progress=progress, **budget)
    return np.diff(totals).tolist(), len(scored)


def test_a_round_grows_with_the_workers_and_resumes_on_fewer(monkeypatch, tmp_path):
    few, _ = batches(monkeypatch, 1, time_limit=1e4)
    many, scored = batches(monkeypatch, 25, tmp_path / "journal", time_limit=1e4)
    assert max(few) < 90 <= min(many[1:]) <= max(many) <= 100
    assert scored == sum(many)
    assert batches(monkeypatch, 1, tmp_path / "journal", time_limit=1e4) == (many, 0)
    assert batches(monkeypatch, 25, evaluations=10_000)[0] == few


def note_process(path):
    path.write_text(str(os.getpid()))


def only_at_home(path, home):
    assert os.getpid() == home
    note_process(path)


def test_the_spare_process_searches_and_then_writes_and_its_faults_lose_nothing(tmp_path):
    with pool.pool_of(2) as two:
        two.start_early(partial(note_process, tmp_path / "early"))
        with two.sharing(who) as mapper:
            rounds = ({pid for _, pid in mapper(range(20))} - {os.getpid()} for _ in range(4000))
            others = next(filter(None, rounds))
        with two.meanwhile([partial(note_process, tmp_path / "there")]):
            pass
        assert {int((tmp_path / name).read_text()) for name in ("early", "there")} == others
        with two.meanwhile([partial(only_at_home, tmp_path / "here", os.getpid())]):
            pass
    assert int((tmp_path / "here").read_text()) == os.getpid()


def test_work_within_work_does_not_wait_for_itself():
    with pool.pool_of(2):
        sums = pool.on_all_cores(lambda count: sum(pool.on_all_cores(abs, range(count))), range(6))
    assert sums == [0, 0, 1, 3, 6, 10]
