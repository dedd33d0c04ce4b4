"""A design's tables as SVG path data, in metres from the plan's corner, with y up."""

from typing import Any

import numpy as np
import shapely

from aislewright.geometry.compiled import Points
from aislewright.geometry.shapes import bearing, lengths, line_segments, main_angle, polygons
from aislewright.layout.difference import difference
from aislewright.layout.directions import arrows_of
from aislewright.layout.editing.draft import Draft
from aislewright.model.design import Design, bays_of, door_of
from aislewright.model.site import OBSTACLE_KINDS
from aislewright.render import style
from aislewright.render.preview import first_bays
from aislewright.render.tables import finding_texts
from aislewright.study.buildability import check

_MOST_MARKS = 300
_LABEL_FROM_THE_END = 5.5  # metres; the first arrow of a one-way aisle is further in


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


def marks_of(today: Design, design: Design, corner: Points, with_first: bool) -> list[list[str]]:
    """Return an SVG path for the tunnels, perhaps for each aisle's first bay, and for the bays of a small change."""
    old, new, changes = today.racks, design.racks, difference(bays_of(today), bays_of(design))
    shapes = {"tunnel": new.geometry[new["first_level"] > 1]}
    if with_first:
        shapes["first"] = new.geometry[new["name"].isin(first_bays(today)["name"])]
    if changes.is_small and len(old):
        shapes |= {"removed": old.geometry.iloc[changes.removed], "added": new.geometry.iloc[changes.added]}
    return [[kind, area_path(own, corner)] for kind, own in shapes.items() if len(own)]


def labels_of(design: Design, corner: Points) -> list[dict[str, Any]]:
    """Return the name of each pick aisle that has bays, with its place, its angle and the room that it has across."""
    aisles = design.aisles[(design.aisles["kind"] == "pick") & design.aisles["name"].isin(design.racks["aisle"])]
    segments = line_segments(aisles.geometry.to_numpy())
    angles = (bearing(segments[:, 2:] - segments[:, :2]) + 89) % 180 - 89
    along = (segments[:, 2:] - segments[:, :2]) / lengths(segments)[:, None]
    places = rounded(segments[:, :2] + along * np.minimum(lengths(segments) / 3, _LABEL_FROM_THE_END)[:, None] - corner)
    rooms = aisles["width"] + design.sizes.location_depth
    return [
        {"name": name, "at": place, "angle": round(angle, 1), "room": room}
        for name, place, angle, room in zip(aisles["name"], places, angles.tolist(), rooms, strict=True)
    ]


def findings_of(design: Design, corner: Points, units: str) -> dict[str, Any]:
    """Return a sentence for each kind of finding of the check, and a mark on the plan for each finding."""
    findings = check(design)
    first = findings.iloc[:_MOST_MARKS]
    places = rounded(first.representative_point().get_coordinates().to_numpy() - corner)
    marks = [
        {"at": place, "text": f"{kind}: {name}", "grave": kind != "dead end"}
        for place, kind, name in zip(places, first["kind"], first["name"], strict=True)
    ]
    return {"texts": finding_texts(findings, design, units), "marks": marks}


def handles_of(draft: Draft, corner: Points) -> dict[str, Any]:
    """Return the regions and cross aisles that can be clicked, and the direction of the walls."""
    regions = [
        {
            "path": area_path([shape], corner),
            "angle": round(angle % 180, 2),
            "at": rounded(shape.point_on_surface().coords[0] - corner),
        }
        for shape, angle, _ in draft.regions
    ]
    aisles = [rounded(one.ends - corner) for one in draft.cross_aisles]
    return {"regions": regions, "aisles": aisles, "wall": float(main_angle(draft.ground.perimeter))}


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
