"""The learnt terms with their source terms, as TBX or as the two columns that MT services take."""

import csv
import io
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

import regex

from ape.align.renderings import CorpusRenderings
from ape.corpus.termbase_tbx import tbx_of
from ape.editor import PostEditor, known_cases, static_corrector
from ape.errors import ApeError, ApeWarning
from ape.model.loaded import Model
from ape.patterns.casebook import Case
from ape.patterns.rulebook import ListedRule
from ape.text.casing import lower
from ape.text.termbase import Concept, TargetTerm
from ape.text.vocabulary import Vocabulary
from ape.text.word_boundaries import whole_words

# Below this, a term is right in some places only, which no glossary can say.
_LEAST_CONFIDENCE = 0.5
_LEAST_PAIRS = 2
_SAMPLE = 200
# No such cell can be a formula, or break a line of a TSV.
_TERM = regex.compile(r"[\p{L}\p{N}][^\p{Cc}\u2028\u2029]*")


class LearntTerm(NamedTuple):
    sources: tuple[str, ...]
    old: str
    new: str


def exported_terms(
    editor: PostEditor, rules: Sequence[ListedRule], ending: str, source_language: str | None
) -> tuple[bytes, int]:
    """The file, and the number of its entries."""
    model, cases = static_corrector(editor).model, known_cases(editor)
    sources_of = _source_finder(model, cases)
    terms = [
        LearntTerm(sources_of(old, new), old, new)
        for old, new in dict.fromkeys((r.old.strip(), r.new.strip()) for r in rules if _is_term(r))
    ]
    if ending == ".tbx":
        concepts = _concepts(terms)
        target = model.language or _guess([case.pe for case in cases], "post-edits")
        source = source_language or model.source_language
        if source is None and any(concept.sources for concept in concepts):
            source = _guess([case.source for case in cases if case.source], "sources")
        return tbx_of(concepts, source or target, target), len(concepts)
    if lacking := [term for term in terms if not term.sources]:
        warnings.warn(
            f"{len(lacking):,} term(s), such as {lacking[0].new!r}, are left out, since their "
            "source term is not certain. An export as TBX has them.",
            ApeWarning,
            stacklevel=2,
        )
    # A service allows a source term one translation, and the most useful rule comes first.
    rows: dict[str, str] = {}
    for term in terms:
        rows = dict.fromkeys(term.sources, term.new) | rows
    return _columns(sorted(rows.items()), ending), len(rows)


def _is_term(rule: ListedRule) -> bool:
    trusted = rule.switch == "always" or (
        rule.switch == "on" and rule.confidence >= _LEAST_CONFIDENCE
    )
    sides = (rule.old.strip(), rule.new.strip())
    return rule.kind == "term" and trusted and all(map(_TERM.fullmatch, sides))


def _source_finder(model: Model, cases: Sequence[Case]) -> Callable[[str, str], tuple[str, ...]]:
    """Looks for renderings the other way round: from either target wording to the source."""
    vocabulary, tokeniser = Vocabulary(), model.tokeniser
    sourced = [case for case in cases if case.source]
    texts = [case.source or "" for case in sourced]
    sources = vocabulary.encode(map(tokeniser.words, texts))

    def backward(targets: list[str]) -> CorpusRenderings:
        sides = {
            "source": vocabulary.encode(map(tokeniser.words, targets)),
            "mt": sources,
            "pe": sources,
        }
        join = model.spacing.join
        return CorpusRenderings(
            sides.__getitem__, vocabulary.words, tokeniser, join, None, _LEAST_PAIRS
        )

    of_mt, of_pe = backward([case.mt for case in sourced]), backward([case.pe for case in sourced])

    def as_written(term: str) -> str | None:
        """As whole words: in lower case if any source has it so, and else as most of them do."""
        pattern = regex.compile(" ?".join(map(regex.escape, term.split())), regex.IGNORECASE)
        found = islice(filter(None, map(pattern.search, texts)), _SAMPLE)
        forms = Counter(
            one[0] for one in found if whole_words(one.string, *one.span()) == one.span()
        )
        return max(forms, key=lambda form: (form == lower(form), forms[form]), default=None)

    def find(old: str, new: str) -> tuple[str, ...]:
        of_old, of_new = of_mt.renderings(old, old, ""), of_pe.renderings(new, new, "")
        made = [
            lower(case.source or "").replace(" ", "")
            for case in sourced
            if lower(old) in lower(case.mt) and lower(new) in lower(case.pe)
        ]
        # One side alone is believed only on more evidence.
        found = [
            term
            for term in dict.fromkeys(of_old + of_new)
            if sum(term.replace(" ", "") in source for source in made)
            >= max(_LEAST_PAIRS + (term not in of_old or term not in of_new), len(made) / 2)
        ]
        return tuple(filter(_TERM.fullmatch, filter(None, map(as_written, found))))

    return find


def _concepts(terms: Sequence[LearntTerm]) -> list[Concept]:
    """The wordings that became one term are that concept's deprecated terms."""
    replaced: dict[tuple[tuple[str, ...], str], list[TargetTerm]] = {}
    for sources, old, new in terms:
        targets = replaced.setdefault((sources, new), [TargetTerm(new, "preferred")])
        targets.append(TargetTerm(old, "forbidden"))
    return [Concept(sources, tuple(targets)) for (sources, _), targets in replaced.items()]


def _columns(rows: Sequence[tuple[str, str]], ending: str) -> bytes:
    """No header and no byte-order mark, which a service would take for part of a term."""
    if ending == ".tsv":
        return "".join(f"{source}\t{target}\n" for source, target in rows).encode(
            "utf-8", "replace"
        )
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode("utf-8", "replace")


def _guess(texts: Sequence[str], side: str) -> str:
    from ape.corpus.cleaning.language_scores import LanguageScorer

    if not texts:
        raise ApeError("The model has learnt nothing, so it has no terms to export.")
    scorer = LanguageScorer()
    language = scorer.languages[int(scorer.scores(texts[-_SAMPLE:]).sum(axis=0).argmax())]
    remedy = "give --source-lang" if side == "sources" else "train the model again"
    message = f"The {side} seem to be in {language!r}, so the TBX file says so. If not, {remedy}."
    warnings.warn(message, ApeWarning, stacklevel=2)
    return language
