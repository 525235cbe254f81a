"""Writes a learnt edit into a segment in the dress of the words that it replaces."""

from ape.patterns.casebook import Casebook, Place
from ape.patterns.cells import Cells, folded
from ape.text.casing import (
    capitalise,
    is_capitalised,
    is_upper,
    lower,
    match_case,
    primary_language,
    uncapitalise,
)

_SEARCHED_CASES = 1000
_LONGEST_ACRONYM = 3


def dressed(book: Casebook, cells: Cells, place: Place, source: str | None) -> str | None:
    """The new text of the place's cells. None if they are another word than its example's."""
    mt, pe = book.cells(place.case)
    language, old = book.language, cells.between(place.begin, place.end)
    listed = mt.between(place.old_at, place.old_at + place.end - place.begin)
    new = pe.between(place.new_at, place.new_at + place.new_size)
    if new.lstrip()[:1] == "i" and not old.islower():
        language = _language_of_i(book, new.strip())
    if old != listed and _plain(old, book.language) != _plain(listed, book.language):
        return None
    if _is_acronym(old, cells.text) != _is_acronym(listed, mt.text):
        return None
    is_name = old.istitle() and listed.islower() and not cells.opens_sentence(place.begin)
    if is_name and (source is None or old.strip() in source):
        return None
    if _plain(old, language) == _plain(new, language):
        return new
    if pe.opens_sentence(place.new_at) and not cells.opens_sentence(place.begin):
        # A noun may keep its capital, and nothing here tells, unless the old word has one too.
        if not is_capitalised(old, language):
            new = uncapitalise(new, language)
    elif (
        mt.opens_sentence(place.old_at)
        and is_capitalised(listed, language)
        and not is_capitalised(old, language)
    ):
        new = uncapitalise(new, language)
    if is_upper(listed, language) and is_upper(new, language) and not is_upper(old, language):
        new = listed = lower(new, language)
    new = match_case(new, old, language, listed)
    if cells.opens_sentence(place.begin) and is_capitalised(old, language):
        new = capitalise(new, language)
    return _with_accelerator(_without_accelerator(new) if "&" in listed else new, old)


def _is_acronym(word: str, segment: str) -> bool:
    return word.isupper() and 1 < len(word.strip()) <= _LONGEST_ACRONYM and not segment.isupper()


def _language_of_i(book: Casebook, word: str) -> str | None:
    """A language in another script has no say on Latin capitals. The word's own post-edits do."""
    if book.language is not None:
        from babel.core import get_global

        if "_Latn" in get_global("likely_subtags").get(primary_language(book.language), "_Latn"):
            return book.language
    post_edits = [case.pe for case in book.cases[-_SEARCHED_CASES:] if word in case.pe]
    return "tr" if 10 * sum("ı" in text for text in post_edits) > len(post_edits) else book.language


def in_dress_of(word: str, old: str, known: str, language: str | None) -> str:
    """A folded word that replaces `old`, as another form of `known`, which may be a noun."""
    word = capitalise(word, language) if is_capitalised(known, language) else word
    return _with_accelerator(match_case(word, old, language), old)


def _with_accelerator(new: str, old: str) -> str:
    """A key inside the old word goes to the same letter of the new one, or else to its first."""
    head, mark, tail = old.partition("&")
    if not (mark and head[-1:].isalpha() and tail[:1].islower()):
        return new
    at = new.find(tail[0])
    at = at if at >= 0 else len(new) - len(new.lstrip())
    return f"{new[:at]}&{new[at:]}"


def _without_accelerator(text: str) -> str:
    head, mark, tail = text.partition("&")
    return head + tail if mark and head[-1:].isalpha() and tail[:1].islower() else text


def _plain(text: str, language: str | None) -> str:
    return folded(text, language).replace("’", "'").replace("ʼ", "'")
