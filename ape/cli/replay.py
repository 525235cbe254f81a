"""`ape replay`: says whether ape would have helped, from the user's own post-edits."""

import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Option

from ape.errors import ApeError, ApeWarning

if TYPE_CHECKING:
    from ape.corpus.pair import Pair
    from ape.editor import PostEditor
    from ape.text.edits import Correction

# Some repeats are natural. More suggest that the model was trained on the dump.
_MOST_KNOWN_SHARE = 0.3


def replay(
    corpora: Annotated[
        list[str], Argument(metavar="CORPUS", help="MT and its post-edits, the oldest first.")
    ],
    lang: Annotated[
        str | None, Option(metavar="CODE", help="The language of the post-edits.")
    ] = None,
    model: Annotated[
        Path | None,
        Option("--model", metavar="MODEL", help="Start from this model, not from nothing."),
    ] = None,
    json: Annotated[bool, Option("--json", help="Print JSON instead of text.")] = False,
    html: Annotated[
        Path | None, Option(metavar="FILE", help="Also write a page with the curve over time.")
    ] = None,
) -> None:
    """Find out how much work ape would have saved on your own post-edits. No model is changed.

    Examples:

        ape replay march.xlf april.xlf --lang de --html replay.html

        ape replay new.csv --model model
    """
    from tempfile import TemporaryDirectory

    from ape.corpus.output import check_not_an_input, open_output
    from ape.corpus.read import ReadOptions, corpus_files, find_corpora, read_corpus
    from ape.editor import PostEditor
    from ape.model.empty import ensure_model
    from ape.model.loaded import Model
    from ape.report.replay import Replay

    if model is None and lang is None:
        raise BadParameter("give --lang, or a --model to start from.")
    names = [name for corpus in corpora for name in find_corpora(corpus)]
    if html:
        check_not_an_input(html, [file for name in names for file in corpus_files(name)])
    known = Model.load(model).language if model else None
    pairs = [pair for name in names for pair in read_corpus(name, ReadOptions(lang or known))]
    pairs = [pair for pair in pairs if pair.mt.strip() and pair.pe.strip()]
    if not pairs:
        raise ApeError(f"{', '.join(names)}: no segment has both an MT and a post-edit.")
    with TemporaryDirectory(prefix="ape-replay-") as folder:
        # The journal is made beside the link, so the model's own is neither read nor written.
        start = Path(folder, "model")
        if model:
            _warn_if_trained_on(model, pairs)
            start.symlink_to(model.resolve())
        else:
            ensure_model(start, lang)
        corrections = _correct_and_learn(PostEditor.load(start, threads=1), pairs)
    result = Replay.of(corrections, [pair.pe for pair in pairs])
    print(result.to_json() if json else result.to_text())
    if html:
        from ape.report.page import replay_page

        with open_output(html) as file:
            file.write(replay_page(result).encode())


def _correct_and_learn(editor: "PostEditor", pairs: "list[Pair]") -> "list[Correction]":
    corrections, shown = [], sys.stderr.isatty()
    for number, pair in enumerate(pairs):
        if shown and number % 20 == 0:
            print(f"\x1b[K{number:,} of {len(pairs):,} segments", end="\r", file=sys.stderr)
        corrections.append(editor.correct(pair.mt, pair.source, pair.alts or None))
        editor.learn(pair.mt, pair.pe, pair.source)
    print("\x1b[K" * shown, end="", file=sys.stderr)
    return corrections


def _warn_if_trained_on(model: Path, pairs: "list[Pair]") -> None:
    from ape.stages.outputs import unseen_by

    seen = len(pairs) - len(unseen_by(model, pairs))
    if seen > _MOST_KNOWN_SHARE * len(pairs):
        warnings.warn(
            f"{model} was trained on {seen:,} of these {len(pairs):,} pairs, so the result is too "
            "good. Leave out --model, or replay newer post-edits.",
            ApeWarning,
            stacklevel=1,
        )
