"""Move the racks that a design replaces to a frozen layer, and leave the rest of the sheet as it is."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
import shapely
from ezdxf.document import Drawing
from ezdxf.lldxf.const import DXFError

from aislewright.formats.dxf.encoding import decoded
from aislewright.formats.dxf.entities import TRUE_NAME, true_name
from aislewright.formats.dxf.reader import expand
from aislewright.geometry.shapes import merged
from aislewright.model.design import Design
from aislewright.survey.roles.vocabulary import OWN_LAYERS
from aislewright.survey.sketch import Sketch

_ON_THE_FLOOR, _ELSEWHERE = 0.05, 3.0
"""In metres from the floor. What lies between, such as the label of a rack at the wall, goes with its block."""


def hide_old_racks(document: Drawing, design: Design, unit: float) -> None:
    """Hide the source's racks on a design's floor. `unit` is the drawing's, in metres.

    A block that also draws something elsewhere is copied, and only the copy is changed.
    """
    handles = set(design.origin.rack_handles)
    loose = [entity for entity in document.modelspace() if entity.dxftype() != "INSERT"]
    for entity in loose:
        if entity.dxf.handle in handles:
            handles.remove(entity.dxf.handle)
            _hide(entity)
    if handles:
        sketch = expand(document, {})[0]
        sketch = sketch.take(~np.array([layer.hidden for layer in sketch.layers])[sketch.layer])
        floor = shapely.transform(merged(design.floor.geometry.to_numpy()), lambda points: points / unit)
        shapely.prepare(floor)
        here, near = (shapely.dwithin(floor, sketch.shapes, gap / unit) for gap in (_ON_THE_FLOOR, _ELSEWHERE))
        if window := design.origin.window:
            inside = shapely.intersects(shapely.box(*window), sketch.shapes)
            here, near = here & inside, near & inside
        hiding = _Hiding(document, sketch, handles, here, near)
        hiding.within(-1, {entity.dxf.handle: entity for entity in document.modelspace()})


def _hide(entity: Any) -> None:
    for part in (entity, *getattr(entity, "attribs", ())):
        if part.dxf.is_supported("layer"):
            part.dxf.layer = OWN_LAYERS["old"]


class _Hiding:
    """Goes down the block references, to the outermost entities that draw old racks and nothing else."""

    def __init__(self, document: Drawing, sketch: Sketch, handles: set[str], here: Any, near: Any) -> None:
        self.document = document
        self.uses = Counter(one.dxf.name.casefold() for one in document.entitydb.query("INSERT"))
        self.copies: defaultdict[int, defaultdict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        """By the group around it and its handle, the groups of a reference: one for each place of an array."""
        named = np.zeros(len(sketch.groups) + 1, bool)
        for number, group in enumerate(sketch.groups):
            named[number] = group.handle in handles or named[group.parent]
            self.copies[group.parent][group.handle].append(number)
        rack = named[sketch.group] | np.array([handle in handles for handle in sketch.handle], bool)
        self.strokes: defaultdict[int, set[str]] = defaultdict(set)
        for owner, handle in zip(sketch.group[rack & here].tolist(), sketch.handle[rack & here], strict=True):
            self.strokes[owner].add(handle)
        self.going, self.staying = (_around(sketch, marks) for marks in (rack & here, ~(rack & near)))

    def within(self, parent: int, entities: dict[str, Any]) -> None:
        """Hide the old racks among the entities of one placed block, which are given by their handles in the source."""
        for handle in self.strokes[parent]:
            _hide(entities[handle])
        for handle, groups in self.copies[parent].items():
            if self.going.isdisjoint(groups):
                continue
            entity = entities[handle]
            if entity.dxftype() != "INSERT" or (self.going.issuperset(groups) and self.staying.isdisjoint(groups)):
                _hide(entity)
                continue
            for reference, group in zip(self._single(entity, len(groups)), groups, strict=True):
                if group in self.going and group in self.staying:
                    self.within(group, self._own_entities(reference))
                elif group in self.going:
                    _hide(reference)

    def _single(self, array: Any, count: int) -> list[Any]:
        """Return a reference for each place of an array, column by column. They replace the array."""
        if count == 1:
            return [array]
        layout, references = array.get_layout(), list(array.multi_insert())
        for reference in references:
            layout.add_entity(reference)
        self.uses[array.dxf.name.casefold()] += count - 1
        columns = array.dxf.column_count if array.dxf.column_spacing else 1
        layout.delete_entity(array)
        return [reference for column in range(columns) for reference in references[column::columns]]

    def _own_entities(self, reference: Any) -> dict[str, Any]:
        """Return the entities of a reference's block by their handles in the source, after giving it its own copy."""
        blocks, name = self.document.blocks, reference.dxf.name
        shared: Any = blocks.get(name) or next(one for one in blocks if decoded(one.name) == decoded(name))
        if self.uses[name.casefold()] == 1:
            return {entity.dxf.handle: entity for entity in shared}
        if TRUE_NAME not in self.document.appids:
            self.document.appids.add(TRUE_NAME)
        own = blocks.new_anonymous_block("U", shared.base_point)
        own.block_record.set_xdata(TRUE_NAME, [(1000, true_name(shared.block_record))])
        reference.dxf.name = own.name
        entities = {entity.dxf.handle: self._copy(entity, shared) for entity in list(shared)}
        for entity in entities.values():
            own.add_entity(entity)
        self.uses.update(entity.dxf.name.casefold() for entity in own.query("INSERT"))
        return entities

    def _copy(self, entity: Any, block: Any) -> Any:
        """Return a copy of a block's entity. One that cannot be copied moves to a block, and a reference stands in."""
        try:
            return entity.copy()
        except DXFError:
            holder = self.document.blocks.new_anonymous_block("U")
            block.move_to_layout(entity, holder)
            return block.add_blockref(holder.name, (0, 0)).copy()


def _around(sketch: Sketch, marks: Any) -> set[int]:
    """Return the groups that hold any of the marks, at any depth."""
    found = set(sketch.group[marks].tolist())
    for number in reversed(range(len(sketch.groups))):
        if number in found:
            found.add(sketch.groups[number].parent)
    return found
