// A site's tables: the dialog of files and columns, and the zones of a bin list in the Plan tab.

import { $, $$, fill, html, say, setField } from "./dom.js";
import { act, ask, inTurn, onState, state, tell } from "./store.js";

const form = $("#tables-form");

/** A choice of column for each field of a table. Each value is a line as --column takes it, or empty. */
export function columnChoices({ kind, headings, fields }) {
  return fields.map(([field, chosen]) => {
    const option = (heading, text) => html("option", { value: `${kind}.${field}=${heading}` }, text);
    const offered = [...new Set([...headings, ...(chosen ? [chosen] : [])])].map((heading) => option(heading, heading));
    const select = html("select", { "data-column": "" }, html("option", { value: "" }, "automatic"), ...offered, option("", "none"));
    select.value = chosen === null ? "" : `${kind}.${field}=${chosen}`;
    return html("label", {}, field.replace("_", " ").replace("sku", "SKU"), select);
  });
}

/** The columns that are chosen within an element, one on each line. */
export const chosenColumns = (within) =>
  $$("select[data-column]", within)
    .map(({ value }) => value)
    .filter(Boolean)
    .join("\n");

async function showTables() {
  const { rows, warnings, tables, bin_names } = await inTurn(async () => (await ask("tables")).json());
  $("dl", form).replaceChildren(...rows.flatMap(([name, text]) => [html("dt", {}, name), html("dd", {}, text)]));
  say($(".notice", form), warnings.join(" "));
  const part = (table) =>
    html("details", {}, html("summary", {}, `${table.title}: columns`), html("div", { class: "columns" }, ...columnChoices(table)));
  $("#table-columns").replaceChildren(...tables.map(part));
  $("#name-order").hidden = !tables.some(({ kind }) => kind === "bins");
  form.bin_names.value = bin_names;
  $(".primary", form).hidden = !tables.length;
}

function zoneRow({ zone, text, flips }) {
  const button = ({ what, label, open }) =>
    html("button", { class: open && "open", click: () => act("flip", { what, zone }), "aria-label": `${label}: ${zone}` }, label);
  const name = html("strong", {}, zone ? `Zone ${zone}` : "All");
  return html("div", { class: "zone" }, html("p", {}, name, ` ${text}`), ...flips.map(button));
}

$("#open-tables").onclick = async () => {
  tell();
  try {
    await showTables();
    $("#tables-dialog").showModal();
  } catch (error) {
    tell(error.message);
  }
};
form.onsubmit = async () => {
  if (await act("set_headings", { column: chosenColumns(form), bin_names: form.bin_names.value }, form)) await showTables();
};
$("#numbers-form").onchange = ({ target }) => act("set_bay_numbers", { pattern: target.value }, target);

onState(() => {
  if (!state.plan) return;
  $("#open-tables").hidden = Boolean(state.plan.building) && !state.orders.name;
  $("#bin-zones").hidden = !state.plan.zones.length;
  fill($("#bin-zones > div"), state.plan.zones.map(zoneRow));
  setField($("#numbers-form select"), state.plan.bay_numbers);
});
