// A department's pathways as a diagram, which follows its file.

import * as api from "./api.js";
import { h, put } from "./dom.js";
import { latestOnly } from "./latest.js";

export class Pathway {
  element = h("div", { class: "pathway scroll", tabindex: 0, role: "img", "aria-label": "Diagram of the patients' pathways", hidden: true });
  #drawn = null;

  /** A file with an error leaves the last diagram, greyed. */
  show = latestOnly(async (text) => {
    const svg = text === this.#drawn ? null : await api.pathway(text).catch(() => null);
    if (svg) {
      this.#drawn = text;
      put(this.element, new DOMParser().parseFromString(svg, "text/html").querySelector("svg")).hidden = false;
    }
    this.element.classList.toggle("stale", text !== this.#drawn);
  });
}
