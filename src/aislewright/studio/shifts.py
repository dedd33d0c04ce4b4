"""The shift of the layout on show: its figures, where its pickers wait, and their tracks."""

from functools import lru_cache
from typing import Any

from aislewright.evaluation.crowd import Crew
from aislewright.evaluation.figures import measure
from aislewright.evaluation.shift import Shift, shift_of
from aislewright.model.units import numbers
from aislewright.picking.method import Method
from aislewright.picking.shift.workload import Workload
from aislewright.render.shift_tables import shift_rows, waits_text
from aislewright.render.waits import wait_marks
from aislewright.studio.actions import whole_number
from aislewright.studio.draft import Draft, locations_for
from aislewright.studio.picture import area_path
from aislewright.studio.walks import figures_of


@lru_cache(maxsize=1)
def shift_in(draft: Draft, pickers: str, depot_time: str) -> Shift:
    """Return the shift of a draft, for the number of pickers and the seconds at the depot as they were typed."""
    (seconds,) = numbers([depot_time.strip() or 0], "a number of seconds, such as 30", 1)
    crew, figures = Crew.of(whole_number(pickers, "pickers"), seconds), figures_of(draft)
    assert crew
    if figures.times is None:
        timed = Method.of(draft.plan.drawn, True, **draft.basis.method)
        figures = measure(
            draft.design, locations_for(draft.design, draft.basis, timed), draft.basis.like_for_like, timed
        )
    return shift_of(draft.directed, figures, Workload(figures.pickers, crew.depot_time), crew.pickers)


def page_values(draft: Draft, shift: Shift) -> dict[str, Any]:
    """Return what the page shows of a shift. Each place of waiting has its share of the longest wait."""
    corner, (shapes, seconds) = draft.plan.corner, wait_marks(shift)
    told = figures_of(draft).assumptions
    return {
        "rows": shift_rows([shift]),
        "notes": [waits_text(shift), *(note for note in shift.assumptions if note not in told)],
        "waits": [
            {"path": area_path([shape], corner), "share": own / seconds.max(), "text": f"{name}: {own:.1f} s an order"}
            for name, shape, own in zip(shift.waits["name"], shapes, seconds.tolist(), strict=True)
        ],
        "tracks": [(track - (0, *corner, 0)).round(2).ravel().tolist() for track in shift.tracks()],
    }
