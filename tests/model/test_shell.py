"""Printed commands, split again by the rules of sh and of Windows."""

import re
import shlex

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from aislewright.model.shell import command_line

SIGNS = " ,;&|<>()^@#*?[]{}~'=é货"


def split_by_windows(line):
    """The words that a program gets from cmd or PowerShell, for a line that leaves them no sign to act on."""
    words = re.findall(r'"[^"]*"|\S+', line)
    assert " ".join(words) == line
    for word in words:
        assert re.fullmatch(r'"[^"$`]*(?<!\\)"|[\w./:=+-]+', word), word
    return [word.strip('"') for word in words]


@given(st.lists(st.text(SIGNS + "ab1-./", min_size=1), max_size=4))
@example(["import", "Halle 2 (alt).dxf", "--depot", "-3.5,4", "--layer", "rack=A&B*", "--capacity", "90%"])
def test_one_line_serves_every_shell(words):
    line = command_line(words, windows=True)
    assert line == command_line(words, windows=False)
    assert shlex.split(line) == split_by_windows(line) == ["aislewright", *words]


@given(st.lists(st.text(SIGNS + 'a$`"!%\\\n'), max_size=4))
def test_any_word_survives_sh(words):
    assert shlex.split(command_line(words, windows=False)) == ["aislewright", *words]


@pytest.mark.parametrize(
    ("word", "written"),
    [
        (r"\\server\plans\hall.dxf", r'"\\server\plans\hall.dxf"'),
        ("C:\\My plans\\", r'"C:\My plans/"'),
        ("A$C12's", "'A$C12''s'"),
    ],
)
def test_windows_paths_and_the_signs_of_powershell(word, written):
    assert command_line([word], windows=True) == f"aislewright {written}"
