// The server holds the work. This module asks it, one request after another, and tells the page what it answered.

import { $, say } from "./dom.js";

const GONE = "The studio does not answer; if it was ended, start it again with: aislewright studio";
const SLOW = "Still working… The first run after installing compiles for about a minute.";
const listeners = [];
let queue = Promise.resolve();
let waiting = 0;
let timers = [];

export let state = null;

export const onState = (listener) => listeners.push(listener);

export function show(next) {
  state = next;
  for (const listener of listeners) listener(state);
}

/** Show a fault in the open dialog, or else above the plan; or with no text, clear it. */
export function tell(text) {
  const notice = $("dialog[open] .notice");
  if (notice) return say(notice, text);
  const message = $("#message");
  (state?.plan ? $("#canvas") : $("#welcome")).append(message);
  $("span", message).textContent = text ?? "";
  message.hidden = !text;
}

/** The response to a request. A refusal is thrown as an Error with the server's own sentence. */
export async function ask(address, options) {
  const response = await fetch(address, options).catch(() => Promise.reject(new Error(GONE)));
  if (response.ok) return response;
  const inJson = response.headers.get("Content-Type")?.includes("json");
  throw new Error(inJson ? (await response.json()).error : await response.text());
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

/** Take an action, and resolve to whether it worked. If not, the page goes back to what the server holds. */
export function act(name, values = {}) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(values) };
  return inTurn(async () => {
    const [next, fault] = await ask(`do/${name}`, request).then(
      async (response) => [await response.json()],
      (error) => [state, error.message],
    );
    show(next);
    tell(fault);
    return !fault;
  });
}
