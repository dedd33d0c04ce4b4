"""The studio's addresses."""

import inspect
import logging
import mimetypes
from typing import Any

from flask import Blueprint, Flask, Response, current_app, jsonify, render_template, request
from werkzeug.exceptions import BadRequest, HTTPException, NotFound, RequestEntityTooLarge

from aislewright.formats.kinds import kinds_of
from aislewright.model import registry
from aislewright.model.errors import AislewrightError
from aislewright.render import style
from aislewright.render.scene.page import viewer_part
from aislewright.studio import files, shifts, walks
from aislewright.studio.actions import ACTIONS, points_in
from aislewright.studio.exports import column_options, use_bins, use_stock
from aislewright.studio.inputs import Orders, PlanFile
from aislewright.studio.searching import UNEXPECTED
from aislewright.studio.sheet import sheet_of
from aislewright.studio.state import catalogue, progress_of, state_of
from aislewright.studio.work_lists import work_of
from aislewright.studio.workbench import Workbench
from aislewright.study.shift import Shift
from aislewright.survey.choices import Choices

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


@routes.post("/upload/plan")
def upload_plan() -> Response:
    """Open a plan. A Shapefile comes with its companions."""
    form = request.form
    rules = [rule.strip() for rule in form.get("layers", "").splitlines() if rule.strip()]
    choices = Choices.parse(form.get("drawing_units"), rules, window=form.get("window", "").strip())
    with files.received(_bench(), request.files.getlist("file")) as saved:
        plan = next((file for file in saved if file.suffix.lower() in registry.names("reader")), saved[0])
        _bench().open(PlanFile.read(plan, choices))
    return state()


@routes.post("/upload/orders")
def upload_orders() -> Response:
    """Open a file of orders."""
    with files.received(_bench(), request.files.getlist("file")[:1]) as saved:
        _bench().take(Orders.read(saved[0], column_options(request.form)))
    return state()


@routes.post("/upload/<any(stock, bins):kind>")
def upload_list(kind: str) -> Response:
    """Open a stock list for the orders, or a bin list for the drawing."""
    with files.received(_bench(), request.files.getlist("file")[:1]) as saved:
        (use_stock if kind == "stock" else use_bins)(_bench(), saved[0])
    return state()


@routes.post("/upload/kinds")
def upload_kinds() -> Response:
    """Return what a dropped table can be read as. It is not kept."""
    with files.received(_bench(), request.files.getlist("file")[:1]) as saved:
        kinds = kinds_of(saved[0])
        saved[0].unlink()
    return jsonify(kinds)


@routes.get("/work-lists")
def work_lists() -> Response:
    """Return what the moves and the walk sequence buy."""
    return jsonify(work_of(_bench().current, _bench().units))


@routes.get("/progress")
def progress() -> Response:
    """Return how far the search is, or null once it has ended."""
    search = _bench().search
    return jsonify(progress_of(search, request.args.get("seen", 0, int)) if search else None)


@routes.get("/tour")
def tour() -> Response:
    """Return an order's tour."""
    order, step = request.args.get("order", "").strip(), request.args.get("step", 0, int)
    return jsonify(walks.tour(_bench().current, _bench().units, order, step))


@routes.get("/walk")
def walk() -> Response:
    """Return the shortest walk between two points."""
    draft = _bench().current
    ends: list[Any] = [request.args["from"], request.args["to"]]
    return jsonify(walks.walk(draft, _bench().units, points_in(draft, ends)))


@routes.get("/shift")
def shift() -> Response:
    """Return a shift of many pickers in the layout on show."""
    return jsonify(shifts.page_values(_bench().current, _shift()))


def _shift() -> Shift:
    return shifts.shift_in(_bench().current, request.args.get("pickers", ""), request.args.get("depot_time", ""))


@routes.get("/replay.js")
def replay() -> Response:
    """Return the 3D page's player of shifts, as a module."""
    return Response(f"{viewer_part('replay.js')}\nexport {{ play }};\n", mimetype="text/javascript")


@routes.get("/scene")
def scene() -> Response:
    """Return the 3D view, which the page shows in a frame."""
    played = _shift() if "pickers" in request.args else None
    content = files.scene_page(_bench(), request.args.get("colour", "plain"), request.args.get("order", ""), played)
    return Response(content, mimetype="text/html", headers={"Content-Security-Policy": _SCENE_POLICY})


@routes.get("/preview")
def preview() -> Response:
    """Return a picture of the role that each mark of the drawing was given."""
    return Response(files.preview(_bench()), mimetype="image/png")


@routes.get("/sheet")
def sheet() -> Response:
    """Return the drawing's lines by role, on which it is corrected."""
    return jsonify(sheet_of(_bench().current.plan))


@routes.get("/download/<name>")
def download(name: str) -> Response:
    """Return a file as an attachment."""
    headers = {"Content-Disposition": "attachment"}
    return Response(files.download(_bench(), name), mimetype="application/octet-stream", headers=headers)


@routes.after_app_request
def _protected(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _PAGE_POLICY)
    response.headers.update(
        {"Cache-Control": "no-store", "Referrer-Policy": "same-origin", "X-Content-Type-Options": "nosniff"}
    )
    return response


@routes.app_errorhandler(Exception)
def _explained(error: Exception) -> tuple[Response, int]:
    """Return any fault as (one line of JSON for the page, HTTP status)."""
    if isinstance(error, AislewrightError):
        return jsonify(error=_bench().plain(str(error))), 400
    if isinstance(error, RequestEntityTooLarge):
        most = current_app.config["MAX_CONTENT_LENGTH"] / 1e6
        return jsonify(error=f"An upload may be {most:g} MB at most; name a larger file on the command line."), 413
    if isinstance(error, HTTPException):
        return jsonify(error=f"{error.name}; reload the page."), error.code or 500
    logging.getLogger(__name__).error("A request failed.", exc_info=error)
    return jsonify(error=UNEXPECTED), 500
