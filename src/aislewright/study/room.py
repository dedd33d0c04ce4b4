"""Whether a layout has room for the stock, and what it lacks."""

from typing import NamedTuple

import numpy as np

from aislewright.model.bins import FACES, RESERVE
from aislewright.model.errors import InputError
from aislewright.model.units import counted
from aislewright.study.sample import Sample
from aislewright.work.locations import Locations


class Shortage(NamedTuple):
    """How many bins a layout lacks for the stock."""

    faces: int = 0
    reserve: int = 0
    pins: int = 0
    """The bins that have to stay, and do not."""

    def in_words(self) -> str:
        """Return what is lacking, as in `3 pick faces and 12 reserve bins`."""
        nouns = "pick face", "reserve bin", "pinned bin"
        return " and ".join(counted(count, noun) for count, noun in zip(self, nouns, strict=True) if count)


def shortage_in(locations: Locations, sample: Sample) -> Shortage:
    """Return how many bins a layout lacks for a sample's stock, by their counts."""
    holdings = sample.holdings
    short = holdings.lacking(sample.flow.skus, locations.room, locations.layout.site.type_names).sum(axis=0)
    return Shortage(int(short[FACES]), int(short[RESERVE]), holdings.lost_pins(locations))


def needs_types(sample: Sample, locations: Locations) -> bool:
    """Return whether a layout has pick faces of several rack types, and nothing says in which the SKUs lie."""
    return not sample.flow.skus.have_rules and int(np.count_nonzero(locations.room[:, FACES])) > 1


def too_many_skus(sample: Sample, locations: Locations) -> InputError:
    """Return the error for stock that does not fit into a layout."""
    skus, faces = len(sample.flow.skus), int(locations.is_face.sum())
    if sample.holdings.are_known or skus <= faces:
        return InputError(
            "The SKUs of one rack type or of the lower levels do not fit into those locations; check the rack types "
            "and highest levels of the stock list, or compare plans with as many locations of each."
        )
    fewer = "lower --skus" if sample.flow.generated else "say which SKUs share a bin with --stock"
    levels = "--pick-levels" if faces < len(locations) else "--levels"
    return InputError(
        f"{counted(skus, 'SKU')} do not fit into {counted(faces, 'location')}; raise {levels}, "
        f"divide the bays with --location-width, or {fewer}."
    )
