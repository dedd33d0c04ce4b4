"""The account of a site's files, as rows of text."""

import os
from collections.abc import Sequence

from aislewright.formats.project.joins import Joins, Share
from aislewright.formats.site_files import WORDS
from aislewright.model.units import counted
from aislewright.survey.matching.account import ZoneMatch

_SHARES = {"lines": "Order lines", "stock": "Stock rows", "tasks": "Tasks"}


def file_rows(joins: Joins) -> list[list[str]]:
    """Return each file's name within their common folder, with what it was taken for."""
    paths = [file.absolute() for file, _ in joins.files]
    try:
        folder = os.path.commonpath([path.parent for path in paths])
        names = [path.relative_to(folder).as_posix() for path in paths]
    except ValueError:  # they are on different drives
        names = [path.name for path in paths]
    return [[name, WORDS[kind]] for name, (_, kind) in zip(names, joins.files, strict=True)]


def join_rows(joins: Joins) -> list[list[str]]:
    """Return how the bins, the lines, the stock, the tasks and the items fit the plan, as far as there are any."""
    bins, items, rows = joins.bins, joins.items, []
    if bins["listed"]:
        rows.append(
            ["Bins", f"{bins['listed']:,} listed, {bins['matched']:,} matched, {bins['left_over']:,} left over"]
        )
    if bins["reserve"]:
        rows.append(["Roles", f"{counted(bins['pick'], 'pick face')}, {counted(bins['reserve'], 'reserve bin')}"])
    rows += [[_SHARES[name], _share_text(share)] for name, share in joins.shares.items()]
    if items:
        in_use = (
            f", with {items['found']:,} of the {items['in_use']:,} that are ordered or in stock"
            if items["in_use"]
            else ""
        )
        rows.append(["Items", f"{counted(items['skus'], 'SKU')}{in_use}"])
    return rows


def _share_text(share: Share) -> str:
    def percent(count: int) -> str:
        return f"{min(max(count / share.rows, 0.001), 0.999) if 0 < count < share.rows else count / share.rows:.1%}"

    parts = [f"{share.rows:,}, of which {percent(share.matched)} found a bin"]
    if share.listed_only:
        parts.append(f"{percent(share.listed_only)} are in bins that are left over")
    if others := share.rows - share.matched - share.listed_only:
        parts.append(
            f"{percent(others)} name " + (f"unknown bins, such as {share.unknown!r}" if share.unknown else "none")
        )
    return "; ".join(parts)


def zone_rows(zones: Sequence[ZoneMatch]) -> list[list[str]]:
    """Return a row for each zone of a bin list: its name, its type, its bins, those that are matched, and how."""
    return [[zone.zone or "all", zone.kind, f"{zone.listed:,}", f"{zone.matched:,}", zone.how] for zone in zones]
