// The post-editing page: moving between segments, confirming, and downloading.

import { ask } from "./api.js";
import { Card } from "./card.js";
import { byId, element } from "./dom.js";
import { keyLabel, keyName } from "./keys.js";
import { MODES } from "./modes.js";
import { clearFailure, showFailure } from "./notice.js";
import { Outbox } from "./outbox.js";
import { Rows } from "./rows.js";

const STATES = { saving: "Saving…", saved: "Saved", refused: "Not saved", offline: "No server: kept in this browser" };
const id = encodeURIComponent(new URLSearchParams(location.search).get("id"));
const outbox = new Outbox(id, (state) => {
  if (state === "saved" && byId("saved").matches(".offline")) clearFailure();
  Object.assign(byId("saved"), { textContent: STATES[state], className: state });
});
let job, segments, rows, card, position;
let isBusy = false;

const isOpen = (segment) => segment.post_edit === null || segment.draft !== null;

/** One move at a time, with the box locked, so that no keystroke lands in the wrong segment. */
async function exclusively(task) {
  if (isBusy) return;
  isBusy = document.body.ariaBusy = true;
  if (card) card.box.input.readOnly = true;
  try {
    await task();
    clearFailure();
  } catch (error) {
    showFailure(error);
  } finally {
    isBusy = document.body.ariaBusy = false;
    if (card) card.box.input.readOnly = false;
  }
}

function saveDraft() {
  const { segment, record } = card;
  // Passing through a confirmed segment is not work on it.
  if (segment.post_edit !== null && record.text === null) return;
  if (record.text !== null) {
    segment.draft = record.text === segment.post_edit ? null : record.text;
    segment.draft_mode = record.mode;
    rows.render(position);
  }
  outbox.put(position, record);
}

async function open(next) {
  if (!segments[next]) return;
  const [suggestion] = await rows.suggestions([next]);
  if (card) {
    if (!card.isConfirmed) {
      card.visit.log("leave");
      saveDraft();
    }
    card.stop();
    rows.setActive(position, false);
  }
  position = next;
  const preferred = localStorage.getItem("ape.mode");
  card = new Card({
    job,
    segment: segments[position],
    suggestion,
    mode: !job.is_study && preferred in MODES ? preferred : "plain",
    onChange: saveDraft,
    onConfirm: () => exclusively(confirm),
  });
  rows.setActive(position, true);
  rows.items[position].append(card.root);
  card.start();
  showMode();
  // The eyes stay at one height while the document moves.
  const { top, height } = rows.items[position].getBoundingClientRect();
  scrollBy(0, top - Math.max(100, Math.min(0.28 * innerHeight, innerHeight - height - 40)));
  history.replaceState(null, "", `#${position + 1}`);
}

async function confirm() {
  const { text, segment } = card;
  if (!text.trim() && card.mt.trim() && !window.confirm("Confirm this segment as empty?")) return;
  card.visit.log("confirm");
  await outbox.confirm(position, { ...card.record, text });
  Object.assign(segment, { post_edit: text, draft: null });
  card.isConfirmed = true;
  rows.render(position);
  showProgress();
  const after = segments.findIndex((other, at) => at > position && isOpen(other));
  const next = after < 0 ? segments.findIndex(isOpen) : after;
  await open(next < 0 ? position : next);
  rows.refresh();
  if (next < 0) offerDownload();
}

function showProgress() {
  const done = segments.filter((segment) => segment.post_edit !== null).length;
  Object.assign(byId("progress"), { max: segments.length, value: done });
  byId("count").textContent = `${done} of ${segments.length}`;
}

function showMode() {
  for (const button of byId("modes").children) {
    button.ariaPressed = String(button.dataset.mode === card.modeName);
  }
}

function setMode(name) {
  if (job.is_study || isBusy) return;
  localStorage.setItem("ape.mode", name);
  card.setMode(name);
  showMode();
}

function offerDownload() {
  const left = segments.filter(isOpen).length;
  const counted = left === 1 ? "1 segment is" : `${left} segments are`;
  byId("finish-title").textContent = left ? `${counted} not confirmed` : "Every segment is confirmed";
  byId("finish-text").textContent = left
    ? "Only confirmed text goes into the file. The other segments stay as they came."
    : "The file comes back in the format it came in.";
  byId("finish").showModal();
}

function onKey(event) {
  if (!card || document.querySelector("dialog[open]")) return;
  const step = (by) => () => exclusively(() => open(position + by));
  const names = Object.keys(MODES);
  const name = keyName(event);
  const inBox = event.target === card.box.input || event.target === document.body;
  const run = {
    PageUp: step(-1),
    PageDown: step(1),
    "Alt+ArrowUp": step(-1),
    "Alt+ArrowDown": step(1),
    "Alt+M": () => setMode(names[(names.indexOf(card.modeName) + 1) % names.length]),
    "Alt+S": offerDownload,
    F1: () => byId("keys").showModal(),
    ...((inBox || name?.startsWith("Alt+")) && card.keys),
  }[name];
  if (!run) return;
  event.preventDefault();
  // A key held down must not confirm segments unread.
  if (!isBusy && !(event.repeat && name.endsWith("Enter"))) run();
}

function onAway() {
  if (!card || card.isConfirmed) return;
  card.visit.log("away");
  saveDraft();
}

async function start() {
  await outbox.flush();
  ({ job, segments } = await ask("GET", `jobs/${id}`));
  if (job.is_study && !localStorage.getItem("ape.translator")) {
    const name = prompt("This study times each translator. Your name:") ?? "";
    localStorage.setItem("ape.translator", name.trim().slice(0, 100));
  }
  document.title = `${job.name} · ape`;
  byId("name").textContent = job.name;
  byId("warnings").append(...job.notices.map((notice) => element("p", {}, notice)));
  const { classList } = document.querySelector("main");
  classList.toggle("study", job.is_study);
  classList.toggle("no-source", !segments.some(({ source }) => source));
  byId("modes").hidden = byId("aid-keys").hidden = job.is_study;
  byId("file-link").href = `/api/jobs/${id}/file`;
  byId("log-link").href = `/api/jobs/${id}/log`;
  byId("download").onclick = offerDownload;
  for (const button of byId("modes").children) button.onclick = () => setMode(button.dataset.mode);
  rows = new Rows(byId("rows"), job, segments, (picked) => exclusively(() => open(picked)));
  showProgress();
  const named = Number(location.hash.slice(1)) - 1;
  await open(segments[named] ? named : Math.max(0, segments.findIndex(isOpen)));
}

for (const key of document.querySelectorAll("#keys kbd")) key.textContent = keyLabel(key.textContent);
byId("modes").onmousedown = (event) => event.preventDefault();
byId("show-keys").onclick = () => byId("keys").showModal();
byId("keys").onclose = byId("finish").onclose = () => card?.box.input.focus();
history.scrollRestoration = "manual";
addEventListener("keydown", onKey);
addEventListener("blur", onAway);
addEventListener("pagehide", onAway);
addEventListener("focus", () => card?.visit.log("back"));
exclusively(start);
