"""The ladder of options, as a table and as a chart of saving against cost."""

import math
from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from aislewright.model.units import years_text
from aislewright.render import style
from aislewright.render.shift_tables import crowd_columns
from aislewright.render.tables import objective_text, saving_text
from aislewright.search.result import Result
from aislewright.study.figures import saving_between
from aislewright.study.option import KEEP, OWN_LAYOUT, RESLOT, Option


def name_of(option: Option) -> str:
    """Return an option's kind and name, as in `Retrofit: 1 cut as tunnels`."""
    spread = f", spread over {option.crowd.spread} aisles" if option.crowd and option.crowd.spread else ""
    if option.name == OWN_LAYOUT or option.today is None:
        return f"{option.name[0].upper()}{option.name[1:]}{spread}"
    return {KEEP: "Keep", RESLOT: "Re-slot"}.get(option.kind, f"{option.kind.title()}: {option.name}") + spread


def title_of(option: Option, options: Sequence[Option]) -> str:
    """Return an option's number and name, as in `3. Retrofit: 1 cut as tunnels`."""
    return f"{options.index(option) + 1}. {name_of(option)}"


def remark_on(option: Option, years: float) -> str:
    """Return whether an option is recommended, or what rules it out if it has to pay back in so many years."""
    if option.recommended:
        return "recommended"
    if option.figures.shortage.pins:  # only a layout that somebody made can
        return "removes pinned bins"
    if not option.keeps_capacity:
        return "too few locations"
    if option.pays:
        return ""
    return "its step does not pay" if option.worth and option.worth.pays_within(years) else "does not pay"


def ladder_tables(result: Result, units: str, options: Sequence[Option] = ()) -> list[list[list[str]]]:
    """Return a table of a result's options, or of those given, and for a crowd a second one.

    Each has a header and a row for each option.
    """
    options, timed = options or result.options, result.objective == "time"
    today, whole = _known_today(options), result.before.locations
    priced = bool(options) and options[0].worth is not None and options[0].worth.move_cost is not None
    names = {
        "Option": [title_of(one, options) for one in options],
        " ": [remark_on(one, result.max_payback) for one in options],
    }
    columns = {
        **names,
        "Bays touched": [f"{one.bays_touched:,}" for one in options],
        "Locations": [
            f"{one.locations:,}" + (f" ({one.locations / whole - 1:+.1%})" if one.locations != whole else "")
            for one in options
        ],
        "Time per order" if timed else "Mean tour": [
            objective_text(one.figures, result.objective, units) for one in options
        ],
        "Saving by the racks" if today else "Saving (95% interval)": [
            saving_text(one.saving) if one.design is not result.baseline else "" for one in options
        ],
        "Saving against today": [
            saving_text(one.saving_against_today) if today and one is not options[0] else "" for one in options
        ],
        "Cost": [f"{one.cost:,.0f}" if priced else "" for one in options],
        "Saving a year": [f"{one.yearly_saving:,.0f}" if one.yearly_saving else "" for one in options],
        "Payback": [years_text(one.payback_years) if one.payback_years else "" for one in options],
        "Payback of the step": [_step_text(one, number) for number, one in enumerate(options)],
    }
    crowd = crowd_columns(options)
    return [_rows(columns), _rows(names | crowd)] if crowd else [_rows(columns)]


def _rows(columns: Mapping[str, list[str]]) -> list[list[str]]:
    """Return a header and the rows. Columns that have nothing to say are left out."""
    return [list(row) for row in zip(*([name, *cells] for name, cells in columns.items() if any(cells)), strict=True)]


def _step_text(option: Option, number: int) -> str:
    """Return when an option pays for what it costs beyond the rung below. For the first change, that is its payback."""
    if number < 2 or option.payback_years is None:
        return ""
    return "never" if option.step_payback_years is None else years_text(option.step_payback_years)


def ladder_figure(result: Result) -> Figure:
    """Return each option's saving against its cost, with its 95% interval and its number."""
    options, figure = result.options, Figure(figsize=(5.2, 3.3), layout="constrained")
    axes, labelled = figure.subplots(), set()
    savings = [option.saving_against_today for option in options]
    label_of_saving = "Saving against today" if _known_today(options) else "Saving"
    if crowds := [option.crowd for option in options if option.crowd]:
        alone = [saving_between(options[0].figures, option.figures, "time").percent for option in options]
        axes.plot([option.cost for option in options], alone, "_", ms=22, color=style.INK, label="one picker alone")
        savings = [crowd.saving_against(crowds[0]) for crowd in crowds]
        label_of_saving = f"Time saved with {crowds[0].shift.pickers:,} pickers"
    whole = [(one.cost, own.percent) for one, own in zip(options, savings, strict=True) if one.keeps_capacity]
    axes.step(*zip(*whole or [(0, 0)], strict=True), where="post", color=style.PICK_AISLE, zorder=0)
    for number, (option, saving) in enumerate(zip(options, savings, strict=True), 1):
        remark = remark_on(option, result.max_payback)
        colour = {"recommended": style.ADDED, "": style.RACK}.get(remark, style.MUTED)
        face, ink = ("white", colour) if not option.keeps_capacity else (colour, "white")
        axes.plot([option.cost] * 2, [saving.low, saving.high], color=colour, linewidth=1.2)
        label = None if remark in labelled or not remark else remark
        axes.plot(option.cost, saving.percent, "o", ms=13, color=colour, mfc=face, label=label, clip_on=False)
        axes.text(option.cost, saving.percent, str(number), color=ink, ha="center", va="center_baseline", fontsize=8.5)
        labelled.add(remark)
    costs = [option.cost for option in options if option.cost]
    if costs and max(costs) > 12 * min(costs):
        axes.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(min(costs))), linscale=0.4)
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.yaxis.set_major_formatter("{x:.0f}%")
    priced = options[0].worth is not None and options[0].worth.move_cost is not None
    axes.set(xlabel="Cost" if priced else "Bays touched", ylabel=label_of_saving)
    axes.margins(0.06, 0.1)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="lower right", frameon=False, fontsize=9, markerscale=0.7)
    return figure


def _known_today(options: Sequence[Option]) -> bool:
    """Return whether the first option has the SKUs where they are today, and that differs from the baseline."""
    return bool(options) and any(options[0].saving)
