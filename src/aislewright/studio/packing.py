"""A project as one zip file, to take to another computer."""

import io
import tempfile
import zipfile
import zlib
from pathlib import Path

from aislewright.formats.plans import LARGEST_FILE
from aislewright.formats.project.file import PROJECT_FILE, Project, project_text
from aislewright.model.errors import InputError
from aislewright.model.files import about
from aislewright.studio.folders import safe_name, unused_name, with_companions

_MOST_PACKED = 100


def zipped(project: Project) -> bytes:
    """Return a zip file of a project and the files that it names, and of nothing else in its folder."""
    if project.source is None:
        raise InputError("There is no project yet; open a drawing or start a new building.")
    folder, packed = project.source.parent, io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:

        def added(file: Path) -> Path:
            inside = file.relative_to(folder) if file.is_relative_to(folder) else Path("elsewhere", file.name)
            for own in with_companions(file):
                if inside.with_name(own.name).as_posix() not in archive.namelist():
                    archive.write(own, inside.with_name(own.name).as_posix())
            return folder / inside

        archive.writestr(PROJECT_FILE, project_text(project.with_files(added), folder))
    return packed.getvalue()


def unzipped(file: Path) -> list[Path]:
    """Return the files in the zip of a project or of a site, unpacked beside it; or any other file by itself."""
    if file.suffix.lower() != ".zip" or not zipfile.is_zipfile(file):
        return [file]
    with about(file), zipfile.ZipFile(file) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        members = [one for one in members if not one.filename.startswith("__MACOSX/")]
        if sum(member.file_size for member in members) > LARGEST_FILE or len(members) > _MOST_PACKED:
            raise InputError("This is too large to open here; unpack it, and start the studio on its folder.")
        folder = Path(tempfile.mkdtemp(dir=file.parent))
        try:
            for member in members:
                own = folder / safe_name(member.filename)
                (unused_name(folder, own.stem, own.suffix) if own.exists() else own).write_bytes(archive.read(member))
        except (OSError, RuntimeError, zipfile.BadZipFile, zlib.error):
            raise InputError("This zip file cannot be unpacked; download it again, or drop the files in it.") from None
    return sorted(folder.iterdir())
