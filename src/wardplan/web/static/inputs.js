// All that a question takes: its files, an export if it reads one, and its options.

import { button, h, keepingFocus, put, switcher } from "./dom.js";
import { draftOf } from "./draft.js";
import { Editor } from "./editor.js";
import { ExportPanel } from "./export.js";
import { exportOf } from "./exports.js";
import { Form } from "./form/form.js";
import { capital } from "./format.js";
import { pack, plain, recall, remember, unpack } from "./store.js";
import { Upload } from "./uploads.js";

export class Inputs {
  element = h("div");
  #chosen = 0;
  #files = h("div");

  constructor(page, catalogue, question) {
    Object.assign(this, { page, catalogue, question });
    this.options = unpack(recall(`options ${question.name}`)) ?? new Map(Object.entries(question.starting_options));
    const slot = question.inputs.find(({ kind }) => kind === "department")?.example ?? question.name;
    this.export = question.export && new ExportPanel(page, catalogue, question, exportOf(slot));
    this.uploads = question.uploads.map((info) => new Upload(page, info));
    this.#makeEditors(recall(`more ${question.name}`) ?? 0);
  }

  #makeEditors(more) {
    remember(`more ${this.question.name}`, (this.more = more));
    const copies = (input) => Array.from({ length: input.several ? more + 1 : 1 }, (_, at) => (at ? ` ${at + 1}` : ""));
    this.editors = this.question.inputs.flatMap((input) =>
      copies(input).map((suffix) => {
        const draft = draftOf(input.example + suffix, input.kind, this.catalogue.examples[input.example].text);
        return new Editor(this.page, this.catalogue, { ...input, name: input.name + suffix }, draft);
      }));
  }

  async draw() {
    for (const editor of this.editors) editor.draft.onchecked = () => {};
    await this.settle();
    for (const editor of this.editors) {
      editor.draft.onchecked = () => {
        editor.showError(editor.draft.error);
        this.optionsForm?.refresh();
        this.page.edited();
      };
      editor.draw();
    }
    this.#drawFiles();
    this.export?.draw();
    const parts = [this.export?.element, this.#files, this.#drawOptions()];
    keepingFocus(this.element, () => put(this.element, parts));
  }

  #drawFiles() {
    const several = this.question.inputs.find((input) => input.several);
    const resize = (by) => () => {
      this.#makeEditors(this.more + by);
      this.#chosen = this.editors.length - 1;
      this.draw().then(() => this.page.edited());
    };
    const choose = (at) => {
      this.#chosen = at;
      this.#drawFiles();
    };
    const tabs = several && h("div", { class: "toolbar" },
      switcher("File", this.editors.map(({ input }, at) => [at, capital(input.name)]), this.#chosen, choose, "pills"),
      h("span", { class: "tools" },
        button(`+ Add a ${several.name}`, resize(1), { class: "link", "data-focus": "add" }),
        this.more > 0 && button(`Remove ${this.editors.at(-1).input.name}`, resize(-1), { class: "link" })));
    keepingFocus(this.#files, () => put(this.#files, tabs, this.editors[this.#chosen]?.element));
  }

  #drawOptions() {
    if (!Object.keys(this.question.options.properties).length) return null;
    const set = (options) => {
      remember(`options ${this.question.name}`, pack((this.options = options)));
      this.page.edited();
    };
    const table = this.editors.find(({ input }) => input.kind === "table")?.draft;
    const columns = table?.data && (() => table.data?.[0] ?? []);
    this.optionsForm = new Form(this.question.options, () => this.options, set, { ownWords: true, columns });
    return h("section", { class: "block top options" }, h("h2", {}, "Options"), h("div", { class: "fields" }, this.uploads.map(({ element }) => element)), this.optionsForm.element);
  }

  visitOptions() {
    this.optionsForm.element.querySelector("input, select")?.focus({ preventScroll: true });
    this.optionsForm.element.scrollIntoView({ block: "center" });
  }

  async settle() {
    return (await Promise.all(this.editors.map(({ draft }) => draft.settle()))).every(Boolean);
  }

  /** The first thing known to be wrong, before any run. */
  get fault() {
    const faulty = this.editors.find(({ draft }) => draft.error);
    return faulty && { message: faulty.draft.error.message, ...faulty.draft.error, input: faulty.input.name };
  }

  get heldBack() {
    const held = this.editors.find((editor) => editor.heldBack);
    return held && { input: held.input.name, message: "Each row needs a name of its own.", target: held.heldBack };
  }

  /** A file that a reload has dropped, or that was never chosen. */
  get missing() {
    return [this.export, ...this.uploads].map((part) => part?.fault).find(Boolean);
  }

  get files() {
    return { file: this.export?.held.file, ...Object.fromEntries(this.uploads.map(({ info, file }) => [info.name, file])) };
  }

  get fileNames() {
    return [this.export?.held.name, ...this.uploads.map(({ name }) => name)];
  }

  get asking() {
    const inputs = Object.fromEntries(this.editors.map(({ input, draft }) => [input.name, draft.text]));
    return { question: this.question.name, inputs, options: plain(this.options), reading: this.export?.held.reading ?? {} };
  }

  /** Put a run's error beside its field, and go there if `visit`. No error clears the last one. */
  showError(error, visit = false) {
    const at = this.editors.findIndex(({ input }) => input.name === error?.input);
    if (visit && at >= 0) {
      this.#chosen = at;
      this.#drawFiles();
    }
    this.editors.forEach((editor, place) => editor.showError(place === at && !error.target ? error : editor.draft.error, visit && place === at));
    const parts = [["options", this.optionsForm], ["export", this.export], ...this.uploads.map((upload) => [upload.info.name, upload])];
    const targets = parts.map(([name, part]) => part?.showError(error?.input === name ? error : null));
    const target = visit && (error?.target ?? targets.find(Boolean));
    if (target) target.focus({ preventScroll: true });
    if (target) target.scrollIntoView({ block: "center" });
  }
}
