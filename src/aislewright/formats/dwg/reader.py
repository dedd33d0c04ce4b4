"""Read a DWG drawing. It is restated as a DXF document, so that one code reads both and exports keep its linework."""

import io
import zlib
from dataclasses import replace
from pathlib import Path

from aislewright.formats.blocks import HEADER_UNITS
from aislewright.formats.dwg.contents import contents_of
from aislewright.formats.dwg.restating import restated
from aislewright.formats.dxf.reader import collector_paused, expand
from aislewright.model.errors import InputError
from aislewright.model.site import Origin
from aislewright.model.units import counted
from aislewright.survey.choices import Choices
from aislewright.survey.survey import Survey, survey


def read_dwg(path: Path, choices: Choices) -> Survey:
    """Survey everything in the model space, with blocks expanded."""
    with path.open("rb") as stream:
        if b"SECTION" in stream.read(64):
            raise InputError("This is a DXF file with the wrong extension; rename it to end in .dxf.")
    with collector_paused():
        contents = contents_of(path)
        document, left_out = restated(contents)
        sketch, notes = expand(document, left_out)
        document.write(text := io.StringIO())
    if contents.clips:
        notes += (
            f"The drawing has {counted(contents.clips, 'clipped block')}, read whole; "
            "save it from CAD as DXF to have only what shows.",
        )
    origin = Origin(drawing=zlib.compress(document.encode(text.getvalue()), 1), assumptions=notes)
    sketch = replace(sketch, unit=HEADER_UNITS.get(contents.units), origin=origin)
    return replace(survey(sketch, choices), source=sketch)
