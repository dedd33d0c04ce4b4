"""Say how a site's tables are read: which columns hold what, and which way round the listed bins lie."""

from dataclasses import replace

from aislewright.formats.project.opened import OpenProject
from aislewright.model.headings import parse_headings
from aislewright.studio.actions.rereading import chosen, settled
from aislewright.studio.workbench import Workbench
from aislewright.survey.matching.choices import FLIPS, PATTERNS, parse_name_order, parse_rules


def flip(bench: Workbench, what: str, zone: str = "") -> None:
    """Lay a zone's bins the other way round in one respect. Doing it again takes that back."""
    (rule,) = parse_rules([f"{what}={zone}"], "--flip", FLIPS)

    def step(opened: OpenProject) -> OpenProject:
        flips = opened.project.choices.flips
        flips = tuple(one for one in flips if one != rule) if rule in flips else (*flips, rule)
        return settled(bench, opened, chosen(opened, flips=flips))

    bench.change(step)


def set_bay_numbers(bench: Workbench, pattern: str) -> None:
    """Say how the listed bays are numbered along all aisles; without a pattern, let that be found."""
    rules = parse_rules([pattern] if pattern else [], "--bay-numbers", PATTERNS)
    bench.change(lambda opened: settled(bench, opened, chosen(opened, bay_numbers=rules)))


def set_headings(bench: Workbench, column: str, bin_names: str = "") -> None:
    """Read all tables again, with the columns that these lines name as `--column` does, and this order in names."""
    headings, order = parse_headings(column.splitlines()), parse_name_order(bin_names.strip())

    def step(opened: OpenProject) -> OpenProject:
        after = opened.changed(choices=replace(opened.project.choices, columns=headings, bin_names=order))
        _ = after.orders.demand
        return settled(bench, opened, after)

    bench.change(step)


ACTIONS = (flip, set_bay_numbers, set_headings)
