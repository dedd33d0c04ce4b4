"""The folder of a search: the design in every format, the report, and the search's history."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

from aislewright.formats.tables import write_table
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, atomic, spare_inputs
from aislewright.render.history import best_frames, check_animation, convergence_figure, write_animation
from aislewright.render.plan import save
from aislewright.render.report import report_page
from aislewright.search.result import Result
from aislewright.search.running.log import BASELINE, log_table

_DESIGNS = ("design.gpkg", "design.dxf", "design.geojson")
_OPTIONAL = ("candidate.gpkg", "evolution.gif", "evolution.mp4")
_OTHERS = ("result.json", "report.html", "design.png", "locations.csv", "tours.csv", "log.csv", "convergence.png")
_BEST, _TRADE_OFF = "best/iteration-*.png", "trade-off/*-locations.*"


def check_folder(folder: Path, inputs: Iterable[PathLike | None], animation: str | None) -> None:
    """Refuse, before a search, whatever would keep its results from being written."""
    check_animation(animation)
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"{folder}: this is not a folder that can be written to; give another with -o.")
    sources = list(inputs)
    for path in (*(folder / name for name in (*_DESIGNS, BASELINE, *_OTHERS)), *_replaceable(folder)):
        spare_inputs(path, sources)


def _replaceable(folder: Path) -> list[Path]:
    """The files that one search may leave and the next one not."""
    return [*(folder / name for name in _OPTIONAL), *folder.glob(_BEST), *folder.glob(_TRADE_OFF)]


def write_folder(result: Result, folder: Path, units: str, animation: str | None, command: str) -> None:
    """Write everything, the most valuable first, and remove what an earlier search left that no longer holds."""
    check_folder(folder, [result.baseline.origin.path, result.problem.demand.source], animation)
    for name in _DESIGNS:
        result.design.write(folder / name)
    _write_text(folder / "result.json", json.dumps(result.to_dict(), indent=2) + "\n")
    result.baseline.write(folder / BASELINE)
    for stale in _replaceable(folder):
        stale.unlink(missing_ok=True)
    for option in result.trade_off.gains if result.trade_off else ():
        for suffix in (".gpkg", ".png"):
            path = folder / "trade-off" / f"{option.figures.locations}-locations{suffix}"
            option.design.write(path, **{"units": units} if suffix == ".png" else {})
    if result.candidate and not result.changed:
        result.candidate.design.write(folder / "candidate.gpkg")
    log = log_table(result)
    _write_text(folder / "report.html", report_page(result, log, units, command))
    result.design.write(folder / "design.png", units=units)
    result.design.write(folder / "locations.csv", skus=result.after.locations_table()["sku"])
    tours = result.before.tours_table().rename(columns={"tour": "before"}).assign(after=result.after.tours)
    for name, table in (("tours.csv", tours), ("log.csv", log)):
        with atomic(folder / name) as draft:
            write_table(table, draft)
    with atomic(folder / "convergence.png") as draft:
        save(convergence_figure(log, result.objective, units), draft)
    frames = dict(best_frames(result, log, units))
    for iteration, frame in frames.items():
        with atomic(folder / _BEST.replace("*", f"{iteration:04}")) as draft:
            draft.write_bytes(frame)
    if animation and frames:
        with atomic(folder / f"evolution.{animation}") as draft:
            write_animation(list(frames.values()), draft)


def _write_text(path: Path, text: str) -> None:
    with atomic(path) as draft:
        draft.write_text(text, encoding="utf-8")
