"""Aislewright measures and optimizes the aisles of a warehouse, from its floor plan and its orders.

The names in `__all__` are the public interface. They load on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from aislewright.evaluation.buildability import check
    from aislewright.evaluation.compare import compare
    from aislewright.evaluation.figures import Evaluation, evaluate
    from aislewright.evaluation.shift import Shift
    from aislewright.evaluation.staffing import Staffing, simulate
    from aislewright.formats.orders import read_orders, read_stock
    from aislewright.formats.plans import read
    from aislewright.layout.new import new
    from aislewright.model.demand import Demand, generate_orders
    from aislewright.model.design import Design
    from aislewright.model.errors import AislewrightError, InputError, UnavailableError
    from aislewright.picking.routing.router import Tour, route
    from aislewright.render.panels import view
    from aislewright.search.experiments.sheet import experiment
    from aislewright.search.optimize import optimize
    from aislewright.search.result import Result

__version__ = "0.2.0"
__all__ = [
    "AislewrightError",
    "Demand",
    "Design",
    "Evaluation",
    "InputError",
    "Result",
    "Shift",
    "Staffing",
    "Tour",
    "UnavailableError",
    "check",
    "compare",
    "evaluate",
    "experiment",
    "generate_orders",
    "new",
    "optimize",
    "read",
    "read_orders",
    "read_stock",
    "route",
    "simulate",
    "view",
]

_HOMES = {
    "evaluation.buildability": ("check",),
    "evaluation.compare": ("compare",),
    "evaluation.figures": ("Evaluation", "evaluate"),
    "evaluation.shift": ("Shift",),
    "evaluation.staffing": ("Staffing", "simulate"),
    "formats.orders": ("read_orders", "read_stock"),
    "formats.plans": ("read",),
    "layout.new": ("new",),
    "model.demand": ("Demand", "generate_orders"),
    "model.design": ("Design",),
    "model.errors": ("AislewrightError", "InputError", "UnavailableError"),
    "render.panels": ("view",),
    "picking.routing.router": ("Tour", "route"),
    "search.experiments.sheet": ("experiment",),
    "search.optimize": ("optimize",),
    "search.result": ("Result",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
