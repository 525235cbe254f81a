"""`ape learn`: teaches a model further post-edits without retraining it."""

import sys
import warnings
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ape.errors import ApeWarning

if TYPE_CHECKING:
    from ape.editor import PostEditor


def learn(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="The folder that training wrote.")],
    corpus: Annotated[
        str | None,
        typer.Argument(metavar="CORPUS", help="MT and its post-edits, as for training."),
    ] = None,
    context: Annotated[
        str, typer.Option(metavar="NAME", help="A customer or translator, kept apart from others.")
    ] = "default",
    lang: Annotated[
        str | None,
        typer.Option(
            metavar="CODE", help="The language to learn, if not the model's. Starts a new MODEL."
        ),
    ] = None,
    withdraw: Annotated[
        list[int] | None, typer.Option(metavar="ID", help="Forget this entry of an export.")
    ] = None,
    export: Annotated[
        Path | None,
        typer.Option(metavar="FILE.jsonl", help="Write the learnt pairs as a dump for training."),
    ] = None,
) -> None:
    """Learn from post-edits at once, without retraining. They are kept in MODEL.journal.

    Examples:

        ape learn model today.csv

        ape learn model job.xlf --context acme

        ape learn model mt=engine/es.json,pe=reviewed/es.json,src=en.json

        ape learn model --export dumps/learnt.jsonl
    """
    from ape.editor import PostEditor

    if corpus is None and not withdraw and export is None:
        raise typer.BadParameter("give a CORPUS, --withdraw or --export.")
    if corpus is not None and lang and not model.exists():
        from ape.cli.language import checked_language
        from ape.model.empty import ensure_model

        ensure_model(model, checked_language(lang))
        print(f"{model} is a new, empty model for {lang!r}.", file=sys.stderr)
    editor = PostEditor.load(model, context=context)
    for entry in dict.fromkeys(withdraw or ()):
        editor.withdraw(entry)
        print(f"Entry {entry} is withdrawn.", file=sys.stderr)
    if corpus is not None:
        _learn_corpus(editor, corpus, lang)
    if export is not None:
        print(f"{editor.export(export):,} pair(s) written to {export}.", file=sys.stderr)


def _learn_corpus(editor: "PostEditor", corpus: str, lang: str | None) -> None:
    from ape.corpus.language_check import other_language
    from ape.corpus.read import ReadOptions, find_corpora, read_corpus
    from ape.editor import static_corrector

    model = static_corrector(editor).model
    options = ReadOptions(
        lang or model.language, source_lang=None if lang else model.source_language
    )
    pairs = [pair for one in find_corpora(corpus) for pair in read_corpus(one, options)]
    if options.lang and (found := other_language([pair.pe for pair in pairs], options.lang)):
        message = f"{corpus} looks like language {found!r}, but the model is for {options.lang!r}."
        warnings.warn(message, ApeWarning, stacklevel=1)
    # So that a run that was cut short can be repeated, and no pair counts twice.
    known = Counter(entry[1:] for entry in editor.learnt())
    outcomes: Counter[str] = Counter(learnt=0)
    for number, (mt, post_edit, source, *_) in enumerate(pairs):
        if not mt.strip() or not post_edit.strip():
            outcomes["skipped for an empty side"] += 1
        elif known[mt, post_edit, source]:
            known[mt, post_edit, source] -= 1
            outcomes["learnt before"] += 1
        else:
            editor.learn(mt, post_edit, source)
            outcomes["learnt"] += 1
        if number % 50 == 0 and sys.stderr.isatty():
            print(f"\x1b[K{number:,} of {len(pairs):,} pairs", end="\r", file=sys.stderr)
    summary = ", ".join(f"{count:,} {outcome}" for outcome, count in outcomes.items())
    print(f"{len(pairs):,} pair(s): {summary}.", file=sys.stderr)
