"""Tells whether the text of a file that declares no language is in the model's."""

from collections.abc import Sequence

import regex

from ape.text.protected import PROTECTED

SAMPLE = 200
_FEWEST_LETTERS = 20
# Log likelihood ratios: for a whole sample, and for each of its characters.
_MARGIN, _MARGIN_PER_CHARACTER = 20.0, 0.2
_NOT_WORDS = regex.compile(rf"{PROTECTED}|`[^`]*+`|[^\p{{L}}\p{{M}}]")


def other_language(texts: Sequence[str], lang: str) -> str | None:
    """The language of the texts, if it is plainly not `lang`."""
    sample = _sample(texts)
    size = sum(map(len, sample))
    if size < _FEWEST_LETTERS:
        return None
    from ape.corpus.cleaning.language import likeliest_language

    language, lead = likeliest_language(sample, lang)
    return language if lead > max(_MARGIN, _MARGIN_PER_CHARACTER * size) else None


def is_written_in(texts: Sequence[str], lang: str) -> bool:
    """Whether there is evidence for `lang`, and not only none against it."""
    from ape.corpus.cleaning.language import likeliest_language

    prose = [text for text in texts if " " in text or not text.isascii()]
    if not (sample := _sample(prose)) or 4 * len(prose) < len(texts):
        return False
    language, lead = likeliest_language(sample, lang)
    # On a few words a close relative often comes first, but English, as in settings, must not.
    near = lead < _MARGIN and likeliest_language(sample, "en")[1] > lead + _MARGIN / 4
    return language is not None and (lead == 0 or near)


def _sample(texts: Sequence[str]) -> list[str]:
    spread = dict.fromkeys(texts[:: max(1, len(texts) // SAMPLE)])
    return [" ".join(_NOT_WORDS.sub(" ", text[:300]).split()) for text in spread]
