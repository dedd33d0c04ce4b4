// The option on show: its warnings, its figures beside today's, and what the check finds in it.

import { $, count, html, listIn, percent, say } from "./dom.js";
import { onState, state } from "./store.js";

const ROWS = {
  "Mean tour": ({ tour }) => tour ?? "–",
  "Time per order": ({ time }) => time,
  Locations: ({ locations }) => count(locations),
  "Depot to location": ({ one_way }) => one_way ?? "–",
};

/** A saving in percent as a large number, with what it is `of` and the rest of its meaning. */
export function savingHeadline(saving, of, rest) {
  if (Math.abs(saving) < 0.05) return [html("strong", {}, `The same ${of}`), ` ${rest}`];
  const [look, word] = saving > 0 ? ["good", "less"] : ["bad", "more"];
  return [html("strong", { class: look }, `${percent(saving)} ${word} ${of}`), ` ${rest}`];
}

function headline({ columns: [first, second], saving, of }) {
  if (!second && first.tour) return [html("strong", {}, of === "time" ? first.time : first.tour), " for an order, on average"];
  if (saving === null) return [];
  const change = 100 * (second.locations / first.locations - 1);
  const room = change ? `${percent(change)} ${change > 0 ? "more" : "fewer"} locations` : "as many locations";
  return savingHeadline(saving, of, `with ${room}`);
}

onState(() => {
  if (!state.plan) return;
  const { figures, layout, findings, searching } = state;
  const paragraphs = (sentences, look) => sentences.map((sentence) => html("p", { class: look }, sentence));
  $("#findings-card").hidden = searching || !layout.racked;
  $("#findings").replaceChildren(...paragraphs(findings.texts, "finding"));
  $("#no-findings").hidden = findings.texts.length > 0;
  $("#warnings").replaceChildren(...paragraphs(figures.warnings, "warning"));
  listIn($("#figure-assumptions"), "What was assumed", searching ? [] : figures.notes);
  if (searching) return;
  const row = ([name, text]) =>
    html("tr", {}, html("th", {}, name), ...figures.columns.map((column) => html("td", {}, text(column))));
  $("#headline").replaceChildren(...headline(figures));
  $("#figures").replaceChildren(
    html("tr", {}, html("th"), ...figures.columns.map(({ title }) => html("th", {}, title))),
    ...Object.entries(ROWS).filter(([, text]) => figures.columns.some(text)).map(row),
  );
  const unbroken = (text) => text.split(/ (?=\()/).flatMap((part) => [html("span", {}, part), " "]);
  const worthRow = ([name, text]) => html("tr", {}, html("th", {}, name), html("td", {}, ...unbroken(text)));
  $("#worth").replaceChildren(...figures.worth.map(worthRow));
  say($("#fault"), figures.fault);
  $("#fault").className = layout.racked ? "notice" : "muted";
  say($("#figure-notes"), figures.method);
});
