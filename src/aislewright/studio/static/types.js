// The rack types in the Plan tab: each can be renamed, merged into another, and resized.

import { $, fill, html, svg } from "./dom.js";
import { act, onState, state } from "./store.js";

function typeCard({ name, colour, bays, sizes }, _, types) {
  const set = (setting) => ({ target }) =>
    act("set_rack_type", { rack_type: name, setting, value: target.value }, target);
  const field = ([setting, text, value]) => html("label", {}, text, html("input", { value, change: set(setting) }));
  const others = types.filter((type) => type.name !== name).map((type) => html("option", { value: type.name }, type.name));
  const merge = html("select", { change: set("name") }, html("option", { value: name }, "choose…"), ...others);
  const swatch = svg("svg", { width: 10, height: 10 }, svg("rect", { width: 10, height: 10, fill: colour }));
  return html(
    "details",
    {},
    html("summary", {}, swatch, ` ${name}, ${bays.toLocaleString("en")} ${bays === 1 ? "bay" : "bays"}`),
    ...[["name", "Name", name], ...sizes].map(field),
    ...(others.length ? [html("label", {}, "Merge into", merge)] : []),
  );
}

onState(() => {
  if (!state.plan) return;
  fill($("#rack-types"), state.plan.types.map(typeCard));
  $("#close-readings").hidden = !state.plan.in_doubt;
});
