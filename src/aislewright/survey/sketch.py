"""Loose geometry, as any reader hands it over."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Mask
from aislewright.geometry.shapes import Shapes
from aislewright.model.racking import RackType, Rules
from aislewright.model.site import Origin

_THINNEST_WALL = 0.08  # a narrower polyline is only a bold line


class Layer(NamedTuple):
    """The names under which something is drawn."""

    name: str
    around: tuple[str, ...] = ()
    """The blocks that it is in and the layers that those are on, from the inside out."""
    hidden: bool = False


class Group(NamedTuple):
    """A block reference or a GIS feature."""

    attributes: Mapping[str, Any]
    """Its named values, with the names in lower case."""
    handle: str = ""
    parent: int = -1


@dataclass(frozen=True, eq=False)
class Sketch:
    """A drawing's marks: points, lines, and polygons for whatever is closed. Each array has an entry per mark."""

    shapes: Shapes
    layer: Ints
    """An index into `layers`."""
    group: Ints
    """An index into `groups`, or -1."""
    handle: Any
    text: Any
    """What a point says if it is a label, and otherwise an empty string."""
    layers: list[Layer]
    groups: list[Group]
    unit: str | None = None
    """The unit that the file states."""
    crs: Any = None
    origin: Origin = field(default_factory=Origin)
    """What the reader knows of the source, and what it had to leave out."""
    sizes: Mapping[str, float] = field(default_factory=dict)
    """The sizes of a file that Aislewright wrote. Such a file's unit is beyond doubt."""
    width: Floats | None = None
    """The width with which each line is drawn, if the format has widths."""
    types: tuple[RackType, ...] = ()
    """The rack types of a file that Aislewright wrote."""
    rules: Rules = field(default_factory=Rules)

    def take(self, which: Ints | Mask) -> Self:
        """Return a sketch of the marks that indices or a mask select."""
        columns = {name: getattr(self, name)[which] for name in ("shapes", "layer", "group", "handle", "text")}
        return replace(self, **columns, width=None if self.width is None else self.width[which])

    def scaled(self, factor: float) -> Self:
        """Return the sketch in metres, given `factor` metres per unit. Lines as wide as a wall become polygons."""
        shapes = shapely.transform(self.shapes, lambda points: points * factor)
        if self.width is not None:
            wide = (self.width * factor >= _THINNEST_WALL) & (self.width * factor < shapely.length(shapes))
            half = self.width[wide] * factor / 2
            shapes[wide] = shapely.buffer(edges(shapes[wide]), half, cap_style="flat", join_style="mitre")
        return replace(self, shapes=shapes, width=None)

    @property
    def dimension(self) -> Ints:
        """0 for points and labels, 1 for lines, 2 for closed shapes."""
        return np.asarray(shapely.get_dimensions(self.shapes))

    def layer_names(self, marks: Ints | Mask) -> str:
        """Return the names of the layers that hold most of some marks, for a note."""
        names = [repr(name) for name, _ in Counter(self.layers[one].name for one in self.layer[marks]).most_common()]
        return ", ".join(names[:3]) + (" and others" if len(names) > 3 else "")

    def attributes(self, mark: int) -> dict[str, Any]:
        """Return the attributes of a mark's group and of the groups around it. An inner group's value wins."""
        found: dict[str, Any] = {}
        group = self.group[mark]
        while group >= 0:
            found = {**self.groups[group].attributes, **found}
            group = self.groups[group].parent
        return found


def edges(shapes: Shapes) -> Shapes:
    """Return the shapes, with each polygon replaced by its boundary."""
    areas, outlines = shapely.get_dimensions(shapes) == 2, shapes.copy()
    outlines[areas] = shapely.boundary(shapes[areas])
    return outlines


def linework(shapes: Shapes) -> Shapes:
    """Return the lines, and the rings of the polygons, as line strings. Points are left out."""
    dimension = shapely.get_dimensions(shapes)
    return np.concatenate([shapes[dimension == 1], shapely.get_parts(shapely.boundary(shapes[dimension == 2]))])
