"""The racks of a sketch as they stand: their fronts, levels and types, and the sizes that they show."""

from collections.abc import Collection, Mapping
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from aislewright.geometry.compiled import Floats, Ints, Mask
from aislewright.geometry.modes import commonest
from aislewright.geometry.shapes import Shape, lines
from aislewright.model.assumptions import Assumption, guess
from aislewright.model.bays import NO_BAYS, Bays
from aislewright.model.errors import InputError
from aislewright.model.progress import doing
from aislewright.model.racking import USUAL_FOR_SHELVING, RackType, Rules, is_shelving, led_by
from aislewright.model.site import NO_AISLES, Aisles, Part
from aislewright.model.sizes import Sizes
from aislewright.model.units import counted
from aislewright.survey.aisles.cross_aisles import find_cross_aisles
from aislewright.survey.cells import Boxes
from aislewright.survey.choices import Choices
from aislewright.survey.racks.attributes import BayFacts, bay_facts
from aislewright.survey.racks.double_sided import double_sided, halved
from aislewright.survey.racks.facing import Standing, margin, measure, reaches, stand
from aislewright.survey.racks.types import name_types, sort_into_types
from aislewright.survey.roles.rules import readable
from aislewright.survey.roles.vocabulary import says
from aislewright.survey.sketch import Sketch

_NARROWEST_PALLET = 0.75


class Racks(NamedTuple):
    """The drawn bays, which of them stand against a wall, the cross aisles between them, and their types."""

    bays: Bays
    against_wall: Mask
    cross_aisles: Aisles
    types: tuple[RackType, ...]


class _Kind(NamedTuple):
    """What is known of a rack type's sizes. Each set wins over the ones before it."""

    name: str
    usual: Mapping[str, float]
    measured: Mapping[str, float]
    stored: Mapping[str, float]
    chosen: Mapping[str, float]

    @property
    def known(self) -> dict[str, float]:
        """The sizes that are not merely usual."""
        return {**self.measured, **Sizes.overruled(self.stored, self.chosen)}

    @property
    def drawn(self) -> Sizes:
        """The sizes of the racks that stand there, whatever is chosen for new ones."""
        return Sizes.of(self.usual, self.chosen, self.measured, self.stored)


@doing("measuring the racks")
def stand_racks(
    sketch: Sketch, roles: Any, boxes: Boxes, hall: Shape, known: Aisles, choices: Choices, notes: list[str]
) -> Racks:
    """Return bays with fronts, levels, names and types. A type's sizes are chosen, or else measured, or else usual."""
    if not boxes.size:
        return _no_racks(sketch, choices, notes)
    marks = np.isin(roles, ("rack", "own rack"))
    standing, facts = _standing(sketch, marks, roles, boxes, hall, notes)
    levels = _levels(standing.bays, facts, {**sketch.sizes, **choices.sizes}, choices.sizes, notes)
    rack_type, kinds = _kinds(sketch, marks, standing, facts, levels, choices)
    if any("location_width" in kind.measured.keys() - kind.stored.keys() - kind.chosen.keys() for kind in kinds):
        abreast = facts.stated[0].abreast
        notes.append(
            guess(f"A note in the plan puts {abreast:g} pallets side by side; see --location-width.", "location_width")
        )
    for number, kind in enumerate(kinds):
        levels[rack_type == number] = kind.chosen.get("levels", levels[rack_type == number])
    aisle_widths = np.array([kind.drawn.aisle_width for kind in kinds])[rack_type]
    bays = standing.bays._replace(
        reach=reaches(standing, aisle_widths, known.segments[known.part == Part.PICK]),
        levels=levels,
        name=np.array(facts.names, dtype=object),
        rack_type=rack_type,
    )
    drawn = [RackType(kind.name, kind.drawn) for kind in kinds]
    bays = bays._replace(first_level=_first_levels(bays, facts, drawn, choices.rules.over(sketch.rules), notes))
    cross_aisles = NO_AISLES
    if not len(known.part):
        cross_aisles, kinds = _cross_aisles(bays.take(~standing.against_wall).grounded, hall, kinds)
    movable = np.unique(rack_type[~standing.against_wall]).tolist() or [0]
    types = _types(kinds, movable, margin(standing, hall), notes)
    slots = [types[kind].sizes.slots(width) for kind, width in zip(rack_type, bays.width.tolist(), strict=True)]
    types = tuple(_with_pick_levels(kind, sketch, choices) for kind in types)
    bays, types = _renamed(bays._replace(slots=np.array(slots, dtype=np.int64)), types, choices)
    if len(types) > 1:
        notes.append(f"The racks are of {len(types)} types; to rename, merge or resize one, see --rack-type.")
    return Racks(bays, standing.against_wall, cross_aisles, types)


