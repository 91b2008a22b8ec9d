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

/** The page's policy allows no `style` attribute, so a style is set by script. */
export function styled(element, style) {
  Object.assign(element.style, style);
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

export function fileButton(text, accept, onfile, attributes = {}) {
  const onchange = () => {
    if (input.files[0]) onfile(input.files[0]);
    input.value = "";
  };
  const input = h("input", { type: "file", accept, hidden: true, onchange });
  return [button(text, () => input.click(), { "data-focus": text, ...attributes }), input];
}

export function download(name, text) {
  const address = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  h("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 10_000);
}

/** A button that opens a list of [text, act]. Unlike a select, it does nothing as the keyboard passes over them. */
export function menu(text, items, attributes = {}) {
  const list = h("div", { class: "choices", id: newId(), hidden: true });
  const show = (open) => toggle.setAttribute("aria-expanded", !(list.hidden = !open));
  const toggle = button(text, () => show(list.hidden), { class: "more", "aria-expanded": "false", "aria-controls": list.id, "data-focus": text, ...attributes });
  const close = () => {
    show(false);
    toggle.focus();
  };
  put(list, items.map(([label, act]) => button(label, () => (close(), act()))));
  const onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") close();
    if (!step) return;
    event.preventDefault();
    show(true);
    const all = [...list.children];
    all.at((all.indexOf(document.activeElement) + step) % all.length).focus();
  };
  // Safari gives a pressed button no focus, which would look like leaving the menu.
  const onmousedown = (event) => (event.preventDefault(), toggle.focus());
  const box = h("span", { class: "menu", onkeydown, onmousedown, onfocusout: (event) => box.contains(event.relatedTarget) || show(false) }, toggle, list);
  return box;
}

/** A modal box, which is removed once it closes. */
export function modal(title, look, ...content) {
  const heading = h("h2", { id: newId() }, title);
  const box = h("dialog", { class: look, "aria-labelledby": heading.id, onclose: () => box.remove() }, heading, content);
  document.body.append(box);
  box.showModal();
  return box;
}

/** Resolves to whether the user agreed. */
export function confirmed(title, text, yes, no) {
  return new Promise((resolve) => {
    const box = modal(title, "asking", h("p", {}, text),
      h("p", { class: "toolbar" }, button(no, () => box.close(), { autofocus: true }), button(yes, () => box.close("yes"), { class: "primary" })));
    box.addEventListener("close", () => resolve(box.returnValue === "yes"));
  });
}

/** Let an element take a dropped file. */
export function takingDrops(element, onfile) {
  element.addEventListener("dragover", () => element.classList.add("over"));
  element.addEventListener("dragleave", () => element.classList.remove("over"));
  element.addEventListener("drop", ({ dataTransfer }) => {
    element.classList.remove("over");
    if (dataTransfer.files[0]) onfile(dataTransfer.files[0]);
  });
  return element;
}

export const TABLES = ".csv,.tsv,.txt,.gz,.xlsx,.xls,.parquet";
