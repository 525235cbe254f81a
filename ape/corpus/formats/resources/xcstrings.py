"""Xcode's string catalogues, which hold the sources and every language, each text with a state."""

from functools import partial

from ape.corpus.document import (
    Document,
    InputFile,
    LineCounter,
    Patch,
    State,
    StateMark,
    text_document,
)
from ape.corpus.formats.resources.json import JsonLeaf, json_leaves, json_slot, json_syntax
from ape.errors import ApeError


def open_document(file: InputFile) -> Document:
    text, encoding = file.decode()
    leaves = {leaf.path: leaf for leaf in json_leaves(file.name, text)}
    syntax, line_of = json_syntax(text, encoding), LineCounter(text)

    def value(*path: str) -> str:
        return leaves[path].text if path in leaves else ""

    if not (source_language := value("sourceLanguage")):
        raise ApeError(f"{file.name}: it names no sourceLanguage. Save it again from Xcode.")
    slots = []
    for path, leaf in leaves.items():
        is_text = path[-2:] == ("stringUnit", "value") or path[-3:-1] == ("stringSet", "values")
        if not (is_text and leaf.is_string and len(path) > 5 and path[2] == "localizations"):
            continue
        entry, language, form = path[:2], path[3], path[4:]
        if language == source_language:
            continue
        # The source may lack a plural form or a variation. If it is missing, it is the key.
        forms = form, (*form[:-3], "other", *form[-2:]), ("stringUnit", "value")
        originals = (leaves.get((*path[:3], source_language, *one)) for one in forms)
        original = next(filter(None, originals), None)
        source = syntax.text(original.raw[1:-1]) if original else entry[1]
        state = leaves.get((*path[: -1 if path[-1] == "value" else -2], "state"))
        key = "/".join([entry[1], *(name for name in form[:-2] if name != "variations")])
        notes = tuple(filter(None, [value(*entry, "comment")]))
        slot = json_slot(syntax, leaf, key, line_of(leaf.start), notes)
        has_own_state = state and state.is_string and path[-1] == "value"
        slots.append(
            slot._replace(
                segment=slot.segment._replace(source=source or None),
                confirmed=state and state.text == "translated" and bool(slot.segment.text),
                locked=value(*entry, "shouldTranslate") == "false",
                language=language,
                source_language=source_language,
                mark=StateMark(partial(_with_state, state)) if state and has_own_state else None,
            )
        )
    return text_document(file, text, encoding, slots)


def _with_state(leaf: JsonLeaf, state: State | None) -> list[Patch]:
    name = '"translated"' if state is State.TRANSLATED else '"needs_review"'
    return [Patch(leaf.start, leaf.start + len(leaf.raw), name)] if state else []
