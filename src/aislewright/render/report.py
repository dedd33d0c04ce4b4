"""The report: one page that works offline and prints well."""

import base64
import io
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aislewright import __version__
from aislewright.model.design import Design
from aislewright.model.units import length_text
from aislewright.render import overlays, shift_tables, tables, waits
from aislewright.render.changes import draw_changes
from aislewright.render.history import convergence_figure
from aislewright.render.ladder import ladder_figure, ladder_tables, title_of
from aislewright.render.panels import panel
from aislewright.render.plan import draw_plan, figure_for, frame, legend, save
from aislewright.render.scene import scene_fragment
from aislewright.render.trade_off import trade_off_figure
from aislewright.render.work_lists import sections_of
from aislewright.search.result import Result
from aislewright.study.buildability import check
from aislewright.study.figures import Evaluation
from aislewright.study.option import KEEP, RESLOT, Option
from aislewright.study.shift import Shift

_PAGES = Environment(loader=PackageLoader("aislewright.render"), autoescape=True, undefined=StrictUndefined)
_PANEL_WIDTH, _SMALL_WIDTH = 7.0, 4.0


class _Side(NamedTuple):
    title: str
    design: Design
    figures: Evaluation
    shift: Shift | None = None


class _Picture(NamedTuple):
    title: str
    source: str
    notes: Sequence[str] = ()


def report_page(result: Result, log: pd.DataFrame, units: str, command: str, linked: bool = False) -> str:
    """Return the report as HTML. It is `linked` if the options' folders lie beside it."""
    sides, trade_off = _sides(result), result.trade_off
    plans, order = _Plans(sides, units), overlays.typical_order(sides[0].figures, sides[-1].figures)
    shifts = [side.shift for side in sides if side.shift]
    name = result.before.sample.flow.orders[order]
    return _PAGES.get_template("report.html").render(
        name=Path(result.baseline.origin.path).name or "New building",
        result=result,
        warnings=result.warnings,
        aside=" ".join(tables.caveats(result) + tables.trade_off_texts(result)),
        ladder=ladder_tables(result, units) if len(result.options) > 1 else None,
        ladder_chart=_embedded(ladder_figure(result)) if len(result.options) > 1 else None,
        rungs=[_rung(option, result, units) for option in result.options if option.bays_touched],
        check_notes=tables.check_notes(check(result.design), result.design, units),
        figures=tables.figure_table(result, {side.title: side.figures for side in sides}, units),
        method=tables.method_text(sides[-1].figures),
        worth=tables.worth_rows(result.offered),
        prices=tables.prices_text(result.study.terms.prices),
        sources=tables.source_rows(result, units),
        work_lists=sections_of(result, units),
        scenarios=tables.scenario_rows(result),
        trade_off=tables.trade_off_rows(trade_off, result.objective, units) if trade_off else None,
        chart=_embedded(trade_off_figure(trade_off, result.objective, units)) if trade_off else None,
        plans=plans.plain(),
        traffic=plans.traffic(),
        shifts=[["", *(side.title for side in sides)], *shift_tables.shift_rows(shifts)] if shifts else None,
        waits=plans.waits(shifts),
        order=name,
        tours=plans.tours(order),
        findings=plans.findings(),
        scene=scene_fragment(
            [panel(side.design, side.title, side.figures, "frequency", shift=side.shift) for side in sides]
        ),
        building=tables.design_rows(result.design, units),
        convergence=_embedded(convergence_figure(log, result.objective, units)) if len(log) else None,
        command=command,
        linked=linked,
        version=__version__,
    )


def _rung(option: Option, result: Result, units: str) -> _Picture:
    """Return a small plan of an option with its changes marked, and the folder of its work lists."""
    figure, axes = figure_for(option.design.floor.total_bounds, _SMALL_WIDTH)
    figure.set_figheight(figure.get_figheight() - 0.55)
    handles = draw_changes(axes, option, units, edge=1.0)[1:]
    figure.legend(
        handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize=9, handlelength=1, columnspacing=1
    )
    return _Picture(title_of(option, result.options), _embedded(figure), [result.folder_of(option)])


