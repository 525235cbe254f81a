"""`PostEditor`: the one door for applying a model and for teaching it."""

import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from ape.adapt.contexts import Contexts
from ape.adapt.journal import Entry, Journal, journal_of
from ape.cores import available_cores
from ape.errors import ApeError, ApeWarning
from ape.model.corrector import Corrector
from ape.model.examples import SHOWN, Example, find_examples
from ape.model.listed_habits import listed_habits
from ape.model.loaded import Model
from ape.model.terms import glossary_of
from ape.patterns import rulebook
from ape.patterns.casebook import Case
from ape.patterns.rulebook import ListedRule, Reason, find_cases
from ape.patterns.switches import Switch, is_rule_id, rule_id
from ape.text.edits import Correction, Edit
from ape.text.glossary import TermFlag

if TYPE_CHECKING:
    from ape.processes import Workers

# Small enough that a batch's rules stay in the processor's cache while they are decoded.
_CHUNK = 64
_STREAMED_BATCH = 2048
# Each process has to fill its own memory of frequent rules, which pays only for so many.
_CHUNKS_A_WORKER = 3
_Alt = str | Sequence[str] | None


class PostEditor:
    """Corrects MT with a trained model. Several threads may use one at once."""

    def __init__(
        self, corrector: Corrector, threads: int, contexts: Contexts, context: str | None
    ) -> None:
        if context is not None:
            _check_text("context", context)
            if not context.strip():
                raise ApeError("A context needs a name. Leave it out for the default one.")
        self._corrector = corrector
        self._contexts = contexts
        self._context = context
        self._threads = threads
        self._expects_source = corrector.model.knowledge.has_sources
        self._has_warned_of_alts = corrector.system not in ("final", "combined")
        self._may_fork = False
        self._workers: tuple[Workers[..., list[Correction]], object] | None = None

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        *,
        system: str = "final",
        threads: int | None = None,
        min_confidence: float | None = None,
        glossary: str | os.PathLike[str] | None = None,
        termbase: str | os.PathLike[str] | None = None,
        context: str | None = "default",
    ) -> "PostEditor":
        """Opens the model folder at `path`.

        `system` is "phrase", "hiero", "combined" or "final". `min_confidence`, from 0 to 1,
        replaces the threshold that training chose. `glossary` and `termbase` are files whose terms
        join the model's own. `context` names whose learnt pairs count; with None, nobody's do.
        """
        if threads is not None and threads < 1:
            raise ApeError(f"The number of threads must be 1 or more, not {threads}.")
        if min_confidence is not None and not 0 <= min_confidence <= 1:
            raise ApeError(f"The minimum confidence must be from 0 to 1, not {min_confidence}.")
        if min_confidence is not None and system != "final":
            raise ApeError(
                "Only the system 'final' has confidences. Leave out the minimum, or the system."
            )
        model = Model.load(Path(path))
        if system not in model.system_names:
            raise ApeError(
                f"{path} has no system {system!r}. Choose from: {', '.join(model.system_names)}."
            )
        corrector = Corrector(model, system, glossary_of(model, glossary, termbase), min_confidence)
        contexts = Contexts(model, Journal(journal_of(Path(path))))
        return cls(corrector, threads or available_cores(), contexts, context)

    def in_context(self, context: str | None) -> "PostEditor":
        """The same model and settings for another customer or translator. Nothing is loaded."""
        return PostEditor(self._corrector, self._threads, self._contexts, context)

    def correct(self, mt: str, source: str | None = None, alt: _Alt = None) -> Correction:
        """`alt` is another engine's version, or those of several in the order of training."""
        return self._correct_batch([mt], [source], [alt])[0]

    def correct_many(
        self,
        mts: Iterable[str],
        sources: Iterable[str | None] | None = None,
        alts: Iterable[_Alt] | None = None,
    ) -> Iterator[Correction]:
        """Streams: reads some two thousand segments ahead, and keeps none."""
        if isinstance(mts, str) or isinstance(alts, str):
            raise TypeError("correct_many takes several segments; use correct for one")
        mts_left, sources_left = iter(mts), None if sources is None else iter(sources)
        alts_left = None if alts is None else iter(alts)
        while True:
            batch = list(islice(mts_left, _STREAMED_BATCH))
            given = None if sources_left is None else list(islice(sources_left, _STREAMED_BATCH))
            others = None if alts_left is None else list(islice(alts_left, _STREAMED_BATCH))
            if not batch and not given and not others:
                return
            yield from self._correct_batch(batch, given, others)

    def flags(self, correction: Correction, source: str | None = None) -> list[TermFlag]:
        """The terms that the corrected text still gets wrong: (message, start, end)."""
        return self._corrector.glossary.flags(correction.text, source)

    def examples(self, correction: Correction, edit: Edit) -> list[Example]:
        """Up to three learnt or training pairs in which one of the correction's edits was made.

        A learnt pair's `dump` is the journal, and its `line` the entry's id.
        """
        with self._contexts.reading(self._context) as journal:
            cases = find_cases(journal.habits, correction, edit)
        found = [Example(case.dump, case.line, case.mt, case.pe) for case in cases[:SHOWN]]
        if len(found) < SHOWN:
            places = {example[:2] for example in found}
            trained = find_examples(self._corrector.model, correction, edit)
            found += [example for example in trained if example[:2] not in places]
        return found[:SHOWN]

    def reason(self, correction: Correction, edit: Edit) -> Reason:
        """The id of an edit's rule, and a sentence that says why it was made."""
        with self._contexts.reading(self._context) as journal:
            return rulebook.reason(journal.habits, correction, edit)

    def rules(self, search: str | None = None, limit: int | None = None) -> list[ListedRule]:
        """What the model and this context's journal would change, the most useful first."""
        with self._contexts.reading(self._context) as journal:
            rules = rulebook.rules(listed_habits(journal))
        wanted = (search or "").casefold()
        return [
            rule
            for rule in rules
            if any(wanted in text.casefold() for text in (rule.old, rule.new))
            or wanted in (rule.id, rule.kind)
        ][:limit]

    def conflicts(self) -> list[list[ListedRule]]:
        """The wordings that post-editors have corrected in more ways than one."""
        with self._contexts.reading(self._context) as journal:
            return rulebook.conflicts(listed_habits(journal))

    def switch(self, rule: str, switch: Switch) -> None:
        """Sets a rule, by its id, to "on", "off" or "always", for this context."""
        if not is_rule_id(rule):
            raise ApeError(f"{rule!r} is not the id of a rule. `ape rules` lists them.")
        with self._contexts.reading(self._context) as journal:
            wording = (
                ("", "") if switch == "on" else rulebook.wording_of(listed_habits(journal), rule)
            )
        self._switch(rule, switch, *wording)

    def switch_edit(self, old: str, new: str, switch: Switch) -> str:
        """Likewise, for the rule of any edit. Returns its id."""
        for name, text in (("old text", old), ("new text", new)):
            _check_text(name, text)
        rule = rule_id(old, new, self._corrector.model.language)
        self._switch(rule, switch, old, new)
        return rule

    def _switch(self, rule: str, switch: Switch, old: str, new: str) -> None:
        if switch not in get_args(Switch):
            raise ApeError(f"A rule can be set to 'on', 'off' or 'always', not to {switch!r}.")
        if switch == "always" and not old.strip():
            raise ApeError(
                f"The rule {rule} replaces no known text, so it cannot hold without its condition. "
                "Leave it on, or switch it off."
            )
        self._contexts.journal.switch(self._named_context(), rule, switch, old, new)

    def learn(self, mt: str, post_edit: str, source: str | None = None) -> int:
        """Learns from one post-edit of raw MT. Returns its entry's id once that is on disk."""
        for name, text in (("MT", mt), ("post-edit", post_edit), ("source", source or "")):
            _check_text(name, text)
        return self._contexts.learn(self._named_context(), self._corrector, mt, post_edit, source)

    def withdraw(self, entry: int) -> None:
        """Forgets an entry of this context, and erases its text."""
        self._contexts.journal.withdraw(self._named_context(), entry)

    def learnt(self) -> list[Entry]:
        """This context's entries, the oldest first: (id, mt, post_edit, source)."""
        return [] if self._context is None else self._contexts.journal.entries(self._context)

    def export(self, path: str | os.PathLike[str]) -> int:
        """Writes this context's entries as a JSON Lines dump. Returns their number."""
        from ape.adapt.export import write_dump

        entries = self.learnt()
        write_dump(entries, Path(path))
        return len(entries)

    def _correct_batch(
        self, mts: Sequence[str], sources: Sequence[str | None] | None, alts: Sequence[_Alt] | None
    ) -> list[Correction]:
        given = [None] * len(mts) if sources is None else sources
        if len(given) != len(mts):
            raise ApeError("The MT segments and their sources differ in number. Give one each.")
        if self._expects_source and None in given:
            self._expects_source = False
            message = "This model corrects more when it is also given the source text."
            warnings.warn(message, ApeWarning, stacklevel=2)

        versions = self._versions([None] * len(mts) if alts is None else alts, len(mts))

        def correct_from(start: int) -> list[Correction]:
            rows = slice(start, start + _CHUNK)
            with self._contexts.reading(self._context) as journal:
                # Workers know the journal only as it was when they were forked.
                if self._workers and self._workers[1] == self._contexts.state(self._context):
                    return self._workers[0](mts[rows], given[rows], versions[rows])
                return self._corrector.correct(mts[rows], given[rows], journal, versions[rows])

        starts = range(0, len(mts), _CHUNK)
        if self._threads == 1 or len(starts) < 2:
            return list(chain.from_iterable(map(correct_from, starts)))
        done: list[Correction] = []
        if self._may_fork and len(starts) >= 2 * _CHUNKS_A_WORKER:
            # The workers inherit all that the first chunk has loaded.
            done, starts, self._may_fork = correct_from(0), starts[1:], False
            self._fork(min(self._threads, (len(starts) + 1) // _CHUNKS_A_WORKER))
        # The native core releases the GIL, so one chunk's Python hides behind another's search.
        with ThreadPoolExecutor(self._threads) as pool:
            return [*done, *chain.from_iterable(pool.map(correct_from, starts))]

    def _fork(self, count: int) -> None:
        from ape.processes import Workers

        with self._contexts.reading(self._context) as journal, suppress(OSError):

            def correct(
                mts: Sequence[str], sources: Sequence[str | None], alts: Sequence[Sequence[str]]
            ) -> list[Correction]:
                return self._corrector.correct(mts, sources, journal, alts)

            self._workers = Workers(correct, count), self._contexts.state(self._context)

    def _versions(self, alts: Sequence[_Alt], segments: int) -> list[Sequence[str]]:
        if len(alts) != segments:
            raise ApeError("The MT segments and their alts differ in number. Give one each.")
        versions = [[alt] if isinstance(alt, str) else alt or () for alt in alts]
        known, counts = len(self._corrector.model.systems.alts), set(map(len, versions))
        if counts - {known} and not self._has_warned_of_alts:
            self._has_warned_of_alts = True
            message = (
                f"This model has learnt from {known} other engine(s), so further ones are ignored."
                if max(counts) > known
                else "This model corrects more when it is also given another engine's output "
                f"(--alt). It has learnt from {known}."
            )
            warnings.warn(message, ApeWarning, stacklevel=3)
        return versions

    def _named_context(self) -> str:
        if self._context is None:
            raise ApeError("This post-editor was loaded without a context. Name one to learn.")
        return self._context


@contextmanager
def in_processes(editor: PostEditor) -> Iterator[None]:
    """Lets it fork for a large batch, which a library must not do to its caller. Not public."""
    # An encoder's threads would not survive a fork.
    has_encoder = "encoder" in editor._corrector.model.facts.get("final", {})
    editor._may_fork = sys.platform == "linux" and not has_encoder
    try:
        yield
    finally:
        if editor._workers:
            editor._workers[0].close()
        editor._may_fork, editor._workers = False, None


def static_corrector(editor: PostEditor) -> Corrector:
    """The model as it was trained, for the parts of ape that build on it. Not public."""
    return editor._corrector


def static_editor(model: Model, system: str, threads: int) -> PostEditor:
    """Several may share one model, and the rules that it remembers. Not public."""
    corrector = Corrector(model, system, glossary_of(model, None, None))
    return PostEditor(corrector, threads, Contexts(model, Journal(journal_of(model.folder))), None)


def known_cases(editor: PostEditor) -> list[Case]:
    """The last training pairs, and the context's learnt ones. Not public."""
    with editor._contexts.reading(editor._context) as journal:
        return list(listed_habits(journal).book.cases)


def _check_text(name: str, text: str) -> None:
    if not isinstance(text, str):
        raise TypeError(f"the {name} must be a string, not {type(text).__name__}")
    try:
        text.encode()
    except UnicodeEncodeError:
        raise ApeError(f"The {name} holds half of a surrogate pair. Check its encoding.") from None
