"""A drawing coloured by the role that each mark was given, above what was made of it."""

from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from aislewright.geometry.shapes import Shapes, bearing, direction, left_of, line_segments
from aislewright.model.bin_names import natural_key
from aislewright.model.design import Design
from aislewright.model.files import PathLike, atomic
from aislewright.model.units import metres_in
from aislewright.render import style
from aislewright.render.plan import draw_plan, figure_for, fill_shapes, frame, legend, save
from aislewright.survey.sketch import linework
from aislewright.survey.survey import Survey

ROLE_COLOURS = {
    "ignore": "#d5d9de",
    "unknown": "#c58bd1",
    "floor": "#9aa5b1",
    "storage": "#2f9e8f",
    "keep-clear": style.CROSS_AISLE,
    "obstacle": "#9c6b30",
    "door": "#4aa84a",
    "exit": style.EXIT,
    "window": "#4cb5e0",
    "dock": "#f07f1a",
    "rack": style.RACK,
    "wall": style.INK,
    "column": "#7b2cbf",
    "one-way": style.MUTED,
    "depot": style.DEPOT,
}
ROLE_WORDS = {"ignore": "ignored", "unknown": "not used"}
_FARTHEST = 1.0  # how far beyond the floor the sheet is shown, as a share of the floor's length


def marks_by_role(found: Survey) -> dict[str, Shapes]:
    """Return the drawn marks of each role that has any, in the order in which they are painted."""
    if found.sketch is None:
        return {}
    roles = np.array([role.removeprefix("own ") for role in found.roles], dtype=object)
    marks = {role: found.sketch.shapes[(roles == role) & (found.sketch.text == "")] for role in ROLE_COLOURS}
    return {role: own for role, own in marks.items() if len(own)}


def write_preview(found: Survey, path: PathLike, units: str = "m") -> None:
    """Write a picture of what was recognised, with the file's coordinates on its axes, and any two close readings."""
    design, marks = found.design, marks_by_role(found)
    bounds = _bounds(design, marks)
    heights = [1.0] * (1 + bool(marks)) + [0.65] * bool(found.rivals)
    figure = Figure(figsize=figure_for(bounds)[0].get_size_inches() * (1, sum(heights)), layout="constrained")
    figure.get_layout_engine().set(h_pad=0.12)  # type: ignore[union-attr, call-arg]
    parts = list(figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)[:, 0])
    if marks:
        above = (part := parts.pop(0)).subplots()
        legend(part, None, _draw_marks(above, marks))
        _label(above, "The drawing, by role", bounds, design)
    below = parts[0].subplots()
    draw_plan(below, design, units)
    legend(parts[0], design, [*_draw_zones(below, design), *(_draw_first_bays(below, design) if found.zones else ())])
    _label(below, "What was recognised", bounds, design)
    if found.rivals:
        _draw_rivals(parts[1], found, marks, bounds)
    with atomic(path) as draft:
        save(figure, draft)


def _bounds(design: Design, marks: dict[str, Shapes]) -> Any:
    """Return the bounds of the floor, and of the walls and racks near it, with a margin."""
    floor = design.floor.total_bounds
    size = np.ptp(floor.reshape(2, 2), axis=0).max()
    drawn = [shapely.bounds(marks[role]) for role in ("wall", "rack") if role in marks]
    near = np.concatenate([floor[None], *drawn])
    near = near[np.abs(near - floor).max(axis=1) <= (1 + _FARTHEST) * size]
    return np.r_[near[:, :2].min(axis=0) - 0.04 * size, near[:, 2:].max(axis=0) + 0.04 * size]


def _draw_marks(axes: Axes, marks: dict[str, Shapes], colour: str | None = None) -> list[Line2D]:
    """Draw marks in the colour of their role, or all in one, and return the legend's entries."""
    for role, shapes in marks.items():
        segments, own = line_segments(linework(shapes)).reshape(-1, 2, 2), colour or ROLE_COLOURS[role]
        axes.add_collection(LineCollection(list(segments), colors=own, linewidths=0.6, rasterized=len(segments) > 5e4))
        axes.plot(*shapely.get_coordinates(shapes[shapely.get_dimensions(shapes) == 0]).T, ".", color=own)
    return [Line2D([], [], color=ROLE_COLOURS[role], linewidth=2, label=ROLE_WORDS.get(role, role)) for role in marks]


