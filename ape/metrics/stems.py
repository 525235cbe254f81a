"""NLTK's Snowball stemmers, by language code."""

import re
from collections.abc import Callable
from functools import cache

Stemmer = Callable[[str], str]

_SNOWBALL = {
    "ar": "arabic", "da": "danish", "de": "german", "en": "english", "es": "spanish",
    "fi": "finnish", "fr": "french", "hu": "hungarian", "it": "italian", "nb": "norwegian",
    "nl": "dutch", "nn": "norwegian", "no": "norwegian", "pt": "portuguese", "ro": "romanian",
    "ru": "russian", "sv": "swedish",
}  # fmt: skip


def snowball_language(lang: str) -> str | None:
    """NLTK's name for a code such as `pt` or `pt-BR`, if it has a stemmer."""
    return _SNOWBALL.get(re.split("[-_]", lang.lower())[0])


def doubt_about_code(lang: str) -> str | None:
    """With `jp` for `ja`, or `deu` for `de`, all would seem well."""
    if snowball_language(lang):
        return None
    from iso639 import Lang, is_language

    code = re.split("[-_]", lang.lower())[0]
    if not is_language(code):
        return f"'{lang}' is no ISO 639 language code, such as 'de'."
    known = Lang(code)
    return (
        None
        if known.pt1 in ("", code)
        else f"ape knows {known.name} as '{known.pt1}', not as '{lang}'."
    )


def stemmer_for(lang: str) -> Stemmer | None:
    """A function from a lower-case word to its stem. NLTK is imported by its first call."""
    language = snowball_language(lang)
    if language is None:
        return None

    @cache
    def stem(word: str) -> str:
        # Paths, numbers and the like have no inflection to remove.
        if not word.replace("-", "").isalpha():
            return word
        return _snowball(language)(word) or word

    return stem


@cache
def _snowball(language: str) -> Stemmer:
    from nltk.stem.snowball import SnowballStemmer

    stem: Stemmer = SnowballStemmer(language).stem
    return stem
