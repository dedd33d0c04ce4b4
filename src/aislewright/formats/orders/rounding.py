"""Notice codes that have lost their last digits on the way through a spreadsheet."""

import pandas as pd

from aislewright.formats.cells import EXACT_BELOW
from aislewright.model.assumptions import Assumption, Weight
from aislewright.model.errors import InputError

_KEPT_DIGITS = 15
_LONG = r"[1-9]\d{15,39}|\d[.,]\d+[Ee]\+0?(?:1[5-9]|[23]\d)"


def check_digits(codes: pd.Series, label: str, notes: list[str]) -> None:
    """Raise InputError at a long code that is written with an exponent, and warn if all long codes seem rounded.

    The codes are indexed by row number.
    """
    distinct = codes[codes.str.len() >= len("1.0E+16")].drop_duplicates()
    long = distinct[distinct.str.fullmatch(_LONG).to_numpy(bool)]
    if long.empty:
        return
    refuse_rounded(long[~long.str.isdecimal()], label)
    if all(map(_may_be_rounded, long)):
        sentence = (
            f"The long numbers in {label}, such as {long.iloc[0]}, seem rounded after {_KEPT_DIGITS} digits, so "
            "different ones may be read as one; if so, export the file again with that column as text."
        )
        notes.append(Assumption(sentence, "orders", Weight.WARNING))


def refuse_rounded(rounded: pd.Series, label: str) -> None:
    """Raise InputError at the first of some codes that a spreadsheet has written with an exponent, if there is any."""
    if len(rounded):
        raise InputError(
            f"row {rounded.index[0]} has {rounded.iloc[0]!r}, a long number that a spreadsheet has rounded, so "
            f"different ones look alike; export the file again with {label} as text."
        )


def _may_be_rounded(digits: str) -> bool:
    """Return whether a long number ends in the zeros that a spreadsheet leaves, or is a float written in full."""
    number = int(digits)
    return not digits[_KEPT_DIGITS:].strip("0") or (number > EXACT_BELOW and float(number) == number)
