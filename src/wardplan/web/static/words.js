// The server words its messages for the command line. In the page, flags and file keys become their fields' labels.

import { WORDS } from "./form/layout.js";
import { capital } from "./format.js";

const flags = new Map([["arrivals", "Arrivals from your records"], ["report", "Report (HTML)"], ["xlsx", "Tables (Excel)"], ["out", "Department file"], ["rota_out", "Rota (CSV)"], ["json", "JSON"]]);
const flagsOf = new Map();
const keys = new Map();
const commands = new Map([["example", "Start from…"]]);
let current = null;

const shortLabel = (words) => [words].flat()[0].replace(/^Or (.)/, (_, first) => capital(first));
const sentence = (key) => capital(key).replaceAll("_", " ");

/** The label that a form gives to a key of a model. `ownWords` passes over those that suit only input files. */
export function labelOf(model, key, schema, ownWords) {
  const general = Object.hasOwn(WORDS, key) && !ownWords ? WORDS[key] : (schema.label ?? sentence(key));
  return WORDS[`${model}.${key}`] ?? general;
}

function labelsIn(model, properties, ownWords) {
  return Object.entries(properties ?? {}).map(([key, schema]) => [key, shortLabel(labelOf(model, key, schema, ownWords))]);
}

export function learnWords(catalogue) {
  for (const { name, label, options, uploads, export: records } of catalogue.questions) {
    commands.set(name, label);
    const own = [...labelsIn(records?.reading.title, records?.reading.properties, true), ...labelsIn("", options.properties, true), ...uploads.map((upload) => [upload.name, upload.label])];
    flagsOf.set(name, new Map(own));
    for (const [key, text] of own) if (!flags.has(key)) flags.set(key, text);
  }
  // A key with several labels, such as `time`, cannot be told from a message alone. It gets its plain one.
  const models = Object.values(catalogue.schemas).flatMap((schema) => [[schema.title, schema], ...Object.entries(schema.$defs ?? {})]);
  for (const [key, text] of models.flatMap(([model, part]) => (model === "Reading" ? [] : labelsIn(model, part.properties, false))))
    keys.set(key, (keys.get(key) ?? text) === text ? text : shortLabel(labelOf("", key, {}, false)));
}

/** Say which question is on screen, since two may label one flag differently. */
export const speakOf = (name) => (current = flagsOf.get(name));

const FLAG = /--([a-z][a-z-]*[a-z])(?: (?:[A-Z]{3,}\b(?:\.[a-z]+)?(?![+=])))?/g;
const COMMAND = /(?:\b([Rr])un:? )?'?\bwardplan ([a-z]+)\b(?:(?<='wardplan [a-z]+)[^']*')?/g;
// A quoted word that a message is about ("'name' is not a...", "Did you mean") is the user's own, and stays.
const KEY = /(?<!\w|Did you mean )'([a-z][a-z_]*)(?:: ([^']+))?'(?!\w| is not | has no )/g;

const flagLabel = (key) => current?.get(key) ?? flags.get(key) ?? sentence(key);
export const keyLabel = (key) => keys.get(key) ?? key;

/** The first flag that a message names, as a key. */
export const flagIn = (message, known) => [...message.matchAll(FLAG)].map(([, flag]) => flag.replaceAll("-", "_")).find(known);

/** `showsKeys` is for the Text view, in which a file's keys are what the user sees. */
export function inPageWords(message, showsKeys = false) {
  const worded = message
    .replace(COMMAND, (whole, run, name) => (commands.has(name) ? `${{ R: "Use ", r: "use " }[run] ?? ""}“${commands.get(name)}”` : whole))
    .replace(FLAG, (whole, flag) => `“${flagLabel(flag.replaceAll("-", "_"))}”`)
    .replace(/, as in (“[^”]+”) (?=\S)/g, ", by setting $1 to ");
  // A table's columns have the names of keys, and must be written just so.
  if (showsKeys || /\bcolumns?\b/i.test(message)) return worded;
  return worded.replace(KEY, (whole, key, value) => (keys.has(key) ? `“${keys.get(key)}”${value ? ` set to ${value}` : ""}` : whole));
}
