"""What the author of a plugin needs: the types that its parts receive and return. See docs/plugins.md."""

from aislewright.formats.gis.features import survey_layers
from aislewright.geometry.compiled import Ints
from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.model.blueprint import Blueprint, Region
from aislewright.model.demand import Demand
from aislewright.model.design import Design
from aislewright.model.errors import InputError, UnavailableError
from aislewright.search.candidates.spaces.space import Space, Variable
from aislewright.search.optimizers.optimizer import Optimizer
from aislewright.storage.slotting import policies
from aislewright.survey.choices import Choices
from aislewright.survey.survey import Survey
from aislewright.work.locations import Locations
from aislewright.work.routing.router import PickLists, Router, Tour, Tours, tour_of

__all__ = [
    "Blueprint",
    "Choices",
    "Demand",
    "Design",
    "Frame",
    "Ground",
    "InputError",
    "Locations",
    "Optimizer",
    "PickLists",
    "Region",
    "Router",
    "Space",
    "Survey",
    "Tour",
    "Tours",
    "UnavailableError",
    "Variable",
    "most_convenient",
    "survey_layers",
    "tour_of",
]


def most_convenient(locations: Locations, demand: Demand) -> Ints:
    """Return as many locations as there are SKUs, the most convenient first, in the rack types that those need."""
    return policies.most_convenient(locations, demand.flow)
