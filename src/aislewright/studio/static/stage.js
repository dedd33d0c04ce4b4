// The middle of the page: which view and tool are in use, what is chosen on the plan, and the bar that edits it.

import { $, $$, release, setField, valuesOf } from "./dom.js";
import { drawFindings, drawGhost, drawHandles, drawPicture, drawWalk, line } from "./plan.js";
import { drawShift } from "./shift.js";
import { act, ask, get, inTurn, onState, state, tell } from "./store.js";

const HINTS = {
  select: "Click the racks to turn their aisles. Drag a cross aisle or a depot to move it. Scroll to zoom.",
  aisle: "Drag across the racks. The cross aisle runs on to the nearest aisles; hold Shift for any angle.",
  tunnel: "Click a bay to make it and the one behind it a tunnel. Click a tunnel to close it.",
  "one-way": "Click an aisle to make it one-way, again to turn it around, and once more for both ways.",
  depot: "Click the open floor where tours start and end. Drag a depot to move it.",
  measure: "Click two points to measure the walk between them.",
  unracked: "There are no racks yet. Click the floor and choose an angle, lay out a template, or optimize.",
  chosenAisle: "Drag the cross aisle to move it, or one of its ends to turn it.",
  chosenDepot: "Drag the depot to move it.",
  unmeasured: "There are no tours until this layout can be measured; see the figures.",
  preview: "The plan as it was read, before any change.",
  searching: "The best layout so far. You can edit again when the search has ended.",
};

const ALSO_IN_3D = ["tour", "shift"];

export const stage = { view: "plan", tool: "select", chosen: {}, order: "", ends: [] };

export function useTool(tool) {
  const view = ALSO_IN_3D.includes(tool) && stage.view === "scene" ? "scene" : "plan";
  Object.assign(stage, { tool, view, chosen: {}, ends: [] });
  tell();
  update();
}

export function choose(chosen) {
  stage.chosen = chosen;
  release(angles);
  draw();
}

export function removeChosen() {
  const { aisle, depot } = stage.chosen;
  if ($("#remove").hidden) return;
  choose({});
  if (aisle !== undefined) act("remove_aisle", { aisle });
  else act("set_depots", { depots: state.picture.depots.filter((_, index) => index !== depot) });
}

/** Add a point to measure from or to. A third begins a new measurement. */
export function measureTo(point) {
  stage.ends = stage.ends.length === 1 ? [...stage.ends, point] : [point];
  tell();
  update();
}

function draw() {
  const { view, tool, chosen } = stage;
  const region = state.handles.regions[chosen.region];
  const using = state.searching ? "none" : tool;
  if (!state.searching || !$("#shapes path")) drawPicture(state.picture, chosen.depot);
  drawHandles(state.handles, chosen);
  drawFindings(state.searching ? [] : state.findings.marks);
  drawGhost();
  $("#plan").dataset.using = using;
  $("#plan").toggleAttribute("hidden", view !== "plan");
  $("#plan-footer").hidden = view !== "plan";
  $("#scene").hidden = $("#colour-choice").hidden = view !== "scene";
  $("#preview").hidden = view !== "preview";
  for (const button of $$("#tools button, #views button")) {
    button.setAttribute("aria-pressed", button.dataset.tool === using || button.dataset.view === view);
    button.disabled = state.searching;
  }
  $("#hint").textContent = hint();
  $("#tour-form").hidden = using !== "tour" || Boolean(state.figures.fault);
  $("#shift-form").hidden = using !== "shift" || Boolean(state.figures.fault);
  $("#region-form").hidden = !region;
  $("#remove").hidden = chosen.aisle === undefined && (chosen.depot === undefined || state.picture.depots.length < 2);
  $("#remove").textContent = chosen.aisle === undefined ? "Remove this depot" : "Remove this cross aisle";
  if (region) showAngle(region.angle);
}

function hint() {
  const { view, tool, chosen, ends } = stage;
  if (state.searching) return HINTS.searching;
  if (ALSO_IN_3D.includes(tool) && state.figures.fault) return HINTS.unmeasured;
  if (view !== "plan") return HINTS[view] ?? "";
  if (chosen.region !== undefined || ends.length === 2) return "";
  if (chosen.aisle !== undefined) return HINTS.chosenAisle;
  if (chosen.depot !== undefined) return HINTS.chosenDepot;
  if (ends.length) return "Now click where the walk ends.";
  return (tool === "select" && !state.layout.racked ? HINTS.unracked : HINTS[tool]) ?? "";
}

