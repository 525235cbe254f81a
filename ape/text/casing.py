"""Letter case by each language's own rules. `language` is a code such as `tr-TR`, or None."""

import unicodedata
from functools import cache

import regex

_DOTTED_I = ("tr", "az", "crh", "tt")
_WORD = regex.compile(r"[\p{L}\p{M}]+")
# A word's first letter, after opening marks. Text that starts with a number has none.
_OPENING = regex.compile(r"[^\p{L}\p{N}]*+(?=\p{L})")
# In 's avonds and 't Gooi it is the next word that takes the capital.
_DUTCH_OPENING = regex.compile(r"[^\p{L}\p{N}]*+(?:(?<=['’])[stnkm][ -])?(?=\p{L})")
# An accent that parted two vowels leaves a diaeresis on the second: Μάιος, ΜΑΪΟΣ.
_GREEK_HIATUS = regex.compile(r"(?<=[ΑΕΟΥ]\u0301)Ι(?!\p{M})|(?<=[ΑΕΟ]\u0301)Υ(?!\p{M})")
# The word ή ("or") keeps its accent.
_GREEK_ACCENT = regex.compile(r"(?<=\p{Greek}\u0308?)(?!(?<=(?<!\w)Η)\u0301(?!\w))\u0301")
_GREEK_WORD = regex.compile(r"\p{Greek}[\p{Greek}\p{M}]*")


@cache
def primary_language(language: str | None) -> str:
    """`pt` of `pt-BR`, and the empty string of None."""
    return (language or "").replace("_", "-").partition("-")[0].lower()


def lower(text: str, language: str | None = None) -> str:
    """For comparing too. Unlike `str.casefold` it keeps ß, and the length of text in NFC."""
    if primary_language(language) in _DOTTED_I:
        text = text.replace("I\u0307", "i").replace("I", "ı")
    return text.replace("İ", "i").lower()


def upper(text: str, language: str | None = None) -> str:
    """All capitals. ß becomes SS, and Greek loses its accents."""
    if primary_language(language) in _DOTTED_I:
        text = text.replace("i", "İ")
    return text.upper() if text.isascii() else str(_GREEK_WORD.sub(_unaccented, text.upper()))


def capitalise(text: str, language: str | None = None) -> str:
    """As at the start of a sentence. A first word with capitals of its own (iPhone) stays."""
    start, end = _first_letter(text, language)
    if start == end or has_own_capitals(_WORD.match(text, start)[0], language):
        return text
    letter = text[start:end]
    # Title case is right for the letters that have one, as ǆ has, and leaves Georgian alone.
    capital = upper(letter, language) if letter.isascii() else letter.title()
    return text[:start] + capital + text[end:]


def uncapitalise(text: str, language: str | None = None) -> str:
    """Takes a sentence's capital away. A first word with capitals of its own (USB) stays."""
    start, end = _first_letter(text, language)
    if start == end or has_own_capitals(_WORD.match(text, start)[0], language):
        return text
    return text[:start] + lower(text[start:end], language) + text[end:]


def is_capitalised(text: str, language: str | None = None) -> bool:
    start, end = _first_letter(text, language)
    return text[start:end][:1].istitle()


def is_upper(text: str, language: str | None = None) -> bool:
    """Whether it is set in capitals. One letter is merely capitalised, and ß counts as either."""
    start, end = _first_letter(text, language)
    others = (text[:start] + text[end:]).replace("ß", "")
    return others.isupper() and not text[start:end].islower()


def has_own_capitals(word: str, language: str | None = None) -> bool:
    """Whether a letter after the first is a capital, as in iPhone, PowerPoint and USB."""
    return any(map(str.isupper, word[_first_letter(word, language)[1] :]))


def match_case(
    replacement: str, replaced: str, language: str | None = None, listed: str | None = None
) -> str:
    """`replacement` with the capitals that `replaced` has from its place in the text.

    `listed` is the replaced text as a dictionary has it. Capitals that it has too are the word's
    own and are not handed on, so PC can become Rechner. No capital is taken away.
    """
    listed = lower(replaced, language) if listed is None else listed
    if is_upper(replaced, language) and not is_upper(listed, language):
        return str(_WORD.sub(lambda word: _in_capitals(word[0], language), replacement))
    if not is_capitalised(replaced, language) or is_capitalised(listed, language):
        return replacement
    if _is_headline(replaced, listed):
        return " ".join(capitalise(word, language) for word in replacement.split(" "))
    return capitalise(replacement, language)


def _first_letter(text: str, language: str | None) -> tuple[int, int]:
    """Where it starts and ends. The Dutch ij is one letter."""
    dutch = primary_language(language) == "nl"
    opening = (_DUTCH_OPENING if dutch else _OPENING).match(text)
    if opening is None:
        return 0, 0
    start = opening.end()
    return start, start + (2 if dutch and text[start : start + 2].lower() == "ij" else 1)


def _in_capitals(word: str, language: str | None) -> str:
    return word if has_own_capitals(word, language) else upper(word, language)


def _is_headline(replaced: str, listed: str) -> bool:
    """Whether Each Of Several Words Has A Capital that is not its own."""
    words = replaced.split()
    return len(words) > 1 and listed.islower() and all(word[0].isupper() for word in words)


def _unaccented(word: "regex.Match[str]") -> str:
    letters = _GREEK_HIATUS.sub("\\g<0>\u0308", unicodedata.normalize("NFD", word[0]))
    return unicodedata.normalize("NFC", _GREEK_ACCENT.sub("", letters))
