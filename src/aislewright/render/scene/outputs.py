"""Show a scene, or write it to a file."""

from collections.abc import Sequence
from pathlib import Path

from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, atomic
from aislewright.render.scene.description import describe
from aislewright.render.scene.gltf import glb_bytes, gltf_bytes
from aislewright.render.scene.opengl import require_opengl
from aislewright.render.scene.page import fragment_html, page_bytes
from aislewright.render.scene.panel import Panel

_ENCODERS = {".glb": glb_bytes, ".gltf": gltf_bytes, ".html": page_bytes}


def show(panels: Sequence[Panel], screenshot: PathLike | None = None) -> None:
    """Open a window with the panels side by side, or write them to a PNG, which needs no display."""
    if screenshot is not None and Path(screenshot).suffix.lower() != ".png":
        raise InputError(f"{screenshot}: a screenshot is a PNG; end the name with .png.")
    scene = describe(panels)
    require_opengl(window=screenshot is None)
    from aislewright.render.scene import plotter  # PyVista is slow to load, and nothing else needs it

    if screenshot is None:
        plotter.open_window(scene)
    else:
        with atomic(screenshot) as draft:
            plotter.write_screenshot(scene, draft)


def write_scene(design_or_panels: Design | Sequence[Panel], path: Path) -> None:
    """Write glTF or a standalone page, as the extension says. Neither needs OpenGL."""
    if (encode := _ENCODERS.get(path.suffix.lower())) is None:
        raise InputError(f"{path}: cannot write a 3D scene like this; end the name with one of {', '.join(_ENCODERS)}.")
    panels = [Panel(design_or_panels)] if isinstance(design_or_panels, Design) else design_or_panels
    path.write_bytes(encode(describe(panels)))


def scene_fragment(panels: Sequence[Panel]) -> str:
    """Return the interactive view as HTML for the body of a page. All text in it is escaped."""
    return fragment_html(describe(panels))
