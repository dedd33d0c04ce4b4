"""The edits that a person can make, as values that can be stored and made again."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import shapely

from aislewright.layout.editing import dividing, regions, ways, zones
from aislewright.layout.editing.draft import Draft, ground_to_edit
from aislewright.layout.naming import as_change_of, as_proposal
from aislewright.model.blueprint import Point
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import InputError
from aislewright.model.site import Layout
from aislewright.model.sizes import ROW_SIZES, parse_sizes
from aislewright.model.tables import design_of
from aislewright.model.typed import number, numbers


class _Kind(NamedTuple):
    make: Callable[..., Draft]
    needs: tuple[str, ...]
    may_have: tuple[str, ...] = ()


_KINDS = {
    "cut": _Kind(dividing.with_cut, ("ends",)),
    "move": _Kind(dividing.with_cross_aisle_moved, ("at", "ends")),
    "close": _Kind(dividing.without_cross_aisle, ("at",)),
    "turn": _Kind(regions.with_region_turned, ("at", "angle")),
    "template": _Kind(zones.with_template, ("name",), ("at",)),
    "refill": _Kind(regions.with_type_refilled, (), ("name", "sizes")),
    "tunnel": _Kind(ways.with_tunnel, ("at",)),
    "close-tunnel": _Kind(ways.without_tunnel, ("at",)),
    "one-way": _Kind(ways.with_one_way, ("at", "angle")),
    "two-way": _Kind(ways.with_two_way, ("at",)),
}


class Edit(NamedTuple):
    """One change to a layout. It names its place by a point in the design's coordinates, in metres."""

    do: str
    at: Point | None = None
    ends: tuple[Point, Point] | None = None
    angle: float | None = None
    """In degrees, counter-clockwise from +x."""
    name: str | None = None
    """Of a template, or of a rack type."""
    sizes: tuple[tuple[str, float], ...] | None = None
    """Pairs of one of `ROW_SIZES` and its length in metres."""

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Edit":
        """Return the edit that some plain values describe, as a project or a program gives them."""
        if not isinstance(values, Mapping) or str(values.get("do")) not in _KINDS:
            raise InputError(f"An edit says what to do; give its key `do` one of {', '.join(_KINDS)}.")
        kind, given = _KINDS[values["do"]], values.keys() - {"do"}
        if not {*kind.needs} <= given <= {*kind.needs, *kind.may_have}:
            keys = " and ".join([*kind.needs, *(f"perhaps {key}" for key in kind.may_have)])
            raise InputError(f"The edit {values['do']} has the wrong keys; give it {keys}.")
        return cls(values["do"], **{key: _READERS[key](values[key]) for key in given})

    def moved(self, move: Callable[[float, float], Point]) -> "Edit":
        """Return the edit with each of its points in another place."""
        ends = self.ends and (move(*self.ends[0]), move(*self.ends[1]))
        return self._replace(at=self.at and move(*self.at), ends=ends)

    def to_dict(self) -> dict[str, Any]:
        """Return the plain values that `of` reads."""
        values = {key: value for key, value in self._asdict().items() if value is not None}
        return values | ({"sizes": dict(self.sizes)} if self.sizes else {})


def _point(values: Any) -> Point:
    x, y = numbers(values, "[x, y]", 2)
    return x, y


def _ends(values: Any) -> tuple[Point, Point]:
    if isinstance(values, str) or not isinstance(values, Iterable) or len(points := list(values)) != 2:
        raise InputError(f"Cannot read {values!r} as two ends; write them as [[x, y], [x, y]].")
    return _point(points[0]), _point(points[1])


def _angle(value: Any) -> float:
    return number(value, "The angle", below=361, like="an angle in degrees, such as 45")


def _sizes(values: Any) -> tuple[tuple[str, float], ...] | None:
    if not isinstance(values, Mapping) or not values.keys() <= {*ROW_SIZES}:
        raise InputError(f"Cannot read {values!r} as sizes; give lengths for some of {', '.join(ROW_SIZES)}.")
    return tuple(sorted(parse_sizes(values).items())) or None


_READERS: dict[str, Callable[[Any], Any]] = {"at": _point, "ends": _ends, "angle": _angle, "name": str, "sizes": _sizes}


@lru_cache(maxsize=256)  # a list of edits that has grown by one is made again from its start
def made(draft: Draft, change: Edit) -> Draft:
    """Return a draft after one edit, with notes on that edit alone. If it changes nothing, the layout is the same."""
    kind = _KINDS[change.do]
    try:
        after = kind.make(replace(draft, notes=()), *(getattr(change, key) for key in (*kind.needs, *kind.may_have)))
    except shapely.errors.GEOSException:
        raise InputError("The aisles would be too tangled there; make this edit a little to one side.") from None
    if lost := set(draft.layout.bays.rack_type.tolist()) - set(after.layout.bays.rack_type.tolist()):
        raise InputError(
            f"That would leave no bay of {draft.layout.site.type_names[lost.pop()]}; edit less of its zone."
        )
    return after


def all_made(draft: Draft, changes: Iterable[Edit]) -> tuple[Draft, list[str]]:
    """Return (a draft after some edits, the notes of them all). An error or a note says which edit it is about."""
    notes: list[str] = []
    for count, change in enumerate(changes, 1):
        try:
            draft = made(draft, change)
        except InputError as error:
            raise InputError(f"Edit {count} ({change.do}) cannot be made. {error}") from None
        notes += [f"Edit {count} ({change.do}): {note}" for note in draft.notes]
    return draft, notes


def as_design(today: Design, layout: Layout, notes: Iterable[str] = ()) -> Design:
    """Return a changed layout as a proposal in today's names, with some more assumptions."""
    design = as_change_of(today, layout) if len(today.racks) else as_proposal(design_of(layout))
    return replace(design, origin=replace(design.origin, assumptions=(*design.assumptions, *notes)))


def edit(design: Design, *edits: Mapping[str, Any]) -> Design:
    """Return a design after some edits, each a mapping whose `do` says what is done, as in a project.

    An edit changes what it names and nothing else. If it has to do more, the design's `assumptions` say so.

    >>> from aislewright import new
    >>> hall = new("one-block", width=60, depth=40)
    >>> cut = edit(hall, {"do": "cut", "ends": [[2, 20], [58, 20]]}, {"do": "turn", "at": [30, 30], "angle": 0})
    >>> sorted(cut.regions["angle"])
    [0.0, 90.0]
    """
    changes = [Edit.of(values) for values in edits]
    layout = layout_of(design)
    start = Draft.of(layout, ground_to_edit(design), layout.bays)
    draft, notes = all_made(start, changes)
    return design if draft.layout is start.layout else as_design(design, draft.layout, notes)
