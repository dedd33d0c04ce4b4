// Finding and making elements. Whatever is given as a child becomes text, never markup.

export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

function made(node, attributes, children) {
  node.handlers = {};
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node[`on${name}`] = node.handlers[`on${name}`] = value;
    else if (value !== undefined && value !== false) node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export const html = (tag, attributes = {}, ...children) => made(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  made(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const USERS_OWN = ["open", "data-typing", "aria-invalid"]; // the attributes that an update leaves alone

/** Give an element these children. Those it has are changed in place, so that the focus and typed text stay. */
export function fill(parent, children) {
  const wanted = children.map((child) => (child instanceof Node ? child : new Text(child)));
  wanted.forEach((node, index) => {
    const old = parent.childNodes[index];
    if (!old) parent.append(node);
    else if (old.nodeName !== node.nodeName || node instanceof Text) old.replaceWith(node);
    else become(old, node);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function become(old, node) {
  const { value } = node;
  for (const name of old.getAttributeNames()) {
    if (!node.hasAttribute(name) && !USERS_OWN.includes(name)) old.removeAttribute(name);
  }
  for (const name of node.getAttributeNames()) old.setAttribute(name, node.getAttribute(name));
  Object.assign(old, node.handlers);
  fill(old, [...node.childNodes]);
  if (old.matches("input, select")) setField(old, value);
}

/** Put a text into an element, which is hidden while there is none. */
export function say(node, text) {
  node.textContent = text || "";
  node.hidden = !text;
}

/** Put sentences into the list of a `details`, which is hidden while there are none. */
export function listIn(details, title, sentences = []) {
  details.hidden = !sentences.length;
  $("summary", details).textContent = `${title} (${sentences.length})`;
  $("ul", details).replaceChildren(...sentences.map((sentence) => html("li", {}, sentence)));
}

export const valuesOf = (form) => Object.fromEntries(new FormData(form));

/** Set a field, unless the user has typed something there that the studio has not taken. */
export function setField(field, value) {
  if (field.dataset.typing) return;
  if (field.type === "checkbox") field.checked = Boolean(value);
  else if (field.value !== String(value ?? "")) field.value = value ?? "";
}

/** The fields of a form, or a field by itself. */
export const fieldsOf = (control) => (control ? [...(control.matches("form") ? control.elements : [control])] : []);

/** Let updates set a field again, or all fields of a form. */
export function release(control) {
  for (const field of fieldsOf(control)) {
    delete field.dataset.typing;
    field.removeAttribute("aria-invalid");
  }
}

document.addEventListener("input", ({ target }) => {
  if (target.matches("input:not([type=range]), textarea")) target.dataset.typing = "yes";
});

export const count = (number) => number.toLocaleString("en");
export const percent = (number) => `${Math.abs(number).toFixed(1)}%`;
