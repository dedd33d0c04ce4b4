"""A drawing coloured by the role that each mark was given, beside what was made of it."""

import numpy as np
import shapely
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from aislewright.geometry.shapes import line_segments
from aislewright.model.files import PathLike, atomic
from aislewright.render import style
from aislewright.render.plan import draw_plan, figure_for, frame, legend, save
from aislewright.survey.sketch import linework
from aislewright.survey.survey import Survey

_COLOURS = {
    "ignore": "#d5d9de",
    "unknown": "#c58bd1",
    "floor": "#9aa5b1",
    "storage": "#2f9e8f",
    "keep-clear": style.CROSS_AISLE,
    "obstacle": "#9c6b30",
    "door": "#4aa84a",
    "window": "#4cb5e0",
    "dock": "#f07f1a",
    "rack": style.RACK,
    "wall": style.INK,
    "column": "#7b2cbf",
    "one-way": style.MUTED,
    "depot": style.DEPOT,
}
_LEGEND = {"ignore": "ignored", "unknown": "not used"}


def write_preview(found: Survey, path: PathLike, units: str = "m") -> None:
    """Write a picture of what was recognised."""
    design, sketch = found.design, found.sketch
    left, bottom, right, top = design.floor.total_bounds
    margin = 0.05 * max(right - left, top - bottom)
    bounds = left - margin, bottom - margin, right + margin, top + margin
    figure, alone = figure_for(bounds)
    if sketch is None:
        draw_plan(alone, design, units)
        legend(figure, design)
    else:
        figure = Figure(figsize=figure.get_size_inches() * (1, 2), layout="constrained")
        figure.get_layout_engine().set(h_pad=0.12)  # type: ignore[union-attr, call-arg]
        upper, lower = figure.subfigures(2, 1, squeeze=False)[:, 0]
        above, below = upper.subplots(), lower.subplots()
        roles = np.array([role.removeprefix("own ") for role in found.roles], dtype=object)
        handles = []
        for role, colour in _COLOURS.items():
            if len(shapes := sketch.shapes[(roles == role) & (sketch.text == "")]):
                segments = line_segments(linework(shapes)).reshape(-1, 2, 2)
                above.add_collection(
                    LineCollection(list(segments), colors=colour, linewidths=0.6, rasterized=len(segments) > 50_000)
                )
                above.plot(*shapely.get_coordinates(shapes[shapely.get_dimensions(shapes) == 0]).T, ".", color=colour)
                handles.append(Line2D([], [], color=colour, linewidth=2, label=_LEGEND.get(role, role)))
        upper.legend(handles=handles, loc="outside lower center", ncols=max(len(handles), 1), frameon=False, fontsize=9)
        draw_plan(below, design, units)
        legend(lower, design)
        for axes, title in ((above, "The drawing, by role"), (below, "What was recognised")):
            axes.set_title(title, loc="left", color=style.INK)
        for axes in (above, below):
            frame(axes, bounds)
    with atomic(path) as draft:
        save(figure, draft)
