// The controls for one value. Each takes a field: { form, ref, schema, label }.

import { button, h, put, select } from "../dom.js";
import { entries, pack } from "../store.js";
import { placeholder } from "./schema.js";

export const asList = (value) => (value === undefined ? [] : Array.isArray(value) ? value : [value]);

const isTrue = (value) => ["true", "yes", "on", "y", "t", "1"].includes(String(value).toLowerCase());

function textBox({ form, ref, label }, value, hint, parse, look = "") {
  const oninput = () => ref.set(parse(input.value.trim()));
  const input = h("input", { type: "text", value, placeholder: hint, oninput, class: look, autocomplete: "off", spellcheck: "false" });
  return form.labelled(input, ref, label);
}

export function text(field, hint = placeholder(field.schema)) {
  const isProse = field.schema.type === "string" && !field.schema.examples;
  return textBox(field, field.ref.get() ?? "", hint, (typed) => typed, isProse ? "prose" : "");
}

/** A list typed with commas between its items. One item needs no brackets in the file. */
export function list(field, item, hint = placeholder(item)) {
  const values = asList(field.ref.get());
  const parse = (typed) => {
    // The comma of 1,000 or 1,5 is left for the server to query, never taken to part two values.
    const comma = item.type === "integer" ? /[\t;]|,(?!\d{3})/ : /[\t;]|,(?!\d)|(?<!\d),|(?<=:\d\d),/;
    const parts = typed.split(comma).map((part) => part.trim()).filter(Boolean);
    return parts.length === 1 && !NEEDS_BRACKETS.includes(field.ref.key) ? parts[0] : parts;
  };
  return textBox(field, values.join(", "), hint, parse, values.length > 6 ? "long" : "");
}
const NEEDS_BRACKETS = ["at", "sample", "counts", "appointments", "by_weekday", "by_hour"];

/** Sentences, one to a line. */
export function lines({ form, ref, label }) {
  const oninput = () => ref.set(area.value.split("\n").map((line) => line.trim()).filter(Boolean));
  const area = h("textarea", { rows: Math.max(asList(ref.get()).length + 1, 2), class: "long", oninput }, asList(ref.get()).join("\n"));
  return form.labelled(area, ref, label);
}

export function tick({ form, ref, schema, label }) {
  const usual = schema.default === true;
  const onchange = () => ref.set(box.checked === usual ? undefined : String(box.checked));
  const box = h("input", { type: "checkbox", checked: ref.get() === undefined ? usual : isTrue(ref.get()), onchange });
  return form.labelled(box, ref, label);
}

export function oneOf({ form, ref, schema, label }, choices = schema.enum.map(String)) {
  const usual = typeof schema.default === "string" ? schema.default : "";
  const values = new Set([usual, ...choices, ref.get() ?? usual]);
  const menu = select([...values].map((value) => [value, value]), ref.get() ?? usual, (value) => ref.set(value === usual ? undefined : value));
  return form.labelled(menu, ref, label);
}

/** Names chosen from those that `known` gives: a menu for each, in order, and one to add another. `none` words no choice. */
export function picker({ form, ref, schema, label }, known, none, words = {}) {
  const box = h("span", { class: "picker" });
  const many = schema.type === "array";
  const joiner = ref.key === "by" ? "or" : "and";
  const choose = (at, name) => {
    const chosen = asList(ref.get()).toSpliced(at, 1, ...(name ? [name] : []));
    ref.set(chosen.length === 1 ? chosen[0] : chosen);
    [...box.querySelectorAll("select")].slice(0, at + 1).pop().focus();
  };
  // A menu is changed and never replaced, or it would forget the first letters of a name being typed into it.
  const update = (at, chosen, names) => {
    const slot = box.children[at] ?? box.appendChild(h("span", {}, h("small", {}, joiner), select([], "", (name) => choose(at, name))));
    const [word, menu] = slot.children;
    const isSpare = at > 0 && at === chosen.length;
    const blank = isSpare ? `${joiner}…` : chosen.length > 1 ? "(remove)" : none();
    const options = [["", blank], ...names.map((name) => [name, Object.hasOwn(words, name) ? words[name] : name])];
    if (JSON.stringify(options) !== JSON.stringify([...menu.options].map(({ value, textContent }) => [value, textContent])))
      put(menu, options.map(([value, text]) => h("option", { value }, text)));
    Object.assign(menu, { value: chosen[at] ?? "", className: isSpare ? "spare" : "" });
    menu.setAttribute("aria-label", [at ? `${label}, ${joiner}` : label, ...ref.rows()].join(", "));
    word.hidden = !at || isSpare;
  };
  const draw = () => {
    const [chosen, all] = [asList(ref.get()), known()];
    const namesAt = (at) => [...new Set([...all, chosen[at]])].filter((name) => name && (name === chosen[at] || !chosen.includes(name)));
    const menus = many ? Math.max(chosen.length + (namesAt(chosen.length).length > 0), 1) : 1;
    while (box.children.length > menus) box.lastChild.remove();
    for (let at = 0; at < menus; at++) update(at, chosen, namesAt(at));
  };
  form.watch(draw);
  return box;
}

export function inBrief(value) {
  if (value instanceof Map) return entries(value).map(([key, item]) => `${key} ${inBrief(item)}`).join(", ");
  return Array.isArray(value) ? value.map(inBrief).join(", ") : (value ?? "");
}

/** A value that no control can hold. It is shown, and stays as it is. */
export function textOnly({ form, ref, label }) {
  const brief = inBrief(ref.get());
  const remove = () => form.restructure(() => ref.set(undefined));
  const isSet = pack(ref.get()) !== null;
  return h("span", { class: "text-only" },
    h("span", {}, isSet ? brief.slice(0, 80) + (brief.length > 80 ? "…" : "") : "", " ", h("small", {}, "Edit this in the Text view.")),
    isSet && button("Remove", remove, { class: "link", "aria-label": `Remove ${label}` }));
}
