"""The figures of shifts as rows of text, the same on the command line, in the report and in the studio."""

from collections.abc import Sequence

from aislewright.model.units import counted
from aislewright.render.tables import saving_text
from aislewright.study.figures import saving_between
from aislewright.study.option import Option
from aislewright.study.shift import Shift

_WORST = 5


def duration_text(seconds: float) -> str:
    """Return a time in the units that suit it.

    >>> duration_text(42), duration_text(600), duration_text(7500)
    ('42 s', '10.0 min', '2 h 05 min')
    """
    if seconds < 120:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours:,} h {minutes:02} min" if hours else f"{seconds / 60:.1f} min"


def shift_rows(shifts: Sequence[Shift]) -> list[list[str]]:
    """Return a row for each figure, with a column for each shift. After ± comes half of the 95% interval."""

    def cells(name: str, unit: str) -> list[str]:
        return [f"{getattr(shift, name):,.1f}{unit}{_margin(shift, name)}" for shift in shifts]

    handed = any(shift.depot_percent for shift in shifts)
    rows = {
        "Pickers": [f"{shift.pickers:,}" for shift in shifts],
        "Orders per hour": cells("orders_per_hour", ""),
        "Time per order": cells("mean_time", " s"),
        "Walking": cells("walking_percent", "%"),
        "Picking": cells("picking_percent", "%"),
        "At the depot": cells("depot_percent", "%") if handed else [],
        "Blocked": cells("blocked_percent", "%"),
        "  of that, queueing at the depot": cells("queue_percent", "%") if handed else [],
        "Pickers busy": cells("busy_percent", "%"),
        "From release until done": [duration_text(shift.lead_time) for shift in shifts if shift.finished_at],
        "Last order done": [(shift.finished_at or "").replace("T", " ") or _after(shift) for shift in shifts],
    }
    return [[name, *own] for name, own in rows.items() if own]


def crowd_columns(options: Sequence[Option]) -> dict[str, list[str]]:
    """Return the columns that the ladder has for a crowd: each option's saving of today's time, alone and with it."""
    crowds = [option.crowd for option in options if option.crowd]
    if not crowds:
        return {}
    today, *changes = crowds
    alone = [f"{saving_between(today.figures, crowd.figures, 'time').percent:.1f}%" for crowd in changes]
    together = [saving_text(crowd.saving_against(today)) for crowd in changes]
    return {
        "Time saved alone": ["", *alone],
        f"With {counted(today.shift.pickers, 'picker')}": ["", *together],
        "Blocked": [f"{crowd.shift.blocked_percent:.1f}%" for crowd in crowds],
    }


def waits_text(shift: Shift) -> str:
    """Return a sentence on where the pickers wait the most."""
    places = shift.waits_by_name()
    if places.empty:
        return "Nobody waits for another."
    worst = ", ".join(f"{name} ({seconds / places.sum():.0%})" for name, seconds in places[:_WORST].items())
    return f"{shift.pickers:,} pickers wait for {duration_text(places.sum())} in all, most of all at {worst}."


def _after(shift: Shift) -> str:
    return f"after {duration_text(shift.finish)}"


def _margin(shift: Shift, name: str) -> str:
    margin = shift.intervals[name][1] - getattr(shift, name) if shift.intervals else 0.0
    return f" ± {margin:,.1f}" if margin >= 0.05 else ""
