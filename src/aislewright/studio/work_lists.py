"""What the work lists of the option on show are, and what they buy."""

from typing import Any

from aislewright.model.units import counted
from aislewright.render.ladder import name_of
from aislewright.render.work_lists import work_sections
from aislewright.search.appraisal import Appraisal
from aislewright.study.option import RESLOT

_NO_BINS = "Nothing says where the SKUs are today, so there are no moves; open a stock list, or orders with bins."


def work_of(appraisal: Appraisal) -> dict[str, Any]:
    """Return the page's values for the work lists. The moves that buy most are listed only for a re-slot."""
    option, result = appraisal.option, appraisal.result
    are_known = option.figures.sample.holdings.are_known
    best_first = result.moves if option.kind == RESLOT and not result.changed else None
    weeks = result.reslotting.weeks if result.reslotting and best_first else ()
    tours = {"Mean tour": option.figures.sorted_tours()}
    lead = f"These lists are of the option “{name_of(option)}”, which moves {counted(option.skus_moved, 'SKU')}."
    return {
        "lead": lead if are_known else _NO_BINS,
        "moves": are_known,
        "first_moves": bool(best_first),
        "sections": work_sections(best_first, weeks, tours, appraisal.opened.project.units),
    }
