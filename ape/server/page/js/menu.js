// A short list to choose from, while the caret stays in the box.

import { element } from "./dom.js";

export class Menu {
  items = [];
  index = 0;
  /** Whether the arrows were used, so that Enter means this item. */
  isPicked = false;

  constructor(parent, name, onChoose, onSelect = () => {}) {
    Object.assign(this, { parent, onChoose, onSelect });
    this.list = element("ul", { className: `menu ${name}`, role: "listbox", hidden: true });
    this.list.ariaLabel = name;
    this.list.onmousedown = (event) => event.preventDefault();
    parent.append(this.list);
  }

  get selected() {
    return this.items[this.index];
  }

  /** An item has a `label`, and perhaps a `note`. */
  show(items, place, dir) {
    Object.assign(this, { items, index: 0, isPicked: false });
    Object.assign(this.list, { dir, hidden: !items.length });
    this.list.replaceChildren(
      ...items.map((item) =>
        element(
          "li",
          { role: "option", onclick: () => this.items.includes(item) && this.onChoose(item) },
          element("span", {}, item.label),
          item.note ? element("small", {}, item.note) : null,
        ),
      ),
    );
    this.#highlight();
    const frame = this.parent.getBoundingClientRect();
    const width = this.list.offsetWidth;
    const left = (dir === "rtl" ? place.right - width + 13 : place.left - 13) - frame.left;
    this.list.style.left = `${Math.max(0, Math.min(left, frame.width - width))}px`;
    this.list.style.top = `${place.bottom - frame.top + 4}px`;
  }

  hide() {
    this.items = [];
    this.list.hidden = true;
  }

  /** Stays in sight until it is replaced, so that it does not flicker, but cannot be chosen from. */
  expire() {
    this.items = [];
  }

  /** The keys that it answers to just now. */
  get keys() {
    if (!this.items.length) return {};
    const choose = () => this.onChoose(this.selected);
    const moves = { ArrowDown: () => this.#move(1), ArrowUp: () => this.#move(-1) };
    return { ...moves, Tab: choose, ...(this.isPicked && { Enter: choose }) };
  }

  #move(step) {
    this.index = (this.index + step + this.items.length) % this.items.length;
    this.isPicked = true;
    this.#highlight();
    this.onSelect();
  }

  #highlight() {
    [...this.list.children].forEach((item, at) => (item.ariaSelected = String(at === this.index)));
  }
}
