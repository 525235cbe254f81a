"""SubRip and WebVTT subtitles. The text of a cue is a segment, with its line breaks."""

import html
import re

from ape.corpus.document import Document, InputFile, LineCounter, check_encodable, text_document
from ape.corpus.formats.inline import InlinePiece
from ape.corpus.formats.resources.values import Pieces, Syntax, code, literal, unescaped
from ape.errors import ApeError

_TIME = r"(?:\d++:)?\d{1,2}:\d{1,2}[,.:]\d{1,3}|\d++:\d\d:\d\d"
_TIMING = rf"[ \t]*+(?P<start>{_TIME})[ \t]*+-->[ \t]*+(?P<end>{_TIME})[^\r\n]*+"
_BREAK = r"(?>\r\n?|\n)"
# A cue ends at an empty line or, where that is missing, at the next cue's number or times.
_CUE = re.compile(
    rf"(?<![^\r\n]){_TIMING}{_BREAK}(?P<text>(?:(?![ \t]*+\d++[ \t]*+{_BREAK}[^\r\n]*-->)"
    rf"(?![^\r\n]*-->)[ \t]*+[^\s\x1a][^\r\n]*+{_BREAK}?)*+)"
)
_SRT = re.compile(r"\r\n?|\\[Nnh]|\{\\[^{}]*+\}")
_VTT = re.compile(r"\r\n?|&#?\w++;|<lang\b[^<>]*+>[^<]*+</lang>|<[^<>]*+>")
_VTT_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def open_document(file: InputFile) -> Document:
    text, encoding = file.decode()
    line_of = LineCounter(text)
    is_vtt = text.lstrip().startswith("WEBVTT")

    def escape(new: str) -> str:
        new = new.translate(_VTT_ESCAPES) if is_vtt else new
        return check_encodable(new, encoding).replace("\n", line_of.line_end)

    syntax = Syntax(_read_vtt if is_vtt else _read_srt, [escape], _is_one_cue)
    header = re.split(rf"{_BREAK}{_BREAK}", text[:1000])[0] if is_vtt else ""
    language = found[1] if (found := re.search(r"[\r\n]Language: *([\w-]+)", header)) else ""
    slots = []
    for cue in _CUE.finditer(text):
        start, raw = cue.start("text"), cue["text"].rstrip("\r\n")
        if raw:
            slot = syntax.slot(str(line_of(start)), line_of(start), start, raw)
            key = f"{cue['start']}-{cue['end']}"
            slots.append(slot._replace(key=key, language=language, locked=False))
    if not is_vtt and text.strip() and "-->" not in text:
        raise ApeError(
            f"{file.name}: it has no cue, with times as in 00:00:01,000 --> 00:00:02,000. If it "
            "has a segment on each line, add ,format=text to its name."
        )
    return text_document(file, text, encoding, slots)


def _is_one_cue(raw: str) -> bool:
    return "-->" not in raw and all(map(str.strip, re.split(_BREAK, raw)))


def _read_srt(raw: str) -> Pieces:
    return unescaped(literal(raw), _SRT, _meaning)


def _read_vtt(raw: str) -> Pieces:
    return unescaped(literal(raw), _VTT, _meaning)


def _meaning(match: re.Match[str]) -> str | InlinePiece:
    found = match[0]
    if found[0] in "\r&":
        return "\n" if found[0] == "\r" else html.unescape(found)
    return InlinePiece(found, found) if re.fullmatch(r"</?[a-z]+>", found) else code(found)
