"""Layouts of several rack types: each zone is laid out in its own floor, and the borders between them may move."""

from dataclasses import dataclass, replace
from itertools import islice, permutations

import numpy as np

from aislewright.geometry.compiled import Segments
from aislewright.geometry.faces import select
from aislewright.geometry.shapes import left_of, lengths
from aislewright.layout.fill import Ground, assign
from aislewright.layout.frame import Frame
from aislewright.model.blueprint import Blueprint, Region
from aislewright.model.site import Layout
from aislewright.search.candidates.spaces.space import IN_ZONE, Space, Values, Variable

_FURTHEST_SHIFT = 0.2
_MOST_ORDERS = 6


@dataclass(frozen=True)
class Zoned:
    """A space for each zone of a zoning, whose cross aisles are the borders and whose regions are the zones."""

    zoning: Blueprint
    spaces: tuple[Space, ...]

    @property
    def name(self) -> str:
        """What the family is called."""
        return ", ".join(filter(None, [" and ".join(dict.fromkeys(one.name for one in self.spaces)), self.zoning.name]))

    @property
    def variables(self) -> list[Variable]:
        """Each border's shift to its left, as a share of the floor; and the variables of each zone's space."""
        borders = range(1, len(self.zoning.cross_aisles) + 1)
        return [Variable(f"border{number}", -_FURTHEST_SHIFT, _FURTHEST_SHIFT, 0.0) for number in borders] + [
            one._replace(name=f"{one.name}{IN_ZONE}{zone}")
            for zone, space in enumerate(self.spaces, 1)
            for one in space.variables
        ]

    def blueprint(self, values: Values, ground: Ground) -> Blueprint:
        """Return the borders, with each zone's blueprint between them."""
        borders = self._borders(values, ground)
        faces, segments, regions, names = ground.divide(borders), [borders], [], dict[str, str]()
        for face, zone in enumerate(assign(self.zoning, faces)):
            number = [one.at for one in self.zoning.regions].index(zone.at)
            space = self.spaces[number]
            floor = ground.within(select(faces.sides, faces.face, face), ground.site.type_named(zone.rack_type))
            own = space.blueprint({v.name: values[f"{v.name}{IN_ZONE}{number + 1}"] for v in space.variables}, floor)
            parts = floor.divide(own.segments)
            segments.append(parts.sides[::2][(parts.source[::2] >= len(floor.links)) & (parts.face[::2] >= 0)])
            for (x, y), region in zip(parts.inside.tolist(), assign(own, parts), strict=True):
                regions.append(replace(region, at=(x, y), rack_type=zone.rack_type))
            names[f"{zone.rack_type}: {own.name}"] = None
        cross_aisles = tuple(((x0, y0), (x1, y1)) for x0, y0, x1, y1 in np.concatenate(segments).tolist())
        return Blueprint(cross_aisles, tuple(regions), "; ".join(filter(None, [*names, self.zoning.name])))

    def _borders(self, values: Values, ground: Ground) -> Segments:
        """Return the borders, shifted, and lengthened so that they still meet what they met before."""
        segments = self.zoning.segments
        along = (segments[:, 2:] - segments[:, :2]) / lengths(segments)[:, None]
        shares = np.array([values[f"border{number + 1}"] for number in range(len(segments))])
        shift = shares * np.ptp(ground.perimeter[:, :2] @ left_of(along).T, axis=0)
        reach = np.abs(shift).max(initial=0) * np.c_[-along, along]
        return segments + np.tile(left_of(along) * shift[:, None], 2) + reach


def other_zonings(drawn: Layout, ground: Ground) -> list[Blueprint]:
    """Return the zones in other places: as strips side by side or one behind the other, as large as they are drawn."""
    regions, front = list(drawn.regions), Frame.facing_depot(ground)
    areas = np.bincount([one.rack_type for one in regions], [one.shape.area for one in regions])
    zonings = []
    for frame, name in ((front, "zones one behind the other"), (front.turned(), "zones side by side")):
        for order in islice(permutations(np.flatnonzero(areas).tolist()), _MOST_ORDERS):
            edges = np.r_[0, areas[list(order)].cumsum()] / areas.sum() * frame.depth
            ends = frame.world(np.array([(x, y) for y in edges[1:-1] for x in (0, frame.width)]).reshape(-1, 2))
            middles = frame.world(np.c_[np.full(len(order), frame.width / 2), (edges[:-1] + edges[1:]) / 2])
            zones = [
                Region((x, y), 0.0, rack_type=drawn.site.types[kind].name)
                for (x, y), kind in zip(middles.tolist(), order, strict=True)
            ]
            borders = tuple(((x0, y0), (x1, y1)) for x0, y0, x1, y1 in ends.reshape(-1, 4).tolist())
            zonings.append(Blueprint(borders, tuple(zones), name))
    return zonings