def _no_racks(sketch: Sketch, choices: Choices, notes: list[str]) -> Racks:
    """Return the one rack type with which an empty building would be filled."""
    kind = _Kind("", choices.rules.for_new({}), {}, sketch.sizes, choices.sizes)
    types = led_by(_types([kind], [0], np.inf, notes)[0].sizes, sketch.types)
    if "levels" not in kind.known:
        notes.append(guess(f"The plan gives no levels, so racks have {types[0].levels}; see --levels.", "levels"))
    return Racks(NO_BAYS, np.zeros(0, bool), NO_AISLES, types)


def _standing(
    sketch: Sketch, marks: Mask, roles: Any, boxes: Boxes, hall: Shape, notes: list[str]
) -> tuple[Standing, BayFacts]:
    """Return the bays facing their aisles, and what the drawing says of each."""
    labels = readable(sketch, roles)
    facts = bay_facts(sketch, marks, labels, boxes)
    standing = stand(boxes, hall, facts.facing, facts.names)
    names = {name for layer in np.unique(sketch.layer[marks]) for name in _names_of(sketch, layer)}
    said = any(says(text, "double-sided") for text in {*names, *sketch.text[labels]})
    double = double_sided(standing, facts, said, all(says(name, "shelving") for name in names))
    if not double.any():
        return standing, facts
    notes.append(f"Took {counted(int(double.sum()), 'unit')} with an aisle on each side for two bays, back to back.")
    boxes, facts = halved(standing, facts, double)
    return stand(boxes, hall, facts.facing, facts.names), facts


def _names_of(sketch: Sketch, layer: int) -> tuple[str, ...]:
    """Return the name of the block that a layer's marks are in, or else the layer's own."""
    return sketch.layers[layer].around[:1] or (sketch.layers[layer].name,)


def _levels(
    bays: Bays, facts: BayFacts, given: Mapping[str, float], chosen: Mapping[str, float], notes: list[str]
) -> Ints:
    """Return each bay's levels: as drawn; or else as given, as on other bays of its depth, as a note says, or usual."""
    drawn, levels = np.isfinite(facts.levels), facts.levels.copy()
    stated = np.array([one.levels for one in facts.stated])[is_shelving(bays.depth).astype(np.int64)]
    fallback = np.full(bays.size, commonest(levels[drawn])) if drawn.any() else np.nan_to_num(stated, nan=Sizes.levels)
    fallback[:] = given.get("levels", fallback)
    for depth in np.unique(bays.depth[~drawn].round(1)):
        alike = bays.depth.round(1) == depth
        known = facts.levels[alike & drawn]
        levels[alike & ~drawn] = commonest(known) if len(known) and "levels" not in chosen else fallback[alike & ~drawn]
    if not drawn.all() and "levels" not in given:
        unsaid = ~drawn & (np.isnan(stated) | drawn.any())
        if (noted := ~drawn & ~unsaid).any():
            counts = " and ".join(f"{count:g}" for count in dict.fromkeys(levels[noted].tolist()))
            notes.append(guess(f"A note in the plan gives the levels, so racks have {counts}; see --levels.", "levels"))
        if unsaid.any():
            told = (
                "The plan gives no levels"
                if unsaid.all()
                else f"No levels are given for {counted(int(unsaid.sum()), 'bay')}"
            )
            notes.append(guess(f"{told}, so racks have {commonest(levels[unsaid]):g}; see --levels.", "levels"))
    return levels.astype(np.int64)


