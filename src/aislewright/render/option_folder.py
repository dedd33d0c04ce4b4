"""The folder of one option: its plan, and what the crew needs to build it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from aislewright.formats.dxf.changes import draw_changes
from aislewright.formats.dxf.writer import Extra, write_overlay
from aislewright.formats.stock_lists import stock_table
from aislewright.formats.tables import write_table
from aislewright.layout.materials import bill_of_materials
from aislewright.model.files import spare_inputs, together, writing
from aislewright.model.machine import release_memory
from aislewright.model.pool import Task
from aislewright.render.changes import change_sheet, layouts_of
from aislewright.study.handover import Handover
from aislewright.study.option import Option

STOCK_LISTS = ("locations.csv", "stock.csv", "moves.csv")
FILES = (
    "plan.gpkg",
    *STOCK_LISTS,
    "changes.dxf",
    "changes.pdf",
    "materials.csv",
    "bins-to-empty.csv",
    "bin-names.csv",
)


def write_option(option: Option, folder: Path, units: str) -> None:
    """Write all of an option's files or none. Only an option that touches bays has drawings and materials."""
    plans = [file for figures in (option.figures, option.today) if figures for file in figures.design.origin.files]
    inputs = [*plans, *option.figures.sample.sources]
    for name in FILES:
        spare_inputs(folder / name, inputs)
    with writing(folder), together(folder, [folder / name for name in FILES]) as drafts:
        write_lists({drafts: option}, units)
        for task in change_drawings({drafts: option}):
            task()


def write_lists(options: Mapping[Path, Option], units: str) -> None:
    """Write into each option's folder all of its files but the change drawing for CAD."""
    for folder, option in options.items():
        release_memory()
        option.design.write(folder / "plan.gpkg")
        lists = write_stock_lists(option, folder)
        if option.difference and option.bays_touched:
            materials = bill_of_materials(*layouts_of(option), option.difference)
            change_sheet(option, materials, units).savefig(folder / "changes.pdf")
            write_table(materials, folder / "materials.csv")
            write_table(lists.bins_to_empty(), folder / "bins-to-empty.csv")
            write_table(lists.bin_names(), folder / "bin-names.csv")


def write_stock_lists(option: Option, folder: Path) -> Handover:
    """Write an option's locations, and if today's bins are known, its stock and moves. Return all of its lists."""
    option.design.write(folder / "locations.csv", **option.figures.list_columns())
    lists = Handover(option)
    if option.figures.sample.holdings.are_known:
        write_table(stock_table(option.figures.stock), folder / "stock.csv")
        write_table(lists.moves(), folder / "moves.csv")
    return lists


def change_drawings(options: Mapping[Path, Option]) -> Iterator[Task]:
    """Yield a task that writes the change drawing for CAD into its folder, for each option that touches a bay."""
    for folder, option in options.items():
        if changes := _changes(option):
            design = replace(option.design, locations=option.design.locations.iloc[:0])  # which it does not show
            yield partial(write_overlay, design, folder / "changes.dxf", changes)


def design_drawing(option: Option, path: Path) -> Task:
    """Return a task that writes an option's design over its source drawing, with the changes on layers of their own."""
    return partial(option.design.write, path, extra=_changes(option))


def _changes(option: Option) -> Extra | None:
    """Return what draws an option's changes into a DXF, if it has any."""
    if not (option.difference and option.bays_touched):
        return None
    return partial(draw_changes, *layouts_of(option), option.difference)
