"""What a user can say about a plan, where guessing is not wanted."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, paths_of
from aislewright.model.headings import AnyHeadings, Heading, parse_headings
from aislewright.model.racking import Rules
from aislewright.model.site import Depot
from aislewright.model.sizes import parse_sizes
from aislewright.model.typed import numbers, whole_number
from aislewright.model.units import drawing_unit
from aislewright.survey.matching.choices import FLIPS, PATTERNS, Rule, parse_name_order, parse_rules
from aislewright.survey.roles.pointing import Pointer, pointer_in
from aislewright.survey.roles.vocabulary import ROLES

RackTypeOptions = Mapping[str, Mapping[str, float | str]] | Iterable[str]
_SHORT_NAMES = {"width": "bay_width", "depth": "location_depth"}


class RackTypeChoice(NamedTuple):
    """What the user has said about one rack type."""

    found: str
    """The name that the import gives it."""
    name: str = ""
    """Its new name. That of another type merges it into that one."""
    sizes: Mapping[str, float] = {}
    pick_levels: int | None = None


@dataclass(frozen=True)
class Choices:
    """What the user has said about a plan. Coordinates are the drawing's own, and sizes are in metres."""

    drawing_units: str | None = None
    layers: tuple[tuple[str, str], ...] = ()
    """Pairs of role and pattern: a name, `@X,Y` for a shape, or `like@X,Y` for all like it. A later pair wins."""
    depots: tuple[Depot, ...] = ()
    window: tuple[float, ...] = ()
    sizes: Mapping[str, float] = field(default_factory=dict)
    row: int | None = None
    """Which design of a search's log, from 1. The last one if it is not given."""
    rack_types: tuple[RackTypeChoice, ...] = ()
    rules: Rules = field(default_factory=Rules)
    floor_at: tuple[tuple[float, ...], ...] = ()
    """Points in rooms that are part of the floor."""
    no_floor_at: tuple[tuple[float, ...], ...] = ()
    """Points in rooms that are not."""
    crs: str | None = None
    """The reference system of the drawing's coordinates."""
    bins: tuple[str, ...] = ()
    """The paths of the bin lists that name the drawing's bays, or that continue a plan which is one."""
    columns: tuple[Heading, ...] = ()
    """The headings that are named for the fields of any of the site's tables."""
    flips: tuple[Rule, ...] = ()
    """Where listed bins lie the other way round than they are matched. Two that are the same undo each other."""
    bay_numbers: tuple[Rule, ...] = ()
    bin_names: tuple[str, ...] = ()
    """The fields that follow the aisle in the name of a listed bin, in their order."""

    @classmethod
    def parse(
        cls,
        drawing_units: str | None = None,
        layers: Mapping[str, str | Sequence[str]] | Iterable[str] = (),
        depots: Iterable[str | Sequence[float]] = (),
        window: str | Sequence[float] | None = None,
        row: int | None = None,
        *,
        rack_types: RackTypeOptions = (),
        truck: str | None = None,
        exit_distance: float | str | None = None,
        floor_at: Iterable[str | Sequence[float]] = (),
        no_floor_at: Iterable[str | Sequence[float]] = (),
        crs: str | int | None = None,
        bins: PathLike | Sequence[PathLike] | None = None,
        columns: AnyHeadings = (),
        flips: Iterable[str] = (),
        bay_numbers: Iterable[str] = (),
        bin_names: str | None = None,
        **sizes: float | str | None,
    ) -> Self:
        """Return choices from what people type: `rack=RACK*`, `52,2`, `2.7m`, or the same as mappings and numbers."""
        corners = numbers(window, "--window X0,Y0,X1,Y1", 4) if window else ()
        return cls(
            drawing_unit(drawing_units) if drawing_units else None,
            _layer_rules(layers),
            parse_depots(depots),
            (*map(min, corners[:2], corners[2:]), *map(max, corners[:2], corners[2:])),
            parse_sizes(sizes),
            row,
            parse_rack_types(rack_types),
            Rules.of(truck, exit_distance),
            tuple(numbers(point, "--floor-at X,Y", 2) for point in floor_at),
            tuple(numbers(point, "--no-floor-at X,Y", 2) for point in no_floor_at),
            str(crs) if crs else None,
            tuple(os.fspath(path) for path in paths_of(bins or ())),
            parse_headings(columns),
            parse_rules(flips, "--flip", FLIPS),
            parse_rules(bay_numbers, "--bay-numbers", PATTERNS),
            parse_name_order(bin_names),
        )

    def rack_type(self, name: str) -> RackTypeChoice:
        """Return all that is said about the rack type of this name. A later choice wins."""
        own = [choice for choice in self.rack_types if choice.found.casefold() == name.casefold()]
        new_names = [choice.name for choice in own if choice.name]
        sizes = {size: value for choice in own for size, value in choice.sizes.items()}
        pick_levels = next((choice.pick_levels for choice in reversed(own) if choice.pick_levels), None)
        return RackTypeChoice(name, new_names[-1] if new_names else "", sizes, pick_levels)

    def moved(self, move: Callable[[float, float], tuple[float, float]]) -> Self:
        """Return the choices with each of their points converted to other coordinates. The window is left as it is."""

        def pointing(pattern: str) -> str:
            pointer = pointer_in(pattern)
            return str(Pointer(*move(pointer.x, pointer.y), pointer.alike)) if pointer else pattern

        return replace(
            self,
            layers=tuple((role, pointing(pattern)) for role, pattern in self.layers),
            depots=tuple(Depot(*move(depot.x, depot.y), *depot[2:]) for depot in self.depots),
            floor_at=tuple(move(*point) for point in self.floor_at),
            no_floor_at=tuple(move(*point) for point in self.no_floor_at),
        )

    def drawing_options(self) -> list[str]:
        """Return the words of the options that say how the drawing is read, other than sizes."""

        def listed(values: Sequence[Any]) -> str:
            return ",".join(f"{value:.12g}" for value in values)

        def settings(choice: RackTypeChoice) -> str:
            sizes = (f"{name}={size:.12g}{'' if name == 'levels' else 'm'}" for name, size in choice.sizes.items())
            others = {"pick_levels": choice.pick_levels, "name": choice.name}
            return ",".join([*sizes, *(f"{key}={value}" for key, value in others.items() if value)])

        values: dict[str, Iterable[str | None]] = {
            "--drawing-units": [self.drawing_units],
            "--layer": [f"{role}={pattern}" for role, pattern in self.layers],
            "--depot": [listed(depot[: 3 if len(self.depots) > 1 else 2]) for depot in self.depots],
            "--window": [listed(self.window)],
            "--floor-at": map(listed, self.floor_at),
            "--no-floor-at": map(listed, self.no_floor_at),
            "--crs": [self.crs],
            "--rack-type": [f"{choice.found}:{settings(choice)}" for choice in self.rack_types if settings(choice)],
        }
        return [word for option, given in values.items() for value in given if value for word in (option, value)]

    def over(self, other: "Choices") -> "Choices":
        """Return these choices, with whatever they leave unset taken from `other`, except for `row`."""
        said = (*self.floor_at, *self.no_floor_at)
        return Choices(
            self.drawing_units or other.drawing_units,
            (*(rule for rule in other.layers if rule not in self.layers), *self.layers),
            self.depots or other.depots,
            self.window or other.window,
            {**other.sizes, **self.sizes},
            self.row,
            (*other.rack_types, *self.rack_types),
            self.rules.over(other.rules),
            (*(point for point in other.floor_at if point not in said), *self.floor_at),
            (*(point for point in other.no_floor_at if point not in said), *self.no_floor_at),
            self.crs or other.crs,
            self.bins or other.bins,
            parse_headings((*other.columns, *self.columns)),
            (*(rule for rule in other.flips if rule not in self.flips), *self.flips),
            (*(rule for rule in other.bay_numbers if rule not in self.bay_numbers), *self.bay_numbers),
            self.bin_names or other.bin_names,
        )


