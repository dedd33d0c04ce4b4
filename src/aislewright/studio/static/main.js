// The header, the first screen, and the start of everything else.

import "./correct.js";
import "./figures.js";
import "./files.js";
import "./gestures.js";
import "./search.js";
import "./types.js";
import "./work.js";
import { $, $$, valuesOf } from "./dom.js";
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
$("#message button").onclick = () => ($("#message").hidden = true);
$("#sample").onclick = () => act("open_sample");
$("#undo").onclick = () => act("undo");
$("#redo").onclick = () => act("redo");
$("#units").onchange = ({ target }) => act("set_units", { units: target.value });
$("#new-form").onsubmit = async ({ target }) => {
  if (!(await act("new_building", valuesOf(target)))) return;
  $("#new-dialog").close();
  tell();
  openStep("layout");
};

onState(() => {
  const { plan, orders, layout, searching } = state;
  $("#welcome").hidden = Boolean(plan);
  $("#bench").hidden = $("#header-actions").hidden = !plan;
  $("#title").textContent = plan ? [plan.name, orders.name ?? "generated orders", layout.name].join(" · ") : "";
  $("#undo").disabled = searching || !state.can_undo;
  $("#redo").disabled = searching || !state.can_redo;
  $("#open-export").disabled = searching;
  $("#units").value = state.units;
});

refresh();
