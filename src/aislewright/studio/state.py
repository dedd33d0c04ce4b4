"""The workbench as the plain values that the page shows."""

import time
from dataclasses import asdict
from typing import Any

from aislewright.layout.templates import TEMPLATES
from aislewright.model import registry
from aislewright.model.demand import DEFAULT_LIST_SIZE, DEFAULT_LISTS, DEFAULT_SKEW
from aislewright.model.units import METRES, counted, length_text
from aislewright.render.ladder import remark_on
from aislewright.render.tables import cost_text, design_rows, method_text, saving_text, worth_rows
from aislewright.studio.changes import is_searched, marks_of
from aislewright.studio.commands import commands_of
from aislewright.studio.draft import Draft, FinishedSearch, measured
from aislewright.studio.exports import column_fields
from aislewright.studio.picture import handles_of, picture_of
from aislewright.studio.searching import BackgroundSearch
from aislewright.studio.sheet import types_of
from aislewright.studio.workbench import Workbench
from aislewright.survey.roles.vocabulary import ROLES
from aislewright.work.method import Method

_METHOD, _BATCHING = ("metric", "router", "slotting", "batching"), ("batch", "objective")


def catalogue() -> dict[str, Any]:
    """Return the names that the page offers to choose from, by kind."""
    parts = {kind: registry.names(kind) for kind in (*_METHOD, "optimizer", "reader")}
    return parts | {"templates": TEMPLATES, "roles": ROLES, "metres": METRES}


def state_of(bench: Workbench) -> dict[str, Any]:
    """Return everything that the page shows, as values for JSON."""
    search, draft, units = bench.search, bench.draft, bench.units  # in this order: a search ends after its draft is in
    state = {
        "units": units,
        "can_undo": bool(bench.past),
        "can_redo": bool(bench.future),
        "searching": search is not None,
        "search_fault": bench.plain(bench.search_fault),
        "plan": None,
        "orders": {"name": bench.waiting.file.name if bench.waiting.file else None},
    }
    if draft is None:
        return state
    return state | {
        "plan": _plan(draft, units),
        "orders": _orders(draft),
        "method": {name: draft.basis.method.get(name, getattr(Method, name)) for name in (*_METHOD, *_BATCHING)}
        | dict(draft.basis.method),
        "layout": {"name": draft.name, "changed": draft.changed, "racked": bool(len(draft.design.racks))},
        "prices": draft.basis.prices,
        "picture": picture_of(draft.directed, draft.plan.corner) | {"marks": marks_of(draft)},
        "reported": is_searched(draft) or (draft.changed and bool(len(draft.plan.drawn.racks))),
        "handles": handles_of(draft),
        "figures": _figures(bench, draft),
        "found": _found(draft, draft.found) if draft.found else None,
        "commands": commands_of(draft),
    }


def progress_of(search: BackgroundSearch, seen: int) -> dict[str, Any]:
    """Return how far a search is, with the picture of its best layout unless that is the one numbered `seen`."""
    leader, latest = search.leader, search.latest
    told = {"seconds": time.monotonic() - search.began, "stopping": search.stopping.is_set(), "curve": search.curve[:]}
    if latest is None:
        return told
    told |= {name: getattr(latest, name) for name in ("phase", "share", "evaluations", "saving")}
    if leader != seen:
        design = latest.design()
        picture = picture_of(design, search.basis.plan.corner)
        told |= {"leader": leader, "picture": picture, "locations": len(design.locations)}
    return told


def _plan(draft: Draft, units: str) -> dict[str, Any]:
    plan, drawn = draft.plan, draft.plan.drawn
    chosen = {layer: role for role, layer in plan.choices.layers}
    return {
        "name": plan.file.name,
        "is_bin_list": plan.is_bin_list,
        "rows": design_rows(drawn, units),
        "assumptions": drawn.assumptions,
        "in_doubt": bool(plan.survey.rivals),
        "types": types_of(plan, units),
        "drawing_units": drawn.origin.file_units,
        "layers": [
            {"name": layer.name, "roles": list(layer.roles.items()), "choice": chosen.get(layer.name, "auto")}
            for layer in plan.survey.layers()
        ],
        "sizes": {
            name: size if name == "levels" else round(size / METRES[units], 3)
            for name, size in asdict(drawn.sizes).items()
        },
    }


def _orders(draft: Draft) -> dict[str, Any]:
    orders, demand = draft.basis.orders, draft.basis.orders.demand
    if orders.file is None or demand is None:
        usual = {"lists": DEFAULT_LISTS, "list_size": DEFAULT_LIST_SIZE, "skew": DEFAULT_SKEW}
        return {"name": None, "options": orders.named_options, "usual": usual | orders.recipe(draft.plan)}
    counts = counted(len(demand.orders), "order"), counted(len(demand.skus), "SKU"), counted(len(demand.picks), "pick")
    return {
        "name": orders.file.name,
        "options": column_fields(orders),
        "summary": ", ".join(counts),
        "assumptions": demand.assumptions,
    }


def _figures(bench: Workbench, draft: Draft) -> dict[str, Any]:
    """Return the layout's figures beside the drawn plan's, measured on all of the orders."""
    designs = [draft.plan.drawn, draft.design] if draft.changed and len(draft.plan.drawn.racks) else [draft.design]
    results = [measured(design, draft.basis) for design in designs]
    before, after = results[0].figures, results[-1].figures
    columns = [
        {
            "locations": figures.locations if figures else len(design.locations),
            "tour": length_text(figures.mean_tour, bench.units) if figures else None,
            "time": cost_text(figures.mean_time, "time", bench.units) if figures and figures.mean_time else None,
            "one_way": length_text(figures.mean_one_way, bench.units) if figures else None,
        }
        for design, figures in zip(designs, (result.figures for result in results), strict=True)
    ]
    change = results[-1].option if before and after and before is not after else None
    told = {*draft.design.assumptions, *draft.basis.demand.assumptions}
    notes = [note for note in after.assumptions if note not in told] if after else []
    if after and not before:
        notes.append(f"The drawn plan is not measured. {bench.plain(results[0].fault)}")
    return {
        "columns": columns,
        "saving": change.saving.percent if change else None,
        "worth": worth_rows(change),
        "method": method_text(after) if after else None,
        "notes": notes,
        "fault": bench.plain(results[-1].fault),
    }


def _found(draft: Draft, found: FinishedSearch) -> dict[str, Any]:
    """Return what the page shows of a finished search: its verdict, its curve and the layouts to choose from."""
    result = found.result
    options = [
        {
            "layout": option.layout,
            "locations": option.figures.locations,
            "saving": option.saving.percent,
            "text": f"saving {saving_text(option.saving)}" if number else "the layout to beat",
            "bays": option.bays_touched if number and option.difference else None,
            "crowd": f"{option.crowd.saving.percent:.1f}% of the time in the crowd" if option.crowd else "",
            "remark": remark_on(option, result.max_payback) if option in result.options else "",
            "shown": option.design is draft.design,
        }
        for number, option in enumerate(found.options)
    ]
    tried = f"{'Stopped after' if result.interrupted else 'Tried'} {counted(result.evaluations, 'layout')}"
    too_small = any(any(option.figures.shortage) for option in found.options)
    return {
        "verdict": result.verdict(),
        "effort": f"{tried} in {result.seconds:.0f} s.",
        "evaluations": result.evaluations,
        "curve": found.curve,
        "options": options,
        "note": result.trade_off.note if result.trade_off and too_small else "",
    }