def _kinds(
    sketch: Sketch, marks: Mask, standing: Standing, facts: BayFacts, levels: Ints, choices: Choices
) -> tuple[Ints, list[_Kind]]:
    """Return each bay's type, and the types: those that the file records, and then the others, the commonest first."""
    found, names = sort_into_types(standing, levels), [kind.name for kind in sketch.types]
    rack_type = np.array([names.index(name) if name in names else -1 for name in facts.rack_type])
    for number in np.unique(found[rack_type < 0]):  # a bay that was added to a stored design joins its like
        alike = rack_type[(found == number) & (rack_type >= 0)]
        rack_type[(found == number) & (rack_type < 0)] = np.bincount(alike).argmax() if len(alike) else -1
    if (new := rack_type < 0).all():
        names = []
    if new.any():
        numbers, own = np.unique(found[new], return_inverse=True)
        movable = np.bincount(own, np.where(standing.against_wall[new], 1e-6, 1.0), len(numbers))
        own = np.argsort(np.argsort(-movable, kind="stable"))[own]
        bays = standing.bays._replace(levels=levels).take(new)._replace(rack_type=own)
        rack_type[new] = len(names) + own
        names += name_types(sketch, marks, bays, [facts.rack_type[bay] for bay in np.flatnonzero(new)], names)
    stored = {kind.name: asdict(kind.sizes) for kind in sketch.types}
    kinds = []
    for number, name in enumerate(names):
        own = rack_type == number
        measured = measure(standing, own) | {"levels": commonest(levels[own] * 1.0)} if own.any() else {}
        has_shelves = is_shelving(measured.get("location_depth", 1.0))
        usual = USUAL_FOR_SHELVING if has_shelves else {}
        if (
            measured
            and not has_shelves
            and (abreast := facts.stated[0].abreast) > 1
            and measured["bay_width"] / abreast > _NARROWEST_PALLET
        ):
            measured["location_width"] = measured["bay_width"] / abreast
        chosen = {**({} if number else choices.sizes), **choices.rack_type(name).sizes}
        kinds.append(_Kind(name, usual, measured, stored.get(name, {} if number else sketch.sizes), chosen))
    return rack_type, kinds


def _first_levels(bays: Bays, facts: BayFacts, types: list[RackType], rules: Rules, notes: list[str]) -> Ints:
    """Return each bay's lowest level: as drawn, or over a tunnel the lowest that its truck can pass under."""
    guessed = facts.tunnel & np.isnan(facts.first_level)
    lowest = np.array([rules.tunnel_level(kind, types) for kind in types])[bays.rack_type]
    first = np.where(guessed, lowest, np.nan_to_num(facts.first_level, nan=1)).clip(1, bays.levels).astype(np.int64)
    if guessed.any():
        notes.append(
            f"{counted(int(guessed.sum()), 'bay is a tunnel', 'bays are tunnels')} by name, taken to begin at level "
            f"{first[guessed].min()}; see --truck, or give them the attribute FIRST_LEVEL."
        )
    return first


def _cross_aisles(bays: Bays, hall: Shape, kinds: list[_Kind]) -> tuple[Aisles, list[_Kind]]:
    """Return the cross aisles between some bays, and the types with the narrowest that runs between their own."""
    sizes = max((kinds[kind].drawn for kind in np.unique(bays.rack_type)), key=lambda one: one.pitch, default=Sizes())
    narrowest = min(kind.drawn.picker_width for kind in kinds)
    segments, widths = find_cross_aisles(bays, hall, replace(sizes, picker_width=narrowest))
    reach: Floats = widths / 2 + sizes.bay_width
    aisle, bay = shapely.STRtree(shapely.points(bays.centre)).query(lines(segments), "dwithin", reach)
    measured = []
    for number, kind in enumerate(kinds):
        own = widths[aisle[bays.rack_type[bay] == number]]
        more = {"cross_aisle_width": round(float(own.min()), 4)} if len(own) else {}
        measured.append(kind._replace(measured={**kind.measured, **more}))
    return Aisles.of(segments, Part.CROSS, widths.round(4)), measured


