// The dialog in which an import is put right with the mouse. Points are [x, y] in metres, with y up.

import { $, $$, fill, html, svg } from "./dom.js";
import { dot, line } from "./plan.js";
import { act, get, inTurn, onState, state, tell } from "./store.js";

const HINTS = {
  room: "Click a room to add it to the shaded floor, or to take it out.",
  role: "Click a shape to make it:",
  window: "Drag a window around one building.",
  scale: "Click two points, then type how far apart they really are.",
};
const LEAST_DRAG = 4; // pixels
const SNAP = 8; // pixels
const dialog = $("#correct-dialog");
const sheet = $("#sheet");
const now = { tool: "room", ends: [], bounds: "", corners: [], press: null, revision: 0 };

const ghost = (...shapes) => $("#sheet-ghost").replaceChildren(...shapes);
const toScreen = () => $("#sheet-world").getScreenCTM();

function pointAt({ clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toScreen().inverse());
  return [x, y];
}

/** The nearest corner of the drawing, if one is under the pointer, or else the point itself. */
function snapped([x, y]) {
  let [best, reach] = [[x, y], SNAP / toScreen().a];
  for (const corner of now.corners) {
    const apart = Math.hypot(corner[0] - x, corner[1] - y);
    if (apart < reach) [best, reach] = [corner, apart];
  }
  return best;
}

function useTool(tool) {
  Object.assign(now, { tool, ends: [] });
  for (const button of $$("[data-correct]")) button.setAttribute("aria-pressed", button.dataset.correct === tool);
  for (const control of $$("[data-for]")) control.hidden = control.dataset.for !== tool;
  $("#correct-hint").textContent = HINTS[tool];
  showEnds();
}

function showEnds() {
  const { ends } = now;
  const { distance } = $("#scale-form");
  const marks = ends.map((end) => dot(end, { class: "stop" }));
  ghost(...(ends.length === 2 ? [line(ends, { class: "stroke" })] : []), ...marks);
  for (const control of $("#scale-form").elements) control.disabled = ends.length < 2;
  if (ends.length < 2) distance.value = "";
  distance.placeholder = `such as 30 ${state.units}`;
  if (ends.length === 2) distance.focus();
}

function readingButton({ summary, path }, reading) {
  const show = () => ghost(svg("path", { class: "rival", d: path }));
  const events = { mouseenter: show, focus: show, mouseleave: showEnds, click: () => act("pick_reading", { reading }) };
  return html("button", events, `${reading ? "Take" : "Keep"} ${summary}`);
}

function draw({ bounds, hall, roles, windowed, readings }) {
  const marks = roles.map(({ colour, path }) => svg("path", { d: path, stroke: colour }));
  $("#sheet-marks").replaceChildren(svg("path", { class: "hall", d: hall }), ...marks);
  const key = ({ name, colour }) =>
    html("span", {}, svg("svg", { width: 14, height: 4 }, svg("rect", { width: 14, height: 4, fill: colour })), name);
  $("#sheet-legend").replaceChildren(...roles.map(key));
  fill($("#readings"), [...(readings.length ? ["Two readings are close:"] : []), ...readings.map(readingButton)]);
  $("#whole-sheet").disabled = !windowed;
  const points = roles.flatMap(({ path }) => path.split(/[ML]/).slice(1));
  now.corners = points.map((point) => point.split(" ").map(Number));
  if (String(bounds) !== now.bounds) {
    const [[left, bottom], [right, top]] = bounds;
    const margin = 0.05 * Math.max(right - left, top - bottom);
    sheet.setAttribute("viewBox", [left - margin, -top - margin, right - left + 2 * margin, top - bottom + 2 * margin]);
  }
  now.bounds = String(bounds);
  useTool(now.tool);
}

function update() {
  if (!dialog.open) return;
  now.revision = state.revision;
  const facts = state.plan.rows.filter(([name]) => /^(Drawing unit|Floor|Racks)/.test(name));
  $("#sheet-facts").textContent = facts.map((row) => row.join(": ")).join(" · ");
  $("#correct-undo").ariaDisabled = !state.can_undo;
  inTurn(async () => draw(await get("sheet"))).catch((error) => tell(error.message));
}

const CLICKS = {
  room: (point) => act("toggle_room", { point }),
  role(point) {
    const { role, alike } = $("#role-form").elements;
    act("set_role", { point, role: role.value, alike: alike.checked });
  },
  scale(point) {
    now.ends = now.ends.length === 1 ? [...now.ends, snapped(point)] : [snapped(point)];
    showEnds();
  },
};

sheet.onpointerdown = (event) => {
  now.press = { event, point: pointAt(event), framing: now.tool === "window" && !event.button };
  sheet.setPointerCapture(event.pointerId);
};

sheet.onpointermove = (event) => {
  const { press } = now;
  if (!press) return;
  press.dragged ||= Math.hypot(event.clientX - press.event.clientX, event.clientY - press.event.clientY) >= LEAST_DRAG;
  if (!press.dragged) return;
  const [[x0, y0], [x1, y1]] = [press.point, pointAt(event)];
  if (press.framing) return ghost(svg("path", { class: "stroke", d: `M${x0} ${y0}H${x1}V${y1}H${x0}Z` }));
  sheet.viewBox.baseVal.x += x0 - x1;
  sheet.viewBox.baseVal.y -= y0 - y1;
};

sheet.onpointerup = (event) => {
  const { press } = now;
  now.press = null;
  if (press?.dragged && press.framing) act("set_window", { corners: [press.point, pointAt(event)] });
  else if (press && !press.dragged && !event.button) CLICKS[now.tool]?.(press.point);
};
sheet.onpointercancel = () => (now.press = null);

sheet.addEventListener("wheel", (event) => {
  event.preventDefault();
  const [x, y] = pointAt(event);
  const grown = Math.exp(event.deltaY * (event.deltaMode ? 0.05 : 0.0015));
  const box = sheet.viewBox.baseVal;
  const corner = [x + (box.x - x) * grown, -y + (box.y + y) * grown];
  sheet.setAttribute("viewBox", [...corner, box.width * grown, box.height * grown]);
});

for (const button of $$("[data-correct]")) button.onclick = () => useTool(button.dataset.correct);
$("#scale-form").onsubmit = ({ target }) => act("set_scale", { ends: now.ends, distance: target.distance.value }, target);
$("#whole-sheet").onclick = () => act("set_window");
$("#correct-undo").onclick = () => act("undo");
$("#open-correct").onclick = () => {
  now.bounds = "";
  dialog.showModal();
  tell();
  update();
};
onState(() => state.plan && state.revision !== now.revision && update());
