"""A stored model, opened for use."""

from dataclasses import dataclass
from pathlib import Path

from ape.arrays import Arrays
from ape.combine.gate import Calibration
from ape.lm.external import ExternalModel
from ape.model.store import MANIFEST, Stored, damaged, read_model
from ape.model.systems import SYSTEMS, Systems
from ape.rules.memory import Memory
from ape.search.batch import Knowledge, Search
from ape.text.spacing import Spacing
from ape.text.tokeniser import Tokeniser
from ape.text.vocabulary import Vocabulary

KENLM_FILE = "external.kenlm"


@dataclass(frozen=True)
class Policy:
    """What the safety check decided."""

    threshold: float
    calibration: Calibration
    uses_gate: bool
    uses_repeats: bool


@dataclass(frozen=True, eq=False)
class Model:
    arrays: Arrays
    tokeniser: Tokeniser
    vocabulary: Vocabulary
    spacing: Spacing
    knowledge: Knowledge
    memory: Memory
    systems: Systems
    policy: Policy | None
    glossary: list[tuple[str, str]]
    dumps: list[str]

    @classmethod
    def load(cls, folder: Path) -> "Model":
        stored = read_model(folder)
        try:
            return cls._of(stored)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise damaged(folder / MANIFEST, repr(error)) from error

    @classmethod
    def _of(cls, stored: Stored) -> "Model":
        facts, arrays, documents = stored.facts, stored.arrays, stored.documents
        knowledge = Knowledge(arrays, facts["rules"]["max_phrase_length"])
        search = facts["search"]
        external = ExternalModel(stored.folder / KENLM_FILE) if search["kenlm"] else None
        weights = {system: facts[system]["weights"] for system in SYSTEMS[:-1] if system in facts}
        policy = facts.get("final", {}).get("policy")
        return cls(
            arrays,
            Tokeniser(**facts["tokeniser"]),
            Vocabulary(documents["words"]),
            Spacing(documents["spacing"]),
            knowledge,
            Memory(arrays, knowledge),
            Systems(Search(search["beam"], search["distortion_limit"], external), weights),
            policy and Policy(**policy | {"calibration": Calibration(**policy["calibration"])}),
            [(term, wanted) for term, wanted in documents["glossary"]],
            facts["data"]["dumps"],
        )

    @property
    def system_names(self) -> list[str]:
        return [*self.systems.weights, *["final"] * (self.policy is not None)]
