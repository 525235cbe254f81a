import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ape.text.tokeniser import Tokeniser


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("„Halt!“, rief sie. L'eau: 3/4 (ca.)", "„ Halt ! “ , rief sie . L' eau : 3 / 4 ( ca. )"),
        ("(z.B. hier) don't pay 1,200.50...", "( z.B. hier ) don 't pay 1,200.50 ..."),
        ("नमस्ते cafe\u0301 می\u200cروم", "नमस्ते café می\u200cروم"),
        ("请关闭PDF窗口。", "请 关 闭 PDF 窗 口 。"),
        ("Prix\u00a0: 10\u202f000  €\tnet", "Prix : 10 000 € net"),
        (
            "See :mod:`os.path`, ``a_b()`` &amp; e-mail",
            "See :mod:`os.path` , ``a_b()`` &amp; e-mail",
        ),
    ],
)
def test_worked_examples(text, tokens):
    assert Tokeniser().words(text) == tokens.split(" ")


@pytest.mark.parametrize("tokeniser", [Tokeniser(), Tokeniser(False, False)])
@pytest.mark.parametrize(
    "span",
    [
        "{file}",
        "{{ file }}",
        "{ $file }",
        "{n, plural, one {# file} other {# files}}",
        "%1$s",
        "%(file)s",
        "[X7X]",
        '<g id="a > b">',
        "</b>",
        "https://example.org/file?a=1",
        "me@example.org",
    ],
)
def test_a_protected_span_is_one_token(tokeniser, span):
    assert tokeniser.words(f"file ({span}) .") == ["file", "(", span, ")", "."]


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        (
            "what &apos;s z. B. this , then ?",
            ["what", "&apos;s", "z.", "B.", "this", ",", "then", "?"],
        ),
        ("请 关闭 窗口 。", ["请", "关闭", "窗口", "。"]),
        ("请关闭。", ["请", "关", "闭", "。"]),
        ("Yes, it is.", ["Yes", ",", "it", "is", "."]),
    ],
)
def test_tokenised_text_is_recognised(text, tokens):
    assert Tokeniser.for_corpus([text] * 20).words(text) == tokens


@given(st.text(), st.booleans(), st.booleans())
def test_tokens_cover_all_but_white_space(text, punctuation, characters):
    tokeniser = Tokeniser(punctuation, characters)
    pieces = [text[start:end] for start, end in tokeniser.spans(text)]
    assert "".join("".join(pieces).split()) == "".join(text.split())
    assert [unicodedata.normalize("NFC", piece) for piece in pieces] == tokeniser.words(text)
