"""The list of moves and the walk sequence of the work on show."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from aislewright.formats.tables import write_table
from aislewright.model.errors import InputError
from aislewright.render.tables import reslotting_text
from aislewright.render.work_lists import work_sections
from aislewright.studio.draft import Basis, Draft, measured
from aislewright.studio.walks import figures_of
from aislewright.study.moves import Moves, knows_today

FILES = ("moves.csv", "locations.csv")
_NO_BINS = "Nothing says where the SKUs are today, so there are no moves; open a stock list, or orders with bins."


def work_of(draft: Draft, units: str) -> dict[str, Any]:
    """Return the page's values for what the moves buy in the drawn racks, and the sequence in the layout on show."""
    figures, moves = figures_of(draft), _moves(draft.basis)
    today = draft.basis.study.on_later_days().reslotting if moves else None
    sections = work_sections(moves, today.weeks if today else (), {"Mean tour": figures.sorted_tours()}, units)
    lead = reslotting_text(today.figures, today.saving, units) if today else ""
    return {"lead": lead if moves else _NO_BINS, "moves": bool(moves), "sections": sections}


def write_work_list(draft: Draft, path: Path) -> None:
    """Write the one of `FILES` that the path is named for."""
    if path.name == "locations.csv":
        draft.design.write(path, **figures_of(draft).list_columns())
    elif moves := _moves(draft.basis):
        write_table(moves.table, path)
    else:
        raise InputError(_NO_BINS)


@lru_cache(maxsize=1)
def _moves(basis: Basis) -> Moves | None:
    figures = measured(basis.plan.drawn, basis).figures
    return figures.moves() if figures and knows_today(figures.places, figures.sample) else None
