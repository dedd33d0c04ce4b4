"""What the page can ask to change. Each action turns what was typed or clicked into one step of the project."""

from collections.abc import Callable

from aislewright.studio.actions import editing, measuring, projects, reading, site, tables
from aislewright.studio.workbench import Workbench

_ALL: tuple[Callable[..., None], ...] = (
    *(action for module in (projects, reading, site, tables, editing, measuring) for action in module.ACTIONS),
    Workbench.undo,
    Workbench.redo,
    Workbench.stop_search,
)
ACTIONS = {action.__name__: action for action in _ALL}
