// The list of jobs, and opening a new one.

import { ask, startTask } from "./api.js";
import { byId, element } from "./dom.js";
import { factsOf } from "./facts.js";
import { listModels } from "./models.js";
import { clearFailure, showFailure } from "./notice.js";

const SOURCES = /\.(src|source)(\.txt)?(\.gz)?$/i;

async function openFiles(files) {
  if (!files.length) return;
  const [chosen] = byId("sources").files;
  const sources = files.length === 2 ? files.find(({ name }) => SOURCES.test(name)) : chosen;
  if (files.length > 2 || (files.length === 2 && !sources)) {
    throw new Error("Open one file at a time. A file of sources ends in .src, or goes under Options.");
  }
  await modelsListed;
  const form = new FormData(byId("new-job"));
  form.set("file", files.find((file) => file !== sources));
  if (sources) form.set("sources", sources);
  clearFailure();
  byId("drop").ariaBusy = true;
  const job = await startTask(`jobs?${byId("pair").value}`, form).finally(() => (byId("drop").ariaBusy = false));
  location.href = `/job.html?id=${job.id}`;
}

function jobItem(job) {
  const remove = () => {
    if (!confirm(`Delete ${job.name} with its post-edits and timings?`)) return;
    ask("DELETE", `jobs/${job.id}`).then(listJobs).catch(showFailure);
  };
  return element(
    "li",
    {},
    element(
      "a",
      { href: `/job.html?id=${job.id}` },
      element("bdi", {}, job.name),
      element("small", {}, factsOf(job)),
    ),
    element(
      "span",
      { className: "progress" },
      element("progress", { max: job.total, value: job.confirmed }),
      `${job.confirmed} of ${job.total}`,
    ),
    element("button", { onclick: remove }, "Delete"),
  );
}

async function listJobs() {
  const jobs = await ask("GET", "jobs");
  byId("listing").hidden = !jobs.length;
  byId("jobs").replaceChildren(...jobs.map(jobItem));
}

async function retune() {
  byId("retune").disabled = true;
  byId("retuned").textContent = "Re-tuning…";
  byId("retuned").textContent = await startTask(`retune?${byId("pair").value}`).then(
    ({ held_out, hter_before, hter_after, adopted }) =>
      `HTER on ${held_out} held-out segments: ${hter_before.toFixed(1)} before, ` +
      `${hter_after.toFixed(1)} after. ${adopted ? "The new weights are in use." : "Nothing was changed."}`,
    (error) => error.message,
  );
  byId("retune").disabled = false;
}

const modelsListed = listModels().catch(showFailure);
byId("retune").onclick = retune;
byId("translator").value = localStorage.getItem("ape.translator") ?? "";
byId("translator").oninput = ({ target }) => localStorage.setItem("ape.translator", target.value.trim());
byId("new-job").onsubmit = (event) => event.preventDefault();
byId("file").onchange = ({ target }) => {
  openFiles([...target.files]).catch(showFailure);
  // So that the same file can be chosen again, with other options.
  target.value = "";
};
for (const kind of ["dragover", "dragleave", "drop"]) {
  addEventListener(kind, (event) => {
    event.preventDefault();
    byId("drop").classList.toggle("over", kind === "dragover");
    if (kind === "drop") openFiles([...event.dataTransfer.files]).catch(showFailure);
  });
}
addEventListener("pageshow", () => listJobs().catch(showFailure));
