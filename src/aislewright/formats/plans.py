"""Open a plan of any format."""

from dataclasses import replace

import shapely

from aislewright.formats.bins import read_bins
from aislewright.formats.georeference import georeferenced, note_on_unit, unit_of_system
from aislewright.model import registry
from aislewright.model.design import under_rules
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, about, existing
from aislewright.model.progress import doing
from aislewright.survey.bin_lists.naming import named_from
from aislewright.survey.choices import Choices
from aislewright.survey.survey import Survey, survey

LARGEST_FILE = 1_000_000_000


def open_plan(path: PathLike, choices: Choices, earlier: Survey | None = None) -> Survey:
    """Return the survey of a plan: its design and its marks' roles. An `earlier` one may spare parsing it again."""
    file = existing(path)
    with about(file), doing(f"Reading {file.name}"):
        if file.suffix.lower() not in registry.names("reader"):
            raise InputError(
                f"This is not a kind of plan that can be read; use one of {', '.join(registry.names('reader'))}."
            )
        if file.stat().st_size > LARGEST_FILE:
            raise InputError(
                f"The file is larger than {LARGEST_FILE // 10**9} GB; save a copy with only walls, columns and racks."
            )
        try:
            if earlier and earlier.source:
                found = replace(survey(earlier.source, choices), source=earlier.source)
            else:
                found = registry.find("reader", file.suffix.lower())(file, choices)
        except shapely.errors.GEOSException as error:
            raise InputError(
                f"Its geometry is too tangled to work with ({error}); leave out layers with --layer ignore=NAME."
            ) from None
    if choices.crs and (unit := unit_of_system(found.design, choices.crs)) and unit != choices.drawing_units:
        return open_plan(file, replace(choices, drawing_units=unit), found).noting(note_on_unit(unit, choices.crs))
    if choices.bins and not found.is_bin_list:
        bins = read_bins(choices.bins, choices)
        with about(choices.bins[0]), doing("Matching the bins to the racks"):
            found = named_from(found, bins, choices)
    elif (choices.flips or choices.bay_numbers) and not found.is_bin_list:
        raise InputError("--flip and --bay-numbers say how a bin list lies in the drawing; add --bins.")
    design = under_rules(found.design, choices.rules, keep_aisle="aisle_width" in choices.sizes)
    if choices.crs:
        design = georeferenced(design, choices.crs)
    return replace(found, design=replace(design, origin=replace(design.origin, path=str(file), bin_files=choices.bins)))
