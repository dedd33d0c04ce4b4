"""The folder of one option: its plan, and what the crew needs to build it."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from aislewright.evaluation.bin_lists import bin_names, bins_to_empty
from aislewright.evaluation.option import Option
from aislewright.formats.dxf.changes import draw_changes
from aislewright.formats.dxf.writer import write_overlay
from aislewright.formats.tables import write_table
from aislewright.layout.materials import bill_of_materials
from aislewright.model.files import spare_inputs, together, writing
from aislewright.render.changes import change_sheet, layouts_of

FILES = (
    "plan.gpkg",
    "locations.csv",
    "changes.dxf",
    "changes.pdf",
    "materials.csv",
    "bins-to-empty.csv",
    "bin-names.csv",
)


def write_option(option: Option, folder: Path, units: str) -> None:
    """Write all of an option's files or none. If no bay is touched, those are the plan and its locations."""
    demand = option.figures.pickers.demand
    inputs = [option.design.origin.path, option.start.design.origin.path if option.start else None, demand.source]
    for name in FILES:
        spare_inputs(folder / name, inputs)
    with writing(folder), together(folder, [folder / name for name in FILES]) as drafts:
        option.design.write(drafts / "plan.gpkg")
        option.design.write(drafts / "locations.csv", **option.figures.list_columns())
        if not (option.difference and option.bays_touched):
            return
        change = *layouts_of(option), option.difference
        materials = bill_of_materials(*change)
        write_overlay(option.design, drafts / "changes.dxf", partial(draw_changes, *change))
        change_sheet(option, materials, units).savefig(drafts / "changes.pdf")
        write_table(materials, drafts / "materials.csv")
        write_table(bins_to_empty(option), drafts / "bins-to-empty.csv")
        write_table(bin_names(option), drafts / "bin-names.csv")


def write_options(job: tuple[Mapping[Path, Option], str]) -> None:
    """Write each option into its folder, in some units."""
    options, units = job
    for folder, option in options.items():
        write_option(option, folder, units)


def write_design_with_changes(option: Option, path: Path) -> None:
    """Write an option's design as a DXF over its source drawing, with the change drawing on layers of its own."""
    changes = partial(draw_changes, *layouts_of(option), option.difference) if option.difference else None
    option.design.write(path, extra=changes if option.bays_touched else None)
