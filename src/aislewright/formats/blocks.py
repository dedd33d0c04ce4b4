"""The blocks of a CAD drawing, and their expansion into a sketch. DXF and DWG share this."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.formats.clipping import Clip, clipped
from aislewright.geometry.compiled import Floats, Ints
from aislewright.geometry.shapes import Shape
from aislewright.model.errors import InputError
from aislewright.model.typed import FARTHEST
from aislewright.model.units import counted
from aislewright.survey.sketch import Group, Layer, Sketch

DEEPEST_NESTING = 64
MOST_ENTITIES = 5_000_000
MOST_POINTS = 50_000_000

HEADER_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "us-ft"}
"""The values of $INSUNITS."""


def shows_changes(layer: str) -> bool:
    """Return whether a layer belongs to a change drawing, which is a remark on a design and no part of it."""
    return layer.upper().startswith("AW-CHANGE-")


class Stroke(NamedTuple):
    """A point, a label, or a chain of points, in its block's coordinates. A closed chain ends where it begins."""

    points: list[Any]
    """Each is x, y, z."""
    layer: str
    handle: str
    text: str = ""
    width: float = 0.0
    attributes: Mapping[str, Any] | None = None


class Insert(NamedTuple):
    """A reference to a block, or an array of them."""

    block: str
    layer: str
    handle: str
    matrix: Floats
    """4 × 4, to multiply row vectors by."""
    attributes: Mapping[str, Any]
    grid: tuple[int, int] = (1, 1)
    """The columns and rows of an array."""
    steps: Any = None
    """The vectors from one column to the next, and from one row to the next."""
    clip: Shape | None = None
    """The boundary outside which nothing shows, in the block's coordinates."""
    inverted: bool = False
    """Whether it is the inside of `clip` that does not show."""

    @property
    def copies(self) -> int:
        """How often the block is placed."""
        return self.grid[0] * self.grid[1]

    def matrices(self) -> Floats:
        """Return the 4 × 4 matrix of each copy."""
        if self.copies == 1:
            return self.matrix[None]
        matrices = self.matrix[None].repeat(self.copies, axis=0)
        matrices[:, 3, :3] += np.indices(self.grid).reshape(2, -1).T @ self.steps
        return matrices


@dataclass
class Block:
    """A named set of strokes and references. The model space is one too."""

    strokes: list[Stroke] = field(default_factory=list)
    inserts: list[Insert] = field(default_factory=list)
    unreadable: Counter[str] = field(default_factory=Counter)
    """How many entities of each type could not be read."""
    constants: dict[str, str] = field(default_factory=dict)
    """The attributes that all of its references have."""
    name: str = ""
    """The name that CAD shows for it."""


def _check_count(entities: int, points: int) -> None:
    """Refuse a drawing that is too large once its blocks are expanded."""
    if entities > MOST_ENTITIES or points > MOST_POINTS:
        raise InputError(
            f"The drawing expands to more than {MOST_ENTITIES:,} entities or {MOST_POINTS:,} points; "
            "save a copy with only the walls, columns and racks."
        )


