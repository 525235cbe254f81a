"""What a user can choose about alignment. Imports nothing heavy."""

from dataclasses import dataclass
from typing import Literal, get_args

from ape.errors import ApeError

AlignerName = Literal["hybrid", "fast_align", "giza", "agreement", "symmetrised", "ter", "meteor"]
FirstAligner = Literal["fast_align", "giza"]
Standard = Literal["a1", "a2", "a3"]


@dataclass(frozen=True)
class AlignSettings:
    lang: str
    # Whose links are wanted.
    aligner: AlignerName = "hybrid"
    # The hybrid's first statistical aligner; a2 is `agreement` and a3 is `symmetrised`.
    a1: FirstAligner = "fast_align"
    # The statistical aligner whose links the hybrid takes without a second opinion.
    standard: Standard = "a2"
    # Whether `ter` and `meteor` link unaligned words to the 3-word phrases around them, as in
    # the paper. Most edits then fit in no phrase pair.
    enlarge: bool = False
    # A WordNet folder or a MyThes file, for METEOR's synonyms.
    thesaurus: str | None = None

    def __post_init__(self) -> None:
        for key, choices in (
            ("aligner", AlignerName),
            ("a1", FirstAligner),
            ("standard", Standard),
        ):
            if (value := getattr(self, key)) not in get_args(choices):
                raise ApeError(f"{key} cannot be {value!r}. Use {', '.join(get_args(choices))}.")
