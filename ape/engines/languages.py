"""Matches language codes as tools spell them: `es`, `spa`, `es_MX`, `zh-Hans`, `sr@latin`."""

import re
from collections.abc import Iterable
from functools import lru_cache

from iso639 import Lang
from iso639.exceptions import DeprecatedLanguageValue, InvalidLanguageValue
from langcodes import Language
from langcodes.tag_parser import LanguageTagError

# LibreTranslate's older codes, gettext's script modifiers, and Norwegian as tools mean it.
_LANGUAGES = {"zt": "zh-Hant", "pb": "pt-BR", "no": "nb", "nor": "nb"}
_MODIFIERS = {"latin": "Latn", "cyrillic": "Cyrl"}


@lru_cache(maxsize=1024)
def _parsed(code: str) -> Language:
    """What is not a language tag gives a language of None."""
    tag, _, modifier = code.strip().lower().partition("@")
    base, *rest = re.split("[-_]", tag)
    if modifier in _MODIFIERS:
        rest.insert(0, _MODIFIERS[modifier])
    for kept in range(len(rest), -1, -1):
        try:
            return Language.get(
                "-".join([_LANGUAGES.get(base, base), *rest[:kept]])
            ).prefer_macrolanguage()
        except LanguageTagError:
            continue
    return Language.make()


def standard_code(code: str) -> str:
    """In BCP 47. A code that is none stands for itself."""
    return _parsed(code).to_tag() if _parsed(code).language else code


def distance(wanted: str, offered: str) -> int | None:
    """0 for the same code, and more for a further variant. None if `offered` will not do."""
    if standard_code(wanted) == standard_code(offered):
        return 0
    asked, given = _parsed(wanted), _parsed(offered)
    if not asked.language or asked.language != given.language:
        return None
    # A bare code offers any script, but all tools mean simplified Chinese by `zh`.
    fixes_script = given.script or given.territory or given.language == "zh"
    if fixes_script and asked.maximize().script != given.maximize().script:
        return None
    return 1 + asked.distance(given)


def closest(wanted: str, offered: Iterable[str]) -> str | None:
    """The first of the nearest."""
    found = {code: far for code in offered if (far := distance(wanted, code)) is not None}
    return min(found, key=found.__getitem__, default=None)


def spellings(code: str) -> list[str]:
    """The code, and the wider ones under which a client may look for it."""
    parsed = _parsed(code)
    found = [standard_code(code), code.replace("_", "-") if code.lower() == "no" else ""]
    if parsed.language:
        if parsed.script or parsed.language == "zh":
            found.append(f"{parsed.language}-{parsed.maximize().script}")
        found.append(parsed.language)
    return [one for one in dict.fromkeys(found) if one and distance(one, code) is not None]


def primary_code(code: str) -> str:
    return _parsed(code).language or code


def three_letter_code(code: str) -> str:
    known = _iso_639(code)
    return (known.pt3 if known else "") or primary_code(code)


def english_name(code: str) -> str:
    """As in "Spanish" or "Spanish (es-MX)"."""
    known, standard = _iso_639(code), standard_code(code)
    if known is None:
        return code
    return known.name if standard == primary_code(code) else f"{known.name} ({standard})"


def _iso_639(code: str) -> Lang | None:
    try:
        return Lang(primary_code(code))
    except (InvalidLanguageValue, DeprecatedLanguageValue):
        return None
