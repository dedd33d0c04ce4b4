"""The workbench as the plain values that the page shows."""

import time
from collections.abc import Iterable
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from aislewright.formats.project.file import Building, Project
from aislewright.formats.project.opened import OpenProject
from aislewright.formats.site_files import COMPANIONS
from aislewright.layout.editing.draft import Draft
from aislewright.layout.templates import TEMPLATES
from aislewright.model import registry
from aislewright.model.demand import DEFAULT_LIST_SIZE, DEFAULT_LISTS, DEFAULT_SKEW, Demand
from aislewright.model.errors import InputError
from aislewright.model.racking import TRUCKS
from aislewright.model.settings import COLUMNS, GENERATED, METHOD, OPTIMIZING, PRICES, Group
from aislewright.model.shell import command_line
from aislewright.model.typed import as_typed
from aislewright.model.units import METRES, counted
from aislewright.render.ladder import name_of
from aislewright.render.tables import design_rows
from aislewright.studio import options as study
from aislewright.studio.actions.editing import draft_on_show
from aislewright.studio.actions.measuring import SEVERAL
from aislewright.studio.actions.reading import clicked_rules
from aislewright.studio.folders import known_projects
from aislewright.studio.picture import findings_of, handles_of, labels_of, marks_of, picture_of
from aislewright.studio.places import corner_of
from aislewright.studio.searching import BackgroundSearch
from aislewright.studio.sheet import typed_size, types_of
from aislewright.studio.tables import zones_of
from aislewright.studio.wording import LABELS
from aislewright.studio.workbench import Workbench
from aislewright.survey.matching.choices import PATTERNS
from aislewright.survey.roles.vocabulary import ROLES

_PARTS = ("metric", "router", "slotting", "batching", "optimizer", "reader")
_COMMANDS = {
    "Measure this layout": ("evaluate",),
    "Check it": ("check",),
    "Write its work lists": ("compare", "-o", "lists"),
    "Search for a better layout": ("optimize", "-o", "out"),
}


def catalogue() -> dict[str, Any]:
    """Return the names that the page offers to choose from, by kind, and the labels of its controls."""
    parts = {kind: registry.names(kind) for kind in _PARTS}
    others = {"templates": TEMPLATES, "roles": ROLES, "metres": METRES, "labels": LABELS, "companions": COMPANIONS}
    others["patterns"] = PATTERNS
    return parts | others | {"trucks": [truck.name for truck in TRUCKS]}


def state_of(bench: Workbench) -> dict[str, Any]:
    """Return everything that the page shows, as values for JSON."""
    with bench.lock:
        project = bench.opened.project
        state = {
            "revision": bench.revision,
            "units": bench.units,
            "can_undo": bool(bench.past),
            "can_redo": bool(bench.future),
            "searching": bench.search is not None,
            "search_fault": bench.plain(bench.search_fault),
            "notes": [bench.plain(note) for note in bench.notes],
        }
        if project.plan is None:
            return state | {
                "plan": None,
                "orders": {"name": _name_of(project, "orders")},
                "projects": _projects(bench.visited),
            }
        return state | _inputs(bench) | _layout(bench) | {"commands": _commands(project)}


def progress_of(search: BackgroundSearch, seen: int) -> dict[str, Any]:
    """Return how far a search is, with the picture of its best layout unless that is the one numbered `seen`."""
    leader, latest = search.leader, search.latest
    told = {"seconds": time.monotonic() - search.began, "stopping": search.stopping.is_set(), "curve": search.curve[:]}
    if latest is None:
        return told
    told |= {name: getattr(latest, name) for name in ("phase", "share", "evaluations", "saving")}
    if leader != seen:
        design = latest.design()
        picture = picture_of(design, corner_of(search.opened.plan))
        told |= {"leader": leader, "picture": picture, "locations": len(design.locations)}
    return told


def _projects(visited: Iterable[Path]) -> list[dict[str, str]]:
    """Return the projects that the start page offers."""
    listed = []
    for folder, project, saved in known_projects(visited):
        facts = [datetime.fromtimestamp(saved).strftime("%Y-%m-%d %H:%M"), _name_of(project, "orders")]
        facts += [
            counted(len(project.edits), "edit") if project.edits else None,
            "searched" if project.search else None,
        ]
        if project.plan is not None:
            listed.append({"name": str(folder), "plan": project.plan.name, "facts": " · ".join(filter(None, facts))})
    return listed


def _name_of(project: Project, option: str) -> str | None:
    return ", ".join(Path(file).name for file in project.options.get(option, ())) or None


def _fields(project: Project, group: Group) -> dict[str, Any]:
    """Return the options of a group that are set, each as it was understood and as it can be typed again."""
    fields = {}
    for name in (setting.name for setting in group if setting.name in project.options):
        value = project.options[name]
        if name in SEVERAL:
            value = SEVERAL[name].join(value)
        fields[name] = as_typed(value) if isinstance(value, float) else value
    return fields


