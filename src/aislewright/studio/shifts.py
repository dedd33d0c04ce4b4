"""The shift of the layout on show: its figures, where its pickers wait, and their tracks."""

from functools import lru_cache
from typing import Any

from aislewright.model.settings import CREW, values_of
from aislewright.render.shift_tables import shift_rows, waits_text
from aislewright.render.waits import wait_marks
from aislewright.studio.draft import Draft, option_in
from aislewright.studio.picture import area_path
from aislewright.studio.walks import figures_of
from aislewright.study.crowd import Crew
from aislewright.study.shift import Shift, shift_of
from aislewright.work.shift.workload import Workload


@lru_cache(maxsize=1)
def shift_in(draft: Draft, pickers: str, depot_time: str) -> Shift:
    """Return the shift of a draft, for the number of pickers and the seconds at the depot as they were typed."""
    values = values_of({"pickers": pickers, "depot_time": depot_time.strip() or None}, CREW)
    crew, figures = Crew.of(values["pickers"], values["depot_time"]), figures_of(draft)
    assert crew
    if figures.times is None:
        figures = option_in(draft.design, draft.basis, timed=True).figures
    return shift_of(figures, Workload(figures.picking, crew.depot_time), crew.pickers)


def page_values(draft: Draft, shift: Shift) -> dict[str, Any]:
    """Return what the page shows of a shift. Each place of waiting has its share of the longest wait."""
    corner, (shapes, seconds) = draft.plan.corner, wait_marks(shift)
    told = figures_of(draft).assumptions
    return {
        "rows": shift_rows([shift]),
        "notes": [waits_text(shift), *(note for note in shift.assumptions if note not in told)],
        "waits": [
            {"path": area_path([shape], corner), "share": own / seconds.max(), "text": f"{name}: {own:.1f} s per order"}
            for name, shape, own in zip(shift.waits["name"], shapes, seconds.tolist(), strict=True)
        ],
        "tracks": [(track - (0, *corner, 0)).round(2).ravel().tolist() for track in shift.tracks()],
    }
