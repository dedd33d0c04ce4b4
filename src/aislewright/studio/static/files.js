// Files in and out: choosing, dropping and retrying uploads; downloads and commands.

import { $, $$, html, say, valuesOf } from "./dom.js";
import { openStep } from "./steps.js";
import { ask, inTurn, onState, show, state, tell } from "./store.js";
import { chosenColumns, columnChoices } from "./tables.js";

const LARGEST = Number(document.body.dataset.largest);
const STEPS = { plan: "plan", bins: "plan", orders: "orders", stock: "orders" };
const retry = $("#retry-form");

/** Upload files as a plan, orders, stock or bins; or with the kind `files`, each as what it is. */
async function upload(kind, files, fields = {}) {
  if (!files.length) return;
  if (files.reduce((sum, { size }) => sum + size, 0) > LARGEST) {
    return tell(`An upload may be ${LARGEST / 1e6} MB at most; start the studio on the folder of these files instead.`);
  }
  const body = new FormData();
  for (const file of files) body.append("file", file);
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  try {
    const next = await inTurn(async () => (await ask(`upload/${kind}`, { method: "POST", body })).json());
    $("#retry-dialog").close();
    show(next);
    tell();
    if (kind in STEPS) openStep(STEPS[kind]);
    if (next.refused) offerRetry(next.refused, files);
  } catch (fault) {
    if (fault.file) offerRetry(fault, files);
    else tell(fault.message);
  }
}

/** Say why one of some files was refused, and offer the fields that may cure that. */
function offerRetry({ error, field, kind, file, table }, files) {
  const again = $("#retry-dialog").open;
  const hasColumns = kind !== "orders" && table?.headings.length > 0; // orders have fields of their own
  const curable = hasColumns || (["plan", "orders"].includes(kind) && (again || Boolean(field)));
  const stem = (name) => name.replace(/\.[^.]*$/, "");
  const isOwn = (name) => (kind === "plan" ? stem(name) === stem(file) : name === file);
  const own = files.filter(({ name }) => isOwn(name.split("/").at(-1)));
  if (!again) retry.reset();
  if (!again) $("#retry-columns").replaceChildren(...(hasColumns ? columnChoices(table) : []));
  for (const part of $$("fieldset", retry)) part.hidden = part.disabled = !curable || part.name !== kind;
  for (const part of $$(".cure", retry)) part.hidden = !curable;
  retry.onsubmit = () => upload(kind, own.length ? own : files, { ...valuesOf(retry), column: chosenColumns(retry) });
  say($(".notice", retry), error);
  if (!again) $("#retry-dialog").showModal();
}

async function download(name) {
  const status = $("dialog[open] [role=status]") ?? $("#export-status");
  tell();
  status.textContent = `Writing ${name}…`;
  try {
    const content = await inTurn(async () => (await ask(`download/${encodeURIComponent(name)}`)).blob());
    const link = html("a", { href: URL.createObjectURL(content), download: name });
    link.click();
    setTimeout(URL.revokeObjectURL, 60_000, link.href);
    status.textContent = `${name} is in your downloads.`;
  } catch (error) {
    status.textContent = "";
    tell(error.message);
  }
}

function commandRow({ title, line }) {
  const code = html("code", {}, line);
  const copy = ({ target }) =>
    navigator.clipboard.writeText(line).then(
      () => (target.textContent = "Copied"),
      () => getSelection().selectAllChildren(code),
    );
  return [
    html("p", { class: "muted" }, title),
    html("div", { class: "command" }, code, html("button", { click: copy }, "Copy")),
  ];
}

for (const kind of Object.keys(STEPS)) {
  const chooser = $(`#${kind}-file`);
  for (const button of $$(`[data-choose=${kind}]`)) button.onclick = () => chooser.click();
  chooser.onchange = () => {
    upload(kind, [...chooser.files]);
    chooser.value = "";
  };
}

/** The file of a dropped entry, or all below it, each under its path. */
async function filesIn(entry) {
  if (entry.isFile) return [new File([await new Promise((...ends) => entry.file(...ends))], entry.fullPath.slice(1))];
  const [reader, below] = [entry.createReader(), []];
  for (let more; (more = await new Promise((...ends) => reader.readEntries(...ends))).length; ) below.push(...more);
  return (await Promise.all(below.map(filesIn))).flat();
}

$("#folder").onclick = () => $("#folder-files").click();
$("#folder-files").onchange = ({ target }) => {
  upload("files", [...target.files].map((file) => new File([file], file.webkitRelativePath)));
  target.value = "";
};

document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
};
document.ondragleave = () => document.body.classList.remove("dropping");
document.ondrop = async (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  const hasFolder = entries.some(({ isDirectory }) => isDirectory);
  upload("files", hasFolder ? (await Promise.all(entries.map(filesIn))).flat() : [...event.dataTransfer.files]);
};

for (const button of $$("[data-download]")) button.onclick = () => download(button.dataset.download);
$("#open-export").onclick = () => {
  $("#commands").replaceChildren(...state.commands.flatMap(commandRow));
  $("#export-status").textContent = "";
  $("#export-dialog").showModal();
  tell();
};

onState(() => {
  $("#report").disabled = $("#changes").disabled = !state.reported;
  $("#export-title").textContent = state.plan ? `Download the option “${state.layout.name}”` : "";
  $("#waiting-orders").textContent = state.orders.name
    ? `${state.orders.name} is read. Now choose the plan.`
    : "Without an order file, orders are generated.";
});
