"""Draw a scene with PyVista. Each batch is one actor, whose copies the graphics card makes."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.colors import to_rgba_array
from matplotlib.image import imsave
from vtkmodules.vtkCommonCore import vtkLogger
from vtkmodules.vtkRenderingCore import vtkGlyph3DMapper, vtkRenderer

from aislewright.render.scene.camera import AMBIENT, FAINT, FIELD_OF_VIEW, HEADLIGHT, SUN
from aislewright.render.scene.captions import scale_picture, title_picture
from aislewright.render.scene.description import Scene, View
from aislewright.render.scene.solids import Batch, stacked

_WIDTH, _TITLE, _LEGEND = 1600, 56, 100  # pixels
_FINE = 2  # screenshots and captions are drawn this much larger and then reduced, which smooths their edges


def open_window(scene: Scene) -> None:
    """Show the scene until its window is closed."""
    with _staged(scene, off_screen=False) as plotter:
        plotter.enable_terrain_style(mouse_wheel_zooms=True, shift_pans=True)
        plotter.show(title="Aislewright")


def write_screenshot(scene: Scene, path: Path) -> None:
    """Write the scene as a PNG."""
    with _staged(scene, off_screen=True) as plotter:
        large = plotter.screenshot(transparent_background=False)
    pixels = large.reshape(len(large) // _FINE, _FINE, -1, _FINE, 3).mean(axis=(1, 3))
    imsave(path, pixels.round().astype(np.uint8), format="png")


def actor_for(batch: Batch) -> Any:
    """Return an actor that draws all copies in a batch."""
    places = pv.PolyData(np.array(batch.position, dtype=np.float32))
    places["turn"] = stacked(0, 0, batch.heading)
    places["scale"] = np.array(batch.scale, dtype=float)
    places["colour"] = (to_rgba_array(batch.palette)[:, :3] * 255).round().astype(np.uint8)[batch.shade]
    places.set_active_scalars("colour")
    mapper = vtkGlyph3DMapper()
    mapper.SetInputData(places)
    mapper.SetSourceData(pv.PolyData.from_regular_faces(batch.mesh.points.astype(np.float32), batch.mesh.triangles))
    mapper.SetOrientationArray("turn")
    mapper.SetOrientationModeToRotation()
    mapper.SetScaleArray("scale")
    mapper.SetScaleModeToScaleByVectorComponents()
    mapper.SetColorModeToDirectScalars()
    actor = pv.Actor(mapper=mapper)
    actor.prop.ambient, actor.prop.diffuse, actor.prop.culling = AMBIENT, 1.0, "back"
    return actor


@contextmanager
def _staged(scene: Scene, off_screen: bool) -> Iterator[Any]:
    """Yield a plotter with the scene in it. VTK is silenced, as it warns of each kind of window that it skips."""
    verbosity = vtkLogger.GetCurrentVerbosityCutoff()
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    try:
        rows = math.ceil(len(scene.views) / 3) if len(scene.views) != 4 else 2
        shape = (rows, math.ceil(len(scene.views) / rows))
        plotter = pv.Plotter(
            shape=shape, off_screen=off_screen, border=False, lighting="none", theme=pv.themes.DocumentTheme()
        )
        try:
            _arrange(plotter, scene, *shape, zoom=_FINE if off_screen else 1)
            plotter.render_window.SetMultiSamples(0 if off_screen else 8)
            yield plotter
        finally:
            plotter.close()
    finally:
        vtkLogger.SetStderrVerbosity(verbosity)


def _arrange(plotter: Any, scene: Scene, rows: int, columns: int, zoom: int) -> None:
    """Lay out the views in a grid, with their titles above them and the colour bar below."""
    title = _TITLE if any(view.title for view in scene.views) else 0
    legend = 0 if scene.scale is None else _LEGEND
    width = _WIDTH // columns
    height = min(round(0.7 * width), 900 // rows)
    size = np.array([width * columns, rows * (height + title) + legend])
    plotter.window_size = (size * zoom).tolist()
    plotter.render_window.SetNumberOfLayers(2)

    def viewport(left: int, bottom: int, wide: int, high: int) -> list[float]:
        return (np.array([(left, bottom), (left + wide, bottom + high)]) / size).ravel().tolist()

    for index, renderer in enumerate(plotter.renderers):
        left, bottom = index % columns * width, legend + (rows - 1 - index // columns) * (height + title)
        renderer.SetViewport(viewport(left, bottom, width, height))
        view = scene.views[index] if index < len(scene.views) else None
        if view:
            _fill(plotter, renderer, view, scene)
        if title:
            picture = title_picture(view.title if view else "", width * _FINE, title * _FINE)
            _hang(plotter, picture, viewport(left, bottom + height, width, title))
    if scene.scale:
        _hang(plotter, scale_picture(scene.scale, size[0] * _FINE, legend * _FINE), viewport(0, 0, size[0], legend))
    plotter.link_views()
    target, distance = scene.camera.framed(width / height)
    plotter.camera_position = [target + distance * scene.camera.axes[2], target, (0, 0, 1)]
    plotter.camera.view_angle = FIELD_OF_VIEW


def _fill(plotter: Any, renderer: Any, view: View, scene: Scene) -> None:
    """Put a view's batches and the lights into a renderer."""
    renderer.add_light(pv.Light(position=scene.sun, light_type="scene light", intensity=SUN))
    renderer.add_light(pv.Light(light_type="headlight", intensity=HEADLIGHT))
    # The views share a camera but not their extents, so each sets the depth range for itself as it is drawn.
    renderer.AddObserver("StartEvent", lambda caller, _: caller.ResetCameraClippingRange())
    for batch in view.batches:
        renderer.AddActor(actor_for(batch))
        if batch.shows_through:
            ghost = actor_for(batch)
            ghost.prop.opacity, ghost.prop.lighting = FAINT, False
            overlay = _layer(plotter, ghost, renderer.GetViewport(), 1)
            overlay.SetActiveCamera(plotter.renderers[0].camera)
            overlay.AddObserver("StartEvent", lambda caller, _: caller.ResetCameraClippingRange())


def _hang(plotter: Any, pixels: Any, viewport: list[float]) -> None:
    """Show a picture in a strip of the window."""
    height, width, _ = pixels.shape
    actor = pv.Actor(mapper=pv.DataSetMapper(pv.Plane(i_size=width, j_size=height, i_resolution=1, j_resolution=1)))
    actor.mapper.scalar_visibility, actor.prop.lighting, actor.prop.color = False, False, "white"
    actor.texture = pv.Texture(pixels)
    actor.texture.interpolate = True
    strip = _layer(plotter, actor, viewport, 0)
    strip.SetBackground(1, 1, 1)
    strip.ResetCamera()
    strip.GetActiveCamera().ParallelProjectionOn()
    strip.GetActiveCamera().SetParallelScale(height / 2)


def _layer(plotter: Any, actor: Any, viewport: list[float], layer: int) -> Any:
    """Add and return a renderer of one actor, which the mouse does not move."""
    renderer = vtkRenderer()
    renderer.AddActor(actor)
    renderer.SetViewport(viewport)
    renderer.SetLayer(layer)
    renderer.InteractiveOff()
    plotter.render_window.AddRenderer(renderer)
    return renderer
