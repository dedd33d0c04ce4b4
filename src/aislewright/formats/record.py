"""What every file that Aislewright writes records beside its geometry."""

import base64
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.site import Dock, Origin
from aislewright.model.sizes import parse_sizes
from aislewright.model.units import unit_name

FORMAT_VERSION = 1
DAMAGED = "Aislewright's own record in this file is damaged; export the design again."


def check_version(version: object) -> None:
    """Raise InputError unless this is a format version that this release can read."""
    if not isinstance(version, int) or version < 1:
        raise InputError(f"{version!r} is not a format version; write a whole number, such as {FORMAT_VERSION}.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"The file has format version {version}, and this release reads up to {FORMAT_VERSION}; "
            "upgrade Aislewright."
        )


def record_of(design: Design, with_drawing: bool) -> dict[str, Any]:
    """Return a design's sizes and origin as plain values for JSON. The path of its source is left out, as private."""
    origin = design.origin if with_drawing else replace(design.origin, drawing=b"", rack_handles=(), drawn_shell=())
    plain = asdict(origin) | {"drawing": base64.b64encode(origin.drawing).decode("ascii")}
    del plain["path"], plain["file_units"]
    return {"version": FORMAT_VERSION, "sizes": asdict(design.sizes), **plain}


def parse_record(record: Mapping[str, Any]) -> tuple[dict[str, float], Origin]:
    """Return (sizes by name, origin) from a record that `record_of` made."""
    check_version(record.get("version"))
    try:
        return parse_sizes(record["sizes"]), Origin(
            drawing_units=unit_name(record["drawing_units"]),
            assumptions=tuple(map(str, record["assumptions"])),
            drawing=base64.b64decode(record["drawing"]),
            rack_handles=tuple(map(str, record["rack_handles"])),
            drawn_shell=tuple(map(float, record["drawn_shell"])),
            layers=tuple((str(role), str(pattern)) for role, pattern in record["layers"]),
            window=tuple(map(float, record["window"])),
            docks=tuple(Dock(*map(float, dock)) for dock in record.get("docks", ())),
        )
    except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
        raise InputError(DAMAGED) from None
