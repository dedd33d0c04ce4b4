"""Read a DXF drawing."""

import gc
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.document import Drawing
from ezdxf.filemanagement import dxf_file_info
from ezdxf.sections.acdsdata import acis_entity_handle, get_acis_data

from aislewright.formats.blocks import HEADER_UNITS, Block, Expansion, shows_changes
from aislewright.formats.dxf.document import check_whole, open_document, stored_record
from aislewright.formats.dxf.encoding import decoded
from aislewright.formats.dxf.entities import block_of, true_name
from aislewright.formats.dxf.plain import Plain, split_plain
from aislewright.formats.gis.features import sketch_of
from aislewright.formats.gis.layers import read_tables
from aislewright.formats.record import Record, parse_record
from aislewright.model.errors import InputError
from aislewright.model.site import Origin
from aislewright.survey.choices import Choices
from aislewright.survey.sketch import Sketch
from aislewright.survey.survey import Survey, survey

_NO_RECORD = Record({}, Origin())


def read_dxf(path: Path, choices: Choices) -> Survey:
    """Survey everything in the model space, with blocks expanded."""
    with collector_paused():
        sketch, record = _sketch(path)
        gc.collect(0)  # frees the document, which is all in the youngest generation
        found = survey(sketch, choices)
    design = record.migrated(found.design)
    return replace(found, design=design, source=replace(sketch, rules=design.rules))


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause Python's garbage collector, which would walk a large drawing's millions of objects again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _sketch(path: Path) -> tuple[Sketch, Record]:
    """Return a DXF file's sketch with its unit, and what Aislewright recorded in it, which may be nothing."""
    data = path.read_bytes()
    check_whole(data)
    rest, plain = split_plain(data)
    opened = open_document(rest)
    if opened and not plain.belongs_to(opened[0].modelspace()):
        opened, plain = open_document(data), Plain([], [], [])
    if opened is None:
        return _read_with_gdal(path), _NO_RECORD
    document, repairs = opened
    sketch, notes = expand(document, {}, plain.block(document))
    unit = HEADER_UNITS.get(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in data else None
    stored = stored_record(document)
    record = parse_record(stored) if stored else _NO_RECORD
    origin = record.origin
    origin = replace(origin, drawing=zlib.compress(data, 1), assumptions=(*origin.assumptions, *repairs, *notes))
    sketch = replace(sketch, sizes=record.sizes, origin=origin, types=record.types, rules=record.rules)
    return replace(sketch, unit=origin.drawing_units if stored else unit), record


def _attach_solids(document: Drawing) -> None:
    """Hand each 3D solid its data. Left to itself, ezdxf searches all records for each one."""
    for record in document.acdsdata.acdsrecords:
        solid: Any = document.entitydb.get(acis_entity_handle(record))
        if solid is not None and (chunks := get_acis_data(record)):
            solid.sab = b"".join(chunks)


def expand(
    document: Drawing, left_out: Mapping[str, Counter[str]], more: Block | None = None
) -> tuple[Sketch, tuple[str, ...]]:
    """Return (the sketch of the model space with its blocks expanded, notes on what was left out).

    `left_out` counts the entities that each block has lost already, by type. `more` belongs to the model space too.
    """
    _attach_solids(document)
    layouts = {decoded(layout.name).casefold(): layout for layout in document.blocks}

    def block_in(layout: Any) -> Block:
        block = replace(block_of(layout), name=true_name(layout.block_record))
        block.unreadable.update(left_out.get(layout.block_record.dxf.name, {}))
        return block

    def load(name: str) -> Block | None:
        layout = layouts.get(name.casefold())
        external = layout is not None and layout.block_record.is_xref and not len(layout)
        return None if layout is None or external else block_in(layout)

    frozen = {decoded(layer.dxf.name).casefold() for layer in document.layers if layer.is_frozen()}
    off = {decoded(layer.dxf.name).casefold() for layer in document.layers if layer.is_off()}
    expansion = Expansion(load, frozen, off)
    model = block_in(document.modelspace())
    if more:
        model = replace(model, strokes=more.strokes + model.strokes, inserts=more.inserts + model.inserts)
    return expansion.sketch(model), expansion.notes()


def _read_with_gdal(path: Path) -> Sketch:
    """Return the sketch as GDAL reads it. This is the last resort: GDAL skips over faults that stop ezdxf."""
    try:
        sketch = sketch_of(read_tables(path))
        unit = HEADER_UNITS.get(dxf_file_info(path).insert_units)
    except Exception:  # the file has already failed twice, and may fail here in any way
        raise InputError(
            "The drawing is too damaged to read; open it in CAD, run RECOVER, and save it again."
        ) from None
    sketch = sketch.take(~np.array([shows_changes(layer.name) for layer in sketch.layers], bool)[sketch.layer])
    note = "The drawing is damaged and was read with GDAL: frozen layers count as shown, and exports hold no source."
    return replace(sketch, unit=unit, origin=Origin(assumptions=(note,)))
