// The segment being edited: its source, its MT, ape's edits, and the box with the mode's aids.

import { Alternatives } from "./alternatives.js";
import { ask } from "./api.js";
import { Box } from "./box.js";
import { Chips } from "./chips.js";
import { byId, element, marked, quietButton, write } from "./dom.js";
import { Edits, marksInMt, marksInText } from "./edits.js";
import { keyLabel } from "./keys.js";
import { MODES } from "./modes.js";
import { showFailure } from "./notice.js";
import { hasMt, KINDS, lengths, warningsOf } from "./segments.js";
import { tagsIn, unitsOf } from "./tags.js";
import { direction, spliced, toCodePoints, withSpacesShown } from "./text.js";
import { Visit } from "./visit.js";

// A textarea turns every line end into LF.
const withLineFeeds = (text) => text.replace(/\r\n?/g, "\n");

export const rulesPage = ({ id, context }, search = "") => `/rules.html?${new URLSearchParams({ job: id, context, search })}`;

export class Card {
  isChanged = false;
  isConfirmed = false;
  #shown = {};
  /** For each edit that was switched off here, its rule. */
  #refused = {};

  /** `suggestion` is ape's {text, edits}. `onChange` follows each change; `onConfirm` is Enter. */
  constructor({ job, segment, suggestion, mode, onChange, onConfirm, onDiscard, onSwitch, reasons }) {
    Object.assign(this, { job, segment, suggestion, onChange, onConfirm, onDiscard, onSwitch, reasons });
    this.visit = new Visit(segment);
    // The aids work on MT.
    this.hasAids = !job.is_study && hasMt(segment);
    this.root = byId("card").content.firstElementChild.cloneNode(true);
    this.mt = segment.mt ?? suggestion.text;
    this.mtLine = this.root.querySelector(".mt.text");
    this.mtLine.dir = this.dir = direction(this.mt);
    this.root.classList.add(this.dir);
    this.root.classList.toggle("no-mt", !hasMt(segment));
    this.mtWords = unitsOf(this.mt, segment).map((unit) => ({ name: "word", ...unit }));
    const source = segment.source ?? "";
    write(this.root.querySelector(".source.text"), ...marked(source, tagsIn(source, segment)));
    this.edits = new Edits(this.mt, suggestion.edits);
    // Once a segment is confirmed, ape suggests what it was taught.
    this.lastSuggestion = segment.post_edit === null ? suggestion.text : null;
    this.modeName = this.hasAids ? (segment.draft !== null && segment.draft_mode) || mode : "plain";
    this.startText =
      segment.draft ?? segment.post_edit ?? (this.modeName === "prefix" ? "" : suggestion.text);
    this.box = new Box(this.root.querySelector(".box"), this.startText, this.dir, (...change) =>
      this.#changed(...change),
    );
    this.mode = new MODES[this.modeName](this);
    this.alternatives = this.hasAids ? new Alternatives(this) : null;
    this.chips = new Chips(this);
    this.box.onMouseSelection(() => this.mode.selectedByMouse());
    this.mtLine.onmousedown = (event) => event.target.matches(".removed") && event.preventDefault();
    this.mtLine.onclick = ({ target }) => {
      const at = Number(target.dataset.start);
      this.#toggle(this.edits.edits.findIndex(({ start, end }) => start <= at && at < end));
    };
  }

  /** Once it is on the page. */
  start() {
    this.visit.log("open", { text: this.box.text });
    this.box.input.focus({ preventScroll: true });
    const caret = this.modeName === "prefix" || this.segment.draft !== null ? this.box.text.length : 0;
    this.box.input.setSelectionRange(caret, caret);
    this.mode.start();
    this.render();
  }

  stop() {
    this.mode.stop();
    this.alternatives?.hide();
    this.root.remove();
  }

  /** What would be confirmed, with the line ends that the segment came with. */
  get text() {
    if (this.box.text === withLineFeeds(this.startText)) return this.startText;
    return this.mt.includes("\r\n") ? this.box.text.replaceAll("\n", "\r\n") : this.box.text;
  }

  get record() {
    const text = this.isChanged ? this.text : null;
    const seen = this.segment.rivals.map(({ id }) => id);
    return { ...this.visit.record, seen, mode: this.modeName, text, last_suggestion: this.lastSuggestion };
  }

