// Draws the plan, and keeps the view of it. Points are [x, y] in metres, with y up.

import { $, $$, fill, html, svg } from "./dom.js";
import { state } from "./store.js";

const MARGIN = 24;
const SHORTEST_LEG = 4; // metres
const LABEL_HEIGHT = 9; // pixels
const LEGEND = {
  rack: "rack",
  fixed: "rack that stays",
  cross: "cross aisle",
  "one-way": "one-way",
  tunnel: "tunnel",
  first: "first bay",
  removed: "removed",
  added: "installed",
  column: "column",
  dock: "dock",
  "keep-clear": "keep clear",
};
const METRES = JSON.parse(document.body.dataset.metres);
const plan = $("#plan");
const view = { size: [1, 1], scale: 1, x: 0, y: 0, fitted: true };

export const line = ([[x1, y1], [x2, y2]], attributes) => svg("line", { x1, y1, x2, y2, ...attributes });

/** A line of no length, so that its round cap is a dot of the same size at any zoom. */
export const dot = (point, attributes) => line([point, point], attributes);

export function pointAt({ clientX, clientY }) {
  const { left, top } = plan.getBoundingClientRect();
  return [(clientX - left - view.x) / view.scale, (view.y - clientY + top) / view.scale];
}

/** Upright text at a point, of the same size at any zoom. */
const label = (text, [x, y], angle = 0, attributes = {}) =>
  svg("text", { transform: `translate(${x} ${y}) rotate(${angle}) scale(1 -1)`, ...attributes }, text);

/** The attributes of a shape that the keyboard can choose. */
const reachable = (name) => ({ tabindex: 0, role: "button", "aria-label": name });

function painted(node, colour) {
  node.style.setProperty("--paint", colour);
  return node;
}

export function drawPicture({ size, paths: drawn, marks: changes = [], labels = [], types, depots }, chosenDepot) {
  const paths = [...drawn, ...changes];
  $("#shapes").replaceChildren(...paths.map(([kind, d]) => svg("path", { class: kind, d })));
  for (const { colour, zone, bays } of types) {
    $("#shapes .floor").after(painted(svg("path", { class: "zone", d: zone }), colour));
    $$("#shapes :is(.floor, .rack, .fixed)").at(-1).after(painted(svg("path", { class: "rack", d: bays }), colour));
  }
  const marks = depots.map((depot, index) =>
    svg(
      "g",
      { "data-depot": index, ...reachable(`Depot ${index + 1}`) },
      svg("title", {}, `Depot ${index + 1}`),
      dot(depot, { class: index === chosenDepot ? "halo chosen" : "halo" }),
      dot(depot, { class: "depot" }),
    ),
  );
  fill($("#depots"), marks);
  $("#labels").replaceChildren(...labels.map(({ name, at, angle, room }) => label(name, at, angle, { "data-room": room })));
  const plain = paths.filter(([kind]) => kind in LEGEND && !(kind === "rack" && types.length));
  const keys = [
    ...types.map(({ name, colour }) => painted(html("span", {}, name), colour)),
    ...plain.map(([kind]) => html("span", { class: kind }, LEGEND[kind])),
  ];
  $("#legend").replaceChildren(...keys, ...(depots.length ? [html("span", { class: "depot" }, "depot")] : []));
  view.fitted ||= String(size) !== String(view.size);
  view.size = size;
  apply();
}

export function drawHandles({ regions, aisles }, chosen) {
  const look = (kind, index) => ({
    class: chosen[kind] === index ? `${kind} chosen` : kind,
    [`data-${kind}`]: index,
    ...reachable(`${kind === "aisle" ? "Cross aisle" : "Region"} ${index + 1}`),
  });
  const ends = aisles[chosen.aisle] ?? [];
  fill($("#handles"), [
    ...regions.map(({ path }, index) => svg("path", { d: path, ...look("region", index) })),
    ...aisles.map((aisle, index) => line(aisle, look("aisle", index))),
    ...ends.map((point, end) => dot(point, { class: "end", "data-aisle": chosen.aisle, "data-end": end })),
  ]);
}

