// Undo and redo, over states that are never changed in place.

import { button, h } from "./dom.js";

const KEPT = 100;

export class History {
  #future = [];
  #typingIn = null;
  #buttons = [];

  /** `get()` gives the present state, and `restore(state)` brings one back. */
  constructor(get, restore, past = []) {
    Object.assign(this, { get, restore, past });
  }

  /** Call before a change. A run of changes with one `gesture`, such as typing in one box, is undone as one. */
  note(gesture = document.activeElement?.closest("input[type=text], input[type=number], textarea")) {
    if (!gesture || gesture !== this.#typingIn) this.past = [...this.past.slice(1 - KEPT), this.get()];
    [this.#typingIn, this.#future] = [gesture, []];
    this.#refresh();
  }

  undo() {
    return this.#move(this.past, this.#future);
  }

  redo() {
    return this.#move(this.#future, this.past);
  }

  #move(from, to) {
    if (!from.length) return;
    to.push(this.get());
    this.#typingIn = null;
    const state = from.pop();
    this.#refresh();
    return this.restore(state);
  }

  /** The two buttons. `after` runs once either has acted. */
  buttons(after = () => {}) {
    const make = (text, act) => button(text, async () => after(await act()), { class: "link", "data-focus": text });
    this.#buttons = [make("Undo", () => this.undo()), make("Redo", () => this.redo())];
    this.#refresh();
    return h("span", { class: "undo" }, this.#buttons);
  }

  // Not `disabled`, which would take the keyboard from a button as it undid its last step.
  #refresh() {
    this.#buttons.forEach((one, at) => one.setAttribute("aria-disabled", ![this.past, this.#future][at].length));
  }
}
