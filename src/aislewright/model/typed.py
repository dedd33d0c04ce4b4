"""The one reader of numbers that people type: on the command line, in a sheet, or in the studio."""

import math
import re
import unicodedata
from numbers import Real
from typing import Any

from aislewright.model.errors import InputError

FARTHEST = 1e13
"""No coordinate of a real plan is larger, in any unit."""
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,3})?")
_ONE_MARK_BEFORE_THREE_DIGITS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_CURRENCY = r"(?:[A-Z]{0,2}\$|[A-Z]{3}|kr\.?|Fr\.?|zł|Kč|[Ee]uros?)"
_AFTER_A_PRICE = re.compile(r"(?<=\d)[.,][-–]+|\s*/\s*(?:h|hr|hour)$")
_WITH_CURRENCY = re.compile(rf"{_CURRENCY}\s*(.*\d)|(.*\d)\s*{_CURRENCY}")
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([.,'’_ ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")


def number(typed: Any, what: str, below: float = math.inf, counts: bool = False, like: str = "") -> float:
    """Return a finite number, whichever marks it has for decimals and thousands.

    An error names `what` it is, and what it should be `like`.

    `1.500` is one and a half to some and fifteen hundred to others, and is refused. It is clear only if the value
    has to be `below` the larger reading, or if it `counts` things and has a comma.

    >>> number("24,50", "--wage"), number("150 000", "--wage"), number("1.234,5", "--wage")
    (24.5, 150000.0, 1234.5)
    >>> number("1.500", "--aspect", below=50), number("1,500", "--lists", counts=True)
    (1.5, 1500.0)
    """
    value = float(typed) if isinstance(typed, Real) else _read(str(typed), what, below, counts)
    if not math.isfinite(value):
        raise InputError(f"{what} cannot be {typed!r}; write {like or 'a number, such as 24 or 2.5'}.")
    return value


def _read(typed: str, what: str, below: float, counts: bool) -> float:
    """Return the number in a text, or NaN."""
    text = unicodedata.normalize("NFKC", typed).strip().replace("−", "-")
    if doubtful := _ONE_MARK_BEFORE_THREE_DIGITS.fullmatch(text):
        small, large = float(text.replace(",", ".")), float(text.replace(doubtful[1], ""))
        if abs(large) >= below:
            return small
        if counts and doubtful[1] == ",":
            return large
        raise InputError(f"{what} is {text!r}, which can be read in two ways; write {large:.0f} or {as_typed(small)}.")
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    return math.nan


def money(typed: Any, what: str) -> float:
    """Return a sum of money, which may be typed with the sign or the code of any currency.

    >>> money("€24", "--wage"), money("24,50 EUR", "--wage"), money("US$ 1 200", "--move-cost")
    (24.0, 24.5, 1200.0)
    >>> money("$1,200", "--move-cost"), money("180,-", "--move-cost"), money("24,50 €/h", "--wage")
    (1200.0, 180.0, 24.5)
    """
    if isinstance(typed, str):
        typed = _AFTER_A_PRICE.sub("", typed.strip())
        plain = "".join("$" if unicodedata.category(sign) == "Sc" else sign for sign in typed)
        if priced := _WITH_CURRENCY.fullmatch(plain.strip()):
            typed = priced[1] or priced[2]
            if grouped := _ONE_MARK_BEFORE_THREE_DIGITS.fullmatch(typed):  # no price has three decimals
                typed = typed.replace(grouped[1], "")
    return number(typed, what, like="a sum of money, such as 24 or 24.50")


def as_typed(value: float) -> str:
    """Return a number in a form that has one reading only."""
    text = f"{value:.12g}"
    return f"{text}0" if _ONE_MARK_BEFORE_THREE_DIGITS.fullmatch(text) else text


def whole_number(typed: Any, what: str, like: str = "a whole number, such as 30") -> int:
    """Return a whole number. An error names `what` it is, and what it should be `like`."""
    value = number(typed, what, counts=True, like=like)
    if value != int(value) or abs(value) > 2**53:
        raise InputError(f"{what} cannot be {typed!r}; write {like}.")
    return int(value)


def numbers(given: Any, form: str, *counts: int) -> tuple[float, ...]:
    """Return a few finite numbers, from a sequence or from text. Commas part them, so decimals take a point."""
    try:
        values = tuple(map(float, given.split(",") if isinstance(given, str) else given))
    except (OverflowError, TypeError, ValueError):
        values = ()
    if len(values) not in counts or not all(abs(value) < FARTHEST for value in values):
        raise InputError(f"Cannot read {given!r} as numbers; write it as {form}.")
    return values
