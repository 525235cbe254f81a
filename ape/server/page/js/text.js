// Words, writing direction, and offsets.

const WORDS = new Intl.Segmenter(undefined, { granularity: "word" });
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{1e900}-\u{1e95f}]/u;

/** Words, punctuation and spaces, which together make up the text. */
export function pieces(text) {
  return Array.from(WORDS.segment(text), ({ segment, index }) => ({
    text: segment,
    start: index,
    end: index + segment.length,
  }));
}

export const words = (text) => pieces(text).filter((piece) => piece.text.trim());

/** The range widened to whole words, or for a caret the word at it; null in white space. */
export function wordsAround(text, start, end) {
  const all = words(text);
  const touching = all.filter((word) => word.start <= end && start <= word.end);
  const found =
    start < end
      ? touching.filter((word) => word.start < end && start < word.end)
      : touching.sort((a, b) => b.text.length - a.text.length).slice(0, 1);
  return found.length ? { start: found[0].start, end: found.at(-1).end } : null;
}

/** By the share of letters: `dir="auto"` is misled by a leading product name or tag. */
export function direction(text) {
  const letters = text.replace(/<[^>]*>|\{[^}]*\}|\w+:\/\/\S+/g, "").match(/\p{L}/gu) ?? [];
  const count = letters.filter((letter) => RIGHT_TO_LEFT.test(letter)).length;
  return 3 * count > letters.length ? "rtl" : "ltr";
}

// The server counts code points, and JavaScript counts UTF-16 units.
export const toCodePoints = (text, offset) => [...text.slice(0, offset)].length;

export function inUnits(text, ranges) {
  const offsets = [0];
  for (const character of text) offsets.push(offsets.at(-1) + character.length);
  return ranges.map((range) => ({ ...range, start: offsets[range.start], end: offsets[range.end] }));
}

export const spliced = (text, { start, end }, inserted) =>
  text.slice(0, start) + inserted + text.slice(end);

/** For an edit's words, in which a space at the edge or of an odd kind may be the whole point. */
export const withSpacesShown = (text) =>
  text
    .replace(/^ +| +$| {2,}/g, (spaces) => "␣".repeat(spaces.length))
    .replace(/[^\S ]|[\u00ad\u200b\u2060]/g, (odd) => ({ "\n": "↵", "\t": "⇥", "\u00a0": "⍽", "\u202f": "⍽" })[odd] ?? "▯");
