// Finding and making elements. Whatever is given as a child becomes text, never markup.

export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== undefined && value !== false) node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Put a text into an element, which is hidden while there is none. */
export function say(node, text) {
  node.textContent = text || "";
  node.hidden = !text;
}

export const valuesOf = (form) => Object.fromEntries(new FormData(form));

/** Set a field, unless the user has typed something there that is not sent yet. */
export function setField(field, value) {
  if (field.type === "checkbox") field.checked = Boolean(value);
  else if (!field.dataset.typing) field.value = value ?? "";
}

document.addEventListener("input", ({ target }) => (target.dataset.typing = "yes"));
for (const kind of ["change", "focusout"]) {
  document.addEventListener(kind, ({ target }) => delete target.dataset.typing, true);
}

export const count = (number) => number.toLocaleString("en");
export const percent = (number) => `${Math.abs(number).toFixed(1)}%`;
