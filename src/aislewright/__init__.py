"""Aislewright measures and optimizes the aisles of a warehouse, from its floor plan and its orders.

The names in `__all__` are the public interface. They load on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from aislewright.formats.orders import read_orders, read_stock
    from aislewright.formats.project.reading import read, read_demand
    from aislewright.layout.editing.edits import edit
    from aislewright.layout.new import new
    from aislewright.model.demand import Demand, generate_orders
    from aislewright.model.design import Design
    from aislewright.model.errors import AislewrightError, InputError, UnavailableError
    from aislewright.render.panels import view
    from aislewright.search.appraisal import read_project
    from aislewright.search.experiments.sheet import experiment
    from aislewright.search.optimize import optimize
    from aislewright.search.result import Result
    from aislewright.study.buildability import check
    from aislewright.study.evaluate import compare, evaluate
    from aislewright.study.figures import Evaluation
    from aislewright.study.shift import Shift
    from aislewright.study.staffing import Staffing, simulate
    from aislewright.work.routing.router import Tour, route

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
    "edit",
    "evaluate",
    "experiment",
    "generate_orders",
    "new",
    "optimize",
    "read",
    "read_demand",
    "read_orders",
    "read_project",
    "read_stock",
    "route",
    "simulate",
    "view",
]

_MODULES = {
    "study.buildability": ("check",),
    "study.evaluate": ("compare", "evaluate"),
    "study.figures": ("Evaluation",),
    "study.shift": ("Shift",),
    "study.staffing": ("Staffing", "simulate"),
    "formats.orders": ("read_orders", "read_stock"),
    "formats.project.reading": ("read", "read_demand"),
    "layout.editing.edits": ("edit",),
    "layout.new": ("new",),
    "model.demand": ("Demand", "generate_orders"),
    "model.design": ("Design",),
    "model.errors": ("AislewrightError", "InputError", "UnavailableError"),
    "render.panels": ("view",),
    "work.routing.router": ("Tour", "route"),
    "search.appraisal": ("read_project",),
    "search.experiments.sheet": ("experiment",),
    "search.optimize": ("optimize",),
    "search.result": ("Result",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
