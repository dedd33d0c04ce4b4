"""The articles of a site, and the rules on where each may lie."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Ints, Mask, Texts

ANY_LEVEL = 10**6
ANY_TYPE = -1


@dataclass(frozen=True, eq=False)
class Skus:
    """Each array has an entry for each SKU. To a slotting, a SKU that lies in two bins is two of them."""

    names: Texts
    appearance: Ints
    """Each one's place in the order of first appearance, from 0."""
    rack_type: Texts
    """The name of the rack type that it stays in, or an empty text for any."""
    highest_level: Ints
    """The highest level on which it may lie, or `ANY_LEVEL`."""
    kind: Ints
    """A number that is the same for SKUs that take up a bin alike, apart from the two rules above."""

    @classmethod
    def named(cls, names: Sequence[str] | Texts, appearance: Ints | None = None) -> Self:
        """Return SKUs that may lie anywhere. By default they first appear in the order given."""
        count = len(names)
        order = np.arange(count) if appearance is None else appearance
        anywhere = np.full(count, "", object), np.full(count, ANY_LEVEL)
        return cls(np.array(names, dtype=object), order, *anywhere, np.zeros(count, np.int64))

    def __len__(self) -> int:
        return len(self.names)

    def take(self, which: Ints | Mask) -> Self:
        """Return some of the SKUs."""
        order = np.argsort(np.argsort(self.appearance[which], kind="stable"))
        return type(self)(self.names[which], order, self.rack_type[which], self.highest_level[which], self.kind[which])

    def in_types(self, rack_types: Texts) -> Self:
        """Return the SKUs, each bound to one of these rack types."""
        return replace(self, rack_type=rack_types)

    def type_among(self, type_names: Sequence[str]) -> Ints:
        """Return the index of each SKU's rack type among a site's, or `ANY_TYPE` if it may go into any of them."""
        codes, own = self._types
        return np.array([type_names.index(name) if name in type_names else ANY_TYPE for name in own], np.int64)[codes]

    @cached_property
    def have_rules(self) -> bool:
        """Whether any SKU is bound to a rack type or to the lower levels."""
        return bool(self.rack_type.any() or (self.highest_level < ANY_LEVEL).any())

    @cached_property
    def group(self) -> Ints:
        """A number for each SKU, the same for those that may take each other's bins."""
        rules = np.c_[self._types[0], self.highest_level, self.kind]
        return np.unique(rules, axis=0, return_inverse=True)[1].ravel()

    @cached_property
    def _types(self) -> tuple[Ints, Texts]:
        return pd.factorize(self.rack_type)
