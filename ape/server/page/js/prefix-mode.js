// Prediction: the translator types from the start, and ape completes.

import { Menu } from "./menu.js";
import { showFailure } from "./notice.js";
import { PlainMode } from "./plain-mode.js";
import { inUnits, words } from "./text.js";

const MOST_SUGGESTIONS = 4;
const IN_A_WORD = /^[\p{L}\p{M}\p{N}]/u;

export class PrefixMode extends PlainMode {
  #covered = [];
  #request = null;
  /** The text whose completion is wanted; null for none. */
  #wanted = null;
  #whole = "";
  /** The sentence that completions stay near: the first one, until a move or an undone edit. */
  #following = null;
  #hasFailed = false;

  start() {
    const { card } = this;
    this.menu = new Menu(card.root, "suggestions", (item) => this.#take(item));
    this.#whole = card.suggestion.text;
    if (card.box.text !== card.segment.post_edit) this.changed();
  }

  stop() {
    this.#wanted = null;
    this.menu.list.remove();
  }

  get marks() {
    return { text: [], mt: this.#covered.map((span) => ({ ...span, name: "covered" })) };
  }

  get actions() {
    // A quick Tab waits for the suggestions, rather than leaving the box.
    const run = async () => {
      await this.#request;
      if (this.card.box.isAtEnd) this.menu.keys.Tab?.();
    };
    return this.#wanted === null ? [] : [{ key: "Tab", label: "Take the suggestion", run }];
  }

  get keys() {
    const { box, dir } = this.card;
    const dismiss = { Escape: () => this.#dismiss() };
    if (!box.isAtEnd) return dismiss;
    const takeWord = () => box.append(this.ghost.slice(0, words(this.ghost)[0]?.end), "acceptWord");
    const forward = dir === "rtl" ? "ArrowLeft" : "ArrowRight";
    return { ...dismiss, ...this.menu.keys, ...(this.ghost && { [forward]: takeWord }) };
  }

  expect(whole) {
    this.#following = this.#whole = whole;
  }

  changed() {
    const { text, isComposing } = this.card.box;
    // While the typing follows the grey text, it shrinks at once, without waiting for the server.
    this.ghost = !isComposing && this.#whole.startsWith(text) ? this.#whole.slice(text.length) : "";
    if (isComposing) this.menu.hide();
    else this.menu.expire();
    this.#wanted = isComposing ? null : text;
    this.#request ??= this.#complete().finally(() => (this.#request = null));
  }

  async settled() {
    if (this.ghost) return true;
    if (this.#hasFailed) this.changed();
    await this.#request;
    return !this.#hasFailed;
  }

  /** One request at a time; what is typed meanwhile is asked for next. */
  async #complete() {
    this.#hasFailed = false;
    try {
      for (let prefix = null; this.#wanted !== null && this.#wanted !== prefix; ) {
        prefix = this.#wanted;
        const answer = await this.card.ask("complete", { prefix, following: this.#following });
        // From now on the server need not correct the segment at each keystroke.
        if (!prefix) this.#following ??= answer.text;
        if (this.#wanted === prefix) this.#show(prefix, answer);
      }
    } catch (error) {
      this.#hasFailed = true;
      this.menu.hide();
      showFailure(error);
    }
  }

  #show(prefix, { text, suggestions, covered, move }) {
    const { card } = this;
    // A sentence that was taken whole is not continued, or Enter would never get to confirm it.
    const isFinished = prefix === this.#whole;
    card.lastSuggestion = this.#whole = isFinished ? prefix : text;
    this.ghost = this.#whole.slice(prefix.length);
    this.#covered = inUnits(card.mt, covered);
    const half = words(prefix).findLast(({ end }) => end === prefix.length)?.text ?? "";
    const phrases = suggestions.map((added) => ({
      added,
      label: IN_A_WORD.test(added) && IN_A_WORD.test(half) ? half + added : added.trim(),
    }));
    const offers = move ? [{ move, label: move.phrase, note: "move here" }] : [];
    const items = isFinished ? [] : [...offers, ...phrases].slice(0, MOST_SUGGESTIONS);
    card.render();
    const isInWord = IN_A_WORD.test(this.ghost) && IN_A_WORD.test(half);
    const start = prefix.length + (isInWord ? -half.length : Math.max(0, this.ghost.search(/\S/)));
    this.menu.show(items, card.box.placeUnder(start), card.dir);
  }

  #take({ added, move }) {
    const { box } = this.card;
    if (!move) return box.append(added, "acceptSuggestion");
    this.expect(move.text);
    box.setText([...move.text].slice(0, move.cursor).join(""), "acceptMove");
  }

  #dismiss() {
    this.#wanted = null;
    this.#whole = this.ghost = "";
    this.menu.hide();
    this.card.visit.log("dismiss");
    this.card.render();
  }
}
