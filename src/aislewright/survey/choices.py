"""What a user can say about a plan, where guessing is not wanted."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from aislewright.model.errors import InputError
from aislewright.model.site import Depot
from aislewright.model.sizes import parse_sizes
from aislewright.model.units import numbers, unit_name
from aislewright.survey.roles.vocabulary import ROLES


@dataclass(frozen=True)
class Choices:
    """What the user has said about a plan. Coordinates are the drawing's own, and sizes are in metres."""

    drawing_units: str | None = None
    layers: tuple[tuple[str, str], ...] = ()
    """Pairs of role and pattern. A later pair wins."""
    depots: tuple[Depot, ...] = ()
    window: tuple[float, ...] = ()
    sizes: Mapping[str, float] = field(default_factory=dict)
    row: int | None = None
    """Which design of a search's log, from 1. The last one if it is not given."""

    @classmethod
    def parse(
        cls,
        drawing_units: str | None = None,
        layers: Mapping[str, str | Sequence[str]] | Iterable[str] = (),
        depots: Iterable[str | Sequence[float]] = (),
        window: str | Sequence[float] | None = None,
        row: int | None = None,
        **sizes: float | str | None,
    ) -> Self:
        """Return choices from what people type: `rack=RACK*`, `52,2`, `2.7m`, or the same as mappings and numbers."""
        corners = numbers(window, "--window X0,Y0,X1,Y1", 4) if window else ()
        return cls(
            unit_name(drawing_units) if drawing_units else None,
            _layer_rules(layers),
            parse_depots(depots),
            (*map(min, corners[:2], corners[2:]), *map(max, corners[:2], corners[2:])),
            parse_sizes(sizes),
            row,
        )

    def over(self, other: "Choices") -> "Choices":
        """Return these choices, with whatever they leave unset taken from `other`, except for `row`."""
        return Choices(
            self.drawing_units or other.drawing_units,
            (*(rule for rule in other.layers if rule not in self.layers), *self.layers),
            self.depots or other.depots,
            self.window or other.window,
            {**other.sizes, **self.sizes},
            self.row,
        )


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
