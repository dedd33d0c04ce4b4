// The dialog of the work lists: what the first moves and the walk sequence buy.

import { $, html, say } from "./dom.js";
import { get, inTurn, onState, state, tell } from "./store.js";

function section([title, [head, ...rows], note]) {
  const heads = head ? [html("tr", {}, ...head.map((text) => html("th", {}, text)))] : [];
  const row = ([name, ...cells]) => html("tr", {}, html("th", {}, name), ...cells.map((text) => html("td", {}, text)));
  return [html("h2", {}, title), html("table", {}, ...heads, ...rows.map(row)), html("p", { class: "muted small" }, note)];
}

$("#open-work").onclick = async () => {
  tell();
  try {
    const { lead, moves, first_moves, sections } = await inTurn(() => get("work-lists"));
    say($("#work-lead"), lead);
    $("#work-sections").replaceChildren(...sections.flatMap(section));
    $("#moves").hidden = $("#stock").hidden = !moves;
    $("#first-moves").hidden = !first_moves;
    $("#work-dialog [role=status]").textContent = "";
    $("#work-dialog").showModal();
    tell();
  } catch (error) {
    tell(error.message);
  }
};

onState(() => ($("#open-work").disabled = state.searching || !state.reported));
