"""Read the names, levels and directions of bays from block attributes, feature columns and labels."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Mask
from aislewright.survey.building.columns import hulls
from aislewright.survey.cells import Boxes, clusters
from aislewright.survey.racks.notes import Stated, levels_in, stated_in
from aislewright.survey.roles.vocabulary import says
from aislewright.survey.sketch import Sketch

_FIRST_LEVEL = re.compile(r"(first|lowest).?le?ve?l?")  # a Shapefile keeps ten letters


class BayFacts(NamedTuple):
    """What the drawing says of each bay. Numbers that it does not give are NaN, and names are empty."""

    names: list[str]
    levels: Floats
    facing: Floats
    first_level: Floats
    tunnel: Mask
    """Whether a name or a label calls the bay a tunnel."""
    rack_type: list[str]
    stated: tuple[Stated, Stated]
    """What the notes that are on no bay say of pallet racks, and of shelving."""

    def take(self, bays: Ints) -> "BayFacts":
        """Return the facts of some bays, which may repeat."""
        names, types = ([texts[bay] for bay in bays] for texts in (self.names, self.rack_type))
        numbers = self.levels[bays], self.facing[bays], self.first_level[bays]
        return BayFacts(names, *numbers, self.tunnel[bays], types, self.stated)


def number_in(value: object) -> float:
    """Return a value as a finite number, or else NaN. A decimal comma is allowed."""
    try:
        number = float(str(value).replace(",", "."))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def bay_facts(sketch: Sketch, racks: Mask, labels: Mask, boxes: Boxes) -> BayFacts:
    """Return what is known of each bay, from the attributes of `racks` marks and the `labels` on it."""
    names, levels, facing = [""] * boxes.size, np.full(boxes.size, np.nan), np.full(boxes.size, np.nan)
    first, types, tunnel = levels.copy(), names.copy(), _drawn_as_tunnel(sketch, racks, boxes)
    texts = sketch.text[labels]
    in_text = {text: levels_in(text) for text in set(texts)}
    bay, label = shapely.STRtree(sketch.shapes[labels]).query(boxes.shapes(), "contains")
    for one, text in zip(bay, texts[label], strict=True):
        if in_text[text] > 0:
            levels[one] = in_text[text]
        elif says(text, "tunnel"):
            tunnel[one] = True
        else:
            names[one] = names[one] or text
    for one, attributes in _attributes(sketch, racks, boxes):
        count = number_in(_value(attributes, "levels"))
        levels[one] = count if 1 <= count <= 100 and count == int(count) else levels[one]
        names[one] = str(_value(attributes, "name") or names[one])
        facing[one] = number_in(attributes.get("facing"))
        first[one] = number_in(next((attributes[key] for key in attributes if _FIRST_LEVEL.fullmatch(key)), None))
        types[one] = str(attributes.get("type") or "")
        tunnel[one] |= says(types[one], "tunnel")
    return BayFacts(_told_apart(names), levels, facing, first, tunnel, types, stated_in(np.delete(texts, label)))


def _drawn_as_tunnel(sketch: Sketch, racks: Mask, boxes: Boxes) -> Mask:
    """Return a mask of the bays that are drawn on a layer, or in a block, that is named for tunnels."""
    named = [any(says(name, "tunnel") for name in (layer.name, *layer.around)) for layer in sketch.layers]
    marks = sketch.shapes[racks & np.array(named, bool)[sketch.layer]]
    found = np.zeros(boxes.size, bool)
    if len(marks):
        areas = hulls(marks, clusters(marks, 0.01))
        found[shapely.STRtree(areas).query(shapely.points(boxes.centre), "within")[0]] = True
    return found


def _value(attributes: Mapping[str, Any], meaning: str) -> Any:
    """Return the value of the attribute called `meaning`, or else of the first with a word for it, or else None."""
    if meaning in attributes:
        return attributes[meaning]
    sizes = re.compile("height|hohe|höhe|width|depth|length|type|weight|first|lowest")
    return next((value for key, value in attributes.items() if says(key, meaning) and not sizes.search(key)), None)


def _attributes(sketch: Sketch, racks: Mask, boxes: Boxes) -> list[tuple[int, dict[str, Any]]]:
    """Return (bay index, attributes) for each group of marks with attributes around a bay, the smallest last."""
    marks = np.flatnonzero(racks & (sketch.group >= 0))
    if not len(marks) or not any(group.attributes for group in sketch.groups):
        return []
    _, first, group = np.unique(sketch.group[marks], return_index=True, return_inverse=True)
    areas = hulls(sketch.shapes[marks], group)
    bay, area = shapely.STRtree(areas).query(shapely.points(boxes.centre), "within")
    order = np.argsort(-shapely.area(areas)[area], kind="stable")
    return [
        (one, found)
        for one, other in zip(bay[order], area[order], strict=True)
        if (found := sketch.attributes(marks[first[other]]))
    ]


def _told_apart(names: list[str]) -> list[str]:
    """Return the names, or empty ones if they mostly repeat: then they say what a rack is, not which one."""
    given = [name for name in names if name]
    return names if 2 * len(set(given)) > len(given) else [""] * len(names)
