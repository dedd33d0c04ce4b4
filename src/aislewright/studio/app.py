"""The studio's addresses."""

import inspect
import logging
import mimetypes
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from flask import Blueprint, Flask, Response, current_app, jsonify, render_template, request
from werkzeug.exceptions import BadRequest, HTTPException, NotFound, RequestEntityTooLarge

from aislewright.formats.kinds import kinds_of
from aislewright.formats.project.folder import files_in
from aislewright.model.errors import AislewrightError, InputError
from aislewright.model.files import writing
from aislewright.render import style
from aislewright.render.scene.page import viewer_part
from aislewright.search.appraisal import Appraisal
from aislewright.studio import downloads, shifts, walks
from aislewright.studio.actions import ACTIONS
from aislewright.studio.drops import RefusedFileError, take_files
from aislewright.studio.folders import safe_name, unused_name
from aislewright.studio.options import fault_of
from aislewright.studio.packing import unzipped
from aislewright.studio.places import in_design
from aislewright.studio.searching import UNEXPECTED
from aislewright.studio.sheet import sheet_of
from aislewright.studio.state import catalogue, progress_of, state_of
from aislewright.studio.tables import tables_of
from aislewright.studio.wording import FieldError, fields_in
from aislewright.studio.work_lists import work_of
from aislewright.studio.workbench import Workbench
from aislewright.study.shift import Shift

LARGEST_UPLOAD = 200_000_000
_PAGE_POLICY = "default-src 'self'; img-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
_SCENE_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; "
_SCENE_POLICY += "frame-ancestors 'self'; sandbox allow-scripts"

routes = Blueprint("studio", __name__)


def create_app(bench: Workbench, largest_upload: int = LARGEST_UPLOAD) -> Flask:
    """Return the Flask application for one workbench."""
    mimetypes.add_type("text/javascript", ".js")  # the registry of Windows may say otherwise
    app = Flask(__name__)
    app.config.update(BENCH=bench, MAX_CONTENT_LENGTH=largest_upload)
    app.register_blueprint(routes)
    return app


def _bench() -> Workbench:
    return current_app.config["BENCH"]


@routes.get("/")
def page() -> str:
    """Return the studio's page."""
    controls = viewer_part("controls.html")
    return render_template(
        "studio.html", **catalogue(), controls=controls, largest=current_app.config["MAX_CONTENT_LENGTH"]
    )


@routes.get("/colours.css")
def colours() -> Response:
    """Return the colours that all of Aislewright's pictures share, as CSS variables."""
    named = {"floor": style.FLOOR, "rack": style.RACK, "fixed": style.FIXED_RACK, "depot": style.DEPOT}
    named |= {"pick": style.PICK_AISLE, "cross": style.CROSS_AISLE, "tour": style.TOUR, "ink": style.INK}
    named |= {"dock": style.DOCK, "removed": style.REMOVED, "added": style.ADDED, "tunnel": style.ALTERED}
    named["first"] = style.FIRST_BAY
    rules = "".join(f"--{name}: {colour}; " for name, colour in (named | style.OBSTACLES | style.PICKERS).items())
    return Response(f":root {{ {rules}}}", mimetype="text/css")


@routes.get("/state")
def state() -> Response:
    """Return everything that the page shows, as JSON."""
    return jsonify(state_of(_bench()))


@routes.post("/do/<name>")
def act(name: str) -> Response:
    """Take an action, and return the new state."""
    if name not in ACTIONS:
        raise NotFound
    try:
        call = inspect.signature(ACTIONS[name]).bind(_bench(), **request.get_json())
    except TypeError:
        raise BadRequest from None
    ACTIONS[name](*call.args, **call.kwargs)
    return state()


@routes.post("/upload/files")
def upload_files(kind: str | None = None) -> Response:
    """Use dropped files, each as what it is. If one cannot be read and others can, `refused` says which and why."""
    with _received() as files:
        refusal = take_files(_bench(), files, kind, request.form)
    return jsonify(state_of(_bench()) | {"refused": refusal and _fault(refusal)})


@routes.post("/upload/plan")
def upload_plan() -> Response:
    """Open a plan. A Shapefile comes with its companions."""
    return upload_files("plan")


@routes.post("/upload/orders")
def upload_orders() -> Response:
    """Open a file of orders."""
    return upload_files("orders")


@routes.post("/upload/<any(stock, bins):kind>")
def upload_list(kind: str) -> Response:
    """Open a stock list for the orders, or a bin list for the drawing."""
    return upload_files(kind)


@routes.post("/upload/kinds")
def upload_kinds() -> Response:
    """Return what a table can be read as. It is not kept."""
    with _received() as files:
        return jsonify(kinds_of(files[0]))


