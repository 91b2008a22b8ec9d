// A form over some values: draws it, keeps its parts up to date, and puts an error beside its field.

import { button, h, newId, put } from "../dom.js";
import { annotate } from "./annotate.js";
import { collection } from "./collections.js";
import { fields } from "./fields.js";
import { followRenaming } from "./names.js";
import { Ref } from "./ref.js";
import { resolve } from "./schema.js";

const CONTROLS = "input, select, textarea";
const startsWith = (path, start) => start.length <= path.length && start.every((key, at) => key === path[at]);

export class Form {
  element = h("div", { class: "form" });
  /** The latest removal, until the next change: `{ from, name, before, after }`. */
  removed = null;
  #open = new Set();
  #held = new Map();
  #note = null;
  #places;
  #watchers;
  #folds;

  /** `settings` may have `question`, `ownWords`, `pictures` to show by some keys, and for an export `columns()` and `guess(key)`. */
  constructor(schema, get, set, settings = {}) {
    Object.assign(this, settings, { schema });
    this.root = Ref.root(get, (values) => {
      set(values);
      this.refresh();
    });
    this.draw();
  }

  draw() {
    [this.#places, this.#watchers, this.#folds] = [[], [], []];
    this.#held.clear();
    put(this.element, fields(this, this.root, { ...this.schema, model: this.schema.title }));
  }

  resolve(schema, value) {
    return resolve(schema, this.schema.$defs, value);
  }

  /** Rows hold fields, and a field may hold rows. The form joins the two, so that neither needs the other's file. */
  rows(field, item) {
    return collection(field, item);
  }

  /** Run `update` now, and after every change. */
  watch(update) {
    this.#watchers.push(update);
    update();
  }

  refresh() {
    for (const update of this.#watchers) update();
  }

  labelled(element, ref, label) {
    this.watch(() => element.setAttribute("aria-label", [label, ...ref.rows()].join(", ")));
    return element;
  }

  /** Note that `element` shows `ref`. Its errors go in `holder()`. */
  place(ref, element, holder = () => element) {
    this.#places.push({ ref, element, holder });
    return element;
  }

  /** A button, and a panel that is built when the button first opens it. */
  fold(ref, keys, label, build) {
    const panel = h("div", { class: "panel", id: newId(), hidden: true });
    const mark = () => JSON.stringify(ref.path());
    const show = (open) => {
      if (open && !panel.firstChild) panel.append(build());
      panel.hidden = !open;
      toggle.setAttribute("aria-expanded", open);
      this.#open[open ? "add" : "delete"](mark());
    };
    const toggle = button(label, () => show(panel.hidden), { class: "link more", "aria-controls": panel.id });
    show(this.#open.has(mark()));
    this.#folds.push({ holds: (path) => keys.some((key) => startsWith(path, [...ref.path(), key])), show });
    return { toggle: this.labelled(toggle, ref, label), panel };
  }

  rename(ref, name) {
    const [what, before] = ref.path();
    const follow = ref.path().length === 2 && this.schema.title === "Department";
    ref.rename(name);
    if (follow) this.root.set(followRenaming(this.root.get(), what, before, name));
  }

  /** Make a change that adds or removes controls, and put the keyboard at `path`. */
  restructure(change, path = [], mark = null) {
    this.#watchers = [];
    change();
    this.draw();
    const around = this.#find(path)?.element;
    const marked = (around?.closest("tbody") ?? around)?.querySelector(`[data-mark="${mark}"]:enabled`);
    const wanted = [marked, ...[CONTROLS, "button"].map((kind) => around?.querySelector(kind))];
    const target = around?.matches(CONTROLS) ? around : wanted.find(Boolean);
    target?.focus();
    if (target?.value?.startsWith("new ")) target.select?.();
  }

  #find(path) {
    const around = this.#places.filter(({ ref, element }) => this.element.contains(element) && startsWith(path, ref.path()));
    return around.sort((a, b) => b.ref.path().length - a.ref.path().length)[0];
  }

  /** Object to what a box holds, which has not been taken into the values. No message withdraws that. */
  hold(input, message) {
    this.#held.get(input)?.remove();
    this.#held.delete(input);
    if (message) this.#held.set(input, annotate(input.parentElement, [input], message));
  }

  get heldBack() {
    return this.#held.keys().next().value;
  }

  /** Show one error, or none. Returns the element to bring into view. */
  showError(error) {
    this.#note?.remove();
    if (!error) return null;
    // Opening a fold may add others to the list, which the loop then reaches.
    for (const fold of this.#folds) if (fold.holds(error.path)) fold.show(true);
    const found = this.#find(error.path);
    if (!found) return null;
    const inside = found.element.matches(CONTROLS) ? [found.element] : [...found.element.querySelectorAll(CONTROLS)];
    this.#note = annotate(found.holder(), inside.length <= 4 ? inside : [], error.message);
    return this.#note.target;
  }
}
