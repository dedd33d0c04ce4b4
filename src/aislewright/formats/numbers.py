"""Read columns of numbers, whichever marks they use for decimals and thousands."""

import re
import unicodedata

import numpy as np
import pandas as pd

from aislewright.geometry.compiled import Floats
from aislewright.model.errors import InputError
from aislewright.model.units import metres_in, unit_name

UNIT_WORDS = "mm|cm|dm|m|ft|in|inch(?:es)?|feet|met(?:re|er)s"
_NUMBER = re.compile(r"[-+]?(?=[.,]?\d)[\d.,]+(?:[eE][-+]?\d{1,3})?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}


def read_numbers(cells: pd.Series, label: str, notes: list[str]) -> Floats:
    """Return each cell as a number, or NaN. All cells together tell what `1.000` means, and a guess is noted.

    >>> read_numbers(pd.Series(["650", "1.000", "n/a"]), "X", []), read_numbers(pd.Series(["0,5", "1.000"]), "X", [])
    (array([ 650., 1000.,   nan]), array([5.e-01, 1.e+03]))
    """
    codes, distinct = pd.factorize(cells)
    texts = [re.sub(r"[\s'’]", "", unicodedata.normalize("NFKC", text)).replace("−", "-") for text in distinct]
    decimal = _decimal_mark([text for text in texts if _NUMBER.fullmatch(text)], label, notes)
    return np.array([_number(text, decimal) for text in texts], dtype=float)[codes]


def read_lengths(cells: pd.Series, label: str, unit: str | None, notes: list[str]) -> tuple[Floats, str | None]:
    """Return (each cell as a number or NaN, their unit if it is known). A cell may have one, as in `3.55 m`.

    Bare numbers are in the `unit` of the heading, or else in that of most other cells.

    >>> read_lengths(pd.Series(["3.5 m", "80cm", "2"]), "X", None, [])
    (array([3.5, 0.8, 2. ]), 'm')
    """
    codes, distinct = pd.factorize(cells)
    parts = pd.Series(distinct, dtype=object).str.extract(rf"(?is)^(.*?\d)\s*({UNIT_WORDS}|[\"'])\.?$")
    own = parts[1].dropna().replace({'"': "in", "'": "ft"}).map(unit_name)
    numbers = read_numbers(parts[0].fillna(pd.Series(distinct, dtype=object)), label, notes)
    if len(own):
        unit = unit or str(own.value_counts().index[0])
        numbers[own.index] *= own.map(metres_in).to_numpy(float) / metres_in(unit)
    return numbers[codes], unit


def _number(text: str, decimal: str) -> float:
    try:
        plain = text.replace("," if decimal == "." else ".", "").replace(",", ".")
        return float(plain) if _NUMBER.fullmatch(text) else np.nan
    except ValueError:
        return np.nan


def _decimal_mark(texts: list[str], label: str, notes: list[str]) -> str:
    """Return the point or the comma, whichever the numbers have before their decimals."""
    proofs, doubtful = {}, []
    for text in texts:
        if not (marks := re.findall("[.,]", text)):
            continue
        if len(marks) > 1 and _GROUPED[marks[0]].fullmatch(text):
            proofs["," if marks[0] == "." else "."] = text
        elif _GROUPED[marks[0]].fullmatch(text):
            doubtful.append(text)
        elif marks.count(marks[-1]) == 1:
            proofs[marks[-1]] = text
    if len(proofs) > 1:
        raise InputError(f"{label} has both {proofs['.']} and {proofs[',']}; write all numbers with one decimal mark.")
    if proofs or not doubtful:
        return next(iter(proofs), ".")
    mark = doubtful[0][-4]
    if any(text[-4] != mark for text in doubtful):
        raise InputError(f"{label} has numbers like 1.000 and like 1,000; write them without separators for thousands.")
    # Decimals that keep their last zero are written for every number, so beside bare numbers they are thousands.
    thousands = len(doubtful) < len(texts) and any(text.endswith("0") for text in doubtful)
    decimal = {".": ",", ",": "."}[mark] if thousands else mark
    notes.append(f"In {label}, {doubtful[0]} is taken to mean {_number(doubtful[0], decimal):g}.")
    return decimal
