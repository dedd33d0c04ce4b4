"""The 3D view. A scene is described once, as arrays, and then drawn by PyVista or written as glTF or HTML."""

from aislewright.render.scene.outputs import scene_fragment, show, write_scene
from aislewright.render.scene.panel import Panel

__all__ = ["Panel", "scene_fragment", "show", "write_scene"]
