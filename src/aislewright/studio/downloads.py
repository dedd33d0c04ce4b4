"""Files on their way out. All that is of a layout is of the option on show."""

import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from werkzeug.exceptions import NotFound

from aislewright.formats.project.file import PROJECT_FILE, Project, project_text
from aislewright.formats.tables import write_table
from aislewright.model import registry
from aislewright.model.errors import InputError
from aislewright.render import option_folder
from aislewright.render.panels import panel
from aislewright.render.preview import write_preview
from aislewright.render.report import report_page
from aislewright.render.scene import write_scene
from aislewright.search.appraisal import Appraisal
from aislewright.studio.folders import flat
from aislewright.studio.options import figures_or_none
from aislewright.studio.packing import zipped
from aislewright.studio.workbench import Workbench
from aislewright.study.shift import Shift

_DRAWING = threading.Lock()  # Matplotlib draws one figure at a time


def download(bench: Workbench, name: str) -> bytes:
    """Return the content of a file to download. The name only chooses among what the studio writes, never a path."""
    appraisal, opened, units = bench.appraisal, bench.opened, bench.units
    if name == "project.zip":
        return zipped(opened.project)
    if name == "choices.toml":
        return project_text(flat(Project(choices=opened.project.choices)), Path(), opened.plan.survey).encode()
    with _drawing(bench) as folder:
        if name == "report.html":
            log = pd.DataFrame(opened.search.log if opened.search else {})
            layouts = opened.project.options.get("evaluations")
            command = f"aislewright optimize {PROJECT_FILE} -o out" + (f" --evaluations {layouts}" if layouts else "")
            return report_page(appraisal.result, log, units, command).encode(errors="replace")
        if name in (f"design{suffix}" for suffix in registry.names("writer")):
            _write_design(appraisal, folder / name)
        elif name == "changes.zip":
            appraisal.option.write(folder / "changes", units=units)
            shutil.make_archive(str(folder / "changes"), "zip", folder / "changes")
        elif name == "first-moves.csv" and appraisal.result.moves:
            write_table(appraisal.result.moves.table, folder / name)
        elif name in option_folder.STOCK_LISTS:
            option_folder.write_stock_lists(appraisal.option, folder)
            if not (folder / name).exists():
                raise InputError("Nothing says where the SKUs are today; open a stock list, or orders with bins.")
        else:
            raise NotFound
        return (folder / name).read_bytes()


def _write_design(appraisal: Appraisal, path: Path) -> None:
    """Write the layout on show. A DXF has what it changes on layers of their own."""
    is_measured = figures_or_none(appraisal) is not None
    if path.suffix == ".dxf" and is_measured:
        option_folder.design_drawing(appraisal.option, path)()
        return
    design = appraisal.option.design if is_measured else appraisal.opened.design
    design.write(path, **({"units": appraisal.opened.project.units} if path.suffix in registry.PICTURES else {}))


def scene_page(bench: Workbench, colour: str, order: str, shift: Shift | None) -> bytes:
    """Return the layout in 3D, as an HTML page of its own."""
    figures = figures_or_none(bench.appraisal)
    shown = panel(figures.design if figures else bench.opened.design, "", figures, colour, order or None, shift)
    with _drawing(bench) as folder:
        page = folder / "scene.html"
        write_scene([shown], page)
        return page.read_bytes()


def preview(bench: Workbench) -> bytes:
    """Return a PNG of the drawing coloured by role, above what was recognised in it."""
    with _drawing(bench) as folder:
        picture = folder / "preview.png"
        write_preview(bench.opened.plan.survey, picture, bench.units)
        return picture.read_bytes()


@contextmanager
def _drawing(bench: Workbench) -> Iterator[Path]:
    """Yield a folder that is removed afterwards, and let no other thread draw in the meantime."""
    with _DRAWING, bench.scratch() as folder:
        yield folder
