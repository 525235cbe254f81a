// The post-editing page: moving between segments, confirming, and downloading.

import { ask } from "./api.js";
import { Card, rulesPage } from "./card.js";
import { byId, element } from "./dom.js";
import { Finder } from "./finder.js";
import { keyLabel, keyName } from "./keys.js";
import { MODES } from "./modes.js";
import { clearFailure, showFailure } from "./notice.js";
import { Outbox } from "./outbox.js";
import { Rows } from "./rows.js";
import { isConfirmed, isLocked, isOpen } from "./segments.js";

const STATES = { saving: "Saving…", saved: "Saved", refused: "Not saved", offline: "No server: kept in this browser" };
const id = encodeURIComponent(new URLSearchParams(location.search).get("id"));
const outbox = new Outbox(id, showState, showRivals);
let job, segments, rows, card, position;
let isBusy = false;

function showState(state) {
  if (state === "saved" && byId("saved").matches(".offline")) clearFailure();
  Object.assign(byId("saved"), { textContent: STATES[state], className: state });
}

function showRivals(at, rivals) {
  if (!rows) return;
  segments[at].rivals = rivals;
  rows.render(at);
  if (at === position) card.render();
}

/** One move at a time, with the box locked, so that no keystroke lands in the wrong segment. */
async function exclusively(task) {
  if (isBusy) return;
  isBusy = document.body.ariaBusy = true;
  if (card) card.box.input.readOnly = true;
  try {
    clearFailure();
    await task();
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
  if (card.isConfirmed || (isConfirmed(segment) && record.text === null)) return;
  if (record.text !== null) rows.setDraft(position, record.text, record.mode);
  outbox.put(position, record);
}

/** As it is on the server now, since another tab may have worked on it. */
async function open(next, isCardSaved = false) {
  if (!segments[next] || isLocked(segments[next])) return;
  if (next === position && !isCardSaved && !card.isConfirmed) return card.box.input.focus();
  await outbox.flush();
  const { segment, suggestion, reasons, failure } = await ask("POST", `jobs/${id}/segments/${next}/opening`);
  if (card) {
    if (!isCardSaved && !card.isConfirmed) {
      card.visit.log("leave");
      saveDraft();
    }
    card.stop();
    rows.setActive(position, false);
  }
  position = next;
  Object.assign(segments[position], segment);
  rows.render(position);
  showProgress();
  if (failure) showFailure(new Error(failure));
  const preferred = localStorage.getItem("ape.mode");
  card = new Card({
    job,
    segment: segments[position],
    suggestion,
    reasons,
    onSwitch: () => rows.refresh(),
    mode: preferred in MODES ? preferred : "plain",
    onChange: saveDraft,
    onConfirm: () => exclusively(confirm),
    onDiscard: (rival) => discard(next, rival).catch(showFailure),
  });
  rows.setActive(position, true);
  rows.items[position].append(card.root);
  card.start();
  showMode();
  // The eyes stay at one height while the document moves.
  const { top, height } = rows.items[position].getBoundingClientRect();
  scrollBy(0, top - Math.max(150, Math.min(0.28 * innerHeight, innerHeight - height - 40)));
  history.replaceState(null, "", `#${position + 1}`);
}

async function discard(at, rival) {
  await outbox.flush();
  showRivals(at, await ask("DELETE", `jobs/${id}/segments/${at}/rivals/${rival.id}`));
}

/** The nearest that is shown, one way (1 or -1) from the open segment; -1 if there is none. */
function nearest(step, test = () => true) {
  const fits = (segment, at) => (at - position) * step > 0 && rows.isShown(at) && test(segment);
  return step > 0 ? segments.findIndex(fits) : segments.findLastIndex(fits);
}

async function confirm() {
  const { text, segment } = card;
  const hasText = (card.mt + (segment.source ?? "")).trim();
  if (!text.trim() && hasText && !window.confirm("Confirm this segment as empty?")) return;
  card.visit.log("confirm");
  const answer = await outbox.confirm(position, { ...card.record, text });
  if (!answer.is_confirmed) {
    rows.setDraft(position, text, card.modeName);
    showRivals(position, answer.rivals);
    throw new Error("Another tab saved a different text for this segment. Both are kept. Choose one, and confirm again.");
  }
  Object.assign(segment, { post_edit: text, draft: null, repeat_of: null });
  card.isConfirmed = true;
  job.savings = answer.savings;
  showRivals(position, answer.rivals);
  for (const repeat of answer.filled) rows.setDraft(repeat, text, "plain", position);
  showProgress();
  const after = nearest(1, isOpen);
  const next = after < 0 ? segments.findIndex((other, at) => isOpen(other) && rows.isShown(at)) : after;
  // If the next segment cannot be fetched, this one is edited on.
  await open(next < 0 ? position : next).finally(() => (card.isConfirmed = false));
  rows.refresh();
  if (!segments.some(isOpen)) offerDownload();
}

function showProgress() {
  const counted = segments.filter((segment) => !isLocked(segment));
  const done = counted.filter(isConfirmed).length;
  Object.assign(byId("progress"), { max: counted.length, value: done });
  byId("count").textContent = `${done} of ${counted.length}`;
  const { before, after } = job.savings ?? {};
  const share = before ? ` (${Math.round((100 * (before - after)) / before)}%)` : "";
  const saved = after > before ? `ape added ${after - before} word edits to ${before}` : `ape saved ${before - after} of ${before} word edits${share}`;
  byId("savings").textContent = before || after ? saved : "";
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
  // The file is made from what the server has.
  outbox.flush().catch(showFailure);
  const left = segments.filter(isOpen).length;
  const counted = left === 1 ? "1 segment is" : `${left} segments are`;
  byId("finish-title").textContent = left ? `${counted} not confirmed` : "Every segment is confirmed";
  byId("finish-text").textContent =
    "The file comes back in its format. Confirmed segments are marked as translated, if the format has such a mark.";
  byId("unconfirmed-choice").hidden = !left || job.is_study;
  byId("finish").showModal();
}

function onKey(event) {
  if (!card || document.querySelector("dialog[open]")) return;
  const step = (by) => () => exclusively(() => open(nearest(by)));
  const focus = (field) => () => byId(field).select();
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
    ...(!job.is_study && { "Ctrl+F": focus("find"), "Ctrl+H": focus("replacement") }),
    ...(event.target.closest?.("#tools") && { Escape: () => card.box.input.focus() }),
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
  byId("modes").hidden = byId("tools").hidden = byId("aid-keys").hidden = job.is_study;
  byId("unconfirmed").onchange = () => {
    byId("file-link").href = `/api/jobs/${id}/file?unconfirmed=${byId("unconfirmed").checked}`;
  };
  byId("unconfirmed").onchange();
  Object.assign(byId("rules-link"), { href: rulesPage(job), hidden: job.is_study });
  byId("log-link").href = `/api/jobs/${id}/log`;
  byId("download").onclick = offerDownload;
  for (const button of byId("modes").children) button.onclick = () => setMode(button.dataset.mode);
  rows = new Rows(byId("rows"), job, segments, (picked) => exclusively(() => open(picked)));
  new Finder(rows, outbox, { exclusively, saveCard: saveDraft, goTo: open, reopen: () => open(position, true) });
  showProgress();
  const named = Number(location.hash.slice(1)) - 1;
  const firsts = [named, segments.findIndex(isOpen), segments.findIndex((segment) => !isLocked(segment))];
  await open(firsts.find((at) => segments[at] && !isLocked(segments[at])));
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
