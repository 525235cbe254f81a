"""What in a text is not prose, told from the text alone."""

import re
from enum import Enum, auto
from functools import cache, lru_cache
from typing import NamedTuple

import regex

from ape.text.protected import PROTECTED, TAG, compiled
from ape.text.tokeniser import UNSPACED


class CodeKind(Enum):
    TAG = auto()
    PLACEHOLDER = auto()
    INLINE = auto()
    # Paths, options, calls and file names: known by their look, and read by people only.
    LITERAL = auto()
    # Times and `(&O)`, which a right translation need not share with its source.
    LOCAL = auto()
    # Escapes, and the frame of an ICU message or a link, with prose in between.
    SYNTAX = auto()


class Code(NamedTuple):
    start: int
    end: int
    text: str
    kind: CodeKind


# In masked text, code that stands for a word is VALUE, and code that stands between words MARKUP.
VALUE, MARKUP = "\ufffc", "\ufff9"

# The mark before a menu's key, as in `&Open`, `Op&en` and `_Open`, but not in `R&D`.
ACCELERATOR = r"(?:(?<!&)&(?=\p{Ll})|(?<![&\p{Lu}\d])&(?=\p{L})|(?<!\w)_(?=\p{L}))"

# Code is written straight onto Chinese and Korean words, so their letters are no part of it.
_W = rf"[\w--[{UNSPACED}\p{{Hangul}}]]"
_NAME = rf"[{_W}--\d]{_W}*+"
_STEP = rf"[{_W}.~*+-]*{_W}"
_STEPS = rf"(?:/(?:[\w.~*+-]++(?=/)|{_STEP}))"
_ENDING = r"\.(?:[a-z][a-z0-9]{1,15}|[ch])"
_QUOTED = r"""(?:"[^"\n]{0,200}+"|'[^'\n]{0,200}+')"""
_ARGUMENTS = r"(?:[^()\n]|\([^()\n]{0,80}+\)){0,120}+"
_ASCII_ARGUMENTS = r"(?:[ -'*-~]|\([ -'*-~]{0,80}+\)){1,120}+"
_FREE = r"""(?<![^\s(\[（«“„‘「『=,，：、>|*""" + UNSPACED + r"""])|(?<=(?<!\S)["'])"""