def _draw_zones(axes: Axes, design: Design) -> list[Line2D]:
    """Outline the zone of each rack type, if there are several, and return the legend's entry."""
    names, zones = [kind.name for kind in design.rack_types], design.zones
    if zones["type"].nunique() < 2:
        return []
    for name, shape in zip(zones["type"], zones.geometry, strict=True):
        colour = style.rack_colour(names.index(name))
        fill_shapes(axes, shape, facecolor=(colour, 0.1), edgecolor=colour, linewidth=1.2, linestyle="--", zorder=2.5)
    return [Line2D([], [], color=style.MUTED, linestyle="--", label="zone")]


def first_bays(design: Design) -> GeoDataFrame:
    """Return the listed bay with the first name in each aisle of the list."""
    listed = design.racks[design.racks["name"].isin(design.origin.bins)]
    listed = listed.assign(listed_aisle=listed["name"].map(design.origin.aisle_names).fillna(listed["aisle"]))
    return listed.sort_values("name", key=lambda names: names.map(natural_key)).drop_duplicates("listed_aisle")


def _draw_first_bays(axes: Axes, design: Design) -> list[Patch]:
    """Mark the first bay of each aisle, write its name off the end of its row, and return the legend's entry."""
    first, centres = first_bays(design), design.racks.centroid.get_coordinates()
    middles = centres.groupby(design.racks["aisle"]).mean()
    fill_shapes(axes, first.geometry.to_numpy(), facecolor=style.FIRST_BAY, edgecolor="none", zorder=6)
    for number, bay in first.iterrows():
        centre, along = centres.loc[number].to_numpy(), left_of(direction(np.array(bay["facing"])))
        outwards = along * (1 if (centre - middles.loc[bay["aisle"]].to_numpy()) @ along > 0 else -1)
        heading = float(bearing(outwards))
        is_upright = (heading + 89) % 360 < 180
        x, y = centre + outwards * (bay["width"] / 2 + 0.3)
        axes.text(
            x,
            y,
            bay["name"],
            rotation=heading if is_upright else heading + 180,
            rotation_mode="anchor",
            ha="left" if is_upright else "right",
            va="center",
            fontsize=6.5,
            color=style.INK,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.4, "alpha": 0.85},
            zorder=20,
            parse_math=False,
        )
    return [Patch(facecolor=style.FIRST_BAY, label="first bay of an aisle")]


def _draw_rivals(figure: SubFigure, found: Survey, marks: dict[str, Shapes], bounds: Any) -> None:
    """Draw the hall and the racks of two close readings side by side, each under the options that pick it."""
    unit = metres_in(found.design.origin.file_units)
    for axes, rival, which in zip(figure.subplots(1, 2), found.rivals, ("Used", "Nearly as likely"), strict=True):
        shapes = shapely.transform(np.array([rival.hall, *rival.bays]), lambda points: points * unit)
        fill_shapes(axes, shapes[:1], facecolor=style.OBSTACLES["keep-clear"], edgecolor=style.CROSS_AISLE)
        _draw_marks(axes, marks, style.MUTED)
        fill_shapes(axes, shapes[1:], facecolor=style.RACK, edgecolor="white", linewidth=0.3, zorder=3)
        frame(axes, bounds)
        title = f"{which}: {rival.summary}\n{rival.options}"
        axes.set_title(title, loc="left", color=style.INK, fontsize=10, parse_math=False)


def _label(axes: Axes, title: str, bounds: Any, design: Design) -> None:
    """Frame a plan that is drawn in metres, and put round coordinates of its file on the axes."""
    name = design.origin.file_units
    unit = metres_in(name)
    frame(axes, bounds)
    axes.set_axis_on()
    for axis, limits in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
        ticks = np.asarray(MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(*np.divide(limits, unit))) * unit
        axis.set_ticks(ticks[(ticks >= limits[0]) & (ticks <= limits[1])])
        axis.set_major_formatter(FuncFormatter(lambda metres, _: f"{round(metres / unit, 6) + 0:.12g}"))
    axes.tick_params(colors=style.MUTED, labelcolor=style.INK, labelsize=8)
    axes.spines[:].set_color(style.PICK_AISLE)
    axes.grid(color=style.MUTED, alpha=0.25, linewidth=0.4)
    axes.set_title(title, loc="left", color=style.INK)
    crs = design.floor.crs
    system = f"{crs.name}, " if crs is not None and name == "m" else ""
    axes.set_title(f"coordinates in {system}{name}", loc="right", color=style.MUTED, fontsize=9, parse_math=False)
