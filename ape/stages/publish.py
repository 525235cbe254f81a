"""The jobs that write the model and put it in place."""

import shutil
from pathlib import Path
from typing import NamedTuple

from ape.model import PROVENANCE
from ape.stages.job import RECORD
from ape.stages.pairs import load_pairs
from ape.stages.provenance import is_sound, removed_dumps
from ape.stages.swap import is_same_model, previous_of, replace_model


def bundle(
    corpus: Path, parts: list[Path], partition: Path, glossary: Path | None, threads: int, out: Path
) -> None:
    """Joins the parts into a model folder."""
    from ape.corpus.glossary import TermList, read_terms
    from ape.model.bundle import bundle as write_bundle
    from ape.model.corpus import TrainingCorpus

    trained, terms = TrainingCorpus.load(corpus), TermList([], [], None)
    if glossary:
        terms = read_terms(glossary, trained.source_language, trained.language)
    write_bundle(trained, parts, terms.rows, out / "model", terms.concepts, threads)
    shutil.copyfile(partition / PROVENANCE, out / "model" / PROVENANCE)


class Decision(NamedTuple):
    replace: bool
    reason: str = ""


def publish(
    bundle: Path,
    report: Path,
    partition: Path,
    model: Path,
    dumps: list[Path],
    threads: int,
    out: Path,
) -> None:
    """Puts the new model in the place of the current one, unless it is worse on dev."""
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
    # A first run has nothing to compare, and is spared these imports.
    from ape.stages.outputs import percent_saved, unseen_by

    if dev := unseen_by(model, load_pairs(partition / "dev")):
        before, after = (percent_saved(folder, dev, threads) for folder in (model, candidate))
        is_worse = after < before
        found = (
            f"On dev the new model saves {after:.1f}% of the work, the current one {before:.1f}%."
        )
    else:
        is_worse, found = False, "Dev has no segment that is new to the current model."
    if removed := removed_dumps(model, candidate):
        reason = f"It is replaced in any case, since it has learnt from {', '.join(removed)}."
        return Decision(True, f"{found} {reason}")
    if is_worse:
        remedy = f"To take the new one all the same, move {model} away and run again."
        return Decision(False, f"{found} The current one stays.\n{remedy}")
    return Decision(True, f"{found} The new one replaces it.")


def _forget_others(dumps: list[Path]) -> None:
    """Deletes the text of removed dumps from the work folder."""
    for folder in set(dumps[0].parent.iterdir()) - set(dumps):
        # `results` may be a folder in which the user also keeps dumps.
        if (folder / "read" / RECORD).exists():
            shutil.rmtree(folder)
