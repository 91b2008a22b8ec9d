// The server words its messages for the command line. In the page, flags and file keys become their fields' labels.

import { WORDS } from "./form/layout.js";
import { capital } from "./format.js";

const flags = new Map([["arrivals", "Arrivals from your records"], ["report", "Report (HTML)"], ["xlsx", "Tables (Excel)"], ["out", "Department file"], ["rota_out", "Rota (CSV)"], ["json", "JSON"]]);
// `shifts` is today's in one place and the rules in another.
const keys = new Map([["shifts", "Shifts"]]);
const commands = new Map([["example", "Start from…"]]);

const sentence = (key) => capital(key).replaceAll("_", " ");

/** The label that a form gives to a key of a model. `ownWords` passes over those that suit only input files. */
export function labelOf(model, key, schema, ownWords) {
  const general = Object.hasOwn(WORDS, key) && !ownWords ? WORDS[key] : (schema.label ?? sentence(key));
  return WORDS[`${model}.${key}`] ?? general;
}

export function learnWords(catalogue) {
  const learn = (known, model, properties, ownWords) => {
    for (const [key, schema] of Object.entries(properties ?? {})) if (!known.has(key)) known.set(key, [labelOf(model, key, schema, ownWords)].flat()[0].replace(/^Or (.)/, (_, first) => capital(first)));
  };
  for (const { name, label, options, uploads, export: records } of catalogue.questions) {
    commands.set(name, label);
    learn(flags, records?.reading.title, records?.reading.properties, true);
    learn(flags, "", options.properties, true);
    for (const upload of uploads) flags.set(upload.name, upload.label);
  }
  const { department, ...others } = catalogue.schemas;
  for (const schema of [department, ...Object.values(others)])
    for (const [model, part] of [[schema.title, schema], ...Object.entries(schema.$defs ?? {})])
      if (model !== "Reading") learn(keys, model, part.properties, false);
}

const FLAG = /--([a-z][a-z-]*[a-z])(?: (?:[A-Z]{3,}\b(?:\.[a-z]+)?(?![+=])))?/g;
const COMMAND = /(?:\b([Rr])un:? )?'?\bwardplan ([a-z]+)\b(?:(?<='wardplan [a-z]+)[^']*')?/g;
// A quoted word that a message is about ("'name' is not a...", "Did you mean") is the user's own, and stays.
const KEY = /(?<!\w|Did you mean )'([a-z][a-z_]*)(?:: ([^']+))?'(?!\w| is not | has no )/g;

export const keyLabel = (key) => keys.get(key) ?? key;

/** The first flag that a message names, as a key. */
export const flagIn = (message, known) => [...message.matchAll(FLAG)].map(([, flag]) => flag.replaceAll("-", "_")).find(known);

/** `showsKeys` is for the Text view, in which a file's keys are what the user sees. */
export function inPageWords(message, showsKeys = false) {
  const worded = message
    .replace(COMMAND, (whole, run, name) => (commands.has(name) ? `${{ R: "Use ", r: "use " }[run] ?? ""}“${commands.get(name)}”` : whole))
    .replace(FLAG, (whole, flag) => `“${flags.get(flag.replaceAll("-", "_")) ?? sentence(flag.replaceAll("-", "_"))}”`);
  if (showsKeys) return worded;
  return worded.replace(KEY, (whole, key, value) => (keys.has(key) ? `“${keys.get(key)}”${value ? ` set to ${value}` : ""}` : whole));
}
