"""Alterations of the drawn racks, as a candidate of the search."""

from typing import NamedTuple

import numpy as np

from aislewright.layout.editing.alterations import Alterations, altered
from aislewright.layout.fill import Ground
from aislewright.layout.standing import with_aisles_laid
from aislewright.model.site import Layout
from aislewright.model.units import counted
from aislewright.search.candidates.new_building import NewBuilding
from aislewright.search.candidates.spaces.space import Values


class Retrofit(NamedTuple):
    """The drawn layout with some edits."""

    edits: Alterations
    name: str

    @property
    def values(self) -> Values:
        """The bays that are touched, and sums that tell these edits from others."""
        removed, tunnels, cuts, added = self.edits
        where = np.abs(cuts.segments).sum() + np.abs(added.centre).sum() + np.sqrt(np.r_[removed, tunnels]).sum()
        return {"removed": len(removed), "tunnels": len(tunnels), "added": added.size, "where": float(where)}

    def build(self, place: Ground | NewBuilding, drawn: Layout | None) -> Layout:
        """Return the drawn layout, edited. If bays are installed, the aisles are laid around them."""
        assert drawn
        layout = altered(drawn, self.edits)
        return with_aisles_laid(layout) if self.edits.added.size else layout


def cuts_named(edits: Alterations, cuts: int) -> str:
    """Return what some cuts are called, such as `2 cuts with 32 tunnels`."""
    tunnels = [f"with {counted(len(edits.tunnels), 'tunnel')}"] if len(edits.tunnels) else []
    gaps = [f"through {counted(len(edits.removed), 'bay')}"] if len(edits.removed) else []
    return " ".join([counted(cuts, "cut"), *gaps, *tunnels])
