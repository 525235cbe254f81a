"""Pairs the segments of two versions of a file: with their sources, or with their post-edits."""

import re
import warnings
from bisect import bisect_left
from collections import Counter
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence

from ape.corpus.document import Document, Origin, Skip, Slot, warn_at
from ape.corpus.languages import Languages, is_declared, same_language
from ape.corpus.mismatch import UNRELATED, likeness
from ape.corpus.pair import Pair
from ape.errors import ApeError, ApeWarning

# A language may have plural forms that its source lacks.
_PLURAL_FORM = re.compile(r"(?<![a-z])(?:zero|one|two|few|many)(?![a-z])(?=\W*\d*$)")
_TIMES = re.compile(r"\d+:\d")
_TAG = re.compile(r"<[^<>]*+>")
# How many paragraphs in a row a reviewer may have added or removed, among changed ones.
_REACH = 8


def final_text(slot: Slot) -> str:
    return slot.segment.text if slot.final is None else slot.final


def with_sources(
    document: Document, sources: Document, languages: Languages, keyless: bool
) -> list[Slot]:
    """In running text, only a subtitle's times tell a segment, unless all the blocks agree."""
    slots, originals = document.slots, sources.slots
    if len({original.language for original in originals}) > 1:
        wanted = languages.source or "en"
        named = [o for o in originals if is_declared(o.language)]
        originals = (
            originals if keyless else [o for o in named if same_language(o.language, wanted)]
        )
    keys, original_keys = ([s.key or s.segment.id for s in side] for side in (slots, originals))
    found: Sequence[Slot | None]
    if keys == original_keys:
        found = originals
    else:
        counts = Counter(keys) + Counter(original_keys)
        known = {
            key: original
            for key, original in zip(original_keys, originals, strict=True)
            if not keyless or (counts[key] == 2 and _TIMES.match(key))
        }
        found = [known.get(key) or known.get(_PLURAL_FORM.sub("other", key)) for key in keys]
    if slots and not any(found):
        reason = "its blocks are not those of" if keyless else "it shares no key with"
        message = f"{document.file.name} is read without sources: {reason} {sources.file.name}."
        warnings.warn(message, ApeWarning, stacklevel=2)
    return [
        slot._replace(
            segment=slot.segment._replace(source=original.segment.text or None),
            source_language=original.language,
            locked=slot.locked or original.locked,
            notes=slot.notes or original.notes,
            limits=slot.limits or tuple(x.for_text(slot.segment.text) for x in original.limits),
        )
        if original
        else slot
        for slot, original in zip(slots, found, strict=True)
    ]


def finished(name: str, slots: Sequence[Slot], changed: Container[int] = ()) -> list[int]:
    """The indices of the confirmed segments.

    One of which the file does not say counts if a reviewer has `changed` it, or if none is marked.
    """
    marks_confirmed = any(slot.confirmed for slot in slots)
    indices, unconfirmed = [], []
    for index, slot in enumerate(slots):
        if slot.skip in (Skip.EMPTY, Skip.LOCKED):
            continue
        presumed = index in changed or not (marks_confirmed or slot.origin is Origin.MEMORY)
        if slot.confirmed or (slot.confirmed is None and presumed):
            indices.append(index)
        else:
            unconfirmed.append(slot.segment.line)
    warn_at(name, unconfirmed, "the segment is not confirmed, so it is not learnt from.")
    return indices


