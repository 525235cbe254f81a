"""The language pair that is served. CAT tools spell one language `es`, `spa` or `es_MX`."""

import re
from typing import NamedTuple

from iso639 import Lang
from iso639.exceptions import DeprecatedLanguageValue, InvalidLanguageValue


class Language(NamedTuple):
    code: str
    name: str
    three_letter_code: str

    @classmethod
    def of(cls, code: str) -> "Language":
        """A code that ISO 639 lacks stands for itself."""
        base = re.split("[-_]", code.lower())[0]
        try:
            known = Lang(base)
        except (InvalidLanguageValue, DeprecatedLanguageValue):
            return cls(code, code, base)
        return cls(code, known.name, known.pt3 or base)

    def is_meant_by(self, code: str) -> bool:
        return Language.of(code).three_letter_code == self.three_letter_code
