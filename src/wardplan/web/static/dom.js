// Building elements. Text only ever becomes a text node, so nothing that a user types can act as markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return put(element, children);
}

export const h = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Replace an element's children. Nested lists are flattened, and blanks are left out. */
export function put(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const button = (text, onclick, attributes = {}) => h("button", { type: "button", onclick, ...attributes }, text);

export const iconButton = (icon, label, onclick, attributes = {}) =>
  button(icon, onclick, { class: "icon", "aria-label": label, title: label, ...attributes });

/** A select from [value, label] pairs. */
export function select(options, chosen, onchoose, attributes = {}) {
  const items = options.map(([value, label]) => h("option", { value, selected: value === chosen }, label));
  return h("select", { onchange: (event) => onchoose(event.target.value), ...attributes }, items);
}

let ids = 0;
export const newId = () => `id${++ids}`;

/** Buttons of which one is current. */
export const switcher = (label, options, current, onchoose, look = "tabs") =>
  h("div", { class: look, role: "group", "aria-label": label },
    options.map(([value, text, disabled]) =>
      button(text, () => onchoose(value), { "aria-pressed": String(value === current), "data-focus": `${label} ${value}`, disabled })));

/** Redraw part of the page, and give the keyboard back to the control that had it. */
export function keepingFocus(root, draw) {
  const mark = root.contains(document.activeElement) && document.activeElement.dataset.focus;
  draw();
  if (mark) [...root.querySelectorAll("[data-focus]")].find((found) => found.dataset.focus === mark)?.focus();
}

export function fileButton(text, accept, onfile) {
  const onchange = () => {
    if (input.files[0]) onfile(input.files[0]);
    input.value = "";
  };
  const input = h("input", { type: "file", accept, hidden: true, onchange });
  return [button(text, () => input.click(), { "data-focus": text }), input];
}

export function download(name, text) {
  const address = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  h("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 10_000);
}
