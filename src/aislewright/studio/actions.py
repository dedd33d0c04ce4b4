"""What the page can ask to change. Each action turns what was typed or clicked into one call of the library."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Points
from aislewright.layout.frame import Frame
from aislewright.layout.new import LONGEST_SIDE
from aislewright.layout.templates import template as template_named
from aislewright.model.errors import InputError
from aislewright.model.settings import GENERATED, METHOD, OPTIMIZING, PRICES, Group, Values, only, values_of
from aislewright.model.sizes import parse_sizes
from aislewright.model.typed import number, numbers, whole_number
from aislewright.model.units import drawing_unit, to_metres, unit_name
from aislewright.studio import editing
from aislewright.studio.corrections import CORRECTIONS
from aislewright.studio.draft import Draft
from aislewright.studio.exports import drop_stock, set_columns
from aislewright.studio.inputs import Orders, PlanFile
from aislewright.studio.workbench import Workbench
from aislewright.study.sample import Sample
from aislewright.study.study import Terms, with_yearly_volume
from aislewright.study.worth import Prices
from aislewright.survey.choices import Choices, parse_depots
from aislewright.work.method import Method

_MOVING_SIZES = {"location_width", "location_depth", "flue", "aisle_width", "cross_aisle_width"}
_DEPOT_REACH = 1.0


def _filled(fields: Mapping[str, Any], *groups: Group) -> Values:
    """Return the value of each field that is not empty, read as the setting of its name in one of these groups."""
    typed = {name: text.strip() if isinstance(text, str) else text for name, text in fields.items()}
    typed = {name: text for name, text in typed.items() if text not in ("", None)}
    values = values_of(typed, *groups)
    return {name: values[name] for name in typed}


def new_building(bench: Workbench, template: str, width: str, depth: str) -> None:
    """Start from a template or an empty building."""
    sides = to_metres(width, bench.units, LONGEST_SIDE), to_metres(depth, bench.units, LONGEST_SIDE)
    bench.open(PlanFile.make(template, sides[0], sides[1], bench.new_folder()))


def open_sample(bench: Workbench) -> None:
    """Start from the sample plan and its orders."""
    if not {"warehouse.dxf", "orders.csv"} <= bench.samples.keys():
        raise InputError("This studio was started without the samples; open a drawing of your own.")
    bench.open(PlanFile.read(bench.samples["warehouse.dxf"], Choices()), Orders.read(bench.samples["orders.csv"], {}))


def set_drawing_units(bench: Workbench, unit: str) -> None:
    """Read the drawing in another unit. Alterations made at the old scale are dropped."""
    bench.change(lambda draft: draft.on(draft.plan.reread(drawing_units=drawing_unit(unit)), keep_layout=False))


def set_layer(bench: Workbench, layer: str, role: str) -> None:
    """Give a layer a role, or with `auto`, let it be recognised."""

    def step(draft: Draft) -> Draft:
        kept = tuple(rule for rule in draft.plan.choices.layers if rule[1] != layer)
        return draft.on(
            draft.plan.reread(layers=kept + Choices.parse(layers={} if role == "auto" else {role: layer}).layers)
        )

    bench.change(step)


def set_depots(bench: Workbench, depots: Sequence[Sequence[float]]) -> None:
    """Replace the depots by rows of x, y and share."""

    def step(draft: Draft) -> Draft:
        plan, rows = draft.plan, [numbers(depot, "X,Y,SHARE", 3) for depot in depots]
        points = points_in(draft, [row[:2] for row in rows])
        allowed = shapely.union_all([*plan.drawn.floor.geometry, *plan.drawn.depots.geometry])
        if not shapely.dwithin(allowed, shapely.points(points), _DEPOT_REACH).all():
            raise InputError("A depot has to be inside the building; click on the open floor.")
        placed = [(*plan.in_file(point), row[2]) for point, row in zip(points.tolist(), rows, strict=True)]
        return draft.on(draft.plan.reread(depots=parse_depots(placed)))

    bench.change(step)


def set_size(bench: Workbench, name: str, value: str) -> None:
    """Change a size of the racks or aisles; an empty value goes back to the drawing's."""

    def step(draft: Draft) -> Draft:
        others = {key: size for key, size in draft.plan.choices.sizes.items() if key != name}
        plan = draft.plan.reread(sizes=others | parse_sizes({name: str(value).strip() or None}, bench.units))
        if name in _MOVING_SIZES and len(draft.design.racks) and (draft.changed or not plan.is_bin_list):
            return draft.on(plan, keep_layout=False).edited(editing.repacked(draft.blueprint))
        return draft.on(plan)

    bench.change(step)


def turn_region(bench: Workbench, region: int, angle: float | str) -> None:
    """Turn the aisles of one region."""
    degrees = number(angle, "The angle", below=361, like="an angle in degrees, such as 45")
    bench.change(lambda draft: draft.turned(_among(region, draft.blueprint.regions), degrees))


def draw_aisle(bench: Workbench, ends: Sequence[Sequence[float]]) -> None:
    """Add a cross aisle."""
    bench.change(lambda draft: draft.with_aisle(points_in(draft, ends)))


