"""One segment, open for editing. Spans are [start, end) in characters of the Python strings."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, groupby, takewhile
from typing import NamedTuple

from ape.interactive.layout import Layout, Written
from ape.interactive.search import Input, Searcher
from ape.interactive.template import Fixed, Template, Words
from ape.interactive.word_matching import derivation_of_shared_words, spliced
from ape.search.nbest import Derivation, Span
from ape.text.draft import Draft
from ape.text.protected import is_protected, is_tag

_LIST_SIZE = 10
_SHOWN = 4
_LONGEST_PHRASE = 4
# One letter starts too many words to tell that the user means a later one.
_LETTERS_FOR_A_MOVE = 2

# An output, and how it was made if the search made it.
_Found = tuple[Written, Derivation | None]


class Move(NamedTuple):
    """The offer to bring `phrase` forward. It gives `text`, in which it ends at `cursor`."""

    phrase: str
    text: str
    cursor: int


class Completion(NamedTuple):
    text: str
    # Ways to go on, to be appended to the prefix. The first is how `text` goes on.
    phrases: tuple[str, ...]
    # The stretches of the MT that the prefix accounts for.
    covered: tuple[Span, ...]
    move: Move | None


class Revision(NamedTuple):
    text: str
    # Where the validated and typed text stands in it.
    fixed: tuple[Span, ...]


class Alternatives(NamedTuple):
    """What the word at `mt` can become, the best first."""

    mt: Span
    texts: tuple[str, ...]


class Session:
    """`first` is the suggestion before any typing. No call changes what a later one returns."""

    def __init__(self, searcher: Searcher, draft: Draft, guide: str, first: str) -> None:
        model = searcher.model
        self.first = first
        self._searcher, self._draft, self._tokeniser = searcher, draft, model.tokeniser
        self._input = Input.of(draft, tuple(model.tokeniser.words(guide)), model)
        self._first = Fixed.of(first, model.tokeniser)
        self._layout = Layout(self._first, model.spacing)

    def complete(self, prefix: str) -> Completion:
        """The best output that starts with `prefix`, which may end inside a word."""
        template = self._template(prefix)
        found = self._completions(prefix, template)
        best = next(found)
        phrases: list[str] = []
        for one in chain([best], found):
            phrase = self._next_phrase(one, len(prefix))
            if phrase.strip() and phrase not in phrases:
                phrases.append(phrase)
            if len(phrases) == _SHOWN:
                break
        move = self._move(template) if template.half_typed else None
        return Completion(best[0].text, tuple(phrases), self._covered(best, len(prefix)), move)

    def revise(
        self,
        text: str,
        validated: Sequence[Span],
        deleted: Sequence[Span] = (),
        typed: Span | None = None,
    ) -> Revision:
        """Rewrites what is neither validated nor deleted. `text` has the typed word in it."""
        template = Template.of_feedback(text, validated, deleted, typed, self._tokeniser)
        if shares := template.split(self._first.words):
            written = self._layout.write(template, shares)
        else:
            written, _ = next(self._search(template))
        return Revision(written.text, tuple(span for span in written.fixed if span[0] < span[1]))

    def alternatives(self, offset: int) -> Alternatives | None:
        """For the word of the MT that has this character, if one has."""
        for word, (start, end) in enumerate(self._mt_spans):
            if start <= offset < end:
                if self._input.is_searchable():
                    ranked = self._searcher.alternatives(self._input, word)
                else:
                    ranked = [self._input.words[word : word + 1]]
                texts = map(self._searcher.model.spacing.join, ranked[:_SHOWN])
                return Alternatives((start, end), tuple(texts))
        return None

    def _template(self, prefix: str) -> Template:
        whole = (*self._first.words, *self._input.words, *self._input.source)
        return Template.of_prefix(prefix, self._tokeniser, whole)

    def _completions(self, prefix: str, template: Template) -> Iterator[_Found]:
        """The best first. Lazy, since writing an output costs more than finding it."""
        if self.first.startswith(prefix):
            yield Written(*self._first, ((0, len(prefix)),)), None
        # After a space the user does not mean a comma, nor the end.
        typed = len(template.words) if prefix[-1:].isspace() and not template.half_typed else 0
        unlikely = []
        for found in self._search(template):
            words = found[0].words
            if typed and (len(words) == typed or not self._layout.gap(words, typed)):
                unlikely.append(found)
            else:
                yield found
        yield from unlikely

    def _search(self, template: Template) -> Iterator[_Found]:
        if not self._input.is_searchable(len(template.words)):
            yield self._layout.write(template, spliced(template, self._first.words)), None
            return
        outputs = self._searcher.outputs(self._input, template, _LIST_SIZE)
        for row, words in enumerate(outputs.texts):
            shares = template.split(words)
            assert shares is not None
            written = self._layout.write(template, shares)
            yield written, outputs.derivations[row] if written.words == words else None

    def _derive(self, words: Words) -> Derivation:
        if not self._input.is_searchable(len(words)):
            return derivation_of_shared_words(self._input.words, words)
        return self._searcher.outputs(self._input, Template.of_words(words), 1).derivations[0]

    def _derivation(self, written: Written, known: Derivation | None) -> Derivation:
        if known is not None:
            return known
        is_first = written.words == self._first.words
        return self._first_derivation if is_first else self._derive(written.words)

    @cached_property
    def _first_derivation(self) -> Derivation:
        return self._derive(self._first.words)

    @cached_property
    def _mt_spans(self) -> list[Span]:
        """A word that the glossary wrote in has the span of the term that it replaced."""
        spans = []
        terms, growth = self._draft.term_edits[::-1], 0
        for start, end in self._tokeniser.spans(self._draft.text):
            while terms and terms[-1].start + growth + len(terms[-1].new) <= start:
                growth += len(terms[-1].new) - len(terms.pop().old)
            in_term = terms and terms[-1].start + growth <= start
            spans.append(terms[-1][:2] if in_term else (start - growth, end - growth))
        return spans

    def _covered(self, found: _Found, cursor: int) -> tuple[Span, ...]:
        derivation, mt = self._derivation(*found), self._mt_spans
        is_fixed = [start < cursor for start, _ in found[0].spans]
        covered = {i for i, j in derivation.links if is_fixed[j]}
        for rule in derivation.all_rules():
            begin, end = rule.output
            # A rule that writes nothing goes with the word before it, or else the first.
            outputs = is_fixed[begin:end] or is_fixed[max(begin - 1, 0) :][:1]
            if outputs and all(outputs):
                covered.update(range(*rule.input))
        runs = (list(run) for key, run in groupby(range(len(mt)), covered.__contains__) if key)
        return tuple((mt[run[0]][0], mt[run[-1]][1]) for run in runs)

    def _phrase_end(self, found: _Found, word: int) -> int:
        """Where the smallest rule that writes this word ends, within the longest phrase shown."""
        outputs = [rule.output for rule in self._derivation(*found).all_rules()]
        end = min((end for begin, end in outputs if begin <= word < end), default=word + 1)
        return min(end, word + _LONGEST_PHRASE)

    def _next_phrase(self, found: _Found, cursor: int) -> str:
        text, _, spans, _ = found[0]
        word = next((at for at, (_, end) in enumerate(spans) if end > cursor), None)
        return "" if word is None else text[cursor : spans[self._phrase_end(found, word) - 1][1]]

    def _move(self, template: Template) -> Move | None:
        """Looks for the half-typed word further on in what was suggested before it was begun."""
        prefix, letters, here = template.parts[0], template.words[-1], len(template.words) - 1
        assert prefix is not None
        if len(letters) < _LETTERS_FOR_A_MOVE or self.first.startswith(prefix.text):
            return None
        before = prefix.text[: prefix.spans[-1][0]]
        found = next(self._completions(before, self._template(before)))
        words = found[0].words
        starts = (at for at in range(here, len(words)) if words[at].startswith(letters))
        begin = next(starts, here)
        if begin == here or (is_protected(words[begin]) and is_tag(words[begin])):
            return None
        # Marks and tags stay where they are.
        rest = takewhile(str.isalnum, words[begin + 1 : self._phrase_end(found, begin)])
        phrase = (words[begin], *rest)
        after = (*phrase[1:], *words[here:begin], *words[begin + len(phrase) :])
        moved = self._layout.write(template, [(*prefix.words[:-1], phrase[0]), after])
        cursor = moved.spans[here + len(phrase) - 1][1]
        return Move(moved.text[moved.spans[here][0] : cursor], moved.text, cursor)
