"""Lets in only the page that the studio opened."""

import secrets
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.wrappers import Response

_OWN_HOSTS = ("127.0.0.1", "localhost")


class Guard:
    """Serves an application under a secret first part of the path.

    A cookie would not do, since browsers send it to every port of this machine.
    """

    def __init__(self, application: WSGIApplication) -> None:
        self._application, self.token = application, secrets.token_urlsafe(24)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """Refuse a request, or pass it on without the token."""
        token, slash, path = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if reason := self._refusal(environ, token):
            return Response(reason, 403, mimetype="text/plain")(environ, start_response)
        environ.update(SCRIPT_NAME=f"/{token}", PATH_INFO=slash + path)
        return self._application(environ, start_response)

    def _refusal(self, environ: WSGIEnvironment, token: str) -> str:
        """Return why a request is refused, or an empty string if it is let in."""
        host = environ.get("HTTP_HOST", "")
        if host.rsplit(":", 1)[0] not in _OWN_HOSTS:  # another site's name that has been pointed at this machine
            return "The studio answers only at 127.0.0.1; open the address that it printed."
        if environ.get("HTTP_ORIGIN", f"http://{host}") != f"http://{host}":
            return "The studio does not answer the pages of other sites."
        if not secrets.compare_digest(token.encode(), self.token.encode()):
            return "This address is not complete, or is that of an earlier studio; open the one in the terminal."
        return ""