/** Draw, and fetch whatever the view and the tool show beyond the plan. */
function update(query = {}) {
  draw();
  drawWalk({ stops: stage.ends });
  drawShift();
  inTurn(async () => {
    const { view, tool, ends } = stage;
    const toured = tool === "tour" && !state.figures.fault;
    const crew = tool === "shift" && !state.figures.fault ? valuesOf($("#shift-form")) : null;
    if (crew) {
      const shift = await get("shift", crew);
      if (stage.tool === tool) drawShift(shift, view === "plan");
    } else if (toured) {
      const tour = await get("tour", { order: stage.order, ...query });
      $("#tour-form").order.value = stage.order = tour.order;
      if (stage.tool === tool) drawWalk(tour);
    } else if (ends.length === 2) {
      const walk = await get("walk", { from: ends[0], to: ends[1] });
      if (stage.ends === ends) drawWalk(walk);
    }
    if (view === "scene") await loadScene({ order: toured ? stage.order : "", ...crew });
    if (view === "preview") await loadPreview();
  }).catch((error) => tell(error.message));
}

function loadScene(query) {
  const frame = $("#scene").cloneNode(); // a new frame adds nothing to the browser's history
  frame.src = `scene?${new URLSearchParams({ colour: $("#colour").value, ...query })}`;
  $("#scene").replaceWith(frame);
  return new Promise((resolve) => (frame.onload = resolve));
}

async function loadPreview() {
  const image = $("#preview img");
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(await (await ask("preview")).blob());
}

const angles = $("#region-form");
const turn = (angle, field) => act("turn_region", { region: stage.chosen.region, angle }, field);

function showAngle(angle) {
  setField(angles.slider, angle);
  setField(angles.angle, angle);
  for (const button of $$("[data-angle]")) {
    const own = (state.handles.wall + Number(button.dataset.angle) + 180) % 180;
    button.textContent = `${Math.round(own) % 180}°`;
    button.setAttribute("aria-pressed", Math.abs(((own - angle + 270) % 180) - 90) < 0.01);
    button.onclick = () => turn(own);
  }
}

angles.slider.oninput = () => {
  const [x, y] = state.handles.regions[stage.chosen.region].at;
  const radians = (angles.slider.value * Math.PI) / 180;
  const reach = Math.min(...state.picture.size) / 4;
  const ends = [-reach, reach].map((along) => [x + along * Math.cos(radians), y + along * Math.sin(radians)]);
  angles.angle.value = angles.slider.value;
  drawGhost(line(ends, { class: "stroke" }));
};
angles.onchange = ({ target }) => stage.chosen.region !== undefined && turn(target.value, target);

$("#tour-form").onchange = ({ target }) => {
  tell();
  update({ order: target.value });
};
$("#shift-form").onchange = () => {
  tell();
  update();
};
for (const button of $$("[data-skip]")) button.onclick = () => update({ step: button.dataset.skip });
for (const button of $$("[data-tool]")) button.onclick = () => useTool(button.dataset.tool);
for (const button of $$("[data-view]")) {
  button.onclick = () => {
    const { view } = button.dataset;
    const tool = ALSO_IN_3D.includes(stage.tool) && view !== "preview" ? stage.tool : "select";
    Object.assign(stage, { view, tool, chosen: {}, ends: [] });
    tell();
    update();
  };
}
$("#colour").onchange = () => update();
$("#remove").onclick = removeChosen;

let before = { counts: "", orders: "", plan: "" };
onState(() => {
  if (!state.plan) return;
  const { handles, picture, orders } = state;
  const now = {
    counts: String([handles.regions.length, handles.aisles.length, picture.depots.length]),
    orders: JSON.stringify([orders, state.figures.method]),
    plan: state.plan.name,
  };
  if (now.counts !== before.counts) stage.chosen = {};
  if (now.orders !== before.orders) stage.order = "";
  if (state.searching || now.plan !== before.plan) {
    Object.assign(stage, { view: "plan", tool: "select", chosen: {}, ends: [] });
  }
  before = now;
  update();
});
