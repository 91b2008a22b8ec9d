// A file being written, as text and as the values that the forms show. The server turns each into the other.

import * as api from "./api.js";
import { History } from "./history.js";
import { fingerprint, pack, recall, remember, unpack } from "./store.js";

const PAUSE = 250;
const REPLACED_KEPT = 3;

const typedAs = (text, fileName) => ({ text, typed: text, from: "text", fileName });

export class Draft {
  error = null;
  onchecked = () => {};
  /** Whether the latest change put another file in this one's place. */
  justReplaced = false;
  #edits = 0;
  #checked = -1;
  #timer;

  /** A draft with a `slot` outlasts a reload, with the files that it replaced. */
  constructor(slot, kind, text) {
    const saved = (slot && recall(`draft ${slot}`)) || typedAs(text);
    // Form edits are always written into the text as last typed, so a field blanked for a moment keeps its comment.
    Object.assign(this, { given: fingerprint(text), earlier: [] }, saved, { slot, kind, data: unpack(saved.data) });
    const restore = (state) => {
      this.#edit(state);
      return this.settle();
    };
    this.history = new History(() => this.#state, restore, this.earlier.map((file) => typedAs(file.text, file.fileName)));
  }

  get #state() {
    const { text, typed, from, fileName, data } = this;
    return { text, typed, from, fileName, data };
  }

  /** Whether it holds nothing of the user's: it is the example, or what another question handed over. */
  get untouched() {
    return fingerprint(this.text) === this.given;
  }

  setData(data) {
    this.history.note();
    this.#edit({ data, from: "form" });
  }

  setText(text) {
    this.history.note();
    this.#edit(typedAs(text, this.fileName));
  }

  /** Put another file in this one's place. */
  async replace(text, fileName, handedOver = false) {
    await this.settle();
    this.history.note(null);
    this.earlier = [...this.earlier.slice(1 - REPLACED_KEPT), { text: this.text, fileName: this.fileName }];
    if (handedOver) this.given = fingerprint(text);
    this.#edit({ ...typedAs(text, fileName), justReplaced: true });
    await this.settle();
  }

  #edit(changes) {
    Object.assign(this, { justReplaced: false }, changes);
    this.#edits++;
    this.#save();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.settle(), PAUSE);
  }

  #save() {
    const { given, earlier, slot } = this;
    if (slot) remember(`draft ${slot}`, { ...this.#state, given, earlier, data: this.from === "form" ? pack(this.data) : null });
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
