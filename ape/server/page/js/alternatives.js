// Other renderings of a word of the MT, on pointing at it or from the keyboard.

import { follow, hunks } from "./diff.js";
import { Menu } from "./menu.js";
import { showFailure } from "./notice.js";
import { inUnits, toCodePoints, wordsAround } from "./text.js";

const HOVER_MS = 250;

export class Alternatives {
  #word = null;
  #timer = null;
  /** What a key has opened, the pointer leaves alone: else the Enter meant for it would confirm. */
  #isByKeyboard = false;

  constructor(card) {
    this.card = card;
    this.menu = new Menu(card.root, "alternatives", (item) => this.#take(item), () => card.render());
    card.mtLine.onmousemove = ({ target }) => {
      const at = Number(target.dataset.start);
      const word = card.mtWords.find(({ start, end }) => start <= at && at < end);
      this.#soon(() => (word ? word !== this.#word && this.#show(word, false) : this.#close()));
    };
    card.mtLine.onmouseleave = this.menu.list.onmouseleave = () => this.#soon(() => this.#close());
    this.menu.list.onmouseenter = () => clearTimeout(this.#timer);
  }

  get marks() {
    const { selected } = this.menu;
    return selected ? [{ start: selected.start, end: selected.end, name: "offered" }] : [];
  }

  get keys() {
    const { keys, items, isPicked } = this.menu;
    const close = items.length ? { Escape: () => this.#close() } : {};
    // A pointer that rests on the MT must not take keys away from the box.
    if (!items.length || !isPicked) return close;
    const [back, on] = this.card.dir === "rtl" ? ["Right", "Left"] : ["Left", "Right"];
    return { ...keys, ...close, [`Arrow${back}`]: keys.ArrowUp, [`Arrow${on}`]: keys.ArrowDown };
  }

  hide() {
    clearTimeout(this.#timer);
    this.#word = null;
    this.#isByKeyboard = false;
    this.menu.hide();
  }

  showAtCaret() {
    const { box, mode, mt, mtWords } = this.card;
    const whole = box.text + mode.ghost;
    const { start, end } = box.selection;
    const next = mode.ghost && box.isAtEnd ? start + mode.ghost.search(/\S|$/) : null;
    const range = next === null ? wordsAround(whole, start, end) : wordsAround(whole, next, next + 1);
    const inMt = follow(hunks(whole, mt), range ?? { start, end });
    const word = mtWords.find((candidate) => candidate.end > inMt.start) ?? mtWords.at(-1);
    if (word) this.#show(word, true);
  }

  #soon(task) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#isByKeyboard || task(), HOVER_MS);
  }

  #close() {
    this.hide();
    this.card.render();
  }

  async #show(word, byKeyboard) {
    const { card } = this;
    this.#word = word;
    this.#isByKeyboard = byKeyboard;
    try {
      const answer = await card.ask("alternatives", { offset: toCodePoints(card.mt, word.start) });
      if (this.#word !== word) return;
      const items = inUnits(card.mt, answer.alternatives).map((item) => ({
        ...item,
        label: item.text || "(leave out)",
      }));
      const place = card.mtLine.querySelector(`.word[data-start="${word.start}"]`);
      this.menu.show(items, place.getBoundingClientRect(), card.dir);
      this.menu.isPicked = byKeyboard;
      card.visit.log("alternatives", { text: word.text });
      card.render();
    } catch (error) {
      this.hide();
      showFailure(error);
    }
  }

  #take(item) {
    const { box, mode, mt } = this.card;
    const whole = box.text + mode.ghost;
    const range = follow(hunks(mt, whole), item);
    this.#close();
    const before = whole.slice(0, range.start);
    // The place may have taken in the spaces of a neighbouring change.
    const old = whole.slice(range.start, range.end);
    const [lead, trail] = old.trim() ? [/^\s*/.exec(old)[0], /\s*$/.exec(old)[0]] : ["", ""];
    let inserted = lead + item.text + trail;
    if (!item.text && !lead && !trail && whole[range.end] === " ") range.end++;
    if (item.text && !old.trim() && /\s/.test(mt)) {
      const after = whole.slice(range.end);
      inserted = (/\S$/.test(before) ? " " : "") + item.text + (/^[\p{L}\p{N}]/u.test(after) ? " " : "");
    }
    this.card.replace(range, inserted, "alternative");
  }
}
