// A figure for each hour of a day or a week, with bars that show the shape.

import { button, h } from "../dom.js";
import { clock, DAYS } from "../format.js";
import { asList } from "./controls.js";

export const isHourly = (value) => Array.isArray(value) && [24, 168].includes(value.length);

export function hourly({ form, ref, label }, mayBeWeekly) {
  const values = Array.from({ length: ref.get()?.length === 168 ? 168 : 24 }, (_, at) => asList(ref.get())[at] ?? "");
  const weekly = values.length > 24;
  const bars = values.map(() => h("i"));
  const shape = () => {
    const most = Math.max(...values.map((value) => Number(value) || 0)) || 1;
    bars.forEach((bar, at) => (bar.style.height = `${(100 * (Number(values[at]) || 0)) / most}%`));
  };
  const save = () => {
    ref.set(values.some(Boolean) ? values.map((value) => value || null) : undefined);
    shape();
  };
  const paste = (event, from) => {
    const pasted = event.clipboardData.getData("text").trim().split(/,?\s+|;/);
    if (pasted.length < 2) return;
    event.preventDefault();
    if (pasted.length === 168 && mayBeWeekly) values.splice(0, values.length, ...pasted);
    else pasted.slice(0, values.length - from).forEach((value, at) => (values[from + at] = value));
    form.restructure(save, [...ref.path(), from]);
  };
  const cell = (at) => {
    const oninput = () => {
      values[at] = input.value.trim();
      save();
    };
    const name = `${label}, ${weekly ? `${DAYS[Math.floor(at / 24)]} ` : ""}${clock(at)}`;
    const input = h("input", { type: "text", inputmode: "decimal", value: values[at], oninput, onpaste: (event) => paste(event, at) });
    form.place(ref.at(at), form.labelled(input, ref, name), () => box);
    return h("label", {}, h("span", { class: "bar" }, bars[at]), input, h("small", {}, clock(at).slice(0, 2)));
  };
  const day = (first) => [
    weekly && h("b", {}, DAYS[first / 24]),
    h("div", { class: "hours" }, Array.from({ length: 24 }, (_, hour) => cell(first + hour))),
  ];
  const toggle = () => form.restructure(() => ref.set(weekly ? values.slice(0, 24) : DAYS.flatMap(() => values)), [...ref.path(), 0]);
  const box = h("div", { class: weekly ? "hourly weekly" : "hourly" },
    (weekly ? DAYS : [0]).map((_, at) => day(24 * at)),
    mayBeWeekly && button(weekly ? "Use Monday's figures for every day" : "Give each day of the week its own figures", toggle, { class: "link" }));
  shape();
  return box;
}
