"""The settings as options of the commands."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeVar

import click

from aislewright.model import registry, settings
from aislewright.model.settings import Group, Setting, Values

if TYPE_CHECKING:
    from aislewright.model.demand import AnyDemand
    from aislewright.survey.survey import Survey

_Command = TypeVar("_Command", bound=Callable[..., Any])

READING: Group = (*settings.DRAWING, *settings.SIZES, *settings.RULES)
"""The settings of every command that reads a plan."""
MEASURING: Group = (*READING, *settings.DEMAND, *settings.METHOD)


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


def plan_of(path: str, values: Mapping[str, Any]) -> "Survey":
    """Return a plan, read with the options, and with the one-way aisles that they ask for."""
    from aislewright.formats import inputs
    from aislewright.layout.directions import under_one_way

    found = inputs.plan_of(path, values)
    return replace(found, design=under_one_way(found.design, values.get("one_way")))


def demand_of(values: Mapping[str, Any]) -> "AnyDemand":
    """Return the orders in a file, or generated ones."""
    from aislewright.formats import inputs

    return inputs.demand_of(values, values["seed"])


def gives_demand(values: Mapping[str, Any]) -> bool:
    """Return whether any option speaks of demand."""
    return any(setting.is_set_in(values) for setting in (settings.ORDERS, settings.STOCK, *settings.GENERATED))


def method_of(values: Mapping[str, Any]) -> Values:
    """Return the keywords that say how travel is to be measured."""
    return settings.keywords_of(values, settings.METHOD)


def inputs_of(values: Mapping[str, Any], *plans: str | None) -> list[str | None]:
    """Return the files that a command reads."""
    return [*plans, *settings.input_files(values)]
