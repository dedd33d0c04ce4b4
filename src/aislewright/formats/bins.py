"""Read a bin list: a row for each bin, or an order file whose lines say where their bins are."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from aislewright.formats.cells import NO_VALUE
from aislewright.formats.columns.bins import ADDRESS, bin_tables, columns_of, numbers_of, role_asked_by
from aislewright.formats.columns.header import Table, lack_of_bins
from aislewright.formats.columns.names import are_remarks
from aislewright.formats.numbers import UNIT_WORDS, read_lengths, read_numbers
from aislewright.formats.several import TableFile, about_file, notes_of, read_files
from aislewright.geometry.compiled import Floats
from aislewright.model.assumptions import guess
from aislewright.model.errors import InputError
from aislewright.model.files import Files, about
from aislewright.model.headings import headings_of
from aislewright.model.typed import FARTHEST
from aislewright.model.units import counted, metres_in, unit_name
from aislewright.survey.bin_lists.listing import SIZES, BinList
from aislewright.survey.bin_lists.names import numbers_in
from aislewright.survey.bin_lists.plan import survey_bins
from aislewright.survey.bin_lists.uses import out_of_use, roles_in, storage_only
from aislewright.survey.choices import Choices
from aislewright.survey.survey import Survey

_UNIT = re.compile(rf"(?i)(?:[\W_]|(?<=^[xy]))({UNIT_WORDS})\W*$")
_GROUND = r"(?i)g|gf|gnd|ground|f|fl|floor|eg|boden"


def read_bin_list(path: Path, choices: Choices) -> Survey:
    """Return the survey of a plan that is a bin list. Any others among the choices continue it."""
    return survey_bins(read_bins([path, *map(Path, choices.bins)], choices), choices)


def read_bins(paths: Files, choices: Choices) -> BinList:
    """Return the bins of one list, or of several together."""
    files, lists = read_files(paths, headings_of("bins", choices.columns)), []
    for file in files:
        with about_file(file):
            lists.append(_bins_in(file))
    notes, unit = notes_of(files), next((one.unit for one in lists if one.unit), None)
    with about(files[0].path):
        table = _once_each(_located(_joined(lists, unit), notes), notes).reset_index(drop=True)
    notes.append(f"The list has {counted(len(table), 'bin')}.")
    chosen = tuple(field for one in lists for field in one.chosen)
    return storage_only(BinList(table, unit, any(one.partial for one in lists), notes, chosen, choices.bin_names))


def _joined(lists: list[BinList], unit: str | None) -> pd.DataFrame:
    """Return the tables as one, with their coordinates in one unit. An address counts only if all have it."""
    tables = []
    for one in lists:
        scale = metres_in(one.unit) / metres_in(unit) if one.unit and unit else 1.0
        tables.append(one.table.assign(**{axis: one.table[axis] * scale for axis in "xyz" if axis in one}))
    table = pd.concat(tables, ignore_index=True)
    table = table.drop(columns=[name for name in ADDRESS if name in table and table[name].isna().any()])
    return table.fillna({"type": "", "usage": "", "role": "", "is blocked": False})


def _bins_in(file: TableFile) -> BinList:
    """Return the bins on the sheets of a file that list them."""
    tables, notes = bin_tables(file.sheets, file.chosen), file.notes
    if not tables:
        raise InputError(
            f"This table is no plan, as {lack_of_bins(file.sheets)}; give a drawing, or a bin list with the columns "
            "Bin, X, Y and Level, or name its column with --column bins.bin=HEADING."
        )
    first, same = tables[0], [table for table in tables if table.header == tables[0].header]
    if len(same) < len(file.sheets):
        notes.append(f"The bins are read from {', '.join(repr(table.sheet.name) for table in same)} only.")
    columns = columns_of(first, notes)
    partial = bool(first.columns_for("order") and first.columns_for("sku"))
    if partial and not {"x", "point"} & columns.keys():
        raise InputError("These are orders without coordinates, and no plan; give a plan, and these with --orders.")
    cells = pd.concat([_cells(table, columns) for table in same], ignore_index=True).drop_duplicates()
    used = ", ".join(f"the {name} from {first.label(column)}" for name, column in columns.items())
    notes.append(f"Each row is a bin, with {used}.")
    unused = [repr(name) for column, name in enumerate(first.header) if name and column not in columns.values()]
    if unused and not partial:
        notes.append(f"Columns that are not used: {', '.join(unused)}.")
    if "status" in columns:
        cells["is blocked"] = _blocked(cells, first.heading(columns["status"]), notes) & (not partial)
    if "name" not in columns and len(cells):
        notes.append(f"No column names the bins, so each is called by its address, as in {cells['name'].iloc[-1]!r}.")
    table, unit = _with_coordinates(cells, first, columns, notes)
    table = _with_roles(_with_sizes(_with_levels(table, notes), first, columns, unit, notes), first, columns, notes)
    chosen = tuple(one.field for one in file.chosen if one.text) if "name" in columns else ADDRESS
    return BinList(table, unit, partial, chosen=chosen)


def _cells(table: Table, columns: dict[str, int]) -> pd.DataFrame:
    """Return the cells of the rows that name a bin. Without a column of names, a bin is called by its address."""
    rows = table.body(columns.get("name", columns.get("bay", 0)))
    cells = pd.DataFrame({name: table.cells(column, rows) for name, column in columns.items()})
    if "name" not in cells:
        first, *others = (cells[name] for name in ADDRESS if name in cells)
        cells["name"] = first.str.cat(others, sep="-")
    return cells[~(are_remarks(cells["name"]) | cells["name"].isin(NO_VALUE))]


def _blocked(cells: pd.DataFrame, heading: str, notes: list[str]) -> pd.Series:
    """Return a mask of the bins that are out of use, unless those are nearly all."""
    blocked = out_of_use(cells["status"], heading)
    if blocked.mean() > 0.9:
        return blocked & False
    if blocked.any():
        example = cells[blocked].iloc[0]
        told = f"Out of use: {counted(int(blocked.sum()), 'bin')}, such as {example['name']!r} ({example['status']})"
        notes.append(guess(f"{told}; to keep them, give --column bins.status=.", "column"))
    return blocked


def _unit_of(table: Table, column: int) -> str | None:
    """Return the unit in a column's heading, or None."""
    return unit_name(found[1]) if (found := _UNIT.search(table.heading(column))) else None


