// What the steps of the guide are made of.

import * as api from "../api.js";
import { fileButton, h, TABLES, takingDrops } from "../dom.js";
import { capital } from "../format.js";
import { inPageWords } from "../words.js";

export const heading = (title, text) => h("header", {}, h("h1", { tabindex: -1 }, title), text && h("p", {}, text));
export const sheet = (title, ...content) => h("section", { class: "sheet" }, title && h("h2", {}, title), content);
export const hint = (...text) => h("p", { class: "hint" }, text);

/** The mark on any number that is neither the user's nor measured from their records. */
export const assumed = (text = "Assumed") => h("span", { class: "assumed" }, text);

export const fold = (title, ...content) => h("details", {}, h("summary", {}, title), content);

/** Warnings, of which the first few are in view. */
export function cautions(title, all, shown = 2) {
  const list = (some) => h("ul", {}, some.map((text) => h("li", {}, inPageWords(text))));
  const rest = all.slice(shown);
  return all.length > 0 && h("section", { class: "notice cautions" }, h("h2", {}, title), list(all.slice(0, shown)), rest.length > 0 && fold(`${rest.length} more`, list(rest)));
}

export const guesses = (all) => h("ul", { class: "guesses" }, all.map((text) => h("li", {}, assumed(), h("span", {}, inPageWords(capital(text))))));

export function dropZone(title, text, action, onfile, ...more) {
  return takingDrops(h("div", { class: "zone" },
    h("span", { class: "zone-mark", "aria-hidden": "true" }, "↑"),
    h("h2", {}, title), h("p", {}, text),
    h("p", { class: "toolbar" }, fileButton(action, TABLES, onfile, { class: "primary" }), more)), onfile);
}

/** A file that has been read, with a way to take another. */
export const fileLine = (name, detail, action, onfile, ...more) =>
  takingDrops(h("div", { class: "file-line" }, h("span", {}, h("b", {}, name), " ", h("span", { class: "hint" }, detail)), h("span", { class: "tools" }, more, fileButton(action, TABLES, onfile))), onfile);

/** A table whose first column heads its rows. */
export const comparison = (heads, rows) =>
  h("table", { class: "beside" },
    h("thead", {}, h("tr", {}, h("td"), heads.map((head) => h("th", { scope: "col" }, head)))),
    h("tbody", {}, rows.filter(Boolean).map(([label, ...cells]) => h("tr", {}, h("th", { scope: "row" }, label), cells.map((cell) => h("td", {}, cell))))));

export const waiting = (title, text) => h("section", { class: "sheet waiting" }, h("span", { class: "spinner", "aria-hidden": "true" }), h("h2", {}, title), h("p", {}, text));

export const sampleFile = (catalogue, name) => new File([catalogue.examples[name].text], `sample ${name}.csv`);

/** Links to a run's reports. Each of `wanted` is its name in the run, its name in the folder, a title and a detail. */
export async function outputs(page, run, wanted) {
  const live = await api.status(run.id).catch(() => null);
  const { kept, name } = page.journey;
  return wanted.map(([source, keptAs, title, detail]) => {
    const address = run.answer.files.includes(source) && (live ? api.fileAddress(run.id, source) : kept?.files.includes(keptAs) && api.keptAddress(name, keptAs));
    const how = source.endsWith(".html") ? { target: "_blank" } : { download: `${name} ${keptAs}` };
    return address && h("a", { class: "output", href: address, ...how }, h("b", {}, title), h("small", {}, detail));
  });
}
