"""What the layout on show changes of the drawn plan: its marks on the page, its cost, and its report."""

from dataclasses import replace

from aislewright.model.errors import InputError
from aislewright.search.result import Result
from aislewright.studio.draft import Draft, measured
from aislewright.studio.picture import area_path


def marks_of(draft: Draft) -> list[list[str]]:
    """Return an SVG path for the tunnels, and if the change is a small one, for the bays that go and are new."""
    old, new, changes = draft.plan.drawn.racks, draft.design.racks, draft.difference
    shapes = {"tunnel": new.geometry[new["first_level"] > 1]}
    if changes.is_small and len(old):
        shapes |= {"removed": old.geometry.iloc[changes.removed], "added": new.geometry.iloc[changes.added]}
    return [[kind, area_path(own, draft.plan.corner)] for kind, own in shapes.items() if len(own)]


def is_searched(draft: Draft) -> bool:
    """Return whether the layout on show is one that the last search's report speaks of."""
    return draft.found is not None and draft.design in [option.design for option in draft.found.options]


def appraised(draft: Draft) -> Result:
    """Return the layout on show, as the result of the drawn plan's study, whatever it saves."""
    if not draft.changed or draft.plan.drawn.racks.empty:
        raise InputError("There is no search to report on, and no change to drawn racks; edit some, or run a search.")
    option, fault = measured(draft.design, draft.basis)
    if option is None:
        raise InputError(fault)
    option = replace(option, layout=draft.name)
    rungs = draft.basis.study.ladder([], shown=[option])
    return Result.of(draft.basis.study, rungs, next(rung for rung in rungs if rung.figures is option.figures))
