// The Optimize panel: start a search, follow it, and show what it found.

import { drawCurve, drawTradeOff } from "./charts.js";
import { $, count, html, say, valuesOf } from "./dom.js";
import { savingHeadline } from "./figures.js";
import { drawPicture } from "./plan.js";
import { openStep } from "./steps.js";
import { act, get, onState, refresh, state, tell } from "./store.js";

const PAUSE = 400; // milliseconds between looks at the search
const PHASES = {
  first: "Looking for a first layout with enough locations",
  conventional: "Finding the best conventional layout",
  edits: "Looking for small changes",
  search: "Searching",
};
let following = false;

function showProgress({ phase, share, evaluations, seconds, saving, stopping, curve }, locations) {
  const doing = phase ? (PHASES[phase] ?? `Trying with at least ${phase}`) : PHASES.first;
  $("#running-text").textContent = stopping ? "Measuring the best layout…" : `${doing}…`;
  $("#running-effort").textContent = `${phase ? `${count(evaluations)} layouts in ` : ""}${seconds.toFixed(0)} s`;
  $("#stop").disabled = stopping;
  if (share) $("progress").value = share;
  else $("progress").removeAttribute("value");
  const headline = typeof saving === "number" ? savingHeadline(saving, "so far, on the orders searched") : [];
  $("#headline").replaceChildren(...headline);
  const best = phase && `The best so far holds ${count(locations)} locations.`;
  say($("#figure-notes"), best && `${best} The result will be checked on orders that the search has not seen.`);
  drawCurve(curve, evaluations);
}

async function follow() {
  following = true;
  openStep("optimize");
  $("#figures").replaceChildren();
  say($("#fault"), "");
  let [seen, locations, lost] = [0, 0, false];
  for (;;) {
    const progress = await get("progress", { seen }).catch((error) => error);
    if (progress === null) break;
    if (progress instanceof Error) tell(progress.message);
    else {
      if (lost) tell();
      if (progress.picture) {
        [seen, locations] = [progress.leader, progress.locations];
        drawPicture(progress.picture);
      }
      showProgress(progress, locations);
    }
    lost = progress instanceof Error;
    await new Promise((resolve) => setTimeout(resolve, lost ? 10 * PAUSE : PAUSE));
  }
  following = false;
  refresh();
}

function rung({ layout, saving, bays, locations, crowd, remark, shown }, option) {
  const facts = [bays && `${count(bays)} bays touched`, `${count(locations)} locations`, crowd, remark].filter(Boolean);
  const parts = [html("span", {}, layout), html("strong", {}, option ? `${saving.toFixed(1)}%` : "")];
  const click = () => act("pick", { option });
  return html("button", { click, "aria-pressed": String(shown) }, ...parts, html("small", {}, facts.join(" · ")));
}

function showFound(found) {
  $("#outcome").hidden = !found;
  $("#trade-off-card").hidden = !(found?.options.length > 1);
  if (!following) drawCurve(found?.curve ?? [], found?.evaluations);
  if (!found) return;
  $("#verdict").textContent = found.verdict;
  $("#effort").textContent =
    `${found.effort} This result and the options come from orders that the search never saw, ` +
    "so they differ a little from the table of figures.";
  say($("#trade-off-note"), found.note);
  $("#ladder").replaceChildren(...found.options.map(rung));
  drawTradeOff(found.options, (option) => act("pick", { option }));
}

$("#search-form").onsubmit = ({ target }) => act("search", valuesOf(target));
$("#stop").onclick = () => act("stop_search");

onState(() => {
  if (!state.plan) return;
  const { searching, method, layout } = state;
  $("#search-form").hidden = searching;
  $("#invitation").hidden = searching || layout.changed || Boolean(state.found);
  $("#running").hidden = !searching;
  $("#start-choice").hidden = !layout.changed;
  $("#search-method").textContent = `Metric ${method.metric}, router ${method.router}, slotting ${method.slotting}.`;
  say($("#search-fault"), state.search_fault);
  showFound(searching ? null : state.found);
  if (searching && !following) follow();
});
