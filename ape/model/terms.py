"""The terms that hold for a model: those stored in it, and those of the user's files."""

from os import PathLike
from pathlib import Path

from ape.model.loaded import Model
from ape.text.glossary import Glossary
from ape.text.termbase import Termbase, Usage


def glossary_of(
    model: Model,
    glossary: str | PathLike[str] | None = None,
    termbase: str | PathLike[str] | None = None,
) -> Glossary:
    rows, concepts, language = list(model.glossary), list(model.termbase), model.language
    for name, bilingual in ((glossary, False), (termbase, True)):
        if name is not None:
            from ape.corpus.glossary import read_terms

            terms = read_terms(
                Path(name),
                model.source_language,
                model.language,
                bilingual=bilingual,
                is_source_term=lambda term: _is_only_in_sources(model, term),
            )
            rows += terms.rows
            concepts += terms.concepts
            language = language or terms.language
    if not concepts:
        return Glossary(rows, language)
    return Glossary(
        rows, language, Termbase(concepts, model.source_language, language, usage_in(model))
    )


def usage_in(model: Model) -> Usage:
    from ape.align.renderings import CorpusRenderings

    words, join = model.vocabulary.words, model.spacing.join
    return CorpusRenderings(model.memory.sentences, words, model.tokeniser, join, model.language)


def _is_only_in_sources(model: Model, term: str) -> bool:
    ids = [model.vocabulary.ids.get(word, -1) for word in model.tokeniser.words(term)]

    def has_all(side: str) -> bool:
        return all(word >= 0 and model.memory.count(side, word) for word in ids)

    return has_all("source") and not has_all("mt")
