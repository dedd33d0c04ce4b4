// What clicks, drags and keys do on the plan. A drag that takes hold of nothing moves the view.

import { $ } from "./dom.js";
import { dot, drawGhost, line, pan, pointAt } from "./plan.js";
import { choose, measureTo, removeChosen, stage, useTool } from "./stage.js";
import { act, state } from "./store.js";

const LEAST_DRAG = 4; // pixels
const SNAP = { step: 45, within: 6 }; // degrees
const plan = $("#plan");
let gesture = null;

/** The end of a stroke, turned square or diagonal to the walls if it nearly is. */
function snapped([x0, y0], [x, y], free) {
  const angle = (Math.atan2(y - y0, x - x0) * 180) / Math.PI;
  const nearest = state.handles.wall + Math.round((angle - state.handles.wall) / SNAP.step) * SNAP.step;
  if (free || Math.abs(nearest - angle) > SNAP.within) return [x, y];
  const [length, radians] = [Math.hypot(x - x0, y - y0), (nearest * Math.PI) / 180];
  return [x0 + length * Math.cos(radians), y0 + length * Math.sin(radians)];
}

/** A segment moved sideways, as far as the pointer has gone across it. */
function shifted(ends, from, to) {
  const [[x0, y0], [x1, y1]] = ends;
  const left = [y0 - y1, x1 - x0];
  const share = ((to[0] - from[0]) * left[0] + (to[1] - from[1]) * left[1]) / (left[0] ** 2 + left[1] ** 2);
  return ends.map(([x, y]) => [x + share * left[0], y + share * left[1]]);
}

const stroke = (ends, action) => ({ ghost: line(ends, { class: "stroke" }), drop: () => action(ends) });

async function drawAisle(ends) {
  if (!(await act("draw_aisle", { ends }))) return;
  useTool("select");
  const middle = ([[x0, y0], [x1, y1]]) => [(x0 + x1) / 2, (y0 + y1) / 2];
  const [x, y] = middle(ends);
  const gaps = state.handles.aisles.map(middle).map(([ownX, ownY]) => Math.hypot(ownX - x, ownY - y));
  choose({ aisle: gaps.indexOf(Math.min(...gaps)) });
}

function dragDepot(index, point) {
  const moved = () => ({ depots: state.picture.depots.map((depot, own) => (own === index ? [...point, depot[2]] : depot)) });
  return { ghost: dot(point, { class: "stop" }), drop: () => act("set_depots", moved) };
}

function addDepot(point) {
  act("add_depot", { point });
  useTool("select");
}

/** What a press means: its `click`, and its `drag`, which gives a ghost to show and what to do on dropping. */
function meaning(target, start) {
  const held = (name) => {
    const value = target.closest(`[data-${name}]`)?.dataset[name];
    return value && Number(value);
  };
  const [depot, aisle, end, region] = ["depot", "aisle", "end", "region"].map(held);
  if (depot !== undefined) return { click: () => choose({ depot }), drag: (point) => dragDepot(depot, point) };
  if (aisle !== undefined) {
    const old = state.handles.aisles[aisle];
    const ends = (point, free) =>
      end === undefined ? shifted(old, start, point) : [old[1 - end], snapped(old[1 - end], point, free)];
    const move = (to) => act("move_aisle", { aisle, ends: to }).then(() => choose({ aisle }));
    return { click: () => choose({ aisle }), drag: (point, free) => stroke(ends(point, free), move) };
  }
  const byTool = {
    select: { click: () => choose({ region }) },
    aisle: { drag: (point, free) => stroke([start, snapped(start, point, free)], drawAisle) },
    tunnel: { click: () => act("toggle_tunnel", { point: start }) },
    "one-way": { click: () => act("turn_aisle", { point: start }) },
    depot: { click: () => addDepot(start) },
    measure: { click: () => measureTo(start) },
  };
  return byTool[plan.dataset.using] ?? {};
}

plan.onpointerdown = (event) => {
  if (event.button > 1) return;
  gesture = { ...(event.button ? {} : meaning(event.target, pointAt(event))), last: event };
  plan.setPointerCapture(event.pointerId);
};

plan.onpointermove = (event) => {
  if (!gesture) return;
  const [right, down] = [event.clientX - gesture.last.clientX, event.clientY - gesture.last.clientY];
  if (!gesture.dragged && Math.hypot(right, down) < LEAST_DRAG) return;
  const { ghost, drop } = gesture.drag?.(pointAt(event), event.shiftKey) ?? {};
  Object.assign(gesture, { dragged: true, last: event, drop });
  if (ghost) drawGhost(ghost);
  else pan(right, down);
};

plan.onpointerup = () => {
  const finish = gesture?.dragged ? gesture.drop : gesture?.click;
  gesture = null;
  finish?.();
};

plan.onkeydown = (event) => {
  if (event.key !== "Enter" && event.key !== " ") return;
  event.preventDefault();
  if (plan.dataset.using === "select") meaning(event.target).click?.();
};

plan.onpointercancel = () => {
  gesture = null;
  drawGhost();
};

document.addEventListener("keydown", (event) => {
  if (!state?.plan || state.searching || $("dialog[open]") || event.target.dataset.typing) return;
  const key = event.key.toLowerCase();
  if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y")) {
    event.preventDefault();
    act(key === "y" || event.shiftKey ? "redo" : "undo");
  } else if (key === "escape") {
    gesture = null;
    useTool("select");
  } else if ((key === "delete" || key === "backspace") && stage.view === "plan" && !event.target.matches("input")) {
    removeChosen();
  }
});
