// Validation: the translator keeps what is right, types or deletes a little, and ape redoes the rest.

import { follow, hunks } from "./diff.js";
import { showFailure } from "./notice.js";
import { PlainMode } from "./plain-mode.js";
import { inUnits, toCodePoints, words, wordsAround } from "./text.js";

export class SpanMode extends PlainMode {
  #kept = [];
  /** ape's last output. Whatever differs from it was typed, and is kept too. */
  #offered = "";
  #request = null;

  start() {
    this.#offered = this.card.suggestion.text;
  }

  get marks() {
    return { text: this.#spans.map((span) => ({ ...span, name: "kept" })), mt: [] };
  }

  get actions() {
    return [
      { key: "Alt+K", label: "Keep the selection", run: () => this.#toggle() },
      { key: "Alt+R", label: "Redo the rest", run: () => (this.#request = this.#revise()) },
    ];
  }

  changed(hunk) {
    this.#kept = this.#kept.map((span) => follow([hunk], span)).filter(({ start, end }) => start < end);
  }

  selectedByMouse() {
    this.#toggle();
  }

  async settled() {
    // An Enter that overtakes the new text must not confirm it unseen.
    const wasWaiting = this.#request !== null;
    await this.#request;
    return !wasWaiting;
  }

  /** Whole words, in order. Neighbours make one span, so nothing comes between them. */
  get #spans() {
    const { text } = this.card.box;
    const all = words(text);
    const typed = hunks(this.#offered, text).map(({ newStart: start, newEnd: end }) => {
      if (text.slice(start, end).trim()) return { start, end };
      // A deletion holds only if the words on both sides do.
      const [before, after] = [all.findLast((w) => w.end <= start), all.find((w) => w.start >= end)];
      return { start: before?.start ?? start, end: after?.end ?? end };
    });
    const ranges = [...this.#kept, ...typed];
    const spans = [];
    all.forEach((word, index) => {
      if (!ranges.some(({ start, end }) => start < word.end && word.start < end)) return;
      if (index && spans.at(-1)?.end === all[index - 1].end) spans.at(-1).end = word.end;
      else spans.push({ start: word.start, end: word.end });
    });
    return spans;
  }

  #toggle() {
    const { box, visit } = this.card;
    const range = wordsAround(box.text, box.selection.start, box.selection.end);
    if (!range) return;
    const spans = this.#spans;
    const around = spans.find(({ start, end }) => start <= range.start && range.end <= end);
    const rest = around && [
      { start: around.start, end: range.start },
      { start: range.end, end: around.end },
    ];
    this.#kept = [...spans.filter((span) => span !== around), ...(rest ?? [range])];
    this.#offered = box.text;
    visit.log(around ? "release" : "validate", { text: box.text.slice(range.start, range.end) });
    this.card.render();
  }

  async #revise() {
    const { card } = this;
    const [{ text }, spans] = [card.box, this.#spans];
    const typed = hunks(this.#offered, text).findLast((hunk) => hunk.newStart < hunk.newEnd);
    const span = (start, end) => ({ start: toCodePoints(text, start), end: toCodePoints(text, end) });
    try {
      const answer = await card.ask("revise", {
        text,
        validated: spans.map(({ start, end }) => span(start, end)),
        typed: typed && span(typed.newStart, typed.newEnd),
      });
      if (card.mode !== this || card.box.text !== text || !card.root.isConnected) return;
      card.lastSuggestion = this.#offered = answer.text;
      card.box.setText(answer.text, "revise");
      this.#kept = inUnits(answer.text, answer.validated);
      card.render();
    } catch (error) {
      showFailure(error);
    } finally {
      this.#request = null;
    }
  }
}
