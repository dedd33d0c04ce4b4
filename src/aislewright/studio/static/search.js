// The Optimize panel: start a search, follow it, and show what it found.

import { drawCurve, drawTradeOff } from "./charts.js";
import { $, $$, count, fill, html, say, setField, valuesOf } from "./dom.js";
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
let settings = "";

function showProgress({ phase, share, evaluations, seconds, saving, stopping, curve }, locations) {
  const doing = phase ? (PHASES[phase] ?? `Trying with at least ${phase}`) : PHASES.first;
  $("#running-text").textContent = stopping ? "Measuring the best layout…" : `${doing}…`;
  $("#running-effort").textContent = `${phase ? `${count(evaluations)} layouts in ` : ""}${seconds.toFixed(0)} s`;
  $("#stop").disabled = stopping;
  if (share) $("progress").value = share;
  else $("progress").removeAttribute("value");
  const of = state.method.objective === "time" ? "time" : "travel";
  const headline = typeof saving === "number" ? savingHeadline(saving, of, "so far, on the orders searched") : [];
  $("#headline").replaceChildren(...headline);
  const best = phase && `The best so far holds ${count(locations)} locations.`;
  say($("#figure-notes"), best && `${best} The result will be checked on orders that the search has not seen.`);
  drawCurve(curve, evaluations);
}

async function follow() {
  following = true;
  openStep("optimize");
  for (const table of $$("#figures, #worth")) table.replaceChildren();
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

function rung({ layout, saving, bays, locations, lacks, money, crowd, remark, shown }, option) {
  const facts = [bays && `${count(bays)} bays touched`, `${count(locations)} locations`, lacks, money, crowd].filter(Boolean);
  const title = html("span", {}, layout, ...(remark ? [" ", html("em", {}, remark)] : []));
  const parts = [title, html("strong", {}, option ? `${saving.toFixed(1)}%` : ""), html("small", {}, facts.join(" · "))];
  return html("button", { click: () => act("pick", { option }), "aria-pressed": String(shown) }, ...parts);
}

function showOptions(options, found) {
  $("#outcome").hidden = !found;
  $("#trade-off-card").hidden = options.length < 2;
  $("#trade-off-chart").hidden = !found;
  const shown = () => $("#ladder [aria-pressed=true]");
  const before = shown();
  fill($("#ladder"), options.map(rung));
  if (shown() !== before) shown()?.scrollIntoView({ block: "nearest" });
  if (!following) drawCurve(found?.curve ?? [], found?.evaluations);
  if (!found) return;
  $("#verdict").textContent = found.verdict;
  $("#effort").textContent = found.effort;
  say($("#trade-off-note"), found.note);
  drawTradeOff(options, (option) => act("pick", { option }));
}

/** Put the options of the last search into the form, when they are others than it was given before. */
function showSettings({ time_limit, evaluations, ...others }) {
  const limit = evaluations ? { limit: evaluations, limit_unit: "layouts" } : { limit: time_limit ?? 30, limit_unit: "seconds" };
  const values = { vary: "all", ...others, ...limit };
  if (JSON.stringify(values) === settings) return;
  settings = JSON.stringify(values);
  for (const field of $$("#search-form [name]")) setField(field, values[field.name]);
}

$("#search-form").onsubmit = ({ target }) => act("search", valuesOf(target), target);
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
  showSettings(state.search);
  showOptions(searching ? [] : state.options, searching ? null : state.found);
  if (searching && !following) follow();
});
