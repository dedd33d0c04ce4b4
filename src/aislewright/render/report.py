"""The report: one page that works offline and prints well."""

import base64
import io
from pathlib import Path

import numpy as np
import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from aislewright import __version__
from aislewright.evaluation.figures import Evaluation
from aislewright.model.design import Design
from aislewright.render.history import convergence_figure
from aislewright.render.plan import colour_bar, draw_plan, figure_for, frame, legend, per_bay, save
from aislewright.render.tables import design_rows, figure_rows, method_text, reslotting_text
from aislewright.search.result import Result

_PAGES = Environment(loader=PackageLoader("aislewright.render"), autoescape=True, undefined=StrictUndefined)
_PANEL_WIDTH = 7.0


def report_page(result: Result, log: pd.DataFrame, units: str, command: str) -> str:
    """The report as HTML."""
    sides = [(f"Before: {result.baseline_layout}", result.baseline, result.before)]
    if result.changed:
        sides.append((f"After: {result.layout}", result.design, result.after))
    elif result.candidate:
        sides = [(f"Recommended: {result.baseline_layout}", *sides[0][1:])]
        sides.append(
            (
                f"Best alternative, not recommended: {result.candidate.layout}",
                result.candidate.design,
                result.candidate.figures,
            )
        )
    corners = np.array([design.floor.total_bounds for _, design, _ in sides])
    bounds = (*corners[:, :2].min(axis=0), *corners[:, 2:].max(axis=0))
    return _PAGES.get_template("report.html").render(
        name=Path(result.baseline.origin.path).name or "New building",
        result=result,
        titles=[title for title, _, _ in sides],
        figures=figure_rows([figures for _, _, figures in sides], units),
        method=method_text(result.after),
        reslotting=result.reslotting and reslotting_text(result.reslotting.figures, result.reslotting.saving, units),
        plans=[_embedded(_plan(design, bounds, units)) for _, design, _ in sides],
        convenience=[_embedded(_plan(design, bounds, units, figures)) for _, design, figures in sides],
        building=design_rows(result.design, units),
        convergence=_embedded(convergence_figure(log, units)),
        command=command,
        version=__version__,
    )


def _plan(design: Design, bounds: tuple[float, ...], units: str, figures: Evaluation | None = None) -> Figure:
    figure, axes = figure_for(bounds, _PANEL_WIDTH)
    if figures is None:
        draw_plan(axes, design, units)
        legend(figure, design)
    else:
        values = per_bay(design, figures.locations_table()["convenience"].to_numpy())
        colour_bar(axes, draw_plan(axes, design, units, values, aisles=False), "Convenience (0 is best)")
    frame(axes, bounds)
    return figure


def _embedded(figure: Figure) -> str:
    save(figure, picture := io.BytesIO(), format="png", dpi=170)
    return f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode('ascii')}"
