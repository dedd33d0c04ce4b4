"""Files on their way in and out."""

import re
import shutil
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from werkzeug.datastructures import FileStorage
from werkzeug.exceptions import NotFound

from aislewright.formats.plans import write_choices
from aislewright.model import registry
from aislewright.model.errors import InputError
from aislewright.render.panels import panel
from aislewright.render.preview import write_preview
from aislewright.render.report import report_page
from aislewright.render.scene import write_scene
from aislewright.search.running.log import log_table
from aislewright.studio import work_lists
from aislewright.studio.changes import appraised, is_searched
from aislewright.studio.commands import START_FILE, search_command
from aislewright.studio.draft import measured
from aislewright.studio.workbench import Workbench
from aislewright.study.shift import Shift

_LONGEST_STEM = 60
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)
_DRAWING = threading.Lock()  # Matplotlib draws one figure at a time


@contextmanager
def received(bench: Workbench, uploads: Sequence[FileStorage]) -> Iterator[list[Path]]:
    """Yield the uploads, saved side by side under their own names. If they cannot be used, they are not kept."""
    if not uploads:
        raise InputError("No file arrived; choose one, or drop it on the page.")
    folder = bench.new_folder()
    try:
        files = [folder / _safe_name(upload.filename or "") for upload in uploads]
        for upload, file in zip(uploads, files, strict=True):
            try:
                upload.save(file)
            except OSError as error:
                raise InputError(f"{file}: cannot be stored ({error.strerror}); make room on the disk.") from None
        yield files
    except Exception:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def _safe_name(name: str) -> str:
    """Return a file's name without its folders, and without what any system would refuse."""
    plain = PureWindowsPath(re.sub(r'[\x00-\x1f<>:"|?*]', "_", PureWindowsPath(name).name).rstrip(". ") or "upload")
    return f"{'_' if _DEVICE.match(plain.name) else ''}{plain.stem[:_LONGEST_STEM]}{plain.suffix[:12]}"


def download(bench: Workbench, name: str) -> bytes:
    """Return the content of a file to download. The name only chooses among what the studio writes, never a path."""
    draft, found = bench.current, bench.current.found
    if draft.plan.made and name == draft.plan.file.name:
        return draft.plan.file.read_bytes()
    with _scratch(bench) as folder:
        if name in (f"design{suffix}" for suffix in registry.names("writer")):
            pictured = Path(name).suffix in registry.PICTURES
            draft.directed.write(folder / name, **({"units": bench.units} if pictured else {}))
        elif name == "choices.toml":
            write_choices(draft.plan.survey, draft.plan.choices, folder / name)
        elif name == "report.html":
            result = found.result if found and is_searched(draft) else appraised(draft)
            command = search_command(draft.basis, found) if found and result is found.result else ""
            return report_page(result, log_table(result), bench.units, command).encode(errors="replace")
        elif name in work_lists.FILES:
            work_lists.write_work_list(draft, folder / name)
        elif name == "changes.zip":
            appraised(draft).chosen.write(folder / "changes", units=bench.units)
            shutil.make_archive(str(folder / "changes"), "zip", folder / "changes")
        elif name == START_FILE and found:
            found.start.write(folder / name)
        else:
            raise NotFound
        return (folder / name).read_bytes()


def scene_page(bench: Workbench, colour: str, order: str, shift: Shift | None) -> bytes:
    """Return the layout in 3D, as an HTML page of its own."""
    draft = bench.current
    shown = panel(draft.directed, "", measured(draft.design, draft.basis).figures, colour, order or None, shift)
    with _scratch(bench) as folder:
        page = folder / "scene.html"
        write_scene([shown], page)
        return page.read_bytes()


def preview(bench: Workbench) -> bytes:
    """Return a PNG of the drawing coloured by role, above what was recognised in it."""
    with _scratch(bench) as folder:
        picture = folder / "preview.png"
        write_preview(bench.current.plan.survey, picture, bench.units)
        return picture.read_bytes()


@contextmanager
def _scratch(bench: Workbench) -> Iterator[Path]:
    """Yield a folder that is removed afterwards, and let no other thread draw in the meantime."""
    folder = bench.new_folder()
    try:
        with _DRAWING:
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
