"""Tells whether the text of a file that declares no language is in the model's."""

import json
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import regex

from ape.corpus.languages import without_region
from ape.text.protected import PROTECTED

SAMPLE = 200
_FEWEST_LETTERS = 20
_COMMON_GRAMS = 300
# Of the share that a language's commonest trigrams should have, other languages reach less.
_FAMILIAR = 0.85
# Log likelihood ratios: for a whole sample, and for each of its characters.
_MARGIN, _MARGIN_PER_CHARACTER = 20.0, 0.3
_NOT_WORDS = regex.compile(rf"{PROTECTED}|`[^`]*+`|[^\p{{L}}\p{{M}}]")


def other_language(texts: Sequence[str], lang: str) -> str | None:
    """The language of the texts, if it is plainly not `lang`."""
    sample = _sample(texts)
    size = sum(map(len, sample))
    if size < _FEWEST_LETTERS or _is_familiar(sample, lang):
        return None
    from ape.corpus.cleaning.language import likeliest_language

    language, lead = likeliest_language(sample, lang)
    return language if lead > max(_MARGIN, _MARGIN_PER_CHARACTER * size) else None


def is_written_in(texts: Sequence[str], lang: str) -> bool:
    """Whether there is evidence for `lang`, and not only none against it."""
    from ape.corpus.cleaning.language import likeliest_language

    sample = [text for text in _sample(texts) if " " in text or not text.isascii()]
    if not sample:
        return False
    language, lead = likeliest_language(sample, lang)
    # On a few words, a close relative often comes first.
    near = lead < _MARGIN / 2 and likeliest_language(sample, "en")[1] > lead + _MARGIN / 4
    return language is not None and (lead == 0 or near)


def _sample(texts: Sequence[str]) -> list[str]:
    spread = dict.fromkeys(texts[:: max(1, len(texts) // SAMPLE)])
    return [" ".join(_NOT_WORDS.sub(" ", text[:300]).split()) for text in spread]


def _is_familiar(sample: list[str], lang: str) -> bool:
    """Spares the usual run from loading the profiles of all languages."""
    common, share = _common_trigrams(without_region(lang))
    grams = [
        f" {word} "[i : i + 3] for text in sample for word in text.split() for i in range(len(word))
    ]
    return sum(map(common.__contains__, grams)) > _FAMILIAR * share * len(grams)


@cache
def _common_trigrams(code: str) -> tuple[set[str], float]:
    package = find_spec("langdetect")
    assert package is not None and package.origin is not None
    file = Path(package.origin).with_name("profiles") / code
    if not code.isalpha() or not file.is_file():
        return set(), 1.0
    profile = json.loads(file.read_bytes())
    counts = sorted(
        ((n, gram) for gram, n in profile["freq"].items() if len(gram) == 3), reverse=True
    )
    common = counts[:_COMMON_GRAMS]
    return {gram for _, gram in common}, sum(n for n, _ in common) / profile["n_words"][2]
