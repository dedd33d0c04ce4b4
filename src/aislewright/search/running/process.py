"""A second Python process that applies one function to whatever it is sent.

The pools of `multiprocessing` would run the user's script again in each process unless it guards its main code, and
they outlive a parent that is killed. This one starts from a module of ours, and ends when its pipe does.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

_START = "import sys; sys.path[:] = sys.argv[1:]; from aislewright.search.running.process import serve; serve()"


class WorkerError(Exception):
    """The process gave no answer. Whatever went wrong in it, the caller can do the work itself."""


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

    def ask(self, message: Any) -> Any:
        """Send the function first, and from then on what to apply it to."""
        assert self._process.stdin
        assert self._process.stdout
        try:
            self._process.stdin.write(pickle.dumps(message))
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (AttributeError, EOFError, OSError, TypeError, ValueError, pickle.PickleError) as error:
            raise WorkerError from error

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
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # whatever a library prints must not get among the answers
        function: Callable[[Any], Any] = pickle.load(sys.stdin.buffer)
        answer = None
        while True:
            pickle.dump(answer, answers)
            answers.flush()
            answer = function(pickle.load(sys.stdin.buffer))
