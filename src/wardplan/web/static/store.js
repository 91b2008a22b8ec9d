// What a reload must not lose, kept in the browser. Uploaded records never come here.

const PREFIX = "wardplan 1 ";

export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + key)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key, value) {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify(value));
  } catch {
    // Storage is full or forbidden, so the browser must ask before the typing is lost.
    window.onbeforeunload = (event) => event.preventDefault();
  }
}

// A file's mappings are Maps: an object would put the patient type "2" before "urgent", and order matters.
// A key whose field is blank holds `undefined`, which keeps its place in case it is filled in again.

export const entries = (map) => (map instanceof Map ? [...map].filter(([, value]) => value !== undefined) : []);

export function pack(value) {
  if (value instanceof Map) return { entries: entries(value).map(([key, item]) => [key, pack(item)]) };
  return Array.isArray(value) ? value.map(pack) : (value ?? null);
}

export function unpack(value) {
  if (Array.isArray(value)) return value.map(unpack);
  return value?.entries ? new Map(value.entries.map(([key, item]) => [key, unpack(item)])) : value;
}

/** Values as a request takes them, where the order of keys does not matter. */
export const plain = (value) =>
  value instanceof Map ? Object.fromEntries(entries(value).filter(([, item]) => item !== null).map(([key, item]) => [key, plain(item)])) : value;

/** A short stand-in for a value, by which to tell that it has changed. */
export function fingerprint(value) {
  return [...JSON.stringify(value)].reduce((hash, letter) => (Math.imul(hash, 31) + letter.codePointAt(0)) | 0, 0);
}
