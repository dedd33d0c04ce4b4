"""One site, its work, a method and prices. Whatever compares layouts asks a study, and so gets the same answer."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from aislewright.layout.difference import difference
from aislewright.layout.naming import as_change_of, as_proposal, identified
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.bins import FACES
from aislewright.model.demand import AnyDemand, Demand, demand_for
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.files import about
from aislewright.model.settings import PRICES, only
from aislewright.model.site import DRAWN, Layout
from aislewright.model.tables import design_of
from aislewright.storage.faces import levels_picked_from
from aislewright.storage.placement import slotted
from aislewright.study.capacity import Capacity
from aislewright.study.crowd import Crew, Crowd, spread_over, with_waits
from aislewright.study.figures import Evaluation, saving_between
from aislewright.study.ladder import ladder
from aislewright.study.measure import measure
from aislewright.study.moves import knows_today
from aislewright.study.option import KEEP, REBUILD, RESLOT, RETROFIT, Option, skus_moved
from aislewright.study.reach import locations_of
from aislewright.study.room import needs_types, shortage_in, too_many_skus
from aislewright.study.sample import Sample
from aislewright.study.shift import Shift
from aislewright.study.weeks import weeks_between
from aislewright.study.worth import Prices, worth
from aislewright.work.locations import Locations
from aislewright.work.method import Method, Trait
from aislewright.work.routing.sequence import InSequence

_FEW_ORDERS = 20
_SUSPICIOUSLY_FEW = 0.5
_MOST_LACKING = 0.2  # a layout that somebody made, and that lacks more of the bins needed, is taken for a mistake


@dataclass(frozen=True)
class Terms:
    """What the user asks of a change."""

    prices: Prices | None = None
    """Without them, options have no worth."""
    crew: Crew | None = None
    capacity: int | str | None = None
    max_bays: int | None = None

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """Return the terms that the settings of `optimize` ask for."""
        crew = Crew.of(values["pickers"], values["depot_time"])
        return cls(Prices(**only(values, PRICES)), crew, values["capacity"], values["max_bays"])

    @property
    def need_times(self) -> bool:
        """Whether picking has to be timed."""
        return self.crew is not None or (self.prices is not None and self.prices.need_times)


@dataclass(frozen=True, eq=False)
class Study:
    """A baseline, and the sample, the method and the terms by which every other layout is set against it."""

    design: Design
    """The racks that stand today, or else the best conventional layout."""
    locations: Locations
    sample: Sample
    method: Method
    terms: Terms
    floor: Capacity
    capacity: int
    """The fewest locations that a layout has to hold."""
    name: str = DRAWN
    """What the baseline is called."""
    is_built: bool = True
    skus_are_generated: bool = False
    """Whether there is one for each pick face of the capacity, so that a lower capacity has fewer."""
    types_are_assumed: bool = False
    """Whether the SKUs were given their rack types here, so that a lower capacity may give them others."""
    _shifts: dict[Evaluation, Shift] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, design: Design, demand: AnyDemand, method: Method, terms: Terms | None = None) -> Self:
        """Return the study of drawn racks, on all orders unless the method has to learn from some."""
        terms, locations = terms or Terms(), locations_of(design, method)
        if isinstance(demand, Demand) and (picked := levels_picked_from(locations.bins, demand, method.faces)):
            method = replace(method, levels_picked_from=picked)
            locations = locations_of(design, method)
        floor = Capacity.of_racks(locations)
        with about(design.origin.path):
            sample = Sample.of(demand_for(demand, floor.usual_skus(terms.capacity), method.seed), locations, method)
            if not (design.origin.is_proposal or method.is_present) and any(shortage_in(locations, sample)):
                raise too_many_skus(sample, locations)
            if Trait.LEARNS in method.traits or isinstance(method.routing, InSequence):
                sample = sample.held_back(method)
        generated = not isinstance(demand, Demand)
        skus = None if generated or sample.holdings.are_known else len(sample.flow.skus)
        capacity = floor.required(terms.capacity, skus)
        if capacity < _SUSPICIOUSLY_FEW * len(locations):
            sentence = (
                f"--capacity lets a layout keep as few as {capacity:,} of the {len(locations):,} locations; to give up "
                "5% of them, write --capacity 95%."
            )
            sample = sample.noting(Assumption(sentence, "capacity", Weight.WARNING))
        sample, terms = with_yearly_volume(sample, terms)
        return cls(design, locations, sample, method, terms, floor, capacity, skus_are_generated=generated)

    @classmethod
    def of_unbuilt(
        cls, conventional: Layout, sample: Sample, method: Method, terms: Terms, floor: Capacity, capacity: int
    ) -> Self:
        """Return the study of a building without racks, whose baseline is its best conventional layout."""
        design = as_proposal(design_of(conventional))
        locations = locations_of(design, method)
        return cls(design, locations, sample, method, terms, floor, capacity, conventional.name, is_built=False)

    def held_back(self) -> Self:
        """Return the study with some orders to fit to, which a search may see, and the others to measure on."""
        sample = self.sample.held_back(self.method)
        return self if sample is self.sample else replace(self, sample=sample)

    def for_comparing(self) -> Self:
        """Return the study with each SKU bound to a rack type. Where nothing says which, the baseline decides.

        If a type is to hold fewer than it does, its slowest SKUs go to another.
        """
        if not needs_types(self.sample, self.locations) or self.method.is_present:
            return self
        study = self if self.sample.flow.generated else self.held_back()
        seen, room = study.sample.fitted_to, self.floor.needs(self.capacity)[:, FACES]
        placement = slotted(self.locations, study.sample.holdings, seen, self.method, self.method.seed)
        kinds, slowest = self.locations.rack_type[placement.slots], np.argsort(-seen.rank)
        spare = room - np.bincount(kinds, minlength=len(room))
        surplus = np.concatenate([slowest[kinds[slowest] == kind][: max(-left, 0)] for kind, left in enumerate(spare)])
        vacant = np.arange(len(room)).repeat(spare.clip(0))[: len(surplus)]
        kinds[surplus[: len(vacant)]] = vacant
        sentence = (
            "Nothing says which rack type a SKU needs, so each stays in the one that the baseline's slotting gives it."
        )
        names = np.array(self.floor.type_names, dtype=object)[kinds]
        sample = study.sample.in_types(names, Assumption(sentence, "rack_type", Weight.GUESS, ["stock"]))
        return replace(study, sample=sample, types_are_assumed=True)

    @cached_property
    def _as_asked(self) -> Evaluation:
        """The baseline in the slotting that the method names."""
        figures = measure(self.design, self.locations, self.sample, self.method)
        if any(figures.shortage) and not self.design.origin.is_proposal:
            with about(self.design.origin.path):
                raise too_many_skus(self.sample, self.locations)
        return figures

    @cached_property
    def spread(self) -> int:
        """Over how many aisles every layout's popular SKUs are spread for the crew; 0 if they are not."""
        crew = self.terms.crew
        return crew.best_spread(self._as_asked, self._shift(self._as_asked)) if crew else 0

    @cached_property
    def before(self) -> Evaluation:
        """The baseline, slotted as every other layout is. What a change to the racks saves is measured against this."""
        if not self.spread:
            return self._as_asked
        return measure(self.design, self.locations, self.sample, spread_over(self.method, self.spread))

    @cached_property
    def knows_today(self) -> bool:
        """Whether today's slotting can be measured, and is another than the method's."""
        return self.is_built and not self.method.is_present and knows_today(self.locations, self.sample)

    @cached_property
    def today(self) -> Evaluation:
        """What money is counted against. Where today's slotting is not known, the method's stands in for it."""
        if self.knows_today:
            return measure(self.design, self.locations, self.sample, replace(self.method, slotting="present"))
        return self._as_asked if self.is_built else self.before

    @cached_property
    def keep(self) -> Option:
        """The option of changing nothing."""
        return self._option(self.name, self.today)

    @cached_property
    def baseline(self) -> Option:
        """The option that has the figures of `before`: a re-slot, unless that is how the SKUs lie today."""
        return self.keep if self.before is self.today else self._option(self.name, self.before)

    @cached_property
    def reslot(self) -> Option | None:
        """The baseline as a change from today, if it moves any SKUs."""
        return replace(self.baseline, layout="re-slotted") if self.baseline.kind == RESLOT else None

    @cached_property
    def reslotting(self) -> Option | None:
        """Today's figures, with what re-slotting saves against them, if today's slotting is known."""
        if not self.knows_today:
            return None
        saving, weeks = saving_between(self.today, self.before), weeks_between(self.today, self.before)
        bare = replace(self.keep, today=None, difference=None, worth=None, crowd=None)
        return replace(bare, layout="today's slotting", saving=saving, weeks=weeks)

    def on_later_days(self) -> Self:
        """Return the study that learns from the earlier days and measures the later, if the dates allow; or itself."""
        flow = self.sample.flow
        later = self.held_back() if flow.is_dated and len(flow.orders) > _FEW_ORDERS else self
        return later if later.sample.is_later else self

    def named(self, changed: Layout | Design) -> Design:
        """Return another layout as a proposal. Where racks stand, its bays and bins have their names.

        A plan whose SKUs are picked where they are keeps its own, as those say where that is.
        """
        if isinstance(changed, Design) and self.method.is_present:
            return changed
        if self.is_built:
            return as_change_of(self.design, changed, set(self.sample.holdings.elsewhere.bins))
        return as_proposal(design_of(changed) if isinstance(changed, Layout) else changed)

    def option(self, name: str, design: Design) -> Option:
        """Return a design that `named` has made, slotted and measured as the baseline is, and priced."""
        method = self.before.method
        return self._option(name, measure(design, locations_of(design, method), self.sample, method))

    def check_room(self, option: Option) -> None:
        """Refuse an option that somebody made if it is far too small for the stock."""
        shortage, holdings = option.figures.shortage, self.sample.holdings
        if shortage.faces + shortage.reserve > _MOST_LACKING * (holdings.in_stock / holdings.sharing).sum():
            raise too_many_skus(self.sample, option.figures.places)

    def ladder(self, changes: Sequence[Option], shown: Collection[Option] = ()) -> tuple[Option, ...]:
        """Return keeping what there is, re-slotting it, and the changes to the racks that are worth a look.

        A change that breaks a pin, or touches no bay or too many, is left out unless it has to be `shown`.
        """
        most = np.inf if self.terms.max_bays is None else self.terms.max_bays
        allowed = [one for one in changes if 0 < one.bays_touched <= most and not one.figures.shortage.pins]
        reslot = [self.reslot] if self.reslot else []
        years = (self.terms.prices or Prices()).longest_payback
        return ladder(self.keep, [*dict.fromkeys([*reslot, *allowed, *shown])], years, shown)

    def holds(self, option: Option, capacity: int) -> bool:
        """Return whether an option has so many locations, with its share of each rack type and role."""
        return self.floor.counted(self.floor.room_of(option.figures.places), capacity) >= capacity

    def accepting_capacity(self, option: Option) -> int | None:
        """Return the percentage for `--capacity` with which an option keeps it; None if stock would have to go."""
        figures = option.figures
        percent = self.floor.percent_kept(self.floor.room_of(figures.places))
        if not any(figures.shortage) or self.skus_are_generated:
            return percent
        faces = self.floor.needs(self.floor.required(f"{max(percent, 1)}%", None))[:, FACES].sum()
        return percent if self.types_are_assumed and faces >= len(self.sample.flow.skus) else None

    def notes_on(self, option: Option) -> Iterator[str]:
        """Yield what the figures of an option's crowd rest on, beyond those of one picker."""
        if option.crowd:
            yield from option.crowd.shift.assumptions
        if self.spread:
            yield f"For the crowd, every layout is slotted as by --slotting {self.before.slotting}."

    def _option(self, name: str, figures: Evaluation) -> Option:
        """Return the option that has these figures. This is the one place where one is made."""
        today, prices = self.today, self.terms.prices
        changes, kind = None, REBUILD
        if self.is_built:
            old, new = today.layout.bays, figures.layout.bays
            changes = difference(old, identified(old, new) if self.method.is_present else new)
            if not changes.bays_touched:
                kind = RESLOT if skus_moved(today, figures) else KEEP
            elif changes.is_small:
                kind = RETROFIT
        crowd = None
        if self.terms.crew:
            against = self.before if kind in (RETROFIT, REBUILD) else today
            spread = self.spread if figures.slotting == self.before.slotting else 0
            crowd = Crowd(self._shift(figures), figures, self._shift(against), against, spread)
        value = None
        if prices:
            moved = skus_moved(today, figures) if prices.sku_move_cost and self.is_built else 0
            value = worth(self._with_waits(today), self._with_waits(figures), changes, moved, prices)
        saving = saving_between(self.before, figures)
        option = Option(name, kind, figures, saving, today if self.is_built else None, changes, value, crowd=crowd)
        if figures.design is self.design:
            return option
        return replace(option, keeps_capacity=self.holds(option, self.capacity) and not any(figures.shortage))

    def _shift(self, figures: Evaluation) -> Shift:
        assert self.terms.crew
        if figures not in self._shifts:
            self._shifts[figures] = self.terms.crew.shift(figures)
        return self._shifts[figures]

    def _with_waits(self, figures: Evaluation) -> Evaluation:
        return with_waits(figures, self._shift(figures)) if self.terms.crew else figures


def with_yearly_volume(sample: Sample, terms: Terms) -> tuple[Sample, Terms]:
    """Return a sample and terms in which a wage has the orders of a year, from their dates unless that is given."""
    prices = terms.prices
    if prices is None or prices.wage is None or prices.orders_per_year is not None:
        return sample, terms
    if (volume := sample.orders_a_year()) is None:
        raise InputError(
            "A wage gives a yearly saving only with the yearly volume; add --orders-per-year, or give orders whose "
            "dates span a week."
        )
    sentence = f"At the pace of the orders' dates a year has {volume:,.0f} orders; see --orders-per-year."
    note = Assumption(sentence, "orders_per_year", Weight.GUESS, ["orders_per_year"])
    return sample.noting(note), replace(terms, prices=replace(prices, orders_per_year=volume))
