// A place in a file's values. Writing to one changes nothing else, so keys that no form shows are kept.

import { entries } from "../store.js";

const same = (value) => value;

export class Ref {
  /**
   * `read` and `write` convert between a short form and the long one that the form shows.
   * `blank` is what an emptied value becomes: a table's row must stay, but an optional key goes.
   */
  constructor(parent, key, { read = same, write = same, blank, named = false } = {}) {
    Object.assign(this, { parent, key, read, write, blank, named });
  }

  static root(get, set) {
    return Object.assign(new Ref(null, null), { get, set, path: () => [], rows: () => [] });
  }

  at(key, options) {
    return new Ref(this, key, options);
  }

  /** The same place, seen through a conversion. The key stays shared, so both follow a renaming. */
  as(conversion) {
    return Object.assign(Object.create(this), conversion);
  }

  path() {
    return [...this.parent.path(), this.key];
  }

  /** The names and numbers of the rows that hold this, innermost first, for a screen reader. */
  rows() {
    const own = typeof this.key === "number" ? [`row ${this.key + 1}`] : this.named ? [this.key] : [];
    return [...own, ...this.parent.rows()];
  }

  get() {
    const holder = this.parent.get();
    const value = holder instanceof Map ? holder.get(this.key) : Array.isArray(holder) ? holder[this.key] : null;
    return value == null ? undefined : this.read(value);
  }

  set(value) {
    const empty = value === undefined || value.length === 0 || (value instanceof Map && !entries(value).length);
    const stored = empty ? this.blank : this.write(value);
    const holder = this.parent.get();
    this.parent.set(typeof this.key === "number" ? holder.with(this.key, stored) : new Map(holder).set(this.key, stored));
  }

  rename(name) {
    const renamed = entries(this.parent.get()).map(([key, value]) => [key === this.key ? name : key, value]);
    this.key = name;
    this.parent.set(new Map(renamed));
  }
}