def parse_rack_types(given: RackTypeOptions) -> tuple[RackTypeChoice, ...]:
    """Return choices from texts such as `SHELVING:name=Small parts,levels=6`, or from a mapping for each type."""
    if isinstance(given, Mapping):
        typed = [(name, dict(values)) for name, values in given.items()]
    else:
        typed = [_rack_type_text(text) for text in ([given] if isinstance(given, str) else given)]
    choices = []
    for found, values in typed:
        name = str(values.pop("name", "")).strip()
        pick_levels = _pick_levels(values.pop("pick_levels", None))
        sizes = parse_sizes({_SHORT_NAMES.get(key, key): value for key, value in values.items()})
        if "bay_width" in sizes:
            sizes.setdefault("location_width", sizes["bay_width"])
        choices.append(RackTypeChoice(found, name, sizes, pick_levels))
    return tuple(choices)


def _pick_levels(typed: float | str | None) -> int | None:
    levels = None if typed is None else whole_number(typed, "pick_levels")
    if levels is not None and levels < 1:
        raise InputError(f"Nothing can be picked from {levels} levels; give pick_levels=1 or more.")
    return levels


def _rack_type_text(text: str) -> tuple[str, dict[str, float | str]]:
    match = re.fullmatch(r"(.+?):\s*([a-z_-]+=.*)", text, re.DOTALL)
    if not match:
        raise InputError(f"Cannot read --rack-type {text}; write it as TYPE:name=NEW or TYPE:levels=5,aisle_width=3m.")
    settings = (setting.partition("=") for setting in re.split(r",\s*(?=[a-z_-]+=)", match[2]))
    return match[1].strip(), {key.replace("-", "_"): value for key, _, value in settings}


def parse_depots(depots: Iterable[str | Sequence[float]]) -> tuple[Depot, ...]:
    """Return numbered depots from X,Y or X,Y,SHARE. The share is 1 by default."""
    places = [(*numbers(depot, "--depot X,Y or X,Y,SHARE", 2, 3), 1.0)[:3] for depot in depots]
    if any(share <= 0 for _, _, share in places):
        raise InputError("A depot's share of the tours must be above zero; leave out a depot that has none.")
    return tuple(Depot(x, y, share, f"depot {number}") for number, (x, y, share) in enumerate(places, 1))


def _layer_rules(layers: Mapping[str, str | Sequence[str]] | Iterable[str]) -> tuple[tuple[str, str], ...]:
    """Return checked (role, pattern) pairs, from `ROLE=PATTERN` texts or a mapping of roles to patterns."""
    if isinstance(layers, Mapping):
        rules = [
            (role, one) for role, given in layers.items() for one in ([given] if isinstance(given, str) else given)
        ]
    else:
        rules = [rule.partition("=")[::2] for rule in ([layers] if isinstance(layers, str) else layers)]
    for role, pattern in rules:
        if role not in ROLES or not pattern:
            raise InputError(
                f"Cannot read the layer rule {role}={pattern}; write ROLE=NAME, with a role of {', '.join(ROLES)}."
            )
    return tuple(rules)
