"""The drawing as the page shows it for correcting, and its rack types. Points are metres from the plan's corner."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from aislewright.formats.project.opened import Plan
from aislewright.model.design import site_of
from aislewright.model.racking import RackType
from aislewright.model.typed import as_typed
from aislewright.model.units import METRES, metres_in
from aislewright.render import style
from aislewright.render.preview import ROLE_COLOURS, ROLE_WORDS, marks_by_role
from aislewright.studio.picture import area_path, line_path, rounded
from aislewright.studio.places import corner_of
from aislewright.studio.wording import LABELS
from aislewright.survey.sketch import linework

_TYPE_SIZES = ("location_width", "location_depth", "levels", "level_height", "aisle_width")


def sheet_of(plan: Plan) -> dict[str, Any]:
    """Return the sheet's bounds, an SVG path for the hall and for the marks of each role, and any close readings."""
    found, corner, unit = plan.survey, corner_of(plan), metres_in(plan.drawn.origin.file_units)
    marks = marks_by_role(found)
    if found.source and plan.choices.window:  # what lies outside the window can be chosen next
        whole = found.source.scaled(unit)
        shown = ~np.array([layer.hidden for layer in whole.layers], bool)[whole.layer]
        marks = {"ignore": whole.shapes[shown], **{role: own for role, own in marks.items() if role != "ignore"}}
    bounds = shapely.bounds(np.concatenate([plan.drawn.floor.geometry.to_numpy(), *marks.values()]))
    bounds = np.r_[bounds, plan.drawn.floor.total_bounds[None].repeat(len(bounds) // 100, axis=0)]
    low, high = np.quantile(bounds[:, :2], 0.002, axis=0), np.quantile(bounds[:, 2:], 0.998, axis=0)  # without strays
    return {
        "bounds": rounded([low - corner, high - corner]),
        "hall": area_path([site_of(plan.drawn).hall], corner),
        "roles": [
            {"name": ROLE_WORDS.get(role, role), "colour": ROLE_COLOURS[role], "path": line_path(linework(own), corner)}
            for role, own in marks.items()
        ],
        "windowed": bool(plan.choices.window),
        "readings": [
            {
                "summary": rival.summary,
                "path": area_path([shapely.transform(rival.hall, lambda points: points * unit)], corner),
            }
            for rival in found.rivals
        ],
    }


def types_of(plan: Plan, types: Sequence[RackType], units: str) -> list[dict[str, Any]]:
    """Return the name, colour, number of drawn bays and sizes of each of some rack types, as they are typed."""
    bays = plan.drawn.racks["type"].value_counts()
    return [
        {
            "name": kind.name,
            "colour": style.rack_colour(number),
            "bays": int(bays.get(kind.name, 0)),
            "sizes": [[name, LABELS[name], typed_size(name, getattr(kind.sizes, name), units)] for name in _TYPE_SIZES]
            + [["pick_levels", LABELS["pick_levels"], str(kind.pick_levels or kind.listed_pick_levels or "")]],
        }
        for number, kind in enumerate(types)
    ]


def typed_size(name: str, size: float, units: str) -> str:
    """Return a size as it is shown in a field, in a form that reads back as the same."""
    return f"{size:g}" if name == "levels" else f"{as_typed(round(size / METRES[units], 3))} {units}"
