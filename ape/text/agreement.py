"""Whether a term can take another's place without breaking the words around it.

There is no grammar here: only what the spelling of a word gives away.
"""

import unicodedata
from collections.abc import Callable, Mapping

import regex

from ape.text.casing import is_upper, lower, match_case, primary_language

_PREVIOUS = regex.compile(r"(?r)(?<![\p{L}\p{M}-])(\p{L}+)(['’]|[ \u00a0])\Z")
# Before a consonant, and before a vowel. None where that depends on the gender.
_BY_SOUND: dict[str, list[tuple[str | None, str | None]]] = {
    "en": [("a ", "an ")],
    "hu": [("a ", "az ")],
    "fr": [
        *[(None, "l'"), ("le ", "l'"), ("la ", "l'"), ("du ", "de l'"), ("au ", "à l'")],
        *[("ce ", "cet "), ("ma ", "mon "), ("ta ", "ton "), ("sa ", "son ")],
        *[(f"{word}e ", f"{word}'") for word in ("d", "j", "m", "n", "s", "t", "qu", "lorsqu")],
    ],
    "ca": [(None, "l'"), ("el ", "l'"), ("del ", "de l'"), ("al ", "a l'"), ("de ", "d'")],
    "it": [
        *[(None, f"{word}'") for word in ("l", "all", "dall", "dell", "nell", "sull", "quest")],
        *[(f"{word} ", "l'") for word in ("il", "lo", "la")],
        *[(f"{w}l{end} ", f"{w}ll'") for w in ("a", "da", "de", "ne", "su") for end in ("", "la")],
        *[("una ", "un'"), ("di ", "d'")],
    ],
}
_ENGLISH_VOWEL_SOUND = regex.compile(
    r"(?!e[uw]|on(?:e|ce)\b|u[bfklrstv][aeiou]|uni(?![mnd])|uni[dn]ir)[aeiou8]|h(?:our|onest|onou?r|eir)"
)
_ROMANCE = {"o": "masculine", "a": "feminine", "ma": "", "ista": ""}
_GENDER_BY_ENDING = {
    "es": _ROMANCE
    | dict.fromkeys(["ción", "sión", "xión", "dad", "tud"], "feminine")
    | dict.fromkeys(["or", "aje", "ín", "ril"], "masculine"),
    "pt": _ROMANCE
    | dict.fromkeys(["ção", "são", "xão", "dade", "gem"], "feminine")
    | {"or": "masculine"},
    "it": _ROMANCE | {"zione": "feminine", "sione": "feminine", "ore": "masculine"},
    "fr": dict.fromkeys(["ion", "té", "ette", "ance", "ence", "ure", "elle", "ie"], "feminine")
    | dict.fromkeys(["ment", "ier", "eau", "el", "teur", "oir", "et"], "masculine"),
    "de": dict.fromkeys(["ung", "heit", "keit", "schaft", "ion", "tät", "ei", "e"], "feminine")
    | dict.fromkeys(["chen", "nis", "um", "ment", "wort", "o"], "neuter")
    | dict.fromkeys(["er", "ling", "or", "ismus"], "masculine"),
}
_ARTICLES = {
    "es": {"masculine": "el un del al los este", "feminine": "la una las esta"},
    "pt": {"masculine": "o um do no ao os", "feminine": "uma da na à as"},
    "it": {"masculine": "il lo un del nel i gli", "feminine": "la una della nella le"},
    "fr": {"masculine": "le un du au ce cet", "feminine": "la une cette"},
    "de": {
        "masculine": "den einen diesen",
        "feminine": "die eine einer zur",
        "neuter": "das dieses",
    },
    "nl": {"common": "de deze", "neuter": "het dit"},
}
_SHORTEST_HEAD = 4
_INFINITIVE = {
    "es": r"[aei]r$", "pt": r"[aei]r$", "it": r"[aei]re$", "fr": r"(?:(?<!i)er|ir|[dt]re)$",
}  # fmt: skip
# In these the first word of a term is its head.
_HEAD_FIRST = ("es", "pt", "fr", "it")


