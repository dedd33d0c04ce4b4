"""What ezdwg finds in a DWG file. Blocks go by their handles, since anonymous ones all have the same name."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import ezdwg

from aislewright.model.errors import InputError

MODEL_SPACE = 0
_IN_PAPER_SPACE, _IN_MODEL_SPACE = 1, 2
_STRUCTURE = ("BLOCK", "ENDBLK", "SEQEND", "VERTEX", "DIM_", "OLEFRAME", "LONG_TRANSACTION")
_COPY_OF = b"\x46\x01\x00\x05"
"""How the extended data of a dynamic block's copy begins: the number 1, then the handle of the block."""


class Entity(NamedTuple):
    """An entity's type and values. It has none if ezdwg cannot decode it."""

    kind: str
    values: Mapping[str, Any]
    handle: int


class Contents(NamedTuple):
    """The tables and entities of a drawing."""

    units: int
    """The value of $INSUNITS."""
    layers: Mapping[str, Mapping[str, Any]]
    blocks: Mapping[int, Mapping[str, Any]]
    entities: Mapping[int, list[Entity]]
    """By their owner: `MODEL_SPACE`, a block, or the reference whose attributes they are."""
    referred: Mapping[int, int]
    """The block of each reference."""
    originals: Mapping[int, int]
    """The dynamic block of which an anonymous one is a copy."""
    clips: int
    """How many references are clipped. Their boundaries cannot be read."""


def contents_of(path: Path) -> Contents:
    """Return what a DWG file holds outside its paper space."""
    try:
        return _contents(str(path))
    except BaseException as error:  # a panic in ezdwg's compiled core is no Exception
        if isinstance(error, KeyboardInterrupt | MemoryError):
            raise
        raise InputError(
            "This DWG file is damaged, or of a version that cannot be read; save it from CAD as DXF."
        ) from None
    finally:
        ezdwg.clear_decode_caches()


def _contents(path: str) -> Contents:
    document, raw = ezdwg.read(path), ezdwg.raw
    blocks = {block["handle"]: block for block in raw.decode_write_blocks(path)}
    model = {handle for handle, block in blocks.items() if block["name"].casefold() == "*model_space"}
    headers = raw.list_object_headers_with_type(path)
    found = {handle: Entity(kind, {}, handle) for handle, *_, kind, sort in headers if sort == "E"}
    found |= {one.handle: Entity(one.dxftype, one.dxf, one.handle) for one in document.entities().query()}
    entities: defaultdict[Any, list[Entity]] = defaultdict(list)
    for entity in found.values():
        mode, owner = document.entity_placement(entity.handle) or (_IN_MODEL_SPACE, None)
        if entity.kind == "ATTRIB":
            entities[entity.values.get("owner_handle") or owner].append(entity)
        elif mode != _IN_PAPER_SPACE and not entity.kind.startswith(_STRUCTURE):
            entities[MODEL_SPACE if mode == _IN_MODEL_SPACE or owner in model else owner].append(entity)
    named = {block["name"]: handle for handle, block in blocks.items() if not block["name"].startswith("*")}
    referred = {one.handle: named[one.values["name"]] for one in found.values() if one.values.get("name") in named}
    arrays = [one.handle for one in found.values() if one.kind == "MINSERT"]
    if arrays:
        for handle, others in raw.decode_object_handle_stream_refs(path, arrays):
            if candidates := [other for other in others if other in blocks and other not in model]:
                referred[handle] = candidates[-1]  # an earlier one is its owner
    referred |= {handle: block for handle, _, block, _ in raw.decode_insert_write_properties(path) if block in blocks}
    anonymous = [handle for handle, block in blocks.items() if block["name"].upper().startswith("*U")]
    records = raw.read_object_records_by_handle(path, anonymous) if anonymous else ()
    originals = {handle: one for handle, *_, data in records if (one := original_in(bytes(data), named.values()))}
    clips = sum("SPATIAL_FILTER" in header[4] for header in headers)
    return Contents(document.insunits or 0, dict(document.layers()), blocks, entities, referred, originals, clips)


def original_in(record: bytes, blocks: Collection[int]) -> int | None:
    """Return the one of `blocks` that a block's record names as its original, or None. A record is a run of bits."""
    for shift in range(8):
        shifted = (int.from_bytes(record) << shift).to_bytes(len(record) + 1)
        for rest in shifted.split(_COPY_OF)[1:]:
            for handle in (int.from_bytes(rest[:8], "big"), int.from_bytes(rest[:8], "little")):
                if handle in blocks:
                    return handle
    return None
