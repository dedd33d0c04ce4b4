"""A second Python process that applies one function to whatever it is sent.

The pools of `multiprocessing` would run the user's script again in each process unless it guards its main code, and
they outlive a parent that is killed. This one starts from a module of ours, and ends when its pipe does.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from aislewright.model.machine import collect_seldom

_START = "import sys; sys.path[:] = sys.argv[1:]; from aislewright.model.process import serve; serve()"


class WorkerError(Exception):
    """The process gave no answer. Whatever went wrong in it, the caller can do the work itself."""


class _Adopt(NamedTuple):
    function: Callable[[Any], Any]


@contextmanager
def _answering() -> Iterator[None]:
    try:
        yield
    except (AttributeError, EOFError, OSError, TypeError, ValueError, pickle.PickleError) as error:
        raise WorkerError from error


class WorkerProcess:
    """One process. Only one thread at a time may use it."""

    def __init__(self) -> None:
        threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | threads,
            start_new_session=True,  # Ctrl-C is for the parent
        )
        self._unanswered = 0

    def adopt(self, function: Callable[[Any], Any]) -> None:
        """Have it apply this function from now on."""
        self.send(_Adopt(function))

    def send(self, item: Any) -> None:
        """Have it apply its function to an item, without waiting for the result."""
        assert self._process.stdin
        with _answering():
            self._process.stdin.write(pickle.dumps(item))
            self._process.stdin.flush()
        self._unanswered += 1

    def send_packed(self, items: Iterable[Any]) -> None:
        """Send the list of some items' pickles, so that its function can unpack one at a time."""
        with _answering():
            self.send([pickle.dumps(item) for item in items])

    def result(self) -> Any:
        """Wait for all that was sent, and return the result of the last."""
        assert self._process.stdout
        answer = None
        with _answering():
            while self._unanswered:
                answer = pickle.load(self._process.stdout)
                self._unanswered -= 1
        return answer

    def ask(self, item: Any) -> Any:
        """Return its function's result for an item."""
        self.send(item)
        return self.result()

    def stop(self) -> None:
        """End the process, and with it any wait for its answer."""
        self._process.kill()

    def close(self) -> None:
        """Release a stopped process that no thread uses any more."""
        with suppress(OSError), self._process:
            pass


def serve() -> None:
    """Answer on standard output until standard input ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_seldom()
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # whatever a library prints must not get among the answers
        function: Callable[[Any], Any] = repr
        while True:
            message, answer = pickle.load(sys.stdin.buffer), None
            if isinstance(message, _Adopt):
                function = message.function
            else:
                answer = function(message)
            pickle.dump(answer, answers)
            answers.flush()
