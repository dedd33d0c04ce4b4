"""Read what the notes of a drawing say of its racks, such as `FLOOR + 4 BEAM LEVELS`."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from aislewright.survey.roles.vocabulary import says

_MOST_LEVELS, _MOST_ABREAST = 30, 5
_GROUND = r"floor|ground|gf|boden\w*|sol|suelo|terra|vloer"
_ABOVE_THE_GROUND = re.compile(
    rf"(?i)\b(?:{_GROUND})(?: level)?\s*(?:\+|plus|and|und|et)\s*(\d+)\s*([^\W\d]+)"
    rf"|(?<![\d.,])(\d+)\s*([^\W\d]+)(?: [^\W\d]+)?\s*(?:\+|plus|and|und|et)\s*(?:{_GROUND})\b"
)
_COUNT = re.compile(
    r"(?i)(?<![\d.,])(\d+)\s*(?:no\.? )?([^\W\d]+)(?: ([^\W\d]+))?|([^\W\d]+(?:s|en|x|i))\s*[:=]?\s*(\d+)\b"
)
_BEAMS = re.compile(r"(?i)beams?|travers\w*|tr[aä]e?ger\w*|lisses?|largueros?|liggers?")
_SHELVES = re.compile(r"(?i)shelves|(?:fach)?b[oö]e?den|tablettes|baldas|ripiani")
_ABREAST = re.compile(
    r"(?i)(?<![\d.,])(\d)\s*(?:x\s*)?(?:[^\W\d]+[ -]){0,2}\w*pall?et(?:s|ten|tes|as)\s*"
    r"(?:per|pro|par|por|je|/)\s*(?:[\d.,]+\s*(?:mm|m|in)?\s*)?(?:beam|level|ebene|fach|travers|niveau|nivel)"
)
_OF_PALLET_RACKS = re.compile(r"(?i)\b(?:apr|spr|beams?|selective)\b|pall?et|travers")
_OF_OTHER_STORAGE = re.compile(
    r"(?i)\b(?:live|flow|drive.?in|push.?back|block|cantilever|mezz\w*|einfahr\w*|durchlauf\w*)\b"
)


class Stated(NamedTuple):
    """What notes say of pallet racks or of shelving. A number that they do not give, or differ on, is NaN."""

    levels: float = math.nan
    abreast: float = math.nan
    """How many pallets stand side by side in the usual bay."""


def levels_in(text: str) -> float:
    """Return the count of levels in a label, or NaN. Beams are above the floor, and `Level 1` is a storey.

    >>> [levels_in(text) for text in ("5 levels", "Ebenen: 5", "FLOOR + 4 BEAM LEVELS", "4 beams", "5 shelves per bay")]
    [5, 5, 5, 5, 5]
    """
    counts = [
        int(match[1] or match[3]) + 1
        for match in _ABOVE_THE_GROUND.finditer(text)
        if says(word := match[2] or match[4], "levels") or _BEAMS.fullmatch(word)
    ]
    for match in _COUNT.finditer(text):
        count, word = int(match[1] or match[5]), match[2] or match[4]
        if says(word, "levels") or _SHELVES.fullmatch(word):
            counts.append(count)
        elif _BEAMS.fullmatch(word) and not re.search(r"(?i)\b(?:per|pro|je) (?:level|ebene)", text[match.start() :]):
            counts.append(count + 1)
        elif match[3] and says(match[3], "levels") and re.fullmatch(r"(?i)pallet|shelf|storage|pick", word):
            counts.append(count)
    return next((count for count in counts if 1 <= count <= _MOST_LEVELS), math.nan)


def stated_in(notes: Iterable[str]) -> tuple[Stated, Stated]:
    """Return what notes say of pallet racks, and of shelving. One that names neither speaks of both."""
    said: dict[str, set[float]] = {"pallets": set(), "shelving": set(), "any": set(), "abreast": set()}
    for line in (line for note in set(notes) for line in re.split(r"[\n;]|\. ", note)):
        if not _OF_OTHER_STORAGE.search(line):
            about = "shelving" if says(line, "shelving") else "pallets" if _OF_PALLET_RACKS.search(line) else "any"
            said[about] |= {count} if (count := levels_in(line)) > 0 else set()
            said["abreast"] |= {
                int(match[1]) for match in _ABREAST.finditer(line) if 0 < int(match[1]) <= _MOST_ABREAST
            }
    pallets, shelving = (_agreed(said[kind] or said["any"]) for kind in ("pallets", "shelving"))
    return Stated(pallets, _agreed(said["abreast"])), Stated(shelving)


def _agreed(counts: set[float]) -> float:
    return next(iter(counts)) if len(counts) == 1 else math.nan
