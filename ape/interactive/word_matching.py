"""Serves a segment that is empty, or too long for the search, by comparing words alone."""

from difflib import SequenceMatcher

from ape.interactive.template import Template, Words
from ape.search.nbest import Derivation, Rule


def spliced(template: Template, guide: Words) -> list[Words]:
    """The words of each part: a free stretch has those of the guide that no fixed part replaces."""
    places = dict(_shared(tuple(template.words), guide))
    shares: list[Words] = []
    fixed = at = 0
    for number, part in enumerate(template.parts):
        if part is None:
            later = (place - (word - fixed) for word, place in places.items() if word >= fixed)
            end = max(at, next(later, len(guide))) if template.parts[number + 1 :] else len(guide)
            shares.append(guide[at:end])
            at = end
            continue
        for _ in part.words:
            at = places.get(fixed, at) + 1
            fixed += 1
        shares.append(part.words)
        replaced = guide[at - 1 : at]
        if template.half_typed and replaced and replaced[0].startswith(part.words[-1]):
            shares[-1] = (*part.words[:-1], *replaced)
    return shares


def derivation_of_shared_words(words: Words, output: Words) -> Derivation:
    links = tuple(_shared(words, output))
    return Derivation(tuple(Rule((i, i + 1), (j, j + 1), ()) for i, j in links), links)


def _shared(first: Words, second: Words) -> list[tuple[int, int]]:
    blocks = SequenceMatcher(None, first, second).get_matching_blocks()
    return [(i + step, j + step) for i, j, size in blocks for step in range(size)]
