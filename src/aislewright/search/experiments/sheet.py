"""Run an experiment sheet. Each row is saved as it ends, so a failed row stops nothing and a rerun resumes."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from aislewright.formats.project.opened import OpenProject
from aislewright.formats.project.reading import project_with
from aislewright.formats.sheets import Row, read_sheet
from aislewright.formats.tables import write_table
from aislewright.model.design import Design, layout_of
from aislewright.model.errors import AislewrightError, InputError
from aislewright.model.files import PathLike, atomic, existing, spare_inputs
from aislewright.model.settings import GENERATED, ORDERS, Values, file_name, input_files, keywords_of
from aislewright.model.site import Origin
from aislewright.search.experiments.row import COLUMNS, run_row, values_in
from aislewright.search.running.identity import identity


def experiment(
    sheet: PathLike,
    folder: PathLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int, dict[str, Any]], None] | None = None,
) -> pd.DataFrame:
    """Carry out every row of a CSV or xlsx sheet. Return the rows with their results, also written into `folder`.

    Files named in the sheet are found from the sheet's own folder. `progress` hears of each row: its number, the
    number of rows, and its results.
    """
    source, out = Path(sheet), Path(folder)
    rows = read_sheet(source, COLUMNS)
    targets = [
        out / f"results{suffix}"
        for suffix in dict.fromkeys([".csv", ".xlsx" if source.suffix.lower() == ".xlsx" else ".csv"])
    ]
    files = [name for name, setting in COLUMNS.items() if setting.read is file_name]
    named = [source.parent / row[name] for row in rows if isinstance(row, dict) for name in files if name in row]
    for target in targets:
        spare_inputs(target, [source, *named])
    given = pd.DataFrame([row if isinstance(row, dict) else {} for row in rows], index=range(len(rows)))
    results: list[dict[str, Any]] = []
    try:
        for number, row in enumerate(rows, 1):
            results.append(_outcome(row, source.parent, out, number, workers=workers, scheduler=scheduler))
            if progress:
                progress(number, len(rows), results[-1])
    finally:
        table = given.join(
            pd.DataFrame(results + [{"status": "not run"}] * (len(rows) - len(results))).convert_dtypes()
        )
        for target in targets:
            with atomic(target) as draft:
                write_table(table, draft)
    return table


def _outcome(row: Row | InputError, sheet_folder: Path, out: Path, number: int, **machine: Any) -> dict[str, Any]:
    if isinstance(row, InputError):
        return {"status": "failed", "error": str(row)}
    began = time.monotonic()
    try:
        values = values_in(row, sheet_folder)
        opened = OpenProject.of(project_with(values["plan"], values)) if "plan" in values else None
        plan = opened.design if opened else None
        if opened and not keywords_of(values, (ORDERS,), GENERATED):  # a folder or a project has its own
            values |= {name: value for name, value in opened.orders.options.items() if value}
        saved = out / "done" / f"{number:03}-{_identity(row, values, plan)[:16]}.json"
        with suppress(OSError, ValueError):
            return dict(json.loads(saved.read_text(encoding="utf-8")))
        figures = run_row(values, plan, out / f"row-{number:03}", **machine)
    except AislewrightError as error:
        return {"status": "failed", "error": str(error)}
    outcome = {"status": "ok", "error": "", **figures, "seconds": round(time.monotonic() - began, 2)}
    with atomic(saved) as draft:
        draft.write_text(json.dumps(outcome), encoding="utf-8")
    return outcome


def _identity(row: Row, values: Values, plan: Design | None) -> str:
    """Return a text that changes with the row, each file that it names, and its plan as that was read."""
    digests = []
    for path in input_files(values):
        with existing(path).open("rb") as file:
            digests.append(hashlib.file_digest(file, "sha256").digest())
    if plan is None:
        return identity(row, digests)
    layout = layout_of(plan)
    return identity(row, digests, layout._replace(site=replace(layout.site, origin=Origin())))
