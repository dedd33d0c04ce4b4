"""A change as a drawing: the plan with what goes, is altered and is new, and the sheet that the crew takes along."""

import textwrap

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from aislewright.geometry.shapes import bearing
from aislewright.layout.setting_out import Dimension, dimensions
from aislewright.model.site import Layout
from aislewright.model.units import counted, length_text
from aislewright.render import style
from aislewright.render.plan import draw_plan, legend
from aislewright.study.option import Option

_A3 = (16.54, 11.69)
_MOST_NAMES, _MOST_PIECES = 90, 18
_LETTERS = 200  # the size in points at which a name of seven letters spans the plan
_WARNING = (
    "Dimensions are from the drawing: check them on site. Have the rack's maker confirm each tunnel and each frame "
    "that becomes the end of a row."
)


def layouts_of(option: Option) -> tuple[Layout, Layout]:
    """Return the layout that is built, and the option's."""
    assert option.today
    return option.today.layout, option.figures.layout


def draw_changes(axes: Axes, option: Option, units: str, edge: float = 0.6) -> list[Patch]:
    """Draw an option's plan in grey, with the bays that are touched in colour. Return the legend's entries."""
    assert option.difference
    (old, new), (kept, altered, removed, added) = layouts_of(option), option.difference
    draw_plan(axes, option.design, units, pale=True)
    handles = [Patch(color=style.PICK_AISLE, label=f"stays ({len(kept):,})")]
    cleared = not option.difference.is_small
    for label, bays, colour, alpha in (
        ("removed", old.bays.take(removed), style.REMOVED, 0.15 if cleared else 1.0),
        ("altered", old.bays.take(altered[:, 0]), style.ALTERED, 1.0),
        ("installed", new.bays.take(added), style.ADDED, 1.0),
    ):
        corners = list(shapely.get_coordinates(bays.footprints()).reshape(-1, 5, 2))
        outline = "white" if cleared else colour
        axes.add_collection(
            PolyCollection(corners, fc=colour, ec=outline, lw=edge / (1 + 2 * cleared), alpha=alpha, zorder=3.5)
        )
        handles += [Patch(color=colour, alpha=alpha, label=f"{label} ({bays.size:,})")] if bays.size else []
    return handles


def change_sheet(option: Option, materials: pd.DataFrame, units: str) -> Figure:
    """Return an A3 sheet with the changes and their dimensions, the bays by name, and the materials."""
    assert option.difference
    figure = Figure(figsize=_A3, facecolor="white", layout="constrained")
    figure.get_layout_engine().set(rect=(0.025, 0.03, 0.95, 0.94))  # type: ignore[call-arg, union-attr]
    plan, side = figure.subplots(1, 2, width_ratios=(4, 1))
    handles = draw_changes(plan, option, units)
    for dimension in dimensions(*layouts_of(option), option.difference):
        _draw_dimension(plan, dimension, units)
    _name_bays(plan, option)
    plan.set_title(f"Change drawing: {option.name}", loc="left", color=style.INK, fontsize=16, parse_math=False)
    legend(figure, None, handles)
    side.set_axis_off()
    lines = [line for text in _notes(option, materials, units) for line in textwrap.wrap(text, 52) or [""]]
    side.text(0, 0.98, "\n".join(lines), va="top", fontsize=8.5, color=style.INK, linespacing=1.35, parse_math=False)
    return figure


def _name_bays(axes: Axes, option: Option) -> None:
    """Write its name on each bay that is touched, if there are few."""
    assert option.today
    assert option.difference
    _, altered, removed, added = option.difference
    racks = pd.concat([option.today.design.racks.iloc[removed], option.design.racks.iloc[np.r_[altered[:, 1], added]]])
    size = min(_LETTERS * racks["width"].min() / np.ptp(axes.get_xlim()), 7) if len(racks) else 0
    if len(racks) > _MOST_NAMES:
        return
    for bay in racks.itertuples():
        (x, y), angle = bay.geometry.centroid.coords[0], (bay.facing + 179.9) % 180 - 89.9
        axes.text(x, y, bay.name, rotation=angle, ha="center", va="center", fontsize=size, zorder=6, parse_math=False)


def _draw_dimension(axes: Axes, dimension: Dimension, units: str) -> None:
    reference, start, end = dimension
    axes.plot(*np.array([reference, start]).T, color=style.INK, linewidth=0.5, linestyle=":", zorder=7)
    arrow = {"arrowstyle": "|-|,widthA=0.25,widthB=0.25", "color": style.INK, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", tuple(start), tuple(end), arrowprops=arrow, zorder=7)
    angle = (float(bearing(end - start)) + 89.9) % 180 - 89.9
    box = {"fc": "white", "ec": "none", "pad": 0.4, "alpha": 0.8}
    aside = 7 * np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
    text, middle = length_text(dimension.length, units, 2), tuple((start + end) / 2)
    look = {"rotation": angle, "ha": "center", "va": "center", "fontsize": 7.5, "bbox": box, "zorder": 8}
    axes.annotate(text, middle, tuple(aside), textcoords="offset points", **look)  # type: ignore[arg-type]


def _notes(option: Option, materials: pd.DataFrame, units: str) -> list[str]:
    """Return the paragraphs beside the plan."""
    assert option.today
    assert option.difference
    old, new, notes = option.today.design.racks, option.design.racks, []
    altered = new.iloc[option.difference.altered[:, 1]]
    groups = {"Remove": old.iloc[option.difference.removed], "Install": new.iloc[option.difference.added]}
    groups |= {f"Alter to levels {low} to {top}": own for (low, top), own in altered.groupby(["first_level", "levels"])}
    for task, racks in groups.items():
        names = ", ".join(racks["name"]) if len(racks) <= _MOST_NAMES else "see bin-names.csv"
        notes += (
            [f"{task.upper()}: {counted(len(racks), 'bay')}", names.replace("-", "\N{NON-BREAKING HYPHEN}"), ""]
            if len(racks)
            else []
        )
    notes.append("MATERIALS")
    for piece in materials[materials[["reused", "spare", "to_buy"]].any(axis=1)][:_MOST_PIECES].itertuples():
        size = " × ".join(length_text(one, units, 2) for one in (piece.length, piece.depth) if one)
        notes.append(
            f"{piece.type}, {piece.part} {size}: {piece.reused} reused, {piece.spare} spare, {piece.to_buy} to buy"
        )
    return [*notes, "", _WARNING]
