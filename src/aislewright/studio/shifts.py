"""The shift of the layout on show: its figures, where its pickers wait, and their tracks."""

from functools import lru_cache
from typing import Any

from aislewright.model.settings import CREW, SHIFT, values_of
from aislewright.render.shift_tables import shift_rows, waits_text
from aislewright.render.waits import wait_marks
from aislewright.search.appraisal import Appraisal
from aislewright.studio.actions.measuring import typed_values
from aislewright.studio.picture import area_path
from aislewright.studio.places import corner_of
from aislewright.studio.wording import for_the_page
from aislewright.study.shift import Shift
from aislewright.study.staffing import shifts_of


@lru_cache(maxsize=1)
def shift_in(appraisal: Appraisal, pickers: str, depot_time: str) -> Shift:
    """Return the shift of the option on show, for the pickers and the seconds at the depot as they were typed."""
    values = values_of(typed_values({"pickers": pickers, "depot_time": depot_time}, CREW), CREW, SHIFT)
    values |= appraisal.opened.project.keywords(tuple(one for one in SHIFT if one not in CREW))
    timed = appraisal if appraisal.figures.times is not None else Appraisal(appraisal.opened, timed=True)
    shift = shifts_of(lambda: timed.figures, values["pickers"], values)
    assert isinstance(shift, Shift)
    return shift


def page_values(appraisal: Appraisal, shift: Shift) -> dict[str, Any]:
    """Return what the page shows of a shift. Each place of waiting has its share of the longest wait."""
    corner, (shapes, seconds) = corner_of(appraisal.opened.plan), wait_marks(shift)
    told = appraisal.figures.assumptions
    return {
        "rows": shift_rows([shift]),
        "notes": [waits_text(shift), *(for_the_page(note) for note in shift.assumptions if note not in told)],
        "waits": [
            {"path": area_path([shape], corner), "share": own / seconds.max(), "text": f"{name}: {own:.1f} s per order"}
            for name, shape, own in zip(shift.waits["name"], shapes, seconds.tolist(), strict=True)
        ],
        "tracks": [(track - (0, *corner, 0)).round(2).ravel().tolist() for track in shift.tracks()],
    }
