// A file being written, as text and as the values that the forms show. The server turns each into the other.

import * as api from "./api.js";
import { pack, recall, remember, unpack } from "./store.js";

const PAUSE = 250;

class Draft {
  error = null;
  onchecked = () => {};
  #edits = 0;
  #checked = -1;
  #timer;

  constructor(slot, kind, text) {
    const saved = recall(`draft ${slot}`) ?? { text, typed: text, from: "text" };
    // Form edits are always written into the text as last typed, so a field blanked for a moment keeps its comment.
    Object.assign(this, saved, { slot, kind, data: unpack(saved.data) });
  }

  setData(data) {
    this.#edit({ data, from: "form", replaced: null });
  }

  setText(text) {
    this.#edit({ text, typed: text, from: "text", replaced: null });
  }

  /** Put another file in this one's place, keeping this one for `undo`. */
  async replace(text, fileName) {
    await this.settle();
    this.#edit({ text, typed: text, from: "text", fileName, replaced: { text: this.text, fileName: this.fileName } });
    await this.settle();
  }

  async undo() {
    const { text, fileName } = this.replaced;
    this.#edit({ text, typed: text, from: "text", fileName, replaced: null });
    await this.settle();
  }

  #edit(changes) {
    Object.assign(this, changes);
    this.#edits++;
    this.#save();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.settle(), PAUSE);
  }

  #save() {
    const { text, typed, from, fileName, replaced } = this;
    remember(`draft ${this.slot}`, { text, typed, from, fileName, replaced, data: from === "form" ? pack(this.data) : null });
  }

  /** Bring the text, the values and the error up to date. Resolves to whether the server could be asked. */
  async settle() {
    clearTimeout(this.#timer);
    while (this.#checked !== this.#edits) {
      const edits = this.#edits;
      const fromForm = this.from === "form";
      try {
        const checked = await api.check(this.kind, this.typed, fromForm ? this.data : null);
        if (edits !== this.#edits) continue;
        Object.assign(this, fromForm ? { text: checked.text } : { data: checked.data }, { error: checked.error });
        this.#checked = edits;
        this.#save();
      } catch (fault) {
        this.error = fault;
        this.onchecked();
        return false;
      }
      this.onchecked();
    }
    return true;
  }
}

const drafts = new Map();

/** Questions that start from the same example share one draft. */
export function draftOf(slot, kind, starter) {
  if (!drafts.has(slot)) drafts.set(slot, new Draft(slot, kind, starter));
  return drafts.get(slot);
}