def move_aisle(bench: Workbench, aisle: int, ends: Sequence[Sequence[float]]) -> None:
    """Move a cross aisle."""
    bench.change(
        lambda draft: draft.with_aisle_moved(_among(aisle, draft.blueprint.cross_aisles), points_in(draft, ends))
    )


def remove_aisle(bench: Workbench, aisle: int) -> None:
    """Remove a cross aisle."""
    bench.change(lambda draft: draft.without_aisle(_among(aisle, draft.blueprint.cross_aisles)))


def toggle_tunnel(bench: Workbench, point: Sequence[float]) -> None:
    """Make a bay a tunnel, or close it."""
    bench.change(lambda draft: draft.with_tunnel_toggled(points_in(draft, [point])[0]))


def turn_aisle(bench: Workbench, point: Sequence[float]) -> None:
    """Make an aisle one-way, turn it around, or make it two-way again."""
    bench.change(lambda draft: draft.with_aisle_turned(points_in(draft, [point])[0]))


def apply_template(bench: Workbench, template: str) -> None:
    """Lay a named layout into the plan's walls."""
    draw = template_named(template)
    bench.change(lambda draft: draft.edited(draw(Frame.facing_depot(draft.plan.ground)), template))


def restore(bench: Workbench) -> None:
    """Go back to the drawn layout."""
    bench.change(lambda draft: draft.showing(draft.plan.drawn, ""))


def generate(bench: Workbench, skus: str = "", lists: str = "", list_size: str = "", skew: str = "") -> None:
    """Pick generated lists, of the SKUs of a stock list that came alone unless their number is given."""
    options = _filled({"skus": skus, "lists": lists, "list_size": list_size, "skew": skew}, GENERATED)
    earlier = bench.orders
    if earlier.file is None and "stock" in earlier.options and "skus" not in options:
        options["stock"] = earlier.options["stock"]
    bench.take(Orders(options))


def set_method(bench: Workbench, **options: Any) -> None:
    """Measure in another way. An empty value goes back to the default."""

    def step(draft: Draft) -> Draft:
        method = _filled({**draft.basis.method, **options}, METHOD)
        if method.get("batch", 1) == 1:
            method.pop("batching", None)
        Method.of(None, **method)
        return draft.judged_by(method=method)

    bench.change(step)


def set_prices(bench: Workbench, **fields: str) -> None:
    """Count hours and money with these figures, of which empty ones are not known."""
    prices = _filled(only(fields, PRICES), PRICES)
    terms = Terms(Prices(**prices))

    def step(draft: Draft) -> Draft:
        with_yearly_volume(Sample.of(draft.basis.demand, None, Method()), terms)  # a wage needs a volume
        return draft.judged_by(prices=prices)

    bench.change(step)


def search(
    bench: Workbench,
    limit: str,
    limit_unit: str = "seconds",
    optimizer: str = "",
    vary: str = "all",
    capacity: str = "",
    start: str = "drawn",
    max_bays: str = "",
    pickers: str = "",
) -> None:
    """Start a search, limited to so many `seconds` or `layouts`."""
    budget = "time_limit" if limit_unit == "seconds" else "evaluations"
    fields = {"optimizer": optimizer, "vary": "" if vary == "all" else vary, "capacity": capacity}
    fields |= {"max_bays": max_bays, "pickers": pickers}
    settings = {
        budget: whole_number(limit, "The limit", f"a number of {limit_unit}, such as 30"),
        **_filled(fields, OPTIMIZING),
    }
    bench.start_search({**settings, **bench.current.basis.prices}, from_drawn=start == "drawn")


def pick(bench: Workbench, option: int) -> None:
    """Take one of the layouts that the search found."""

    def step(draft: Draft) -> Draft:
        options = draft.found.options if draft.found else []
        chosen = options[_among(option, options)]
        return draft.showing(chosen.design, chosen.layout)

    bench.change(step)


def set_units(bench: Workbench, units: str) -> None:
    """Show lengths in `m` or `ft`."""
    bench.units = unit_name(units)


def points_in(draft: Draft, points: Sequence[Sequence[float]]) -> Points:
    """Return points of the page in the design's coordinates."""
    return np.array([numbers(point, "X,Y", 2) for point in points]).reshape(-1, 2) + draft.plan.corner


def _among(index: int, things: Sequence[object]) -> int:
    """Return the index, or raise InputError if there is no such thing."""
    if index not in range(len(things)):
        raise InputError("That is no longer part of the layout; reload the page and choose again.")
    return index


_ALL: tuple[Callable[..., None], ...] = (
    new_building, open_sample, set_drawing_units, set_layer, set_depots, set_size, turn_region, draw_aisle, move_aisle,
    remove_aisle, toggle_tunnel, turn_aisle, set_prices,
    apply_template, restore, generate, set_columns, drop_stock, set_method, search, pick, set_units,
    Workbench.undo, Workbench.redo, Workbench.stop_search, *CORRECTIONS,
)  # fmt: skip
ACTIONS = {action.__name__: action for action in _ALL}
