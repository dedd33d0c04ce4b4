"""The map of where pickers wait, and the files of a shift."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import PowerNorm

from aislewright.geometry.compiled import Floats
from aislewright.geometry.shapes import Shapes
from aislewright.model import registry
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, atomic, spare_inputs
from aislewright.model.units import counted
from aislewright.render import style
from aislewright.render.plan import draw_plan, figure_for, fill_shapes, save
from aislewright.render.scene import Panel, write_scene
from aislewright.study.shift import Shift

_NAMED = 3


def wait_marks(shift: Shift) -> tuple[Shapes, Floats]:
    """Return (the stretches of aisle and the discs around depots at which pickers wait, the seconds an order)."""
    shapes = shift.waits.geometry.to_numpy().copy()
    depots = shapely.get_dimensions(shapes) == 0
    shapes[depots] = shapely.buffer(shapes[depots], shift.design.sizes.perimeter_width)
    return shapes, shift.waits["seconds"].to_numpy(dtype=float) / shift.orders


def draw_waits(axes: Axes, shift: Shift, longest: float) -> None:
    """Colour the places where pickers wait, on a scale up to `longest` seconds an order, and name the worst."""
    shapes, seconds = wait_marks(shift)
    scale = ScalarMappable(PowerNorm(0.5, 0, longest or 1.0), colormaps["YlOrRd"])
    fill_shapes(axes, shapes, facecolors=scale.to_rgba(seconds), linewidth=0, zorder=3.5)
    box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5, "alpha": 0.85}
    for name in shift.waits_by_name().index[:_NAMED]:
        x, y = shapes[shift.waits["name"] == name][0].centroid.coords[0]
        axes.text(x, y, name, fontsize=8, ha="center", va="center", bbox=box, zorder=8, parse_math=False)
    bar = axes.figure.colorbar(scale, ax=axes, orientation="horizontal", shrink=0.5, aspect=35, pad=0.01)
    bar.set_ticks([float(f"{(longest or 1.0) * share:.1g}") for share in (0, 0.03, 0.12, 0.35, 0.67)])
    bar.set_label("Seconds waited here, for each order", fontsize=9)
    bar.ax.tick_params(labelsize=8)


def longest_wait(shifts: Iterable[Shift]) -> float:
    """Return the seconds an order at the worst place of any of the shifts."""
    return max(float(np.max(wait_marks(shift)[1], initial=0.0)) for shift in shifts)


def check_name(path: Path, inputs: Iterable[PathLike | None]) -> None:
    """Refuse a file that a shift cannot be written to."""
    if path.suffix.lower() not in (*registry.PICTURES, ".html"):
        raise InputError(f"{path}: end the name with .png, .svg or .pdf for the map of the waits, or .html for 3D.")
    spare_inputs(path, list(inputs))


def write_shift(shift: Shift, path: Path, units: str) -> None:
    """Write the map of the waits, or the 3D page that plays the shift."""
    check_name(path, [*shift.design.origin.files, *shift.sources])
    title = f"{counted(shift.pickers, 'picker')}, blocked for {shift.blocked_percent:.1f}% of their time"
    with atomic(path) as draft:
        if path.suffix.lower() == ".html":
            write_scene([Panel(shift.design, title, tracks=shift.tracks())], draft)
            return
        figure, axes = figure_for(shift.design.floor.total_bounds)
        draw_plan(axes, shift.design, units, pale=True)
        draw_waits(axes, shift, longest_wait([shift]))
        axes.set_title(title, loc="left", color=style.INK)
        save(figure, draft)
