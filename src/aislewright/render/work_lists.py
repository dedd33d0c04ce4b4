"""What the list of moves and the walk sequence buy, as tables."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from aislewright.model.units import counted, length_text
from aislewright.render.tables import saving_text
from aislewright.search.result import Result
from aislewright.study.moves import Moves
from aislewright.study.sequences import SortedTours
from aislewright.study.weeks import Week


class Section(NamedTuple):
    """A table with its title, and a sentence or two on it."""

    title: str
    rows: list[list[str]]
    """The first is the header."""
    note: str


def work_sections(
    moves: Moves | None, weeks: Sequence[Week], tours: Mapping[str, SortedTours | None], units: str
) -> list[Section]:
    """Return a section for each of these that there is. `tours` are keyed by the heads of their columns."""
    sides = {title: own for title, own in tours.items() if own}
    sections = [_moves(moves)] if moves else []
    sections += [_weeks(weeks)] if len(weeks) > 1 else []
    return sections + ([_sorting(sides, units)] if sides else [])


def sections_of(result: Result, units: str) -> list[Section]:
    """Return the sections for a search's result."""
    today, after = result.sequence["today"], result.sequence["after"]
    tours = {"Today": today, "New layout" if result.changed else "Re-slotted": after}
    weeks = result.reslotting.weeks if result.reslotting else ()
    return work_sections(result.moves, weeks, {"Mean tour": after} if today in (None, after) else tours, units)


def _moves(moves: Moves) -> Section:
    title, total = "What the first moves buy in today's racks", len(moves.table)
    if not total:
        return Section(title, [], "No list of moves reliably shortens the tours of other orders, so none is given.")
    rows = [[f"{'All' if n == total else 'First'} {n:,}", saving_text(one)] for n, one in moves.savings.items()]
    note = (
        "A move takes one SKU to another bin, and brings back any that it displaces. The list can be carried out from "
        "the top and stopped anywhere, and it ends where further moves gain too little to measure. The savings are "
        "those of such a list on orders that it was not fitted to."
    )
    return Section(title, [["Moves", "Saving (95% interval)"], *rows], note)


def _weeks(weeks: Sequence[Week]) -> Section:
    rows = [[week.monday, f"{week.orders:,}", saving_text(week.saving)] for week in weeks]
    note = "This is what re-slotting saves. If it shrinks week after week, demand is shifting, and it needs repeating."
    return Section("Week by week", [["Week from", "Orders", "Saving (95% interval)"], *rows], note)


def _sorting(sides: Mapping[str, SortedTours], units: str) -> Section:
    def length(metres: float, tours: SortedTours) -> str:
        return f"{length_text(metres, units)} ({100 * (metres / max(tours.shortest, 1e-9) - 1):+z.1f}%)"

    rows = [
        ["Order of the picks", *sides],
        ["Shortest tour", *(length_text(tours.shortest, units) for tours in sides.values())],
        ["By walk sequence", *(length(tours.by_sequence, tours) for tours in sides.values())],
        ["By bin name", *(length(tours.by_name, tours) for tours in sides.values())],
        ["Walk sequence against bin name", *(saving_text(tours.saving) for tours in sides.values())],
    ]
    note = (
        "The walk sequence is a column of the location list, by which a warehouse system can sort its pick lists. It "
        f"is measured on {counted(min(tours.orders for tours in sides.values()), 'order')} that it was not fitted to."
    )
    return Section("If pick lists are sorted", rows, note)
