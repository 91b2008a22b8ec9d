// The export that goes with a draft. It follows that draft into every question and every download.

import * as api from "./api.js";
import { pack, plain, recall, remember, unpack } from "./store.js";

/** The choices that apply to a department's own arrivals too. */
export const WITHOUT_EXPORT = ["growth", "for"];

export class HeldExport {
  file = null;
  /** Its columns. They are never stored: in a file with no header, they are a patient's row. */
  found = null;
  #removed = null;

  /** With a `slot`, its name and the choices outlast a reload. Its rows never do. */
  constructor(slot) {
    const saved = (slot && recall(`export ${slot}`)) || {};
    Object.assign(this, { slot, name: saved.name, choices: unpack(saved.choices) ?? new Map() });
  }

  change(changes) {
    Object.assign(this, changes);
    if (this.slot) remember(`export ${this.slot}`, { name: this.name, choices: pack(this.choices) });
  }

  choose(file) {
    const general = new Map([...this.choices].filter(([key]) => WITHOUT_EXPORT.includes(key)));
    if (this.name && file.name !== this.name) this.remove();
    this.change({ file, name: file.name, found: null, choices: file.name === this.name ? this.choices : general });
  }

  remove() {
    const { file, name, found, choices } = this;
    if (name) this.#removed = { file, name, found, choices };
    this.change({ file: null, name: null, found: null, choices: new Map() });
  }

  get removedName() {
    return this.#removed?.name;
  }

  putBack() {
    const removed = this.#removed;
    this.#removed = null;
    this.remove();
    this.change(removed);
  }

  get reading() {
    return plain(this.choices);
  }

  /** A reload keeps the choices but not the file, and going on without it would answer another question. */
  get fault() {
    return this.name && !this.file ? { input: "export", path: [], message: `Choose ${this.name} again, or remove it: the page keeps no records.` } : null;
  }
}

const held = new Map();

export function exportOf(slot) {
  if (!held.has(slot)) held.set(slot, new HeldExport(slot));
  return held.get(slot);
}

/** A draft's text as a file that stands alone: a department's has the arrivals of its export written in. */
export async function standingAlone(draft) {
  if (!(await draft.settle())) throw draft.error;
  const records = draft.slot && draft.kind === "department" && exportOf(draft.slot);
  if (!records || !(records.name || Object.keys(records.reading).length)) return draft.text;
  if (records.fault) throw new api.Fault(records.fault);
  if (draft.error) throw new api.Fault({ message: "Mend the file's error first, so that your export's arrivals can be written into it." });
  return (await api.arrivals(draft.text, records.file, records.reading)).text;
}
