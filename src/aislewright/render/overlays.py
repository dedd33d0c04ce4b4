"""What is drawn over a plan: the pickers' traffic, one tour, and the findings of the buildability check."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from geopandas import GeoDataFrame
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.lines import Line2D
from scipy.ndimage import gaussian_filter

from aislewright.geometry.compiled import Floats
from aislewright.geometry.shapes import path_length
from aislewright.model import registry
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, atomic
from aislewright.render import style
from aislewright.render.plan import legend, picture, save
from aislewright.study.buildability import KINDS
from aislewright.study.figures import Evaluation

_MOST_PICKS = 2500
_MOST_CELLS = 700
_COLOURS = ("#d1342f", "#7b2cbf", "#c2185b", "#2b8a3e", "#f07f1a", "#8d6e00", "#00897b")
_MARKS = dict(zip(KINDS, zip("XsD.ov^", _COLOURS, strict=True), strict=True))


class Traffic(NamedTuple):
    """How often pickers pass each cell of a grid, for each 100 orders."""

    passes: Floats
    extent: tuple[float, float, float, float]


def traffic(figures: Evaluation) -> Traffic:
    """Return the traffic of the first few thousand picks, blurred to an aisle's width. One walk peaks at 1."""
    site, starts = figures.layout.site, figures.sample.flow.starts
    left, bottom, right, top = site.floor.bounds
    cell = max(max(right - left, top - bottom) / _MOST_CELLS, site.sizes.aisle_width / 12)
    edges = np.arange(bottom, top + cell, cell), np.arange(left, right + cell, cell)
    orders = np.arange(max(int(np.searchsorted(starts[1:], _MOST_PICKS / len(site.shares))), 1))
    walked = np.zeros((len(edges[0]) - 1, len(edges[1]) - 1))
    for depot, share in enumerate(site.shares):
        tours = list(figures.picking.walks(orders, depot))
        leaving_the_depot = [corners for _, corners, _ in tours if np.ptp(corners, axis=0).any()]
        paths = shapely.segmentize([shapely.LineString(corners) for corners in leaving_the_depot], cell / 2)
        points, tour = shapely.get_coordinates(paths, return_index=True)
        x, y = ((points[1:] + points[:-1]) / 2).T
        steps = np.hypot(*np.diff(points, axis=0).T) * (np.diff(tour) == 0)
        count = sum(len(members) for members, _, _ in tours)
        walked += np.histogram2d(y, x, edges, weights=steps)[0] * (100 * share / count)
    blur = max(site.sizes.aisle_width / 4, cell)
    passes = gaussian_filter(walked, blur / cell) * math.sqrt(2 * math.pi) * blur / cell**2
    passes *= shapely.contains_xy(site.hall, *np.meshgrid(edges[1][:-1] + cell / 2, edges[0][:-1] + cell / 2))
    return Traffic(passes, (left, edges[1][-1], bottom, edges[0][-1]))


def draw_traffic(axes: Axes, seen: Traffic, busiest: float) -> None:
    """Draw traffic under the racks, with a scale up to `busiest`."""
    colours = colormaps["YlOrRd"].with_extremes(bad=(0, 0, 0, 0))
    faint = np.ma.masked_less(seen.passes, busiest / 2000)
    image = axes.imshow(faint, colours, PowerNorm(0.5, 0, busiest), origin="lower", extent=seen.extent, zorder=2)
    bar = axes.figure.colorbar(image, ax=axes, orientation="horizontal", shrink=0.5, aspect=35, pad=0.01)
    bar.set_ticks([float(f"{busiest * share:.1g}") for share in (0, 0.03, 0.12, 0.35, 0.67)])
    bar.set_label("Pickers passing, for each 100 orders", fontsize=9)
    bar.ax.tick_params(labelsize=8)


def typical_order(figures: Evaluation, other: Evaluation) -> int:
    """Return an order of about the usual size, whose travel is near the usual in both layouts."""
    measures = np.array([figures.tours, other.tours, figures.sample.flow.list_sizes])
    return int(np.abs(measures / np.maximum(measures.mean(axis=1, keepdims=True), 1e-9) - 1).sum(axis=0).argmin())


def draw_tour(axes: Axes, figures: Evaluation, order: int) -> float:
    """Draw the tour that picks an order, from the first depot. Return its length."""
    _, corners, stops = figures.picking.walk_of(order)
    axes.plot(*corners.T, color=style.TOUR, linewidth=1.8, solid_joinstyle="round", zorder=5)
    axes.plot(*stops[1:].T, "o", color=style.INK, markeredgecolor="white", markersize=5.5, zorder=5)
    return path_length(corners)


def draw_findings(axes: Axes, findings: GeoDataFrame) -> list[Line2D]:
    """Mark each finding. Return an entry of the legend for each kind."""
    handles = []
    for kind, (marker, colour) in _MARKS.items():
        if len(shapes := findings.geometry[findings["kind"] == kind].to_numpy()):
            for line in shapes[shapely.get_dimensions(shapes) == 1]:
                axes.plot(*shapely.get_coordinates(line).T, color=colour, linewidth=2, zorder=7)
            look: dict[str, Any] = {"color": colour, "markerfacecolor": "none", "markeredgewidth": 1.6, "zorder": 7}
            points = shapely.get_coordinates(shapely.point_on_surface(shapes))
            handles += axes.plot(*points.T, marker, markersize=9, label=kind, **look)
    return handles


def write_findings(design: Design, findings: GeoDataFrame, path: PathLike, units: str) -> None:
    """Write a picture of the plan with the findings marked."""
    if Path(path).suffix.lower() not in registry.PICTURES:
        raise InputError(f"{path}: the marked plan is a picture; end the name with .png, .svg or .pdf.")
    figure, axes = picture(design, units)
    legend(figure, design, draw_findings(axes, findings))
    with atomic(path) as draft:
        save(figure, draft)
