"""A design's tables as SVG path data, in metres from the plan's corner, with y up."""

from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Points
from aislewright.geometry.shapes import polygons
from aislewright.layout.directions import arrows_of
from aislewright.model.design import Design, door_of
from aislewright.model.site import OBSTACLE_KINDS
from aislewright.render import style
from aislewright.studio import editing
from aislewright.studio.draft import Draft


def picture_of(design: Design, corner: Points) -> dict[str, Any]:
    """Return the plan's size, an SVG path for each kind of thing from the lowest to the topmost, and the depots."""
    obstacles, aisles, fixed = design.obstacles, design.aisles, design.racks["fixed"].to_numpy(dtype=bool)
    solids = {kind: area_path(obstacles.geometry[obstacles["kind"] == kind], corner) for kind in OBSTACLE_KINDS}
    columns = solids.pop("column")
    paths = {
        "floor": area_path(design.floor.geometry, corner),
        **solids,
        **{kind: line_path(aisles.geometry[aisles["kind"] == kind].to_numpy(), corner) for kind in ("pick", "cross")},
        "one-way": area_path(arrows_of(design), corner),
        "rack": area_path(design.racks.geometry[~fixed], corner),
        "fixed": area_path(design.racks.geometry[fixed], corner),
        "column": columns,
        "dock": line_path(np.array([door_of(design, dock) for dock in design.docks], dtype=object), corner),
    }
    places = rounded(design.depots.get_coordinates().to_numpy() - corner)
    return {
        "size": rounded(design.floor.total_bounds[2:] - corner),
        "paths": [[kind, path] for kind, path in paths.items() if path],
        "types": _types(design, corner),
        "depots": [[*place, share] for place, share in zip(places, design.depots["share"], strict=True)],
    }


def _types(design: Design, corner: Points) -> list[dict[str, str]]:
    """Return the name and colour of each rack type, with paths for its bays and its zone, if there are several."""
    if len(design.rack_types) < 2:
        return []
    racks, zones = design.racks, design.zones
    return [
        {
            "name": kind.name,
            "colour": style.rack_colour(number),
            "bays": area_path(racks.geometry[racks["type"] == kind.name], corner) if number else "",
            "zone": area_path(zones.geometry[zones["type"] == kind.name], corner),
        }
        for number, kind in enumerate(design.rack_types)
    ]


def handles_of(draft: Draft) -> dict[str, Any]:
    """Return the regions and cross aisles that can be clicked, and the direction of the walls."""
    if draft.plan.drawn.storage.empty:
        return {"regions": [], "aisles": [], "wall": 0}
    blueprint, corner = draft.blueprint, draft.plan.corner
    regions = [
        {"path": area_path([face], corner), "angle": round(region.angle % 180, 2), "at": rounded(region.at - corner)}
        for face, region in zip(editing.faces_of(blueprint, draft.plan.ground), blueprint.regions, strict=False)
    ]
    aisles = rounded(blueprint.segments.reshape(-1, 2, 2) - corner)
    return {"regions": regions, "aisles": aisles, "wall": draft.plan.wall}


def rounded(points: Any) -> Any:
    """Return coordinates as lists, to a tenth of a millimetre."""
    return np.asarray(points, dtype=float).round(4).tolist()


def area_path(shapes: Any, corner: Points) -> str:
    """Return SVG path data for the rings of polygons."""
    return line_path(shapely.get_rings(polygons(np.array(list(shapes), dtype=object))), corner, "Z")


def line_path(strings: Any, corner: Points, end: str = "") -> str:
    """Return SVG path data for line strings, measured from `corner`, with the command `end` after each."""
    points, string = shapely.get_coordinates(strings, return_index=True)
    begins = np.diff(string, prepend=-1) > 0
    steps = zip(begins.tolist(), (points - corner).round(2).tolist(), strict=True)
    text = "".join(f"{end + 'M' if begin else 'L'}{x:g} {y:g}" for begin, (x, y) in steps)
    return text.removeprefix(end) + end if text else ""
