import gettext
import io
import shutil
import subprocess

import pytest
from user_files import mend, rewritten, saved, texts_of, triples

from ape.errors import ApeError, ApeWarning

# With `cat` for an engine, the MT is in the source's language.
pytestmark = pytest.mark.filterwarnings("ignore:.*languages differ")

CATALOGUE = r"""# A comment
msgid ""
msgstr "Content-Type: text/plain; charset=ISO-8859-2\n"
"Plural-Forms: nplurals=2; plural=n != 1;\n"

#, fuzzy
#~ msgid "old"
#~ msgstr "alte Feile"

#: main.c:1
msgctxt "menu"
msgid "Open \"it\""
msgstr ""
"Feile \"\366ffnen\"\n"
"und\tšo"

#, c-format, fuzzy
#| msgid "x"
msgid "file %s\n"
msgstr "Feile \"%s\"\\\n"

msgid "untranslated"
msgstr ""
msgid "one"
msgid_plural "many"
msgstr[0] "eins"
msgstr[1] "viele"
"""


def memory(header, *codes):
    variants = "".join(f'<tuv xml:lang="{code}"><seg>{code}</seg></tuv>' for code in codes)
    return f'<tmx><header srclang="{header}"/><body><tu>{variants}</tu></body></tmx>'


@pytest.mark.parametrize(
    ("content", "options", "lang", "expected"),
    [
        (memory("en", "DE_de", "en-US"), "", None, ("DE_de", "en-US")),
        (memory("*all*", "de", "en"), "", "de", ("de", "en")),
        (memory("de", "de", "en"), "", "de", ("de", "en")),
        (memory("en-US", "en-GB", "en-US", "fr-CA"), "", "fr", ("fr-CA", "en-US")),
        (memory("en", "en", "pt-BR", "pt-PT", "es"), ",pe=pt-br,src=es", "pt", ("pt-BR", "es")),
    ],
)
def test_the_languages_of_a_memory(tmp_path, content, options, lang, expected):
    path = saved(tmp_path, "a.tmx", content)
    assert triples(f"{path}{options}", lang=lang, mt_command="cat")[0][1:] == expected


@pytest.mark.parametrize("lang", [None, "pt", "fr"])
def test_an_open_choice_of_language_is_not_guessed(tmp_path, lang):
    path = saved(tmp_path, "a.tmx", memory("en", "en", "pt-BR", "pt-PT"))
    with pytest.raises(ApeError, match=r"are en, pt-br, pt-pt, .*,pe=CODE"):
        triples(path, lang=lang, mt_command="cat")


def test_units_with_another_spelling_of_a_language_are_passed_over_aloud(tmp_path):
    other = '\n<tu><tuv xml:lang="en"><seg>a</seg></tuv><tuv xml:lang="{}"><seg>b</seg></tuv></tu>'
    units = other.format("fr") + other.format("de-DE")
    path = saved(tmp_path, "a.tmx", memory("en", "en", "de").replace("</body>", f"{units}</body>"))
    with pytest.warns(ApeWarning, match="line 3: .*not exactly en and de"):
        assert len(triples(path, lang="de", mt_command="cat")) == 1


def test_a_memory_has_nothing_to_correct():
    with pytest.raises(ApeError, match="holds no MT"):
        rewritten("a.tmx", memory("en", "en", "de"))


@pytest.mark.parametrize(
    ("name", "lang", "count"),
    [
        ("okapi-ImportTest1C.tmx", "ja", 3),
        ("okapi-ImportTest2A.tmx", "fr", 7),
        ("okapi-header_with_prop_and_note.tmx", "fr", 1),
        ("ufal-tm-1.tmx", "cs", 70),
    ],
)
def test_real_memories(shared, name, lang, count):
    assert len(triples(shared / "formats" / name, lang=lang, mt_command="cat")) == count


def test_finished_entries_of_a_catalogue_are_learnt(tmp_path):
    path = saved(tmp_path, "a.po", CATALOGUE.encode("iso-8859-2"))
    assert [triple[1:] for triple in triples(path, mt_command="cat")] == [
        ('Feile "öffnen"\nund\tšo', 'Open "it"'),
        ("eins", "one"),
        ("viele", "many"),
    ]


@pytest.mark.parametrize("name", ["a.po", "unnamed"])
def test_fuzzy_entries_are_edited(name):
    data = CATALOGUE.replace("\n", "\r\n").encode("iso-8859-2")
    assert texts_of(name, data) == ['Feile "%s"\\\n']
    assert rewritten(name, data) == data.replace(b'msgstr "Feile', b'msgstr "Datei')


@pytest.mark.skipif(not shutil.which("msgfmt"), reason="needs gettext")
def test_gettext_reads_what_was_written():
    catalogue = CATALOGUE.replace('msgid "Open \\"it\\""', 'msgid "Open"').encode("iso-8859-2")
    output = rewritten("a.po", catalogue, lambda text: f"Größe\n\t{mend(text)}")
    command = ["msgfmt", "--use-fuzzy", "-o", "-", "-"]
    compiled = subprocess.run(command, input=output, capture_output=True, check=True).stdout
    translation = gettext.GNUTranslations(io.BytesIO(compiled)).gettext("file %s\n")
    assert translation == 'Größe\n\tDatei "%s"\\\n'


def test_a_broken_catalogue_names_its_line():
    with pytest.raises(ApeError, match="line 2: this is not valid PO"):
        rewritten("a.po", 'msgid "a"\nmsgstr "b\n')
