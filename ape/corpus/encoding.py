"""Finds a file's encoding, so that it is read right and written back the same."""

import codecs
import re
import unicodedata
import warnings
from contextlib import suppress
from typing import NamedTuple

from ape.errors import ApeError, ApeWarning

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CODE_PAGES = [
    *(f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874, 932, 949, 950)),
    *("gb18030", "euc_jp", "koi8_r", "mac_roman", "cp850"),
]
# What other code pages look like when they are read as cp1252.
_NOT_WESTERN = r"[À-ÿ]{4}|[a-z][À-ÖØ-ÞŸŠŽ]|[ƒˆ˜¤¦¨¯¸ÐÞðþýÝšžŠŽ]|[a-z][¹³¾][a-z]|õ(?!e)|º[a-rt-z]"
_SAMPLE = 1 << 16
REMEDY = "save it as UTF-8, or add ,encoding=NAME to its name"


class Encoding(NamedTuple):
    codec: str = "utf-8"
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.codec)

    def can_hold(self, text: str) -> bool:
        try:
            text.encode(self.codec)
        except UnicodeEncodeError:
            return False
        return True


def decode(
    data: bytes, name: str, given: str | None = None, declared: str | None = None
) -> tuple[str, Encoding]:
    """The text without its byte-order mark. `declared` is what the file says of itself."""
    if not given and not declared and b"\0" not in data and not data.startswith(codecs.BOM_UTF8):
        # The usual case, without a second pass over a large file.
        with suppress(UnicodeDecodeError):
            return data.decode(), Encoding()
    encoding = find_encoding(data, name, given, declared)
    body = data[len(encoding.mark) :]
    try:
        text = body.decode(encoding.codec)
    except UnicodeDecodeError as error:
        line = body[: error.start].decode(encoding.codec, "replace").count("\n") + 1
        raise ApeError(
            f"{name}, line {line}: the byte 0x{body[error.start]:02X} is not valid in the encoding "
            f"{encoding.codec}. Mend that line, {REMEDY}."
        ) from None
    refuse_binary(text, name)
    return text, encoding


def refuse_binary(text: str, name: str) -> None:
    start = text[:1024]
    if start.count("\0") > 8 + len(start) // 50 or start.startswith(("PK\3\4", "%PDF-")):
        raise ApeError(f"{name}: this is not a text file. Save it as text or as CSV.")


def find_encoding(
    data: bytes, name: str, given: str | None, declared: str | None = None, first_line: int = 1
) -> Encoding:
    """`data` may be only a part of the file: whole lines, from `first_line` on."""
    for mark, codec in _MARKS.items():
        if data.startswith(mark):
            return Encoding(codec, mark)
    wide = _unmarked_wide_codec(data[:_SAMPLE])
    if given:
        codec = _lookup(given, name)
        return Encoding(wide or f"{codec}-le" if codec in ("utf-16", "utf-32") else codec)
    if wide:
        return Encoding(wide)
    # Editors save a file in another encoding and leave its declaration as it was. Text in a code
    # page is almost never valid UTF-8, so the bytes count for more than the declaration.
    codec = _lookup(declared, name) if declared else "utf-8"
    codec = "utf-8" if codec.startswith("utf-") else codec
    if data.isascii():
        return Encoding(codec)
    if _is_mostly_utf8(data):
        return Encoding()
    if codec == "iso8859-1" and re.search(rb"[\x80-\x9f]", data):
        return Encoding("cp1252")
    return Encoding(codec if codec != "utf-8" else _guess_code_page(data, name, first_line))


def _lookup(label: str, name: str) -> str:
    try:
        "a".encode(label)
    except (LookupError, ValueError):
        raise ApeError(
            f"{name}: {label!r} is not a known encoding. Add ,encoding=NAME to the file's name, "
            "with a name such as utf-8, utf-16 or cp1252."
        ) from None
    return codecs.lookup(label).name.removesuffix("-sig")


def _unmarked_wide_codec(data: bytes) -> str | None:
    """Spaces, digits and line ends have a zero byte in UTF-16, and always on the same side."""
    if b"\0" not in data:
        return None
    for codec, padding in (("utf-32-le", data[3::4]), ("utf-32-be", data[::4])):
        if len(data) >= 4 and not any(padding):
            return codec
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) < max(2, len(data) // 100) or 2 * min(even, odd) > max(even, odd):
        return None
    if b"\n" in data and b"\n\0" not in data and b"\0\n" not in data:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= broken


def _guess_code_page(data: bytes, name: str, first_line: int) -> str:
    refuse_binary(data[:1024].decode("latin-1"), name)
    first = next(re.finditer(rb"[\x80-\xff]", data)).start()
    line = data.count(b"\n", 0, first) + first_line
    lines = data[data.rfind(b"\n", 0, first) + 1 :][: 16 * _SAMPLE].splitlines()
    sample = b"\n".join([text for text in lines if not text.isascii()][:500])
    codec = "cp1252" if _looks_western(sample) else _likeliest_code_page(sample)
    if codec is None:
        raise ApeError(f"{name}, line {line}: this is not UTF-8. Please {REMEDY}.")
    word = next(word for word in sample.decode(codec, "replace").split(" ") if not word.isascii())
    warnings.warn(
        f"{name}, line {line}: this is not UTF-8, so it is read in the encoding {codec}, which "
        f"gives {word[:40]!r}. If that is wrong, {REMEDY}.",
        ApeWarning,
        stacklevel=2,
    )
    return codec


def _looks_western(sample: bytes) -> bool:
    """On a few lines, statistics cannot tell cp1252 from its rivals, and it is the commonest."""
    try:
        text = sample.decode("cp1252")
    except UnicodeDecodeError:
        return False
    if re.search(_NOT_WESTERN, text):
        return False
    inside_words = re.findall(r"(?<=[^\W\d])[^\w\0-\x7f’´·–—…\xa0\xad](?=[^\W\d])", text)
    return not any(unicodedata.category(sign)[0] in "PS" for sign in inside_words)


def _likeliest_code_page(sample: bytes) -> str | None:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES, preemptive_behaviour=False).best()
    return best.encoding if best else None
