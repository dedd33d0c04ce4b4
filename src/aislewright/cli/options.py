"""The settings as options of the commands."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeVar

import click
from click.core import ParameterSource

from aislewright.cli.printing import wrote
from aislewright.model import registry, settings
from aislewright.model.errors import InputError
from aislewright.model.files import spare_inputs
from aislewright.model.settings import Group, Setting, Values

if TYPE_CHECKING:
    from aislewright.formats.project.opened import OpenProject

_Command = TypeVar("_Command", bound=Callable[..., Any])

READING: Group = (*settings.DRAWING, *settings.SIZES, *settings.RULES)
"""The settings of every command that reads a plan."""
MEASURING: Group = (*settings.DEMAND, *settings.METHOD)


def options(*groups: Group | Setting) -> Callable[[_Command], _Command]:
    """Return a decorator that gives a command an option for each of these settings, whose value it gets by name."""
    listed = list(chain(*([group] if isinstance(group, Setting) else group for group in groups)))

    def decorate(command: _Command) -> _Command:
        for setting in reversed(listed):
            command = _option(setting)(command)
        return command

    return decorate


def _option(setting: Setting) -> Callable[[Any], Any]:
    text = f"{setting.help}: {', '.join(registry.names(setting.name))}." if setting.is_part else setting.help
    if setting.read is settings.truth:
        flag = f"{setting.flag}/--no-{setting.flag[2:]}" if setting.default else setting.flag
        return click.option(flag, setting.name, is_flag=True, default=setting.default, help=text)
    if setting.default not in (None, ()):
        text += f"  [default: {setting.default}]"
    more: dict[str, Any] = {"is_flag": False, "flag_value": setting.bare} if setting.bare else {}
    return click.option(
        setting.flag,
        *_OTHER_FLAGS.get(setting.name, ()),
        setting.name,
        type=click.Choice(setting.choices) if setting.choices else str,
        metavar=setting.metavar or None,
        multiple=bool(setting.parted_by),
        callback=lambda context, option, typed: setting.value_of(typed),
        help=text,
        **more,
    )


_OTHER_FLAGS = {"locations": ("--capacity", "--skus")}
units = click.option("--units", type=click.Choice(["m", "ft"]), default="m", help="The unit of text and reports.")


def output(command: _Command) -> _Command:
    """Give a command `--json` and `--units`."""
    return click.option("--json", "as_json", is_flag=True, help="Print the results as JSON, in metres.")(units(command))


save_choices = click.option(
    "--save-choices", metavar="FILE.toml", help="Save the plan with these options as a project, to edit and run again."
)


def reading(*groups: Group | Setting) -> Callable[[_Command], _Command]:
    """Return a decorator for a command that reads a plan, with these further settings and `--save-choices`."""
    return lambda command: options(READING, *groups)(save_choices(command))


def given(values: Mapping[str, Any]) -> Values:
    """Return those of a command's values that were typed, and so hold over a project's."""
    source = click.get_current_context().get_parameter_source
    return {name: value for name, value in values.items() if source(name) is not ParameterSource.DEFAULT}


def project_of(plan: str | None, values: Mapping[str, Any]) -> "OpenProject":
    """Return a plan or a project with the options that were typed. `--save-choices` is carried out here."""
    from aislewright.formats.project.file import write_project
    from aislewright.formats.project.opened import OpenProject
    from aislewright.formats.project.reading import project_with

    typed = given(values)
    project = project_with(plan, typed)
    opened = OpenProject.of(replace(project, units=typed.get("units", project.units)))
    if target := values.get("save_choices"):
        if plan is None:
            raise InputError("--save-choices needs a PLAN; name one, or leave this out.")
        spare_inputs(target, inputs_of(values, opened))
        write_project(opened.project, target, opened.plan.survey)
        wrote(target)
    return opened


def projects_of(plans: Sequence[str], values: Mapping[str, Any]) -> list["OpenProject"]:
    """Return several plans that are to be measured alike: all get the orders and method of the first that has any."""
    from aislewright.survey.choices import Choices

    first, *others = plans
    opened = [project_of(first, values), *(project_of(plan, {**values, "save_choices": None}) for plan in others)]
    leader = next((one for one in opened if one.project.source or gives_demand(one)), opened[0]).project
    of_orders = Choices(columns=tuple(one for one in leader.choices.columns if one.table != "bins"))

    def alike(own: "OpenProject") -> "OpenProject":
        choices = replace(of_orders.over(own.project.choices), row=own.project.choices.row)
        if leader.choices.bins and not choices.bins:  # an export has its bins where they were laid
            choices = replace(choices, flips=(), bay_numbers=())
        return own.changed(options=leader.options, units=leader.units, choices=choices)

    return list(map(alike, opened))


def gives_demand(opened: "OpenProject") -> bool:
    """Return whether any option speaks of demand."""
    return bool(opened.project.keywords((settings.ORDERS, settings.STOCK), settings.GENERATED))


def inputs_of(values: Mapping[str, Any], *opened: "OpenProject") -> list[Any]:
    """Return the files that a command reads."""
    return [*(file for one in opened for file in one.project.files), *settings.input_files(values)]
