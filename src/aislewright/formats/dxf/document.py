"""Open a DXF document: strictly if that works, and otherwise with repairs."""

import codecs
import io
import json
import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.filemanagement import dxf_stream_info, read
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import DXFTag

from aislewright.formats.dxf.encoding import in_encoding, with_windows_page
from aislewright.formats.dxf.repairs import R2000, realigned, with_subclasses
from aislewright.model.errors import InputError

RECORD_KEY = "AISLEWRIGHT"
_BINARY = b"AutoCAD Binary DXF"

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
    data = with_windows_page(data)
    if data.startswith(_BINARY):
        with suppress(Exception):  # a damaged file can fail anywhere in ezdxf, with any error
            return Drawing.load(_without_breaks(binary_tags_loader(data))), ()
        return None
    data = _unpadded(data.removeprefix(codecs.BOM_UTF8))
    with suppress(Exception):
        return _strictly(data), ()
    repaired, data = ("The drawing has faults and was read with repairs.",), realigned(data)
    with suppress(Exception):
        return _strictly(data), repaired
    with suppress(Exception):
        data = in_encoding(data, _info(data).encoding)
    with suppress(Exception):
        return recover.read(io.BytesIO(with_subclasses(data)))[0], repaired
    return None


def _info(data: bytes) -> Any:
    """Return the version and the encoding that a text file's header states."""
    return dxf_stream_info(io.TextIOWrapper(io.BytesIO(data), "utf-8", "ignore"))


def _strictly(data: bytes) -> Drawing:
    """Return the document in a sound text file. Raise an error for any other."""
    info = _info(data)
    if info.version < R2000.decode() and b"\nLWPOLYLINE" in data:
        raise ValueError("this version has no such entity")
    return read(io.TextIOWrapper(io.BytesIO(in_encoding(data, info.encoding)), info.encoding, "surrogateescape"))


def _without_breaks(tags: Iterable[DXFTag]) -> Iterator[DXFTag]:
    """Yield a binary file's tags with a space for each line break, which a text file could not hold."""
    for tag in tags:
        broken = isinstance(tag.value, str) and ("\n" in tag.value or "\r" in tag.value)
        yield DXFTag(tag.code, " ".join(tag.value.splitlines())) if broken else tag


def _unpadded(data: bytes) -> bytes:
    """Return the file without the spaces that some programs put at the end of every line."""
    padded = re.search(rb"^SECTION[ \t]+\r?$", data[:65536], re.MULTILINE)
    return b"\n".join(line.rstrip() for line in data.split(b"\n")) if padded else data


def stored_record(document: Drawing) -> dict[str, Any]:
    """Return what Aislewright recorded in a drawing that it wrote."""
    record: Any = document.rootdict.get(RECORD_KEY)
    try:
        return dict(json.loads("".join(tag.value for tag in record.tags)))
    except (AttributeError, TypeError, ValueError):
        return {}
