"""The senses of words, from a WordNet `dict` folder or a MyThes `.dat` file."""

import re
import unicodedata
from bisect import bisect_left
from collections import defaultdict
from functools import cached_property
from pathlib import Path

from ape.errors import ApeError
from ape.metrics.stems import Stemmer

_PARTS_OF_SPEECH = ("noun", "verb", "adj", "adv")
_REMEDY = "Give a WordNet folder, such as /usr/share/wordnet, or a MyThes .dat file."
# MyThes has no field for relations: each thesaurus marks its non-synonyms with its own note.
_NOT_A_SYNONYM = re.compile(
    r"\((?:(?:generic|similar|related) term|ant[oó]n[iy]m\w*|oberbegriff|unterbegriff|gegenteil)\)"
)
_NOTE = re.compile(r"\([^()|]*\)")
_ACCENT = re.compile("[\u0300-\u036f]")
_SHORTEST_STEM = 3


class Thesaurus:
    """Two words are synonyms if they share a sense. Only single words are kept, in lower case."""

    def __init__(self, path: Path, stem: Stemmer | None = None) -> None:
        try:
            self._senses = _read_wordnet(path) if path.is_dir() else _read_mythes(path)
        except OSError as error:
            raise ApeError(f"Cannot read {error.filename}: {error.strerror}. {_REMEDY}") from error
        self._stem = stem

    def senses(self, word: str) -> list[int]:
        """Sorted. A word that is not listed has the senses of the listed words with its stem."""
        if word in self._senses:
            return sorted(set(self._senses[word]))
        if self._stem is None or len(stem := self._stem(word)) < _SHORTEST_STEM:
            return []
        # Stemming the whole thesaurus takes seconds. A stem starts its word, but for accents and
        # its last letter (happy, happi), so only a few neighbours in sorted order need it.
        prefix = _plain(stem)[: max(_SHORTEST_STEM, len(stem) - 1)]
        first, end = (bisect_left(self._sorted, (key,)) for key in (prefix, prefix + "\U0010ffff"))
        lemmas = [lemma for _, lemma in self._sorted[first:end] if self._stem(lemma) == stem]
        return sorted({sense for lemma in lemmas for sense in self._senses[lemma]})

    @cached_property
    def _sorted(self) -> list[tuple[str, str]]:
        return sorted((_plain(lemma), lemma) for lemma in self._senses)


def _plain(word: str) -> str:
    return (
        word if word.isascii() else _ACCENT.sub("", unicodedata.normalize("NFD", word.casefold()))
    )


def _read_wordnet(folder: Path) -> dict[str, list[int]]:
    """An index line is `lemma pos synset_count ... offset...`; an exception is `form lemma...`."""
    senses: dict[str, list[int]] = defaultdict(list)
    for part, name in enumerate(_PARTS_OF_SPEECH):
        index, exceptions = folder / f"index.{name}", folder / f"{name}.exc"
        synsets = {}
        for number, line in enumerate(index.read_text("utf-8", "replace").splitlines(), 1):
            fields = line.split()
            # The licence at the top is indented.
            if not fields or line.startswith(" ") or "_" in fields[0]:
                continue
            try:
                offsets = fields[-int(fields[2]) :]
                synsets[fields[0]] = [4 * int(offset) + part for offset in offsets]
            except (ValueError, IndexError):
                raise ApeError(f"{index}, line {number}: not a WordNet entry. {_REMEDY}") from None
            senses[fields[0]] += synsets[fields[0]]
        if exceptions.exists():
            for line in exceptions.read_text("utf-8", "replace").splitlines():
                form, _, lemmas = line.partition(" ")
                for lemma in lemmas.split():
                    senses[form] += synsets.get(lemma, [])
    return senses


def _read_mythes(path: Path) -> dict[str, list[int]]:
    """After the encoding come entries: `word|count`, then so many `part of speech|synonym|...`."""
    encoding, _, body = path.read_bytes().removeprefix(b"\xef\xbb\xbf").partition(b"\n")
    try:
        text = body.decode(encoding.decode("ascii").strip().removeprefix("microsoft-"), "replace")
    except (LookupError, ValueError):
        raise ApeError(f"{path}, line 1: not the name of an encoding. {_REMEDY}") from None
    lines = unicodedata.normalize("NFC", text.lower()).rstrip().split("\n")
    senses: dict[str, list[int]] = defaultdict(list)
    # A sense is repeated under each of its words, often letter for letter.
    numbers: dict[str, int] = {}
    position = 0
    while position < len(lines):
        headword, _, count = lines[position].rpartition("|")
        if not count.strip().isdecimal():
            raise ApeError(f"{path}, line {position + 2}: expected `word|count`. {_REMEDY}")
        for line in lines[position + 1 : position + 1 + int(count)]:
            if line not in numbers:
                numbers[line] = len(numbers)
                for word in _synonyms(line):
                    senses[word].append(numbers[line])
            if headword and " " not in headword:
                senses[headword].append(numbers[line])
        position += 1 + int(count)
    return senses


def _synonyms(line: str) -> list[str]:
    terms = _NOTE.sub("", _NOT_A_SYNONYM.sub("\0", line)).split("|")[1:]
    return [word for word in map(str.strip, terms) if word and " " not in word and "\0" not in word]
