"""The orders and the stock on which every layout of a study is measured, and which orders are held back."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from aislewright.geometry.compiled import Texts
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.demand import Demand
from aislewright.model.errors import InputError
from aislewright.model.flow import Flow
from aislewright.model.halves import halves, is_later
from aislewright.storage.holdings import Holdings
from aislewright.storage.today import today_in
from aislewright.work.locations import Locations
from aislewright.work.method import Method

_HALF_LIFE = np.timedelta64(28, "D")
_DAYS_A_YEAR, _WORKING_WEEK = 365.25, 5


@dataclass(frozen=True, eq=False)
class Sample:
    """The SKUs of all its flows are its holdings."""

    flow: Flow
    """The orders that are measured."""
    holdings: Holdings
    seen: Flow | None = None
    """Other orders, to which slottings are fitted. Without them, each part of `flow` stands in for the others."""
    undivided: Flow | None = None
    """All orders, if `flow` and `seen` are their halves."""
    assumptions: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    """The files of the orders and of the stock."""
    stock_only: bool = False
    """Whether the orders are made up for a stock list."""

    @classmethod
    def of(cls, demand: Demand, locations: Locations | None, method: Method) -> Self:
        """Return a demand with the orders of each real tour joined, and with today's bins found in drawn racks.

        Bins that do not suit the plan are an error if they are needed, and otherwise a warning.
        """
        if demand.tours is not None and method.batch > 1:
            raise InputError(
                "--tour-column says which orders were picked together; leave it out, or leave out --batch."
            )
        flow, seen = demand.flow, demand.history.flow if demand.history else None
        holdings, notes = Holdings.unknown(flow.skus), tuple[str, ...]()
        if locations is not None and (demand.present or demand.stock):
            try:
                flow, seen, holdings, notes = today_in(locations, demand, method)
            except InputError as error:
                if method.is_present or demand.stock:
                    raise
                notes = (Assumption(f"Today's slotting is not measured. {error}", "stock", Weight.WARNING),)
        sources, assumptions = (demand.source, *demand.other_sources), (*demand.assumptions, *notes)
        return cls(flow.by_tours(), holdings, seen and seen.by_tours(), None, assumptions, sources, demand.stock_only)

    def held_back(self, method: Method) -> Self:
        """Return the sample with some orders to fit to and others to measure on, unless it has both already."""
        if self.seen:
            return self
        seen, measured = halves(self.flow, method.seed, method.batcher.wave, self.sources[0] if self.sources else "")
        return replace(self, flow=measured, seen=seen, undivided=self.flow)

    def in_types(self, rack_types: Texts, note: str) -> Self:
        """Return the sample with each holding bound to a rack type, for a reason that `note` gives."""
        skus = self.flow.skus.in_types(rack_types)
        bound = {flow: replace(flow, skus=skus) for flow in (self.flow, self.seen, self.undivided) if flow}
        seen, undivided = (bound[flow] if flow else None for flow in (self.seen, self.undivided))
        return replace(self, flow=bound[self.flow], seen=seen, undivided=undivided).noting(note)

    def noting(self, note: str) -> Self:
        """Return the sample with one more assumption."""
        return replace(self, assumptions=(*self.assumptions, note))

    @property
    def fitted_to(self) -> Flow:
        """The orders that the slotting sees whose figures are reported."""
        return self.seen or self.flow

    @property
    def is_later(self) -> bool:
        """Whether the measured orders are of later days than the seen ones."""
        return self.seen is not None and is_later(self.flow, self.seen)

    @cached_property
    def for_the_future(self) -> Flow:
        """The orders that the slotting sees which is handed over: all of them, with recent weeks counting most."""
        whole = self.undivided or self.fitted_to
        if not whole.is_dated:
            return whole
        weights = 0.5 ** ((whole.times.max() - whole.times) / _HALF_LIFE)
        return whole.counted(weights / weights.mean())

    def orders_a_year(self) -> float | None:
        """Return the yearly volume at the pace of the orders' dates; None unless those span a working week.

        Only the days of the week that have any orders count as working days.
        """
        whole = self.undivided or self.flow
        if not whole.is_dated:
            return None
        days = np.unique(whole.times.astype("datetime64[D]")).astype(np.int64)
        span, weekdays = np.arange(days[0], days[-1] + 1), np.unique(days % 7)
        if len(span) < _WORKING_WEEK:
            return None
        return float(whole.order_count / np.isin(span % 7, weekdays).sum() * len(weekdays) * _DAYS_A_YEAR / 7)
