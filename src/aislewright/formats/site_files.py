"""Sort the files of a site by their content: the drawing, the location master, items, stock, picks and tasks."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from aislewright.formats.kinds import BINS, KINDS, ORDERS, STOCK, Known, Recognised, by_its_values, recognised
from aislewright.formats.plans import open_plan
from aislewright.formats.rival_files import newness, no_picks, other_versions
from aislewright.formats.tables import read_sheets
from aislewright.model import registry
from aislewright.model.errors import InputError
from aislewright.model.headings import Heading
from aislewright.model.progress import doing
from aislewright.survey.choices import Choices

PLAN = "plan"
WORDS = {
    PLAN: "the plan",
    "bins": "the location master",
    "items": "the item master",
    "stock": "the stock list",
    "orders": "the orders",
    "tasks": "tasks",
}
"""What each kind of file is called."""
COMPANIONS = (".dbf", ".shx", ".prj", ".cpg")
"""The files that belong to a Shapefile."""
TABLES = (".csv", ".dat", ".xlsm", ".xlsb", *registry.TABLES)
_MOST_DRAWINGS = 6


@dataclass
class SiteFiles:
    """Some files, each with its use."""

    of_kind: dict[str, list[Path]] = field(default_factory=lambda: {kind: [] for kind in WORDS})
    """The first of the plans is the one to use, and the others stand by. All files of another kind are joined."""
    headings: list[Heading] = field(default_factory=list)
    """The columns that were found by their values."""
    unused: dict[Path, str] = field(default_factory=dict)
    """The reason for each of the other files."""
    unknown_tables: list[Path] = field(default_factory=list)
    """Those of the unused files that are tables of some other kind, or that cannot be read."""


def sorted_files(files: Sequence[Path], choices: Choices, has_plan: bool = False) -> SiteFiles:
    """Return what each file is. A bin list is the plan, unless a drawing comes with it or there is a plan already."""
    site, tables = SiteFiles(), {}
    shapefiles = {file.with_suffix("") for file in files if file.suffix.lower() == ".shp"}
    for file in files:
        if file.suffix.lower() in TABLES:
            try:
                with doing(f"Looking at {file.name}"):
                    tables[file] = [recognised(sheet, choices.columns) for sheet in read_sheets(file)[0]]
            except InputError as error:
                site.unused[file] = reason_in(error, file)
                site.unknown_tables.append(file)
        elif file.suffix.lower() in registry.names("reader"):
            site.of_kind[PLAN].append(file)
        elif file.suffix.lower() not in COMPANIONS or file.with_suffix("") not in shapefiles:
            site.unused[file] = "it is no drawing or table that can be read."
    _sort_tables(site, _with_columns_by_value(tables, choices.columns), has_plan)
    if len(site.of_kind[PLAN]) > 1:
        _rank_drawings(site, replace(choices, bins=choices.bins or tuple(map(str, site.of_kind[BINS]))))
    if not site.of_kind[PLAN] and site.of_kind[BINS] and not has_plan:
        site.of_kind[BINS].sort(key=lambda file: -file.stat().st_size)
        site.of_kind[PLAN].append(site.of_kind[BINS].pop(0))
    return site


def reason_in(error: InputError, file: Path) -> str:
    """Return why a file was refused, without its name."""
    return str(error).rpartition(f"{file.name}: ")[2]


def _with_columns_by_value(
    tables: dict[Path, list[Recognised]], headings: tuple[Heading, ...]
) -> dict[Path, list[Recognised]]:
    """Return the sheets, of which those that lack a heading for bins or SKUs are recognised again by their values."""
    every = [one for own in tables.values() for one in own]
    masters = [one for one in every if one.kind == BINS]
    longest = max((len(one.table.sheet) for one in masters), default=0)

    def is_sure(one: Recognised) -> bool:
        """Return whether a sheet has headings for bins and SKUs, or is the longest list of bins."""
        table = one.table
        if table.columns_for("location") and table.columns_for("sku"):
            return True
        is_the_longest = one.kind == BINS and len(table.sheet) == longest
        return is_the_longest and bool(table.columns_for("location") + table.columns_for("aisle"))

    doubtful = [one for one in every if not is_sure(one)]
    sure = [one for one in every if one.kind in (BINS, STOCK) and one not in doubtful]
    bins = {name for one in sure for name in one.values("location")}
    bins = bins or {name for one in masters for name in one.values("location")}
    known = Known(bins, {name for one in every if one.kinds and doubtful for name in one.values("sku")})
    return {
        file: [by_its_values(one, known, headings) if one in doubtful else one for one in own]
        for file, own in tables.items()
    }


def _sort_tables(site: SiteFiles, tables: dict[Path, list[Recognised]], has_plan: bool) -> None:
    """Give each table its kinds. One stands in for a kind only if no file is of that kind."""
    for kind in KINDS:
        own = {file: one for file, sheets in tables.items() for one in sheets if one.kind == kind}
        if not own:
            own = {file: one for file, sheets in tables.items() for one in sheets if kind in one.kinds}
            if kind == BINS and (has_plan or site.of_kind[PLAN]):  # orders name only some of the bins
                own = {file: one for file, one in own.items() if ORDERS not in one.kinds}
        rivals = {}
        if len(own) > 1 and kind in (BINS, STOCK):
            rivals = other_versions(own, kind, [one for sheets in tables.values() for one in sheets])
        elif len(own) > 1 and kind == ORDERS:
            rivals = no_picks(own)
        site.of_kind[kind] = [file for file in own if file not in rivals]
        site.unused |= rivals
        site.headings += [heading for file in site.of_kind[kind] for heading in own[file].found]
    for file, sheets in tables.items():
        if not any(one.kinds for one in sheets):
            cure = next((one.cure for one in sheets if one.cure), "if it is one, name its columns with --column")
            site.unused[file] = f"it is not recognised as bins, items, stock, orders or tasks; {cure}."
            site.unknown_tables.append(file)


def _rank_drawings(site: SiteFiles, choices: Choices) -> None:
    """Put the drawing first that shows the site as it stands: the one with most of its bins, or else of its bays."""
    drawings = sorted(
        site.of_kind[PLAN], key=lambda file: (file.suffix.lower() == ".dxf", *newness(file)), reverse=True
    )
    merits: dict[Path, tuple[bool, int, int]] = {}
    for file in drawings:
        if twin := next((other for other in merits if other.stem == file.stem), None):
            site.unused[file] = f"it is taken for a copy of {twin.name}."
        elif len(merits) >= _MOST_DRAWINGS:
            site.unused[file] = f"only the {_MOST_DRAWINGS} latest drawings are tried."
        else:
            try:
                merits[file] = _merit(file, choices)
            except InputError as error:
                site.unused[file] = reason_in(error, file)
    ranked = sorted(merits, key=merits.__getitem__, reverse=True)
    for file in ranked[1:]:
        why = "seems the later one" if merits[file] == merits[ranked[0]] else "shows more of the site as it stands"
        site.unused[file] = f"{ranked[0].name} {why}, and there can be only one plan."
    site.of_kind[PLAN] = ranked or drawings[:1]


def _merit(file: Path, choices: Choices) -> tuple[bool, int, int]:
    """Return whether a plan is somebody's drawing and no export, how many listed bins it has, and how many bays."""
    try:
        found = open_plan(file, choices)
    except InputError:
        found = open_plan(file, replace(choices, bins=(), flips=(), bay_numbers=()))
    is_drawn = found.sketch is not None and "own rack" not in found.roles
    return is_drawn, sum(map(len, found.design.origin.bins.values())), len(found.design.racks)