_PLACEHOLDERS = [
    PROTECTED,
    rf"(?<!{_W})\$(?:t?\([^()\n]{{1,80}}+\)|{_NAME}\$?)",
    r"(?<!\d)%[A-Za-z_][\w.-]{0,60}+%",
    r"\[\[\w++\]\]",
    rf"(?<![^\s(\[\"'«“„‘>]|</\w+>):{_NAME}(?![\w:-]{{0,20}}:`)",
    rf"(?<!{_W})@\+?[a-z:]{{2,20}}+/{_STEP}",
]
_INLINE = [
    # A role of reStructuredText is apart from its code, so that either can be put back alone.
    r":\p{Latin}[\w:-]{0,20}:(?=`)",
    r"```[^`]{1,2000}+```|``(?:[^`\n]|`(?!`)){1,300}+``",
    rf"(?<!{_W})`[^`\n]{{1,300}}+`",
]
# In `` `the guide <guide.html>` `` the words before the target are prose.
_LINK = re.compile(r"`[^`<>]+ (<[^`<>]+>`)")
_LOCAL = [r"(?<![\d:])\d{1,3}+(?::\d{1,3}+){1,3}+(?!\d)", r"[(（][&_][A-Za-z0-9][)）]"]
_SYNTAX = [
    r"&(?:#\d{1,7}+|#[xX][0-9A-Fa-f]{1,6}+|[A-Za-z][A-Za-z0-9]{1,30}+);",
    r"""\\(?:[ntr"'\\]|u[0-9A-Fa-f]{4}|x[0-9A-Fa-f]{2})""",
    r"!?\[(?=[^\[\]]++\]\()|\](?=\()",
    r"\[(?:/[a-z]{1,10}+|[a-z]{1,10}+=[^\[\]\s]++|[biu]|code|url)\]",
]
# These come before the escapes, which `C:\new` and `\\host` would be taken for.
_WINDOWS_PATH = (
    rf"(?:(?<!{_W})[A-Za-z]:|(?<![\w\\])\\(?=\\\w)|(?<=%)(?=\\[^ntr])|(?<![{_W}.\\-])"
    rf"[{_W}.-]*+(?=\\(?![ntr]|[ux][0-9A-Fa-f]{{2}})[A-Za-z]))"
    rf"(?:\\{{1,2}}+(?:[\w.-]++(?: [\w.()-]++){{0,2}}(?=\\)|{_STEP})?)++"
)
_LITERALS = [
    # The target of a link, also where an engine has put a space before it.
    r"""(?<=\])\([^()\s]++(?: "[^"\n]*+")?\)|(?<=\] )\((?=[^()\s]*?[/#.]\w)[^()\s]++\)""",
    rf"(?:{_FREE})(?:--[A-Za-z][{_W}-]*+(?:=(?:{_QUOTED}|[{_W}/.:-]*{_W}))?"
    rf"|-(?:[a-z]{{2,3}}+|[A-Za-z])(?![{_W}'’-]))",
    # One slash after a word is prose, as in `and/or`.
    rf"(?<![{_W}./~])(?:~|\.\.?){_STEPS}++/?",
    rf"(?<=\$\{{?[A-Z_]{{1,40}}\}}?){_STEPS}++/?",
    rf"(?:{_FREE})(?=/[{_W}.])(?:{_STEPS}{{2,}}+/?|{_STEPS}/|(?<!\w|\d )/(?=[a-z]{{3}}){_STEP})",
    rf"(?<![{_W}.-])(?<!\w/)(?={_W})(?:"
    + "|".join(
        [
            rf"[{_W}.-]++(?:{_STEPS}++(?<={_ENDING})|{_STEPS}++/(?!\w))",
            rf"[{_W}.-]++={_QUOTED}",
            rf"[a-z_]{{2,}}+=[A-Za-z0-9][{_W}/.:-]*(?<={_W})",
            # A call, but not an optional ending as in `file(s)` or `directeur(trice)`.
            rf"{_NAME}(?:(?:\.|::){_NAME}){{0,8}}+(?:\(\)"
            rf"|(?<=[_.]\w+|\b[a-z]+[A-Z]\w*)\({_ARGUMENTS}\)"
            rf"|\((?![A-Z][a-z])(?=[^()]{{1,40}}?[,:=]){_ASCII_ARGUMENTS}\)"
            rf"|(?<=(?<!{_W})[a-z][a-z0-9]*)\((?!(?:[aeiosn]|[a-z]{{2,3}}|(?<=u\()x"
            rf"|t?rices?|euses?|i?ennes?|innen|esses?|-\w+)\)){_ASCII_ARGUMENTS}\))",
            # Versions, but not dates or thousands.
            r"[vV]\d++(?:\.\d++)++|(?<=(?:[Vv]er[sz]i\w{1,3}|[Вв]ерси\w|版本|バージョン) ?)"
            r"\d++(?:\.\d++)++",
            r"(?!\d{1,3}(?:\.\d{3}){2}(?:\.000)*+(?!\.?\d)|\d\d?\.\d\d?\.\d{4}|\d{4}\.)"
            r"\d++(?:\.\d++){2,}+",
            # File names, domains and dotted names, but not `p.ej.` or a list's `1.open`.
            rf"(?!\w\.\w\w?\b(?!\.\w)|\d\d?\.)[{_W}-]++(?:\.[{_W}-]++){{0,8}}{_ENDING}(?!{_W})",
            rf"[A-Z0-9_]{{3,}}+\.[A-Z]{{3}}(?!{_W})",
            rf"(?=_*+[{_W}--_]++_++[{_W}--_]){_W}++|__[a-z]++__",
            rf"{_NAME}(?:::{_NAME})++",
        ]
    )
    + ")",
    rf"(?<![{_W}.)\]}}>\"'])\*?(?:{_ENDING}|\.[A-Z][A-Z0-9]{{1,4}})(?:{_ENDING})*(?!{_W})",
    rf"(?<![\w&#@])[@#][A-Za-z]{_W}++#?",
]

