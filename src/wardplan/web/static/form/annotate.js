// Errors, beside the controls at fault.

import { h, newId } from "../dom.js";
import { inPageWords } from "../words.js";

/** A message beside some controls: under the row in a table, where a cell would squeeze it. */
export function annotate(holder, controls, message) {
  const note = h("p", { class: "fault", id: newId() }, inPageWords(message));
  const line = holder.matches("td, th") ? holder.parentElement : holder.matches("tbody") && holder.firstChild;
  const added = line ? h("tr", { class: "under" }, h("td", { colspan: 99 }, note)) : note;
  if (line) line.after(added);
  else if (holder.matches("section")) holder.firstChild.after(added);
  else holder.append(added);
  const marks = { "aria-invalid": "true", "aria-describedby": note.id };
  for (const control of controls) for (const [name, value] of Object.entries(marks)) control.setAttribute(name, value);
  const remove = () => {
    added.remove();
    for (const control of controls) for (const name of Object.keys(marks)) control.removeAttribute(name);
  };
  note.tabIndex = -1;
  return { remove, target: controls[0] ?? note };
}
