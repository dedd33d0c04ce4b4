"""Read a column of dates, in whichever way it writes them."""

import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from aislewright.model.errors import InputError

_CLOCK = (
    r"(?:[T\s,_]+(\d{1,2}):?(\d\d)(?::?(\d\d)(?:[.,]\d+)?)?\s*(?:([AaPp])\.?[Mm]\.?)?\s*(?:Z|UTC|[-+][\d:]{2,5})?)?"
)
_SPLIT = re.compile(rf"(.*?){_CLOCK}")
_NUMERIC = r"^(\d{1,4})\s*([-/.年])\s*(\d{1,2})\s*[-/.月]\s*(\d{1,4})[.日]?$"
_SERIAL_ZERO = pd.Timestamp("1899-12-30")
_MUCH_LONGER = 4
_CURE = "write the dates as 2025-03-10, or name another column with --date-column."


def read_dates(cells: pd.Series, label: str) -> tuple[Any, str]:
    """Return (each cell as `datetime64[s]` or NaT, a clause on the order of day, month and year if it is needed).

    Raise InputError if most cells are no dates, or if nothing tells the day from the month or from the year.

    >>> read_dates(pd.Series(["03/04/2025 2:30 PM", "13/04/2025"]), "Date")[0].astype(str).tolist()
    ['2025-04-03T14:30:00', '2025-04-13T00:00:00']
    """
    codes, texts = pd.factorize(cells)
    days, seconds = zip(*map(_day_and_seconds, texts), strict=True)
    day_codes, distinct = pd.factorize(np.array(days, dtype=object))
    dates, how = _days(pd.Series(distinct, dtype=object), label)
    times = (dates[day_codes] + np.array(seconds, "timedelta64[s]"))[codes]
    unread = np.isnat(times) & (cells != "").to_numpy()
    if np.isnat(times).mean() > 0.5:
        if not unread.any():
            raise InputError(f"{label} is blank in most rows; fill it, or name another column with --date-column.")
        raise InputError(f"{label} holds {cells.iloc[int(unread.argmax())][:30]!r}, which is no date; {_CURE}")
    return times, how


def _day_and_seconds(text: str) -> tuple[str, int]:
    """Return (the part of a cell that names the day, the seconds since midnight)."""
    if text.isdecimal() and len(text) in (12, 14):
        text = f"{text[:8]} {text[8:]}"
    if serial := re.fullmatch(r"(\d{5})[.,](\d+)", text):
        return serial[1], round(float(f"0.{serial[2]}") * 86400)
    match = _SPLIT.fullmatch(text)
    if not match or not match[2] or (":" not in text and not match[1].isdecimal()):
        return text, 0
    hour = int(match[2]) % 12 + 12 * (match[5] in "Pp") if match[5] else int(match[2])
    return match[1], 3600 * hour + 60 * int(match[3]) + int(match[4] or 0)


def _days(texts: pd.Series, label: str) -> tuple[Any, str]:
    """Return (distinct texts as dates, a clause on the order of day, month and year)."""
    parts = texts.str.extract(_NUMERIC)
    first, middle, last = (pd.to_numeric(parts[column]) for column in (0, 2, 3))
    year_first = first > 999
    dates = _assembled(first.where(year_first), middle, last)
    dates = dates.fillna(
        pd.to_datetime(texts.where(texts.str.fullmatch(r"(19|20)\d{6}")), format="%Y%m%d", errors="coerce")
    )
    serials = pd.to_numeric(texts.where(texts.str.fullmatch(r"[3-6]\d{4}")))
    dates = dates.fillna(_SERIAL_ZERO + pd.to_timedelta(serials, unit="D"))
    worded = texts.str.contains(r"[A-Za-z]{3}") & (texts.str.count(r"\d+") == 2)
    with warnings.catch_warnings(action="ignore"):
        dates = dates.fillna(pd.to_datetime(texts.where(worded), format="mixed", dayfirst=True, errors="coerce"))
    how, short = "", first.notna() & ~year_first
    if short.any():
        year = _whole_year(last).where(short)
        by_day, by_month = _assembled(year, middle, first), _assembled(year, first, middle)
        by_year = _assembled(_whole_year(first).where(short & (parts[0].str.len() == 2)), middle, last)
        marks = set(parts[1][short])
        leads, reason = _is_year_first(by_year, (by_day, by_month), dates, marks, label)
        if leads:
            dates, how = dates.fillna(by_year), f", with the year first{reason}"
        else:
            day_first, why = _is_day_first(by_day, by_month, "." in marks, label)
            how = f", with the day {'before' if day_first else 'after'} the month{why}"
            how += f", and the year last{reason}" if reason else ""
            dates = dates.fillna(by_day if day_first else by_month)
    return dates.to_numpy(dtype="datetime64[s]"), how


