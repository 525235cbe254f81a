"""Passes the segments of an input through a corrector, and gives the same format back."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, repeat

from ape.corpus.document import Document, Refusals, Segment, Skip, UnwritableError
from ape.corpus.encoding import REMEDY
from ape.corpus.formats import open_document
from ape.corpus.formats.text import spell_line
from ape.corpus.inputs import BATCH, InputStream
from ape.corpus.language_check import SAMPLE, other_language
from ape.corpus.languages import is_declared
from ape.corpus.limits import LengthLimit
from ape.corpus.lines import unequal_files
from ape.corpus.scope import Scope, check_one_language
from ape.errors import ApeWarning

_UNDECODED = re.compile("[\ud800-\udfff]")
_OVER_LIMIT = "held back by a length limit"
_UNWRITABLE = "with a correction that could not be written"


@dataclass
class SegmentCounts:
    """Every segment that was seen is changed, skipped, or left as it was by the corrector."""

    seen: int = 0
    changed: int = 0
    skipped: Counter[str] = field(default_factory=Counter)

    def skip(self, reason: str, count: int) -> None:
        """For segments that never reach the corrector."""
        self.seen += count
        self.skipped[reason] += count

    def __str__(self) -> str:
        skipped = +self.skipped
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.most_common())
        return (
            f"{self.seen:,} segment{'s' * (self.seen != 1)} seen, {self.changed:,} changed, "
            f"{skipped.total():,} skipped{reasons and f' ({reasons})'}"
        )


@dataclass
class Rewriter:
    """`correct` is also told the file's name, and `on_change` each change that can be written."""

    correct: Callable[[list[Segment], str], list[str]]
    scope: Scope = field(default_factory=Scope)
    on_change: Callable[[str, Segment, str], None] = lambda *_: None
    tally: SegmentCounts = field(default_factory=SegmentCounts)

    def rewrite(self, stream: InputStream, sources: InputStream | None = None) -> Iterator[bytes]:
        """The output: plain text batch by batch, any other format at once."""
        if stream.kind == "text":
            return self._rewrite_lines(stream, sources)
        document = open_document(stream.whole(), self.scope, sources.whole() if sources else None)
        if not document.slots and not document.skipped:
            warnings.warn(f"{stream.name}: there is nothing to edit.", ApeWarning, stacklevel=2)
        undeclared = [s.segment.text for s in document.slots if not is_declared(s.language)]
        self._check_language(stream, undeclared)
        return iter([self.rewrite_document(document)])

    def rewrite_document(self, document: Document) -> bytes:
        file, segments = document.file, document.segments
        if not self.scope.languages.target and not file.location.lang:
            check_one_language(file.name, (slot.language for slot in document.slots))
        batches = (segments[start : start + BATCH] for start in range(0, len(segments), BATCH))
        texts = [text for batch in batches for text in self.correct(batch, file.name)]
        spelt = document.spell(texts)
        self.tally.seen += len(segments)
        self.tally.skipped[_UNWRITABLE] += sum(
            s.text != t for s, t in zip(segments, texts, strict=True)
        ) - len(spelt)
        for reason, count in document.skipped.items():
            self.tally.skip(reason, count)
        grown: Counter[LengthLimit] = Counter()
        for index in list(spelt):
            segment, limits = segments[index], document.slots[index].limits
            growth = {limit: limit.growth(segment.text, texts[index]) for limit in limits}
            if all(limit.allows(grown[limit] + growth[limit]) for limit in limits):
                grown.update(growth)
                self._changed(file.name, segment, texts[index])
            else:
                del spelt[index]
                self.tally.skipped[_OVER_LIMIT] += 1
        return document.patched(spelt, {})

    def _changed(self, name: str, segment: Segment, text: str) -> None:
        self.tally.changed += 1
        self.on_change(name, segment, text)

    def _check_language(self, stream: InputStream, texts: Sequence[str]) -> None:
        lang = None if stream.location.lang else self.scope.languages.target
        if (
            lang
            and not self.scope.is_familiar(texts[:: len(texts) // SAMPLE + 1])
            and (found := other_language(texts, lang))
        ):
            message = f"{stream.name} looks like language {found!r}, but the model is for {lang!r}."
            warnings.warn(message, ApeWarning, stacklevel=3)

    def _rewrite_lines(self, stream: InputStream, sources: InputStream | None) -> Iterator[bytes]:
        stream.find_encoding()
        source_lines = lines_beside(stream, sources) if sources else repeat(None)
        refusals = Refusals(stream.name)
        mark, done, source_count = stream.encoding.mark, 0, 0
        sample: list[str] = []
        batches = stream.batches()
        for lines in batches:
            texts = [line.rstrip("\r\n") for line in lines]
            self.tally.seen += len(texts)
            self.tally.skipped[Skip.EMPTY] += texts.count("")
            if _UNDECODED.search("".join(texts)):
                for i in (i for i, text in enumerate(texts) if _UNDECODED.search(text)):
                    texts[i] = ""
                    refusals.add(done + i + 1, f"it is not valid {stream.encoding.codec}: {REMEDY}")
                    self.tally.skipped["not readable"] += 1
            if len(sample) < SAMPLE and len(sample := sample + texts) >= SAMPLE:
                self._check_language(stream, sample)
            batch_sources = list(islice(source_lines, len(lines)))
            source_count += len(batch_sources)
            if sources and "".join(texts[len(batch_sources) :]).strip():
                count = done + len(lines) + sum(map(len, batches))
                raise unequal_files(stream.name, count, sources.name, source_count)
            batch_sources += [None] * (len(lines) - len(batch_sources))
            numbers = range(done + 1, done + len(lines) + 1)
            segments = list(map(Segment, map(str, numbers), numbers, batch_sources, texts))
            for i, (old, new) in enumerate(
                zip(texts, self.correct(segments, stream.name), strict=True)
            ):
                try:
                    if old and new != old:
                        spelt = spell_line(stream.encoding, stream.line_end, new)
                        lines[i] = spelt + lines[i][len(old) :]
                        self._changed(stream.name, segments[i], new)
                except UnwritableError as error:
                    refusals.add(numbers[i], error.reason)
                    self.tally.skipped[_UNWRITABLE] += 1
            yield mark + "".join(lines).encode(stream.encoding.codec, stream.errors)
            mark, done = b"", done + len(lines)
        if sources:
            left = Counter(bool(line and line.strip()) for line in source_lines)
            if left[True]:
                raise unequal_files(stream.name, done, sources.name, done + left.total())
        yield mark
        refusals.warn()
        if len(sample) < SAMPLE:
            self._check_language(stream, sample)


def lines_beside(stream: InputStream, sources: InputStream) -> Iterator[str | None]:
    """The lines of a text that is parallel to `stream`. Files are counted first."""
    sources.find_encoding()
    if stream.is_file and sources.is_file:
        (count, filled), (source_count, source_filled) = stream.count_lines(), sources.count_lines()
        if max(filled, source_filled) > min(count, source_count):
            raise unequal_files(stream.name, count, sources.name, source_count)
    lines = chain.from_iterable(sources.batches())
    return (_UNDECODED.sub("\ufffd", line.rstrip("\r\n")) for line in lines)
