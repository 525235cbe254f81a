// Follows ape's edits through the translator's text. What is undone is read off the text itself,
// so it stays true after Ctrl+Z, a reload, or a new completion.

import { follow, hunks } from "./diff.js";
import { inUnits } from "./text.js";

export class Edits {
  #undone = new Set();

  constructor(mt, edits) {
    this.mt = mt;
    this.edits = inUnits(mt, edits);
  }

  /** For each edit: where it stands in the text, whether `undone`, and whether still `intact`. */
  locate(text) {
    let best = this.#compare(this.#undone, text);
    for (const edit of this.edits) {
      if (follow(best.found, best.ranges.get(edit)).intact) continue;
      const other = this.#compare(flipped(best.undone, edit), text);
      if (other.distance < best.distance) best = other;
    }
    this.#undone = best.undone;
    return this.edits.map((edit) => ({
      edit,
      undone: best.undone.has(edit),
      ...follow(best.found, best.ranges.get(edit)),
    }));
  }

  /** Notes that the edit is about to be undone or made again, and gives the words for its place. */
  flip(edit) {
    this.#undone = flipped(this.#undone, edit);
    return this.#undone.has(edit) ? edit.old : edit.new;
  }

  #compare(undone, text) {
    const ranges = new Map();
    let [expected, done] = ["", 0];
    for (const edit of this.edits) {
      expected += this.mt.slice(done, edit.start);
      const start = expected.length;
      expected += undone.has(edit) ? edit.old : edit.new;
      ranges.set(edit, { start, end: expected.length });
      done = edit.end;
    }
    const found = hunks(expected + this.mt.slice(done), text);
    // What counts is the text left unexplained; else typing over an edit would pick its shorter side.
    const lost = found.reduce((sum, hunk) => sum + hunk.end - hunk.start, 0);
    const gained = found.reduce((sum, hunk) => sum + hunk.newEnd - hunk.newStart, 0);
    return { undone, ranges, found, distance: gained + lost / 1000 };
  }
}

function flipped(set, item) {
  const copy = new Set(set);
  if (!copy.delete(item)) copy.add(item);
  return copy;
}

const named = (name, { start, end }) => ({ start, end, name });

export const marksInText = (places) =>
  places.filter(({ intact, undone }) => intact && !undone).map((place) => named("added", place));

export const marksInMt = (places) =>
  places
    .filter(({ edit, undone }) => !undone && edit.old)
    .map(({ edit }) => named("removed", edit));
