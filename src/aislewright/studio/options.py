"""The study's options as the page shows them. Every figure is the text that the report has for it."""

from collections.abc import Callable
from typing import Any

from aislewright.model.assumptions import warnings_in
from aislewright.model.errors import AislewrightError
from aislewright.model.units import counted, length_text
from aislewright.render.ladder import ladder_tables, name_of, remark_on
from aislewright.render.tables import cost_text, method_text, prices_text, saving_text, worth_rows
from aislewright.search.appraisal import Appraisal
from aislewright.study.figures import Evaluation
from aislewright.study.ladder import gain
from aislewright.study.option import Option
from aislewright.study.study import Study

Plain = Callable[[str], str]
"""Puts a message into the page's words."""


def figures_or_none(appraisal: Appraisal) -> Evaluation | None:
    """Return the figures of the option on show, if it can be measured."""
    return None if fault_of(appraisal) else appraisal.figures


def fault_of(appraisal: Appraisal) -> str:
    """Return why the options cannot be measured, or nothing if they can."""
    opened = appraisal.opened
    layout = opened.layout_of(opened.project.shown) or opened.plan.layout
    if not (layout.bays.size or opened.search):
        return "There are no racks to measure; lay some out, or give their layer the role of rack."
    if not layout.site.depots:
        return "There is no depot, so no tour has a start; choose Add depot and click the floor."
    try:
        _ = appraisal.options
    except AislewrightError as error:
        return str(error)
    return ""


def unmeasured(appraisal: Appraisal, fault: str, plain: Plain) -> dict[str, Any]:
    """Return what stands in for the figures of a layout that cannot be measured."""
    design = appraisal.opened.design
    warnings = [plain(warning) for warning in warnings_in(design.assumptions)]
    column = {"title": "This layout", "locations": len(design.locations)}
    return {"columns": [column], "saving": None, "worth": [], "notes": [], "warnings": warnings, "fault": plain(fault)}


def figures_of(appraisal: Appraisal, plain: Plain) -> dict[str, Any]:
    """Return the figures of the option on show, beside today's if it is another."""
    option, study, opened = appraisal.option, appraisal.study, appraisal.opened
    today, units = study.keep, opened.project.units
    is_today = option.figures is today.figures
    sides = {"Today" if study.is_built else "To beat": today} if not is_today else {}
    sides["Today" if is_today and study.is_built else "This option"] = option
    saving, by_the_racks = option.saving_against_today, option.bays_touched and study.reslot
    rows = [] if is_today else [["Saving (95% interval)", saving_text(saving)]]
    rows += [["By the racks, beyond re-slotting", saving_text(option.saving)]] if by_the_racks else []
    rows += [["Time saved in the crowd", saving_text(gain(option, today))]] if option.crowd and not is_today else []
    assumptions = appraisal.result.assumptions
    warnings, told = warnings_in(assumptions), {*option.design.assumptions, *opened.plan.drawn.assumptions}
    return {
        "columns": [_column(title, side.figures, units) for title, side in sides.items()],
        "saving": None if is_today else saving.percent,
        "of": "time" if study.method.objective == "time" else "travel",
        "worth": rows + ([] if is_today else worth_rows(option)),
        "method": method_text(option.figures) + (" The search never saw those." if opened.search else ""),
        "prices": prices_text(study.terms.prices),
        "warnings": [plain(warning) for warning in warnings],
        "notes": [plain(note) for note in assumptions if note not in told and note not in warnings],
        "fault": "",
    }


def _column(title: str, figures: Evaluation, units: str) -> dict[str, Any]:
    return {
        "title": title,
        "locations": figures.locations,
        "tour": length_text(figures.mean_tour, units),
        "time": cost_text(figures.mean_time, "time", units) if figures.mean_time else None,
        "one_way": length_text(figures.mean_one_way, units),
    }


def options_of(appraisal: Appraisal) -> list[dict[str, Any]]:
    """Return the options to choose from, cheapest first, each with its row of the report's table of options."""
    advice, options = appraisal.advice, list(appraisal.options.values())
    head, *rows = ladder_tables(advice, appraisal.opened.project.units, options)[0]
    return [
        {
            "layout": name_of(option),
            "locations": option.locations,
            "saving": option.saving_against_today.percent,
            "text": f"saving {saving_text(option.saving_against_today)}" if number else "the layout to beat",
            "bays": option.bays_touched,
            "money": _money(dict(zip(head, row, strict=True))) if number else "",
            "crowd": _in_the_crowd(option, options[0]) if number else "",
            "lacks": "" if option.keeps_capacity else _scarcest(option, appraisal.study),
            "remark": remark_on(option, advice.max_payback) if advice.is_searched or not option.recommended else "",
            "shown": option is appraisal.option,
        }
        for number, (option, row) in enumerate(zip(options, rows, strict=True))
    ]


def _in_the_crowd(option: Option, today: Option) -> str:
    if option.crowd is None:
        return ""
    return f"saves {gain(option, today).percent:.1f}% of the time of {counted(option.crowd.shift.pickers, 'picker')}"


def _scarcest(option: Option, study: Study) -> str:
    """Return which kind of location an option gives up, if that is one rack type or one role of several."""
    if study.floor.drawn is None:
        return ""
    kind, share = study.floor.scarcest(study.floor.room_of(option.figures.places))
    return "" if kind == "locations" or share <= 0 else f"{share:.1%} fewer {kind}"


def _money(cells: dict[str, str]) -> str:
    phrases = {"Cost": "costs {}", "Saving a year": "saves {} a year", "Payback": "payback {}"}
    return ", ".join(phrase.format(cells[name]) for name, phrase in phrases.items() if cells.get(name))


def found_of(appraisal: Appraisal, options: list[dict[str, Any]], plain: Plain) -> dict[str, Any] | None:
    """Return what the page shows of the last search, if there was one: its verdict, its effort and its curve."""
    if (search := appraisal.opened.search) is None:
        return None
    advice, effort = appraisal.advice, search.effort
    tried = f"{'Stopped after' if effort.interrupted else 'Tried'} {counted(effort.evaluations, 'layout')}"
    too_small = any(any(option.figures.shortage) for option in appraisal.options.values())
    return {
        "verdict": plain(advice.verdict()),
        "effort": f"{tried} in {effort.seconds:.0f} s.",
        "evaluations": effort.evaluations,
        "curve": search.curve,
        "options": options,
        "note": advice.trade_off.note if advice.trade_off and too_small else "",
    }
