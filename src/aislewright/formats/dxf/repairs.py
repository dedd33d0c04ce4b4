"""Mend the faults that scripts, text editors and some exporters leave in a text DXF."""

import io
import re
from collections.abc import Iterator
from typing import Any

from ezdxf import recover
from ezdxf.lldxf.tags import group_tags
from ezdxf.lldxf.types import MAX_GROUP_CODE, TYPE_TABLE

R2000 = b"AC1015"
_SUBCLASSES = {b"LWPOLYLINE": b"AcDbPolyline", b"HATCH": b"AcDbHatch", b"SPLINE": b"AcDbSpline", b"MTEXT": b"AcDbMText"}
"""The entities that came after R12 and that ezdxf cannot load without their subclass markers."""
_IDENTITY_CODES, _STYLE_CODES = (0, 5, 102, 330, 360), (6, 8, 48, 60, 62, 67, 370, 420)
_FREE_TEXT = frozenset({1, 3, 4, *range(300, 310), 999, 1000})
_NUMBER = re.compile(rb"\s*[-+]?[\d.,]+([eE][-+]?\d+)?\s*")
_STRUCTURE = re.compile(rb"\s*\d?[A-Z]\w*\s*")
_NAMES, _PYTHONS_ESCAPE = (2, 8), re.compile(rb"\\x([89a-f][0-9a-f])")
"""A script may spell a letter that the code page lacks in Python's way, which no name of a layer or block may have."""
_LOOK_AHEAD, _LONGEST_TEXT = 5, 200


def realigned(data: bytes) -> bytes:
    """Return the file as pairs of code and value: without stray lines, breaks within a text, or decimal commas."""
    lines = [line.rstrip(b"\r") for line in data.split(b"\n")]
    if not any(line.strip() for line in lines[1::2]):  # every line ends twice
        lines = lines[::2]
    pairs, at = [], _after_blanks(lines, 0)
    while at + 1 < len(lines):
        code = _code(lines[at])
        end = at + 2 if code is None else _end_of_value(lines, at, code)
        value = lines[at + 1] if end == at + 2 else b" ".join(part for part in lines[at + 1 : end] if part.strip())
        value = _PYTHONS_ESCAPE.sub(rb"\\U+00\1", value) if code in _NAMES else value
        pairs += [lines[at], _with_point(value) if code in TYPE_TABLE and b"," in value else value]
        if code == 0 and value.strip() == b"EOF":
            break
        at = _after_blanks(lines, end)
    return b"\n".join([*pairs, b""])


def _with_point(number: bytes) -> bytes:
    """Return a number with a decimal point. Of a comma and a point, the earlier sets off the thousands."""
    if number.rfind(b".") > number.rfind(b","):
        return number.replace(b",", b"")
    return number.replace(b".", b"").replace(b",", b".")


def _after_blanks(lines: list[bytes], at: int) -> int:
    """Return the index of the first line from `at` on that is not blank."""
    while at < len(lines) and not lines[at].strip():
        at += 1
    return at


def _code(line: bytes) -> int | None:
    """Return the group code on a line, or None if it holds something else."""
    digits = line.strip()
    return int(digits) if digits.isdigit() and len(digits) <= 4 and int(digits) <= MAX_GROUP_CODE else None


def _end_of_value(lines: list[bytes], at: int, code: int) -> int:
    """Return the index of the line after a code's value: the first after which the most pairs are sound."""
    first = _after_blanks(lines, at + 1)
    if code == 0 or code in TYPE_TABLE:
        return first + 1
    if code not in _FREE_TEXT and first == at + 1:
        return at + 2
    best, most = at + 2, -1
    for end in range(at + 2, min(first + (_LONGEST_TEXT if code in _FREE_TEXT else 1), len(lines)) + 1):
        sound = _sound_pairs(lines, end)
        if sound > most:
            best, most = end, sound
        if most > 1:
            break
    return best


def _sound_pairs(lines: list[bytes], at: int) -> int:
    """Return how many of the next few pairs have a code, and a value of that code's kind."""
    for count in range(_LOOK_AHEAD):
        at = _after_blanks(lines, at)
        code = _code(lines[at]) if at + 1 < len(lines) else None
        if code is None:
            return count
        at += 1
        if code == 0 or code in TYPE_TABLE:
            at = min(_after_blanks(lines, at), len(lines) - 1)
            if not (_NUMBER if code else _STRUCTURE).fullmatch(lines[at]):
                return count
        at += 1
    return _LOOK_AHEAD


def with_subclasses(data: bytes) -> bytes:
    """Return the file with what scripts often leave out: subclass markers, and a version that has their entities."""
    entities = group_tags(recover.bytes_loader(io.BytesIO(data)))
    mended = b"".join(b"%d\n%s\n" % tag for entity in entities for tag in _with_markers(entity))
    if b"\n100\nAcDbEntity\n" not in mended:
        return mended
    version, header = b"$ACADVER\n1\n", b"0\nSECTION\n2\nHEADER\n"
    if version in mended:
        return re.sub(rb"(?<=\$ACADVER\n1\n)AC10(0\d|1[0-4])", R2000, mended, count=1)
    if header not in mended:
        mended = header + b"0\nENDSEC\n" + mended
    return mended.replace(header, header + b"9\n" + version + R2000 + b"\n", 1)


def _with_markers(entity: Any) -> Iterator[tuple[int, bytes]]:
    tags = [(tag.code, tag.value) for tag in entity]
    subclass = _SUBCLASSES.get(tags[0][1].strip())
    if subclass is None or {(100, b"AcDbEntity"), (100, subclass)} <= set(tags):
        yield from tags
        return
    yield from (tag for tag in tags if tag[0] in _IDENTITY_CODES)
    yield 100, b"AcDbEntity"
    yield from (tag for tag in tags if tag[0] in _STYLE_CODES)
    yield 100, subclass
    yield from (tag for tag in tags if tag[0] not in (*_IDENTITY_CODES, *_STYLE_CODES, 100))
