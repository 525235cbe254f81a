"""Which of a termbase's languages are the source and the target."""

import re
from collections.abc import Sequence
from functools import cache

from ape.corpus.languages import normal_code, same_language
from ape.corpus.location import Location
from ape.errors import ApeError

_CODE = re.compile(r"([a-z]{2,3})(?:[-_](?:[a-z]{2}|[a-z]{4}|\d{3}))*", re.IGNORECASE)
_OWN_NAMES = {
    "deutsch": "de", "español": "es", "français": "fr", "italiano": "it", "português": "pt",
    "nederlands": "nl", "polski": "pl", "magyar": "hu", "čeština": "cs", "svenska": "sv",
    "türkçe": "tr", "русский": "ru", "日本語": "ja", "中文": "zh", "한국어": "ko", "greek": "el",
    "englisch": "en", "inglés": "en", "anglais": "en",
}  # fmt: skip


@cache
def language_named(name: str) -> str | None:
    """The code of `de-AT`, `deu`, `German`, `Deutsch` or `German (Austria)`."""
    from iso639 import Lang, is_language

    if code := _CODE.fullmatch(name):
        primary = code[1].lower()
        if is_language(primary) and (short := Lang(primary).pt1):
            return short + normal_code(name)[len(primary) :]
    word, *place = re.split(r" ?[_(]", name.lower().removesuffix(")"))
    if len(word) > 3 and is_language(word.title()) and (short := Lang(word.title()).pt1):
        return str(short) + (_subtag(" ".join(place)) if place else "")
    return _OWN_NAMES.get(word)


def _subtag(place: str) -> str:
    from babel import Locale

    english = Locale("en")
    names = [*english.territories.items(), *english.scripts.items()]
    return next((f"-{tag.lower()}" for tag, name in names if name.lower() == place), "")


def choose_languages(
    location: Location, present: Sequence[str], source: str | None, target: str | None
) -> tuple[str | None, str]:
    """Of `present`, in which the likeliest source comes first. A termbase may have no source.

    The options `src=` and `pe=` outrank the model's languages, which an old model does not know.
    """
    named_source = location.sides.get("src")
    target = location.sides.get("pe") or location.sides.get("mt") or target
    source = named_source or source
    chosen = _among(location, present, target, "pe") if target else None
    others = [code for code in present if code != chosen]
    origin = None
    if others and (chosen or len(others) > 1):
        origin = _among(location, others, source, "src") if source else others[0]
    if chosen is None:
        if len(targets := [code for code in others if code != origin]) != 1:
            raise _unclear(location, present, "the target", "pe")
        chosen = targets[0]
    return origin, chosen


def _among(location: Location, present: Sequence[str], wanted: str, option: str) -> str:
    code = language_named(wanted) or normal_code(wanted)
    alike = [one for one in present if same_language(one, code)]
    fitting = [one for one in alike if one == code] or [one for one in alike if "-" not in one]
    if len(fitting or alike) != 1:
        raise _unclear(location, present, repr(wanted), option)
    return (fitting or alike)[0]


def _unclear(location: Location, present: Sequence[str], wanted: str, option: str) -> ApeError:
    return ApeError(
        f"{location.path}: its languages are {', '.join(present)}, and ape cannot tell which is "
        f"{wanted}. Give a termbase for the model's languages, or add ,{option}=CODE to its name."
    )