def _whole_year(year: pd.Series) -> pd.Series:
    """Return years with their century: 26 is 2026, and 99 is 1999."""
    return year.where(year > 99, year + np.where(year < 70, 2000, 1900))


def _span(dates: pd.Series) -> int:
    """Return how many days it is from the first date to the last."""
    return (dates.max() - dates.min()).days


def _is_year_first(
    by_year: pd.Series, others: tuple[pd.Series, ...], known: pd.Series, marks: set[str], label: str
) -> tuple[bool, str]:
    """Return (whether dates such as `26/03/02` begin with the year, a clause with the reason if that is a guess).

    `others` are the readings with the year last, `known` the column's dates that leave no doubt, and `marks` what
    follows the first number. A reading that fails for a few dates stays in the running, as those may be mistyped.
    """
    count, most = by_year.count(), max(dates.count() for dates in others)
    rivals = [dates for dates in others if dates.count() == most]
    if count <= most / 2 or any(map(by_year.equals, rivals)):
        return False, ""
    if most <= count / 2 or "年" in marks:
        return True, ""
    first, last = _span(known.fillna(by_year)), min(_span(known.fillna(dates)) for dates in rivals)
    if max(first, last) > _MUCH_LONGER * min(first, last):
        return first < last, _by_spans(first, last)
    if count != most:
        return count > most, ", which is a guess: more cells are dates that way"
    if "." in marks:
        return False, ", as is usual with dots"
    raise InputError(f"nothing in {label} tells whether the year comes first or last; {_CURE}")


def _by_spans(one: int, other: int) -> str:
    """Return the clause for a reading that was chosen because its dates lie closer together."""
    return f", which is a guess: they then span {min(one, other) + 1} days, and else {max(one, other) + 1}"


def _assembled(year: pd.Series, month: pd.Series, day: pd.Series) -> pd.Series:
    texts = [f"{y:.0f}-{m:.0f}-{d:.0f}" if 1900 < y < 2200 else "" for y, m, d in zip(year, month, day, strict=True)]
    return pd.to_datetime(pd.Series(texts, dtype=object), format="%Y-%m-%d", errors="coerce").astype("datetime64[s]")


def _is_day_first(by_day: pd.Series, by_month: pd.Series, dotted: bool, label: str) -> tuple[bool, str]:
    """Return (whether the day comes first, a clause with the reason if that is a guess)."""
    only_by_day, only_by_month = (by_day.notna() & by_month.isna()).any(), (by_month.notna() & by_day.isna()).any()
    if only_by_day and only_by_month:
        raise InputError(f"{label} has the day before the month in some rows and after it in others; {_CURE}")
    if only_by_day or only_by_month or by_day.equals(by_month):
        return not only_by_month, ""
    if dotted:
        return True, ", as is usual with dots"
    one, other = _span(by_day), _span(by_month)
    if max(one, other) <= _MUCH_LONGER * min(one, other):
        raise InputError(f"nothing in {label} tells the day from the month; {_CURE}")
    return one < other, _by_spans(one, other)
