// Builds elements. Text only ever becomes text nodes, so no segment is read as HTML.

import { direction } from "./text.js";

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== null));
  return made;
}

/** Fills an element, in the direction of its text. */
export function write(target, ...content) {
  target.replaceChildren(...content);
  target.dir = direction(target.textContent);
}

/** The text as nodes. A mark is {start, end, name}; marks may overlap, or be empty. */
export function marked(text, marks) {
  const bounds = new Set([0, text.length, ...marks.flatMap(({ start, end }) => [start, end])]);
  const cuts = [...bounds].sort((a, b) => a - b);
  return cuts.flatMap((from, index) => {
    const to = cuts[index + 1];
    const span = (over, content) => {
      const made = element("span", { className: over.map(({ name }) => name).join(" ") }, content);
      made.dataset.start = from;
      return made;
    };
    const nodes = marks
      .filter(({ start, end }) => start === from && end === from)
      .map((mark) => span([mark], null));
    if (to === undefined) return nodes;
    const over = marks.filter(({ start, end }) => start <= from && to <= end);
    return [...nodes, over.length ? span(over, text.slice(from, to)) : text.slice(from, to)];
  });
}

/** A button that leaves the caret where it is. */
export function quietButton(properties, ...children) {
  return element("button", { ...properties, onmousedown: (e) => e.preventDefault() }, ...children);
}
