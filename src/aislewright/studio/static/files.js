// Files in and out: choosing, dropping and retrying uploads; downloads and commands.

import { $, $$, html, say, valuesOf } from "./dom.js";
import { openStep } from "./steps.js";
import { ask, inTurn, onState, show, state, tell } from "./store.js";

const LARGEST = Number(document.body.dataset.largest);
const ORDER_FILE = /\.(csv|tsv|txt|dat|xlsx?|xlsm|ods|parquet|gz)$/i;
const retry = $("#retry-form");

async function send(kind, files, fields) {
  const body = new FormData();
  for (const file of files) body.append("file", file);
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  show(await (await ask(`upload/${kind}`, { method: "POST", body })).json());
}

/** Upload a plan or orders. If they are refused, offer the options that may cure that. */
async function upload(kind, files, fields = {}) {
  if (!files.length) return;
  if (state.searching) return tell("A search is running; stop it, or wait for it to end.");
  if (files.reduce((sum, { size }) => sum + size, 0) > LARGEST) {
    return tell(`${files[0].name}: an upload may be ${LARGEST / 1e6} MB at most; name it on the command line instead.`);
  }
  try {
    await inTurn(() => send(kind, files, fields));
    if (retry.dataset.kind === kind) $("#retry-dialog").close();
    if (!$("#retry-dialog").open) tell();
    openStep(kind);
  } catch (error) {
    const again = $("#retry-dialog").open && retry.dataset.kind === kind;
    const curable = again || error.message.includes(" --"); // the message names an option
    if (!again) retry.reset();
    for (const part of $$("fieldset", retry)) part.hidden = part.disabled = !curable || part.name !== kind;
    for (const part of $$(".cure", retry)) part.hidden = !curable;
    retry.dataset.kind = kind;
    retry.onsubmit = () => upload(kind, files, valuesOf(retry));
    say($(".notice", retry), error.message);
    $("#retry-dialog").showModal();
  }
}

async function download(name) {
  tell();
  $("#export-status").textContent = `Writing ${name}…`;
  try {
    const content = await inTurn(async () => (await ask(`download/${encodeURIComponent(name)}`)).blob());
    const link = html("a", { href: URL.createObjectURL(content), download: name });
    link.click();
    setTimeout(URL.revokeObjectURL, 60_000, link.href);
    $("#export-status").textContent = `${name} is in your downloads.`;
  } catch (error) {
    $("#export-status").textContent = "";
    tell(error.message);
  }
}

function commandRow({ title, line, needs }) {
  const code = html("code", {}, line);
  const copy = ({ target }) =>
    navigator.clipboard.writeText(line).then(
      () => (target.textContent = "Copied"),
      () => getSelection().selectAllChildren(code),
    );
  const link = html("button", { class: "link", click: () => download(needs) }, needs);
  return [
    html("p", { class: "muted" }, title, ...(needs ? [", after downloading ", link] : [])),
    html("div", { class: "command" }, code, html("button", { click: copy }, "Copy")),
  ];
}

for (const kind of ["plan", "orders"]) {
  const chooser = $(`#${kind}-file`);
  for (const button of $$(`[data-choose=${kind}]`)) button.onclick = () => chooser.click();
  chooser.onchange = () => {
    upload(kind, [...chooser.files]);
    chooser.value = "";
  };
}

document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
};
document.ondragleave = () => document.body.classList.remove("dropping");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  const files = [...event.dataTransfer.files];
  upload("orders", files.filter(({ name }) => ORDER_FILE.test(name)));
  upload("plan", files.filter(({ name }) => !ORDER_FILE.test(name)));
};

for (const button of $$("[data-download]")) button.onclick = () => download(button.dataset.download);
$("#open-export").onclick = () => {
  $("#commands").replaceChildren(...state.commands.flatMap(commandRow));
  $("#export-status").textContent = "";
  $("#export-dialog").showModal();
  tell();
};

onState(() => {
  $("#report").disabled = !state.reported;
  $("#report span").textContent = state.reported ? "Of this layout" : "Edit the racks or run a search first";
  $("#changes").disabled = !(state.reported && state.figures.columns.length > 1);
  $("#waiting-orders").textContent = state.orders.name
    ? `${state.orders.name} is read. Now choose the drawing.`
    : "Without an order file, orders are generated.";
});
