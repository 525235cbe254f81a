"""Languages as files name them: in codes such as `de-DE` or `DE_de`, and in their paths."""

import re
from functools import lru_cache
from pathlib import PurePath
from typing import NamedTuple

_ALIASES = {"nb": "no", "iw": "he", "in": "id", "fil": "tl", "ji": "yi", "cmn": "zh"}
_CHINESE_SCRIPTS = {"cn": "hans", "sg": "hans", "tw": "hant", "hk": "hant", "mo": "hant"}
_UNDECLARED = {"", "c", "x", "und", "mul", "zxx", "none", "language", "ll"}
# A key or a part of a path is only taken for a language that software is commonly translated into.
# Maltese is missing, since `mt` is far likelier to mean machine translation.
_COMMON = re.compile(
    "af|am|ar|az|be|bg|bn|bs|ca|cs|cy|da|de|el|en|eo|es|et|eu|fa|fi|fil|fr|ga|gl|gu|he|hi|hr|hu|hy"
    "|id|is|it|iw|ja|ka|kk|km|kn|ko|ky|lo|lt|lv|mk|ml|mn|mr|ms|my|nb|ne|nl|nn|no|pa|pl|pt|ro|ru|si"
    "|sk|sl|sq|sr|sv|sw|ta|te|th|tl|tr|uk|ur|uz|vi|zh|zu"
)
_ALSO_WORDS = {"am", "be", "he", "hi", "id", "is", "it", "ml", "ms", "my", "no"}
_ALSO_REGIONS = {"ar", "be", "ca", "si", "sv", "uk"}
_SUBTAGS = r"(?:[-_](?i:Han[st]|Latn|Cyrl|Arab))?(?:[-_](?:[A-Z]{2}|[a-z]{2}|\d{3}))?"
_CODE = re.compile(rf"(?:{_COMMON.pattern}){_SUBTAGS}")
_CODE_IN_NAME = re.compile(rf"(^|[._-])({_CODE.pattern})$")
_ANDROID = re.compile(
    r"values(?:-mcc\d+(?:-mnc\d+)?)?-(?:b\+([\w+]+)|((?:[a-z]{2}|fil)(?:-r[A-Z]{2})?))(-.+)?"
)
_HOLDS_LANGUAGES = re.compile(r"_?locales?|langs?|languages|i18n|l10n|translations|docs?|content")


class Languages(NamedTuple):
    """What a model, or a training run, is for. None matches every language."""

    target: str | None = None
    source: str | None = None

    def match(self, target: str, source: str = "") -> bool:
        return _fits(target, self.target) and _fits(source, self.source)


def _fits(declared: str, wanted: str | None) -> bool:
    return not wanted or not is_declared(declared) or same_language(declared, wanted)


def normal_code(code: str) -> str:
    return code.strip().lower().replace("_", "-")


def without_region(code: str) -> str:
    """The language alone, by its shortest code: `no` for `nb_NO`, `es` for `spa` or `Spanish`."""
    return _language_and_script(code)[0]


def is_declared(code: str) -> bool:
    return without_region(code) not in _UNDECLARED


def same_language(first: str, second: str) -> bool:
    """Regions do not count. Scripts do, where both codes tell theirs."""
    (one, script), (other, other_script) = map(_language_and_script, (first, second))
    return one == other and (script == other_script or not script or not other_script)


@lru_cache(maxsize=1024)
def _language_and_script(code: str) -> tuple[str, str]:
    language, *subtags = re.split(r"[-@. (]", normal_code(code).replace("@latin", "-latn"))
    if len(language) > 2 and language not in _ALIASES and language not in _UNDECLARED:
        from iso639 import Lang, is_language

        if name := next(filter(is_language, (language, language.title())), None):
            language = Lang(name).pt1 or Lang(name).pt3 or language
    scripts = [tag for tag in subtags if tag in ("hans", "hant", "latn", "cyrl", "arab")]
    if language == "zh":
        scripts += [_CHINESE_SCRIPTS[tag] for tag in subtags if tag in _CHINESE_SCRIPTS]
    return _ALIASES.get(language, language), scripts[0] if scripts else ""


def is_language_code(name: str) -> bool:
    return _CODE.fullmatch(name) is not None


def language_in_path(path: PurePath, folders: int = 2) -> tuple[str, PurePath]:
    """The language that a path names, if any, and the path without it, which all versions share.

    A bare code such as `es/` counts among the nearest `folders`, or under a folder like `locales`.
    """
    parts = list(path.parts)
    for index in reversed(range(len(parts) - 1)):
        if android := _ANDROID.fullmatch(parts[index]):
            parts[index] = f"values{android[3] or ''}"
            return re.sub(r"\+|-r(?=[A-Z])", "-", android[1] or android[2]), PurePath(*parts)
        if parts[index].endswith(".lproj"):
            code = parts.pop(index).removesuffix(".lproj")
            return "" if code == "Base" else code, PurePath(*parts)
    named = _CODE_IN_NAME.search(path.stem)
    if named and not (named[1] in ("-", "_") and named[2] in _ALSO_WORDS and _is_wordy(path)):
        return _target_of(named[2]), path.with_name(path.stem[: named.start()] + path.suffix or "_")
    for index in reversed(range(len(parts) - 1)):
        near = index >= len(parts) - 1 - folders
        listed = index > 0 and _HOLDS_LANGUAGES.fullmatch(parts[index - 1])
        if is_language_code(parts[index]) and (near or listed):
            return _target_of(parts.pop(index)), PurePath(*parts)
    return "", path


def _is_wordy(path: PurePath) -> bool:
    """`try-it.md` is not Italian, but these formats always end their names in the language."""
    return path.suffix not in (".properties", ".arb", ".ts", ".po")


def _target_of(code: str) -> str:
    """`en-de` is a language pair, where `pt-br` and `fr-ca` have a region."""
    last = code[3:]
    is_pair = _COMMON.fullmatch(last) and last not in _ALSO_REGIONS and last != code[:2]
    return last if is_pair else code