# A message with branches: what opens it, what stands between its branches, and what closes it.
_SELECTOR = r"\s*+[^\s{},]++\s*+\{"
_VARIANT = r"\*?\[[\w.-]++\]"
_MESSAGES = {
    "icu": (
        r"\{\s*+[\w.]++\s*+,\s*+(?:plural|select|selectordinal)\s*+,"
        rf"(?:\s*+offset:\s*+\d++)?{_SELECTOR}",
        rf"\}}{_SELECTOR}|#",
        r"\}\s*+\}",
    ),
    "fluent": (rf"\{{[^{{}}]{{1,80}}?->\s*+{_VARIANT}", _VARIANT, r"\}"),
}

# Every span holds one of these, with no space between it and the span's start.
_HINT = re.compile(
    r"[<{}%@$`\\/=&_\[\]#:.(-]"
    r"(?:(?<![:.(-])|(?<=www\.)|(?<=[:.])\w|(?<=[\w\]]\()|(?<!\w-)(?<=-)\S)"
)


@cache
def _pattern(within: str | None) -> "regex.Pattern[str]":
    groups = [(name, [opening]) for name, (opening, _, _) in _MESSAGES.items()]
    if within:
        groups += [("SYNTAX", [_MESSAGES[within][1]]), ("close", [_MESSAGES[within][2]])]
    groups += [
        # `<unk>` is no tag, but an engine's stand-in for what it could not write.
        ("PLACEHOLDER", ["<unk>"]),
        ("TAG", [TAG, r"</?\d{1,3}+/?>", r"<!--[^<>]*?-->"]),
        ("PLACEHOLDER", _PLACEHOLDERS),
        ("INLINE", _INLINE),
        ("LOCAL", _LOCAL),
        ("LITERAL", [_WINDOWS_PATH]),
        ("SYNTAX", _SYNTAX),
        ("LITERAL", _LITERALS),
    ]
    spans = "|".join(f"(?P<{name}>{'|'.join(options)})" for name, options in groups)
    # The first span that starts before the next space.
    return compiled(rf"[^ ]*?\K(?:{spans})")


def find_code(text: str) -> list[Code]:
    """In order, and without overlaps."""
    return list(_code_in(text)) if _HINT.search(text) else []


# Several steps read the same segment and its source.
@lru_cache(maxsize=1024)
def _code_in(text: str) -> list[Code]:
    found: list[Code] = []
    messages: list[str] = []
    done = 0
    while hint := _HINT.search(text, done):
        start = max(done, text.rfind(" ", done, hint.start()) + 1)
        match = _pattern(messages[-1] if messages else None).match(text, start)
        if not match:
            done = text.find(" ", start) + 1 or len(text)
            continue
        if match.lastgroup in _MESSAGES:
            messages.append(match.lastgroup)
        elif match.lastgroup == "close":
            messages.pop()
        start, done = match.span()
        kind = CodeKind.__members__.get(match.lastgroup, CodeKind.SYNTAX)
        if kind is CodeKind.INLINE and (link := _LINK.fullmatch(text, start, done)):
            found += [Code(start, start + 1, "`", kind), Code(*link.span(1), link[1], kind)]
        else:
            found.append(Code(start, done, match[0], kind))
    return found


def code_spans(text: str) -> list[tuple[int, int]]:
    """Where the text is not prose. Spans are in order, and may touch but do not overlap."""
    return [(code.start, code.end) for code in find_code(text)]


def masked(text: str, codes: list[Code]) -> str:
    """The text at its own length, with VALUE or MARKUP for each character of code."""
    pieces, done = [], 0
    for start, end, code, kind in codes:
        between_words = (kind is CodeKind.SYNTAX and code != "#") or (
            kind is CodeKind.TAG and not code.endswith("/>")
        )
        pieces += [text[done:start], (MARKUP if between_words else VALUE) * (end - start)]
        done = end
    return "".join(pieces) + text[done:]
