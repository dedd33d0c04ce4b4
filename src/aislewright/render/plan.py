"""A design as a plan drawing."""

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection, PolyCollection
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Outline

from aislewright.geometry.compiled import Floats
from aislewright.geometry.shapes import Shapes, line_segments, polygons
from aislewright.layout.directions import arrows_of
from aislewright.model.design import Design, bays_of, door_of
from aislewright.model.units import METRES, area_text, counted, unit_name
from aislewright.render import style


def figure_for(bounds: Any, width: float = 11.0) -> tuple[Figure, Axes]:
    """Return a figure this many inches wide, shaped for a plan with these bounds."""
    left, bottom, right, top = bounds
    height = min(max(width * (top - bottom) / (right - left), 1.5), 1.2 * width)
    figure = Figure(figsize=(width, height + 0.9), layout="constrained", facecolor="white")
    return figure, figure.subplots()


def per_bay(design: Design, values: Floats) -> Floats:
    """Return the mean over each bay of a value for each location."""
    bay = np.arange(len(design.racks)).repeat(bays_of(design).counts)
    return pd.Series(values).groupby(bay).mean().to_numpy()


def fill_shapes(axes: Axes, shapes: Shapes, **look: Any) -> None:
    """Draw polygons with their holes."""
    outlines = (
        Outline.make_compound_path(
            *(Outline(np.asarray(ring.coords), closed=True) for ring in shapely.get_rings(shape))
        )
        for shape in shapely.orient_polygons(polygons(shapes))
    )
    axes.add_collection(PatchCollection([PathPatch(outline) for outline in outlines], **look))


def draw_plan(axes: Axes, design: Design, units: str = "m", values: Floats | None = None, pale: bool = False) -> None:
    """Draw a design, its bays coloured by `values` if there are any, or `pale` to lie under something else."""
    fill_shapes(axes, design.floor.geometry.to_numpy(), facecolor=style.FLOOR, edgecolor=style.INK, linewidth=1.6)
    for kind, colour in style.OBSTACLES.items():
        shapes = design.obstacles.geometry[design.obstacles["kind"] == kind].to_numpy()
        edge = {"room": style.OBSTACLES["wall"], "keep-clear": style.CROSS_AISLE}.get(kind, colour)
        fill_shapes(axes, shapes, facecolor=colour, edgecolor=edge, linewidth=0.8, zorder=4 if kind == "column" else 1)
    for kind, colour, width in () if pale else (("pick", style.PICK_AISLE, 0.6), ("cross", style.CROSS_AISLE, 1.0)):
        segments = line_segments(design.aisles.geometry[design.aisles["kind"] == kind].to_numpy())
        axes.add_collection(LineCollection(list(segments.reshape(-1, 2, 2)), colors=colour, linewidths=width, zorder=2))
    racks = bays_of(design)
    corners = shapely.get_coordinates(design.racks.geometry.to_numpy()).reshape(-1, 5, 2)
    bays = PolyCollection(corners, edgecolors="white", linewidths=min(0.35, 12 / math.sqrt(len(corners) + 1)), zorder=3)
    if pale:
        bays.set_facecolor(style.PICK_AISLE)
    elif values is None:
        stays = racks.fixed & (racks.rack_type == 0)
        bays.set_facecolor(np.where(stays, style.FIXED_RACK, list(map(style.rack_colour, racks.rack_type))).tolist())
    else:
        bays.set(array=np.ma.masked_invalid(values), cmap=colormaps[style.SCALE].with_extremes(bad=style.PICK_AISLE))
    axes.add_collection(bays)
    tunnels = corners[racks.first_level > 1]
    axes.add_collection(PolyCollection(list(tunnels), facecolors="white", alpha=0.7, zorder=3))
    axes.add_collection(LineCollection([*tunnels[:, [0, 2]], *tunnels[:, [1, 3]]], **_TUNNEL, zorder=3))
    fill_shapes(axes, arrows_of(design), facecolor=style.MUTED if pale else style.INK, linewidth=0, zorder=4)
    axes.plot(*np.reshape(design.exits, (-1, 2)).T, **_EXIT, zorder=6)
    doors = [door_of(design, dock) for dock in design.docks]
    axes.add_collection(LineCollection(list(line_segments(doors).reshape(-1, 2, 2)), **_DOCK, zorder=5))
    axes.plot(design.depots.geometry.x, design.depots.geometry.y, **_DEPOT, zorder=6)
    frame(axes, design.floor.total_bounds)
    scale_bar(axes, design.floor.total_bounds, units)


_TUNNEL: dict[str, Any] = {"color": style.INK, "linewidth": 0.6}
_EXIT: dict[str, Any] = {
    "marker": "s",
    "color": style.EXIT,
    "markeredgecolor": "white",
    "markersize": 8,
    "linestyle": "",
}
_DOCK: dict[str, Any] = {"color": style.DOCK, "linewidth": 3.5}
_DEPOT: dict[str, Any] = {
    "marker": "o",
    "color": style.DEPOT,
    "markeredgecolor": "white",
    "markersize": 9,
    "linestyle": "",
}


