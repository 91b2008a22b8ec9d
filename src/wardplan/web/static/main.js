// The page: a list of questions, and the one that is chosen.

import * as api from "./api.js";
import { h, put, select } from "./dom.js";
import { QuestionPage } from "./question.js";

const main = document.querySelector("main");
const nav = document.querySelector("nav");
const pages = new Map();

function pageOf(catalogue, name) {
  const question = catalogue.questions.find((found) => found.name === name) ?? catalogue.questions[0];
  const carryTo = async (other, text) => {
    await pageOf(catalogue, other).take(text);
    location.hash = other;
  };
  if (!pages.has(question.name)) pages.set(question.name, new QuestionPage(catalogue, question, carryTo));
  return pages.get(question.name);
}

async function show(catalogue, moveFocus) {
  const page = pageOf(catalogue, location.hash.slice(1));
  const { name, label } = page.question;
  const link = (found) => h("li", {}, h("a", { href: `#${found.name}`, title: found.asks, "aria-current": found.name === name && "page" }, found.label));
  const choices = catalogue.questions.map((found) => [found.name, found.label]);
  put(nav, h("ul", {}, catalogue.questions.map(link)), select(choices, name, (chosen) => (location.hash = chosen), { "aria-label": "Question" }));
  document.title = `${label} · wardplan`;
  put(main, page.element);
  await page.show();
  scrollTo(0, 0);
  if (moveFocus) main.focus({ preventScroll: true });
}

document.querySelector("#skip").addEventListener("click", () => main.focus());
// A file dropped beside its target would otherwise replace the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());

try {
  const catalogue = await api.catalogue();
  addEventListener("hashchange", () => show(catalogue, true));
  await show(catalogue, false);
} catch (fault) {
  put(main, h("p", { class: "fault", role: "alert" }, fault.message));
}
