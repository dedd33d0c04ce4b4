"""The lists that take the floor from today to an option. All come from the option's one inventory."""

from functools import cached_property

import numpy as np
import pandas as pd

from aislewright.formats.stock_lists import quantity_cells
from aislewright.storage.transfers import Transfers, transfers
from aislewright.study.option import Option


class Handover:
    """The lists of one option, as tables."""

    def __init__(self, option: Option) -> None:
        self._figures, self._holdings = option.figures, option.figures.sample.holdings
        self._old, self._new = (one.places.bins.names for one in (option.today or option.figures, option.figures))

    @cached_property
    def _transfers(self) -> Transfers:
        figures = self._figures
        if not self._holdings.are_known:
            return Transfers([], [])
        return transfers(
            self._holdings, figures.sample.for_the_future, figures.inventory.bins, self._old, figures.places
        )

    def moves(self) -> pd.DataFrame:
        """Return the moves that lead from today's stock to the option's, in the order in which they can be made.

        If bins go or come, `when` says whether a move is made before the work on the racks or after it.
        """
        table = self._transfers.table(self._holdings)
        if set(self._old) != set(self._new):
            is_clearing = table.index < len(self._transfers.clearing)
            table["when"] = np.where(is_clearing, "before the rack work", "after the rack work")
        return table.assign(quantity=quantity_cells(table["quantity"].to_numpy()))

    def bin_names(self) -> pd.DataFrame:
        """Return a row for each bin, with its `old` and `new` name, and the `change`: kept, removed or added."""
        stays, added = pd.Index(self._old).isin(self._new), self._new[~pd.Index(self._new).isin(self._old)]
        old = pd.DataFrame({"old": self._old, "new": np.where(stays, self._old, "")})
        new = pd.DataFrame({"old": "", "new": added, "change": "added"})
        return pd.concat([old.assign(change=np.where(stays, "kept", "removed")), new], ignore_index=True)

    def bins_to_empty(self) -> pd.DataFrame:
        """Return each `bin` that goes, with a row for each `sku` that lies in it today, if that is known.

        These are the first of `moves`. The SKU's `quantity` goes `to` a place that is free before the work on the
        racks begins, and later on to its `final` bin. `shared` says whether other SKUs are in that first bin by then.
        """
        gone = pd.DataFrame({"bin": self._old[~pd.Index(self._old).isin(self._new)]})
        clearing = self._transfers.clearing
        moves = self.moves().iloc[: len(clearing)].rename(columns={"from": "bin"})
        moves["final"] = self._figures.inventory.bins[[move.holding for move in clearing]]
        arrivals = pd.Series([*self._holdings.stock.bins, *moves["to"]]).value_counts()
        is_shared = (moves["to"].map(arrivals) > 1) & moves["to"].isin(self._new)
        moves["shared"] = np.where(is_shared, "yes", "")
        table = gone.merge(moves.astype(object), "left", "bin")[["bin", "sku", "to", "final", "shared", "quantity"]]
        return table.where(table.notna(), "")
