// The figures of the layout on show, beside those of the drawn plan.

import { $, count, html, percent, say } from "./dom.js";
import { onState, state } from "./store.js";

const ROWS = {
  "Mean tour": ({ tour }) => tour ?? "–",
  "Time per order": ({ time }) => time,
  Locations: ({ locations }) => count(locations),
  "Depot to location": ({ one_way }) => one_way ?? "–",
};

/** A saving in percent as a large number with its meaning. */
export function savingHeadline(saving, rest) {
  if (Math.abs(saving) < 0.05) return [html("strong", {}, "The same travel"), ` ${rest}`];
  const [look, word] = saving > 0 ? ["good", "less"] : ["bad", "more"];
  return [html("strong", { class: look }, `${percent(saving)} ${word} travel`), ` ${rest}`];
}

function headline({ columns: [first, second], saving }) {
  if (!second && first.tour) return [html("strong", {}, first.tour), " for an order, on average"];
  if (saving === null) return [];
  const change = 100 * (second.locations / first.locations - 1);
  const room = change ? `${percent(change)} ${change > 0 ? "more" : "fewer"} locations` : "as many locations";
  return savingHeadline(saving, `with ${room}`);
}

onState(() => {
  if (!state.plan || state.searching) return;
  const { figures, layout } = state;
  const titles = figures.columns.length > 1 ? ["Drawn", "This layout"] : [layout.changed ? "This layout" : "Drawn"];
  const row = ([name, text]) =>
    html("tr", {}, html("th", {}, name), ...figures.columns.map((column) => html("td", {}, text(column))));
  $("#headline").replaceChildren(...headline(figures));
  $("#figures").replaceChildren(
    html("tr", {}, ...["", ...titles].map((title) => html("th", {}, title))),
    ...Object.entries(ROWS).filter(([, text]) => figures.columns.some(text)).map(row),
    ...figures.worth.map(([name, text]) => html("tr", {}, html("th", {}, name), html("td", { colspan: 2 }, text))),
  );
  say($("#fault"), figures.fault);
  $("#fault").className = layout.racked ? "notice" : "muted";
  say($("#figure-notes"), [figures.method, ...figures.notes].join(" "));
});
