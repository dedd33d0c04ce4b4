"""A journal of scores. A search is determined by its scores, so replaying them resumes it where it was killed."""

import hashlib
import json
import logging
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from aislewright.model.errors import InputError
from aislewright.search.problem import Outcome, Trial


class Checkpoint:
    """One line for each batch of trials. With no path, it keeps nothing."""

    def __init__(self, path: Path | None, identity: str) -> None:
        """`identity` describes the search. Lines of another search, and a last line that is cut off, are dropped."""
        self._path, self._identity = path, identity
        self._lines = path.read_bytes().splitlines(keepends=True) if path and path.is_file() else []
        self._next = 0

    def _key(self, trials: Sequence[Trial]) -> str:
        described = [(trial.candidate.name, trial.candidate.values, trial.fidelity) for trial in trials]
        return hashlib.sha256(repr((self._identity, described)).encode()).hexdigest()[:16]

    def room(self) -> int | None:
        """Return how many trials the workers had room for in the next batch, or None where the journal ends."""
        with suppress(LookupError, TypeError, ValueError):
            return int(json.loads(self._lines[self._next])[3]) if self._next else None
        return None

    def replay(self, trials: Sequence[Trial]) -> tuple[list[Outcome], float] | None:
        """Return the scores that these trials had, and the time then; or None from the point where the journal ends."""
        if self._next < len(self._lines) and self._lines[self._next].endswith(b"\n"):
            with suppress(TypeError, ValueError):
                key, seconds, scores, *_ = json.loads(self._lines[self._next])
                if key == self._key(trials):
                    self._next += 1
                    if self._next == 1:
                        logging.getLogger("aislewright").info("Resuming the search from %s.", self._path)
                    return [(float(cost), float(early), int(held)) for cost, early, held in scores], float(seconds)
        if self._lines:
            self._append(b"", keep=sum(map(len, self._lines[: self._next])))
            self._lines = []
        return None

    def save(self, trials: Sequence[Trial], scores: Sequence[Outcome], seconds: float, room: int) -> None:
        """Add a batch to the journal."""
        if self._path:
            self._append(json.dumps([self._key(trials), seconds, scores, room]).encode() + b"\n")

    def discard(self) -> None:
        """Remove the journal of a search that has ended."""
        if self._path:
            self._path.unlink(missing_ok=True)

    def _append(self, line: bytes, keep: int | None = None) -> None:
        assert self._path
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("ab") as journal:
                journal.truncate(keep)
                journal.write(line)
        except OSError as error:
            raise InputError(
                f"{self._path}: cannot be written ({error.strerror}); choose another folder or make room."
            ) from None
