"""What the Snakefile needs to know: which dumps there are, and which of them form the basis.

The basis is the set of dumps on which the split, the tokeniser and the aligners were fixed. Later
dumps reuse those, which is why adding one leaves the jobs of the others untouched.
"""

import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ape.errors import ApeError
from ape.stages.swap import check_replaceable
from ape.workflow.config import Config
from ape.workflow.dumps import Dump, file_digest, find_dumps, short_names

# Aligners that have seen less than this share of the text are trained again.
_LEAST_BASIS_SHARE = 0.25


class Plan:
    def __init__(self, config: Config, imported: bool = False) -> None:
        """`imported` is for a `module`, whose corpus may come from the importing workflow."""
        self.config = config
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
        # A folder of dumps may hold dev and test as well.
        given_files = {_resolved(dump) for dumps in self.given.values() for dump in dumps}
        train = [dump for dump in found["train"] if _resolved(dump) not in given_files]
        self.dumps = {dump.folder: dump for dump in train or found["train"]}
        self.names = dict(zip(self.dumps, short_names(list(self.dumps.values())), strict=True))
        texts = [Dump(name, (Path(name),)) for name in config.monolingual]
        self.monolingual = {text.folder: text for text in texts}
        for key, name in self._other_files():
            if not imported and not Path(name).exists():
                raise ApeError(f"{name}: no such file. It is named by '{key}'.")
        self.basis = self._basis()

    def _downloaded(self, part: str) -> str:
        prefix = f"{self.results}/download/{part}/corpus"
        return ",".join(f"{side}={prefix}.{side}" for side in ("src", "mt", "pe"))

    def _other_files(self) -> list[tuple[str, str]]:
        config = self.config
        files = [
            *(("monolingual", name) for name in config.monolingual),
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
        }

    def _size(self, folders: Iterable[str]) -> int:
        return sum(self.dumps[folder].size() for folder in folders)

    def megabytes(self, factor: float) -> int:
        """A job's memory: a fixed part, and `factor` times the size of all the text."""
        size = self._size(self.dumps) + sum(text.size() for text in self.monolingual.values())
        return 1000 + int(factor * size / 1e6)

    def per_dump(self, stage: str, basis: bool = False) -> list[str]:
        return [f"{self.results}/dumps/{d}/{stage}" for d in (self.basis if basis else self.dumps)]

    def per_shard(self, stage: str, basis: bool = False) -> list[str]:
        shards = self.config.shards
        folders = self.per_dump(stage, basis)
        return [f"{folder}/{n}of{shards}" for folder in folders for n in range(1, shards + 1)]

    def per_text(self) -> list[str]:
        return [f"{self.results}/monolingual/{folder}" for folder in self.monolingual]

    def given_set(self, part: str) -> list[str]:
        return [f"{self.results}/given/{part}"] if part in self.given else []

    def settings(self, section: str) -> str:
        """With the defaults filled in, so that a new default also reruns what depends on it."""
        return json.dumps(asdict(getattr(self.config, section)))

    @staticmethod
    def digest(name: str | None) -> str:
        return file_digest(Path(name)) if name else ""


def _resolved(dump: Dump) -> frozenset[Path]:
    return frozenset(file.resolve() for file in dump.files)