class Expansion:
    """Places every block where it is referred to, all copies of a block at once."""

    def __init__(self, load: Callable[[str], Block | None], frozen: Collection[str], off: Collection[str]) -> None:
        """`load` gives a block by its name, or None for one that is missing or in another file."""
        self._load, self._frozen, self._off = load, frozen, off
        self._blocks: dict[str, Block | None] = {}
        self._sizes: dict[str, tuple[int, int, int]] = {}
        self._layers: dict[Layer, int] = {}
        self._groups: list[Group] = []
        self._clips: dict[int, Clip] = {}
        self._parts: list[tuple[Any, ...]] = []
        self._unreadable: Counter[str] = Counter()
        self._missing: Counter[str] = Counter()

    def sketch(self, model: Block) -> Sketch:
        """Return a sketch of everything that the model space shows, with its blocks expanded."""
        self._size(model, ())
        with np.errstate(all="ignore"):  # what an impossible scale or position puts nowhere is counted below
            self._place(model, np.eye(4)[None], np.array([-1]), Layer("0"), False)
        if not self._parts:
            lacking = "".join(f" but {what}" for what, _ in self._left_out()[:1])
            raise InputError(
                f"The drawing has nothing in its model space{lacking}; save the floor plan there and try again."
            )
        points, sizes, layer, group, handle, text, width = (
            np.concatenate(column) for column in zip(*self._parts, strict=True)
        )
        shapes = _shapes(points, sizes)
        sketch = Sketch(shapes, layer, group, handle, text, list(self._layers), self._groups, width=width)
        if broken := int(shapely.is_missing(shapes).sum()):
            self._unreadable["with impossible coordinates"] += broken
        return clipped(sketch.take(~shapely.is_missing(shapes)), self._clips)

    def notes(self) -> tuple[str, ...]:
        """Return sentences on the missing blocks and unreadable entities that were left out."""
        return tuple(f"Left out {what}; {cure}." for what, cure in self._left_out())

    def _left_out(self) -> list[tuple[str, str]]:
        """Return each kind of thing that was left out, with the way to include it."""
        found = []
        if self._missing:
            names = ", ".join(sorted(self._missing)[:5])
            references = counted(self._missing.total(), "reference")
            found.append((f"{references} to external or missing blocks ({names})", "bind the xrefs to include them"))
        if self._unreadable:
            kinds = ", ".join(f"{count:,} {kind}" for kind, count in self._unreadable.most_common(5))
            entities = counted(self._unreadable.total(), "unreadable entity", "unreadable entities")
            found.append((f"{entities} ({kinds})", "if any is a wall or a rack, explode it to lines in CAD"))
        return found

    def _size(self, block: Block, path: tuple[str, ...]) -> tuple[int, int, int]:
        """Load the blocks within a block, and return its (entities, points, nesting depth) once it is expanded."""
        entities, points, depth = len(block.strokes), sum(len(stroke.points) for stroke in block.strokes), 0
        for insert in block.inserts:
            name = insert.block
            if name in path:
                raise InputError(
                    f"The block {name!r} contains itself; repair the drawing with AUDIT or RECOVER in CAD."
                )
            if name not in self._sizes and len(path) < DEEPEST_NESTING:
                self._blocks[name] = inner = self._load(name)
                self._sizes[name] = self._size(inner, (*path, name)) if inner else (0, 0, 0)
            inner_entities, inner_points, inner_depth = self._sizes.get(name, (0, 0, 0))
            copies, depth = insert.copies, max(depth, inner_depth + 1)
            entities, points = entities + copies * (inner_entities + 1), points + copies * inner_points
            if len(path) + depth > DEEPEST_NESTING:
                raise InputError(f"Blocks are nested more than {DEEPEST_NESTING} deep; explode the outer ones in CAD.")
        _check_count(entities, points)
        return entities, points, depth

    def _layer(self, name: str, outer: Layer, frozen: bool) -> Layer:
        """Return a mark's layer. Layer 0 inside a block means the reference's layer, and `frozen` hides any layer."""
        name = outer.name if name == "0" else name
        return Layer(name, outer.around, frozen or name.casefold() in self._frozen or name.casefold() in self._off)

    def _place(self, block: Block, matrices: Floats, groups: Ints, outer: Layer, frozen: bool) -> None:
        """Add a copy of a block, and of the blocks within it, for each matrix. `groups` has each copy's group."""
        self._unreadable.update({kind: count * len(matrices) for kind, count in block.unreadable.items()})
        if block.strokes:
            self._add_strokes(block.strokes, matrices, groups, outer, frozen)
        alike = defaultdict(list)
        for insert in block.inserts:
            alike[insert.block, insert.layer].append(insert)
        for (name, layer_name), inserts in alike.items():
            local = np.concatenate([insert.matrices() for insert in inserts])
            if (inner := self._blocks[name]) is None:
                self._missing[name] += len(local) * len(matrices)
                continue
            layer = self._layer(layer_name, outer, frozen).name
            placed = (local[None] @ matrices[:, None]).reshape(-1, 4, 4)
            own = self._add_groups(inserts, inner, groups, placed)
            within = Layer(layer, (inner.name, layer, *outer.around))
            self._place(inner, placed, own, within, frozen or layer.casefold() in self._frozen)

    def _add_groups(self, inserts: list[Insert], block: Block, parents: Ints, placed: Floats) -> Ints:
        """Add a group for each copy of each reference within each parent, and return their numbers."""
        first = len(self._groups)
        copies = [one for one in inserts for _ in range(one.copies)]
        values = [{**block.constants, **one.attributes} if block.constants else one.attributes for one in copies]
        for parent in parents.tolist():
            self._groups += [Group(own, one.handle, parent) for one, own in zip(copies, values, strict=True)]
        for number, one in enumerate(copies):
            if one.clip is not None:
                for copy in range(number, len(placed), len(copies)):
                    self._clips[first + copy] = Clip.placed(one.clip, one.inverted, placed[copy])
        return np.arange(first, len(self._groups))

    def _add_strokes(self, strokes: list[Stroke], matrices: Floats, groups: Ints, outer: Layer, frozen: bool) -> None:
        points = np.array([point for stroke in strokes for point in stroke.points], dtype=float)
        placed = (points @ matrices[:, :3, :2] + matrices[:, None, 3, :2]).reshape(-1, 2)
        scales = np.sqrt(np.abs(np.linalg.det(matrices[:, :2, :2])))
        widths = np.outer(scales, [stroke.width for stroke in strokes]).ravel()
        names = {stroke.layer for stroke in strokes}
        ids = {
            name: self._layers.setdefault(self._layer(name, outer, frozen), len(self._layers)) for name in sorted(names)
        }
        sizes, layers = np.array([(len(stroke.points), ids[stroke.layer]) for stroke in strokes]).T
        handles, texts = np.array([(stroke.handle, stroke.text) for stroke in strokes], dtype=object).T
        sizes, layers, handles, texts = (np.tile(column, len(matrices)) for column in (sizes, layers, handles, texts))
        owners = groups.repeat(len(strokes))
        for number, stroke in enumerate(strokes):
            if stroke.attributes:
                for mark in range(number, len(owners), len(strokes)):
                    self._groups.append(Group(stroke.attributes, stroke.handle, int(owners[mark])))
                    owners[mark] = len(self._groups) - 1
        self._parts.append((placed, sizes, layers, owners, handles, texts, widths))


