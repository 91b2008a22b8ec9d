// A question's other files, such as today's rota. Like an export, each is sent with a run and never stored.

import { button, fileButton, h, keepingFocus, put, TABLES, takingDrops } from "./dom.js";
import { recall, remember } from "./store.js";
import { inPageWords } from "./words.js";

export class Upload {
  element = takingDrops(h("div", { class: "field roomy upload" }), (file) => this.choose(file));
  file = null;
  #note = h("p", { class: "fault", tabindex: -1, hidden: true });

  constructor(page, info) {
    Object.assign(this, { page, info, key: `upload ${page.question.name} ${info.name}` });
    this.name = recall(this.key);
    this.#draw();
  }

  get fault() {
    return this.name && !this.file ? { input: this.info.name, path: [], message: `Choose ${this.name} again, or remove it.` } : null;
  }

  choose(file) {
    Object.assign(this, { file, name: file?.name });
    remember(this.key, this.name ?? null);
    this.page.edited();
    this.#draw();
  }

  #draw() {
    const { label, hint } = this.info;
    const choose = fileButton("Choose a file…", TABLES, (file) => this.choose(file), { "aria-label": `Choose a file: ${label}` });
    const remove = button("Remove", () => this.choose(null), { class: "link", "aria-label": `Remove ${label}`, "data-focus": "Choose a file…" });
    const row = h("span", { class: "parts" }, choose, this.name && [h("b", {}, this.name), !this.file && " is not kept after a reload.", remove]);
    keepingFocus(this.element, () => put(this.element, h("span", { class: "caption" }, label), row, h("p", { class: "hint" }, inPageWords(hint)), this.#note));
  }

  showError(error) {
    put(this.#note, error && inPageWords(error.message)).hidden = !error;
    return error && this.#note;
  }
}
