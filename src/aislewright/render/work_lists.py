"""What the list of moves and the walk sequence buy, as tables."""

from collections.abc import Sequence
from typing import NamedTuple

from aislewright.evaluation.moves import Moves
from aislewright.evaluation.sequences import SortedTours
from aislewright.evaluation.weeks import Week
from aislewright.model.units import counted, length_text
from aislewright.render.tables import saving_text


class Section(NamedTuple):
    """A table with its title, and a sentence or two on it."""

    title: str
    rows: list[list[str]]
    """The first is the header."""
    note: str


def work_sections(moves: Moves | None, weeks: Sequence[Week], tours: SortedTours | None, units: str) -> list[Section]:
    """Return a section for each of these that there is."""
    sections = [_moves(moves)] if moves else []
    sections += [_weeks(weeks)] if len(weeks) > 1 else []
    return sections + ([_sorting(tours, units)] if tours else [])


def _moves(moves: Moves) -> Section:
    title, total = "What the first moves buy", len(moves.table)
    if not total:
        return Section(title, [], "No list of moves reliably shortens the tours of other orders, so none is given.")
    rows = [[f"{'All' if n == total else 'First'} {n:,}", saving_text(one)] for n, one in moves.savings.items()]
    note = (
        "A move takes one SKU to another bin, and brings back any that it displaces. The list can be carried out from "
        "the top and stopped anywhere. It is measured on orders that it was not fitted to."
    )
    return Section(title, [["Moves", "Saving (95% interval)"], *rows], note)


def _weeks(weeks: Sequence[Week]) -> Section:
    rows = [[week.monday, f"{week.orders:,}", saving_text(week.saving)] for week in weeks]
    note = (
        "This is what slotting anew saves. If it shrinks week after week, demand is shifting, and it needs repeating."
    )
    return Section("Week by week", [["Week from", "Orders", "Saving (95% interval)"], *rows], note)


def _sorting(tours: SortedTours, units: str) -> Section:
    ways = {"The shortest way": tours.shortest, "By walk sequence": tours.by_sequence, "By bin name": tours.by_name}
    over = {name: 100 * (length / max(tours.shortest, 1e-9) - 1) for name, length in ways.items()}
    rows = [[name, length_text(length, units), f"{over[name]:+z.1f}%"] for name, length in ways.items()]
    gain = "saves" if tours.saving.reliable else "is not reliably better than sorting by name:"
    note = (
        f"Sorting pick lists by the location list's column sequence {gain} {saving_text(tours.saving)}"
        f"{' of sorting by name' if tours.saving.reliable else ''}, on {counted(tours.orders, 'order')} that it was not "
        "fitted to."
    )
    return Section("If pick lists are sorted", [["Picks in turn", "Mean tour", "Over the shortest"], *rows], note)
