"""Cross aisles that spread from the depot: chevron, fishbone, leaf, butterfly and flying-V, with every angle free."""

from dataclasses import dataclass, replace

from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.layout.names import name_of
from aislewright.layout.templates import FANS, fan
from aislewright.model.blueprint import Blueprint
from aislewright.search.candidates.spaces.space import Space, Values, Variable, angle


@dataclass(frozen=True)
class Fan:
    """The layouts around one template."""

    name: str

    @property
    def variables(self) -> list[Variable]:
        """The apex's distance from the depot, as a share of the front; the angles of cross aisles and of regions."""
        rays, angles = FANS[self.name]
        return [
            Variable("apex", -0.5, 0.5, 0.0),
            *(
                Variable(f"ray{number}", max(ray - 60, 5), min(ray + 60, 175), ray, True)
                for number, ray in enumerate(rays, 1)
            ),
            *(angle(f"angle{number}", start) for number, start in enumerate(angles, 1)),
        ]

    def blueprint(self, values: Values, ground: Ground) -> Blueprint:
        """Return the blueprint with this apex and these angles. It has the name only if it is like the template."""
        frame, count = Frame.facing_depot(ground), len(FANS[self.name][0])
        apex = min(max(frame.depot + values["apex"] * frame.width, 0), frame.width)
        rays = sorted(values[f"ray{number}"] for number in range(1, count + 1))
        blueprint = fan(frame, apex, rays, [values[f"angle{number}"] for number in range(1, count + 2)], self.name)
        return replace(blueprint, name=name_of(blueprint, frame))


def fans() -> list[Space]:
    """Return a space around each template with angled aisles."""
    return [Fan(name) for name in FANS]
