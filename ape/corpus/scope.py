"""Chooses the segments of a file to work on: those in the model's language that are MT."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from ape.corpus.document import Document, InputFile, Skip, Slot
from ape.corpus.languages import Languages, is_declared, without_region
from ape.errors import ApeError


class OtherLanguageError(ApeError):
    """A file has segments, but none in the language at hand."""

    def __init__(self, name: str, found: list[tuple[str, str]], wanted: Languages) -> None:
        self.segments = len(found)
        pairs = list(dict.fromkeys(found))
        if any(wanted.match(target) for target, _ in pairs):
            theirs = ", ".join(dict.fromkeys(repr(source) for _, source in pairs))
            fault = (
                f"is translated from {theirs}, but the model is for sources in {wanted.source!r}"
            )
        else:
            theirs = ", ".join(dict.fromkeys(repr(target) for target, _ in pairs))
            fault = f"is in the language {theirs}, but the model is for {wanted.target!r}"
        self.fault = f"{name} {fault}."
        super().__init__(
            f"{self.fault} To use it all the same, add ,lang={wanted.target or pairs[0][0]} to "
            "the file's name."
        )


@dataclass(frozen=True)
class Scope:
    """`also` has the kinds of segment to take although they are not MT."""

    languages: Languages = field(default_factory=Languages)
    also: frozenset[Skip] = frozenset()
    # A quick way to tell that texts are in the target language. The usual one loads 55 profiles.
    is_familiar: Callable[[Sequence[str]], bool] = lambda texts: False

    def select(self, document: Document) -> Document:
        chosen = in_language(document.file, document.slots, self.languages)
        slots = [document.slots[index] for index in chosen]
        skipped = Counter({Skip.LANGUAGE: len(document.slots) - len(slots)})
        kept = []
        for slot in slots:
            if (skip := slot.skip) and skip not in self.also:
                skipped[skip] += 1
            else:
                kept.append(slot)
        return replace(document, slots=kept, skipped=+skipped)


def in_language(file: InputFile, slots: Sequence[Slot], languages: Languages) -> list[int]:
    """The indices of the slots in these languages. A file with none of them is refused."""
    if file.location.lang:
        return list(range(len(slots)))
    found = [(slot.language, slot.source_language) for slot in slots]
    matching = {pair for pair in set(found) if languages.match(*pair)}
    if found and not matching:
        raise OtherLanguageError(file.name, found, languages)
    return [index for index, pair in enumerate(found) if pair in matching]


def check_one_language(name: str, codes: Iterable[str]) -> None:
    """For a model that does not know its language, since it is older than that."""
    found = sorted({without_region(code) for code in set(codes) if is_declared(code)})
    if len(found) > 1:
        raise ApeError(
            f"{name} holds the languages {', '.join(found)}, and the model does not say which it "
            "is for. Name it with --lang."
        )
