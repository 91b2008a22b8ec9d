// The names that one part of a department gives and another uses.

import { entries } from "../store.js";

const USED_BY = { staff: ["by", "with", "staff", "doctors"], patients: ["patients"], rooms: ["in"] };
/** Keys that may hold a mixed team, whose own keys are groups. */
const TEAMS = ["by", "with"];

function* tasks(steps) {
  for (const step of Array.isArray(steps) ? steps.filter((found) => found instanceof Map) : []) {
    if (typeof step.get("task") === "string") yield step.get("task");
    yield* tasks(step.get("together") ?? step.get("steps"));
  }
}

export function namesIn(data, what) {
  if (what !== "tasks") return entries(data.get(what)).map(([name]) => name);
  return [...new Set(entries(data.get("patients")).flatMap(([, type]) => [...tasks(type?.get?.("pathway"))]))];
}

/** The values with every use of a renamed group, type or room following it. */
export function followRenaming(value, what, before, after, uses = false) {
  const usedAt = (key) => USED_BY[what]?.includes(key) && (TEAMS.includes(key) ? "keys" : true);
  const follow = (item, key) => followRenaming(item, what, before, after, key ? usedAt(key) : uses);
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [uses === "keys" && key === before ? after : key, follow(item, key)]));
  if (Array.isArray(value)) return value.map((item) => follow(item));
  return uses && value === before ? after : value;
}
