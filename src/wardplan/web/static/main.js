// The page: the guide, the kept work, or one of the questions, as the address says.

import * as api from "./api.js";
import { h, put, select } from "./dom.js";
import { JourneyPage } from "./journey/page.js";
import { QuestionPage } from "./question.js";
import { recall, remember } from "./store.js";
import { learnWords, speakOf } from "./words.js";
import { ComparePage } from "./work/compare.js";
import { WorkPage } from "./work/list.js";

const main = document.querySelector("main");
const [places, side] = ["#places", "#questions"].map((id) => document.querySelector(id));
const pages = new Map();
let shown = null;

function pageOf(catalogue, name) {
  const carryTo = async (other, text, run) => {
    if (await pageOf(catalogue, other).take(text, run)) await go(catalogue, other);
  };
  const question = catalogue.questions.find((found) => found.name === name);
  const Place = { guide: JourneyPage, work: WorkPage, "side-by-side": ComparePage }[name];
  if (!question && !Place) return pageOf(catalogue, "guide");
  if (!pages.has(name)) pages.set(name, question ? new QuestionPage(catalogue, question, carryTo) : new Place(catalogue, carryTo));
  return pages.get(name);
}

function go(catalogue, name) {
  if (location.hash === `#${name}`) return show(catalogue, true);
  location.hash = name;
}

function drawMenus(catalogue, page) {
  const name = page.question?.name;
  const link = (address, text, current, title) => h("li", {}, h("a", { href: `#${address}`, title, "aria-current": current && "page" }, text));
  if (name) remember("question", name);
  put(places, h("ul", {},
    link("guide", "Guided plan", page instanceof JourneyPage),
    link("work", "My work", page instanceof WorkPage || page instanceof ComparePage),
    link(recall("question") ?? catalogue.questions[0].name, "All questions", Boolean(name))));
  if (!side.firstChild) put(side, h("ul"), select(catalogue.questions.map((found) => [found.name, found.label]), name, (chosen) => (location.hash = chosen), { "aria-label": "Question" }));
  put(side.firstChild, catalogue.questions.map((found) => link(found.name, found.label, found.name === name, found.asks)));
  side.lastChild.value = name;
  side.hidden = !name;
}

function decoded(part) {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

async function show(catalogue, moveFocus) {
  const [name, ...details] = location.hash.slice(1).split("/").map(decoded);
  const page = (shown = pageOf(catalogue, name));
  speakOf(name);
  drawMenus(catalogue, page);
  if (main.firstChild !== page.element) put(main, page.element);
  await page.show(...details);
  if (shown !== page) return;
  document.title = `${page.title} · wardplan`;
  scrollTo(0, 0);
  if (moveFocus && document.activeElement !== side.lastChild) main.focus({ preventScroll: true });
}

document.querySelector("#skip").addEventListener("click", () => main.focus());
// A file dropped beside its target would otherwise replace the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());

try {
  const catalogue = await api.catalogue();
  learnWords(catalogue);
  addEventListener("hashchange", () => show(catalogue, true));
  await show(catalogue, false);
} catch (fault) {
  put(main, h("p", { class: "fault", role: "alert" }, fault.message));
}
