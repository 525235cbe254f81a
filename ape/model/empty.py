"""A model that has learnt nothing, for a translator who starts without a corpus."""

from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ape.combine.network import first_network_weights
from ape.errors import ApeError
from ape.gate.choice import Calibration, Policy, Selection
from ape.gate.fitting import fit_judge, fit_sieve
from ape.model import PROVENANCE
from ape.model.bundle import bundle
from ape.model.corpus import TrainingCorpus
from ape.model.parts import Parts
from ape.model.settings import LanguageModelSettings, RuleSettings, SearchSettings
from ape.model.store import MANIFEST
from ape.model.training import train_language_model, train_rules
from ape.model.tuning import first_decoder_weights
from ape.ragged import Ragged
from ape.rules.counting import AlignedPairs
from ape.search.batch import DECODERS
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import Vocabulary


def ensure_model(path: Path, language: str | None) -> None:
    """Makes one if a language is given and nothing is there."""
    if language is None or path.exists() or path.is_symlink():
        return
    nothing = Ragged.of([])
    corpus = TrainingCorpus(
        Tokeniser(),
        Vocabulary(),
        AlignedPairs(*[nothing] * 6),
        nothing,
        np.zeros(0, np.uint16),
        [],
        np.zeros((0, 2), np.uint32),
        [],
        language,
    )
    search = SearchSettings()
    arrays, final = fit_judge(fit_sieve([], 0, 1), [], 0, 1).to_store()
    final["policy"] = asdict(Policy(Selection(1, 0), Calibration(1, 0), False, True))
    weights = dict.fromkeys(DECODERS, first_decoder_weights(search))
    weights["combined"] = first_network_weights(["mt", *DECODERS], search.class_lm)
    facts = {name: {"weights": own} for name, own in weights.items()}
    parts = [
        train_language_model(corpus, LanguageModelSettings(), 1),
        train_rules(corpus, RuleSettings(), 1),
        Parts(arrays, {"search": asdict(search), **facts, "final": final}),
    ]
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=f".{path.name}.", dir=path.parent) as work:
            folders = [Path(work, str(number)) for number in range(len(parts))]
            for part, folder in zip(parts, folders, strict=True):
                part.save(folder)
            bundle(corpus, folders, [], made := Path(work, "model"))
            # Training replaces only a folder that has this.
            (made / PROVENANCE).write_text('{"format_version": 1, "dumps": {}}')
            made.rename(path)
    except OSError as error:
        # Another process may have been quicker.
        if not (path / MANIFEST).exists():
            raise ApeError(
                f"{path} cannot be made ({error.strerror}). Choose a folder that you can write to."
            ) from error
