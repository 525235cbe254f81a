import openpyxl
import pytest
from lxml import etree
from user_files import saved

from ape.corpus.glossary import read_terms
from ape.corpus.termbase_tbx import tbx_of
from ape.errors import ApeError, ApeWarning
from ape.text.termbase import Concept, TargetTerm

pytestmark = pytest.mark.filterwarnings("error::ape.errors.ApeWarning")

OF_2008 = """<?xml version="1.0"?>
<!DOCTYPE martif SYSTEM "TBXcoreStructV02.dtd">
<martif type="TBX" xml:lang="en"><text><body><termEntry>
<langSet xml:lang="de"><tig><term>Fahrschein</term></tig></langSet>
<langSet xml:lang="EN-us"><tig><term> train
  <hi>ticket</hi></term></tig></langSet>
<langSet xml:lang="es-ES">
<ntig><termGrp><term>boleto</term>
<termNote type="normativeAuthorization">deprecatedTerm</termNote></termGrp></ntig>
<tig><term>billete</term><termNote type="administrativeStatus">preferredTerm-admn-sts</termNote>
<note>The other one is forbidden.</note></tig>
</langSet></termEntry></body></text></martif>"""
VERSION_3 = """<tbx xmlns="urn:iso:std:iso:30042:ed-2" xmlns:min="urn:min" xml:lang="en">
<text><body><conceptEntry id="c">
<langSec xml:lang="es"><termSec><term>billete</term></termSec>
<termSec><term>boleto</term>
<min:administrativeStatus>notRecommended</min:administrativeStatus>
</termSec></langSec><langSec xml:lang="en"><termSec><term>train ticket</term></termSec></langSec>
</conceptEntry></body></text></tbx>"""


def gist(terms):
    assert not terms.rows
    ((sources, targets),) = terms.concepts
    return sources, sorted((term.text, term.status == "forbidden") for term in targets)


EXPECTED = ("train ticket",), [("billete", False), ("boleto", True)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.tbx", OF_2008),
        ("a.xml", VERSION_3),
        ("a.tsv", "en\tes\tstatus\ntrain ticket\tbillete\t\ntrain ticket\tboleto\tDeprecated\n"),
        (
            "a.csv",
            "Rail terms\nID;Spanish;English;Forbidden terms\n1;billete;train ticket;boleto\n",
        ),
        ("a.csv", "Source,Target,Do not use\ntrain ticket,billete,boleto\n"),
        ("a.csv", "English,Spanish (Mexico),Spanish,Avoid\ntrain ticket,pase,billete,boleto\n"),
        ("a.csv", "en,es,forbidden\ntrain ticket,billete,no\ntrain ticket,boleto,TRUE\n"),
        (
            "a.csv",
            "Term [en],Note [es],Term [de],Status [de],Term [es],Status [es]\n"
            "train ticket,x,Billett,obsolete,billete,preferred\ntrain ticket,,,,boleto,obsolete\n",
        ),
    ],
)
def test_termbases_as_tools_write_them(tmp_path, name, content, encoding):
    assert gist(read_terms(saved(tmp_path, name, content.encode(encoding)), "en", "es")) == EXPECTED


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read this first"])
    sheet = book.create_sheet()
    for row in (
        ["Source (en)", None, "Target (es)", "Deprecated"],
        ["train ticket", 1, "billete", "boleto"],
    ):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert gist(read_terms(tmp_path / "a.xlsx", "en", "es")) == EXPECTED


def test_the_languages_must_be_clear(tmp_path):
    assert gist(read_terms(saved(tmp_path, "a.tbx", VERSION_3))) == EXPECTED
    assert read_terms(tmp_path / "a.tbx").language == "es"
    three = saved(tmp_path, "b.tbx", OF_2008)
    with pytest.raises(ApeError, match=r"en-us, de, es-es.*,pe=CODE"):
        read_terms(three)
    with pytest.raises(ApeError, match="which is 'fr'"):
        read_terms(three, "en", "fr")
    assert gist(read_terms(f"{three},pe=es")) == EXPECTED


def test_two_bare_columns_are_of_the_kind_that_the_option_says(tmp_path):
    path = saved(tmp_path, "a.tsv", "ticket\tbillete\n")
    concept = Concept(("ticket",), (TargetTerm("billete"),))
    assert read_terms(path, bilingual=True) == ([], [concept], None)
    assert read_terms(path) == ([("ticket", "billete")], [], None)
    with pytest.warns(ApeWarning, match="is 'ticket' a source term.*--termbase"):
        assert read_terms(path, is_source_term="ticket".__eq__).rows
    with pytest.warns(ApeWarning, match="--termbase"):
        assert read_terms(saved(tmp_path, "b.tsv", "source\ttarget\nticket\tbillete\n")).rows


def test_a_table_of_the_target_language_alone_has_no_source_terms(tmp_path):
    terms = read_terms(saved(tmp_path, "a.csv", "es,forbidden\nbillete,boleto\n"), "en", "es")
    assert gist(terms) == ((), EXPECTED[1])


def test_a_row_of_short_words_is_no_header(tmp_path):
    assert read_terms(saved(tmp_path, "a.tsv", "la\tel\n"), "en", "es").rows == [("la", "el")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("term\treplacement\na\tb\n", "with --glossary"),
        ("Big Ben\n", "needs a source and a target"),
        ("<?xml version='1.0'?><tmx/>", "no TBX entries"),
        (VERSION_3[:200], "line 4: this is not well-formed"),
    ],
)
def test_what_is_no_termbase_is_refused(tmp_path, content, message):
    with pytest.raises(ApeError, match=message):
        read_terms(saved(tmp_path, "a.txt", content), bilingual=True)


def test_written_tbx_is_read_back(tmp_path):
    terms = (TargetTerm("I+D <&>", "preferred"), TargetTerm("R&D", "forbidden"))
    concepts = [Concept(("R&D",), terms), Concept((), terms)]
    content = tbx_of(concepts, "en", "es")
    assert etree.fromstring(content).xpath("//term/text()")[:2] == ["R&D", "I+D <&>"]
    assert read_terms(saved(tmp_path, "a.tbx", content)).concepts == concepts
