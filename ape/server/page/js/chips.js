// Makes the tags in the box behave as chips: whole, and movable by key or by mouse.

import { compareTags, movedTo, placed, stepped, tagsIn, withMissingTag, withPartner } from "./tags.js";

export class Chips {
  #caret = 0;

  constructor(card) {
    Object.assign(this, { card, box: card.box });
    const { input } = card.box;
    input.addEventListener("selectionchange", () => this.#leaveTags());
    // That event comes late, and a quick key must not land inside a tag.
    input.addEventListener("keydown", (event) => {
      this.#leaveTags();
      this.#selectForDeleting(event);
    });
    input.addEventListener("mousedown", (event) => this.#grab(event));
    input.addEventListener("mousemove", (event) => (input.style.cursor = this.#under(event) ? "grab" : ""));
  }

  get marks() {
    return tagsIn(this.box.text, this.card.segment);
  }

  /** In Predict, a tag in the grey text is still to come. */
  get missing() {
    return compareTags(this.box.text + this.card.mode.ghost, this.card.segment).missing;
  }

  get actions() {
    const run = () => this.#show(withMissingTag(this.box.text, this.box.selection, this.card.segment));
    return this.missing.length ? [{ key: "Alt+T", label: "Put the tag back", run }] : [];
  }

  get keys() {
    const forward = this.card.dir === "rtl" ? -1 : 1;
    return { "Alt+,": () => this.#step(-forward), "Alt+.": () => this.#step(forward) };
  }

  place(tag) {
    this.#show(placed(this.box.text, tag, this.box.selection.end));
  }

  #step(step) {
    const { start, end } = this.box.selection;
    const range = start < end ? { start, end } : this.marks.find((tag) => tag.start <= start && start <= tag.end);
    if (range) this.#show(stepped(this.box.text, range, step, this.card.segment));
  }

  #show(result) {
    if (!result || this.box.input.readOnly) return;
    this.box.setText(result.text, "moveTag");
    this.box.input.setSelectionRange(result.start, result.end);
  }

  /** An attribute's value may need translating, so the caret can enter a tag that has one. */
  get #whole() {
    return this.box.isComposing ? [] : this.marks.filter(({ text }) => !/["']/.test(text));
  }

  #leaveTags() {
    const { input, selection } = this.box;
    const isBackward = input.selectionDirection === "backward";
    const [anchor, caret] = isBackward ? [selection.end, selection.start] : [selection.start, selection.end];
    const outside = (offset, side) => this.#whole.find(({ start, end }) => start < offset && offset < end)?.[side] ?? offset;
    const moved = outside(caret, caret < this.#caret ? "start" : "end");
    const fixed = anchor === caret ? moved : outside(anchor, isBackward ? "end" : "start");
    this.#caret = moved;
    if (moved === caret && fixed === anchor) return;
    input.setSelectionRange(Math.min(moved, fixed), Math.max(moved, fixed), input.selectionDirection);
  }

  #selectForDeleting({ key }) {
    const { start, end } = this.box.selection;
    const edge = { Backspace: "end", Delete: "start" }[key];
    const tag = start === end && edge && this.#whole.find((one) => one[edge] === start);
    if (tag) this.box.input.setSelectionRange(tag.start, tag.end);
  }

  #under({ clientX, clientY }) {
    const covers = ({ left, right, top, bottom }) => left <= clientX && clientX < right && top <= clientY && clientY < bottom;
    const span = [...this.box.mirror.querySelectorAll(".tag")].find((one) => [...one.getClientRects()].some(covers));
    return span && this.marks.find(({ start, end }) => start <= span.dataset.start && span.dataset.start < end);
  }

  /** A click selects the chip, a double click its pair with their words, and a drag moves it. */
  #grab(event) {
    const tag = event.button === 0 && !event.shiftKey && this.#under(event);
    if (!tag) return;
    event.preventDefault();
    const { input, text, selection } = this.box;
    const tags = this.marks;
    const isSelected = selection.start <= tag.start && tag.end <= selection.end;
    const pair = withPartner(tags.find(({ start }) => start === tag.start), tags);
    const range = event.detail > 1 ? pair : isSelected ? selection : tag;
    input.focus({ preventScroll: true });
    input.setSelectionRange(range.start, range.end);
    const offsetAt = ({ clientX, clientY }) => {
      const found = document.caretPositionFromPoint?.(clientX, clientY);
      if (found?.offsetNode !== input) return range.start;
      const inside = tags.find(({ start, end }) => start < found.offset && found.offset < end);
      if (!inside) return found.offset;
      return 2 * found.offset < inside.start + inside.end ? inside.start : inside.end;
    };
    const isElsewhere = (offset) => offset < range.start || offset > range.end;
    const follow = (move) => {
      const offset = offsetAt(move);
      input.setSelectionRange(...(isElsewhere(offset) ? [offset, offset] : [range.start, range.end]));
    };
    const drop = (release) => {
      removeEventListener("mousemove", follow);
      const offset = offsetAt(release);
      if (isElsewhere(offset) && text === this.box.text) this.#show(movedTo(text, range, offset));
    };
    addEventListener("mousemove", follow);
    addEventListener("mouseup", drop, { once: true });
  }
}
