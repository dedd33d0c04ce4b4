"""The user's work: the project as it is and as it was, saved after every step, and the search if one is running."""

import re
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from aislewright.formats.project.file import PROJECT_FILE, Project, read_project, write_project
from aislewright.formats.project.folder import OWN_FILES
from aislewright.formats.project.opened import OpenProject
from aislewright.model.errors import AislewrightError, InputError
from aislewright.search.appraisal import Appraisal
from aislewright.studio import folders
from aislewright.studio.searching import UNEXPECTED, BackgroundSearch
from aislewright.studio.wording import for_the_page

Step = Callable[[OpenProject], OpenProject]

_MOST_STEPS = 100
_SECONDS_TO_STOP = 5.0


class Workbench:
    """Holds everything, so that the page holds nothing. A change that fails leaves it as it was."""

    def __init__(self, workers: int | None = None, samples: Sequence[Path] = ()) -> None:
        self._workers, self.samples = workers, {file.name: file for file in samples}
        self.appraisal = Appraisal(OpenProject.of(Project()))
        self.past: list[OpenProject] = []
        self.future: list[OpenProject] = []
        self.notes: list[str] = []
        """What the last step has to say."""
        self.visited: set[Path] = set()
        """The folders that have been worked in."""
        self.revision = 0
        """Counts the changes, so that a second tab can tell that it is behind."""
        self.search: BackgroundSearch | None = None
        self.search_fault = ""
        self.lock = threading.RLock()
        self._on_disk: bytes | None = None
        self._scratch = tempfile.TemporaryDirectory(prefix="aislewright-", ignore_cleanup_errors=True)

    @property
    def opened(self) -> OpenProject:
        """The project as it is now."""
        return self.appraisal.opened

    @property
    def units(self) -> str:
        """The unit in which lengths are shown and typed."""
        return self.opened.project.units

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """Yield an empty folder, which is removed afterwards."""
        with tempfile.TemporaryDirectory(dir=self._scratch.name, ignore_cleanup_errors=True) as folder:
            yield Path(folder)

    def plain(self, message: str) -> str:
        """Return a message in the page's words, with all files called by their names."""
        source = self.opened.project.source
        places = [rf"{re.escape(str(folder))}[\\/][^\\/]+" for folder in (Path(self._scratch.name), folders.home())]
        places += [re.escape(str(source.parent))] if source else []
        inside = rf"(?:{'|'.join(places)})[\\/](?:{OWN_FILES}[\\/](?:\d+[\\/])?)?"
        return for_the_page(re.sub(inside, "", message))

    def say(self, *notes: str) -> None:
        """Tell the user something about the step that is being taken."""
        self.notes += filter(None, notes)

    def load(self, folder: Path | None) -> None:
        """Work on the project of a folder, which may have none yet; or without a folder, on nothing.

        The project's edits can be undone one by one.
        """
        with self._idle():
            file = folder and folder.resolve() / PROJECT_FILE
            project = read_project(file) if file and file.exists() else Project(units=self.units, source=file)
            opened = OpenProject.of(project)
            self.appraisal, self._on_disk = self._shown(opened), _bytes_in(file)
            self.visited |= {file.parent} if file else set()
            counts = range(len(project.edits))[-_MOST_STEPS:]
            self.past, self.future = [opened.changed(edits=project.edits[:count], show="") for count in counts], []

    def change(self, step: Step) -> None:
        """Take a step that can be undone."""
        with self._idle():
            self._refuse_to_overwrite()
            before, after = self.opened, step(self.opened)
            if after.project == before.project and after.project.source == before.project.source:
                return
            self._take(after)
            self.past[:] = [*self.past[1 - _MOST_STEPS :], before]
            self.future.clear()

    def set_units(self, units: str) -> None:
        """Show lengths in another unit. That is no step."""
        with self.lock:
            self._refuse_to_overwrite()
            self._take(self.opened.changed(units=units))
            self.revision += 1

    def undo(self) -> None:
        """Go back one step."""
        self._travel(self.past, self.future)

    def redo(self) -> None:
        """Take an undone step again."""
        self._travel(self.future, self.past)

    def start_search(self, prepare: Step) -> None:
        """Search the project that `prepare` makes of this one. That becomes a step once the search has ended."""
        with self._idle():
            self.search = BackgroundSearch(prepare(self.opened), self._workers, self._end_search)
            self.search.thread.start()

    def stop_search(self) -> None:
        """Ask the search to end with the best that it has."""
        if search := self.search:
            search.stopping.set()

    def close(self) -> None:
        """End any search, and remove the files on their way in and out."""
        if search := self.search:
            search.stopping.set()
            search.thread.join(_SECONDS_TO_STOP)
        self._scratch.cleanup()

    @contextmanager
    def _idle(self) -> Iterator[None]:
        """Hold the lock for a change, or raise InputError if a search is running."""
        with self.lock:
            if self.search:
                raise InputError("A search is running; stop it, or wait for it to end.")
            self.search_fault, self.notes = "", []
            try:
                yield
            except BaseException:
                self.notes = []
                raise
            self.revision += 1

    def _refuse_to_overwrite(self) -> None:
        """If another program has changed the project's file, show what that says instead of taking a step."""
        source = self.opened.project.source
        if source and _bytes_in(source) not in (self._on_disk, None):
            self.load(source.parent)
            raise InputError("The project was changed by another program, and is shown as it is now; try again.")

    def _shown(self, opened: OpenProject) -> Appraisal:
        """Return the appraisal of a project. One that cannot be shown has to fail here, before it is saved."""
        appraisal = self.appraisal.of_next(opened)
        if opened.project.plan is not None:
            _ = opened.plan.drawn, opened.search, opened.layout_of(opened.project.shown)
            with suppress(AislewrightError):  # a layout that cannot be measured yet can still be shown and mended
                _ = appraisal.options
        return appraisal

    def _take(self, opened: OpenProject) -> None:
        """Make a project the current one, and save it."""
        project = opened.project
        appraisal = self._shown(opened)
        if project.source and (project.plan or len(project.files) > 1 or project.source.exists()):
            write_project(project, project.source)
        self.appraisal, self._on_disk = appraisal, _bytes_in(project.source)

    def _travel(self, source: list[OpenProject], target: list[OpenProject]) -> None:
        """Show the last project of `source`, if there is one, and put the current one on `target`."""
        with self._idle():
            self._refuse_to_overwrite()
            if source:
                current = self.opened
                self._take(source[-1].changed(units=self.units))
                source.pop()
                target.append(current)

    def _end_search(self, outcome: OpenProject | str) -> None:
        with self.lock:
            self.search = None
            self.revision += 1
            if isinstance(outcome, str):
                self.search_fault = outcome
                return
            try:
                self.change(lambda _: self._advised(outcome.changed(units=self.units)))
            except AislewrightError as error:
                self.search_fault = str(error)
            except Exception:
                self.search_fault = UNEXPECTED
                raise

    def _advised(self, opened: OpenProject) -> OpenProject:
        """Return a project with its recommended option on show."""
        appraisal = self.appraisal.of_next(opened)
        advised = next(key for key, option in appraisal.options.items() if option.recommended)
        if self.opened.project.search:
            self.say("These options take the place of the earlier search's. Undo brings those back.")
        self.appraisal = appraisal.of_next(self.opened)  # so that nothing is measured twice
        return opened.changed(show=advised)


def _bytes_in(file: Path | None) -> bytes | None:
    try:
        return file.read_bytes() if file else None
    except OSError:
        return None
