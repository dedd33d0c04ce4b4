"""The folder of a search: the design in every format, the report, and the search's history."""

import json
import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import pandas as pd

from aislewright.formats.tables import write_table
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, finish_swaps, spare_inputs, together, writing
from aislewright.model.pool import on_all_cores, pool_of
from aislewright.render import option_folder
from aislewright.render.history import best_frames, check_animation, convergence_figure, write_animation
from aislewright.render.plan import save
from aislewright.render.report import report_page
from aislewright.search.result import Result
from aislewright.search.running.log import BASELINE, log_table

_DESIGNS = ("design.gpkg", "design.dxf", "design.geojson")
_OPTIONAL = ("candidate.gpkg", "moves.csv", "evolution.gif", "evolution.mp4")
_OTHERS = ("result.json", "report.html", "design.png", "locations.csv", "tours.csv", "log.csv", "convergence.png")
_MOST_COPIED = 30_000  # locations; to copy larger options to a second process would double the memory
_BEST, _TRADE_OFF = "best/iteration-*.png", "trade-off/*-locations.*"


def check_folder(folder: Path, inputs: Iterable[PathLike | None], animation: str | None) -> None:
    """Refuse, before a search, whatever would keep its results from being written."""
    check_animation(animation)
    finish_swaps(folder)
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"{folder}: this is not a folder that can be written to; give another with -o.")
    sources = list(inputs)
    for path in (*(folder / name for name in (*_DESIGNS, BASELINE, *_OTHERS)), *_replaceable(folder)):
        spare_inputs(path, sources)


def _replaceable(folder: Path) -> list[Path]:
    """Return the files that one search may leave and the next one not."""
    options = [path for name in option_folder.FILES for path in folder.glob(f"options/*-*/{name}")]
    return [*(folder / name for name in _OPTIONAL), *folder.glob(_BEST), *folder.glob(_TRADE_OFF), *options]


def write_folder(result: Result, folder: Path, units: str, animation: str | None, command: str) -> None:
    """Write everything or nothing, and remove what an earlier search left that no longer holds."""
    check_folder(folder, [*result.baseline.origin.files, *result.before.sample.sources], animation)
    with writing(folder), together(folder, _replaceable(folder)) as drafts:
        options = {drafts / result.folder_of(option): option for option in result.options}
        for own in options:
            own.mkdir(parents=True)
        # The inventories are made here, so that a second process writes its lists from the same.
        on_all_cores(lambda option: option.figures.inventory, result.options)
        lists = partial(option_folder.write_lists, options, units)
        tasks = [
            *option_folder.change_drawings(options),
            option_folder.design_drawing(result.chosen, drafts / "design.dxf"),
        ]
        is_small = len(result.design.locations) <= _MOST_COPIED
        with pool_of() as pool, pool.meanwhile([*tasks, lists] if is_small else tasks):
            _write_designs(result, drafts, units)
            _write_figures(result, drafts, units, animation, command)
            if not is_small:
                lists()


def _write_designs(result: Result, folder: Path, units: str) -> None:
    result.design.write(folder / "design.gpkg")
    result.design.write(folder / "design.geojson")
    result.design.write(folder / "design.png", units=units)
    result.design.write(folder / "locations.csv", **result.chosen.figures.list_columns())
    result.baseline.write(folder / BASELINE)
    if result.moves:
        write_table(result.moves.table, folder / "moves.csv")
    if result.candidate and result.candidate.design is not result.design:
        result.candidate.design.write(folder / "candidate.gpkg")
    if result.trade_off:
        for option in result.trade_off.gains:
            path = folder / "trade-off" / f"{option.figures.locations}-locations.gpkg"
            option.design.write(path)
            option.design.write(path.with_suffix(".png"), units=units)


def _write_figures(result: Result, folder: Path, units: str, animation: str | None, command: str) -> None:
    log = log_table(result)
    (folder / "result.json").write_text(json.dumps(result.to_dict(), indent=2) + "\n", encoding="utf-8")
    (folder / "report.html").write_text(report_page(result, log, units, command, linked=True), encoding="utf-8")
    tours = result.before.tours_table().rename(columns={"tour": "before"}).assign(after=result.after.tours)
    write_table(tours, folder / "tours.csv")
    _write_history(result, log, folder, units, animation)


def _write_history(result: Result, log: pd.DataFrame, folder: Path, units: str, animation: str | None) -> None:
    write_table(log, folder / "log.csv")
    save(convergence_figure(log, result.objective, units), folder / "convergence.png")
    frames = dict(best_frames(result, log, units))
    (folder / _BEST).parent.mkdir()
    for iteration, frame in frames.items():
        (folder / _BEST.replace("*", f"{iteration:04}")).write_bytes(frame)
    if animation and frames:
        write_animation(list(frames.values()), folder / f"evolution.{animation}")