  /** Asks one of the interactive routes about this segment. */
  ask(route, question) {
    const { mt, source } = this.segment;
    return ask("POST", `${route}?job=${this.job.id}`, { mt, source, context: this.job.context, ...question });
  }

  setMode(name) {
    if (name === this.modeName || !this.hasAids) return;
    const whole = this.box.text + this.mode.ghost || this.suggestion.text;
    const isUntouched = whole === withLineFeeds(this.suggestion.text) && !this.segment.post_edit;
    this.mode.stop();
    this.modeName = name;
    this.mode = new MODES.plain(this);
    this.visit.log("mode", { text: name });
    this.box.setText(name === "prefix" && isUntouched ? "" : whole, "mode");
    this.mode = new MODES[name](this);
    this.mode.start();
    this.render();
    this.onChange();
  }

  /** The range may reach into the grey text, which is then taken up to there. */
  replace(range, inserted, cause) {
    const whole = spliced(this.box.text + this.mode.ghost, range, inserted);
    this.mode.expect(whole);
    if (range.end <= this.box.text.length) return this.box.replace(range, inserted, cause);
    const typed = whole.slice(0, range.start + inserted.length);
    if (typed !== this.box.text) return this.box.setText(typed, cause);
    this.mode.changed();
    this.render();
  }

