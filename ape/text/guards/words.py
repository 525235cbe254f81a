"""Words stay whole, names stay, and so does a sentence's capital."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache

from ape.text.casing import capitalise, has_own_capitals, lower, primary_language
from ape.text.code_spans import MARKUP, VALUE
from ape.text.edits import Edit
from ape.text.guards.change import Change, Fault, Wording
from ape.text.protected import compiled
from ape.text.word_boundaries import LETTER

# Without spaces, each character counts as a word.
_WORD = rf"{LETTER}[{LETTER}\p{{M}}]*+|\p{{L}}\p{{M}}*+"
_CAPITALISES_NOUNS = ("de", "gsw", "lb", "nds")
# These pronouns take a capital out of politeness, and a change of address drops them.
_POLITE = (
    r"(?:Sie|Ihnen|Ihre?[mnrs]?|Du|Dich|Dir|Deine?[mnrs]?|Usted(?:es)?|Uds?|Lei|Su[oae]|Uw"
    r"|Ön(?:ök)?(?:t|et|n?ek|n?el|é)?|Pa[nń](?:a|i|u|ią|em|stw\w+)?|V[yi]|V[aáà][sšm]\w{0,3}|Anda"
    r"|Jūs\w?|Teie|В[ыи]|Вие|Ва[сшм]\w{0,3})\b"
)
_FIRST = rf"(?<=(?:^|[.!?:।\n¿¡„“«\"{MARKUP}])[^\p{{L}}\p{{N}}{VALUE},]{{0,20}})"
_IN_A_SEQUENCE = rf"(?=\p{{L}}+ (?!{_POLITE})\p{{Lu}})|(?<=\w\h(?!{_POLITE})\p{{Lu}}\p{{L}}+ )"
# A stop after a short word, or after one without a vowel, may end an abbreviation.
_ABBREVIATED = (
    r"(?:\d|\.|\b(?:\p{L}{1,2}|\p{Lu}\p{L}{1,3}|[b-df-hj-np-tv-xz]{3,5}"
    r"|etc|usw|in[ck]l|ex[ck]l|evtl|app?rox|resp))\h?"
)
_SENTENCE = (
    rf"(?:^|(?<=[!?。！？।]|\.)(?<!{_ABBREVIATED}\.)(?=[\s{MARKUP}]))"
    rf"(?:\h*+\d{{1,3}}[.)]\h)?[^\p{{L}}\p{{N}}{VALUE}.!?,;:]*+"
    rf"(?P<word>{LETTER}[{LETTER}\p{{M}}]*+)"
)
_GOES_ON = re.compile(rf"[.!?。！？।][\s{MARKUP}]")
_SCRIPTS = (
    *("Latn", "Cyrl", "Grek", "Arab", "Hebr", "Armn", "Geor", "Ethi", "Deva", "Beng", "Guru"),
    *("Gujr", "Orya", "Taml", "Telu", "Knda", "Mlym", "Sinh", "Thai", "Laoo", "Khmr", "Mymr"),
    "Tibt",
)
_BEYOND_LATIN = re.compile("[^\0-\u036f]")
_EAST_ASIAN = r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}\u30fc]"


def broken_words(change: Change) -> Iterator[Fault]:
    old, new = change.old.boundaries, change.new.boundaries
    for number, edit in enumerate(change.edits):
        edges = change.in_new.starts[number], change.in_new.ends[number]
        if edit.start not in old or edit.end not in old:
            yield Fault("inside a word", [number])
        elif fused := [edge for edge in edges if new.joins_letters(edge)]:
            yield Fault("fused words", change.in_new.touching(fused[0], fused[0]))


def dropped_names(change: Change) -> Iterator[Fault]:
    """A name may give way to another word, as a term does, but not to nothing."""
    is_latin = change.old.read(_scripts) == ["Latn"]
    for number, edit in enumerate(change.edits):
        if is_latin and edit.old == edit.old.lower():
            continue
        words = compiled(_WORD).finditer(change.old.prose, edit.start, edit.end)
        names = [lower(word[0]) for word in words if _is_name(change, *word.span())]
        if not names:
            continue
        was, now = change.old.read(_words), change.new.read(_words)
        wanted = change.source.read(_words) if change.source else was
        lost = [name for name in names if now[name] < min(was[name], wanted[name])]
        beside = [change.edits[other] for other in change.in_old.touching(edit.start, edit.end)]
        if lost and not _replaced(lost, beside):
            yield Fault("name", [number])


def _words(wording: Wording) -> Counter[str]:
    return Counter(compiled(_WORD).findall(lower(wording.text)))


def _replaced(names: list[str], edits: list[Edit]) -> bool:
    """Whether the edits bring a word for these names, besides those for the other words that go."""
    old = {lower(word) for edit in edits for word in compiled(_WORD).findall(edit.old)}
    new = {word for edit in edits for word in compiled(_WORD).findall(edit.new)}
    others = old - {*names, *map(lower, new)}
    brought = [word for word in new if lower(word) not in old]
    letters, needed = "".join(brought), len("".join(names))
    if len(brought) <= len(others):
        # Only a compound can stand for both.
        return 2 * (len(letters) - len("".join(others))) >= needed
    # A short word in lower case is an article or a preposition.
    return not letters.islower() or len(letters) > 3 or 3 * len(letters) >= needed


def _is_name(change: Change, start: int, end: int) -> bool:
    prose = change.old.prose
    word = prose[start:end]
    if _script(word[0]) != _own_script(change):
        return True
    if len(word) == 1 or word == word.lower():
        return False
    first = compiled(_FIRST).match(prose, start) is not None
    if first and len(word) < 4 and word[1:].islower():
        # `No` and `In` start sentences in several languages, and come before names.
        return False
    if change.source:
        return word in change.source.read(_spellings)
    if compiled(_POLITE).fullmatch(word) or change.old.read(_in_capitals):
        return False
    if has_own_capitals(word):
        return True
    if primary_language(change.language) in _CAPITALISES_NOUNS:
        return not first and compiled(_IN_A_SEQUENCE).match(prose, start) is not None
    return not first or compiled(_IN_A_SEQUENCE).match(prose, start) is not None


def _in_capitals(wording: Wording) -> bool:
    return wording.prose.isupper()


def _spellings(wording: Wording) -> set[str]:
    return set(compiled(_WORD).findall(wording.text))


@cache
def _script(letter: str) -> str:
    """Its ISO 15924 code. Chinese, Japanese and Korean, which mix their scripts, count as one."""
    if letter.isascii():
        return "Latn"
    if compiled(_EAST_ASIAN).match(letter):
        return "Hani"
    return next((code for code in _SCRIPTS if compiled(rf"\p{{sc={code}}}").match(letter)), "Latn")


def _own_script(change: Change) -> str:
    scripts = change.old.read(_scripts)
    if len(scripts) > 1 and (usual := _usual_script(change.language)) in scripts:
        return usual
    return scripts[0]


def _scripts(wording: Wording) -> list[str]:
    """The commonest first. An ideograph says as much as two letters."""
    if not _BEYOND_LATIN.search(wording.prose):
        return ["Latn"]
    counts: Counter[str] = Counter()
    for letter, count in Counter(wording.prose).items():
        if letter.isalpha():
            counts[_script(letter)] += count * (2 if _script(letter) == "Hani" else 1)
    return [script for script, _ in counts.most_common()] or ["Latn"]


@cache
def _usual_script(language: str | None) -> str:
    from babel.core import get_global

    likely = get_global("likely_subtags").get(primary_language(language), "")
    tags = f"{language}_{likely}".replace("-", "_").title().split("_")
    script = next((tag for tag in tags[1:] if len(tag) == 4), "")
    return "Hani" if script in ("Hans", "Hant", "Jpan", "Kore") else script


def lost_capitals(change: Change) -> Iterator[Fault]:
    for anchor, start, _ in _uncapitalised(change):
        yield Fault("capital", change.in_new.touching(anchor, start))


def with_capitals(change: Change) -> list[Edit]:
    """The same edits in the same order. One that bares the next word grows to take it in."""
    edits = list(change.edits)
    for anchor, start, end in reversed(list(_uncapitalised(change))):
        if not (suspects := change.in_new.touching(anchor, start)):
            continue
        number = suspects[-1]
        edit, edit_end = edits[number], change.in_new.ends[number]
        if change.in_new.touching(anchor, end - 1) != suspects:
            continue
        taken = change.new.text[edit_end:end]
        new, offset = edit.new + taken, start - change.in_new.starts[number]
        word = change.new.text[start:end]
        new = new[:offset] + capitalise(word, change.language) + new[offset + len(word) :]
        edits[number] = edit._replace(end=edit.end + len(taken), old=edit.old + taken, new=new)
    return edits


def _sentences(wording: Wording) -> dict[int, tuple[int, int]]:
    """From where each sentence begins to the span of its first word."""
    prose, sentence = wording.prose, compiled(_SENTENCE)
    found = sentence.finditer(prose) if _GOES_ON.search(prose) else [sentence.match(prose)]
    return {match.start(): match.span("word") for match in found if match}


def _uncapitalised(change: Change) -> Iterator[tuple[int, int, int]]:
    """Where such a sentence now begins, and the span of its first word."""
    for anchor, (start, _) in change.old.read(_sentences).items():
        if not change.old.text[start].isupper() or not change.in_old.touching(anchor, start):
            continue
        moved = change.moved(anchor)
        if moved is None or not (span := change.new.read(_sentences).get(moved)):
            continue
        word = change.new.text[span[0] : span[1]]
        if capitalise(word, change.language) != word and not _small_in_source(change, anchor):
            yield moved, *span


def _small_in_source(change: Change, anchor: int) -> bool:
    """Engines capitalise a fragment that their source began with a small letter."""
    first = change.source.read(_sentences).get(0) if change.source and anchor == 0 else None
    return bool(change.source and first and change.source.text[first[0]].islower())
