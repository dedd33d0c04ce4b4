// The convergence curve and the trade-off chart. Both have the saving in percent on their upright axis.

import { $, count, fill, svg } from "./dom.js";

const MARGIN = { left: 38, right: 12, top: 8, bottom: 32 };

/** Round values that span a range. */
function ticks(low, high, finest) {
  const rough = Math.max((high - low) / 3, finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((one) => one >= rough);
  const first = Math.floor(low / step);
  const length = Math.max(Math.ceil(high / step) - first + 1, 2);
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(10)));
}

/** Return the shapes of the axes for these values, and the function that places a point on them. */
function axes(chart, xs, ys, label) {
  const { width, height } = chart.viewBox.baseVal;
  const across = ticks(Math.min(...xs), Math.max(...xs), 1);
  const up = ticks(Math.min(...ys), Math.max(...ys), 0.5);
  const share = (value, range) => (value - range[0]) / (range.at(-1) - range[0]);
  const [left, right, floor] = [MARGIN.left, width - MARGIN.right, height - MARGIN.bottom];
  const x = (value) => left + share(value, across) * (right - left);
  const y = (value) => floor - share(value, up) * (floor - MARGIN.top);
  const shapes = [
    ...up.flatMap((value) => [
      svg("line", { class: value ? "grid" : "zero", x1: left, x2: right, y1: y(value), y2: y(value) }),
      svg("text", { x: left - 7, y: y(value) + 4, "text-anchor": "end" }, `${value}%`),
    ]),
    ...across.map((value) => svg("text", { x: x(value), y: floor + 16, "text-anchor": "middle" }, count(value))),
    svg("text", { x: (left + right) / 2, y: height - 2, "text-anchor": "middle" }, label),
  ];
  return [shapes, (one, other) => [x(one), y(other)]];
}

/** `curve` has rows of phase, layouts tried and saving. Each phase is a line of steps that lasts until the next. */
export function drawCurve(curve, tried) {
  $("#curve-card").hidden = !curve.length;
  if (!curve.length) return;
  const aside = curve.some(([phase]) => phase !== "search");
  const label = aside ? "layouts tried (grey: retrofits, fewer locations)" : "layouts tried";
  const [shapes, place] = axes($("#curve"), [0, tried], curve.map((row) => row[2]), label);
  const lines = new Map(curve.map(([phase]) => [phase, []]));
  curve.forEach(([phase, from, saving], index) => {
    lines.get(phase).push(place(from, saving), place(curve[index + 1]?.[1] ?? tried, saving));
  });
  for (const [phase, points] of lines) {
    shapes.push(svg("polyline", { class: phase !== "search" && "aside", points: points.join(" ") }));
  }
  fill($("#curve"), shapes);
}

export function drawTradeOff(options, pick) {
  const chart = $("#trade-off");
  const [shapes, place] = axes(chart, options.map((one) => one.locations), options.map((one) => one.saving), "locations");
  const describe = (option) => {
    $("#trade-off-text").textContent = option
      ? `${option.layout}: ${count(option.locations)} locations, ${option.text}.`
      : "None of these is on show.";
  };
  const describeShown = () => describe(options.find((option) => option.shown));
  options.forEach((option, index) => {
    const [cx, cy] = place(option.locations, option.saving);
    const label = `${option.layout}, ${count(option.locations)} locations`;
    shapes.push(
      svg("circle", {
        ...{ class: "option", cx, cy, r: 6, role: "button", tabindex: 0 },
        ...{ "aria-label": label, "aria-pressed": String(option.shown) },
        click: () => pick(index),
        keydown: ({ key }) => ["Enter", " "].includes(key) && pick(index),
        pointerenter: () => describe(option),
        pointerleave: describeShown,
      }),
    );
  });
  fill(chart, shapes);
  describeShown();
}
