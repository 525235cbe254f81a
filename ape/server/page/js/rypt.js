// RYPT's questions: up to ten renderings of one span, each highlighted in its sentence.

import { ask } from "./api.js";
import { byId, element, write } from "./dom.js";
import { keyName } from "./keys.js";

const LABELS = { Y: "yes", N: "no", U: "not sure" };

function sentence({ words, positions }) {
  const marked = words.flatMap((word, at) => [positions.includes(at) ? element("mark", {}, word) : word, " "]);
  return positions.length ? marked : [...marked, element("mark", { className: "left-out" }, "(left out)")];
}

function row(alternative, number) {
  const text = element("span");
  write(text, ...sentence(alternative));
  const choices = Object.values(LABELS).map((value) =>
    element("label", {}, element("input", { type: "radio", name: `label-${number}`, value, required: true }), ` ${value}`),
  );
  return element("div", { className: "option", role: "radiogroup" }, text, ...choices);
}

function show({ mt, alternatives }) {
  write(byId("mt"), ...sentence(mt));
  byId("alternatives").replaceChildren(...alternatives.map(row));
  byId("alternatives").querySelector("input").focus();
}

function onKey(event) {
  const label = LABELS[keyName(event)];
  if (!label || event.repeat) return;
  const current = event.target.closest(".option");
  current.querySelector(`[value="${label}"]`).checked = true;
  (current.nextElementSibling?.querySelector("input") ?? byId("send")).focus();
}

export function startRypt(job, answer) {
  byId("alternatives").onkeydown = onKey;
  byId("answers").onsubmit = (event) => {
    event.preventDefault();
    answer([...new FormData(event.target).values()]);
  };
  return {
    draw: (rater) => ask("GET", `jobs/${job}/rypt/question?${new URLSearchParams({ rater })}`),
    send: (rater, { number }, labels) => ask("PUT", `jobs/${job}/rypt/answers/${number}`, { rater, labels }),
    show,
  };
}
