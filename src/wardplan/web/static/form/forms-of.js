// A value that takes one of several forms, such as a time: a menu of the forms, and a box for each part.

import { h, put, select } from "../dom.js";
import { entries } from "../store.js";
import { list, text, textOnly } from "./controls.js";
import { GOAL_FORMS, TIME_FORMS } from "./layout.js";

const MIDDLES = ["mean", "fixed", "mode"];
const names = (form) => form.keys.map((key) => key.name);

function boxes(field, chosen) {
  return chosen.keys.map(({ name, label }) => {
    const part = { ...field, ref: field.ref.at(name), schema: {}, label: chosen.keys.length > 1 ? `${field.label}, ${label}` : field.label };
    return name === "sample" ? list(part, {}, label) : text(part, ["mean", "fixed"].includes(name) ? "e.g. 10 min" : label);
  });
}

function chooser(field, forms, first, convert, menuFirst) {
  const inputs = h("span", { class: "parts" }, boxes(field, first));
  let current = first;
  // Arrow keys pass through every form on the way to one, so what each held is kept for a return to it.
  const typed = new Map();
  const onchoose = (at) => {
    const old = field.ref.get() ?? new Map();
    for (const name of names(current)) typed.set(name, old.get(name));
    for (const [name, value] of entries(old)) if (MIDDLES.includes(name)) typed.set("middle", value);
    field.ref.set(convert(old, typed, forms[at]));
    current = forms[at];
    menu.title = current.title ?? "";
    put(inputs, boxes(field, current));
  };
  const menu = select(forms.map((form, at) => [at, form.label]), forms.indexOf(first), onchoose, { title: first.title, class: !menuFirst && "quiet" });
  field.form.labelled(menu, field.ref, `Kind of ${field.label.toLowerCase()}`);
  return h("span", { class: "chooser" }, menuFirst ? [menu, inputs] : [inputs, menu]);
}

export function time(field) {
  const ref = field.ref.as({
    read: (value) => (typeof value === "string" ? new Map([["mean", value]]) : value),
    write: (value) => (entries(value).length === 1 && value.get("mean")) || value,
  });
  const value = ref.get() ?? new Map();
  if (!(value instanceof Map)) return textOnly(field);
  const given = entries(value).map(([key]) => key).filter((key) => key !== "shape");
  const shape = TIME_FORMS.some((form) => form.shape === value.get("shape")) ? value.get("shape") : undefined;
  const first = TIME_FORMS.find((form) => form.shape === shape && given.every((key) => names(form).includes(key)));
  if (!first) return textOnly(field);
  const convert = (_, typed, form) => {
    const kept = names(form).map((key) => [key, typed.get(MIDDLES.includes(key) ? "middle" : key)]);
    return new Map([...kept, ["shape", form.shape]]);
  };
  return chooser({ ...field, ref }, TIME_FORMS, first, convert, false);
}

export const AIMS = GOAL_FORMS.flatMap(names);

export function aim(field) {
  const first = GOAL_FORMS.find((form) => field.ref.get()?.has(form.keys[0].name)) ?? GOAL_FORMS[0];
  const convert = (old, typed, form) => {
    const others = entries(old).filter(([key]) => !AIMS.includes(key));
    return new Map([[form.keys[0].name, names(form)[0] === "efficiency" ? "highest" : typed.get(names(form)[0])], ...others]);
  };
  return chooser(field, GOAL_FORMS, first, convert, true);
}
