"""A bilingual termbase: where the source has a term, the translation must have its equivalent."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple, Protocol

import regex

from ape.text import casing
from ape.text.agreement import gender, plural, same_form
from ape.text.term_search import Occurrence, SearchedText, Span, TermIndex, overlaps
from ape.text.tokeniser import UNSPACED

# Deprecated and superseded terms count as forbidden, and terms without a status as admitted.
TermStatus = Literal["preferred", "admitted", "forbidden"]

_PLURAL_ENDINGS = {"de": ("e", "en", "n", "er", "s"), "nl": ("s", "en")}
_UNSPACED = regex.compile(f"[{UNSPACED}]")
_ACCENT = regex.compile("[\u0300-\u036f]")
_NEIGHBOURS = regex.compile(r"(?r)(\w+) \Z"), regex.compile(r"\A (\w+)")
# A list in which this share of the terms is capitalised is written so as a matter of style.
_CAPITALISED_SHARE = 0.8


class Usage(Protocol):
    """What a corpus shows of words. They are in lower case."""

    def renderings(self, term: str, source: str, mt: str) -> Sequence[str]:
        """What the source term has surely been translated as, and may be in this segment."""

    def words_before(self, word: str) -> Mapping[str, int]:
        """The words that stand just before a target word, and how often."""


class TargetTerm(NamedTuple):
    text: str
    status: TermStatus = "admitted"
    gender: str = ""


class Concept(NamedTuple):
    """Terms that mean the same. Without source terms, it holds in every segment."""

    sources: tuple[str, ...]
    targets: tuple[TargetTerm, ...]


def stored_concepts(document: list[Any]) -> list[Concept]:
    """From their JSON."""
    return [
        Concept(tuple(map(str, sources)), tuple(TargetTerm(*term) for term in targets))
        for sources, targets in document
    ]


class TermUse(NamedTuple):
    """A term in a text: right, or at `fault` and perhaps with a certain `replacement`.

    A term that is missing has no span.
    """

    span: Span | None
    fault: str = ""
    replacement: str | None = None
    origin: str = "termbase"


class _Demand(NamedTuple):
    """What a source term asks for. With several meanings, no one term is `required`."""

    accepted: tuple[str, ...]
    forbidden: tuple[TargetTerm, ...]
    required: TargetTerm | None
    # Of a source term in the plural.
    singular: str = ""


class _Listing(NamedTuple):
    """A target term under a source term: accepted, or else `forbidden` is set."""

    source: str
    demand: _Demand
    forbidden: TargetTerm | None


class Termbase:
    def __init__(
        self,
        concepts: Sequence[Concept],
        source_language: str | None,
        language: str | None,
        usage: Usage,
    ) -> None:
        self._source_language, self._language = source_language, language
        self._usage = usage
        meanings: dict[str, list[Concept]] = defaultdict(list)
        for concept in self._as_in_text(concepts):
            for source in concept.sources or [""]:
                meanings[source].append(concept)
        general = [_demand([concept]) for concept in meanings.pop("", [])]
        self._general = TermIndex(_listed(general, "", language), language)
        demands = {source: _demand(some) for source, some in meanings.items()}
        plurals = [
            (form, self._in_plural(demand)._replace(singular=source))
            for source, demand in demands.items()
            for form in self._plurals(source)
            if form not in demands
        ]
        self._sources = TermIndex([*demands.items(), *plurals], source_language)
        self._without_source = lru_cache(1)(
            lambda: TermIndex(
                _listed([d._replace(required=None) for d in demands.values()], "", language),
                language,
            )
        )

    def uses(self, text: SearchedText, source: str | None, taken: Sequence[Span]) -> list[TermUse]:
        """No span of theirs overlaps another, or one of `taken`."""
        uses: list[TermUse] = []
        taken = list(taken)

        def add(use: TermUse) -> None:
            if use.span is None or not overlaps(use.span, taken):
                uses.append(use)
                taken.extend(filter(None, [use.span]))

        if source and not source.isspace():
            for use in self._against(SearchedText(source, self._source_language), text):
                add(use)
        else:
            # The source may have another term, so a forbidden word is not certainly wrong.
            for found in self._without_source().find(text):
                add(self._use(found, text))
        for found in self._general.find(text):
            add(self._use(found, text))
        return uses

    def _against(self, source: SearchedText, text: SearchedText) -> Iterator[TermUse]:
        wanted: dict[str, list[Occurrence[_Demand]]] = defaultdict(list)
        for term in self._sources.find(source):
            wanted[term.listed].append(term)
        listed = [
            entry
            for name, terms in wanted.items()
            for entry in _listed([terms[0].value], name, self._language)
        ]
        # What one source term forbids, another may ask for.
        listed.sort(key=lambda entry: entry[1].forbidden is not None)
        found = list(TermIndex(listed, self._language).find(text))
        yield from (self._use(one, text) for one in found)
        spans = [(one.start, one.end) for one in found]
        for name, terms in wanted.items():
            demand = terms[0].value
            met = sum(one.value.source == name or one.listed in demand.accepted for one in found)
            if met >= len(terms) or not demand.accepted:
                continue
            candidates = self._other_renderings(terms, source, text)
            others = [one for one in candidates if not overlaps((one.start, one.end), spans)]
            # With more of them than the source accounts for, some stand for something else.
            certain = len(others) <= len(terms) - met and not any(term.bound for term in terms)
            for other in others:
                use = self._use(other, text)
                yield use if certain else use._replace(replacement=None)
            inflected = [span for term in demand.accepted for span in self._inflected(term, text)]
            yield from map(TermUse, inflected)
            if not (met or others or inflected):
                choices = " or ".join(f"“{term}”" for term in demand.accepted)
                yield TermUse(None, f"The source has “{name}”, but {choices} was not found.")

    def _other_renderings(
        self, terms: list[Occurrence[_Demand]], source: SearchedText, text: SearchedText
    ) -> list[Occurrence[_Listing]]:
        start, end, name, demand, _ = terms[0]
        known = list(self._usage.renderings(name, source.text, text.text))
        if demand.singular:
            singulars = self._usage.renderings(demand.singular, source.text, text.text)
            known += filter(None, (plural(one, self._language) for one in singulars))
        # The term may have been left untranslated, unless it is part of a name that was.
        listings = TermIndex(
            [(other, _Listing(name, demand, TargetTerm(other))) for other in [*known, name]],
            self._language,
        )
        found = [
            one
            for one in listings.find(text)
            if one.listed in known
            or not _neighbours(source.text, start, end) & _neighbours(text.text, one.start, one.end)
        ]
        # Of a source that is the term alone, the whole translation is a rendering.
        whole = regex.fullmatch(r"[\s\p{P}]*+(\p{L}[\p{L}\p{M} '’-]*?)[\s\p{P}]*", text.prose)
        alone = regex.fullmatch(r"[\s\p{P}]*", source.prose[:start] + source.prose[end:])
        if whole and alone and not any(self._inflected(term, text) for term in demand.accepted):
            listing = _Listing(name, demand, TargetTerm(whole[1]))
            return [
                Occurrence(
                    whole.start(1),
                    whole.end(1),
                    casing.lower(whole[1], self._language),
                    listing,
                    False,
                )
            ]
        return found

    def _use(self, found: Occurrence[_Listing], text: SearchedText) -> TermUse:
        start, end, listed, (name, demand, wrong), bound = found
        if wrong is None:
            return TermUse((start, end))
        old, required = text.text[start:end], demand.required
        choices = " or ".join(
            f"“{term}”" for term in ([required.text] if required else demand.accepted)
        )
        fault = f"“{old}” should be {choices}" if choices else f"“{old}” is forbidden"
        fault += f", since the source has “{name}”." if name else "."
        if required is None or bound:
            return TermUse((start, end), fault)
        stands_alone = not any(map(str.isalpha, text.prose[:start] + text.prose[end:]))
        if not stands_alone and not self._agrees(wrong._replace(text=old), required):
            return TermUse((start, end), fault)
        return TermUse(
            (start, end), fault, casing.match_case(required.text, old, self._language, listed)
        )

    def _agrees(self, old: TargetTerm, new: TargetTerm) -> bool:
        genders = {
            term.gender or gender(term.text, self._language, self._usage.words_before)
            for term in (old, new)
        }
        if casing.primary_language(self._language) == "nl":
            genders = {"common" if one in ("masculine", "feminine") else one for one in genders}
        return len(genders - {""}) < 2 and same_form(old.text, new.text, self._language)

    def _inflected(self, term: str, text: SearchedText) -> list[Span]:
        """Words that look like the term with another ending, or like compounds of it."""
        plain = _plain_text(text.prose, self._language)
        if _plain(term, self._language)[:3] not in plain.replace("\0", ""):
            return []
        return [match.span() for match in _inflections(term, self._language).finditer(plain)]

    def _plurals(self, source: str) -> list[str]:
        code = casing.primary_language(self._source_language)
        if len(source) < 3 or not source[-1].isalpha() or _UNSPACED.match(source[-1]):
            return []
        if code in _PLURAL_ENDINGS:
            return [source + ending for ending in _PLURAL_ENDINGS[code]]
        if regex.search("[^aeou]y$", source):
            return [source[:-1] + "ies"]
        return [source + ("es" if source.endswith(("s", "x", "z", "ch", "sh")) else "s")]

    def _in_plural(self, demand: _Demand) -> _Demand:
        """Where the plural is not known, the term is looked for, but not written in."""

        def inflect(term: TargetTerm) -> TargetTerm | None:
            form = plural(term.text, self._language)
            return term._replace(text=form) if form else None

        forbidden = tuple(inflect(term) or term for term in demand.forbidden)
        accepted = tuple(plural(term, self._language) or term for term in demand.accepted)
        return _Demand(accepted, forbidden, demand.required and inflect(demand.required))

    def _as_in_text(self, concepts: Sequence[Concept]) -> Sequence[Concept]:
        """Many lists capitalise every entry. A term that is the same on both sides is a name."""
        translated = [
            concept
            for concept in concepts
            if concept.sources and all(term.text not in concept.sources for term in concept.targets)
        ]
        capitalised = sum(casing.is_capitalised(concept.sources[0]) for concept in translated)
        if capitalised < _CAPITALISED_SHARE * len(translated):
            return concepts
        german = casing.primary_language(self._language) in ("de", "lb")

        def small(text: str, language: str | None) -> str:
            return " ".join(casing.uncapitalise(word, language) for word in text.split(" "))

        def as_in_text(concept: Concept) -> Concept:
            targets = tuple(
                term._replace(text=casing.uncapitalise(term.text, self._language))
                for term in concept.targets
            )
            sources = tuple(small(term, self._source_language) for term in concept.sources)
            return Concept(sources, concept.targets if german else targets)

        styled = set(translated)
        return [as_in_text(concept) if concept in styled else concept for concept in concepts]


def _listed(
    demands: Sequence[_Demand], source: str, language: str | None
) -> list[tuple[str, _Listing]]:
    """The accepted terms come first, so that they win over an equal forbidden one."""
    right = [(term, _Listing(source, one, None)) for one in demands for term in one.accepted]
    wrong = [(term.text, _Listing(source, one, term)) for one in demands for term in one.forbidden]
    # Iphone for iPhone.
    for one in demands:
        if one.required and regex.search(r"\p{Ll}\p{Lu}", one.required.text):
            small = one.required._replace(text=casing.lower(one.required.text, language))
            wrong.append((small.text, _Listing(source, one, small)))
    return right + wrong


def _demand(meanings: Sequence[Concept]) -> _Demand:
    accepted: dict[str, None] = {}
    best: dict[str, TargetTerm] = {}
    for concept in meanings:
        allowed = [term for term in concept.targets if term.status != "forbidden"]
        allowed.sort(key=lambda term: term.status != "preferred")
        accepted |= dict.fromkeys(term.text for term in allowed)
        best |= {term.text: term for term in allowed[:1]}
    forbidden = [
        term for concept in meanings for term in concept.targets if term.text not in accepted
    ]
    required = next(iter(best.values())) if len(best) == 1 else None
    return _Demand(tuple(accepted), tuple(forbidden), required)


def _neighbours(text: str, start: int, end: int) -> set[str]:
    sides = zip(_NEIGHBOURS, (text[:start], text[end:]), strict=True)
    return {word[1] for pattern, side in sides if (word := pattern.search(side))}


@lru_cache(maxsize=1 << 12)
def _plain(text: str, language: str | None) -> str:
    """In lower case and without accents. No character becomes several."""
    bare = _ACCENT.sub("", unicodedata.normalize("NFD", casing.lower(text, language)))
    composed = unicodedata.normalize("NFC", bare)
    return composed[: len(text)].replace("’", "'")


@lru_cache(maxsize=1)
def _plain_text(text: str, language: str | None) -> str:
    """At its own length: NUL stands where a separate accent stood."""
    return "".join(_plain(character, language) or "\0" for character in text)


@lru_cache(maxsize=1 << 12)
def _inflections(term: str, language: str | None) -> "regex.Pattern[str]":
    """A pattern for `_plain_text`."""

    def spelt(letters: str) -> str:
        return "\0*".join(map(regex.escape, letters))

    def forms(word: str) -> str:
        if _UNSPACED.search(word):
            return spelt(word)
        stem = word[: max(4, len(word) - 2)]
        compound = rf"|[\w\0]*{spelt(word)}[\w\0]*" if len(word) > 3 else ""
        return rf"(?<![\w\0])(?:{spelt(stem)}[\w\0]{{0,{min(len(word), 5)}}}{compound})(?![\w\0])"

    return regex.compile(r"[\s-]+".join(map(forms, _plain(term, language).split())))
