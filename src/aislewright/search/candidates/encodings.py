"""Build the design that one of GABAK's encodings stands for."""

import math

from aislewright.layout.building import FRONT_MIDDLE
from aislewright.layout.resize import Builder
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.site import Origin
from aislewright.model.sizes import Sizes, parse_sizes
from aislewright.model.tables import design_of
from aislewright.search.candidates.spaces.gabak import Gabak
from aislewright.search.candidates.spaces.space import Values

GABAK_SIZES = parse_sizes(
    {"levels": 1, "flue": 0, "location_width": 4, "location_depth": 4, "aisle_width": 12, "picker_width": 5}, "ft"
)
_DEFAULTS = {"e": FRONT_MIDDLE, "angle": 90.0, "pc": 0.0, "pack": 0.0}


def decode(values: Values, sizes: Sizes, locations: int, origin: Origin) -> Design:
    """Return the design with these variables of `--space gabak`, and GABAK's defaults for the rest.

    The building has the `area` among the values, in square metres, or else is resized to hold the locations.
    """
    space = Gabak()
    defaults = {variable.name: _DEFAULTS.get(variable.name.rstrip("0123456789"), 0.5) for variable in space.variables}
    full = {"aspect": 0.5, "depot": FRONT_MIDDLE, **defaults}
    if unknown := [name for name in values if name not in full and name != "area"]:
        raise InputError(f"The encoding has no variable {unknown[0]!r}; it has area, {', '.join(full)}.")
    full |= values
    aspect, area = full["aspect"], full.get("area")
    if not 0.02 <= aspect <= 50 or (area is not None and area <= 0):
        raise InputError("The encoding describes no building; give an aspect from 0.02 to 50, and an area above zero.")
    builder = Builder(lambda ground: space.blueprint(full, ground), sizes, [(full["depot"], 1.0)], origin)
    if area:
        return design_of(builder.build(math.sqrt(area / aspect), math.sqrt(area * aspect)))
    return design_of(builder.fit(locations, aspect))
