"""A new rectangular building with a named layout."""

from collections.abc import Sequence

from aislewright.layout.building import FRONT_MIDDLE, check_bay_count
from aislewright.layout.frame import Frame
from aislewright.layout.resize import Builder
from aislewright.layout.templates import template as template_named
from aislewright.model.design import Design, under_rules
from aislewright.model.errors import InputError
from aislewright.model.racking import Rules
from aislewright.model.site import Origin
from aislewright.model.sizes import Sizes, parse_sizes
from aislewright.model.tables import design_of
from aislewright.model.typed import numbers
from aislewright.model.units import LONGEST_SIDE, to_metres

_MOST_LOCATIONS = 2_000_000


def new(
    template: str,
    *,
    width: float | str | None = None,
    depth: float | str | None = None,
    locations: int | None = None,
    aspect: float = 0.5,
    blocks: int = 2,
    depots: Sequence[float | tuple[float, float]] = (FRONT_MIDDLE,),
    truck: str | None = None,
    **sizes: float | str | None,
) -> Design:
    """Return a building of a given `width` and `depth`, or else just large enough for `locations` (default 1,000).

    `aspect` is depth over width, and `blocks` counts those of `multi-block`. Each depot is a position around the
    building, clockwise from 0 at the top left corner to 1, or a pair of position and share. The sizes and `truck` are
    those of `read`.

    >>> new("chevron", width="60m", depth="30m", levels=1)
    <Design: 1,800 m², 150 bays, 150 locations>
    """
    draw, given = template_named(template, blocks), Rules.of(truck).for_new(parse_sizes(sizes))
    all_sizes = Sizes.of(given)
    origin = Origin(assumptions=all_sizes.assumed(given))
    builder = Builder(lambda ground: draw(Frame.facing_depot(ground)), all_sizes, shared_positions(depots), origin)
    wanted = 1000 if locations is None else locations
    if not (0.02 <= aspect <= 50 and 1 <= blocks <= 100 and 1 <= wanted <= _MOST_LOCATIONS):
        raise InputError(
            f"Give --aspect from 0.02 to 50, --blocks from 1 to 100 and --locations from 1 to {_MOST_LOCATIONS:,}."
        )
    if locations is not None and (width is not None or depth is not None):
        raise InputError("A building is sized by --locations or by --width and --depth; leave out one or the other.")
    sides = [None if side is None else to_metres(side, below=LONGEST_SIDE) for side in (width, depth)]
    if width is not None or depth is not None:
        across = (sides[1] or 0.0) / aspect if sides[0] is None else sides[0]
        deep = across * aspect if sides[1] is None else sides[1]
        check_bay_count(across, deep, all_sizes)
        layout = builder.build(across, deep)
    else:
        layout = builder.fit(wanted, aspect)
    if not layout.bays.size:
        raise InputError("No bay fits into this building; make it larger, or the racks and aisles smaller.")
    return under_rules(design_of(layout), Rules.of(truck), keep_aisle=True)


def shared_positions(depots: Sequence[float | str | tuple[float, float]]) -> list[tuple[float, float]]:
    """Return checked (position, share) pairs, which may be typed as `POSITION,SHARE`. One without a share gets 1."""
    given = ([depot] if isinstance(depot, int | float) else depot for depot in depots)
    read = ((*numbers(depot, "--depot-at 0.625 or 0.625,SHARE", 1, 2), 1.0) for depot in given)
    pairs = [(values[0], values[1]) for values in read]
    if not pairs or not all(0 <= position <= 1 and share > 0 for position, share in pairs):
        raise InputError(
            "A new building's depot is a position from 0 to 1, clockwise from the top left corner, and perhaps a "
            f"share above 0; --depot-at {FRONT_MIDDLE} is the middle of the front."
        )
    return pairs
