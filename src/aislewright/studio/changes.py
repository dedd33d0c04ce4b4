"""What the layout on show changes of the drawn plan: its marks on the page, its cost, and its report."""

from typing import Any

from aislewright.evaluation.figures import Evaluation
from aislewright.evaluation.option import Option, change_to
from aislewright.evaluation.saving import NO_SAVING
from aislewright.evaluation.worth import Prices
from aislewright.model.errors import InputError
from aislewright.model.site import DRAWN
from aislewright.render.tables import worth_rows
from aislewright.search.appraise import appraise
from aislewright.search.result import Result
from aislewright.studio.draft import Draft
from aislewright.studio.picture import areas


def marks_of(draft: Draft) -> list[list[str]]:
    """Return an SVG path for the tunnels, and if the change is a small one, for the bays that go and are new."""
    old, new, changes = draft.plan.drawn.racks, draft.design.racks, draft.difference
    shapes = {"tunnel": new.geometry[new["first_level"] > 1]}
    if changes.is_small and len(old):
        shapes |= {"removed": old.geometry.iloc[changes.removed], "added": new.geometry.iloc[changes.added]}
    return [[kind, areas(own, draft.plan.corner)] for kind, own in shapes.items() if len(own)]


def worth_of(draft: Draft, before: Evaluation, after: Evaluation) -> list[list[str]]:
    """Return a row for each known figure of the work, the hours and the money."""
    start = Option(DRAWN, draft.plan.drawn, before, NO_SAVING)
    return worth_rows(change_to(draft.name, draft.design, after, start, before, Prices(**draft.basis.prices)))


def is_searched(draft: Draft) -> bool:
    """Return whether the layout on show is one that the last search's report speaks of."""
    return draft.found is not None and draft.design in [option.design for option in draft.found.options]


def appraised(draft: Draft) -> Result:
    """Return the layout on show, measured against the drawn plan as a search's would be."""
    if not draft.changed or draft.plan.drawn.racks.empty:
        raise InputError("There is no search to report on, and no change to drawn racks; edit some, or run a search.")
    basis, options = draft.basis, dict[str, Any](draft.basis.method)
    return appraise(draft.plan.drawn, draft.design, draft.name, basis.demand, Prices(**basis.prices), options)
