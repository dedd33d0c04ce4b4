"""What the studio works from: a plan and orders, each with the choices that it was read with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pyogrio
import pyproj

from aislewright.formats.gis.names import readable
from aislewright.formats.orders import read_orders, read_stock
from aislewright.formats.plans import open_plan
from aislewright.geometry.compiled import Points
from aislewright.geometry.shapes import main_angle
from aislewright.layout.building import FRONT_MIDDLE, building, depots_around
from aislewright.layout.fill import Ground
from aislewright.layout.new import new
from aislewright.layout.standing import ground_of
from aislewright.model import registry
from aislewright.model.bays import NO_BAYS
from aislewright.model.blueprint import Blueprint, Region
from aislewright.model.demand import Demand, generate_orders
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.site import Layout, Origin
from aislewright.model.sizes import Sizes
from aislewright.model.tables import design_of
from aislewright.model.units import metres_in
from aislewright.survey.choices import Choices
from aislewright.survey.survey import Survey

EMPTY = "empty"
_STOCKED = 0.75  # of the drawn locations, so that a layout with more aisles still holds the generated SKUs


@dataclass(frozen=True, eq=False)
class PlanFile:
    """A file, and what was recognised in it."""

    file: Path
    choices: Choices
    survey: Survey
    made: bool = False
    """Whether the studio wrote the file, so that the user has no copy."""

    @classmethod
    def read(cls, file: Path, choices: Choices, made: bool = False) -> Self:
        """Read a file as the commands do."""
        return cls(file, choices, open_plan(file, choices), made)

    @classmethod
    def make(cls, template: str, width: float, depth: float, folder: Path) -> Self:
        """Return a rectangular building, empty or with a named layout."""
        design = _empty(width, depth) if template == EMPTY else new(template, width=width, depth=depth)
        file = folder / f"{template}.gpkg"
        design.write(file)
        return cls.read(file, Choices(), made=True)

    def reread(self, **changes: Any) -> Self:
        """Return the plan with some of its choices changed."""
        choices = replace(self.choices, **changes)
        return replace(self, choices=choices, survey=open_plan(self.file, choices, earlier=self.survey))

    @property
    def drawn(self) -> Design:
        """The design in the file."""
        return self.survey.design

    @property
    def is_bin_list(self) -> bool:
        """Whether the file lists bins, so that the sizes say how they are read."""
        return bool(self.drawn.origin.bins) and self.file.suffix.lower() in (".csv", *registry.TABLES)

    @cached_property
    def corner(self) -> Points:
        """The page's origin. Browsers draw in single precision, which map coordinates would exhaust."""
        return self.drawn.floor.total_bounds[:2]

    @cached_property
    def ground(self) -> Ground:
        """The site, ready to be filled."""
        if self.drawn.storage.empty:
            raise InputError(
                "No floor is left for a new layout; give a layer the role of storage, or narrow the aisles."
            )
        return ground_of(self.drawn)

    @cached_property
    def wall(self) -> float:
        """The direction of the building, in degrees."""
        return float(main_angle(self.ground.perimeter))

    @cached_property
    def usual_skus(self) -> int:
        """How many SKUs to generate if the user does not say."""
        room = len(self.drawn.locations)
        if not room and not self.drawn.storage.empty:
            room = self.ground.fill(Blueprint((), (Region((0.0, 0.0), self.wall + 90),))).bays.capacity
        return max(int(_STOCKED * room), 1)

    def in_file(self, point: Sequence[float]) -> tuple[float, float]:
        """Return a point of the design in the file's own coordinates, as `--depot` takes it."""
        x, y = (float(value) / metres_in(self.drawn.origin.file_units) for value in point)
        if (crs := self.drawn.floor.crs) is None or self.survey.source:
            return round(x, 4), round(y, 4)
        with readable(self.file) as file:
            own = pyogrio.read_info(file, layer=0)["crs"] or crs
        x, y = pyproj.Transformer.from_crs(crs, own, always_xy=True).transform(x, y)
        return round(x, 9), round(y, 9)


def _empty(width: float, depth: float) -> Design:
    sizes = Sizes()
    depots = depots_around([(FRONT_MIDDLE, 1.0)], width, depth, sizes)
    site = building(width, depth, depots, sizes, Origin(assumptions=sizes.assumed(())))
    return design_of(Layout(site, NO_BAYS, site.walkways))


@dataclass(frozen=True, eq=False)
class Orders:
    """A file of orders, or the recipe for generated ones."""

    options: Mapping[str, Any] = field(default_factory=dict)
    """The options of `read_orders`, or without a file, of `read_stock` or `generate_orders`."""
    file: Path | None = None
    demand: Demand | None = None

    @classmethod
    def read(cls, file: Path, options: Mapping[str, Any]) -> Self:
        """Read a file as the commands do."""
        return cls(options, file, read_orders(file, **options))

    @property
    def named_options(self) -> dict[str, Any]:
        """The options, with the stock list called by its name alone."""
        return {name: Path(value).name if name == "stock" else value for name, value in self.options.items()}

    def recipe(self, plan: PlanFile) -> dict[str, Any]:
        """Return the options that generate the lists for a plan."""
        if "stock" in self.options:
            return self.named_options
        return {"skus": plan.usual_skus, **self.options}

    def demand_in(self, plan: PlanFile, seed: int) -> Demand:
        """Return the orders to pick in a plan."""
        if self.demand is None and "stock" in self.options:
            recipe = dict(self.options)
            return read_stock(recipe.pop("stock"), **recipe, seed=seed)
        return self.demand or generate_orders(**self.recipe(plan), seed=seed)
