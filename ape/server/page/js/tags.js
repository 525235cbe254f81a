// Tags and placeholders in a text: finding them, and where they can go. The server names them.

import { spliced, words, wordsAround } from "./text.js";

export const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");

/** Each as {start, end, text, name}, which is also a mark. */
export function tagsIn(text, segment) {
  const known = [...segment.tags, ...segment.mt_tags].sort((a, b) => b.length - a.length);
  if (!known.length) return [];
  const pattern = new RegExp(known.map(escaped).join("|"), "g");
  return Array.from(text.matchAll(pattern), ({ 0: tag, index }) => ({
    start: index,
    end: index + tag.length,
    text: tag,
    name: "tag",
  }));
}

/** The source's tags that the text lacks, in the source's order, and those that it has too many. */
export function compareTags(text, segment) {
  const extra = tagsIn(text, segment).map((tag) => tag.text);
  const take = (tag) => extra.includes(tag) && extra.splice(extra.indexOf(tag), 1);
  return { missing: segment.tags.filter((tag) => !take(tag)), extra };
}

/** 1 for an opening tag, -1 for a closing one, and 0 for anything else. */
const side = (tag) => (/^<\/[^<>]+>$/.test(tag) ? -1 : /^<[^<>]*[^/<>]>$/.test(tag) ? 1 : 0);
const nameOf = (tag) => /^<\/?([^\s>]+)/.exec(tag)?.[1];

/** The other tag of a pair, from a list in the text's order. */
export function partnerOf(tag, tags) {
  const step = side(tag.text);
  for (let at = tags.indexOf(tag), depth = 0; step && tags[at]; at += step) {
    if (nameOf(tags[at].text) === nameOf(tag.text)) depth += side(tags[at].text);
    if (depth === 0) return tags[at];
  }
  return undefined;
}

/** The range from a tag to its partner, if it has one. */
export function withPartner(tag, tags) {
  const other = partnerOf(tag, tags) ?? tag;
  return { start: Math.min(tag.start, other.start), end: Math.max(tag.end, other.end) };
}

/** Words, punctuation and tags, in order. */
export function unitsOf(text, segment) {
  const tags = tagsIn(text, segment);
  const blanked = tags.reduce((rest, tag) => spliced(rest, tag, " ".repeat(tag.text.length)), text);
  return [...words(blanked), ...tags].sort((a, b) => a.start - b.start);
}

// Each of the following gives the new `text`, and the range to select in it.

/** The first missing tag at the caret. A pair goes around the selection, or the word at the caret. */
export function withMissingTag(text, selection, segment) {
  const missing = compareTags(text, segment).missing.map((tag) => ({ text: tag }));
  const [first] = missing;
  const closing = side(first.text) > 0 && partnerOf(first, missing);
  if (!closing) return placed(text, first.text, side(first.text) < 0 ? selection.end : selection.start);
  const word = selection.start === selection.end && wordsAround(text, selection.start, selection.end);
  const isInTag = word && tagsIn(text, segment).some(({ start, end }) => start <= word.start && word.start < end);
  const range = word && !isInTag ? word : selection;
  const wrapped = first.text + text.slice(range.start, range.end) + closing.text;
  const caret = range.start + (range.start < range.end ? wrapped : first.text).length;
  return { text: spliced(text, range, wrapped), start: caret, end: caret };
}

export function placed(text, piece, at) {
  const start = at + piece.length;
  return { text: spliced(text, { start: at, end: at }, piece), start, end: start };
}

/** The range taken to an offset outside it. */
export function movedTo(text, range, offset) {
  const piece = text.slice(range.start, range.end);
  const start = offset > range.start ? offset - piece.length : offset;
  return { ...placed(spliced(text, range, ""), piece, start), start };
}

/** One step on (1) or back (-1). A tag goes to the next word's edge; anything else changes places. */
export function stepped(text, range, step, segment) {
  const units = unitsOf(text, segment);
  const piece = text.slice(range.start, range.end);
  const ahead = step > 0 ? units.filter((u) => u.start >= range.end) : units.filter((u) => u.end <= range.start).reverse();
  if (/^<[^<>]*>$/.test(piece)) {
    const edges = ({ start, end }) => [[end], step > 0 ? [start, end] : [end, start], [start]][side(piece) + 1];
    const stops = [...ahead.flatMap(edges), step > 0 ? text.length : 0];
    const stop = stops.find((offset) => offset < range.start || offset > range.end);
    return stop === undefined ? null : movedTo(text, range, stop);
  }
  if (!ahead.length) return null;
  const next = ahead[0].name === "tag" && side(ahead[0].text) === step ? withPartner(ahead[0], units) : ahead[0];
  const [left, right] = step > 0 ? [range, next] : [next, range];
  const swapped = text.slice(right.start, right.end) + text.slice(left.end, right.start) + text.slice(left.start, left.end);
  const start = step > 0 ? right.end - piece.length : left.start;
  return { text: spliced(text, { start: left.start, end: right.end }, swapped), start, end: start + piece.length };
}
