"""What is not prose changes only toward the source."""

import re
from collections import Counter
from collections.abc import Iterator

from ape.text.code_spans import ACCELERATOR, Code, CodeKind, find_code
from ape.text.guards.change import Change, Fault, Found, Wording, astray
from ape.text.guards.numbers import in_ascii_digits
from ape.text.protected import compiled
from ape.text.spacing import LAYOUT

# New prose may come to look like these, as when `nodejs` becomes `Node.js`.
_MAY_APPEAR = (CodeKind.LITERAL, CodeKind.LOCAL)
# A translation may need these though its source has none.
_NEVER_SURPLUS = (CodeKind.TAG, CodeKind.LOCAL, CodeKind.SYNTAX)
_ORDERED = (CodeKind.TAG, CodeKind.PLACEHOLDER, CodeKind.SYNTAX)
_PERCENTAGE = re.compile(r"(?<![\d.,])(\d+)(?:[.,]\d+)?\s?%")
_INFLECTED = re.compile(r'^(\{ ?-[\w-]+)\((?:\w+: "[\w-]+"(?:, )?)+\)( ?\})$')


def changed_code(change: Change) -> Iterator[Fault]:
    if not (change.old.codes or change.new.codes or (change.source and change.source.codes)):
        return
    before, after = _codes(change)
    old, new = [code.text for code in before], [code.text for code in after]
    if old == new:
        return
    goal = _goal(change.source, old) if change.source else None
    kinds = {code.text: code.kind for code in (*before, *after)}
    lost, gained = change.difference((code[:3] for code in before), (code[:3] for code in after))
    wrong, was, now, wanted = astray(old, new, goal), Counter(old), Counter(new), Counter(goal)
    restored = [found for found in gained if was[found.value] < wanted[found.value]]
    restoring = {edit for found in restored for edit in found.suspects}
    restored_kinds = {kinds[found.value] for found in restored}
    invented = [found for found in gained if wrong.get(found.value, 0) > 0]
    inventing = {edit for found in invented for edit in found.suspects}
    nothing_missing = wanted <= was

    def may_go(found: Found[str]) -> bool:
        """Code that the source lacks gives way to the source's, or goes whole as a surplus."""
        if found.value in wrong:
            return False
        if not restoring.isdisjoint(found.suspects):
            return True
        if kinds[found.value] in _NEVER_SURPLUS or not inventing.isdisjoint(found.suspects):
            return False
        covered = any(found.value in change.edits[edit].old for edit in found.suspects)
        return covered and (nothing_missing or kinds[found.value] in restored_kinds)

    for found in lost:
        if now[found.value] < was[found.value] and not may_go(found):
            yield Fault("code", found.suspects)
    for found in invented:
        if kinds[found.value] not in _MAY_APPEAR and not _is_harmless(found.value):
            yield Fault("code", found.suspects)
    if _out_of_order(change, before, after):
        moved = [found for found in (*lost, *gained) if kinds[found.value] in _ORDERED]
        yield from (Fault("code", found.suspects) for found in moved)
        if not moved:
            # One edit holds all that changed places.
            for number, edit in enumerate(change.edits):
                if len(find_code(edit.old)) > 1 and find_code(edit.old) != find_code(edit.new):
                    yield Fault("code", [number])
            yield Fault("code", [])


def _goal(source: Wording, old: list[str]) -> list[str]:
    """The source's code, and the MT's where the source has it too but it looks like prose there."""
    goal = [code.text for code in source.codes]
    unseen = {text for text in set(old).difference(goal) if text[2:] and text in source.prose}
    return goal + [text for text in old if text in unseen]


def _codes(change: Change) -> tuple[list[Code], list[Code]]:
    """The source's code is code wherever it stands, even where it looks like prose: `欢迎:name`."""
    unseen = {code.text: code.kind for code in change.source.codes} if change.source else {}
    for code in change.old.codes:
        unseen.pop(code.text, None)
    unseen = {text: kind for text, kind in unseen.items() if text[2:] and text in change.old.prose}

    # Turkish writes 50% as %50, which looks like a placeholder.
    given = [wording for wording in (change.old, change.source) if wording and "%" in wording.prose]
    percentages = {f"%{n}" for wording in given for n in _PERCENTAGE.findall(wording.prose)}
    percentages -= {code.text for code in (change.source or change.old).codes}

    def with_unseen(wording: Wording) -> list[Code]:
        codes = [code for code in wording.codes if code.text not in percentages]
        for text, kind in unseen.items():
            end = 0
            while (start := wording.prose.find(text, end)) >= 0:
                end = start + len(text)
                codes.append(Code(start, end, text, kind))
        return sorted(codes, key=lambda code: code.start) if unseen else codes

    before, after = with_unseen(change.old), with_unseen(change.new)
    known = {code.text for code in before}
    for number, code in enumerate(after):
        if code.text not in known and (bare := _plain(code)) in known:
            after[number] = code._replace(text=bare)
    return before, after


def _plain(code: Code) -> str:
    """A time is the same in any digits, and a Fluent term with the arguments that inflect it."""
    if code.kind is CodeKind.LOCAL:
        return in_ascii_digits(code.text)
    return _INFLECTED.sub(r"\1\2", code.text)


def _is_harmless(code: str) -> bool:
    """An entity such as `&nbsp;` is only a character, and a bracket only closes up to its link."""
    return code.startswith("&") or code in ("[", "![", "]")


def _out_of_order(change: Change, before: list[Code], after: list[Code]) -> bool:
    def texts(codes: list[Code], *kinds: CodeKind) -> list[str]:
        return [code.text for code in codes if code.kind in kinds]

    old, new = texts(before, CodeKind.TAG), texts(after, CodeKind.TAG)
    if len(old) != len(new) and change.old.text.count("<") != change.new.text.count("<"):
        # A broken tag can be mended. A lost one cannot be put back, since the file has lost it too.
        return True
    remaining = iter(new)
    in_source = texts(change.source.codes if change.source else [], CodeKind.TAG)
    if new != in_source and not all(tag in remaining for tag in old):
        return True
    old, new = texts(before, *_ORDERED), texts(after, *_ORDERED)
    was, now = Counter(old), Counter(new)
    return [t for t in old if was[t] == now[t]] != [t for t in new if was[t] == now[t]]


def lost_accelerators(change: Change) -> Iterator[Fault]:
    before, after = change.old.read(_accelerators), _accelerators(change.new)
    if len(before) == len(after):
        return
    goal = change.source.read(_accelerators) if change.source else before
    if not len(before) < len(after) <= len(goal):
        lost, gained = change.difference(before, after)
        yield from (Fault("accelerator", found.suspects) for found in (*lost, *gained))


def _accelerators(wording: Wording) -> list[tuple[int, int, str]]:
    if "&" not in wording.prose and "_" not in wording.prose:
        return []
    return [(*mark.span(), mark[0]) for mark in compiled(ACCELERATOR).finditer(wording.prose)]


def changed_layout(change: Change) -> Iterator[Fault]:
    if LAYOUT.findall(change.old.text) != LAYOUT.findall(change.new.text):
        for number, edit in enumerate(change.edits):
            if LAYOUT.findall(edit.old) != LAYOUT.findall(edit.new):
                yield Fault("layout", [number])
