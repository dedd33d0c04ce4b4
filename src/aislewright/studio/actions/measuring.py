"""What the figures rest on: the orders, the method and the prices; and the search and its options."""

from collections.abc import Mapping
from typing import Any

from aislewright.formats.project.file import EDITED
from aislewright.formats.project.opened import OpenProject
from aislewright.model.demand import demand_for
from aislewright.model.errors import InputError
from aislewright.model.settings import COLUMNS, GENERATED, METHOD, OPTIMIZING, PRICES, Group, Values, only
from aislewright.model.typed import whole_number
from aislewright.model.units import length_text, unit_name
from aislewright.studio.actions.editing import among, made_ones_own
from aislewright.studio.actions.rereading import with_usual_skus
from aislewright.studio.options import fault_of, figures_or_none
from aislewright.studio.wording import about_field
from aislewright.studio.workbench import Step, Workbench
from aislewright.study.figures import Evaluation
from aislewright.study.sample import Sample
from aislewright.study.study import Terms, with_yearly_volume
from aislewright.study.worth import Prices
from aislewright.work.method import Method

SEVERAL = {"sku_column": " + ", "where": "; "}
"""What parts the values of an option that repeats, in its one field."""


def typed_values(fields: Mapping[str, Any], group: Group) -> Values:
    """Return the value of each field, read as the setting of its name in a group. An empty one has None."""
    settings, values = {setting.name: setting for setting in group}, {}
    for name, given in fields.items():
        if name not in settings:
            raise InputError(f"There is no field called {name!r}; reload the page.")
        text = given.strip() if isinstance(given, str) else given
        if name in SEVERAL and isinstance(text, str):
            text = tuple(filter(None, map(str.strip, text.split(SEVERAL[name].strip()))))
        with about_field(name):
            values[name] = None if text in ("", None, ()) else settings[name].value_of(text)
    return values


def column_values(fields: Mapping[str, Any]) -> Values:
    """Return a value for each option that says how orders are read, from the fields of a form that has them all."""
    return typed_values({setting.name: fields.get(setting.name) for setting in COLUMNS}, COLUMNS)


def with_demand(opened: OpenProject, **options: Any) -> OpenProject:
    """Return the project with other orders or another stock list, which have been read."""
    if options.get("stock"):
        options["skus"] = None
    after = with_usual_skus(opened, opened.becoming(opened.project.with_options(**options)))
    demand_for(after.orders.demand, 1000, 0)  # a recipe that cannot work is refused
    return after


def generate(bench: Workbench, skus: str = "", lists: str = "", list_size: str = "", skew: str = "") -> None:
    """Pick generated lists: of the SKUs of the stock list, unless their number is given."""
    options = typed_values({"skus": skus, "lists": lists, "list_size": list_size, "skew": skew}, GENERATED)

    def step(opened: OpenProject) -> OpenProject:
        if options["skus"] and "stock" in opened.project.options:
            bench.say("The stock list is removed, as the SKUs are generated too.")
            options["stock"] = None
        return with_demand(opened, orders=None, **column_values({}), **options)

    bench.change(step)


def set_columns(bench: Workbench, **fields: str) -> None:
    """Read the orders again, from other columns."""

    def step(opened: OpenProject) -> OpenProject:
        if "orders" not in opened.project.options:
            raise InputError("The orders are generated, and have no columns; open an order file first.")
        return with_demand(opened, **column_values(fields))

    bench.change(step)


def drop_stock(bench: Workbench) -> None:
    """Go on without the stock list."""
    bench.change(lambda opened: with_demand(opened, stock=None))


def set_method(bench: Workbench, **fields: Any) -> None:
    """Measure in another way. An empty value goes back to the default."""

    def step(opened: OpenProject) -> OpenProject:
        project = opened.project.with_options(**typed_values(fields, METHOD))
        if project.options.get("batch", 1) == 1:
            project = project.with_options(batching=None)
        with about_field(next(iter(fields), "")):
            Method.of(opened.plan.drawn if project.plan else None, **project.keywords(METHOD))
        return with_usual_skus(opened, opened.becoming(project))

    _change_the_terms(bench, step)


def set_prices(bench: Workbench, **fields: str) -> None:
    """Count hours and money with these figures, of which empty ones are not known. All options are priced again."""
    values = dict.fromkeys(setting.name for setting in PRICES) | typed_values(only(fields, PRICES), PRICES)
    terms = Terms(Prices(**values))

    def step(opened: OpenProject) -> OpenProject:
        sample = Sample.of(demand_for(opened.orders.demand, 1000, 0), None, Method())
        with_yearly_volume(sample, terms)  # a wage needs a volume
        return opened.becoming(opened.project.with_options(**values))

    _change_the_terms(bench, step)


def _change_the_terms(bench: Workbench, step: Step) -> None:
    """Take a step, and say why if it changes the metres by turning the timing on or off."""
    with bench.lock:
        before = figures_or_none(bench.appraisal)
        bench.change(step)
        bench.say(_why_the_metres_differ(before, figures_or_none(bench.appraisal), bench.units))


def _why_the_metres_differ(before: Evaluation | None, after: Evaluation | None, units: str) -> str:
    if not (before and after) or (before.times is None) == (after.times is None):
        return ""
    old, new = (length_text(figures.mean_tour, units) for figures in (before, after))
    if old == new:
        return ""
    if after.times is None:
        return (
            f"Without hours to count, lifting no longer matters to the slotting, so the mean tour is {new}, not {old}."
        )
    return (
        f"The mean tour is now {new}, not {old}. Hours count the time to lift, so popular SKUs go to low levels, even "
        "if those are further away. That holds for every option."
    )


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
    """Start a search, limited to so many `seconds` or `layouts`, from the `drawn` plan or the layout `shown`."""
    with about_field("limit"):
        amount = whole_number(limit, "It", f"a number of {limit_unit}, such as 30")
    fields = {"optimizer": optimizer, "vary": "" if vary == "all" else vary, "capacity": capacity}
    options = typed_values(fields | {"max_bays": max_bays, "pickers": pickers}, OPTIMIZING)
    options |= {
        "time_limit": None,
        "evaluations": None,
        "time_limit" if limit_unit == "seconds" else "evaluations": amount,
    }

    def prepare(opened: OpenProject) -> OpenProject:
        _ = opened.plan.drawn
        from_edits = start == "shown" and (opened.project.shown == EDITED or bool(opened.project.found_on_show))
        opened = made_ones_own(bench, opened) if from_edits else opened
        return opened.becoming(opened.project.with_options(**options)).changed(search_from_edits=from_edits)

    bench.start_search(prepare)


def pick(bench: Workbench, option: int) -> None:
    """Show one of the options, by its place in the list."""

    def step(opened: OpenProject) -> OpenProject:
        key = among(option, [] if fault_of(bench.appraisal) else list(bench.appraisal.options))
        return opened if key == opened.project.shown else opened.changed(show=key)

    bench.change(step)


def set_units(bench: Workbench, units: str) -> None:
    """Show lengths in `m` or `ft`."""
    if unit_name(units) not in ("m", "ft"):
        raise InputError(f"Lengths cannot be shown in {units}; choose m or ft.")
    bench.set_units(unit_name(units))


ACTIONS = (generate, set_columns, drop_stock, set_method, set_prices, search, pick, set_units)