def frame(axes: Axes, bounds: Any) -> None:
    """Show these bounds true to scale, without axes."""
    left, bottom, right, top = bounds
    margin = 0.02 * max(right - left, top - bottom)
    axes.set(xlim=(left - margin, right + margin), ylim=(bottom - 3 * margin, top + margin), aspect="equal")
    axes.set_axis_off()


def scale_bar(axes: Axes, bounds: Any, units: str) -> None:
    """Draw a round length below these bounds."""
    left, bottom, right, top = bounds
    margin = 0.02 * max(right - left, top - bottom)
    rough = (right - left) / METRES[units] / 5
    power = 10 ** math.floor(math.log10(rough))
    length = max(step * power for step in (1, 2, 5) if step * power <= rough)
    end, level = left + length * METRES[units], bottom - 1.8 * margin
    axes.plot([left, end], [level, level], color=style.INK, linewidth=1.5, marker="|", markersize=5)
    axes.text(end + margin / 2, level, f"{length:g} {units}", color=style.INK, fontsize=9, va="center")


def legend(figure: Figure | SubFigure, design: Design | None, more: Sequence[Line2D | Patch] = ()) -> None:
    """Explain what the plan of a design shows, and what else is drawn on it."""
    if handles := [*(_entries(design) if design else ()), *more]:
        columns = min(len(handles), int(figure.bbox.width / 130))
        labels = [str(handle.get_label()).replace("$", r"\$").lstrip("_") for handle in handles]  # plain text, not TeX
        figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False, fontsize=9)


def _entries(design: Design) -> list[Line2D | Patch]:
    kinds, fixed = set(design.obstacles["kind"]), design.racks["fixed"].to_numpy(dtype=bool)
    types = [kind.name for kind in design.rack_types]
    used = set(design.racks["type"][~fixed | (design.racks["type"] != types[0])])
    entries: list[tuple[object, Line2D | Patch]] = [
        *(
            (name in used, Patch(color=style.rack_colour(kind), label=name if len(types) > 1 else "rack"))
            for kind, name in enumerate(types)
        ),
        ((design.racks["first_level"] > 1).any(), Line2D([], [], marker="x", linestyle="", label="tunnel", **_TUNNEL)),
        (design.aisles["one_way"].any(), Line2D([], [], marker=">", linestyle="", label="one-way", color=style.INK)),
        (design.exits, Line2D([], [], label="exit", **_EXIT)),
        ((fixed & (design.racks["type"] == types[0])).any(), Patch(color=style.FIXED_RACK, label="rack that stays")),
        (fixed.size, Line2D([], [], color=style.PICK_AISLE, label="pick aisle")),
        (len(design.aisles), Line2D([], [], color=style.CROSS_AISLE, label="cross aisle")),
        *((kind in kinds, Patch(color=colour, label=kind)) for kind, colour in style.OBSTACLES.items()),
        (design.docks, Line2D([], [], label="dock", **_DOCK)),
        (len(design.depots), Line2D([], [], label="depot", **_DEPOT)),
    ]
    return [handle for shown, handle in entries if shown]


def save(figure: Figure, target: Any, **options: Any) -> None:
    """Write a figure without empty margins, and clear it: else its shapes stay in memory until cycles are sought."""
    figure.savefig(target, **{"dpi": 150, "bbox_inches": "tight", "pad_inches": 0.15, **options})
    figure.clear()


def picture(design: Design, units: str = "m") -> tuple[Figure, Axes]:
    """Return the plan under a line of facts."""
    figure, axes = figure_for(design.floor.total_bounds)
    draw_plan(axes, design, units)
    bays, locations = counted(len(design.racks), "bay"), counted(len(design.locations), "location")
    axes.set_title(f"{bays} · {locations} · {area_text(design.floor_area, units)}", loc="left", color=style.INK)
    return figure, axes


def write_picture(design: Design, path: Path | io.BytesIO, units: str = "m", **options: Any) -> None:
    """The plan as PNG, SVG or PDF."""
    figure, _ = picture(design, units)
    legend(figure, design)
    save(figure, path, **options)


def picture_bytes(design: Design) -> bytes:
    """Return the plan as a PNG of a size for notebooks."""
    write_picture(design, target := io.BytesIO(), format="png", dpi=80)
    return target.getvalue()


def plot(design: Design, axes: Axes | None, units: str) -> Axes:
    """Draw the plan on these axes, or on those of a new pyplot figure."""
    if axes is None:
        from matplotlib import pyplot  # it chooses a window system, which nothing else needs

        axes = pyplot.subplots(figsize=(9, 6))[1]
    draw_plan(axes, design, unit_name(units))
    return axes