export function drawFindings(marks) {
  const mark = ({ at, text, grave }) =>
    svg("g", { class: grave ? "grave" : "slight" }, svg("title", {}, text), dot(at), label("!", at));
  $("#found").replaceChildren(...marks.map(mark));
}

/** An arrowhead on each leg of a walk that is long enough for one. It sits a little early, so that two ways differ. */
function arrowheads(corners) {
  const legs = corners.slice(1).map((end, index) => [corners[index], end]);
  const long = legs.filter(([[x0, y0], [x1, y1]]) => Math.hypot(x1 - x0, y1 - y0) > SHORTEST_LEG);
  return long.map(([[x0, y0], [x1, y1]]) => {
    const angle = (Math.atan2(y1 - y0, x1 - x0) * 180) / Math.PI;
    const transform = `translate(${x0 + 0.4 * (x1 - x0)} ${y0 + 0.4 * (y1 - y0)}) rotate(${angle})`;
    return svg("g", { transform }, svg("path", { class: "arrowhead", d: "M7 0L-5 5V-5Z" }));
  });
}

/** Draw a walk with its direction. The stops of an order's tour are numbered. */
export function drawWalk({ corners = [], stops = [], text = "", order } = {}) {
  const path = corners.length ? [svg("polyline", { points: corners.join(" ") }), ...arrowheads(corners)] : [];
  const numbered = (stop, index) => svg("g", { class: "numbered" }, dot(stop), label(index + 1, stop));
  $("#walk").replaceChildren(...path, ...stops.map(order === undefined ? (stop) => dot(stop, { class: "stop" }) : numbered));
  $("#reading").textContent = text;
}

/** Show what a gesture would do; or with nothing, stop showing it. */
export const drawGhost = (...shapes) => $("#ghost").replaceChildren(...shapes);

export function pan(right, down) {
  Object.assign(view, { x: view.x + right, y: view.y + down, fitted: false });
  apply();
}

function zoom(factor, [x, y] = [plan.clientWidth / 2, plan.clientHeight / 2]) {
  const scale = Math.min(Math.max(view.scale * factor, 100 / Math.max(...view.size)), 400);
  const grown = scale / view.scale;
  Object.assign(view, { scale, x: x - (x - view.x) * grown, y: y - (y - view.y) * grown, fitted: false });
  apply();
}

function apply() {
  const { width, height } = $("#canvas").getBoundingClientRect();
  if (!state?.plan || width <= 2 * MARGIN || height <= 2 * MARGIN) return;
  if (view.fitted) {
    const [across, deep] = view.size;
    view.scale = Math.min((width - 2 * MARGIN) / across, (height - 2 * MARGIN) / deep);
    Object.assign(view, { x: (width - across * view.scale) / 2, y: (height + deep * view.scale) / 2 });
  }
  $("#world").setAttribute("transform", `matrix(${view.scale} 0 0 ${-view.scale} ${view.x} ${view.y})`);
  $("#world").style.setProperty("--pixel", 1 / view.scale);
  for (const name of $$("#labels text")) name.classList.toggle("cramped", name.dataset.room * view.scale < LABEL_HEIGHT);
  const pixels = view.scale * METRES[state.units];
  const power = 10 ** Math.floor(Math.log10(100 / pixels));
  const length = [5, 2, 1].map((step) => step * power).find((one) => one * pixels <= 100.01);
  $("#scale i").style.width = `${length * pixels}px`;
  $("#scale span").textContent = `${Number(length.toPrecision(1))} ${state.units}`;
}

plan.addEventListener("wheel", (event) => {
  event.preventDefault();
  const { left, top } = plan.getBoundingClientRect();
  zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), [event.clientX - left, event.clientY - top]);
});
$("#zoom-in").onclick = () => zoom(1.4);
$("#zoom-out").onclick = () => zoom(1 / 1.4);
$("#fit").onclick = () => {
  view.fitted = true;
  apply();
};
new ResizeObserver(() => requestAnimationFrame(apply)).observe($("#canvas"));