def _inputs(bench: Workbench) -> dict[str, Any]:
    """Return the values of the forms."""
    project = bench.opened.project
    method = {setting.name: setting.default for setting in METHOD} | _fields(project, METHOD)
    return {
        "plan": _plan(bench),
        "orders": _orders(bench),
        "method": method,
        "prices": _fields(project, PRICES),
        "search": _fields(project, OPTIMIZING) | {"start": "shown" if project.search_from_edits else "drawn"},
    }


def _plan(bench: Workbench) -> dict[str, Any]:
    plan, units = bench.opened.plan, bench.units
    assert plan.source
    drawn, chosen = plan.drawn, {layer: role for role, layer in plan.choices.layers}
    sides = plan.source._asdict() if isinstance(plan.source, Building) else {}
    draft = _draft(bench.opened)
    types = draft.ground.site.types if draft else drawn.rack_types
    limit = plan.choices.rules.exit_distance
    return {
        "name": plan.source.name,
        "is_bin_list": plan.survey.is_bin_list,
        "zones": zones_of(plan),
        "bay_numbers": next((rule.word for rule in reversed(plan.choices.bay_numbers) if rule.name == "*"), ""),
        "building": {name: typed_size(name, sides[name], units) for name in ("width", "depth")} if sides else None,
        "rows": design_rows(drawn, units),
        "assumptions": [bench.plain(note) for note in drawn.assumptions],
        "in_doubt": bool(plan.survey.rivals),
        "types": types_of(plan, types, units),
        "drawing_units": drawn.origin.file_units,
        "layers": [
            {"name": layer.name, "roles": list(layer.roles.items()), "choice": chosen.get(layer.name, "auto")}
            for layer in plan.survey.layers()
        ],
        "clicked": [text for text, _ in clicked_rules(plan.choices)],
        "rules": {"truck": plan.choices.rules.truck, "exit_distance": limit and typed_size("", limit, units)},
        "sizes": {
            name: size if name == "levels" else round(size / METRES[units], 3)
            for name, size in asdict(types[0].sizes).items()
        },
    }


def _orders(bench: Workbench) -> dict[str, Any]:
    project = bench.opened.project
    fields = _fields(project, (*COLUMNS, *GENERATED))
    fields |= {"stock": _name_of(project, "stock")} if "stock" in project.options else {}
    usual = {"lists": DEFAULT_LISTS, "list_size": DEFAULT_LIST_SIZE, "skew": DEFAULT_SKEW}
    told: dict[str, Any] = {"name": _name_of(project, "orders"), "options": fields, "usual": usual}
    try:
        demand = bench.opened.orders.demand
    except InputError as error:  # a file that has gone since the project was saved can be replaced on the page
        return told | {"summary": bench.plain(str(error))}
    if told["name"] and isinstance(demand, Demand):
        counts = (len(demand.orders), "order"), (len(demand.skus), "SKU"), (len(demand.picks), "pick")
        told["summary"] = ", ".join(counted(*count) for count in counts)
        told["assumptions"] = [bench.plain(note) for note in demand.assumptions]
    return told


def _layout(bench: Workbench) -> dict[str, Any]:
    """Return the layout on show, its figures, and the options to choose from."""
    appraisal, opened, project = bench.appraisal, bench.opened, bench.opened.project
    fault, corner = study.fault_of(appraisal), corner_of(opened.plan)
    design = opened.design if fault else appraisal.option.design
    options = [] if fault else study.options_of(appraisal)
    is_changed = opened.layout_of(project.shown) is not None
    return {
        "layout": {
            "name": ("your layout" if is_changed else "as drawn") if fault else name_of(appraisal.option),
            "changed": is_changed,
            "edited": project.is_edited,
            "racked": bool(len(design.racks)),
        },
        "picture": picture_of(design, corner)
        | {
            "marks": marks_of(opened.plan.drawn, design, corner, bool(opened.plan.survey.zones)),
            "labels": labels_of(design, corner),
        },
        "findings": findings_of(design, corner, bench.units),
        "handles": handles_of(draft, corner) if (draft := _draft(opened)) else {"regions": [], "aisles": [], "wall": 0},
        "reported": not fault,
        "figures": study.unmeasured(appraisal, fault, bench.plain)
        if fault
        else study.figures_of(appraisal, bench.plain),
        "options": options,
        "found": None if fault else study.found_of(appraisal, options, bench.plain),
    }


def _draft(opened: OpenProject) -> Draft | None:
    """Return the layout on show as edits see it; None if no floor is left for racks."""
    try:
        return draft_on_show(opened)
    except InputError:
        return None


def _commands(project: Project) -> list[dict[str, str]]:
    """Return commands that give the page's figures and files. The project is all that they need."""
    assert project.source
    return [
        {"title": title, "line": command_line([command, str(project.source.parent), *more]), "needs": ""}
        for title, (command, *more) in _COMMANDS.items()
    ]
