"""What had to be guessed, or was left out, on the way to a figure."""

from collections.abc import Iterable
from enum import IntEnum
from typing import Self


class Weight(IntEnum):
    """How much an assumption matters to whoever relies on the figures."""

    DETAIL = 0
    """It says how something was read or measured."""
    GUESS = 1
    """A value was not given, and another value would change the figures."""
    WARNING = 2
    """The figures may mislead. It is shown above them."""


class Assumption(str):
    """A sentence for people, with a key and a weight for code. Code never reads the sentence."""

    key: str
    """What it is about, such as `sizes`, `depot` or `orders`."""
    weight: Weight
    answered_by: tuple[str, ...]
    """The settings with which the user can make it needless."""

    def __new__(
        cls, sentence: str, key: str = "", weight: Weight = Weight.DETAIL, answered_by: Iterable[str] = ()
    ) -> Self:
        """Return the sentence as an assumption."""
        assumption = super().__new__(cls, sentence)
        assumption.key, assumption.weight, assumption.answered_by = key, weight, tuple(answered_by)
        return assumption


def guess(sentence: str, setting: str) -> Assumption:
    """Return the assumption that stands in for one setting, whose name is its key."""
    return Assumption(sentence, setting, Weight.GUESS, [setting])


def assumptions_on(key: str, sentences: Iterable[str], prefix: str = "") -> tuple[Assumption, ...]:
    """Return the distinct sentences as assumptions, each after a `prefix`. Plain ones become details with this key."""
    stated = (one if isinstance(one, Assumption) else Assumption(one, key) for one in dict.fromkeys(sentences) if one)
    return tuple(Assumption(prefix + one, one.key, one.weight, one.answered_by) for one in stated)


def warnings_in(sentences: Iterable[str]) -> list[Assumption]:
    """Return the assumptions that belong above the figures."""
    return [one for one in assumptions_on("", sentences) if one.weight == Weight.WARNING]
