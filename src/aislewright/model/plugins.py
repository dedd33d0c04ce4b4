"""The parts that other installed packages offer through entry points, and what is done when one is broken."""

import inspect
import logging
import traceback
from functools import cache
from importlib import metadata
from typing import Any, NamedTuple

from aislewright.model.errors import UnavailableError


class Kind(NamedTuple):
    """A kind of part that a plugin can add."""

    group: str
    parameters: tuple[str, ...]
    """What every part of the kind is called with."""


KINDS = {
    "router": Kind("aislewright.routers", ("seed",)),
    "slotting": Kind("aislewright.slotters", ("locations", "demand", "seed")),
    "optimizer": Kind("aislewright.optimizers", ("dimensions", "seed", "start")),
    "space": Kind("aislewright.spaces", ()),
    "reader": Kind("aislewright.readers", ("path", "choices")),
    "writer": Kind("aislewright.writers", ("design", "path")),
}


class Plugin(NamedTuple):
    """A part in another package, which is not imported until it is loaded."""

    kind: str
    name: str
    package: str
    version: str
    entry: metadata.EntryPoint

    def load(self) -> Any:
        """Return the part itself."""
        parameters = KINDS[self.kind].parameters
        try:
            part = self.entry.load()
        except (Exception, SystemExit) as error:  # importing it runs a stranger's code
            raise self.fault(f"cannot be loaded ({_described(error)})") from error
        try:
            inspect.signature(part).bind(*parameters)
        except (TypeError, ValueError):
            raise self.fault(f"cannot be called with ({', '.join(parameters)})") from None
        return part

    def fault(self, what: str) -> UnavailableError:
        """Return the error that says what is wrong with it."""
        return UnavailableError(
            f"The {self.kind} {self.name} of the plugin {self.package} {what}; upgrade or uninstall {self.package}."
        )


@cache
def installed() -> tuple[Plugin, ...]:
    """Return every part that the installed packages declare, in the order of kinds, names and packages."""
    kinds, packages = {kind.group: name for name, kind in KINDS.items()}, dict[str, list[Plugin]]()
    for package in metadata.distributions():
        try:
            entries = [entry for entry in package.entry_points if entry.group in kinds]
        except (OSError, TypeError, ValueError):
            logging.getLogger("aislewright").warning(
                "Warning: The entry points of %s are damaged, so it adds no plugins; install it again.", package.name
            )
            continue
        if entries and package.name not in packages:  # as with imports, the first on the path counts
            packages[package.name] = [
                Plugin(kinds[entry.group], _name(kinds[entry.group], entry), package.name, package.version, entry)
                for entry in entries
            ]
    found = (plugin for own in packages.values() for plugin in own)
    return tuple(sorted(found, key=lambda plugin: (list(KINDS).index(plugin.kind), plugin.name, plugin.package)))


def _name(kind: str, entry: metadata.EntryPoint) -> str:
    """Return a format is named by its extension, with or without the dot."""
    return f".{entry.name.lower().lstrip('.')}" if kind in ("reader", "writer") else entry.name.lower()


def blamed(error: Exception) -> UnavailableError | None:
    """Return a plugin's fault in one line, if the error came out of a plugin's code."""
    modules = {frame.f_globals.get("__name__") for frame, _ in traceback.walk_tb(error.__traceback__)}
    culprit = next((plugin for plugin in installed() if plugin.entry.value.partition(":")[0].strip() in modules), None)
    return culprit.fault(f"failed ({_described(error)})") if culprit else None


def _described(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())
