// The text box: a plain textarea, which brings input methods, bidirectional text and undo, over
// a mirror that shows marks and grey text.

import { change } from "./diff.js";
import { element, marked } from "./dom.js";
import { spliced } from "./text.js";

export class Box {
  isComposing = false;
  #cause = null;

  /** `onChange` gets the hunk, the text before it, and what caused it. */
  constructor(root, text, dir, onChange) {
    this.root = Object.assign(root, { dir });
    this.input = Object.assign(root.querySelector("textarea"), { value: text });
    this.mirror = root.querySelector(".mirror");
    let before = this.text;
    const report = (inputType) => {
      const [old, hunk] = [before, change(before, this.text)];
      before = this.text;
      onChange(hunk, old, this.#cause ?? inputType ?? "insertText");
    };
    this.input.addEventListener("input", ({ inputType }) => report(inputType));
    this.input.addEventListener("compositionstart", () => (this.isComposing = true));
    this.input.addEventListener("compositionend", () => {
      this.isComposing = false;
      report("compositionEnd");
    });
  }

  get text() {
    return this.input.value;
  }

  get selection() {
    return { start: this.input.selectionStart, end: this.input.selectionEnd };
  }

  get isAtEnd() {
    return this.selection.start === this.text.length;
  }

  onMouseSelection(listener) {
    this.input.onmousedown = ({ button }) => {
      const before = this.selection;
      const released = () => {
        // A click on an old selection clears it only after this event.
        const { start, end } = this.selection;
        if (start < end && (start !== before.start || end !== before.end)) listener();
      };
      if (button === 0) addEventListener("mouseup", released, { once: true });
    };
  }

  replace(range, inserted, cause) {
    this.input.focus({ preventScroll: true });
    if (this.input.readOnly || spliced(this.text, range, inserted) === this.text) return;
    this.#cause = cause;
    this.input.setSelectionRange(range.start, range.end);
    // Only this old command keeps the browser's undo history.
    if (!document.execCommand(inserted ? "insertText" : "delete", false, inserted)) {
      this.input.setRangeText(inserted, range.start, range.end, "end");
      this.input.dispatchEvent(new InputEvent("input"));
    }
    this.#cause = null;
  }

  setText(text, cause) {
    const hunk = change(this.text, text);
    this.replace(hunk, text.slice(hunk.newStart, hunk.newEnd), cause);
  }

  append(text, cause) {
    this.replace({ start: this.text.length, end: this.text.length }, text, cause);
  }

  /** Marks count through the text and on into the grey text after it. */
  paint(marks, ghost) {
    const { length } = this.text;
    const typed = marks
      .filter(({ start, end }) => start < length || (end === length && !ghost))
      .map((mark) => ({ ...mark, end: Math.min(mark.end, length) }));
    this.mirror.replaceChildren(
      ...marked(this.text, typed),
      // The textarea knows nothing of the grey text, so a half-typed word must not wrap with it.
      element("wbr"),
      element("span", { className: "ghost" }, ghost),
    );
  }

  /** Under the box, where the character at this offset stands. */
  placeUnder(offset) {
    const range = new Range();
    range.selectNodeContents(this.mirror);
    const texts = document.createTreeWalker(this.mirror, NodeFilter.SHOW_TEXT);
    for (let node, start = 0; (node = texts.nextNode()) && start <= offset; start += node.length) {
      if (offset >= start + node.length) continue;
      range.setStart(node, offset - start);
      range.setEnd(node, offset - start + 1);
    }
    const { left, right } = range.getBoundingClientRect();
    return { left, right, bottom: this.root.getBoundingClientRect().bottom };
  }
}
