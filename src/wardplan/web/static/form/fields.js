// From a schema to fields: which control suits a key, and which keys are in view.

import { button, h } from "../dom.js";
import { entries } from "../store.js";
import { inPageWords, labelOf } from "../words.js";
import { asList, inBrief, lines, list, oneOf, picker, text, textOnly, tick } from "./controls.js";
import { time } from "./forms-of.js";
import { hourly } from "./hourly.js";
import { COLUMNS, DATED_COLUMNS, IN_VIEW, IN_VIEW_IF_SET, MORE, NAMES, NEVER_SHOWN, NOT_OFFERED, SPELT_OUT } from "./layout.js";
import { namesIn } from "./names.js";
import { helpText, isScalar } from "./schema.js";

const isText = (value) => value === undefined || typeof value === "string";
const isMapping = (value) => value === undefined || value instanceof Map;

/** Everything needed to show one key of a model. */
export function fieldOf(form, holder, model, key) {
  const [ref, id] = [holder.at(key), `${model.model}.${key}`];
  const schema = form.resolve(Object.hasOwn(model.properties, key) ? model.properties[key] : {}, ref.get() ?? (id === "Rostering.rota" ? new Map() : undefined));
  const [label, help = inPageWords(helpText(schema))] = asList(labelOf(model.model, key, schema, form.ownWords));
  return { form, ref, schema, id, label, help };
}

/** A field's control. It is a `block` if it needs a heading and the whole width. */
export function control(field) {
  const { form, ref, schema, id } = field;
  const inline = (element) => ({ element });
  const flat = asList(ref.get()).every((item) => item === null || isText(item));
  if (["Time", "Stay", "Consultation"].includes(schema.model)) return { element: time(field), roomy: true };
  if (NAMES[id] && flat) return inline(picker(field, () => namesIn(form.root.get(), NAMES[id][0]), () => NAMES[id][1]));
  if (form.columns && (schema.column || [...COLUMNS, ...DATED_COLUMNS].includes(ref.key))) return { element: columnPicker(field), roomy: schema.type === "array" };
  if (id === "Department.open" && isText(ref.get())) return { element: openingHours(field), roomy: true };
  if (isScalar(schema) && isText(ref.get())) return inline((schema.enum ? oneOf : schema.type === "boolean" ? tick : text)(field));
  if (schema.properties) {
    const whole = ref.as({ read: SPELT_OUT[schema.model] ?? ref.read });
    if (isMapping(whole.get())) return { element: fields(form, whole, schema), block: true };
  }
  const item = schema.items ? form.resolve(schema.items) : form.resolve(schema.additionalProperties ?? {}, new Map());
  if (schema.type === "array" && (isScalar(item) || item.model === "Case")) return flat ? scalars(field, item) : inline(textOnly(field));
  if (schema.type === "array" && item.properties) {
    const rows = ref.as({ read: (value) => asList((SPELT_OUT[ref.key] ?? ref.read)(value)) });
    return { element: form.rows({ ...field, ref: rows }, item), block: true };
  }
  if (schema.type === "object" && item.type && isMapping(ref.get())) return { element: form.rows(field, item), block: true };
  return inline(textOnly(field));
}

function openingHours(field) {
  const { form, ref } = field;
  const byWeekday = () => form.restructure(() => ref.set(new Map([["Mon-Fri", ref.get() ?? "08:00-18:00"]])), ref.path());
  return h("span", { class: "parts opening" }, text(field), button("By weekday", byWeekday, { class: "link" }));
}

function columnPicker(field) {
  const { form, ref, schema } = field;
  const guess = () => form.guess?.(ref.key);
  const known = () => [...form.columns(), ...(guess() || ref.get() === "none" ? ["none"] : [])];
  const blank = () => (guess() ? `${guess()} (guessed)` : "");
  if (!DATED_COLUMNS.includes(ref.key)) return picker(field, known, blank);
  const both = ref.as({ read: (name) => (known().includes(name) ? name : name.split("+")), write: (names) => asList(names).join("+") });
  return picker({ ...field, ref: both, schema: { ...schema, type: "array" } }, known, blank);
}

