"""The colour of each location's load, and the scale that explains it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator

from aislewright.geometry.compiled import Floats, Ints
from aislewright.render import style
from aislewright.render.scene.panel import Panel

EMPTY = -1
_CARTONS = ("#d9b382", "#cfa672", "#e0bf94", "#c99f6b")
_REGIONS = ("#4e9ad4", "#f2a541", "#5cb88a", "#b085c9", "#e8d45c", "#e58fa8", "#59c3cf", "#a9805b", "#a3c45a")
_SHADES = 128
_CROWDED = 0.1


class Scale(NamedTuple):
    """From numbers to colours."""

    label: str
    low: float
    high: float
    knee: float
    """How far above `low` the scale turns from linear to logarithmic, or 0 if it never does."""

    @property
    def palette(self) -> list[str]:
        """The colours, from low to high."""
        return [to_hex(colour) for colour in colormaps[style.SCALE](np.linspace(0, 1, _SHADES))]

    def place(self, values: Floats) -> Floats:
        """Return where values lie on the scale, from 0 at `low` to 1 at `high`."""
        if self.high == self.low:
            return np.full(len(values), 0.5)
        if self.knee:
            return np.log1p((values - self.low) / self.knee) / math.log1p((self.high - self.low) / self.knee)
        return (values - self.low) / (self.high - self.low)

    def ticks(self) -> list[tuple[float, str]]:
        """Return (place from 0 to 1, text) for round numbers along the scale."""
        if self.high == self.low:
            values = np.array([self.low])
        elif self.knee:
            powers = np.arange(math.floor(math.log10(self.knee)), math.log10(self.high) + 1)
            values = np.r_[0, np.outer(10**powers, [1, 3] if len(powers) < 6 else [1]).ravel()]
        else:
            values = np.asarray(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(self.low, self.high))
        values = values[(values >= self.low) & (values <= self.high)]
        ticks: list[tuple[float, str]] = []
        for place, value in zip(self.place(values).tolist(), values, strict=True):
            if not ticks or place - ticks[-1][0] > 0.08:
                ticks.append((place, f"{value:,.8g}"))
        return ticks


def shared_scale(panels: Sequence[Panel]) -> Scale | None:
    """Return one scale for all panels' numbers, or None. It is logarithmic if most would otherwise share a colour."""
    valued = [panel for panel in panels if panel.numbers is not None]
    values = np.concatenate([[], *(np.asarray(panel.numbers) for panel in valued)])
    values = values[np.isfinite(values)]
    if not len(values):
        return None
    label = " / ".join(dict.fromkeys(panel.label for panel in valued if panel.label))
    low, high = float(values.min()), float(values.max())
    above = values[values > low] - low
    if len(above) and 0 <= low < _CROWDED * high and np.median(above) < _CROWDED * (high - low):
        return Scale(f"{label} (logarithmic scale)".strip(), low, high, float(np.quantile(above, 0.1)))
    return Scale(label, low, high, 0.0)


def load_colours(panel: Panel, scale: Scale | None) -> tuple[Sequence[str], Ints]:
    """Return (a palette, each location's index into it or EMPTY)."""
    design, numbers = panel.design, panel.numbers
    shade = np.full(len(design.locations), EMPTY)
    if panel.values is None:
        return _CARTONS, np.random.default_rng(0).integers(len(_CARTONS), size=len(shade))
    if numbers is None:
        tree = shapely.STRtree(design.regions.geometry.to_numpy())
        location, region = tree.query(design.locations.geometry.to_numpy(), predicate="intersects")
        shade[:] = len(_REGIONS)
        shade[location] = region % len(_REGIONS)
        return (*_REGIONS, style.PICK_AISLE), shade
    if scale is None:
        return _CARTONS, shade
    stocked = np.isfinite(numbers)
    shade[stocked] = (scale.place(numbers[stocked]) * (_SHADES - 1)).round()
    return scale.palette, shade
