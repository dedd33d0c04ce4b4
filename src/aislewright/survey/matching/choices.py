"""What a user can say about how listed bins are named, and how they lie in a drawing."""

import re
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from aislewright.model.errors import InputError

END, SIDE, ORDER, FLOOR = FLIPS = ("end", "side", "order", "floor")
ODD_AND_EVEN, OUT_AND_BACK, SIDE_BY_SIDE = PATTERNS = ("odd-even", "out-and-back", "side-by-side")


class Rule(NamedTuple):
    """A flip, or a pattern of bay numbers, for the zones or aisles that a name stands for."""

    word: str
    name: str = "*"

    def __str__(self) -> str:
        return self.word if self.name == "*" else f"{self.word}={self.name}"

    def is_for(self, *names: str) -> bool:
        """Return whether it speaks of a zone or an aisle that has one of these names, in any case."""
        own = self.name.casefold()
        return any(name.casefold() == own or fnmatchcase(name.casefold(), own) for name in names)


def parse_rules(given: Iterable[str], flag: str, words: Sequence[str]) -> tuple[Rule, ...]:
    """Return rules from texts such as `side` or `end=P0*`."""
    rules = []
    for text in [given] if isinstance(given, str) else given:
        word, _, name = (part.strip() for part in str(text).partition("="))
        if word.lower() not in words:
            raise InputError(
                f"Cannot read {flag} {text}; write one of {', '.join(words)}, and perhaps a zone or an aisle, as in "
                f"{words[0]}=A."
            )
        rules.append(Rule(word.lower(), name or "*"))
    return tuple(rules)


def parse_name_order(typed: str | None) -> tuple[str, ...]:
    """Return the fields after the aisle, from a text such as `aisle-bay-position-level`. None gives no fields."""
    words = [word for word in re.findall(r"[a-z]+", str(typed or "").lower()) if word not in ("zone", "aisle", "side")]
    if typed and ("bay" not in words or len(set(words) & {"bay", "level", "position"}) < len(words)):
        raise InputError(
            f"Cannot read --bin-names {typed}; write bay, and level and position if the names have them, in their "
            "order, as in aisle-level-bay."
        )
    return tuple(words)


def name_order_text(order: Sequence[str]) -> str:
    """Return the fields after the aisle as they are typed, or an empty text for none."""
    return "-".join(("aisle", *order)) if order else ""


def is_flipped(flips: Iterable[Rule], word: str, *names: str) -> bool:
    """Return whether an odd number of flips of one kind speak of a zone or an aisle."""
    return sum(rule.word == word and rule.is_for(*names) for rule in flips) % 2 == 1
