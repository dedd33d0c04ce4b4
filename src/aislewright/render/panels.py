"""Turn a design and its figures into what the 3D view shows."""

from aislewright.evaluation.figures import Evaluation
from aislewright.model.design import Design
from aislewright.render.scene import Panel

_COLUMNS = {"frequency": ("picks", "Picks"), "convenience": ("convenience", "Convenience (0 is best)")}


def panel(design: Design, title: str, figures: Evaluation | None, colour: str, order: str | None = None) -> Panel:
    """One design coloured `plain`, by `region`, or from its figures by pick `frequency` or `convenience`."""
    tour = figures.walk(order) if figures and order else None
    if figures and colour in _COLUMNS:
        column, label = _COLUMNS[colour]
        return Panel(design, title, figures.locations_table()[column].to_numpy(dtype=float), label, tour)
    return Panel(design, title, "region" if colour == "region" else None, "", tour)