def pair_versions(before: Document, after: Document, keyless: bool) -> list[Pair]:
    """The file as the engine left it, and after review. Both have all their segments."""
    raw, edited = before.slots, after.slots
    partners = dict(_by_likeness(raw, edited) if keyless else _by_key(raw, edited))
    if edited and not any(raw[index].segment.text for index in partners.values()):
        shared = (
            "no text in common" if keyless else "no translated unit with the same id and source"
        )
        raise ApeError(
            f"{before.file.name} and {after.file.name} have {shared}. They must be the same job, "
            "with MT and after post-editing."
        )
    # What was confirmed beside MT is older work. If all is, the engine's tool did it.
    has_open_mt = any(slot.skip is None for slot in raw)
    pairs, missing = [], []
    changed = {j for j, i in partners.items() if final_text(raw[i]) != final_text(edited[j])}
    if not changed:
        # What is still marked as MT, in a file in which nothing has changed, nobody has looked at.
        edited = [
            slot._replace(confirmed=bool(slot.confirmed)) if slot.origin is Origin.ENGINE else slot
            for slot in edited
        ]
    for index in finished(after.file.name, edited, changed):
        slot, draft = edited[index], raw[partners[index]] if index in partners else None
        if draft and _is_mt(draft, has_open_mt):
            source = slot.segment.source or draft.segment.source
            pairs.append(Pair(final_text(draft), final_text(slot), source, slot.segment.line))
        else:
            missing.append(slot.segment.line)
    message = f"the segment is not learnt from, since {before.file.name} has no MT for it."
    warn_at(after.file.name, missing, message)
    return pairs


def _is_mt(slot: Slot, has_open_mt: bool) -> bool:
    if slot.skip in (Skip.EMPTY, Skip.LOCKED):
        return False
    if slot.origin is None:
        return not (slot.confirmed and has_open_mt)
    return slot.origin is Origin.ENGINE


def _by_key(raw: Sequence[Slot], edited: Sequence[Slot]) -> Iterator[tuple[int, int]]:
    # The name of the original tells the files of a job apart, but tools rewrite it.
    grouped = not {slot.group for slot in raw}.isdisjoint(slot.group for slot in edited)
    # So do the languages of a file that has several variants.
    varied = len({slot.language for slot in edited}) > 1

    sourced = any(slot.segment.source for slot in edited)

    def keys(slots: Iterable[Slot]) -> Iterator[Hashable]:
        seen: Counter[Hashable] = Counter()
        for slot in slots:
            source = " ".join(_TAG.sub("", slot.segment.source or "").split()) * sourced
            key = slot.group * grouped, slot.language * varied, slot.key or slot.segment.id, source
            seen[key] += 1
            yield key, seen[key]

    places = {key: index for index, key in enumerate(keys(raw))}
    return ((index, places[key]) for index, key in enumerate(keys(edited)) if key in places)


def _by_likeness(raw: Sequence[Slot], edited: Sequence[Slot]) -> Iterator[tuple[int, int]]:
    """Texts that both have once are anchors. Between them, each takes the most alike nearby."""
    old, new = ([slot.segment.text for slot in side] for side in (raw, edited))
    i = j = 0
    for i_end, j_end in [*_anchors(old, new), (len(old), len(new))]:
        while i < i_end and j < j_end:
            steps = [(0, 0)]
            if i_end - i != j_end - j or likeness([old[i]], [new[j]]) < UNRELATED:
                steps += [step for n in range(1, _REACH) for step in ((n, 0), (0, n))]
            fits = {
                (i + a, j + b): likeness([old[i + a]], [new[j + b]]) - 0.05 * (a + b)
                for a, b in steps
                if i + a < i_end and j + b < j_end
            }
            best = max(fits, key=fits.__getitem__)
            if fits[best] >= UNRELATED:
                i, j = best
            if fits[best] >= UNRELATED or i_end - i == j_end - j:
                yield j, i
            i, j = i + 1, j + 1
        if i_end < len(old):
            yield j_end, i_end
        i, j = i_end + 1, j_end + 1


def _anchors(old: list[str], new: list[str]) -> list[tuple[int, int]]:
    """The longest rising run of texts that each side has once, as in patience diff."""
    counts = Counter(old), Counter(new)
    places = {
        text: index for index, text in enumerate(old) if counts[0][text] == counts[1][text] == 1
    }
    tails: list[int] = []
    earlier: dict[int, tuple[int, int | None]] = {}
    for j, text in enumerate(new):
        if (i := places.get(text)) is not None:
            length = bisect_left(tails, i)
            earlier[i] = j, tails[length - 1] if length else None
            tails[length : length + 1] = [i]
    anchors = []
    last = tails[-1] if tails else None
    while last is not None:
        anchors.append((last, earlier[last][0]))
        last = earlier[last][1]
    return anchors[::-1]
