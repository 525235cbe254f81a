// The list of rules, with search and switches.

import { ask } from "./api.js";
import { byId, element } from "./dom.js";
import { listModels } from "./models.js";
import { clearFailure, showFailure } from "./notice.js";
import { withSpacesShown } from "./text.js";

const PAGE = 100;
const MOST = 2000;
const TYPING_PAUSE_MS = 200;
const SWITCHES = {
  on: ["On", "ape makes the edit where the post-edits speak for it"],
  off: ["Off", "ape never makes the edit"],
  always: ["Always", "ape makes the edit wherever it can"],
};
const given = new URLSearchParams(location.search);
let [limit, latest, timer] = [PAGE, 0, null];

const model = () => (given.has("job") ? new URLSearchParams({ job: given.get("job") }) : byId("pair").value);

function side(className, text) {
  return element("bdi", { className: text ? className : "nothing" }, text ? withSpacesShown(text) : "nothing");
}

function exampleOf({ mt, pe, source, dump, line }) {
  const texts = Object.entries({ Source: source, MT: mt, "Post-edit": pe }).filter(([, text]) => text);
  return element(
    "details",
    {},
    element("summary", {}, "Example: ", element("bdi", {}, dump), `, line ${line}`),
    ...texts.map(([name, text]) => element("p", {}, element("b", {}, name), element("bdi", {}, text))),
  );
}

/** `query` and `context` are those that it was listed for. */
function itemOf(rule, query, context) {
  const show = (state) => {
    item.className = state;
    for (const button of buttons) button.ariaPressed = String(button.value === state);
  };
  const set = async (state) => {
    await ask("PUT", `rules/switch?${query}`, { rule: rule.id, switch: state, context });
    clearFailure();
    show(state);
  };
  const buttons = Object.entries(SWITCHES).map(([value, [label, title]]) =>
    element("button", { value, title, onclick: () => set(value).catch(showFailure) }, label),
  );
  const record = [
    rule.kind,
    `made ${rule.made} of ${rule.made + rule.not_made} times`,
    `confidence ${Math.round(100 * rule.confidence)}%`,
    `rule ${rule.id}`,
  ];
  const condition = element("span", { className: "condition" }, rule.condition);
  const item = element(
    "li",
    {},
    element(
      "div",
      {},
      element("p", { className: "change" }, side("old", rule.old), " → ", side("new", rule.new), condition),
      element("p", { className: "record" }, record.join(" · ")),
      rule.example && exampleOf(rule.example),
    ),
    element("div", { className: "switch", role: "group", ariaLabel: "Switch" }, ...buttons),
  );
  show(rule.switch);
  return item;
}

async function list() {
  const [turn, query, search] = [++latest, model(), byId("search").value];
  const context = byId("context").value.trim() || "default";
  const rules = await ask("GET", `rules?${query}&${new URLSearchParams({ context, search, limit })}`);
  if (turn !== latest) return;
  clearFailure();
  byId("rules").replaceChildren(...rules.map((rule) => itemOf(rule, query, context)));
  byId("more").hidden = rules.length < limit || limit >= MOST;
  byId("none").hidden = rules.length > 0;
  byId("none").textContent = search ? "No rule has this text." : "There are no rules yet. They come from confirmed segments.";
}

async function start() {
  byId("context").value = given.get("context") ?? "";
  byId("search").value = given.get("search") ?? "";
  if (given.has("job")) {
    Object.assign(byId("back"), { hidden: false, href: `/job.html?id=${encodeURIComponent(given.get("job"))}` });
  } else await listModels();
  await list();
}

byId("choices").oninput = () => {
  limit = PAGE;
  clearTimeout(timer);
  timer = setTimeout(() => list().catch(showFailure), TYPING_PAUSE_MS);
};
byId("more").onclick = () => {
  limit = Math.min(2 * limit, MOST);
  list().catch(showFailure);
};
start().catch(showFailure);
