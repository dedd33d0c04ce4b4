// The header, the first screen, and the start of everything else.

import "./correct.js";
import "./figures.js";
import "./files.js";
import "./gestures.js";
import "./search.js";
import "./types.js";
import "./work.js";
import { $, $$, fill, html, valuesOf } from "./dom.js";
import { openStep } from "./steps.js";
import { act, onState, refresh, state, tell } from "./store.js";

document.addEventListener("submit", (event) => event.preventDefault());
for (const button of $$("[data-closes]")) button.onclick = () => button.closest("dialog").close();
for (const button of $$("[data-opens]")) {
  button.onclick = () => {
    $(`#${button.dataset.opens}`).showModal();
    tell();
  };
}
for (const box of $$(".toast")) $("button", box).onclick = () => (box.hidden = true);
$("#sample").onclick = () => act("open_sample");
$("#undo").onclick = () => state.can_undo && act("undo");
$("#redo").onclick = () => state.can_redo && act("redo");
$("#all-projects").onclick = () => act("close_project");
$("#units").onchange = ({ target }) => act("set_units", { units: target.value });
$("#new-form").onsubmit = async ({ target }) => {
  if (!(await act("new_building", valuesOf(target), target))) return;
  $("#new-dialog").close();
  tell();
  openStep("layout");
};

const projectButton = ({ name, plan, facts }) =>
  html("button", { click: () => act("open_project", { name }) }, html("strong", {}, plan), html("span", {}, facts));

onState(() => {
  const { plan, orders, layout, searching, projects = [] } = state;
  $("#welcome").hidden = Boolean(plan);
  $("#bench").hidden = $("#header-actions").hidden = !plan;
  $("#title").textContent = plan ? [plan.name, orders.name ?? "generated orders", layout.name].join(" · ") : "";
  $("#undo").ariaDisabled = searching || !state.can_undo; // a disabled button would lose the focus
  $("#redo").ariaDisabled = searching || !state.can_redo;
  $("#open-export").disabled = $("#all-projects").disabled = searching;
  $("#units").value = state.units;
  $("#projects").hidden = !projects.length;
  fill($("#projects .ways"), projects.map(projectButton));
});

refresh();
