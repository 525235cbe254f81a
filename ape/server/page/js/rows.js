// The document around the segment being edited. Rows in view show ape's current correction.

import { ask } from "./api.js";
import { element, marked, write } from "./dom.js";
import { Edits, marksInMt, marksInText } from "./edits.js";
import { hasMt, isConfirmed, isLocked, isOpen, KINDS, ownText, warningsOf } from "./segments.js";
import { tagsIn } from "./tags.js";

// The browser lays out, and this watches, only the blocks in view: long jobs stay quick to type in.
const BLOCK = 50;
const BATCH = 100;

export class Rows {
  #inView = new Set();
  #suggestions = new Map();
  #pattern = null;

  constructor(list, job, segments, onPick) {
    Object.assign(this, { job, segments });
    this.items = segments.map((segment, position) => {
      const cell = (name) => element("p", { className: `${name} text` });
      const item = element(
        "li",
        { className: "row", value: position + 1 },
        element("span", { className: "number", title: `In the file: ${segment.label}` }, `${position + 1}`),
        ...["source", "mt", "target"].map(cell),
        element("p", { className: "remarks" }),
      );
      item.onclick = ({ target }) => {
        const isOwn = target === item || target.closest(".row > p, .number");
        if (isOwn && !item.matches(".active") && getSelection().isCollapsed) onPick(position);
      };
      return item;
    });
    segments.forEach((_, position) => this.render(position));
    const rowWatcher = new IntersectionObserver((entries) => this.#seen(entries));
    const blockWatcher = new IntersectionObserver((entries) => {
      for (const { target, isIntersecting } of entries) {
        for (const item of target.children) {
          rowWatcher[isIntersecting ? "observe" : "unobserve"](item);
          if (!isIntersecting) this.#inView.delete(item.value - 1);
        }
      }
    });
    for (let start = 0; start < segments.length; start += BLOCK) {
      blockWatcher.observe(list.appendChild(element("ol", {}, ...this.items.slice(start, start + BLOCK))));
    }
  }

  async suggestions(positions) {
    const query = positions.map((position) => `position=${position}`).join("&");
    return ask("GET", `jobs/${this.job.id}/suggestions?${query}`);
  }

  setActive(position, isActive) {
    const item = this.items[position];
    for (const part of [item, item.parentElement]) part.classList.toggle("active", isActive);
  }

  /** Shows just these positions, or all for null, and marks what the pattern finds. */
  narrow(positions, pattern) {
    this.#pattern = pattern;
    this.items.forEach((item, position) => item.classList.toggle("passed", positions?.has(position) === false));
    for (const block of new Set(this.items.map((item) => item.parentElement))) {
      block.classList.toggle("passed", !block.querySelector(".row:not(.passed)"));
    }
    for (const position of this.#inView) this.render(position);
  }

  /** Whether one can move to it. */
  isShown(position) {
    return !this.items[position].matches(".passed") && !isLocked(this.segments[position]);
  }

  found(text) {
    const matches = this.#pattern ? [...text.matchAll(this.#pattern)] : [];
    return matches.map(({ 0: found, index }) => ({ start: index, end: index + found.length, name: "found" }));
  }

  suggestionAt(position) {
    return this.#suggestions.get(position);
  }

  /** Undefined until ape's suggestion has come. */
  textAt(position) {
    return ownText(this.segments[position]) ?? this.suggestionAt(position)?.text;
  }

  setDraft(position, text, mode, repeatOf = null) {
    const segment = this.segments[position];
    const confirmed = segment.post_edit ?? (segment.kind === "confirmed" ? segment.mt : null);
    Object.assign(segment, { draft: text === confirmed ? null : text, draft_mode: mode, repeat_of: repeatOf });
    this.render(position);
  }

  /** The model has learnt, so every suggestion may be out of date. */
  refresh() {
    this.#suggestions = new Map();
    this.#fill();
  }

  /** Gets the suggestions for all open segments, for as long as they are wanted. */
  async loadAll(onProgress, isWanted) {
    const lacks = (position) => this.#needsSuggestion(position) && !this.suggestionAt(position);
    for (let missing; isWanted() && (missing = [...this.segments.keys()].filter(lacks)).length; ) {
      onProgress(1 - missing.length / this.segments.length);
      const [known, batch] = [this.#suggestions, missing.slice(0, BATCH)];
      (await this.suggestions(batch)).forEach((found, index) => known.set(batch[index], found));
    }
  }

  render(position) {
    const [segment, item] = [this.segments[position], this.items[position]];
    const [, source, mt, target, remarks] = item.children;
    const suggestion = ownText(segment) === null ? this.suggestionAt(position) : undefined;
    const text = this.textAt(position) ?? "";
    const places = suggestion ? new Edits(segment.mt, suggestion.edits).locate(text) : [];
    const fill = (cell, content, marks) => write(cell, ...marked(content, [...tagsIn(content, segment), ...marks]));
    item.classList.toggle("confirmed", isConfirmed(segment) && !isOpen(segment));
    item.classList.toggle("drafted", segment.draft !== null);
    item.classList.toggle("locked", isLocked(segment));
    fill(source, segment.source ?? "", this.found(segment.source ?? ""));
    fill(mt, (hasMt(segment) && segment.mt) || "", marksInMt(places));
    fill(target, text, [...marksInText(places), ...this.found(text)]);
    const facts = [
      ["confirmed", "locked"].includes(segment.kind) && segment.post_edit === null && KINDS[segment.kind],
      segment.kind === "empty" && !text && "Not translated",
      segment.repeat_of !== null && `Filled in from segment ${segment.repeat_of + 1}`,
      ...segment.notes,
    ];
    remarks.replaceChildren(
      ...warningsOf(text, segment, suggestion).map((warning) => element("bdi", { className: "warning" }, warning)),
      ...facts.filter(Boolean).map((fact) => element("bdi", {}, fact)),
    );
  }

  #needsSuggestion(position) {
    return hasMt(this.segments[position]) && isOpen(this.segments[position]);
  }

  #seen(entries) {
    for (const { target, isIntersecting } of entries) {
      this.#inView[isIntersecting ? "add" : "delete"](target.value - 1);
      if (isIntersecting) this.render(target.value - 1);
    }
    this.#fill();
  }

  async #fill() {
    // In a study, reading ahead would be work that no clock sees.
    if (this.job.is_study) return;
    const known = this.#suggestions;
    const missing = [...this.#inView]
      .filter((position) => !known.has(position) && this.#needsSuggestion(position))
      .slice(0, BATCH);
    if (!missing.length) return;
    for (const position of missing) known.set(position, undefined);
    // Only a preview: if it fails, it is asked for again at the next scroll or confirmation.
    const found = await this.suggestions(missing).catch(() => null);
    missing.forEach((position, index) => {
      if (!found) return known.get(position) ?? known.delete(position);
      known.set(position, found[index]);
      if (known === this.#suggestions) this.render(position);
    });
  }
}