def _sides(result: Result) -> list[_Side]:
    """Return before and after; or the layout to keep, beside the best one that lost to it."""
    if pair := tables.before_and_after(result):
        before, after = pair
        title = "Drawn racks, re-slotted" if result.builds_on_a_reslot else f"Before: {before.name}"
        return [_side(title, before), _side(f"After: {after.name}", after)]
    other = result.candidate
    if result.chosen is not result.recommended:
        return [_side(f"Unchanged: {result.baseline_layout}", result.chosen)]
    if other is None or other.kind in (KEEP, RESLOT) or other.design is result.baseline:
        return [_side(f"Recommended: {result.baseline_layout}", result.recommended)]
    return [
        _side(f"Recommended: {result.baseline_layout}", result.recommended),
        _side(f"Not recommended: {other.name}", other),
    ]


def _side(title: str, option: Option) -> _Side:
    return _Side(title, option.design, option.figures, option.crowd.shift if option.crowd else None)


class _Plans:
    """Pictures of all sides at one scale."""

    def __init__(self, sides: Sequence[_Side], units: str) -> None:
        corners = np.array([side.design.floor.total_bounds for side in sides])
        self._sides, self._units = sides, units
        self._bounds = (*corners[:, :2].min(axis=0), *corners[:, 2:].max(axis=0))

    def plain(self) -> list[_Picture]:
        pictures = []
        for side in self._sides:
            figure, axes = self._begin(side, pale=False)
            legend(figure, side.design)
            pictures.append(self._end(side, figure, axes))
        return pictures

    def traffic(self) -> list[_Picture]:
        grids, pictures = [overlays.traffic(side.figures) for side in self._sides], []
        for side, grid in zip(self._sides, grids, strict=True):
            figure, axes = self._begin(side)
            overlays.draw_traffic(axes, grid, max(float(one.passes.max()) for one in grids) or 1.0)
            pictures.append(self._end(side, figure, axes))
        return pictures

    def waits(self, shifts: Sequence[Shift]) -> list[_Picture]:
        if not any(len(shift.waits) for shift in shifts):
            return []
        pictures = []
        for side, shift in zip(self._sides, shifts, strict=False):
            figure, axes = self._begin(side)
            waits.draw_waits(axes, shift, waits.longest_wait(shifts))
            pictures.append(self._end(side, figure, axes)._replace(notes=[shift_tables.waits_text(shift)]))
        return pictures

    def tours(self, order: int) -> list[_Picture]:
        pictures = []
        for side in self._sides:
            figure, axes = self._begin(side)
            length = length_text(overlays.draw_tour(axes, side.figures, order), self._units)
            pictures.append(self._end(side._replace(title=f"{side.title}, {length}"), figure, axes))
        return pictures

    def findings(self) -> list[_Picture]:
        found, pictures = [check(side.design) for side in self._sides], []
        if not any(map(len, found)):
            return []
        for side, findings in zip(self._sides, found, strict=True):
            figure, axes = self._begin(side)
            legend(figure, None, overlays.draw_findings(axes, findings))
            notes = tables.finding_texts(findings, side.design, self._units) or ["Nothing was found."]
            pictures.append(self._end(side, figure, axes)._replace(notes=notes))
        return pictures

    def _begin(self, side: _Side, pale: bool = True) -> tuple[Figure, Axes]:
        figure, axes = figure_for(self._bounds, _PANEL_WIDTH)
        draw_plan(axes, side.design, self._units, pale=pale)
        return figure, axes

    def _end(self, side: _Side, figure: Figure, axes: Axes) -> _Picture:
        frame(axes, self._bounds)
        return _Picture(side.title, _embedded(figure))


def _embedded(figure: Figure) -> str:
    picture = io.BytesIO()
    save(figure, picture, format="png", dpi=160, bbox_inches=None)
    return f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode('ascii')}"