def _with_coordinates(
    cells: pd.DataFrame, table: Table, columns: dict[str, int], notes: list[str]
) -> tuple[pd.DataFrame, str | None]:
    """Return (the cells with their coordinates as numbers, the unit of those if the file states it)."""
    labels = {axis: table.label(columns.get(axis, columns.get("point", 0))) for axis in "xyz"}
    if "point" in cells:
        parts = pd.DataFrame(list(map(numbers_of, cells.pop("point"))), cells.index).fillna("")
        cells = cells.assign(**{axis: parts[n] for n, axis in enumerate("xyz") if n in parts and axis not in cells})
    if "x" not in cells:
        return cells, None
    unit = _unit_of(table, columns.get("x", columns.get("point", 0)))
    both = pd.concat([cells["x"], cells["y"]])  # one decimal mark serves both
    numbers, unit = read_lengths(both, f"{labels['x']} and {labels['y']}", unit, notes)
    cells["x"], cells["y"] = np.where(np.abs(numbers) < FARTHEST, numbers, np.nan).reshape(2, -1)
    if "z" in cells:
        cells["z"] = np.nan_to_num(read_lengths(cells["z"], labels["z"], unit, notes)[0])
    return cells, unit


def _with_levels(cells: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Return the cells with their levels as numbers. Among numbers, a letter such as G is the ground."""
    if "level" not in cells:
        return cells
    blank = cells["level"].isin(NO_VALUE)
    if count := int((blank & (cells.get("bay", "any") != "")).sum()):
        notes.append(f"With no level given, {counted(count, 'bin')} count as on the lowest.")
    levels, is_ground = numbers_in(cells["level"]), cells["level"].str.fullmatch(_GROUND)
    if cells["level"][~is_ground & ~blank].str.contains(r"\d").all():
        levels = np.where(is_ground, 0, levels + int(is_ground.any()))
    return cells.assign(level=np.where(blank, levels[~blank].min(initial=levels.max(initial=0)), levels))


def _with_sizes(
    cells: pd.DataFrame, table: Table, columns: dict[str, int], unit: str | None, notes: list[str]
) -> pd.DataFrame:
    """Return the cells with the sequence as numbers, and the sizes in metres. A size of zero is none."""
    if "sequence" in cells:
        cells["sequence"] = read_numbers(cells["sequence"], table.label(columns["sequence"]), [])
    read = {
        size: _sizes_in(cells[size], table.label(columns[size]), _unit_of(table, columns[size]), notes)
        for size in SIZES
        if size in cells
    }
    bare = np.concatenate([np.empty(0), *(values[values > 0] for values, own in read.values() if not own)])
    if len(bare):
        unit = _likeliest_unit(bare, next((own for _, own in read.values() if own), unit))
        notes.append(
            guess(
                f"The bins' sizes have no unit, and are read as {unit}; to say otherwise, add it to their headings.",
                "bins",
            )
        )
    sizes = {size: values * metres_in(own or unit or "m") for size, (values, own) in read.items()}
    return cells.assign(
        **{size: np.where((values > 0.01) & (values < 50), values, np.nan) for size, values in sizes.items()}
    )


def _sizes_in(cells: pd.Series, label: str, unit: str | None, notes: list[str]) -> tuple[Floats, str | None]:
    """Return (sizes, their unit if it is known). In millimetres, `1.500` is fifteen hundred."""
    if unit == "mm":
        cells = cells.str.replace(r"^([1-9])[.,](\d{3})$", r"\1\2", regex=True)
    return read_lengths(cells, label, unit, notes)


def _likeliest_unit(sizes: Floats, stated: str | None) -> str:
    """Return the unit that makes bins of a usual size: the list's own if it does, and inches if they count in sixes."""
    usual = float(np.median(sizes))
    fitting = [unit for unit in (stated, "m", "mm", "cm", "in") if unit and 0.25 <= usual * metres_in(unit) <= 3]
    if stated not in fitting and "in" in fitting and (sizes % 6 == 0).mean() > 0.9 and (sizes % 10 > 0).any():
        return "in"
    return fitting[0] if fitting else stated or "m"


def _with_roles(cells: pd.DataFrame, table: Table, columns: dict[str, int], notes: list[str]) -> pd.DataFrame:
    """Return the cells with each bin's `role`, if its usage tells that for most."""
    if "usage" not in cells:
        return cells
    roles = roles_in(cells["usage"], role_asked_by(table, columns["usage"]))
    if (roles != "").mean() > (0.5 if roles[roles != ""].nunique() == 2 else 0.9):
        return cells.assign(role=roles)
    example = cells["usage"][roles == ""].mode().iloc[0]
    notes.append(
        f"Values such as {example!r} in {table.label(columns['usage'])} do not say which bins are pick faces; write "
        "PICK and RESERVE there, or give --pick-levels."
    )
    return cells


def _located(bins: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Return the bins without those whose coordinates are missing, or are the 0,0 that systems write for that."""
    if "x" not in bins:
        return bins
    lost = bins["x"].isna() | bins["y"].isna()
    at_zero = (bins["x"] == 0) & (bins["y"] == 0)
    in_a_row = ((bins["x"] == 0) != (bins["y"] == 0)).any()
    lost |= at_zero & (not in_a_row)
    if lost.all() or at_zero.all():
        notes.append("The columns of coordinates hold none.")
        return bins.drop(columns=["x", "y", "z"], errors="ignore")
    if lost.any():
        told = f"{counted(int(lost.sum()), 'bin')} without coordinates, such as {bins['name'][lost].iloc[0]!r}"
        if lost.mean() > 0.5:
            raise InputError(f"The list has {told}; give X and Y for most bins, or for none.")
        notes.append(f"Left out {told}.")
    return bins[~lost]


def _once_each(bins: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Return each bin once. Many that are in two places are an error, as the list then mixes sites."""
    if bins.empty:
        raise InputError("The list has no bins; export it again with a row for each.")
    places = bins.drop_duplicates([name for name in ("name", "x", "y") if name in bins])
    twice = places["name"][places["name"].duplicated()]
    if len(twice):
        told = f"{counted(twice.nunique(), 'bin is', 'bins are')} in two places, such as {twice.iloc[0]!r}"
        if len(twice) > max(0.05 * len(places), 1):
            raise InputError(f"{told}; export the bins of one site, each with a name of its own.")
        notes.append(f"{told}, and the first place counts.")
    return places.drop_duplicates("name")