def _types(kinds: list[_Kind], movable: list[int], margin: float, notes: list[str]) -> tuple[RackType, ...]:
    """Return the types with all of their sizes, and add a note on the usual ones. All share picker and perimeter."""
    plain = [Sizes.of(kind.usual, kind.known) for kind in kinds]
    narrowest = min(plain[kind].aisle_width for kind in movable)
    widest = max(max(plain[kind].aisle_width, plain[kind].cross_aisle_width) for kind in movable)
    shared = {
        "perimeter_width": max(narrowest, min(widest, margin)),
        "picker_width": min(sizes.picker_width for sizes in plain),
    }
    shared |= {name: size for name, size in kinds[0].known.items() if name in shared}
    types = tuple(RackType(kind.name, Sizes.of(kind.usual, kind.known, shared)) for kind in kinds)
    if any(kind.sizes.picker_width >= min(kind.aisle_width, kind.sizes.cross_aisle_width) for kind in types):
        raise InputError(
            f"A picker {shared['picker_width']:g} m wide does not fit the aisles; lower --picker-width, or widen them."
        )
    for number, kind in enumerate(kinds):
        notes += guessed_sizes(types[number], number, {*kind.known, "levels"})
    return types


def guessed_sizes(kind: RackType, number: int, known: Collection[str]) -> tuple[Assumption, ...]:
    """Return an assumption on the sizes of the type with this index that are not `known`, if there are any."""
    if not number:
        return kind.sizes.assumed(known)
    return tuple(
        Assumption(
            f"For {kind.name}, assumed {kind.sizes.guesses([*known, 'picker_width'])}; see --rack-type.",
            f"sizes of {kind.name}",
            answered_by=[f"{kind.name}:{size}" for size in guessed.answered_by],
        )
        for guessed in kind.sizes.assumed([*known, "picker_width"])
    )


def _with_pick_levels(kind: RackType, sketch: Sketch, choices: Choices) -> RackType:
    """Return a type with the pick levels that its file records, unless the user chooses others."""
    stored = next((one for one in sketch.types if one.name == kind.name), kind)
    chosen = choices.rack_type(kind.name).pick_levels
    return stored._replace(sizes=kind.sizes, pick_levels=chosen or stored.pick_levels)


def _renamed(bays: Bays, types: tuple[RackType, ...], choices: Choices) -> tuple[Bays, tuple[RackType, ...]]:
    """Return the bays and types under the user's names. Types of one name are merged into the one that had it."""
    old = [kind.name for kind in types]
    for choice in choices.rack_types:
        if not {choice.found.casefold(), choice.name.casefold()} & {name.casefold() for name in old}:
            raise InputError(f"--rack-type names {choice.found!r}, which is none of the types: {', '.join(old)}.")
    spelled = {name.casefold(): name for name in old}
    wanted = [choices.rack_type(name).name or name for name in old]
    wanted = [
        name if name.casefold() == own.casefold() else spelled.get(name.casefold(), name)
        for own, name in zip(old, wanted, strict=True)
    ]
    names = list(dict.fromkeys(wanted))
    keepers = [
        old.index(name) if name in old and wanted[old.index(name)] == name else wanted.index(name) for name in names
    ]
    number = np.array([names.index(name) for name in wanted])
    merged = tuple(types[keeper]._replace(name=name) for name, keeper in zip(names, keepers, strict=True))
    return bays._replace(rack_type=number[bays.rack_type]), merged
