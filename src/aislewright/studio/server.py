"""The studio on a port of this machine."""

import socket
import threading
from types import TracebackType
from typing import Any, Self

from werkzeug.serving import WSGIRequestHandler, make_server

from aislewright.model.errors import InputError
from aislewright.studio.app import LARGEST_UPLOAD, create_app
from aislewright.studio.guard import Guard
from aislewright.studio.workbench import Workbench

_LOOPBACK = "127.0.0.1"
_SECONDS_BETWEEN_CHECKS = 0.1


class _Quiet(WSGIRequestHandler):
    def log(self, *_: Any) -> None:
        """Keep requests, and the token in them, out of the terminal."""


class Studio:
    """Serves a workbench at `url`, for as long as its `with` block lasts."""

    def __init__(self, bench: Workbench, port: int = 0, largest_upload: int = LARGEST_UPLOAD) -> None:
        """Port 0 is any that is free."""
        guard = Guard(create_app(bench, largest_upload))
        try:
            listener = socket.create_server((_LOOPBACK, port))  # given only a port, Werkzeug exits if it is taken
        except OSError:
            raise InputError(f"Port {port} is taken or not allowed; give another --port, or leave it out.") from None
        with listener:
            self.address: tuple[str, int] = listener.getsockname()
            self._server = make_server(
                _LOOPBACK, self.address[1], guard, threaded=True, request_handler=_Quiet, fd=listener.fileno()
            )
        self.url = f"http://{_LOOPBACK}:{self.address[1]}/{guard.token}/"
        self._thread = threading.Thread(target=self._server.serve_forever, args=[_SECONDS_BETWEEN_CHECKS], daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._server.shutdown()
        self._thread.join()

    def wait(self) -> None:
        """Return when the server has ended. Ctrl-C gets through, on Windows too."""
        while self._thread.is_alive():
            self._thread.join(_SECONDS_BETWEEN_CHECKS)
