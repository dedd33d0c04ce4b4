"""The locations of a design that its depots reach, and the errors if there are none."""

from aislewright.layout.directions import alternating
from aislewright.model.assumptions import warnings_in
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import InputError
from aislewright.model.files import about
from aislewright.model.units import metres_in
from aislewright.work.locations import Locations
from aislewright.work.method import Method


def locations_of(design: Design, method: Method) -> Locations:
    """Return the reachable locations of a design. It is an error if there are none, or if a depot is cut off."""
    with about(design.origin.path):
        if not len(design.racks):
            cure = "name their layer with --layer rack=NAME, or lay some out with optimize"
            raise InputError(" ".join([f"There are no racks to measure; {cure}.", *warnings_in(design.assumptions)]))
        layout = alternating(layout_of(design)) if method.one_way else layout_of(design)
        locations = Locations(layout, method, design.locations["name"].to_numpy(object))
        if (depot := locations.stranded_depot()) is not None:
            raise stranded(design, depot)
        if not len(locations.reached) and locations.network.directed:
            raise InputError("The one-way aisles leave no way from the depots to any bay and back; turn some around.")
    return locations


def stranded(design: Design, depot: int) -> InputError:
    """Return the error for a depot from which no way leads to the racks."""
    unit, point = metres_in(design.origin.file_units), design.depots.geometry.iloc[depot]
    left, bottom, right, top = design.floor.total_bounds / unit
    return InputError(
        f"The depot at {point.x / unit:.10g},{point.y / unit:.10g} cannot reach the racks; put it on the open floor "
        f"with --depot X,Y (the floor spans {left:z.0f},{bottom:z.0f} to {right:z.0f},{top:z.0f}), "
        "or lower --picker-width."
    )
