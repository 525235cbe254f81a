// The organiser's page: starts polls and questions, and shows what came of them.

import { ask, startTask } from "./api.js";
import { byId, element } from "./dom.js";
import { factsOf } from "./facts.js";
import { clearFailure, showFailure } from "./notice.js";

const job = () => `jobs/${byId("job").value}`;
const figure = (value, digits = 0) => value?.toFixed(digits) ?? "–";
const percent = (value) => (value === null ? "–" : `${value > 0 ? "+" : ""}${value.toFixed(2)}%`);
const named = (name) => element("bdi", {}, name || "(no name)");

function fill(id, heads, rows) {
  const line = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  byId(id).hidden = !rows.length;
  byId(id).replaceChildren(line("th", heads), ...rows.map((cells) => line("td", cells)));
}

function link(id, path) {
  Object.assign(byId(id), { href: path, textContent: location.origin + path });
}

function showPoll(poll) {
  byId("start-poll").hidden = Boolean(poll);
  byId("poll").hidden = !poll;
  if (!poll) return;
  const { total, raters, agreements } = poll.result;
  byId("polled").textContent = `${poll.segments} segments. For raters:`;
  link("poll-link", `/rate.html?poll=${poll.id}`);
  byId("votes-file").href = `/api/${job()}/poll/votes.csv`;
  const tallies = [...Object.entries(raters), ["All raters", total]];
  fill(
    "votes",
    ["Rater", "Corrected is better", "Raw is better", "Uncertain"],
    tallies.map(([name, { corrected, raw, uncertain }]) => [named(name), corrected, raw, uncertain]),
  );
  fill(
    "agreements",
    ["Pair of raters", "Segments in common", "Cohen's κ"],
    agreements.map(({ raters: [one, other], segments, kappa }) => [
      element("span", {}, named(one), " and ", named(other)),
      segments,
      figure(kappa, 2),
    ]),
  );
}

function showRypt({ done, total }) {
  byId("start-rypt").hidden = total > 0;
  byId("rypt").hidden = total === 0;
  byId("answered").textContent = `${done} of ${total} questions are answered. For raters:`;
  byId("tuned").textContent = "";
  link("rypt-link", `/rate.html?rypt=${byId("job").value}`);
  for (const name of ["judgments", "reranked"]) byId(`${name}-file`).href = `/api/${job()}/rypt/${name}.csv`;
}

function qualityFields({ name, quality }) {
  const fields = ["score", "level"].map((part) =>
    element("input", { type: "number", min: 0, step: "any", value: quality?.[part] ?? "", ariaLabel: `Quality ${part}` }),
  );
  async function save() {
    if (fields.some((field) => field.value === "")) return;
    const [score, level] = fields.map((field) => field.valueAsNumber);
    await ask("PUT", "productivity/quality", { translator: name, score, level });
    showGain(await ask("GET", "productivity"));
  }
  for (const field of fields) field.onchange = () => save().then(clearFailure, showFailure);
  return fields;
}

function showGain({ mean_gain, weighted_gain }) {
  const weighted = weighted_gain === null ? "rate each translator to see it" : percent(weighted_gain);
  byId("gain").textContent =
    mean_gain === null
      ? "Nobody has confirmed both raw and corrected segments of a study yet."
      : `Mean gain: ${percent(mean_gain)}. Weighted by quality: ${weighted}.`;
}

function showProductivity(result) {
  const pace = ({ words_per_hour, segments }) => `${figure(words_per_hour)} (${segments})`;
  fill(
    "translators",
    ["Translator", "Words an hour, raw (segments)", "Corrected (segments)", "Gain", "Quality score", "Level"],
    result.translators.map((one) => [named(one.name), pace(one.raw), pace(one.corrected), percent(one.gain), ...qualityFields(one)]),
  );
  showGain(result);
}

async function showJob() {
  history.replaceState(null, "", `#${byId("job").value}`);
  showPoll(await ask("GET", `${job()}/poll`));
  showRypt(await ask("GET", `${job()}/rypt`));
  byId("of-job").hidden = false;
}

async function tune() {
  const { rypt_before, rypt_after, folder } = await startTask(`${job()}/rypt/tuning`);
  byId("tuned").textContent =
    `RYPT on the judged segments: ${figure(rypt_before, 1)} before, ${figure(rypt_after, 1)} after. ` +
    (folder ? `The copy is ${folder}. Apply it with --system hiero.` : "No copy was written.");
}

function onLongTask(button, work) {
  button.onclick = async (event) => {
    event.preventDefault();
    button.disabled = byId("job").disabled = true;
    await work().then(clearFailure, showFailure);
    button.disabled = byId("job").disabled = false;
  };
}

onLongTask(byId("start-poll"), () => startTask(`${job()}/poll`).then(showPoll));
onLongTask(byId("tune"), tune);
onLongTask(byId("start-rypt").querySelector("button"), () => {
  const form = new FormData();
  for (const file of byId("parses").files) form.set("parses", file);
  return startTask(`${job()}/rypt`, form).then(showRypt);
});
byId("job").onchange = () => showJob().catch(showFailure);

async function start() {
  showProductivity(await ask("GET", "productivity"));
  const jobs = await ask("GET", "jobs");
  const option = (one) => new Option(`${one.name} · ${factsOf(one)}`, one.id, false, location.hash === `#${one.id}`);
  byId("job").replaceChildren(...jobs.map(option));
  byId("no-jobs").hidden = jobs.length > 0;
  if (jobs.length) await showJob();
}

start().catch(showFailure);
