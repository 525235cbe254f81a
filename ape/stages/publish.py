"""Puts the new model in the place of the current one, unless it is worse on dev."""

import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ape.stages.job import RECORD
from ape.stages.pairs import load_pairs
from ape.stages.provenance import is_sound, removed_dumps
from ape.stages.swap import is_same_model, previous_of, replace_model


class Decision(NamedTuple):
    replace: bool
    reason: str = ""


def run(
    bundle: Path,
    report: Path,
    partition: Path,
    model: Path,
    dumps: list[Path],
    threads: int,
    out: Path,
) -> None:
    candidate, model = bundle.absolute() / "model", model.resolve()
    decision = _decide(candidate, model, partition, threads)
    lines = [decision.reason] if decision.reason else []
    if decision.replace:
        replace_model(candidate, model)
        lines.append(f"Model:    {model}")
        if previous_of(model).exists():
            lines.append(f"Previous: {previous_of(model)}")
    else:
        lines += [f"Model:    {model} (as it was)", f"Rejected: {candidate}"]
    lines.append(f"Report:   {report.absolute() / 'report.html'}")
    _forget_others(dumps)
    text = "\n".join([(report / "summary.txt").read_text("utf-8"), *lines, ""])
    (out / "summary.txt").write_text(text, "utf-8", "surrogateescape")


def _decide(candidate: Path, model: Path, partition: Path, threads: int) -> Decision:
    if not model.is_dir() or not any(model.iterdir()) or is_same_model(candidate, model):
        return Decision(True)
    if not is_sound(model):
        return Decision(True, "The current model was damaged, so the new one replaces it.")
    before, after = _dev_scores([model, candidate], partition, threads)
    scores = f"TER on dev is {after:.2f} with the new model and {before:.2f} with the current one."
    if removed := removed_dumps(model, candidate):
        return Decision(
            True,
            f"{scores} It is replaced in any case, since it has learnt from {', '.join(removed)}.",
        )
    if after > before:
        return Decision(False, f"{scores} The current one stays.")
    return Decision(True, f"{scores} The new one replaces it.")


def _dev_scores(models: Iterable[Path], partition: Path, threads: int) -> list[float]:
    # A first run has nothing to compare, and is spared these imports.
    from ape.metrics.scoring import Scoring
    from ape.metrics.ter import corpus_ter
    from ape.stages.outputs import corrected

    dev = load_pairs(partition / "dev")
    post_edits = [pair.pe for pair in dev]
    scoring = Scoring(post_edits, None)
    outputs = (corrected(model, "final", dev, threads) for model in models)
    return [corpus_ter(scoring.statistics(output, post_edits)["TER"]) for output in outputs]


def _forget_others(dumps: list[Path]) -> None:
    """Deletes the text of removed dumps from the work folder."""
    for folder in set(dumps[0].parent.iterdir()) - set(dumps):
        # `results` may be a folder in which the user also keeps dumps.
        if (folder / "read" / RECORD).exists():
            shutil.rmtree(folder)
