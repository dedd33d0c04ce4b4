"""Walks to draw on the plan: an order's tour, and the way between two points."""

from typing import Any

import numpy as np
import shapely

from aislewright.formats.project.opened import OpenProject
from aislewright.geometry.compiled import Points
from aislewright.geometry.shapes import lines, path_length
from aislewright.model.design import layout_of
from aislewright.model.errors import InputError
from aislewright.model.units import counted, length_text
from aislewright.search.appraisal import Appraisal
from aislewright.studio.picture import rounded
from aislewright.studio.places import corner_of
from aislewright.travel.visibility import walkable
from aislewright.work.method import Method
from aislewright.work.routing.network import Network


def tour(appraisal: Appraisal, order: str, step: int) -> dict[str, Any]:
    """Return the page's values for the tour that picks an order, or the one `step` places after it.

    Without an order's name, it starts from one of the longer lists.
    """
    figures, opened = appraisal.figures, appraisal.opened
    flow, corner = figures.sample.flow, corner_of(opened.plan)
    names, sizes = list(flow.orders), flow.list_sizes
    if order and order not in names:
        among = " among those that are measured" if figures.sample.undivided else ""
        raise InputError(f"There is no order {order!r}{among}; name one such as {names[0]!r}.")
    first = names.index(order) if order else int((sizes >= np.quantile(sizes, 0.9)).argmax())
    number = (first + step) % len(names)
    members, corners, stops = figures.picking.walk_of(number)
    text = f"{counted(int(sizes[members].sum()), 'pick')}, {length_text(path_length(corners), opened.project.units)}"
    text += " from depot 1" if len(figures.design.depots) > 1 else ""
    text += f", shared with {counted(len(members) - 1, 'other order')}" if len(members) > 1 else ""
    return {
        "order": names[number],
        "text": text,
        "corners": rounded(corners - corner),
        "stops": rounded(stops[1:] - corner),
    }


def walk(opened: OpenProject, ends: Points) -> dict[str, Any]:
    """Return the page's values for the shortest walk between two points, each moved to where a picker can stand."""
    layout, metric = layout_of(opened.design), opened.project.options.get("metric", Method.metric)
    units, corner = opened.project.units, corner_of(opened.plan)
    if metric == "visibility":
        ways = walkable(layout.site, layout.bays)
    else:
        ways = shapely.multilinestrings(lines(layout.aisles.segments))
    stands = shapely.get_coordinates(shapely.shortest_line(ways, shapely.points(ends)))[::2].copy()
    corners = Network(layout, metric, stands).corners(np.arange(2)) if len(stands) == 2 else ()
    if not len(corners):
        raise InputError("No way leads from one of these points to the other; click two points on the open floor.")
    straight = length_text(path_length(stands), units)
    return {
        "text": f"{length_text(path_length(corners), units)} to walk, {straight} in a straight line",
        "corners": rounded(corners - corner),
        "stops": rounded(stands - corner),
    }
