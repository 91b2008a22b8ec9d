// The kept work: to reopen, name, copy, delete, or choose two to compare.

import * as api from "../api.js";
import { button, h, keepingFocus, put } from "../dom.js";
import { capital } from "../format.js";
import { inPageWords } from "../words.js";
import { folderName, OPENS_IN } from "./kinds.js";

const HOLDS = { "today.csv": "Rota", "department.yaml": "Department", "plan.csv": "Plan", ...Object.fromEntries(Object.keys(OPENS_IN).map((kind) => [`${kind}.yaml`, capital(kind)])) };
const RECENT = 3;

const when = (stamp) => new Date(stamp).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
const tags = ({ files }) => h("span", { class: "tags" }, Object.keys(HOLDS).filter((file) => files.includes(file)).map((file) => h("span", {}, HOLDS[file])));
const inGuide = ({ files }) => files.includes("journey.json") || files.includes("department.yaml");
const address = ({ name }) => `#guide//${encodeURIComponent(name)}`;

export async function recentWork() {
  const recent = (await api.allWork().catch(() => ({ work: [] }))).work.filter(inGuide).slice(0, RECENT);
  const card = (work) => h("a", { class: "output", href: address(work) }, h("b", {}, work.name), h("small", {}, when(work.changed)), tags(work));
  return recent.length > 0 && h("section", { class: "recent" }, h("h2", {}, "Or carry on with"), h("div", { class: "outputs" }, recent.map(card)));
}

export class WorkPage {
  title = "My work";
  element = h("div", { class: "within work" });
  #said = h("p", { class: "toolbar said", role: "status" });
  #chosen = [];
  #renaming = null;

  constructor(catalogue, carryTo) {
    Object.assign(this, { catalogue, carryTo });
  }

  async show() {
    put(this.#said);
    await this.#do(() => {});
  }

  /** Do something, say how it went, and list the work afresh. */
  async #do(act, focus) {
    try {
      put(this.#said, await act());
    } catch (fault) {
      put(this.#said, h("span", { class: "fault" }, inPageWords(fault.message)));
    }
    this.listed = await api.allWork().catch((fault) => (put(this.#said, h("span", { class: "fault" }, fault.message)), this.listed ?? { work: [] }));
    this.#chosen = this.#chosen.filter((name) => this.listed.work.some((work) => work.name === name));
    this.#draw(focus);
  }

  #draw(focus) {
    const { work, folder } = this.listed;
    const two = this.#chosen.length === 2;
    const compare = () => two && (location.hash = `side-by-side/${this.#chosen.map(encodeURIComponent).join("/")}`);
    const heads = ["Compare", "Name", "Holds", "Changed"].map((text) => h("th", { scope: "col" }, text));
    keepingFocus(this.element, () => put(this.element,
      h("header", { class: "toolbar" }, h("h1", {}, this.title),
        h("span", { class: "tools" },
          work.length > 1 && button(two ? "Compare these two" : "Tick two to compare", compare, { "aria-disabled": String(!two), "data-focus": "compare" }),
          h("a", { class: "button primary", href: "#guide/new" }, "New plan"))),
      this.#said,
      h("div", { class: "sheet scroll" }, work.length
        ? h("table", { class: "kept" }, h("thead", {}, h("tr", {}, heads, h("td"))), h("tbody", {}, work.map((one) => this.#drawRow(one))))
        : h("p", { class: "nothing" }, "Nothing is kept yet. A guided plan is saved here as you go, and “Keep in my work” saves a file from any question.")),
      folder && h("p", { class: "hint" }, "Each is a folder of ordinary files in ", h("code", {}, folder), ". Patients' rows are never kept.")));
    this.element.querySelector(`[data-focus="${CSS.escape(focus ?? "")}"]`)?.focus();
  }

  #drawRow(work) {
    const { name } = work;
    const tick = ({ target }) => {
      this.#chosen = [...this.#chosen.filter((other) => other !== name), ...(target.checked ? [name] : [])].slice(-2);
      this.#draw();
    };
    const action = (text, act) => button(text, act, { class: "link", "aria-label": `${text} ${name}`, "data-focus": `${text} ${name}` });
    const copy = () => this.#do(async () => `Copied as “${(await api.copy(work, folderName(`${name} copy`))).name}”.`);
    const remove = () => this.#do(async () => {
      const { id } = await api.remove(work);
      const undo = () => this.#do(async () => `“${(await api.restore(id)).name}” is back.`, `Delete ${name}`);
      return [`“${name}” was deleted.`, button("Undo", undo, { class: "link", "data-focus": "undo" })];
    }, "undo");
    return h("tr", {},
      h("td", {}, h("input", { type: "checkbox", checked: this.#chosen.includes(name), "aria-label": `Compare ${name}`, "data-focus": `tick ${name}`, onchange: tick })),
      h("th", { scope: "row" }, this.#renaming === name ? this.#nameBox(work) : this.#opener(work)),
      h("td", {}, tags(work)), h("td", { class: "hint" }, when(work.changed)),
      h("td", { class: "actions" }, action("Rename", () => ((this.#renaming = name), this.#draw("new name"))), action("Copy", copy), action("Delete", remove)));
  }

  #opener(work) {
    const kind = !inGuide(work) && Object.keys(OPENS_IN).find((one) => work.files.includes(`${one}.yaml`));
    if (!kind) return h("a", { href: address(work) }, work.name);
    return button(work.name, () => this.#do(async () => void (await this.carryTo(OPENS_IN[kind], (await api.work(work.name)).texts[`${kind}.yaml`]))), { class: "link inline" });
  }

  #nameBox(work) {
    const leave = () => ((this.#renaming = null), this.#draw(`Rename ${work.name}`));
    const rename = async () => {
      await api.rename(work, box.value.trim());
      this.#renaming = null;
    };
    const save = () => this.#do(rename, `Rename ${box.value.trim()}`);
    const box = h("input", { type: "text", value: work.name, "aria-label": "New name", "data-focus": "new name", onkeydown: ({ key }) => ({ Enter: save, Escape: leave })[key]?.() });
    return h("span", { class: "parts" }, box, button("Save", save), button("Cancel", leave, { class: "link" }));
  }
}
