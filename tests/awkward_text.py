"""Pieces of text that sit at the edges of the tokeniser's rules, and what must hold of any text."""

import unicodedata

from ape.text.edits import apply_edits
from ape.text.protected import is_protected, protected_spans

FRAGMENTS = [
    *"<>{}%$#@&;:.,-_/\\|[]()`'’\"*!?=+",
    *" \t\n\r\u00a0\u202f\u2028\x85\x1c\u3000\u200b\u200c\u200d\u00ad\ufeff\0\ud800",
    *"0127aAsdXéñÉß窗口のกน१😀\u0301\u0338\u3099",
    *["file", "z.B.", "Dr.", "L'", "'s", "www.", "http://", "a@b.org", "<b>", "</b>", "<a "],
    *[
        "{x}",
        "%s",
        "%1$s",
        "%(a)s",
        "[X7X]",
        "&amp;",
        ":mod:",
        "10",
        "1,000",
        " ",
        " ",
        " ",
        "\r\n",
    ],
]


def assert_tokens_cover(tokeniser, text):
    pieces = [text[start:end] for start, end in tokeniser.spans(text)]
    assert "".join("".join(pieces).split()) == "".join(text.split())
    assert all(piece == piece.strip() != "" for piece in pieces)
    assert [unicodedata.normalize("NFC", piece) for piece in pieces] == tokeniser.words(text)
    assert len(tokeniser.gaps(text)) == len(pieces)
    # Text with a brace takes another path, to the same result.
    assert tokeniser.pieces(text + " {") == [*pieces, "{"]
    assert all(map(is_protected, protected_spans(text)))


def assert_edits_give_the_text(correction):
    done = 0
    for edit in correction.edits:
        assert done <= edit.start <= edit.end <= len(correction.mt)
        assert correction.mt[edit.start : edit.end] == edit.old != edit.new
        done = edit.end
    assert apply_edits(correction.mt, correction.edits) == correction.text
