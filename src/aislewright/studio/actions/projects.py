"""Begin a project, open one that is kept, or leave it."""

from dataclasses import replace
from pathlib import Path

from aislewright.formats.project.file import PROJECT_FILE, Building, Project, write_project
from aislewright.formats.project.opened import OpenProject
from aislewright.model.errors import InputError
from aislewright.model.settings import COLUMNS
from aislewright.model.units import LONGEST_SIDE, to_metres
from aislewright.studio import folders
from aislewright.studio.actions.rereading import NO_LAYOUTS, with_usual_skus
from aislewright.studio.wording import about_field
from aislewright.studio.workbench import Workbench
from aislewright.survey.choices import Choices


def housed(opened: OpenProject, project: Project) -> OpenProject:
    """Return a project with all of its files in its folder, and read from there. If it has none, it gets one."""
    if project.source:
        folder = project.source.parent
    else:
        folder = folders.new_folder(
            project.plan.template if isinstance(project.plan, Building) else project.files[0].name
        )
    with folders.moved_in(project, folder) as own:
        after = opened.becoming(own)
        if own.plan is not None:
            _ = after.plan.drawn, after.layout_of(own.shown)
        _ = after.orders.demand
        return with_usual_skus(opened, after)


def with_plan(bench: Workbench, opened: OpenProject, project: Project) -> OpenProject:
    """Return a project that has another plan than the open one. The work on that is kept.

    In the user's data folder it is a new project. In a folder of the user's own, the old one is set aside.
    """
    old, source = opened.project, opened.project.source
    is_at_home = source is None or source.parent.parent == folders.home()
    after = housed(opened, replace(project, source=None if is_at_home and old.plan else source))
    if source and not is_at_home and (old.is_edited or old.search):
        write_project(old, aside := folders.unused_name(source.parent, "earlier-project", ".toml"))
        bench.say(f"Your work on the earlier plan is kept as {aside.name}.")
    return after


def fresh(project: Project, plan: Path | Building, choices: Choices) -> Project:
    """Return a project with the same orders, method and prices for another plan."""
    return replace(project, plan=plan, choices=choices, **NO_LAYOUTS)


def new_building(bench: Workbench, template: str, width: str, depth: str) -> None:
    """Start from a template or an empty building."""
    sides = []
    for name, side in (("width", width), ("depth", depth)):
        with about_field(name):
            sides.append(to_metres(side, bench.units, LONGEST_SIDE))
    planned = Building(str(template), *sides)
    bench.change(lambda opened: with_plan(bench, opened, fresh(opened.project, planned, Choices())))


def open_sample(bench: Workbench) -> None:
    """Start from the sample plan and its orders."""
    if not {"warehouse.dxf", "orders.csv"} <= bench.samples.keys():
        raise InputError("This studio was started without the samples; open a drawing of your own.")
    others = dict.fromkeys(setting.name for setting in COLUMNS)

    def step(opened: OpenProject) -> OpenProject:
        project = opened.project.with_options(**others, stock=None, orders=str(bench.samples["orders.csv"]))
        return with_plan(bench, opened, fresh(project, bench.samples["warehouse.dxf"], Choices()))

    bench.change(step)


def open_project(bench: Workbench, name: str) -> None:
    """Go on with one of the projects that the start page lists."""
    folder = next((one.folder for one in folders.known_projects(bench.visited) if str(one.folder) == name), None)
    if folder is None:
        raise InputError("That project is no longer there; choose another.")
    bench.load(folder)


def close_project(bench: Workbench) -> None:
    """Go to the start page. The project is saved already."""
    bench.load(None)


def begin(bench: Workbench, project: Project) -> None:
    """Work on a project that a command line names.

    One that is saved in a folder is worked on there. Any other is copied to the user's data folder, once: the same
    files with the same options lead to the same project again.
    """
    source = project.source
    if source and source.name == PROJECT_FILE:
        bench.load(source.parent)
    elif project.files:
        folder = folders.folder_for(project)
        is_known = (folder / PROJECT_FILE).exists()
        bench.load(folder)
        if is_known:
            bench.say("This is your work on these files, as you left it.")
            return
    own = replace(project, source=bench.opened.project.source)
    bench.change(lambda opened: housed(opened, own) if project.files else opened.becoming(own))
    bench.past[:] = [one for one in bench.past if one.project.plan]


ACTIONS = (new_building, open_sample, open_project, close_project)