  get keys() {
    const toggles = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((n) => [`Alt+${n}`, () => this.#toggle(n - 1)]);
    return {
      ...Object.fromEntries(toggles),
      ...Object.fromEntries(this.#actions.map(({ key, run }) => [key, run])),
      "Ctrl+Enter": this.onConfirm,
      ...this.chips.keys,
      ...this.mode.keys,
      ...this.alternatives?.keys,
    };
  }

  render() {
    const { ghost, marks } = this.mode;
    const places = this.#places;
    this.box.paint([...this.chips.marks, ...marksInText(places), ...marks.text], ghost);
    const offered = this.alternatives?.marks ?? [];
    const mtMarks = [...marksInMt(places), ...marks.mt, ...offered];
    // Nodes that are replaced under the pointer would swallow its click.
    this.#update(".mt.text", mtMarks, () => marked(this.mt, [...this.mtWords, ...mtMarks]));
    const states = places.map(({ undone, intact }) => [undone, intact]);
    this.#update(".edits", states, () => places.map((place, index) => this.#chip(place, index)));
    this.#update(".reasons", this.#refused, () => this.reasons.map((reason, index) => this.#reason(reason, index)));
    this.#showRemarks();
    this.#update(".actions", this.#actions, () =>
      this.#actions.map(({ key, label, run }) =>
        quietButton(
          { onclick: run, className: key === "Enter" ? "primary" : "" },
          label,
          element("kbd", {}, keyLabel(key)),
        ),
      ),
    );
  }

  #showRemarks() {
    const { segment } = this;
    const text = this.box.text + this.mode.ghost;
    const facts = [KINDS[segment.kind], segment.repeat_of !== null && `Filled in from segment ${segment.repeat_of + 1}`];
    this.#update(".notes", facts, () =>
      [...segment.notes, ...facts.filter(Boolean)].map((note) => element("p", { dir: "auto" }, note)),
    );
    const { missing } = this.chips;
    const limits = lengths(text, segment);
    // The others have their own places here.
    const warnings = warningsOf(text, { ...segment, rivals: [], limits: [] }, this.suggestion).filter((one) => !one.startsWith("Missing"));
    this.#update(".checks", [missing, limits, warnings], () => [
      ...(missing.length ? [element("span", { className: "warning" }, "Missing:")] : []),
      ...missing.map((tag) =>
        quietButton({ className: "tag", title: "Put it at the caret", onclick: () => this.chips.place(tag) }, tag),
      ),
      ...warnings.map((warning) => element("span", { className: "warning" }, warning)),
      ...limits.map(({ length, label, isBroken }) =>
        element("span", { className: isBroken ? "limit warning" : "limit" }, length === null ? label : `${length} of ${label}`),
      ),
    ]);
    this.#update(".rivals", segment.rivals, () => segment.rivals.map((rival) => this.#rival(rival)));
  }

  #rival(rival) {
    const take = () => {
      this.box.setText(withLineFeeds(rival.text), "takeRival");
      this.onDiscard(rival);
    };
    return element(
      "div",
      {},
      element("small", {}, "Saved in another tab", ...(rival.translator ? [" by ", element("bdi", {}, rival.translator)] : [])),
      element("p", { className: "text", dir: direction(rival.text) }, ...marked(rival.text, tagsIn(rival.text, this.segment))),
      quietButton({ onclick: take }, "Use this"),
      quietButton({ onclick: () => this.onDiscard(rival) }, "Discard this"),
    );
  }

  #update(selector, state, build) {
    const json = JSON.stringify(state);
    if (this.#shown[selector] !== json) this.root.querySelector(selector).replaceChildren(...build());
    this.#shown[selector] = json;
  }

  get #places() {
    return this.edits.locate(this.box.text + this.mode.ghost);
  }

  get #actions() {
    const aids = [
      { key: "Alt+0", label: "Raw MT", run: () => this.#restoreRaw() },
      { key: "Alt+A", label: "Alternatives", run: () => this.alternatives.showAtCaret() },
    ];
    const enter = { key: "Enter", label: this.mode.ghost ? "Take the rest" : "Confirm" };
    const run = () => this.#enter();
    return [...this.chips.actions, ...this.mode.actions, ...(this.hasAids ? aids : []), { ...enter, run }];
  }

  #restoreRaw() {
    const raw = withLineFeeds(this.mt);
    this.mode.expect(raw);
    this.box.setText(raw, "raw");
  }

  async #enter() {
    // Or a quick Enter would confirm half a sentence whose completion is on its way.
    if (!(await this.mode.settled())) return;
    if (this.mode.ghost) this.box.append(this.mode.ghost, "acceptRest");
    else this.onConfirm();
  }

  #chip({ edit, undone, intact }, index) {
    const side = (className, text) =>
      text ? element("bdi", { className }, withSpacesShown(text.replace(/^ +| +$/g, "") || text)) : null;
    const sure = edit.confidence === null ? null : `${Math.round(100 * edit.confidence)}%`;
    const key = index < 9 ? keyLabel(`Alt+${index + 1}`) : null;
    return quietButton(
      {
        className: undone ? "edit undone" : "edit",
        disabled: !intact,
        ariaPressed: String(!undone),
        title: `${undone ? "Make again" : "Undo"}${key ? ` (${key})` : ""}`,
        onclick: () => this.#toggle(index),
      },
      key && element("kbd", {}, String(index + 1)),
      side("old", edit.old),
      side("new", edit.new),
      sure && element("small", {}, sure),
    );
  }

  #reason({ rule, text }, index) {
    const refused = this.#refused[index];
    const href = rulesPage(this.job, rule);
    const onclick = () => this.#switch(index).catch(showFailure);
    return element(
      "p",
      {},
      element("kbd", {}, String(index + 1)),
      element("span", {}, refused ? "Switched off, here and from now on" : text),
      rule && element("a", { href, title: "Show it among the rules" }, `rule ${rule}`),
      rule && quietButton({ onclick }, refused ? "Allow it again" : "Never do this"),
    );
  }

  async #switch(index) {
    const [{ job }, rule] = [this, this.#refused[index]];
    const { old, new: fresh } = this.edits.edits[index];
    if (rule) await ask("PUT", `rules/switch?job=${job.id}`, { rule, switch: "on", context: job.context });
    this.#refused[index] = rule ? null : await ask("POST", `jobs/${job.id}/refused-edits`, { old, new: fresh });
    if (this.root.isConnected && this.#places[index].undone === Boolean(rule)) this.#toggle(index);
    this.render();
    this.onSwitch();
  }

  #toggle(index) {
    const place = this.#places[index];
    if (!place?.intact) return;
    this.replace(place, this.edits.flip(place.edit), place.undone ? "redoEdit" : "undoEdit");
  }

  #changed(hunk, before, cause) {
    this.isChanged = true;
    this.visit.log(cause, {
      at: toCodePoints(before, hunk.start),
      removed: [...before.slice(hunk.start, hunk.end)].length,
      text: this.box.text.slice(hunk.newStart, hunk.newEnd),
    });
    this.alternatives?.hide();
    this.mode.changed(hunk);
    this.render();
    this.onChange();
  }
}
