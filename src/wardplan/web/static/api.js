// The server's routes. A failure is thrown as a Fault: a message, and where it belongs if that is known.

import { pack, unpack } from "./store.js";

export class Fault extends Error {
  constructor({ message, input = null, path = [], line = null }, status = 0) {
    super(message);
    Object.assign(this, { input, path, line, status });
  }
}

async function call(route, init) {
  let response;
  try {
    response = await fetch(`api/${route}`, init);
  } catch {
    throw new Fault({ message: "wardplan did not answer. Check that “wardplan serve” is still running; your typing is kept." });
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new Fault(body.error ?? { message: `wardplan failed (${response.status}).` }, response.status);
}

const json = async (route, init) => (await call(route, init)).json();
const asJson = (body, method = "POST") => ({ method, headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
const post = (route, body, method) => json(route, asJson(body, method));

function upload(route, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) if (value) body.append(name, value);
  return json(route, { method: "POST", body });
}

export const catalogue = () => json("questions");
export const pathway = async (text) => (await call("pathway", asJson({ kind: "department", text }))).text();
export const open = (kind, file, choices = {}) => upload("open", { kind, file, ...choices });
export const rota = (file, choices = {}) => upload("rota", { file, ...choices });
export const team = (file, choices = {}) => upload("team", { file, ...choices });
export const rotaTable = (shifts, wages = {}) => post("rota/table", { shifts, wages });
export const columns = (file, reading) => upload("columns", { file, reading: JSON.stringify(reading) });
export const start = (asking, files) => upload("runs", { asking: JSON.stringify(asking), ...files });
export const status = (id) => json(`runs/${id}`);
export const stop = (id) => post(`runs/${id}/stop`, {});
export const trial = (id, shifts, files = []) => post(`runs/${id}/trial`, { shifts, files });
export const fileAddress = (id, name) => `api/runs/${id}/files/${name}`;
export const fileText = async (id, name) => (await call(`runs/${id}/files/${name}`)).text();
export const result = (id) => json(`runs/${id}/files/result.json`);

const at = (name) => `work/${encodeURIComponent(name)}`;
export const allWork = () => json("work");
export const work = (name) => json(at(name));
export const keep = (name, change) => post(at(name), change, "PUT");
export const rename = ({ name, revision }, newName) => post(`${at(name)}/rename`, { name: newName, revision });
export const copy = ({ name, revision }, newName) => post(`${at(name)}/copy`, { name: newName, revision });
export const remove = ({ name, revision }) => json(`${at(name)}?revision=${revision}`, { method: "DELETE" });
export const restore = (id) => post(`deleted/${id}/restore`, {});
export const keptAddress = (name, file) => `api/${at(name)}/files/${file}`;

const unpacked = (checked) => ({ ...checked, data: unpack(checked.data) });
export const check = (kind, text, data) => post("check", { kind, text, data: pack(data) }).then(unpacked);
export const arrivals = (text, file, reading) => upload("arrivals", { text, file, reading: JSON.stringify(reading) }).then(unpacked);
