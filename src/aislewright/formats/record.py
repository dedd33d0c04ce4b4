"""What every file that Aislewright writes records beside its geometry."""

import base64
import re
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, NamedTuple, Self

import shapely

from aislewright.geometry.shapes import grow
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.bays import Bin
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.racking import RackType, Rules
from aislewright.model.site import Dock, FormerBay, Origin
from aislewright.model.sizes import Sizes, parse_sizes
from aislewright.model.units import drawing_unit

FORMAT_VERSION, _WITH_ROLES = 2, 3
"""The version that files are written in. A design that says which bins are pick faces, or how large, needs the next."""
DAMAGED = "Aislewright's own record in this file is damaged; export the design again."


class Record(NamedTuple):
    """What a file says of a design, beside its geometry."""

    sizes: Mapping[str, float]
    origin: Origin
    types: tuple[RackType, ...] = ()
    rules: Rules = Rules()
    version: int = FORMAT_VERSION

    @classmethod
    def of(cls, design: Design) -> Self:
        """Return the record of a design."""
        return cls(asdict(design.sizes), design.origin, design.rack_types, design.rules)

    def migrated(self, design: Design) -> Design:
        """Return a design that was read with this record. Version 1 did not say whether a building was generated."""
        if self.version > 1 or len(design.obstacles) or len(design.floor) != 1 or len(design.storage) != 1:
            return design
        plain = shapely.box(0, 0, *design.floor.total_bounds[2:])
        shapes = [plain, grow(plain, -design.sizes.perimeter_width)]
        generated = (
            shapely.hausdorff_distance(shapes, [*design.floor.geometry, *design.storage.geometry]) < 1e-3
        ).all()
        return replace(design, rules=Rules(buildable=not generated or bool(self.origin.drawing)))


def check_version(version: object) -> None:
    """Raise InputError unless this is a format version that this release can read."""
    if not isinstance(version, int) or version < 1:
        raise InputError(f"{version!r} is not a format version; write a whole number, such as {FORMAT_VERSION}.")
    if version > _WITH_ROLES:
        raise InputError(
            f"The file has format version {version}, and this release reads up to {_WITH_ROLES}; upgrade Aislewright."
        )


def record_of(design: Design, with_drawing: bool) -> dict[str, Any]:
    """Return a design's sizes and origin as plain values for JSON. The path of its source is left out, as private."""
    origin = design.origin if with_drawing else replace(design.origin, drawing=b"", rack_handles=(), drawn_shell=())
    plain = vars(origin) | {"drawing": base64.b64encode(origin.drawing).decode("ascii")}
    plain["assumption_keys"] = [[one.key, int(one.weight), one.answered_by] for one in design.assumptions]
    del plain["path"], plain["bin_files"], plain["file_units"]
    types = [{**kind._asdict(), "sizes": asdict(kind.sizes)} for kind in design.rack_types]
    has_roles = any(kind.pick_levels or kind.listed_pick_levels is not None for kind in design.rack_types)
    has_roles |= any(one.size for bins in origin.bins.values() for one in bins)
    if not has_roles:
        plain["bins"] = {bay: [one[:3] for one in bins] for bay, bins in origin.bins.items()}
    more = {"rack_types": types, "rules": asdict(design.rules)}
    return {"version": _WITH_ROLES if has_roles else FORMAT_VERSION, "sizes": asdict(design.sizes), **plain, **more}


def parse_record(record: Mapping[str, Any]) -> Record:
    """Return what `record_of` wrote, in this release or an earlier one."""
    check_version(record.get("version"))
    try:
        origin = Origin(
            drawing_units=drawing_unit(record["drawing_units"]),
            assumptions=_assumptions_in(record),
            drawing=base64.b64decode(record["drawing"]),
            rack_handles=tuple(map(str, record["rack_handles"])),
            drawn_shell=tuple(map(float, record["drawn_shell"])),
            layers=tuple((str(role), str(pattern)) for role, pattern in record["layers"]),
            window=tuple(map(float, record["window"])),
            docks=tuple(Dock(*map(float, dock)) for dock in record.get("docks", ())),
            exits=tuple((float(x), float(y)) for x, y in record.get("exits", ())),
            bin_names={str(usual): str(own) for usual, own in record.get("bin_names", {}).items()},
            aisle_names={str(bay): str(aisle) for bay, aisle in record.get("aisle_names", {}).items()},
            bins={str(bay): tuple(_bin(*one) for one in bins) for bay, bins in record.get("bins", {}).items()},
            unplaced_bins=tuple(map(str, record.get("unplaced_bins", ()))),
            station_bins=tuple(map(str, record.get("station_bins", ()))),
            is_proposal=bool(record.get("is_proposal")),
            former_bays={str(name): _former_bay(*bay) for name, bay in record.get("former_bays", {}).items()},
        )
        stored, rules = record.get("rack_types", ()), record.get("rules", {})
        types = tuple(map(_rack_type, stored))
        given = Rules.of(rules.get("truck"), rules.get("exit_distance"))
        rules = replace(given, buildable=bool(rules.get("buildable", True)))
        return Record(parse_sizes(record["sizes"]), origin, types, rules, record["version"])
    except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
        raise InputError(DAMAGED) from None


def _bin(name: Any, level: Any, place: Any, role: Any = "", size: Any = ()) -> Bin:
    return Bin(str(name), int(level), float(place), str(role), tuple(map(float, size)))


def _rack_type(stored: Mapping[str, Any]) -> RackType:
    levels = (None if stored.get(name) is None else int(stored[name]) for name in ("pick_levels", "listed_pick_levels"))
    return RackType(str(stored["name"]), Sizes.of(parse_sizes(stored["sizes"])), *levels)


def _former_bay(rack_type: Any, names: Any, levels: Any) -> FormerBay:
    if len(names) != len(levels):
        raise ValueError
    return FormerBay(str(rack_type), tuple(map(str, names)), tuple(map(int, levels)))


def _assumptions_in(record: Mapping[str, Any]) -> tuple[Assumption, ...]:
    sentences = [str(sentence) for sentence in record["assumptions"]]
    if "assumption_keys" not in record:
        return tuple(map(_migrated_assumption, sentences))
    return tuple(
        Assumption(sentence, str(key), Weight(weight), map(str, answered_by))
        for sentence, (key, weight, answered_by) in zip(sentences, record["assumption_keys"], strict=True)
    )


def _migrated_assumption(sentence: str) -> Assumption:
    """Return a sentence that release 0.1 or 0.2 stored, with the key that its fixed wording stands for."""
    settings = [flag.replace("-", "_") for flag in re.findall(r"--([a-z-]+)", sentence)]
    if sentence.startswith("Assumed "):
        return Assumption(sentence, "sizes", Weight.GUESS, settings)
    if guessed := [name for name in settings if name in ("levels", "depot")]:
        return Assumption(sentence, guessed[0], Weight.GUESS, guessed)
    return Assumption(sentence, "plan")
