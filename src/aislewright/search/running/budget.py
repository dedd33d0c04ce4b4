"""How long a search may go on."""

import math
from typing import NamedTuple, Self

from aislewright.model.errors import InputError

_SECONDS, _USUAL_LOCATIONS, _MOST_SECONDS = 20.0, 2500, 60.0
_SIDE_EVALUATIONS = 600


class Budget(NamedTuple):
    """Limits on a search. It ends at whichever comes first."""

    seconds: float | None = None
    evaluations: int | None = None

    @classmethod
    def of(
        cls, seconds: float | None, evaluations: int | None, optimizer: str | None, locations: int, zones: int
    ) -> Self:
        """Return the budget that the options give, or else one that grows with the zones and the locations.

        A named optimizer with no limit runs until its own rule stops it.
        """
        if (seconds is not None and not 0 < seconds < math.inf) or (evaluations is not None and evaluations < 1):
            raise InputError("The search needs a budget above zero; raise --time-limit or --evaluations.")
        if seconds is None and evaluations is None and not optimizer:
            return cls(min(_SECONDS * zones * math.sqrt(max(locations / _USUAL_LOCATIONS, 1)), _MOST_SECONDS))
        return cls(seconds, evaluations)

    def used(self, seconds: float, evaluations: int) -> float:
        """Return the share of the budget that this much work takes."""
        limits = (self.seconds, seconds), (self.evaluations, evaluations)
        return max((spent / limit if limit else 1.0 for limit, spent in limits if limit is not None), default=0.0)

    def after(self, seconds: float, evaluations: int) -> "Budget":
        """Return what is left after this much work."""
        return Budget(
            None if self.seconds is None else max(self.seconds - seconds, 0),
            None if self.evaluations is None else max(self.evaluations - evaluations, 0),
        )

    def share(self, share: float) -> "Budget":
        """Return a part of the budget."""
        evaluations = None if self.evaluations is None else int(self.evaluations * share)
        return Budget(None if self.seconds is None else self.seconds * share, evaluations)

    def finite_share(self, share: float) -> "Budget":
        """Return a part for a search beside the main one, which has to end even if the budget has no limit."""
        return Budget(evaluations=_SIDE_EVALUATIONS) if self == Budget() else self.share(share)
