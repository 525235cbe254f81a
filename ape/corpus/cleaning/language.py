"""Finds the lines that are in another language than their corpus. In doubt, a line stays."""

import warnings
from collections.abc import Sequence
from functools import cache

import numpy as np
import regex
from langdetect import DetectorFactory, LangDetectException
from numpy.typing import NDArray

from ape.corpus.cleaning.language_scores import LanguageScorer, profiles
from ape.corpus.languages import without_region
from ape.errors import ApeWarning
from ape.text.protected import PROTECTED
from ape.text.tokeniser import UNSPACED

MIN_WORDS = 5
# How far another language must lead, as a log likelihood ratio.
_MARGIN = 20.0
_CERTAIN = 0.99
_SAMPLE = 2000
_BLOCK = 100_000
# langdetect judges this many lines, or this share of them if that is more.
_JUDGED, _JUDGED_SHARE = 1000, 0.005
# langdetect takes these for each other too often.
_LOOK_ALIKES = [{"zh-cn", "zh-tw", "ko"}, {"da", "no"}, {"hr", "sl"}]

_QUOTED = r"""`+[^`]*`+|"[^"]*"|“[^”]*”|„[^“]*“|«[^»]*»"""
_TOKENISED_PATH = r"(?<!\S)\S++(?: [/_\\]++ \S++)++"
_NOT_PROSE = regex.compile("|".join([PROTECTED, _QUOTED, _TOKENISED_PATH]))
# Capitals mark names, titles and menu entries, which are often foreign in a good translation.
_WORD = regex.compile(
    rf"[{UNSPACED}]{{2,3}}|(?<!\S)[\p{{Ll}}\p{{Lo}}\p{{M}}'’]{{2,}}+(?=[.,;:!?]?(?!\S))"
)

_scorer = cache(LanguageScorer)


@cache
def _detectors() -> DetectorFactory:
    factory = DetectorFactory()
    factory.load_json_profile(profiles())
    factory.set_seed(0)
    return factory


def foreign_lines(texts: Sequence[str], lang: str | None, name: str) -> dict[int, str]:
    """The position and language of each text that is not in `lang`.

    Without `lang`, the language of most texts is expected. `name` is for messages.
    """
    expected = _expected(texts, lang, name)
    if not expected:
        return {}
    # Names and code raise suspicion too, so a suspect is heard again on its prose alone.
    suspects = {
        position: prose
        for position in np.flatnonzero(_margins(texts, expected) > _MARGIN).tolist()
        if (prose := _prose(texts[position]))
    }
    margins = dict(zip(suspects, _margins(list(suspects.values()), expected), strict=True))
    worst = sorted((p for p in suspects if margins[p] > _MARGIN), key=lambda p: -margins[p])
    limit = max(_JUDGED, int(_JUDGED_SHARE * len(texts)))
    if len(worst) > limit:
        warnings.warn(
            f"{name}: {len(worst):,} lines seem to be in another language. The worst {limit:,} "
            "were checked and the others kept. Give each language a corpus of its own.",
            ApeWarning,
            stacklevel=2,
        )
    verdicts = {position: _judge(suspects[position], expected) for position in worst[:limit]}
    return {position: language for position, language in verdicts.items() if language}


def likeliest_language(texts: Sequence[str], lang: str) -> tuple[str | None, float]:
    """That of the texts together, and its lead over `lang`. None if `lang` has no profile."""
    languages = _scorer().languages
    own = _with_look_alikes({name for name in languages if _code(name) == _code(lang)})
    if not own:
        return None, 0.0
    scores = _scorer().total("  ".join(texts))
    lead = scores.max() - max(scores[languages.index(name)] for name in own)
    return languages[scores.argmax()], float(lead)


def _prose(text: str) -> str:
    """The plain words of a text, or nothing if they are few or under half of it."""
    words = _WORD.findall(_NOT_PROSE.sub(" ", text))
    prose = " ".join(words)
    return prose if len(set(words)) >= MIN_WORDS and 2 * len(prose) > len(text) else ""


def _expected(texts: Sequence[str], lang: str | None, name: str) -> set[str]:
    """The profiles that count as the right language. None do if it cannot be told."""
    languages = _scorer().languages
    sample = [text for text in texts[:: max(1, len(texts) // _SAMPLE)] if len(text) >= 20]
    votes = np.bincount(_scorer().scores(sample).argmax(axis=1), minlength=len(languages))
    commonest = languages[votes.argmax()]
    code = _code(lang or commonest)
    expected = _with_look_alikes({language for language in languages if _code(language) == code})
    share = sum(votes[languages.index(language)] for language in expected) / max(len(sample), 1)
    if lang is None:
        return expected if share > 0.5 else set()
    if expected and share < 0.2 and 2 * votes.max() > len(sample) >= 20:
        warnings.warn(
            f"{name} looks like language '{commonest}', not '{lang}', so nothing in it was "
            "dropped for its language. The language to give is that of the post-edits.",
            ApeWarning,
            stacklevel=3,
        )
        return set()
    return expected


def _with_look_alikes(languages: set[str]) -> set[str]:
    return languages.union(*(group for group in _LOOK_ALIKES if group & languages))


def _code(lang: str) -> str:
    code = without_region(lang)
    return "no" if code == "nn" else code


def _margins(texts: Sequence[str], expected: set[str]) -> NDArray[np.float32]:
    columns = [_scorer().languages.index(language) for language in expected]
    margins = np.zeros(len(texts), np.float32)
    for start in range(0, len(texts), _BLOCK):
        scores = _scorer().scores(texts[start : start + _BLOCK])
        margins[start : start + _BLOCK] = scores.max(axis=1) - scores[:, columns].max(axis=1)
    return margins


def _judge(text: str, expected: set[str]) -> str | None:
    detector = _detectors().create()
    detector.append(text)
    try:
        ranked = detector.get_probabilities()
    except LangDetectException:
        return None
    if not ranked or ranked[0].lang in expected:
        return None
    alike = _with_look_alikes({ranked[0].lang})
    certain = sum(guess.prob for guess in ranked if guess.lang in alike) > _CERTAIN
    return str(ranked[0].lang) if certain else None
