"""What a second process does while the command still reads its plan. This module loads nothing until then."""

import gc
from dataclasses import replace
from importlib import import_module


def get_ready(drawn: bool) -> None:
    """Compile the two largest kernels into the cache, for a `drawn` building or a new one, and load the rest."""
    from aislewright.layout.building import building
    from aislewright.layout.fill import Ground
    from aislewright.model.blueprint import Blueprint, Region
    from aislewright.model.racking import Rules
    from aislewright.model.site import Depot
    from aislewright.model.sizes import Sizes
    from aislewright.work.routing.router import route

    route([[abs(one - other) for other in range(20)] for one in range(20)])
    site = replace(building(30, 20, (Depot(15, 1.5),), Sizes()), rules=Rules(buildable=drawn))
    Ground(site).fill(Blueprint((), (Region((15, 10), 90),)))
    for name in ("search.problem", "render.option_folder"):
        import_module(f"aislewright.{name}")
    gc.freeze()  # the libraries stay, so the search for cycles after each task need not walk them
