// What can be said of a segment: its state, and what is wrong with a text for it.

import { compareTags, tagsIn } from "./tags.js";
import { spliced } from "./text.js";

/** By `kind`, for the segments whose text is not the file's MT. */
export const KINDS = {
  confirmed: "Confirmed in the file",
  locked: "Locked in the file",
  empty: "No MT: ape does not learn from this segment",
  engine: "The file had no MT. This is the engine's",
  other: "Not MT, so ape neither corrects it nor learns from it",
};

export const hasMt = ({ kind }) => kind === "mt" || kind === "engine";
export const isLocked = ({ kind }) => kind === "locked";
export const isConfirmed = (segment) => segment.post_edit !== null || segment.kind === "confirmed";
export const isOpen = (segment) => !isLocked(segment) && (!isConfirmed(segment) || segment.draft !== null);

/** The text that does not depend on what ape suggests; null if there is none. */
export const ownText = (segment) => segment.draft ?? segment.post_edit ?? (hasMt(segment) ? null : segment.mt);

const withoutTags = (text, segment, filler) =>
  tagsIn(text, segment).reduceRight((rest, tag) => spliced(rest, tag, filler(tag.text)), text);

/** Each limit with the text's `length`, which is null in a unit that cannot be counted here. */
export function lengths(text, segment) {
  const shown = withoutTags(text, segment, (tag) => (tag.startsWith("<") ? "" : tag));
  const counts = { characters: [...shown].length, "utf-8": new TextEncoder().encode(shown).length };
  return segment.limits.map((limit) => {
    const own = counts[limit.codec ?? limit.unit];
    const length = own === undefined ? null : limit.taken + own;
    return { ...limit, length, isBroken: length !== null && (length > (limit.most ?? Infinity) || length < limit.least) };
  });
}

/** Runs of digits, so that 1,000.5 and 1.000,5 are the same. */
const digitsIn = (text, segment) => withoutTags(text, segment, () => " ").normalize("NFKC").match(/[0-9]+/g) ?? [];

function lostNumbers(text, segment) {
  // Digits of another script are not compared.
  if (/(?![0-9])\p{Nd}/u.test(text.normalize("NFKC"))) return [];
  const found = digitsIn(text, segment).join("");
  return [...new Set(digitsIn(segment.source ?? "", segment))].filter((run) => !found.includes(Number(run)));
}

/** Sentences. An empty text is just not translated yet. */
export function warningsOf(text, segment, suggestion) {
  const rivals = segment.rivals.length ? ["Another tab saved a different text."] : [];
  if (!text || isLocked(segment)) return rivals;
  const { missing, extra } = compareTags(text, segment);
  const listed = (words, items) => (items.length ? [`${words} ${items.join(" ")}`] : []);
  const exceeded = lengths(text, segment).filter(({ isBroken }) => isBroken);
  return [
    ...rivals,
    // The termbase was checked against the suggestion only.
    ...(text === suggestion?.text ? suggestion.flags : []),
    ...listed("Missing:", missing),
    ...listed("Too many:", extra),
    ...listed("Numbers of the source that are missing:", lostNumbers(text, segment)),
    ...exceeded.map(({ length, label }) => `Length ${length}, but it may have ${label}.`),
  ];
}
