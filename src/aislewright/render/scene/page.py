"""A scene as HTML that carries its own data and its own WebGL viewer."""

import base64
import zlib
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.colors import to_rgb

from aislewright.render import style
from aislewright.render.scene import camera
from aislewright.render.scene.description import Scene, View
from aislewright.render.scene.solids import Batch

_STEPS = 1000  # numbers travel as whole thousandths
_TRACK_STEPS = 20


def fragment_html(scene: Scene) -> str:
    """Return the scene as one element to put in the body of a page."""
    return _rendered("fragment.html", scene)


def page_bytes(scene: Scene) -> bytes:
    """Return the scene as a whole page, in UTF-8."""
    return _rendered("page.html", scene).encode(errors="replace")


def viewer_part(name: str, **values: Any) -> str:
    """Return one of the viewer's files, filled in with some values."""
    loader = PackageLoader("aislewright.render.scene", "viewer")
    templates = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return templates.get_template(name).render(**values)


def _rendered(template: str, scene: Scene) -> str:
    data = {
        "views": [[_packed_batch(batch) for batch in view.batches] for view in scene.views],
        "crews": [_packed_crew(view) for view in scene.views],
        "steps": _STEPS,
        "azimuth": scene.camera.azimuth,
        "elevation": scene.camera.elevation,
        "sights": scene.camera.sights.round(2).tolist(),
        "slope": scene.camera.slope,
        "fieldOfView": camera.FIELD_OF_VIEW,
        "sun": scene.sun.tolist(),
        "light": [camera.AMBIENT, camera.SUN, camera.HEADLIGHT],
        "faint": camera.FAINT,
    }
    return viewer_part(template, scene=scene, data=data, style=style)


def _packed_crew(view: View) -> dict[str, Any] | None:
    if not view.tracks:
        return None
    tracks = [_packed(track, _TRACK_STEPS) for track in view.tracks]
    return {"pins": _packed_batch(view.pickers), "tracks": tracks, "steps": _TRACK_STEPS}


def _packed_batch(batch: Batch) -> dict[str, Any]:
    return {
        "corners": _packed(batch.mesh.points),
        "triangles": _packed(batch.mesh.triangles, steps=1),
        "copies": _packed(np.column_stack([batch.position, batch.heading, batch.scale, batch.shade])),
        "palette": [[round(255 * part) for part in to_rgb(colour)] for colour in batch.palette],
        "showsThrough": batch.shows_through,
    }


def _packed(table: Any, steps: int = _STEPS) -> str:
    """Return a table as base64 of its deflated row-to-row differences, column by column, in units of 1 ÷ `steps`.

    Racks repeat, so the differences deflate to very little.
    """
    differences = np.diff((table * steps).round(), axis=0, prepend=0).astype("<i4")
    return base64.b64encode(zlib.compress(differences.T.tobytes())).decode()