def _shapes(points: Floats, sizes: Ints) -> Any:
    """Return a point, line or polygon for each chain of `sizes` points; None if a coordinate is not a usable number."""
    ends = sizes.cumsum()
    owner = np.arange(len(sizes)).repeat(sizes)
    usable = np.bincount(owner, ~(np.abs(points) < FARTHEST).all(axis=1), len(sizes)) == 0
    points = np.where(usable[owner, None], points, 0.0)
    span = np.maximum.reduceat(np.abs(points - points[ends - sizes][owner]).max(axis=1), ends - sizes)
    ring = (sizes >= 4) & (np.abs(points[ends - 1] - points[ends - sizes]).max(axis=1) < 1e-4 * span)
    points[ends[ring] - 1] = points[(ends - sizes)[ring]]
    shapes = np.full(len(sizes), None, dtype=object)
    shapes[usable & (sizes == 1)] = shapely.points(points[(ends - 1)[usable & (sizes == 1)]])
    chains = (usable & (sizes > 1))[owner]
    if chains.any():
        shapely.linestrings(points[chains], indices=owner[chains], out=shapes)
    ring &= usable
    if ring.any():
        areas = shapely.polygons(
            shapely.linearrings(points[ring[owner]], indices=np.arange(ring.sum()).repeat(sizes[ring]))
        )
        proper = shapely.is_valid(areas)
        shapes[np.flatnonzero(ring)[proper]] = areas[proper]
    return shapes
