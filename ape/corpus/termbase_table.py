"""A bilingual termbase as a table: a row for each term, and columns that the header explains."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ape.corpus.formats.columns import Row
from ape.corpus.languages import same_language
from ape.corpus.location import Location
from ape.corpus.roles import plain_name
from ape.corpus.termbase_languages import choose_languages, language_named
from ape.errors import ApeError
from ape.text.termbase import Concept, TargetTerm, TermStatus

_FIELDS = {
    "source": "source src original",
    "target": "target tgt translation required approved use",
    "term": "term",
    "preferred": "preferred",
    "admitted": "admitted allowed synonym alternative variant",
    "forbidden": "forbidden deprecated prohibited obsolete rejected banned avoid donotuse dontuse",
    "status": "status administrativestatus usagestatus state info",
    "gender": "gender grammaticalgender",
}
_FIELD_NAMED = {name: field for field, names in _FIELDS.items() for name in names.split()}
_FILLER = re.compile(r"^(?:term|target)(?=.{4})|(?<=.{3})(?:terms?|text|translations?|language|s)$")
_LANGUAGE_APART = re.compile(r"(?P<a>.*?) *[\[(](?P<b>[^\[(]+)[\])]|(?P<c>[^ _:]+)[ _:]+(?P<d>.+)")
_FORBIDDEN = re.compile(
    r"deprecated|supersed|forbid|prohibit|obsolete|reject|banned|not ?(?:recommended|allowed)"
    r"|do ?n[o'’]t use|nonterm|avoid"
)
_GENDERS = ("masculine", "feminine", "neuter")
_YES, _NO = ("true", "yes", "y", "x", "1"), ("false", "no", "n", "0", "-")


class TermColumn(NamedTuple):
    """`field` is a key of _FIELDS, or empty for a column of notes and the like."""

    field: str
    language: str | None = None


def status_of(words: Iterable[str]) -> TermStatus:
    """Tools differ in their words: `deprecatedTerm-admn-sts`, `notRecommended`, `Forbidden`."""
    text = " ".join(words).lower().replace("_", " ")
    if _FORBIDDEN.search(text):
        return "forbidden"
    return "preferred" if re.search("prefer|required|mandatory", text) else "admitted"


def gender_of(word: str) -> str:
    return next((one for one in _GENDERS if word and one.startswith(word.lower().rstrip("."))), "")


def columns_of(header: Row) -> list[TermColumn]:
    return [_column(name.strip()) for name in header.cells]


def names_languages(columns: Sequence[TermColumn], header: Row, target: str | None) -> bool:
    """Whether this is surely a termbase's header, and no row of a glossary such as `la`, `el`."""
    named = {
        column.language: name
        for column, name in zip(columns, header.cells, strict=True)
        if column.language and column.field in ("term", "source", "target")
    }
    spelt_out = any(len(name.strip()) > 3 for name in named.values())
    known = [code for code in named if code == "en" or (target and same_language(code, target))]
    return len(named) > 1 and (spelt_out or bool(known))


def names_sides(columns: Sequence[TermColumn]) -> bool:
    fields = {column.field for column in columns}
    return bool(fields & {"source", "term"}) and bool(fields & {"target", "preferred", "forbidden"})


def read_table(
    location: Location,
    columns: Sequence[TermColumn],
    rows: Sequence[Row],
    source: str | None,
    target: str | None,
) -> tuple[list[Concept], str | None]:
    """The concepts, and their target language."""
    fields, target = _fields(location, columns, source, target)

    def cells(row: Row, *wanted: str) -> list[str]:
        return [row.cell(at).strip() for at, field in enumerate(fields) if field in wanted]

    def terms(row: Row, field: str) -> list[str]:
        listed = [
            cell
            for cell in cells(row, field)
            if field in ("source", "target") or cell.lower() not in _YES + _NO
        ]
        return [
            term.strip()
            for cell in listed
            for term in re.split("[;|]", cell.replace("\n", " "))
            if term.strip()
        ]

    concepts: dict[object, Concept] = {}
    for row in rows:
        # A column named Forbidden holds either such terms, or a tick for the row's term.
        ticks = [
            f for f in ("forbidden", "preferred") if any(c.lower() in _YES for c in cells(row, f))
        ]
        status = status_of([*cells(row, "status"), *ticks])
        gender = gender_of("".join(cells(row, "gender")[:1]))
        targets = [TargetTerm(term, status, gender) for term in terms(row, "target")]
        targets += [TargetTerm(term, "preferred", gender) for term in terms(row, "preferred")]
        targets += [TargetTerm(term) for term in terms(row, "admitted")]
        targets += [TargetTerm(term, "forbidden") for term in terms(row, "forbidden")]
        sources = tuple(terms(row, "source"))
        # With statuses, the rows of one source term are its synonyms. Without, its meanings.
        ranked = any(cell.lower() in _YES + _NO for cell in cells(row, "forbidden", "preferred"))
        key = sources if sources and (ranked or "status" in fields) else row.line
        if targets:
            earlier = concepts[key].targets if key in concepts else ()
            concepts[key] = Concept(sources, (*earlier, *targets))
    return list(concepts.values()), target


def _column(name: str) -> TermColumn:
    if field := _field(name):
        return TermColumn(field)
    if parts := _LANGUAGE_APART.fullmatch(name):
        first, second = (part for part in parts.groups() if part is not None)
        for label, language in ((first, second), (second, first)):
            if (field := _field(label)) and (code := language_named(language)):
                return TermColumn(field, code)
    # `ID` is a number more often than Indonesian, and `English_Def` holds no terms.
    if (plain_name(name) in ("id", "no") and name != name.lower()) or name.lower().endswith("_def"):
        return TermColumn("")
    code = language_named(name)
    return TermColumn("term" if code else "", code)


def _field(name: str) -> str | None:
    plain = plain_name(name)
    return _FIELD_NAMED.get(plain) or _FIELD_NAMED.get(_FILLER.sub("", plain))


def _fields(
    location: Location, columns: Sequence[TermColumn], source: str | None, target: str | None
) -> tuple[list[str], str | None]:
    """Each column's field, in which `term` has become `source` or `target`, and the target."""
    terms = [one for one in columns if one.field in ("source", "term", "target")]
    ordered = sorted(terms, key=lambda column: column.field != "source")
    present = list(dict.fromkeys(column.language for column in ordered if column.language))
    sides: dict[str | None, str] = {None: "source"}
    if len(present) > 1:
        source, target = choose_languages(location, present, source, target)
        sides = {source: "source", target: "target"}
    elif present:
        has_source = any(one.field == "source" and not one.language for one in terms)
        is_target = has_source or same_language(present[0], target or present[0])
        sides[present[0]] = "target" if is_target else "source"
    fields, side = [], ""
    for field, language in columns:
        if field in ("source", "term", "target"):
            side = sides.get(language, "") if field == "term" or len(present) > 1 else field
            fields.append(side)
        elif language and len(present) > 1:
            fields.append(field if language == target else "")
        else:
            # A column that is repeated describes the term to its left.
            repeated = sum(column.field == field for column in columns) > 1 and len(present) > 1
            fields.append(field if side == "target" or not repeated else "")
    if not {"target", "preferred", "forbidden"} & set(fields):
        raise ApeError(
            f"{location.path}: no column holds target terms. Name the languages in the header."
        )
    return fields, target
