"""A slow import says what it is doing, on a terminal only."""

import io
import sys
import time

import ezdxf
import pytest

import aislewright as aw
from aislewright.cli.progress import reading_progress
from aislewright.model.progress import doing, listening


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def plan(tmp_path):
    document = ezdxf.new(units=6)
    document.modelspace().add_lwpolyline([(0, 0), (40, 0), (40, 20), (0, 20)], close=True)
    document.saveas(tmp_path / "plan.dxf")
    return tmp_path / "plan.dxf"


def test_an_import_tells_its_steps_and_prints_nothing(plan, capsys):
    told = []
    with listening(told.append):
        aw.read(plan)
    assert any(step.startswith("looking for walls") for steps in told for step in steps)
    assert told[-1] == ()
    assert capsys.readouterr() == ("", "")


def test_a_terminal_shows_the_step_of_slow_work(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    wanted, deadline = "Reading [old].dxf: looking for walls", time.monotonic() + 30
    with reading_progress(patience=0), doing("Reading [old].dxf"), doing("looking for walls"):
        while wanted not in screen.getvalue() and time.monotonic() < deadline:
            time.sleep(0.01)
    assert wanted in screen.getvalue()
    assert sys.stderr is screen


@pytest.mark.parametrize(("stream", "patience"), [(Terminal, 600), (io.StringIO, 0)])
def test_nothing_shows_of_quick_work_or_in_a_file(plan, monkeypatch, stream, patience):
    monkeypatch.setattr(sys, "stderr", written := stream())
    with reading_progress(patience):
        aw.read(plan)
    assert written.getvalue() == ""
