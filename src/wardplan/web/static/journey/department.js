// The few keys of a department file that the guide shows, read from its values and written into its text.

import * as api from "../api.js";
import { asList } from "../form/controls.js";
import { percent } from "../format.js";
import { entries } from "../store.js";

export const NO_STARTS = "00:00-06:00";

const mapAt = (holder, key) => (holder.get(key) instanceof Map ? holder.get(key) : holder.set(key, new Map()).get(key));
const ownRules = (group) => [group?.get?.("shift_rules"), group?.get?.("shifts")].find((rules) => rules instanceof Map);
const isPlanned = (group) => !["true", "yes"].includes(String(group?.get?.("keep_rota")).toLowerCase());

export const dataOf = async (text) => (await api.check("department", text)).data;
export const targetOf = (data) => asList(data.get("target"))[0] ?? new Map();
export const plannedGroups = (data) => entries(data.get("staff")).filter(([, group]) => isPlanned(group)).map(([name]) => name);
export const unpaidGroups = (data) => entries(data.get("staff")).filter(([, group]) => !group?.get?.("cost_per_hour")).map(([name]) => name);

export const minimumOf = (data) => data.get("staff")?.get(plannedGroups(data)[0])?.get?.("minimum");
export const shareOf = (text = "") => parseFloat(text) / (text.includes("%") ? 100 : 1);

/** The share who were seen and left within four hours, in the records that a file was fitted to. */
export function observedShare(data) {
  const observed = data.get("observed");
  return observed instanceof Map && !observed.has("within") ? shareOf(observed.get("share")) : null;
}

/** Whether a value is wardplan's and not the user's. A file that was typed is all the user's. */
export const isSuggested = ({ model, wants }, key) => Boolean(model.from) && !(key in wants);

/** The rules for the shifts of the first group that is planned. */
export function rulesOf(data) {
  const [general, own] = [data.get("shifts"), ownRules(data.get("staff")?.get(plannedGroups(data)[0]))].map((rules) => new Map(entries(rules)));
  for (const key of own.has("fixed") ? ["hours", "starts", "patterns"] : own.has("hours") || own.has("starts") ? ["fixed"] : []) general.delete(key);
  return new Map([...general, ...own]);
}

function setRules(data, changes) {
  const groups = plannedGroups(data).map((name) => ownRules(data.get("staff").get(name))).filter(Boolean);
  for (const rules of [mapAt(data, "shifts"), ...groups]) for (const [key, value] of Object.entries(changes)) rules.set(key, value || undefined);
}

function setTarget(data, key, value) {
  if (!asList(data.get("target")).length) data.set("target", new Map([["within", "4 h"], ["share", "95%"]]));
  targetOf(data).set(key, value);
}

const WRITERS = {
  name: (data, name) => data.set("name", name),
  share: (data, share) => setTarget(data, "share", share),
  within: (data, within) => setTarget(data, "within", within),
  hours: (data, hours) => setRules(data, { fixed: undefined, hours }),
  fixed: (data, fixed) => setRules(data, { hours: undefined, starts: undefined, patterns: undefined, no_starts: undefined, fixed }),
  unfixed: (data, rules) => setRules(data, { fixed: undefined, ...rules }),
  no_starts: (data, no_starts) => setRules(data, { no_starts }),
  patterns: (data, patterns) => setRules(data, { patterns }),
  minimum: (data, fewest) => mapAt(data.get("staff"), plannedGroups(data)[0]).set("minimum", fewest || undefined),
  wages(data, wages) {
    for (const [name, wage] of Object.entries(wages)) if (data.get("staff")?.has(name)) mapAt(data.get("staff"), name).set("cost_per_hour", wage || undefined);
  },
};

function valuesOf(data) {
  const rules = ["hours", "fixed", "no_starts", "patterns"].map((key) => [key, rulesOf(data).get(key)]);
  return { share: targetOf(data).get("share"), within: targetOf(data).get("within"), minimum: minimumOf(data), ...Object.fromEntries(rules) };
}

/** The user's `wants` after their file has gone from `before` to `data` in the forms. */
export function wantsIn(data, before, wants) {
  const was = before ? valuesOf(before) : {};
  const chosen = Object.entries(valuesOf(data)).filter(([key, value]) => value !== undefined && (key in wants || String(value) !== String(was[key])));
  return { ...Object.fromEntries(chosen), period: wants.period };
}

/** Each number in a model that is neither the user's nor measured, in words. */
export function guessesIn(data, state, schema) {
  const { share, within, minimum, hours, no_starts, patterns } = valuesOf(data);
  const usual = (key) => !data.has(key) && schema.properties[key].default;
  const suggested = (key, value, text) => value && isSuggested(state, key) && text;
  return [
    ...asList(data.get("assumed")),
    suggested("share", share, `the target of ${share}`) || suggested("within", within, `the target time of ${within}`),
    suggested("hours", hours, `shifts last ${asList(hours).join(" or ")} hours`),
    suggested("no_starts", no_starts, `no shift starts within ${no_starts}`),
    suggested("patterns", patterns, `there are at most ${patterns} different shifts`),
    suggested("minimum", minimum, `the fewest on duty is ${asList(minimum).length > 1 ? "as set by the hour" : minimum}`),
    unpaidGroups(data).length > 0 && `the cost leaves out ${unpaidGroups(data).join(" and ")}, who have no wage`,
    usual("leave") && `${percent(usual("leave"))} of paid time is leave, study and sickness`,
    usual("hours_per_week") && `a whole-time post is ${usual("hours_per_week")} hours a week`,
  ].filter(Boolean);
}

/** The file with the user's `wants` written in. Throws the file's first error. */
export async function withWants(text, wants) {
  const data = await dataOf(text);
  if (data) for (const [key, value] of Object.entries(wants)) WRITERS[key]?.(data, value);
  const checked = await api.check("department", text, data);
  if (checked.error) throw new api.Fault(checked.error);
  return checked.text;
}

/** A new model's file. Nobody is asked to start in the small hours unless the user says so. */
export async function firstText(text, wants) {
  const rules = rulesOf(await dataOf(text));
  return withWants(text, { ...(!rules.has("no_starts") && !rules.has("fixed") && { no_starts: NO_STARTS }), ...wants });
}
