// The document around the segment being edited. Rows in view show ape's current correction.

import { ask } from "./api.js";
import { element, marked } from "./dom.js";
import { Edits, marksInMt, marksInText } from "./edits.js";
import { direction } from "./text.js";

// The browser lays out, and this watches, only the blocks in view: long jobs stay quick to type in.
const BLOCK = 50;
const BATCH = 100;

export class Rows {
  #inView = new Set();
  #suggestions = new Map();

  constructor(list, job, segments, onPick) {
    Object.assign(this, { job, segments });
    this.items = segments.map((segment, position) => {
      const cell = (name, text) =>
        element("p", { className: `${name} text`, dir: direction(text ?? "") }, text);
      const item = element(
        "li",
        { className: "row", value: position + 1 },
        element("span", { className: "number", title: `In the file: ${segment.label}` }, `${position + 1}`),
        cell("source", segment.source),
        cell("mt", segment.mt),
        element("p", { className: "target text" }),
      );
      item.onclick = ({ target }) => {
        const isOwn = target === item || target.closest(".row > .text, .number");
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

  /** The model has learnt, so every suggestion may be out of date. */
  refresh() {
    this.#suggestions = new Map();
    this.#fill();
  }

  render(position) {
    const [segment, item] = [this.segments[position], this.items[position]];
    const [, , mt, target] = item.children;
    const own = segment.draft ?? segment.post_edit;
    const suggestion = own === null ? this.#suggestions.get(position) : undefined;
    const text = own ?? suggestion?.text ?? "";
    const places = suggestion ? new Edits(segment.mt, suggestion.edits).locate(text) : [];
    item.classList.toggle("confirmed", segment.post_edit !== null && segment.draft === null);
    item.classList.toggle("drafted", segment.draft !== null);
    mt.replaceChildren(...marked(segment.mt ?? "", marksInMt(places)));
    target.replaceChildren(...marked(text, marksInText(places)));
    target.dir = direction(text);
  }

  #seen(entries) {
    for (const { target, isIntersecting } of entries) {
      this.#inView[isIntersecting ? "add" : "delete"](target.value - 1);
    }
    this.#fill();
  }

  async #fill() {
    // In a study, reading ahead would be work that no clock sees.
    if (this.job.is_study) return;
    const known = this.#suggestions;
    const missing = [...this.#inView]
      .filter((position) => !known.has(position) && this.segments[position].post_edit === null)
      .slice(0, BATCH);
    if (!missing.length) return;
    for (const position of missing) known.set(position, undefined);
    // Only a preview: if it fails, it is asked for again at the next scroll or confirmation.
    const found = await this.suggestions(missing).catch(() => null);
    missing.forEach((position, index) => {
      if (!found) return known.delete(position);
      known.set(position, found[index]);
      if (known === this.#suggestions) this.render(position);
    });
  }
}
