// The tabs on the left, and the first three of their panels: the plan, the orders and the layout.

import { $, $$, fill, html, listIn, say, setField, valuesOf } from "./dom.js";
import { act, onState, state } from "./store.js";

const ROLE_WORDS = { unknown: "not used", ignore: "ignored", hidden: "off" };

export function openStep(name) {
  for (const tab of $$("[role=tab]")) tab.setAttribute("aria-selected", tab.dataset.step === name);
  for (const panel of $$("[role=tabpanel]")) panel.hidden = panel.dataset.panel !== name;
}

const ASSUMED = "What was assumed";

function layerRow({ name, roles, choice }) {
  const change = ({ target }) => act("set_layer", { layer: name, role: target.value });
  const select = html("select", { change }, ...$("#roles").content.cloneNode(true).children);
  const found = roles.map(([role]) => ROLE_WORDS[role] ?? role.replace(/^own /, "")).join(", ");
  select.options[0].textContent = choice === "auto" ? `${found} (auto)` : "automatic";
  select.value = choice;
  const marks = roles.reduce((sum, [, number]) => sum + number, 0);
  return html("label", { title: `${name}: ${marks} drawn` }, html("span", {}, name), select);
}

function depotRow([, , share], index, depots) {
  const setShare = ({ target }) => {
    const wanted = target.value / 100;
    const scaled = ([x, y, own], other) => [x, y, other === index ? wanted : (own * (1 - wanted)) / (1 - share)];
    act("set_depots", { depots: depots.map(scaled) }, target);
  };
  const remove = () => act("set_depots", { depots: depots.filter((_, other) => other !== index) });
  const field = html("input", { type: "number", min: 1, max: 99, value: Math.round(100 * share), change: setShare });
  const controls = html("span", { class: "pair" }, field, html("button", { click: remove }, "Remove"));
  return html("label", {}, `Depot ${index + 1}, share %`, controls);
}

function ruleRow(text, rule) {
  const remove = html("button", { click: () => act("remove_rule", { rule }), "aria-label": `Remove: ${text}` }, "Remove");
  return html("p", {}, html("span", {}, text), remove);
}

function showPlan({ plan, picture: { depots } }) {
  const rows = plan.rows.filter(([name]) => !["Drawing unit", "Depots"].includes(name));
  $("#recognised").replaceChildren(...rows.flatMap(([name, text]) => [html("dt", {}, name), html("dd", {}, text)]));
  listIn($("#plan-assumptions"), ASSUMED, plan.assumptions);
  $("#drawing-choices").hidden = !plan.layers.length;
  $("#layers").hidden = plan.is_bin_list;
  $("[data-choose=bins]").hidden = plan.is_bin_list || Boolean(plan.building);
  $("#free-unit").textContent = plan.drawing_units;
  $("#drawing-units").value = plan.drawing_units;
  fill($("#layers"), plan.layers.map(layerRow));
  for (const list of $$(".clicked")) {
    list.hidden = !plan.clicked.length;
    fill($("div", list), plan.clicked.map(ruleRow));
  }
  for (const field of $$("#rules-form :is(select, input)")) setField(field, plan.rules[field.name]);
  const few = html("p", { class: "muted" }, depots.length ? "There is one; drag it to move it." : "None was found.");
  fill($("#depot-list"), depots.length > 1 ? depots.map(depotRow) : [few]);
}

function showOrders({ orders, method, prices, figures }) {
  $("#orders-name").textContent = orders.name ?? "Generated orders";
  $("#orders-summary").textContent = orders.summary ?? "Your own orders give figures that you can rely on.";
  $("#generate").hidden = $("#orders-read").hidden = !orders.name;
  $("#generate-form").hidden = Boolean(orders.name);
  const { stock } = orders.options;
  $("#stock-name").textContent = stock ? `Stock list: ${stock}` : "A stock list says what lies in each bin today.";
  $("#drop-stock").hidden = !stock;
  listIn($("#orders-assumptions"), ASSUMED, orders.assumptions);
  for (const field of $$("#columns-form input, #generate-form input")) setField(field, orders.options[field.name]);
  for (const field of $$("#generate-form input")) field.placeholder = orders.usual?.[field.name] ?? "";
  for (const field of $$("#method-form :is(select, input)")) setField(field, method[field.name]);
  for (const field of $$("#prices-form input")) setField(field, prices[field.name]);
  say($("#prices-read"), figures.prices);
  $("#method-form").batching.disabled = method.batch === 1;
}

function showLayout({ plan, layout, units }) {
  $("#template").value = "";
  $("#restore").ariaDisabled = !(layout.changed || layout.edited);
  $("#building-form").hidden = !plan.building;
  for (const field of $$("#building-form input")) setField(field, plan.building?.[field.name]);
  say($("#sizes-type"), plan.types.length > 1 && `All sizes below are those of ${plan.types[0].name}; the others are under Plan.`);
  for (const field of $$("#sizes-form input")) {
    setField(field, field.name === "levels" ? plan.sizes.levels : `${plan.sizes[field.name]} ${units}`);
  }
}

for (const button of $$("[data-step]")) button.onclick = () => openStep(button.dataset.step);
$("#drawing-units").onchange = ({ target }) => act("set_drawing_units", { unit: target.value });
$("#generate").onclick = () => act("generate");
$("#generate-form").onchange = ({ currentTarget }) => act("generate", valuesOf(currentTarget), currentTarget);
$("#columns-form").onsubmit = ({ target }) => act("set_columns", valuesOf(target), target);
$("#drop-stock").onclick = () => act("drop_stock");
$("#method-form").onchange = ({ target }) => act("set_method", { [target.name]: target.value }, target);
$("#prices-form").onsubmit = ({ target }) => act("set_prices", valuesOf(target), target);
$("#template").onchange = ({ target }) => target.value && act("apply_template", { template: target.value });
$("#restore").onclick = () => act("restore");
for (const [form, action] of Object.entries({ sizes: "set_size", building: "set_building", rules: "set_rules" })) {
  $(`#${form}-form`).onchange = ({ target }) => act(action, { name: target.name, value: target.value }, target);
}
openStep("plan");

onState(() => {
  if (!state.plan) return;
  for (const panel of $$("#steps fieldset")) panel.disabled = state.searching;
  for (const showPanel of [showPlan, showOrders, showLayout]) showPanel(state);
});
