"""Units of length. Everything inside Aislewright is in metres."""

import math
import re
from numbers import Real

from aislewright.model.errors import InputError
from aislewright.model.typed import number

METRES = {"mm": 0.001, "cm": 0.01, "dm": 0.1, "m": 1.0, "km": 1000.0, "in": 0.0254, "ft": 0.3048, "yd": 0.9144}
METRES["us-ft"] = 1200 / 3937
_FINEST = 1e-7
_SPELLINGS = {
    "millimetre": "mm", "millimeter": "mm", "centimetre": "cm", "centimeter": "cm", "metre": "m", "meter": "m",
    "inch": "in", "inches": "in", '"': "in", "foot": "ft", "feet": "ft", "'": "ft", "yard": "yd",
}  # fmt: skip
_PRIMES = str.maketrans("’′”″", "''\"\"")
_FEET_AND_INCHES = re.compile(
    r"(\d{1,5})\s*(?:'|ft|feet|foot)[\s-]*(\d{1,2}(?:[.,]\d+)?)(?:[\s-]+(\d{1,2})/([1-9]\d?))?\s*(?:\"|''|in|inch|inches)?"
)
LONGEST_SIDE = 5000.0
"""No building is longer, in metres, so a typed `60.125` has decimals."""
_PLURALS = {"m": "metres", "in": "inches", "ft": "feet", "yd": "yards"}


def unit_words(unit: str) -> str:
    """Return a drawing's unit as it is said in a sentence: `inches`, `mm`, `units of 0.05m`."""
    return _PLURALS.get(unit, unit) if unit in METRES else f"units of {unit}"


def unit_name(text: str) -> str:
    """Return the short name of a unit: `mm` for `Millimetres`."""
    word = text.strip().lower()
    name = _SPELLINGS.get(word) or _SPELLINGS.get(word.removesuffix("s"), word)
    if name not in METRES:
        raise InputError(f"{text!r} is not a unit of length; use one of {', '.join(METRES)}.")
    return name


def to_metres(length: float | str, unit: str = "m", below: float = 1000.0) -> float:
    """Return a length such as `2.7m`, `12ft` or `8' 6"` in metres. A bare number is in `unit`.

    That the length has to be `below` so many metres tells what `2.700` means; see `typed.number`.
    """
    digits, own_unit = length, ""
    if not isinstance(length, Real):
        if imperial := _FEET_AND_INCHES.fullmatch(str(length).translate(_PRIMES).strip()):
            feet, inches, over, under = (float((part or "0").replace(",", ".")) for part in imperial.groups())
            return feet * METRES["ft"] + (inches + (over / under if under else 0)) * METRES["in"]
        match = re.fullmatch(r"\s*([-+]?[\d.,][\d., ]*?(?:[eE][-+]?\d+)?)\s*([^\d.,]*)", str(length).translate(_PRIMES))
        if not match or not re.search(r"\d", match[1]):
            raise InputError(f"{length!r} is not a length; write a number and a unit, such as 2.7m or 12ft.")
        digits, own_unit = match[1], match[2]
    metres = metres_in(unit_name(own_unit) if own_unit else drawing_unit(unit))
    return number(digits, "A length", below / metres) * metres


def drawing_unit(text: str) -> str:
    """Return the short name of a drawing's unit, which may be a length: `mm` for `Millimetres`, `0.05m` for `5 cm`."""
    if not re.match(r"\s*[-+.\d]", text):
        return unit_name(text)
    metres = to_metres(text)
    if not re.search(r"[^\d.\s]\s*$", text) or not _FINEST <= metres <= METRES["km"]:
        raise InputError(f"{text!r} is not the length of a drawing's unit; write it with a unit, such as 0.05m.")
    return next((name for name, size in METRES.items() if math.isclose(size, metres)), f"{metres:.10g}m")


def metres_in(unit: str) -> float:
    """Return the metres in a unit that `drawing_unit` has named."""
    return METRES[unit] if unit in METRES else to_metres(unit)


def length_text(metres: float, unit: str = "m", digits: int = 1) -> str:
    """Return a length for people to read."""
    return f"{metres / METRES[unit]:,.{digits}f} {unit}"


def area_text(square_metres: float, unit: str = "m") -> str:
    """Return an area for people to read."""
    return f"{square_metres / METRES[unit] ** 2:,.0f} {unit}²"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Return a count with its noun: `1 bay`, `1,200 bays`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def years_text(years: float) -> str:
    """Return a payback time in the unit that suits it.

    >>> years_text(0.005), years_text(0.1), years_text(0.4), years_text(6.04)
    ('under a week', '5 weeks', '5 months', '6.0 years')
    """
    weeks, months = years * 365.25 / 7, round(years * 12)
    if weeks < 1:
        return "under a week"
    if months < 3:
        return counted(round(weeks), "week")
    return counted(months, "month") if months < 12 else f"{years:,.1f} years"
