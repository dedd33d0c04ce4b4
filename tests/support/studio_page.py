"""The studio as its page uses it, without a browser."""

import io
import time
from contextlib import closing, contextmanager

from aislewright.cli.installation import sample_files
from aislewright.studio import Workbench
from aislewright.studio.app import create_app


@contextmanager
def studio_page(folder=None):
    """A new studio, on the project of a folder if one is given."""
    with closing(Workbench(workers=1, samples=sample_files())) as bench:
        if folder:
            bench.load(folder)
        yield Page(bench)


class Page:
    def __init__(self, bench):
        self.bench, self.client = bench, create_app(bench).test_client()

    def get(self, address, **query):
        return self.client.get(address, query_string=query)

    @property
    def state(self):
        return self.get("/state").json

    @property
    def design(self):
        return self.bench.opened.design

    @property
    def folder(self):
        return self.bench.opened.project.source.parent

    def ask(self, action, /, **values):
        """The answer to an action, which is a state or a refusal that has changed nothing."""
        before, response = self.bench.opened, self.client.post(f"/do/{action}", json=values)
        assert response.status_code == 200 or (response.status_code == 400 and self.bench.opened is before)
        return response.json

    def do(self, action, /, **values):
        state = self.ask(action, **values)
        assert "error" not in state, state
        return state

    def refused(self, action, /, **values):
        return self.ask(action, **values)["error"]

    def upload(self, kind, name, content, **fields):
        return self.send(kind, [(name, content)], **fields)

    def drop(self, *paths):
        return self.send("files", [(path.name, path.read_bytes()) for path in paths])

    def send(self, kind, files, **fields):
        data = {"file": [(io.BytesIO(content), name) for name, content in files], **fields}
        with closing(self.client.post(f"/upload/{kind}", data=data)) as sent:
            sent.request.input_stream.close()
            return sent.json

    def search(self, **fields):
        self.do("search", **{"limit_unit": "layouts", **fields})
        return self.after_the_search()

    def after_the_search(self):
        deadline = time.monotonic() + 300
        while self.get("/progress").json is not None:
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return self.state


def lasting(state):
    """A state without what belongs to the last step alone."""
    return {
        key: value
        for key, value in state.items()
        if key not in ("revision", "notes", "can_undo", "can_redo", "refused")
    }
