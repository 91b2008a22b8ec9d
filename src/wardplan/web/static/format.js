// Figures, times and dates as the page writes them.

export const DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

const two = (number) => String(number).padStart(2, "0");

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const number = (value, places = 0) => value.toLocaleString("en-GB", { maximumFractionDigits: places });
export const percent = (share) => `${+(100 * share).toFixed(1)}%`;
export const plural = (count, noun, many = `${noun}s`) => `${number(count, 1)} ${count === 1 ? noun : many}`;
export const signed = (value, write) => `${value < 0 ? "−" : "+"}${write(Math.abs(value))}`;
export const points = (change) => `${signed(100 * change, (size) => size.toFixed(1))} points`;
export const sum = (values) => values.reduce((total, value) => total + value, 0);

export function clock(hours) {
  const minutes = ((Math.round(60 * hours) % 1440) + 1440) % 1440;
  return `${two(Math.floor(minutes / 60))}:${two(minutes % 60)}`;
}

/** Hours after midnight, from `07:30`, `7.30`, `0730` or `7`; NaN from anything else. */
export function hoursOf(text) {
  const [, hours, minutes = 0] = /^\s*([01]?\d|2[0-4])(?:[:.]?([0-5]\d))?\s*$/.exec(text) ?? [];
  return Number(hours) + minutes / 60;
}

export function duration(minutes) {
  const whole = Math.round(minutes);
  return whole < 120 ? `${whole} min` : `${Math.floor(whole / 60)} h${whole % 60 ? ` ${whole % 60} min` : ""}`;
}

/** `currency` is an answer's `amount`, such as `GBP #`. Older kept work has only the sign. */
export function money(amount, currency) {
  const form = currency?.includes("#") ? currency : `${currency ?? ""}#`;
  return form.replace("#", number(amount));
}

/** From `2027-02-01`. */
export function day(iso, parts = { day: "numeric", month: "short", year: "numeric" }) {
  return new Date(`${iso}T12:00Z`).toLocaleDateString("en-GB", { ...parts, timeZone: "UTC" });
}

export const shortDay = (iso) => day(iso, { weekday: "short", day: "numeric", month: "short" });
export const daysBetween = (first, last) => Math.round((Date.parse(last) - Date.parse(first)) / 864e5);
export const daysAfter = (iso, days) => new Date(Date.parse(iso) + days * 864e5).toISOString().slice(0, 10);
