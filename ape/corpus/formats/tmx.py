"""TMX translation memories. They hold sources and translations, but no MT."""

from ape.corpus.document import Document, InputFile, warn_at
from ape.corpus.formats.inline import Inline
from ape.corpus.formats.xml import XmlFile
from ape.corpus.languages import Languages, normal_code, same_language
from ape.corpus.pair import DumpPairs, Pair
from ape.errors import ApeError


def open_document(file: InputFile) -> Document:
    raise ApeError(
        f"{file.name}: a translation memory holds no MT to correct. It can be trained on, with "
        "--mt-command."
    )


def read_dump(file: InputFile, languages: Languages) -> DumpPairs:
    xml = XmlFile(file)
    declared = ""
    units = []
    for element in xml.elements({"header", "tu"}, root="tmx"):
        declared = declared or normal_code(element.get("srclang"))
        texts = {
            normal_code(variant.get("lang")): Inline.of(xml, variant.child("seg")).final_text
            for variant in reversed(element.all("tuv"))
        }
        if texts:
            units.append((element.line, texts))
    if not units:
        return DumpPairs([], has_mt=False)
    codes = sorted({code for _, texts in units for code in texts})
    source, target = _languages(file, codes, declared, languages)
    pairs = [
        Pair("", texts[target], texts[source], line)
        for line, texts in units
        if source in texts and target in texts
    ]
    # Memories that were merged spell one language in several ways: de, de-DE.
    near_misses = [
        line
        for line, texts in units
        if not (source in texts and target in texts)
        and all(any(same_language(code, wanted) for code in texts) for wanted in (source, target))
    ]
    warn_at(
        file.name,
        near_misses,
        f"the unit is passed over, since its codes are not exactly {source} and {target}. Add "
        ",src=CODE,pe=CODE to the file's name to choose others.",
    )
    return DumpPairs(pairs, has_mt=False)


def _languages(
    file: InputFile, codes: list[str], declared: str, given: Languages
) -> tuple[str, str]:
    def choose(role: str, wanted: str | None, among: list[str]) -> str:
        fits = among
        if wanted:
            exact = [code for code in among if code == normal_code(wanted)]
            fits = exact or [code for code in among if same_language(code, wanted)]
        if len(fits) != 1:
            problem = f"{wanted!r} is not there" if wanted and not fits else "the choice is open"
            raise ApeError(
                f"{file.name}: its languages are {', '.join(codes)}, and {problem}. "
                f"Add ,{role}=CODE to the file's name."
            )
        return fits[0]

    source = file.location.sides.get("src") or given.source
    target = file.location.sides.get("pe") or given.target
    if not target:
        source = choose("src", source or declared, codes)
        return source, choose("pe", None, [code for code in codes if code != source])
    target = choose("pe", target, codes)
    others = [code for code in codes if code != target]
    if not source and len(others) > 1 and any(same_language(declared, code) for code in others):
        source = declared
    return choose("src", source, others), target
