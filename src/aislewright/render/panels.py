"""Show designs and their figures in 3D."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from aislewright.layout.directions import under_one_way
from aislewright.model.demand import AnyDemand, demand_for
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import PathLike, spare_inputs
from aislewright.render.scene import Panel, show
from aislewright.study.evaluate import evaluate
from aislewright.study.figures import Evaluation
from aislewright.study.shift import Shift

_COLUMNS = {"frequency": ("picks", "Picks"), "convenience": ("convenience", "Convenience (0 is best)")}


def view(
    designs: Design | Sequence[Design],
    demand: AnyDemand = None,
    *,
    colour: str = "plain",
    tour: str | None = None,
    screenshot: PathLike | None = None,
    **options: Any,
) -> list[str]:
    """Show designs side by side in a window, or write a PNG of them. Return the assumptions behind the picture.

    `colour` is `plain`, `region`, `frequency` or `convenience`, and `tour` names an order to draw. The last three
    need the designs measured, with the demand and the options of `evaluate`.
    """
    shown = [designs] if isinstance(designs, Design) else designs
    shown = [under_one_way(design, options.get("one_way")) for design in shown]

    def measured() -> list[Evaluation]:
        made = demand_for(demand, max(min(len(design.locations) for design in shown), 1), options.get("seed", 0))
        return [evaluate(design, made, **options) for design in shown]

    return show_measured(shown, measured, colour, tour, screenshot)


def show_measured(
    shown: Sequence[Design],
    measured: Callable[[], Sequence[Evaluation]],
    colour: str,
    tour: str | None,
    screenshot: PathLike | None,
) -> list[str]:
    """Do what `view` does. The designs' figures are asked of `measured` only if the picture needs them."""
    if colour not in ("plain", "region", *_COLUMNS):
        raise InputError(f"Pallets cannot be coloured by {colour!r}; use plain, region, {' or '.join(_COLUMNS)}.")
    if screenshot:
        spare_inputs(screenshot, [design.origin.path for design in shown])
    figures: Sequence[Evaluation | None] = measured() if shown and (tour or colour in _COLUMNS) else [None] * len(shown)
    names = [Path(design.origin.path).name for design in shown]
    titles = [name if names.count(name) == 1 else f"Layout {number}" for number, name in enumerate(names, 1)]
    parts = zip(shown, titles if len(shown) > 1 else [""] * len(shown), figures, strict=True)
    show([panel(*one, colour, tour) for one in parts], screenshot)
    return [note for design, own in zip(shown, figures, strict=True) for note in (own or design).assumptions]


def panel(
    design: Design,
    title: str,
    figures: Evaluation | None,
    colour: str,
    order: str | None = None,
    shift: Shift | None = None,
) -> Panel:
    """One design coloured `plain`, by `region`, or from its figures by pick `frequency` or `convenience`."""
    tour = figures.walk(order) if figures and order else None
    tracks = shift.tracks() if shift else ()
    if figures and colour in _COLUMNS:
        column, label = _COLUMNS[colour]
        return Panel(design, title, figures.locations_table()[column].to_numpy(dtype=float), label, tour, tracks)
    return Panel(design, title, "region" if colour == "region" else None, "", tour, tracks)
