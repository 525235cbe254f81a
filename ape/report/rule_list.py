"""Rules and conflicts, for a reader at a terminal and as lines of JSON."""

import json
from collections.abc import Sequence
from typing import Any

from ape.patterns.rulebook import ListedRule
from ape.patterns.switches import Switch
from ape.report.diff import quoted, visible, word_diff
from ape.text.casing import lower

_SWITCHED = {"on": "on", "off": "off", "always": "on without a condition"}
# The characters shown on either side of a change.
_CONTEXT = 40


def rule_text(rule: ListedRule) -> str:
    state = {"on": "", "off": "  [off]", "always": "  [always]"}[rule.switch]
    kind = ", ".join(filter(None, [rule.kind, visible(rule.condition)]))
    lines = [f"{rule.id}  {quoted(rule.old)} → {quoted(rule.new)}{state}", kind, _record(rule)]
    return "\n    ".join([*lines, *_example(rule)]) + "\n"


def conflict_text(rules: Sequence[ListedRule]) -> str:
    lines = [f"{quoted(rules[0].old)} was corrected in {len(rules)} ways:"]
    for rule in rules:
        lines.append(f"  {rule.id}  → {quoted(rule.new)}, {_times(rule.made)}")
        lines += [f"      {line}" for line in _example(rule)]
    return "\n".join(lines) + "\n"


def switched_text(rule_id: str, switch: Switch, rule: ListedRule | None) -> str:
    wording = (
        f", {quoted(rule.old)} → {quoted(rule.new)}," if rule and (rule.old or rule.new) else ""
    )
    if rule and rule.switch != switch:
        return f"Rule {rule_id}{wording} stays off, since it includes another rule that is off."
    return f"Rule {rule_id}{wording} is {_SWITCHED[switch]}."


def rule_json(rule: ListedRule) -> str:
    return json_line(_fields(rule))


def conflict_json(rules: Sequence[ListedRule]) -> str:
    return json_line({"old": rules[0].old, "rules": list(map(_fields, rules))})


def matching(
    conflicts: Sequence[Sequence[ListedRule]], search: str | None
) -> list[Sequence[ListedRule]]:
    wanted = lower(search or "")
    return [
        rules
        for rules in conflicts
        if any(wanted in lower(text) for rule in rules for text in (rule.old, rule.new))
    ]


def json_line(record: dict[str, Any]) -> str:
    # Readers that split lines by Unicode's rules would break an object at these three.
    escapes = {point: f"\\u{point:04x}" for point in (0x85, 0x2028, 0x2029)}
    return json.dumps(record, ensure_ascii=False).translate(escapes)


def _fields(rule: ListedRule) -> dict[str, Any]:
    return rule._asdict() | {"example": rule.example._asdict() if rule.example.mt else None}


def _record(rule: ListedRule) -> str:
    counts = f"made {_times(rule.made)}, not made {_times(rule.not_made)}"
    return f"{counts}; confidence {rule.confidence:.0%}"


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count:,} times"


def _example(rule: ListedRule) -> list[str]:
    """Where it stood, and both sides of it around the rule's change."""
    if not rule.example.mt:
        return []
    mt, post_edit = rule.example.mt, rule.example.pe
    old_at, new_at = _places(rule, mt, post_edit)
    return [
        f"{visible(rule.example.dump)}, line {rule.example.line}:",
        f"  MT         {_around(mt, old_at, len(rule.old))}",
        f"  post-edit  {_around(post_edit, new_at, len(rule.new))}",
    ]


def _places(rule: ListedRule, mt: str, post_edit: str) -> tuple[int, int]:
    if mt.count(rule.old) == post_edit.count(rule.new) == 1:
        return mt.index(rule.old), post_edit.index(rule.new)
    places, old_at, new_at = [], 0, 0
    for kind, text in word_diff(mt, post_edit):
        if kind != "kept":
            wanted = rule.old if kind == "removed" else rule.new
            fits = lower(wanted) in lower(text) if wanted.strip() else wanted == text
            places.append((not fits, old_at, new_at))
        old_at += len(text) * (kind != "added")
        new_at += len(text) * (kind != "removed")
    return min(places, default=(False, 0, 0))[1:]


def _around(text: str, place: int, size: int) -> str:
    start, end = max(place - _CONTEXT, 0), place + size + _CONTEXT
    return "…" * (start > 0) + visible(text[start:end]) + "…" * (end < len(text))