@contextmanager
def _received() -> Iterator[list[Path]]:
    """Yield the request's files, side by side under their own names. Those of one name are told apart by a number."""
    if not (uploads := request.files.getlist("file")):
        raise InputError("No file arrived; choose one, or drop it on the page.")
    with _bench().scratch() as folder:
        files, of_a_folder = [], False
        for upload in uploads:
            *folders, name = map(safe_name, (upload.filename or "").split("/"))
            file = folder.joinpath(*folders[1:], name)  # a dropped folder's own name comes first
            files.append(unused_name(file.parent, file.stem, file.suffix) if file.exists() else file)
            of_a_folder |= bool(folders)
            with writing(files[-1]):
                file.parent.mkdir(parents=True, exist_ok=True)
                upload.save(files[-1])
        files = files_in(folder) if of_a_folder else files
        yield [own for file in files for own in unzipped(file)]


@routes.get("/tables")
def tables() -> Response:
    """Return the project's files, how they fit together, and the columns to choose from."""
    return jsonify(tables_of(_bench()))


@routes.get("/revision")
def revision() -> Response:
    """Return the count of changes, by which a tab can tell that another has made one."""
    return jsonify(_bench().revision)


@routes.get("/work-lists")
def work_lists() -> Response:
    """Return what the work lists of the option on show buy."""
    return jsonify(work_of(_measured()))


def _measured() -> Appraisal:
    """Return the appraisal, or raise InputError with the reason that it has no figures."""
    appraisal = _bench().appraisal
    if fault := fault_of(appraisal):
        raise InputError(fault)
    return appraisal


@routes.get("/progress")
def progress() -> Response:
    """Return how far the search is, or null once it has ended."""
    search = _bench().search
    return jsonify(progress_of(search, request.args.get("seen", 0, int)) if search else None)


@routes.get("/tour")
def tour() -> Response:
    """Return an order's tour."""
    order, step = request.args.get("order", "").strip(), request.args.get("step", 0, int)
    return jsonify(walks.tour(_measured(), order, step))


@routes.get("/walk")
def walk() -> Response:
    """Return the shortest walk between two points."""
    opened = _bench().opened
    return jsonify(walks.walk(opened, np.array([in_design(opened.plan, request.args[end]) for end in ("from", "to")])))


@routes.get("/shift")
def shift() -> Response:
    """Return a shift of many pickers in the layout on show."""
    return jsonify(shifts.page_values(_measured(), _shift()))


def _shift() -> Shift:
    return shifts.shift_in(_measured(), request.args.get("pickers", ""), request.args.get("depot_time", ""))


@routes.get("/replay.js")
def replay() -> Response:
    """Return the 3D page's player of shifts, as a module."""
    return Response(f"{viewer_part('replay.js')}\nexport {{ play }};\n", mimetype="text/javascript")


@routes.get("/scene")
def scene() -> Response:
    """Return the 3D view, which the page shows in a frame."""
    played = _shift() if "pickers" in request.args else None
    content = downloads.scene_page(_bench(), request.args.get("colour", "plain"), request.args.get("order", ""), played)
    return Response(content, mimetype="text/html", headers={"Content-Security-Policy": _SCENE_POLICY})


@routes.get("/preview")
def preview() -> Response:
    """Return a picture of the role that each mark of the drawing was given."""
    return Response(downloads.preview(_bench()), mimetype="image/png")


@routes.get("/sheet")
def sheet() -> Response:
    """Return the drawing's lines by role, on which it is corrected."""
    return jsonify(sheet_of(_bench().opened.plan))


@routes.get("/download/<name>")
def download(name: str) -> Response:
    """Return a file as an attachment."""
    headers = {"Content-Disposition": "attachment"}
    return Response(downloads.download(_bench(), name), mimetype="application/octet-stream", headers=headers)


@routes.after_app_request
def _protected(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _PAGE_POLICY)
    response.headers.update(
        {"Cache-Control": "no-store", "Referrer-Policy": "same-origin", "X-Content-Type-Options": "nosniff"}
    )
    return response


def _fault(error: AislewrightError) -> dict[str, Any]:
    """Return a refusal for the page: its `error`, the `field` that it is about, and any `file` with its `kind`."""
    fields = [error.field] if isinstance(error, FieldError) else fields_in(str(error))
    about = (
        {"file": error.name, "kind": error.kind, "table": error.table} if isinstance(error, RefusedFileError) else {}
    )
    return {"error": _bench().plain(str(error)), "field": next(iter(fields), None), **about}


@routes.app_errorhandler(Exception)
def _explained(error: Exception) -> tuple[Response, int]:
    """Return any fault as (one line of JSON for the page, HTTP status)."""
    if isinstance(error, AislewrightError):
        return jsonify(_fault(error)), 400
    if isinstance(error, RequestEntityTooLarge):
        most = current_app.config["MAX_CONTENT_LENGTH"] / 1e6
        return jsonify(
            error=f"An upload may be {most:g} MB at most; start the studio on the folder of a larger file."
        ), 413
    if isinstance(error, HTTPException):
        return jsonify(error=f"{error.name}; reload the page."), error.code or 500
    logging.getLogger(__name__).error("A request failed.", exc_info=error)
    return jsonify(error=UNEXPECTED), 500
