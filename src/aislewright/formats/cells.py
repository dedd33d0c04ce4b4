"""The text of a cell that holds a number, a date or an error, as a spreadsheet shows it."""

import re
from datetime import datetime, time
from decimal import Decimal
from typing import Any

import numpy as np

ERROR = "#N/A"
"""The text of every cell that holds an error, whatever its kind and language."""
NO_VALUE = (
    "", "NULL", r"\N", ERROR, "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
    "#FIELD!", "#BLOCKED!", "#CONNECT!", "#BUSY!", "#UNKNOWN!", "#GETTING_DATA", "#NV", "#WERT!", "#BEZUG!", "#ZAHL!",
    "#VALEUR!", "#NOM?", "#NOMBRE!", "#N/D", "#¡VALOR!", "#¡REF!", "#¡DIV/0!", "#VALOR!", "#VALORE!", "#RIF!", "#N/B",
    "#WAARDE!", "#VERW!", "#YOK", "#DEĞER!", "#BAŞV!", *(f"Err:{code}" for code in range(501, 541)),
)  # fmt: skip
"""What databases and spreadsheets write into text files where there is no value."""
PADDING = " \t\r\n\0\x1a\xa0\u200b\u3000\ufeff"
"""The characters that are trimmed from a cell."""
EXACT_BELOW = 2**53
"""From here on, neighbouring whole numbers are the same float."""


def cell_text(value: Any) -> str:
    """Return a value as text. A float that is too long to hold all its digits keeps an exponent, which shows that.

    >>> cell_text(123.0), cell_text(202603101200000001.0)
    ('123', '2.026031012E+17')
    """
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value)) if abs(value) < EXACT_BELOW else np.format_float_scientific(value, trim="0").upper()
    if isinstance(value, datetime):
        return str(value.date() if value.time() == time() else value)
    if isinstance(value, Decimal):
        return re.sub(r"(\.\d*?)0*$", r"\1", f"{value:f}").removesuffix(".")
    return value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)


def number_text(written: str, digits: int = 0) -> str:
    """Return a number as a file writes it, with none of its digits lost. A whole one is padded to so many `digits`.

    >>> number_text("202603101200000001"), number_text("45.0", digits=5)
    ('202603101200000001', '00045')
    """
    whole = re.fullmatch(r"\s*(\d+)(?:\.0*)?\s*", written)
    text = whole[1] if whole else cell_text(float(written))
    return text.zfill(digits) if text.isdecimal() else text


def padded_digits(number_format: str) -> int:
    """Return to how many digits a format such as `00000` pads a number, or 0 for any other format."""
    zeros = re.fullmatch(r"(00+)(;.*)?", number_format)
    return len(zeros[1]) if zeros else 0
