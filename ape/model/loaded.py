"""A stored model, opened for use."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ape.arrays import Arrays
from ape.gate.choice import Policy
from ape.gate.gate import Gate
from ape.gate.judge import Judge
from ape.lm.external import ExternalModel
from ape.model.habits import open_habits
from ape.model.proposers import panel_of
from ape.model.store import FAULTS, Stored, diagnose, read_model
from ape.model.systems import SYSTEMS, Systems
from ape.neural.stored import StoredEncoder
from ape.patterns.habits import Habits
from ape.rules.memory import Memory
from ape.search.batch import Knowledge, Search
from ape.text.spacing import Spacing
from ape.text.termbase import Concept, stored_concepts
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import Vocabulary

KENLM_FILE = "external.kenlm"
_WIDEST_BEAM = 1 << 30
_FAMILIAR_SHARE = 0.75


@dataclass(frozen=True, eq=False)
class Model:
    arrays: Arrays
    tokeniser: Tokeniser
    vocabulary: Vocabulary
    spacing: Spacing
    knowledge: Knowledge
    memory: Memory
    systems: Systems
    gate: Gate | None
    glossary: list[tuple[str, str]]
    termbase: list[Concept]
    dumps: list[str]
    folder: Path
    # Unknown in format 1.
    language: str | None
    source_language: str | None
    facts: dict[str, Any]
    _opening: threading.Lock = field(default_factory=threading.Lock)
    _opened: list[Habits] = field(default_factory=list)

    @classmethod
    def load(cls, folder: Path) -> "Model":
        stored = read_model(folder)
        try:
            return cls._of(stored)
        except FAULTS as error:
            raise diagnose(folder, error) from error

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Loading does not read the large arrays, so damage in them shows only now."""
        try:
            yield
        except FAULTS as error:
            raise diagnose(self.folder, error) from error

    @classmethod
    def _of(cls, stored: Stored) -> "Model":
        facts, arrays, documents = stored.facts, stored.arrays, stored.documents
        knowledge = Knowledge(arrays, facts["rules"]["max_phrase_length"])
        search = facts["search"]
        if not 0 < search["beam"] <= _WIDEST_BEAM:
            raise ValueError("the beam is out of range")
        external = ExternalModel(stored.folder / KENLM_FILE) if search["kenlm"] else None
        weights = {system: facts[system]["weights"] for system in SYSTEMS[:-1] if system in facts}
        with_alts = facts.get("combined", {}).get("weights_with_alts")
        systems = Systems(
            Search(search["beam"], search["distortion_limit"], external), weights, with_alts
        )
        gate = None
        if final := facts.get("final"):
            encoder = StoredEncoder(arrays) if "encoder" in final else None
            # The gate of format 1 hears all systems.
            panel = panel_of(systems, final.get("fit", {}).get("hears", weights), encoder)
            gate = Gate(panel, Judge.stored(arrays, final), Policy.of(final["policy"]))
        return cls(
            arrays,
            Tokeniser(**{step: bool(done) for step, done in facts["tokeniser"].items()}),
            Vocabulary(documents["words"]),
            Spacing(documents["spacing"]),
            knowledge,
            Memory(arrays, knowledge),
            systems,
            gate,
            [(str(term), str(wanted)) for term, wanted in documents["glossary"]],
            stored_concepts(documents.get("termbase", [])),
            facts["data"]["dumps"],
            stored.folder,
            facts.get("languages", {}).get("target"),
            facts.get("languages", {}).get("source"),
            facts,
        )

    @property
    def habits(self) -> Habits:
        """Indexed on first use, since only `final` needs them."""
        with self._opening, self.in_use():
            if not self._opened:
                facts = self.facts.get("habits", {})
                self._opened.append(open_habits(self.arrays, facts, self.language, self.tokeniser))
        return self._opened[0]

    def is_familiar(self, texts: Sequence[str]) -> bool:
        """Whether nearly all their longer words are the post-editors', and so their language."""
        words = [word for text in texts for word in text[:300].split() if word[3:].isalpha()]
        count, ids = self.memory.count, map(self.vocabulary.ids.get, words)
        own = sum(count("pe", word) > count("source", word) for word in ids if word is not None)
        return own > _FAMILIAR_SHARE * len(words)

    @property
    def system_names(self) -> list[str]:
        return [*self.systems.weights, *["final"] * (self.gate is not None)]