def fitted_article(before: str, old: str, new: str, language: str | None) -> tuple[int, str] | None:
    """How many characters to take from the end of `before`, and what to write for them.

    `a` becomes `an`, and `de` becomes `d'`. None if the word that must change cannot be known.
    """
    code = primary_language(language)
    previous = _PREVIOUS.search(before[-12:]) if code in _BY_SOUND else None
    vowel = _starts_with_vowel(new, code)
    if previous is None or vowel == _starts_with_vowel(old, code):
        return 0, ""
    # Inside a sentence, the A of `plan A` is no article.
    if previous[1] == "A" and before[:-2].rstrip()[-1:].isalnum() and not is_upper(before):
        return 0, ""
    written = lower(previous[1]) + (" " if previous[2].isspace() else "'")
    for forms in _BY_SOUND[code]:
        if forms[not vowel] == written:
            if (form := forms[vowel]) is None:
                return None
            form = form.replace("'", "’") if "’" in before + old + new else form
            shouts = previous[1].isupper() and is_upper(old, language)
            return len(previous[0]), form.upper() if shouts else match_case(form, previous[1])
    return 0, ""


def gender(
    term: str, language: str | None, words_before: Callable[[str], Mapping[str, int]]
) -> str:
    """By the articles that a corpus has before the term's head, or else by its ending."""
    code = primary_language(language)
    head = lower(_head(term, code))
    # A German or Dutch compound has the gender of its last part.
    starts = range(max(1, len(head) - _SHORTEST_HEAD + 1)) if code in ("de", "nl") else [0]
    for start in starts if code in _ARTICLES else ():
        before = words_before(head[start:])
        votes = {
            name: sum(before.get(article, 0) for article in articles.split())
            for name, articles in _ARTICLES[code].items()
        }
        best = max(votes, key=votes.__getitem__)
        if 3 * votes[best] > 2 * sum(votes.values()):
            return best
    endings = _GENDER_BY_ENDING.get(code, {})
    if code in _HEAD_FIRST and head.endswith("s"):
        head = regex.sub("iones$", "ión", head).removesuffix("s")
    return next((endings[head[-n:]] for n in range(6, 0, -1) if head[-n:] in endings), "")


def same_form(old: str, new: str, language: str | None) -> bool:
    """Whether the two are alike in number and in being an infinitive, as far as one can tell."""
    code = primary_language(language)
    heads = [_head(text, code) for text in (old, new)]
    if code == "de":
        # Adjectives decline and verbs come apart, so only nouns are safe.
        return not any(head.islower() for head in heads)
    heads = [lower(head) for head in heads]
    if code in ("es", "pt", "fr") and heads[0].endswith("s") != heads[1].endswith("s"):
        return False
    infinitive = _INFINITIVE.get(code)
    return not infinitive or len({bool(regex.search(infinitive, head)) for head in heads}) == 1


def plural(term: str, language: str | None) -> str | None:
    """The plural of a noun, where it is regular beyond doubt."""
    code = primary_language(language)
    if code in ("es", "pt") and (noun := regex.fullmatch(r"(\p{L}+[^ã][aeo])( de .+)?", term)):
        return f"{noun[1]}s{noun[2] or ''}"
    if code == "es" and regex.fullmatch(r"\p{L}+ión", term):
        return f"{term[:-2]}ones"
    return None


def _head(term: str, code: str) -> str:
    return (term.split() or [""])[0 if code in _HEAD_FIRST else -1]


def _starts_with_vowel(word: str, code: str) -> bool:
    plain = unicodedata.normalize("NFD", word.lower())
    if code != "en":
        return plain.startswith((*"aeiouœ", *["h"] * (code in ("it", "ca"))))
    # An acronym is spelt out: an SMS, a URL.
    if regex.match(r"\p{Lu}{1,3}(?!\p{L})", word):
        return plain[0] in "aefhilmnorsx"
    return _ENGLISH_VOWEL_SOUND.match(plain) is not None
