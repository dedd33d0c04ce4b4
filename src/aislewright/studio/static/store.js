// The server holds the work. This module asks it, one request after another, and tells the page what it answered.

import { $, $$, fieldsOf, html, release, say } from "./dom.js";

const GONE = "The studio does not answer; if it was ended, start it again. Your work is saved.";
const SLOW = "Still working… The first run after installing compiles for about a minute.";
const LOOK_EVERY = 1000; // milliseconds
const listeners = [];
let queue = Promise.resolve();
let waiting = 0;
let timers = [];

export let state = null;

export const onState = (listener) => listeners.push(listener);

/** Show a state. The notes of a step are shown once, when its state first arrives. */
export function show(next) {
  const isNew = next.revision !== state?.revision;
  state = next;
  for (const listener of listeners) listener(state);
  if (isNew) pin($("#notes"), state.notes);
}

/** Put a box of sentences where the user is looking; or with none, hide it. */
function pin(box, sentences) {
  const home = $("#correct-dialog[open] #sheet-frame") ?? (state?.plan ? $("#canvas") : $("#welcome"));
  if (box.parentNode !== home) home.append(box);
  $("div", box).replaceChildren(...sentences.map((sentence) => html("p", {}, sentence)));
  box.hidden = !sentences.length;
}

/** Show a fault in the open dialog, or else above the plan; or with no text, clear it. */
export function tell(text) {
  const notice = $("dialog[open] .notice");
  if (notice) say(notice, text);
  else pin($("#message"), text ? [text] : []);
}

/** The response to a request. A refusal is thrown as an Error with the server's sentence, and what it is about. */
export async function ask(address, options) {
  const response = await fetch(address, options).catch(() => Promise.reject(new Error(GONE)));
  if (response.ok) return response;
  const inJson = response.headers.get("Content-Type")?.includes("json");
  const fault = inJson ? await response.json() : { error: await response.text() };
  throw Object.assign(new Error(fault.error), fault);
}

export const get = async (address, query = {}) => (await ask(`${address}?${new URLSearchParams(query)}`)).json();

/** Run some work after all that was asked for earlier, and show that the studio is busy meanwhile. */
export function inTurn(work) {
  if (!waiting++) {
    document.body.setAttribute("aria-busy", "true");
    timers = [setTimeout(say, 250, $("#busy"), "Working…"), setTimeout(say, 8000, $("#busy"), SLOW)];
  }
  const done = queue.then(work).finally(() => {
    if (--waiting) return;
    document.body.setAttribute("aria-busy", "false");
    timers.forEach(clearTimeout);
    say($("#busy"), "");
  });
  queue = done.catch(() => {});
  return done;
}

export function refresh() {
  return inTurn(async () => show(await get("state"))).catch((error) => {
    $("#welcome").hidden = Boolean(state?.plan);
    tell(error.message);
  });
}

/**
 * Take an action, and resolve to whether it worked. Its `values` may be a function, to be asked when its turn comes.
 *
 * `control` is the field or form that they were typed into. If they are refused, it keeps them, and the field is marked.
 */
export function act(name, values = {}, control = null) {
  const sent = () => JSON.stringify(fieldsOf(control).map((field) => field.value));
  const typed = sent();
  return inTurn(async () => {
    const body = JSON.stringify(typeof values === "function" ? values() : values);
    try {
      const response = await ask(`do/${name}`, { method: "POST", headers: { "Content-Type": "application/json" }, body });
      if (sent() === typed) release(control);
      $$("[aria-invalid]").filter((field) => !field.form?.querySelector("button")).forEach(release);
      show(await response.json());
      tell();
      return true;
    } catch (error) {
      show(state);
      tell(error.message);
      const field = control?.elements?.[error.field] ?? control;
      if (field?.matches("input")) field.setAttribute("aria-invalid", "true");
      if (field?.matches("input") && field !== control) field.focus();
      return false;
    }
  });
}

/** Follow what another tab does. */
setInterval(async () => {
  if (waiting || !state || state.searching || document.hidden) return;
  const revision = await get("revision").catch(() => state.revision);
  if (!waiting && revision !== state.revision) refresh();
}, LOOK_EVERY);