function scalars(field, item) {
  const values = asList(field.ref.get());
  if (field.ref.key === "by_hour" && [0, 24, 168].includes(values.length))
    return { element: hourly(field, ["Arrivals.by_hour", "Step.by_hour"].includes(field.id)), wide: true };
  if (["assumed", "warnings", "where"].includes(field.ref.key)) return { element: lines(field), wide: true };
  if (values.some((value) => /[,;]/.test(value))) return { element: textOnly(field) };
  const choices = item.enum ?? (item.type === "boolean" ? ["true", "false"] : null);
  if (choices) return { element: picker(field, () => choices, () => (field.id === "Scenario.plan" ? "as set above" : ""), item.type === "boolean" ? { true: "yes", false: "no" } : {}) };
  return { element: list(field, item, field.schema.examples?.[0] ?? undefined), wide: values.length > 6, roomy: field.ref.key === "fixed" };
}

function labelledField(field) {
  const { form, ref, label, help } = field;
  const { element, block, wide, roomy } = control(field);
  const hint = help && h("p", { class: "hint" }, help);
  const depth = ref.path().length;
  const caption = h("span", { class: "caption", onclick: () => box.querySelector("input, select, textarea")?.focus() }, label);
  const box = block
    ? h("section", { class: depth === 1 ? "block top" : "block" }, h(depth === 1 ? "h2" : "h3", {}, label), hint, form.pictures?.[field.id], element)
    : h("div", { class: `field ${wide ? "wide" : roomy || ref.key === "name" ? "roomy" : ""}` }, caption, element, hint);
  return form.place(ref, box);
}

export function fieldSet(form, ref, model, keys) {
  const all = keys.map((key) => labelledField(fieldOf(form, ref, model, key)));
  const [loose, blocks] = ["div", "section"].map((tag) => all.filter((element) => element.matches(tag)));
  const boxed = !ref.path().length && !form.ownWords && loose.length > 0;
  return h("div", { class: "fields" }, boxed ? h("div", { class: "fields block top loose" }, loose) : loose, blocks);
}

/** A model's keys: those in view, and the rest. A key that the model lacks is among those, so it can be removed. */
export function keysOf(form, ref, model) {
  const given = entries(ref.get()).map(([key]) => key);
  const offered = (key) => (key === "format" ? (ref.get().get(key) ?? "1") !== "1" : given.includes(key) || !NOT_OFFERED.includes(key));
  const all = Object.keys(model.properties).filter((key) => offered(key) && !NEVER_SHOWN.includes(`${model.model}.${key}`));
  const usual = IN_VIEW[`${model.model} in ${form.question}`] ?? IN_VIEW[model.model] ?? all.filter((key) => !model.properties[key].advanced);
  const inView = [...new Set([...usual, ...(IN_VIEW_IF_SET[model.model] ?? []).filter((key) => given.includes(key))])].filter((key) => all.includes(key));
  const unknown = given.filter((key) => !Object.hasOwn(model.properties, key));
  return { inView, rest: [...all.filter((key) => !inView.includes(key)), ...unknown] };
}

/** A few words on what the folded keys hold, so that nothing is set out of sight. */
export function summaryOf(form, ref, model, keys) {
  const note = h("small", { class: "summary" });
  form.watch(() => {
    const set = entries(ref.get()).filter(([key]) => keys.includes(key));
    const said = set.map(([key, value]) => `${fieldOf(form, ref, model, key).label}: ${inBrief(value).replace(/^true$/, "yes")}`);
    note.textContent = said.map((part) => (part.length > 70 ? `${part.slice(0, 69)}…` : part)).join(" · ");
  });
  return note;
}

/** All of a model's fields, with the less usual ones folded away. */
export function fields(form, ref, model, lead = null) {
  const { inView, rest } = keysOf(form, ref, model);
  if (!inView.length) return fieldSet(form, ref, model, rest);
  const shown = fieldSet(form, ref, model, inView);
  if (lead) shown.prepend(lead);
  if (!rest.length) return shown;
  const isTop = !ref.path().length;
  const { toggle, panel } = form.fold(ref, rest, isTop ? "More settings" : (MORE[model.model] ?? "More"), () => fieldSet(form, ref, model, rest));
  return h("div", { class: "model" }, shown, h("p", { class: "fold" }, toggle, summaryOf(form, ref, model, rest)), panel);
}
