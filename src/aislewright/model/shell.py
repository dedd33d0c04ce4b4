"""Command lines for people to paste."""

import os
import re
import shlex
from collections.abc import Iterable

_BARE = re.compile(r"--?[A-Za-z][\w-]*|[\w./][\w./:=+-]*|-\d+")
_ACTIVE_IN_DOUBLE_QUOTES = re.compile(r"[$`\"“”„!\n]|%.*%|\\\\|\\$")


def command_line(words: Iterable[str], windows: bool = os.name == "nt") -> str:
    """Return an `aislewright` command that sh, cmd and PowerShell all split into these words.

    A word with a sign such as `$`, which no quoting hides from all three, is written for PowerShell on `windows` and
    for sh elsewhere.

    >>> print(command_line(["import", "Hall 2.dxf", "--depot", "3,4"]))
    aislewright import "Hall 2.dxf" --depot "3,4"
    """
    return " ".join(["aislewright", *(_quoted(word, windows) for word in words)])


def _quoted(word: str, windows: bool) -> str:
    if _BARE.fullmatch(word):
        return word
    if windows and word.endswith("\\"):  # it would escape the closing quote, and a folder is the same without it
        word = word[:-1] + "/"
    if not _ACTIVE_IN_DOUBLE_QUOTES.search(word.replace("\\", "/").replace("!", "") if windows else word):
        return f'"{word}"'
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'" if windows else shlex.quote(word)
