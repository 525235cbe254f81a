import time
import unicodedata

import pytest
from awkward_text import FRAGMENTS, assert_tokens_cover
from hypothesis import given
from hypothesis import strategies as st

from ape.patterns.cells import Cells
from ape.text.tokeniser import Tokeniser
from ape.text.traits import word_traits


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
        "https://example.org/wiki/Москва",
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


@given(st.text() | st.lists(st.sampled_from(FRAGMENTS)).map("".join), st.booleans(), st.booleans())
def test_tokens_cover_all_but_white_space(text, punctuation, characters):
    assert_tokens_cover(Tokeniser(punctuation, characters), text)


def test_decomposed_text_is_split_like_composed_text():
    text = "É. Zola, é.g. café's dé'or がぎ 한국어 (https://example.org/café)."
    assert Tokeniser().words(unicodedata.normalize("NFD", text)) == Tokeniser().words(text)


@pytest.mark.parametrize(
    "unit",
    [
        *["7", "1,", "a", "a.", ".", "a-", "a\u0301", "\u0301", " ", "'", "`", "``a", ":a", "&a"],
        *["<a ", '<a "', '"', "{", "{a", "{{a}", "%", "%0", "%(a", "%A", "[A", "[A1", "a@", "@a-"],
        *["www.", "a://", "窗", "{}", ","],
    ],
)
@pytest.mark.parametrize("opening", ["", "{<a www.,"])
def test_no_pattern_is_quadratic(opening, unit):
    def seconds(length):
        text, start = opening + unit * (length // len(unit)) + "é", time.process_time()
        for tokeniser in (Tokeniser(), Tokeniser(False, False)):
            word_traits(list(set(tokeniser.words(text))))
        Tokeniser.for_corpus([text])
        Cells(text, None).packed()
        return time.process_time() - start

    # Sixteen times the text: 16 times as long if linear, 256 times if quadratic.
    assert seconds(16_000) < 0.05 + 60 * seconds(1000)


def test_inline_code_is_one_token_with_its_spaces():
    text = "Usa ``del a[:]`` o :Ref:`los tipos <x>`, no `a b`."
    words = ["Usa", "``del a[:]``", "o", ":Ref:`los tipos <x>`", ",", "no", "`", "a", "b", "`", "."]
    assert Tokeniser().words(text) == words
