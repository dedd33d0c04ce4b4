"""Open a DXF document: strictly if that works, and otherwise with repairs."""

import io
import json
import logging
from typing import Any

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.filemanagement import dxf_stream_info, read
from ezdxf.lldxf.tagger import binary_tags_loader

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
    """The document, and what had to be repaired; or None if ezdxf cannot make sense of it."""
    try:
        if data.startswith(_BINARY):
            return Drawing.load(binary_tags_loader(data)), ()
        encoding = dxf_stream_info(io.TextIOWrapper(io.BytesIO(data), "utf-8", "ignore")).encoding
        return read(io.TextIOWrapper(io.BytesIO(data), encoding, "surrogateescape")), ()
    except Exception:  # a damaged file can fail anywhere in ezdxf, with any error
        try:
            document, auditor = recover.read(io.BytesIO(data))
        except Exception:
            return None
    return document, (f"The drawing has faults and was read with repairs ({len(auditor.fixes)} made).",)


def stored_record(document: Drawing) -> dict[str, Any]:
    """What Aislewright recorded in a drawing that it wrote."""
    record: Any = document.rootdict.get(RECORD_KEY)
    try:
        return dict(json.loads("".join(tag.value for tag in record.tags)))
    except (AttributeError, TypeError, ValueError):
        return {}
