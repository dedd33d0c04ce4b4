"""Read the plainest entities straight from the bytes of a text DXF.

Lines, straight polylines and bare block references are most of a large drawing, and ezdxf takes ten times as long to
load one. An entity with any tag that is not listed here stays in the file, for ezdxf.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from ezdxf.document import Drawing

from aislewright.formats.blocks import Block, Insert, Stroke, shows_changes
from aislewright.formats.dxf.encoding import decoded
from aislewright.survey.roles.vocabulary import BAY_BLOCK

_NUMBER = r" *-?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?"
_TEXT = r"[^\r\n]*"


def _tag(code: int | str, value: str) -> str:
    return rf" *+(?:{code})\r?\n{value}\r?\n"


def _numbers(*codes: int, optional: bool = False) -> str:
    return "".join(f"(?:{_tag(code, f'({_NUMBER})')}){'?' * optional}" for code in codes)


def _pattern(kind: str, body: str, name: str) -> re.Pattern[bytes]:
    """Return the pattern of a whole entity in the model space. Its groups are handle, owner, layer and the body's."""
    head = _tag(5, "([0-9A-F]+)") + f"(?:{_tag(330, '([0-9A-F]+)')})?"
    marker = f"(?:{_tag(100, 'AcDb[A-Za-z]+')}|{_tag(67, ' *0')}|{_tag(410, 'Model')})*+"
    style = f"(?:{_tag('6|347', _TEXT)}|{_tag('48|62|370|420|440', _NUMBER)})*+"
    whole = _tag(0, kind) + head + marker + _tag(8, f"({name})") + style + marker + body
    return re.compile(rf"^{whole}(?= *0\r?\n(?!ATTRIB))".encode(), re.MULTILINE)


_BODIES = {
    "LINE": _numbers(10, 20) + _numbers(30, optional=True) + _numbers(11, 21) + _numbers(31, optional=True),
    "LWPOLYLINE": _tag(90, r" *\d+")
    + f"(?:{_tag(70, ' *(0|1|128|129)')})?"
    + _numbers(43, optional=True)
    + f"((?:{_tag(10, _NUMBER)}{_tag(20, _NUMBER)}){{2,}}+)",
    "INSERT": _tag(2, f"(?!{BAY_BLOCK})(NAME)") + _numbers(10, 20) + _numbers(30, 41, 42, 43, 50, optional=True),
}
_SECTION = re.compile(rb"\nSECTION\r?\n *2\r?\nENTITIES\r?\n")
_END = re.compile(rb"\nENDSEC\r?\n")
_SEED = re.compile(rb"\$HANDSEED\r?\n *5\r?\n([0-9A-F]+)\r?\n")


class Plain(NamedTuple):
    """For each kind of entity, a row of undecoded values for each one. A value that is left out is None."""

    lines: list[Any]
    polylines: list[Any]
    inserts: list[Any]

    def belongs_to(self, layout: Any) -> bool:
        """Return whether none of the entities names another owner than this layout."""
        return {row[1] for rows in self for row in rows} <= {None, layout.layout_key.encode()}

    def block(self, document: Drawing) -> Block:
        """Return the strokes and inserts, given the document that was loaded from the rest of the file."""
        name = cache(lambda raw: decoded(raw.decode()))
        shown = cache(lambda raw: not shows_changes(name(raw)))
        lines, polylines, inserts = ([row for row in rows if shown(row[2])] for rows in self)
        ends = _floats(lines, 3, (0.0,) * 6).reshape(-1, 2, 3).tolist()
        strokes = [Stroke(points, name(row[2]), row[0].decode()) for row, points in zip(lines, ends, strict=True)]
        for handle, _, layer, flags, width, tags in polylines:
            values = tags.split()
            corners = [(float(x), float(y), 0.0) for x, y in zip(values[1::4], values[3::4], strict=True)]
            corners += corners[: int(flags or 0) & 1]
            strokes.append(Stroke(corners, name(layer), handle.decode(), "", float(width or 0)))
        matrices = _matrices(inserts, cache(lambda raw: _base_point(document, raw.decode())))
        placed = zip(inserts, matrices, strict=True)
        return Block(strokes, [Insert(name(row[3]), name(row[2]), row[0].decode(), one, {}) for row, one in placed])


def split_plain(data: bytes) -> tuple[bytes, Plain]:
    """Return (a file without the plain entities of its model space, those entities)."""
    plain, start, seed = Plain([], [], []), _SECTION.search(data), _SEED.search(data, 0, 65536)
    end = start and _END.search(data, start.end())
    if not (start and end and seed):
        return data, plain
    name = r"[^\r\n]+" if _is_utf8(data) else r"[ -~]+"
    section = data[start.end() : end.end()]
    for rows, (kind, body) in zip(plain, _BODIES.items(), strict=True):
        if f"\n{kind}".encode() in section:
            pattern = _pattern(kind, body.replace("NAME", name), name)
            parts, stride = pattern.split(section), pattern.groups + 1
            rows += zip(*(parts[group::stride] for group in range(1, stride)), strict=True)
            section = b"".join(parts[::stride])
    if any(int(row[0], 16) >= int(seed[1], 16) for rows in plain for row in rows):
        return data, Plain([], [], [])  # ezdxf would give these handles to entities that have none
    return data[: start.end()] + section + data[end.end() :], plain


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _floats(rows: list[Any], first: int, defaults: tuple[float, ...]) -> Any:
    """Return the values of each row from index `first` on, with a default for each that is left out."""
    columns = [[float(row[at] or usual) for row in rows] for at, usual in enumerate(defaults, first)]
    return np.array(columns).T


def _base_point(document: Drawing, name: str) -> Any:
    layout: Any = document.blocks.get(name)
    return (0.0, 0.0, 0.0) if layout is None else layout.base_point.xyz


@np.errstate(invalid="ignore", over="ignore")  # impossible coordinates are counted when blocks are expanded
def _matrices(inserts: list[Any], base_point: Callable[[bytes], Any]) -> Any:
    """Return the 4 × 4 matrix of each block reference."""
    values = _floats(inserts, 4, (0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 0.0))
    cos, sin = np.cos(np.radians(values[:, 6])), np.sin(np.radians(values[:, 6]))
    matrices = np.tile(np.eye(4), (len(inserts), 1, 1))
    matrices[:, 0, :2], matrices[:, 1, :2] = np.c_[cos, sin], np.c_[-sin, cos]
    matrices[:, :3] *= values[:, 3:6, None]
    bases = np.array([base_point(row[3]) for row in inserts]).reshape(-1, 1, 3)
    matrices[:, 3, :3] = values[:, :3] - (bases @ matrices[:, :3, :3])[:, 0]
    return matrices
