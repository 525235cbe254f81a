"""Passes the segments of an input through a corrector, and gives the same format back."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, islice, repeat

from ape.corpus.document import InputFile, Refusals, Segment, UnwritableError
from ape.corpus.encoding import REMEDY
from ape.corpus.formats import open_document
from ape.corpus.formats.text import spell_line
from ape.corpus.inputs import BATCH, InputStream
from ape.corpus.lines import unequal_files
from ape.errors import ApeError, ApeWarning

Corrector = Callable[[list[Segment]], list[str]]

_UNDECODED = re.compile("[\ud800-\udfff]")


def rewrite(
    stream: InputStream, correct: Corrector, sources: InputStream | None = None
) -> Iterator[bytes]:
    """The output: plain text batch by batch, any other format at once."""
    if stream.kind == "text":
        return _rewrite_lines(stream, correct, sources)
    if sources:
        raise ApeError(f"{stream.name} has its own place for sources. --src is for plain text.")
    document = open_document(InputFile(stream.name, stream.read(), stream.location))
    segments = document.segments
    if not segments:
        warnings.warn(
            f"{stream.name}: there is nothing to edit. Empty, confirmed and locked segments are "
            "left alone.",
            ApeWarning,
            stacklevel=2,
        )
    batches = (segments[start : start + BATCH] for start in range(0, len(segments), BATCH))
    return iter([document.write([text for batch in batches for text in correct(batch)])])


def _rewrite_lines(
    stream: InputStream, correct: Corrector, sources: InputStream | None
) -> Iterator[bytes]:
    stream.find_encoding()
    source_lines = _source_lines(stream, sources) if sources else repeat(None)
    refusals = Refusals(stream.name)
    mark, done, source_count = stream.encoding.mark, 0, 0
    batches = stream.batches()
    for lines in batches:
        texts = [line.rstrip("\r\n") for line in lines]
        if _UNDECODED.search("".join(texts)):
            for i in (i for i, text in enumerate(texts) if _UNDECODED.search(text)):
                texts[i] = ""
                refusals.add(done + i + 1, f"it is not valid {stream.encoding.codec}: {REMEDY}")
        batch_sources = list(islice(source_lines, len(lines)))
        source_count += len(batch_sources)
        if sources and "".join(texts[len(batch_sources) :]).strip():
            count = done + len(lines) + sum(map(len, batches))
            raise unequal_files(stream.name, count, sources.name, source_count)
        batch_sources += [None] * (len(lines) - len(batch_sources))
        numbers = range(done + 1, done + len(lines) + 1)
        segments = list(map(Segment, map(str, numbers), numbers, batch_sources, texts))
        for i, (old, new) in enumerate(zip(texts, correct(segments), strict=True)):
            try:
                if old and new != old:
                    lines[i] = (
                        spell_line(stream.encoding, stream.line_end, new) + lines[i][len(old) :]
                    )
            except UnwritableError as error:
                refusals.add(numbers[i], error.reason)
        yield mark + "".join(lines).encode(stream.encoding.codec, stream.errors)
        mark, done = b"", done + len(lines)
    if sources:
        left = Counter(bool(line and line.strip()) for line in source_lines)
        if left[True]:
            raise unequal_files(stream.name, done, sources.name, done + left.total())
    yield mark
    refusals.warn()


def _source_lines(stream: InputStream, sources: InputStream) -> Iterator[str | None]:
    sources.find_encoding()
    if stream.is_file and sources.is_file:
        (count, filled), (source_count, source_filled) = stream.count_lines(), sources.count_lines()
        if max(filled, source_filled) > min(count, source_count):
            raise unequal_files(stream.name, count, sources.name, source_count)
    lines = chain.from_iterable(sources.batches())
    return (_UNDECODED.sub("\ufffd", line.rstrip("\r\n")) for line in lines)
