"""A site's tables as the page shows them: how they fit together, their columns, and the zones of the bin list."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from aislewright.formats.kinds import recognised
from aislewright.formats.project.joins import joins_of
from aislewright.formats.project.opened import Plan
from aislewright.formats.site_files import PLAN, WORDS
from aislewright.formats.tables import read_sheets
from aislewright.model.assumptions import warnings_in
from aislewright.model.errors import InputError
from aislewright.model.headings import FIELDS, Heading, headings_of
from aislewright.render.joins import file_rows, join_rows
from aislewright.studio.workbench import Workbench
from aislewright.survey.matching.choices import END, FLOOR, ORDER, SIDE, name_order_text

_FLIPS = {END: "Flip the end", SIDE: "Flip the side", ORDER: "Flip the aisles", FLOOR: "Take the other zone"}


def tables_of(bench: Workbench) -> dict[str, Any]:
    """Return the rows on the files and on how they fit, any warnings, and a form for each kind of table."""
    opened = bench.opened
    joins, files = joins_of(opened), dict[str, list[Path]]()
    for file, kind in joins.files:
        if kind != PLAN or opened.plan.survey.is_bin_list:
            files.setdefault("bins" if kind == PLAN else kind, []).append(file)
    return {
        "rows": [*file_rows(joins), *join_rows(joins)],
        "warnings": [bench.plain(note) for note in warnings_in(joins.notes)],
        "bin_names": name_order_text(opened.project.choices.bin_names),
        "tables": [form_of(kind, own, opened.project.choices.columns) for kind, own in files.items()],
    }


def form_of(kind: str, files: Sequence[Path], chosen: tuple[Heading, ...]) -> dict[str, Any]:
    """Return the fields of a kind of table, each with the column that is chosen for it, and the files' headings."""
    headings: list[str] = []
    for file in files:
        with suppress(InputError):  # whoever reads the file says what is wrong with it
            sheets = [recognised(sheet, chosen) for sheet in read_sheets(file)[0]]
            for table in (one.table for one in [one for one in sheets if kind in one.kinds] or sheets):
                headings += [table.heading(column) or str(column + 1) for column in range(min(table.width, 200))]
    given = {one.field: one.text for one in headings_of(kind, chosen)}
    fields = [[field, given.get(field)] for field in FIELDS[kind]]
    return {
        "kind": kind,
        "title": WORDS[kind].capitalize(),
        "headings": list(dict.fromkeys(headings)),
        "fields": fields,
    }


def zones_of(plan: Plan) -> list[dict[str, Any]]:
    """Return each zone of a bin list that was matched to the drawing, with a button for whatever can be flipped."""
    return [
        {
            "zone": zone.zone,
            "text": f"{zone.matched:,} of {zone.listed:,} bins: {zone.how}",
            "flips": [{"what": word, "label": _FLIPS[word], "open": word in zone.open} for word in zone.flips],
        }
        for zone in plan.survey.zones
    ]
