"""The one description of a scene, from which every output is made."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Points
from aislewright.model.design import Design, bays_of
from aislewright.model.errors import InputError
from aislewright.render.scene import building, racks
from aislewright.render.scene.camera import Camera, front_of, sun_for
from aislewright.render.scene.colours import Scale, load_colours, shared_scale
from aislewright.render.scene.panel import Panel
from aislewright.render.scene.solids import Batch, stacked

_MOST_DETAILED = 20_000  # locations; with more, a brace or a pallet is smaller than a pixel
_LOWEST = 3.0
_OVERVIEW, _INTO_AISLES = (20.0, 42.0), (8.0, 56.0)  # degrees to the left of the front, and above the floor


class View(NamedTuple):
    """One design, moved so that the middle of its floor is at zero and single precision is enough."""

    title: str
    origin: Points
    """Where zero is in the design's coordinates."""
    batches: list[Batch]
    sights: Floats
    """Points around all that there is to see."""
    tracks: list[Floats]
    pickers: Batch
    """A marker for each track, which the page moves."""


class Scene(NamedTuple):
    """Views that share a camera, a sun and a colour scale."""

    views: list[View]
    camera: Camera
    sun: Floats
    scale: Scale | None


def describe(panels: Sequence[Panel]) -> Scene:
    """Return the scene that shows these panels."""
    if not panels:
        raise InputError("There is nothing to show; give at least one design.")
    aside, elevation = _INTO_AISLES if any(panel.tour is not None or panel.tracks for panel in panels) else _OVERVIEW
    azimuth = front_of(panels[0].design, _middle(panels[0].design)) - aside
    sun, scale = sun_for(azimuth), shared_scale(panels)
    detailed = max(len(panel.design.locations) for panel in panels) <= _MOST_DETAILED
    views = [_view(panel, scale, sun, detailed) for panel in panels]
    return Scene(views, Camera(azimuth, elevation, np.concatenate([view.sights for view in views])), sun, scale)


def _middle(design: Design) -> Points:
    """Return the centre of the floor's bounding box."""
    return design.floor.total_bounds.reshape(2, 2).mean(axis=0)


def _view(panel: Panel, scale: Scale | None, sun: Floats, detailed: bool) -> View:
    design, origin = panel.design, _middle(panel.design)
    bays, heights = bays_of(design), design.racks["height"].to_numpy(dtype=float)
    bays = bays._replace(centre=bays.centre - origin)
    hull = shapely.get_coordinates(shapely.convex_hull(design.floor.geometry.to_numpy())) - origin
    span, tallest = float(np.hypot(*np.ptp(hull, axis=0))), float(heights.max(initial=0))
    roof, pin = max(tallest + 0.5, _LOWEST), max(span / 45, 0.8 * tallest)
    stripe = min(span / 220, design.sizes.aisle_width / 2)
    depots = design.depots.get_coordinates().to_numpy() - origin
    colours = racks.PAINTED if panel.values is None else racks.GREY
    batches = [
        *building.shell(
            design, origin, roof, building.shadow_of(bays, tallest, sun) if detailed else shapely.Polygon()
        ),
        *building.depots(depots, pin),
        *racks.steel(bays, heights, colours, detailed),
        *racks.stock(design, bays, origin, colours[2], *load_colours(panel, scale), detailed),
        *(() if panel.tour is None else building.ribbon(np.asarray(panel.tour) - origin, stripe)),
    ]
    sights = np.concatenate([stacked(*hull.T, 0), stacked(*hull.T, roof), stacked(*depots.T, pin)])
    shown = [batch for batch in batches if len(batch.position) and len(batch.mesh.triangles)]
    tracks = [track - (0, *origin, 0) for track in panel.tracks]
    return View(panel.title, origin, shown, sights, tracks, building.pickers(len(tracks), max(span / 30, 1.8)))
