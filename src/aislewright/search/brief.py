"""What a search is asked: where to build, for which demand, how much to hold, and among which layouts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from aislewright.evaluation.figures import access_to, stranded, too_many_skus
from aislewright.geometry.shapes import main_angle
from aislewright.layout.fill import Ground
from aislewright.layout.new import shared_positions
from aislewright.model import registry
from aislewright.model.blueprint import Blueprint
from aislewright.model.demand import Demand
from aislewright.model.design import Design, Origin
from aislewright.model.errors import InputError
from aislewright.model.sizes import Sizes, parse_sizes
from aislewright.picking.locations import Access
from aislewright.picking.method import Method
from aislewright.search.candidates.new_building import GivenSite, NewBuilding, Premises
from aislewright.search.candidates.spaces.blocks import Blocks, blocks
from aislewright.search.candidates.spaces.drawn import moved, turned
from aislewright.search.candidates.spaces.fans import fans
from aislewright.search.candidates.spaces.space import Bounds, Space
from aislewright.survey.stored import blueprints_of, site_of

GivenSizes = Mapping[str, float | str | None]
_NEW_BUILDING_LOCATIONS = 1000
_SHELL_FILL = 0.85


@dataclass(frozen=True)
class Plan:
    """A drawn plan or an empty shell, made ready for a search."""

    design: Design
    ground: Ground
    drawn: Blueprint
    access: Access | None
    """The drawn locations, or None in an empty shell."""
    room: int
    """The locations drawn, or in an empty shell, those that plain rows would hold."""
    pick_share: float
    """The share of them that is low enough to pick from."""

    @classmethod
    def of(cls, design: Design, method: Method) -> Self:
        """Check that a plan can be searched."""
        access = access_to(design, method) if len(design.racks) else None
        if design.storage.empty:
            raise InputError(
                "No floor is left for a new layout; mark where racks may stand with --layer storage=NAME, or narrow "
                "the aisles."
            )
        ground = Ground(site_of(design))
        drawn = blueprints_of(design, ground)[0]
        if access is not None:
            return cls(design, ground, drawn, access, len(access.reached), len(access) / len(access.reached))
        plain = max(
            (ground.fill(space.blueprint({}, ground)) for space in blocks(most=1)), key=lambda layout: layout.bays.size
        )
        if not plain.bays.size:
            raise InputError(
                "No row of racks fits on this floor; check --drawing-units, or make racks and aisles smaller."
            )
        reached = Access(plain, method)
        if (depot := reached.stranded_depot()) is not None:
            raise stranded(design, depot)
        return cls(design, ground, drawn, None, len(reached.reached), len(reached) / len(reached.reached))


def _pick_share(plan: Plan | None, method: Method, sizes: GivenSizes) -> float:
    levels = Sizes.of(parse_sizes(sizes)).levels
    return plan.pick_share if plan else min((method.pick_levels or levels) / levels, 1.0)


def usual_skus(plan: Plan | None, capacity: int | str | None, method: Method, sizes: GivenSizes) -> int:
    """How many SKUs to generate if the user does not say: one for each location that has to be there to pick from."""
    return max(int(capacity_of(capacity, _usual_capacity(plan)) * _pick_share(plan, method, sizes) + 1e-9), 1)


def _usual_capacity(plan: Plan | None) -> int:
    if plan is None:
        return _NEW_BUILDING_LOCATIONS
    return plan.room if plan.access is not None else math.ceil(_SHELL_FILL * plan.room)


def capacity_of(capacity: int | str | None, whole: int) -> int:
    """A count of locations, from a count or from a percentage of `whole`."""
    text = str("100%" if capacity is None else capacity).strip()
    try:
        count = math.ceil(float(text[:-1]) * whole / 100 - 1e-9) if text.endswith("%") else int(text)
    except (OverflowError, ValueError):
        count = 0
    if not 1 <= count <= 10_000_000:
        raise InputError(f"{capacity!r} is not a capacity; give a count of locations, or a percentage such as 95%.")
    return count


def required_capacity(
    plan: Plan | None,
    demand: Demand,
    capacity: int | str | None,
    method: Method,
    sizes: GivenSizes,
    of_default_skus: bool,
) -> int:
    """The locations that every layout has to hold: by default as many as drawn, or else just enough for the SKUs."""
    skus = len(demand.skus)
    least = math.ceil(skus / _pick_share(plan, method, sizes) - 1e-9)
    if plan and plan.access is not None and skus > len(plan.access):
        raise too_many_skus(demand, len(plan.access), method)
    racked = plan and plan.access is not None
    needed = capacity_of(capacity, _usual_capacity(plan) if racked or of_default_skus else least)
    if needed < least:
        raise InputError(
            f"A capacity of {needed:,} locations is too small for {skus:,} SKUs; raise --capacity, or use fewer SKUs."
        )
    return needed


def premises_of(
    plan: Plan | None,
    capacity: int,
    sizes: GivenSizes,
    depots: Sequence[float | tuple[float, float]],
    bounds: Bounds,
    resize: bool,
) -> Premises:
    """The plan's site, or a new building."""
    given = parse_sizes(sizes)
    if plan is not None:
        if given or depots:
            raise InputError(
                "Sizes and depot positions here are for a new building; for a plan, give them where it is read."
            )
        return GivenSite(plan.ground, plan.design)
    for name, least, most in (("aspect", 0.02, 50), ("area", 1, 1e7)):
        if name in bounds and not least <= bounds[name][0] <= bounds[name][1] <= most:
            raise InputError(f"The bound on {name} is out of range; keep it from {least:g} to {most:g}.")
    all_sizes, positions = Sizes.of(given), shared_positions(depots) if depots else ()
    origin = Origin(assumptions=all_sizes.assumed(given))
    return NewBuilding(all_sizes, capacity, positions, origin, resize and "area" not in bounds, "aspect" not in bounds)


def spaces_of(plan: Plan | None, vary: str, space: str | None, default_search: bool) -> tuple[list[Space], list[Space]]:
    """The conventional spaces from which the baseline comes if no racks are drawn, and the spaces to search."""
    if vary not in ("all", "angles"):
        raise InputError(f"Cannot vary {vary!r}; give --vary all or --vary angles.")
    if vary == "angles" and space:
        raise InputError(
            "--vary angles keeps the drawn cross aisles, and --space draws new ones; leave out one of them."
        )
    racked = plan is not None and plan.access is not None
    conventional = [] if racked else blocks(most=1) if vary == "angles" else blocks()
    own: list[Space] = [Blocks(1, slanted=True)]
    if plan and racked:
        wall = main_angle(plan.ground.perimeter)
        own = turned(plan.drawn, wall) + (moved(plan.drawn, wall) if vary == "all" else [])
    if vary == "angles":
        return conventional, own if default_search else own[:1]
    if space or not default_search:
        return conventional, registry.configured("space", space or "gabak")()
    slanted: list[Space] = [Blocks(2, slanted=True), Blocks(2, turned=True, slanted=True), Blocks(3, slanted=True)]
    return conventional, own + (blocks() if racked else []) + fans() + slanted
