"""What is written is what another parser reads."""

import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from resource_oracles import SAMPLES
from user_files import rewritten, texts_of

from ape.errors import ApeWarning

SIGNS = [*"'\"\\&<>:#=-*_`[]|{}@?!%,.é😀\xa0", " ", "uno", "no", "1. ", "]]>", "&amp;", ": ", " #"]
INSERTIONS = st.lists(st.sampled_from(SIGNS), min_size=1, max_size=4).map("".join)
EACH_SAMPLE = pytest.mark.parametrize(
    ("name", "content", "values"), SAMPLES, ids=[sample[0] for sample in SAMPLES]
)


def with_first(name, content, new):
    return rewritten(name, content, lambda text: text if text == "end" else new)


@EACH_SAMPLE
def test_values_are_read_as_another_parser_reads_them(name, content, values):
    assert texts_of(name, content) == values(content)
    assert texts_of(name, content.replace("\n", "\r\n")) == values(content)


@EACH_SAMPLE
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_an_edit_keeps_the_spelling_around_it(name, content, values, line_end):
    content = content.replace("\n", line_end)
    output = rewritten(name, content, lambda text: text.replace("dos", "un par"))
    assert output == content.replace("dos", "un par")


@EACH_SAMPLE
@pytest.mark.parametrize("new", ['l\'eau: "sí" & <más> #1', "- no", "@casa \\ 100 *a* [b]", "no"])
@pytest.mark.filterwarnings("error::ape.errors.ApeWarning")
def test_signs_are_escaped_and_not_refused(name, content, values, new):
    assert values(with_first(name, content, new)) == [new, "end"]


@EACH_SAMPLE
@settings(max_examples=12)
@given(INSERTIONS, st.integers(0, 25), st.integers(0, 6))
def test_any_edit_reads_back_or_is_refused_aloud(name, content, values, added, start, length):
    old = values(content)[0]
    new = f"{old[:start]}{added}{old[start + length :]}"
    # Running text has no spaces at its ends and none doubled, and oracles trim them elsewhere.
    new = "\n".join(" ".join(filter(None, line.split(" "))) for line in new.split("\n")).strip()
    with warnings.catch_warnings(record=True) as refused:
        warnings.simplefilter("always", ApeWarning)
        output = with_first(name, content, new or "x")
    assert values(output) == [old if refused else new or "x", "end"]
