"""What the Snakefile needs to know: which dumps there are, and which of them form the basis.

The basis is the set of dumps on which the split, the tokeniser and the aligners were fixed. Later
dumps reuse those, which is why adding one leaves the jobs of the others untouched.
"""

import json
import shutil
import time
import warnings
from collections.abc import Iterable
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ape.corpus.location import Location
from ape.errors import ApeError
from ape.neural.extra import check_can_train
from ape.stages.provenance import is_sound
from ape.stages.swap import check_replaceable
from ape.workflow.config import Config
from ape.workflow.dumps import DumpFiles, file_digest, find_dumps, short_names

# Aligners that have seen less than this share of the text are trained again.
_LEAST_BASIS_SHARE = 0.25


class Plan:
    def __init__(self, config: Config, imported: bool = False) -> None:
        """`imported` is for a `module`, whose corpus may come from the importing workflow."""
        self.config = config
        self._made = time.time()
        self.results = config.results.rstrip("/")
        if {"{", "}"} & set(self.results):
            raise ApeError(f"{self.results}: Snakemake cannot write to a folder with braces.")
        self.model = Path(config.model or f"{self.results}/model")
        check_replaceable(self.model)
        self.made_by_rules = imported or not config.corpus
        named = {"train": config.corpus, "dev": config.dev, "test": config.test}
        if not config.corpus:
            named |= {part: [self._downloaded(part)] for part in named if part in config.download}
        found = {part: find_dumps(named[part], self.made_by_rules) for part in named}
        self.given = {part: found[part] for part in ("dev", "test") if found[part]}
        if config.join and len(self.given) < 2:
            raise ApeError("'join' holds outputs for dev and test, so both sets must be given.")
        # A folder of dumps may hold dev and test as well.
        given_files = {_resolved(dump) for dumps in self.given.values() for dump in dumps}
        train = [dump for dump in found["train"] if _resolved(dump) not in given_files]
        self.dumps = {dump.folder: dump for dump in train or found["train"]}
        self.names = dict(zip(self.dumps, short_names(list(self.dumps.values())), strict=True))
        texts = [
            DumpFiles(name, (Location.parse(name).path or Path(name),))
            for name in config.monolingual
        ]
        self.monolingual = {text.folder: text for text in texts}
        for key, name in self._other_files():
            if not imported and not Path(name).exists():
                raise ApeError(f"{name}: no such file. It is named by '{key}'.")
        if config.glossary and Path(config.glossary).exists():
            _check_glossary(config.glossary, config.lang)
        if config.neural.enabled:
            check_can_train()
        self.basis = self._basis()

    def _downloaded(self, part: str) -> str:
        prefix = f"{self.results}/download/{part}/corpus"
        return ",".join(f"{side}={prefix}.{side}" for side in ("src", "mt", "pe"))

    def _other_files(self) -> list[tuple[str, str]]:
        config = self.config
        files = [
            *(("monolingual", str(text.files[0])) for text in self.monolingual.values()),
            *(("join", name) for name in self.joining_files()),
            ("glossary", config.glossary),
            ("align.thesaurus", config.align.thesaurus),
            ("search.kenlm", config.search.kenlm),
        ]
        return [(key, name) for key, name in files if name]

    def _basis(self) -> list[str]:
        """That of the last run, as long as nothing has changed that it was made from."""
        everything = list(self.dumps)
        try:
            recorded = json.loads(Path(self.results, "split/basis.json").read_bytes())
        except (OSError, ValueError):
            return everything
        kept = [folder for folder in everything if folder in recorded["dumps"]]
        if self.config.rebuild or self.made_from(kept) != recorded:
            return everything
        large_enough = self._size(kept) >= _LEAST_BASIS_SHARE * self._size(everything)
        return kept if large_enough else everything

    def made_from(self, folders: list[str]) -> dict[str, Any]:
        config = self.config
        return {
            "dumps": {folder: self.dumps[folder].content() for folder in folders},
            "given": {part: [d.content() for d in dumps] for part, dumps in self.given.items()},
            "settings": [config.mt_command, asdict(config.clean), asdict(config.align)],
            "thesaurus": self.digest(config.align.thesaurus),
            "version": version("ape-pipeline"),
        }

    def _size(self, folders: Iterable[str]) -> int:
        return sum(self.dumps[folder].size() for folder in folders)

    def megabytes(self) -> float:
        return (self._size(self.dumps) + sum(t.size() for t in self.monolingual.values())) / 1e6

    def warm_start(self) -> list[str]:
        """The model whose weights tuning starts from, if there are dumps beyond the basis."""
        return [str(self.model)] if len(self.basis) < len(self.dumps) else []

    def republish_if_lost(self) -> None:
        """Snakemake does not watch the model, so it is told here when that is gone or damaged."""
        published = Path(self.results, "publish")
        if published.exists() and not is_sound(self.model):
            shutil.rmtree(published)

    def news(self) -> str:
        """The table and the fate of the model, if this run has come that far."""
        summary = Path(self.results, "publish/summary.txt")
        is_new = summary.exists() and summary.stat().st_mtime >= self._made
        return f"\n{summary.read_text('utf-8', 'replace')}" if is_new else ""

    def parts(self, links: str, *systems: str) -> list[str]:
        names = ["language-model", *(f"{links}/{name}" for name in ("rules", *systems))]
        return [f"{self.results}/parts/{name}" for name in names]

    def encoder(self) -> list[str]:
        return [f"{self.results}/parts/encoder"] if self.config.neural.enabled else []

    def pretrained_files(self) -> list[str]:
        """None for a model on the hub."""
        return sorted(str(file) for file in Path(self.config.neural.model).glob("*.*"))

    def job_folders(self, systems: Iterable[str]) -> list[str]:
        """The outputs of the jobs behind the model, in the order of their stages."""
        results = self.results
        source = [f"{results}/aligners/source", *self.per_shard("source-links")]
        return [
            *self.per_dump("read"),
            *(folder for part in self.given for folder in self.given_set(part)),
            *self.per_dump("clean"),
            f"{results}/split",
            f"{results}/partition",
            *self.per_shard("tokens"),
            *self.per_text("clean"),
            *self.in_shards(self.per_text("tokens")),
            f"{results}/aligners/post-edit",
            *self.per_shard("links"),
            *(source if self.config.rules.use_source else []),
            f"{results}/corpus/main",
            *self.encoder(),
            *self.parts("main", *systems),
            f"{results}/bundle/main",
        ]

    def per_dump(self, stage: str, basis: bool = False) -> list[str]:
        return [f"{self.results}/dumps/{d}/{stage}" for d in (self.basis if basis else self.dumps)]

    def per_shard(self, stage: str, basis: bool = False) -> list[str]:
        return self.in_shards(self.per_dump(stage, basis))

    def per_text(self, stage: str) -> list[str]:
        return [f"{self.results}/monolingual/{folder}/{stage}" for folder in self.monolingual]

    def in_shards(self, folders: list[str]) -> list[str]:
        shards = self.config.shards
        return [f"{folder}/{n}of{shards}" for folder in folders for n in range(1, shards + 1)]

    def given_set(self, part: str) -> list[str]:
        return [f"{self.results}/given/{part}"] if part in self.given else []

    def joining(self, part: str) -> list[str]:
        return [system[part] for system in self.config.join]

    def joining_files(self) -> list[str]:
        """Without the options after their names."""
        names = self.joining("dev") + self.joining("test")
        return [str(Location.parse(name).path or name) for name in names]

    def settings(self, section: str) -> str:
        """With the defaults filled in, so that a new default also reruns what depends on it."""
        return json.dumps(asdict(getattr(self.config, section)))

    @staticmethod
    def digest(name: str | None) -> str:
        return file_digest(Path(name)) if name else ""


def _check_glossary(name: str, lang: str) -> None:
    """It is used last, but a fault in it must show first."""
    from ape.corpus.glossary import read_terms

    with warnings.catch_warnings(action="ignore"):
        read_terms(name, target=lang)


def _resolved(dump: DumpFiles) -> frozenset[Path]:
    return frozenset(file.resolve() for file in dump.files)
