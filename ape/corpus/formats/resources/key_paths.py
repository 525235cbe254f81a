"""What JSON and YAML share: values under paths of keys, some of which name a language."""

from collections.abc import Sequence

from ape.corpus.document import InputFile, Slot
from ape.corpus.languages import is_language_code, language_in_path, without_region

KeyPath = tuple[str, ...]

_WIDESPREAD = {"en", "es", "de", "fr", "zh", "ja", "ru", "pt"}


def with_languages(file: InputFile, paths: Sequence[KeyPath], slots: list[Slot]) -> list[Slot]:
    """Rails has the language as its root key. Other files have a key for each, at any depth.

    Such a key is left out where versions are paired. Below the root it only counts in a file that
    is not named for a language: in one that is, it may be a list of the names of languages.
    """
    named = bool(file.location.path and language_in_path(file.location.path)[0])
    codes: dict[KeyPath, set[str] | None] = {}
    for path in paths:
        for depth, key in enumerate(path[:1] if named else path):
            if (found := codes.setdefault(path[:depth], set())) is not None:
                found.add(key)
                codes[path[:depth]] = found if is_language_code(key) else None
    nested = all(len(path) > 1 for path in paths)
    holders = {
        outer
        for outer, found in codes.items()
        if found
        and (
            (not outer and nested)
            or (not named and len(found) > 1 and _WIDESPREAD & set(map(without_region, found)))
        )
    }
    for index, path in enumerate(paths if holders else ()):
        if (at := next((n for n in range(len(path)) if path[:n] in holders), None)) is not None:
            key = ".".join(path[:at] + path[at + 1 :])
            slots[index] = slots[index]._replace(language=path[at], key=key)
    return slots
