"""Walks to draw on the plan: an order's tour, and the way between two points."""

from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Points
from aislewright.geometry.shapes import lines, path_length
from aislewright.model.design import layout_of
from aislewright.model.errors import InputError
from aislewright.model.units import counted, length_text
from aislewright.studio.draft import Draft, measured
from aislewright.studio.picture import rounded
from aislewright.study.figures import Evaluation
from aislewright.travel.visibility import walkable
from aislewright.work.method import Method
from aislewright.work.routing.network import Network


def figures_of(draft: Draft) -> Evaluation:
    """Return a draft's figures, or raise InputError with the reason that it has none."""
    option, fault = measured(draft.design, draft.basis)
    if option is None:
        raise InputError(fault)
    return option.figures


def tour(draft: Draft, units: str, order: str, step: int) -> dict[str, Any]:
    """Return the page's values for the tour of an order, or of the one `step` places after it.

    Without an order's name, it starts from one of the longer lists.
    """
    figures = figures_of(draft)
    table, corner = figures.tours_table(), draft.plan.corner
    names = list(table["order"])
    if order and order not in names:
        raise InputError(f"There is no order {order!r}; name one such as {names[0]!r}.")
    first = names.index(order) if order else int((table["picks"] >= table["picks"].quantile(0.9)).argmax())
    number = (first + step) % len(names)
    _, corners, stops = next(figures.picking.walks(np.array([number])))
    several = len(draft.design.depots) > 1
    length = length_text(path_length(corners) if several else figures.tours[number], units)
    text = f"{counted(int(table['picks'][number]), 'pick')}, {length}"
    return {
        "order": names[number],
        "text": f"{text} from depot 1" if several else text,
        "corners": rounded(corners - corner),
        "stops": rounded(stops[1:] - corner),
    }


def walk(draft: Draft, units: str, ends: Points) -> dict[str, Any]:
    """Return the page's values for the shortest walk between two points, each moved to where a picker can stand."""
    layout, metric = layout_of(draft.directed), draft.basis.method.get("metric", Method.metric)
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
        "corners": rounded(corners - draft.plan.corner),
        "stops": rounded(stands - draft.plan.corner),
    }
