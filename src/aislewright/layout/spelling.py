"""Name the bins of a changed layout: as today where they stay, and else as the site spells its own."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Texts
from aislewright.model.design import Design


def _places(locations: pd.DataFrame, bays: Texts) -> pd.MultiIndex:
    """Return each bin's bay, level, and turn among those of that level."""
    levels = locations["level"].to_numpy()
    return pd.MultiIndex.from_arrays([bays, levels, locations.groupby([bays, levels]).cumcount().to_numpy()])


def names_of_bins(today: Design, design: Design, bay_names: Texts, used: set[str]) -> Texts:
    """Return each bin's name: today's if it is there today, and else one that ends as those on its level do."""
    old, new = today.locations, design.locations
    old_names, old_bays = (old[column].to_numpy(object) for column in ("name", "bay"))
    own_names, own_bays = (new[column].to_numpy(object) for column in ("name", "bay"))
    bays = bay_names[pd.Index(design.racks["name"]).get_indexer(own_bays)]
    old_places, places = _places(old, old_bays), _places(new, bays)
    found = old_places.get_indexer(places)
    names = np.append(old_names, "")[found]
    if (found >= 0).all():
        return names
    spellings = _spellings(today, old_places)
    types = dict(zip(bay_names, design.racks["type"], strict=True))
    abreast = new.groupby([bays, new["level"].to_numpy()])["name"].transform("size").to_numpy()
    fresh = np.flatnonzero(found < 0)
    for index, (bay, level, turn) in zip(fresh.tolist(), places[fresh], strict=True):
        usual = f"-{level}" + (f"-{turn + 1}" if abreast[index] > 1 else "")
        spelling = spellings.get((types[bay], level, turn), _Spelling("", usual))
        is_own_choice = own_bays[index] == bay and own_names[index] != bay + usual
        name = own_names[index] if is_own_choice else spelling.for_bay(bay)
        while name in used:
            name += "N"
        used.add(name)
        names[index] = name
    return names


class _Spelling(NamedTuple):
    """How the site makes a bin's name from its bay's."""

    without: str
    """The separators of the bay's name that the bin's lacks."""
    ending: str

    def for_bay(self, bay: str) -> str:
        return "".join(letter for letter in bay if letter not in self.without) + self.ending


def _spellings(today: Design, places: pd.MultiIndex) -> dict[tuple[str, int, int], _Spelling]:
    """Return the commonest spelling of today's bins, by their rack type, level and turn."""
    types = dict(zip(today.racks["name"], today.racks["type"], strict=True))
    seen: defaultdict[tuple[str, int, int], Counter[_Spelling]] = defaultdict(Counter)
    for name, (bay, level, turn) in zip(today.locations["name"].tolist(), places, strict=True):
        without = "" if name.startswith(bay) else "".join(sorted(set(re.findall(r"[\W_]", bay))))
        if name.startswith(start := _Spelling(without, "").for_bay(bay)):
            seen[types[bay], level, turn][_Spelling(without, name[len(start) :])] += 1
    return {key: counts.most_common(1)[0][0] for key, counts in seen.items()}
