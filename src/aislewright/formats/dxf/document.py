"""Open a DXF document: strictly if that works, and otherwise with repairs."""

import codecs
import io
import json
import logging
import re
from collections.abc import Iterator
from typing import Any

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.filemanagement import dxf_stream_info, read
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.tags import group_tags
from ezdxf.tools.codepage import toencoding

from aislewright.model.errors import InputError

RECORD_KEY = "AISLEWRIGHT"
_BINARY = b"AutoCAD Binary DXF"
_SUBCLASSES = {b"LWPOLYLINE": b"AcDbPolyline", b"HATCH": b"AcDbHatch", b"SPLINE": b"AcDbSpline", b"MTEXT": b"AcDbMText"}
"""The entities that came after R12 and that ezdxf cannot load without their subclass markers."""
_IDENTITY_CODES, _STYLE_CODES = (0, 5, 102, 330, 360), (6, 8, 48, 60, 62, 67, 370, 420)
_R2000 = b"AC1015"

logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def check_whole(data: bytes) -> None:
    """Refuse what is not a DXF file, or only the first part of one."""
    if data.startswith(b"AC10"):
        raise InputError("This is a DWG file with the wrong extension; rename it to end in .dwg.")
    if not data.startswith(_BINARY) and b"SECTION" not in data[:65536]:
        raise InputError("This is not a DXF drawing; save the floor plan from CAD as DXF or DWG.")
    if b"EOF" not in data[-4096:] and not data[-64:].rstrip().endswith(b"ENDSEC"):
        raise InputError("The drawing is cut off before its end; copy or export it again.")


def open_document(data: bytes) -> tuple[Drawing, tuple[str, ...]] | None:
    """Return the document, and what had to be repaired; or None if ezdxf cannot make sense of it."""
    try:
        if data.startswith(_BINARY):
            return Drawing.load(binary_tags_loader(data)), ()
        data = _unpadded(data.removeprefix(codecs.BOM_UTF8))
        info = dxf_stream_info(io.TextIOWrapper(io.BytesIO(data), "utf-8", "ignore"))
        data = _in_encoding(data, info.encoding)
        if info.version >= _R2000.decode() or b"\nLWPOLYLINE" not in data:
            return read(io.TextIOWrapper(io.BytesIO(data), info.encoding, "surrogateescape")), ()
    except Exception:  # a damaged file can fail anywhere in ezdxf, with any error
        pass
    try:
        document, _ = recover.read(io.BytesIO(_mended(data)))
    except Exception:
        return None
    return document, ("The drawing has faults and was read with repairs.",)


def _unpadded(data: bytes) -> bytes:
    """Return the file without the spaces that some programs put at the end of every line."""
    padded = re.search(rb"^SECTION[ \t]+\r?$", data[:65536], re.MULTILINE)
    return b"\n".join(line.rstrip() for line in data.split(b"\n")) if padded else data


def _in_encoding(data: bytes, declared: str) -> bytes:
    """The file in the encoding that its version calls for. Scripts and text editors often write the other one."""
    if data.isascii():
        return data
    text = data.decode("utf-8", "ignore")
    strays = len(data) - len(text.encode())
    if declared != "utf-8":
        return data if strays else text.encode(declared, "dxfreplace")
    if strays <= len(text) - len(text.encode("ascii", "ignore")):
        return data
    page = re.search(rb"ANSI_\d+", data[:65536], re.IGNORECASE)
    return data.decode(toencoding(page[0].decode() if page else ""), "replace").encode()


def _mended(data: bytes) -> bytes:
    """Return the file with what scripts often leave out: subclass markers, and a version that has their entities."""
    entities = group_tags(recover.bytes_loader(io.BytesIO(data)))
    mended = b"".join(b"%d\n%s\n" % tag for entity in entities for tag in _with_markers(entity))
    if b"\n100\nAcDbEntity\n" not in mended:
        return mended
    version, header = b"$ACADVER\n1\n", b"0\nSECTION\n2\nHEADER\n"
    if version in mended:
        return re.sub(rb"(?<=\$ACADVER\n1\n)AC10(0\d|1[0-4])", _R2000, mended, count=1)
    if header not in mended:
        mended = header + b"0\nENDSEC\n" + mended
    return mended.replace(header, header + b"9\n" + version + _R2000 + b"\n", 1)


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


def stored_record(document: Drawing) -> dict[str, Any]:
    """Return what Aislewright recorded in a drawing that it wrote."""
    record: Any = document.rootdict.get(RECORD_KEY)
    try:
        return dict(json.loads("".join(tag.value for tag in record.tags)))
    except (AttributeError, TypeError, ValueError):
        return {}
