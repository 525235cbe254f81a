"""What a file says of its segments, and how a person's work is written back."""

import json
from xml.etree import ElementTree

import pytest
from translate.storage import po, ts2, xliff
from user_files import mend, opened, rewritten, saved, texts_of, triples

from ape.corpus.document import Skip, State, UnwritableError
from ape.corpus.languages import Languages
from ape.corpus.scope import Scope
from ape.errors import ApeError, ApeWarning

DONE, REVIEW = State.TRANSLATED, State.NEEDS_REVIEW
NAMESPACES = 'xmlns="urn:oasis:names:tc:xliff:document:1.2" xmlns:m="m" xmlns:mq="q" xmlns:sdl="s"'


def job(*files):
    return f'<xliff version="1.2" {NAMESPACES} m:level="2">{"".join(files)}</xliff>'


def file(body, target="de-DE", source="en"):
    return f'<file source-language="{source}" target-language="{target}"><body>{body}</body></file>'


def unit(target="<target>Feile</target>", attributes="", source="file"):
    return f'<trans-unit id="1" {attributes}><source>{source}</source>{target}</trans-unit>'


def version_2(*targets, attributes="", source="file"):
    segments = "".join(
        f"<segment><source>{source}</source><target>{text}</target></segment>" for text in targets
    )
    opening = '<xliff version="2.0" xmlns:slr="l" srcLang="en" trgLang="de"><file id="f">'
    return f'{opening}<unit id="u" {attributes}>{segments}</unit></file></xliff>'


def marks(*texts):
    marked = (f'<mrk mtype="seg" mid="{n}">{text}</mrk>' for n, text in enumerate(texts, 1))
    return f"<target>{''.join(marked)}</target>"


def catalogue(entry, language="de"):
    return f'msgid ""\nmsgstr "Language: {language}\\n"\n\n{entry}'


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.xlf", job(file(unit(), "it")), "language 'it', but the model is for 'de'"),
        (
            "a.xlf",
            job(file(unit(), source="fr")),
            "from 'fr', but the model is for sources in 'en'",
        ),
        ("a.xlf", version_2("Feile").replace('"de"', '"nl"'), "'nl'"),
        ("a.po", catalogue('#, fuzzy\nmsgid "a"\nmsgstr "Feile"', "pt_BR"), "'pt_BR'"),
        ("a.arb", '{"@@locale": "sv", "a": "Feile"}', "'sv'"),
        ("a.yml", "no:\n  a: Feile", "'no'"),
        ("a.html", '<html lang="fr">Feile', "'fr'"),
        ("a.md", "---\nlang: fr\n---\nFeile", "'fr'"),
        ("values-it/a.xml", '<resources><string name="a">Feile</string></resources>', "'it'"),
    ],
    ids=range(9),
)
def test_another_language_is_refused_unless_overridden(name, content, message):
    scope = Scope(Languages("de", "en"))
    with pytest.raises(ApeError, match=f"{message}.*,lang=de"):
        rewritten(name, content, scope=scope)
    assert rewritten(f"{name},lang=de", content, scope=scope) == mend(content)


def test_of_several_languages_only_one_is_edited_or_learnt(tmp_path):
    proposal = '<target>Feile</target><alt-trans origin="MT"><target>MT</target></alt-trans>'
    parts = [file(unit(proposal, source=code), code) for code in ("de-CH", "fr", "DE")]
    output = rewritten("a.xlf", job(*parts), scope=Scope(Languages("de-AT")))
    assert output == job(mend(parts[0]), parts[1], mend(parts[2]))
    path = saved(tmp_path, "a.xlf", job(*parts))
    with pytest.warns(ApeWarning, match="and 1 more: .*in another language"):
        assert triples(path, lang="fr") == [("MT", "Feile", "fr")]
    with pytest.raises(ApeError, match="'de-CH', 'fr', 'DE', but the model is for 'ja'"):
        triples(path, lang="ja")
    with pytest.raises(ApeError, match=r"languages de, fr.*--lang"):
        rewritten("a.xlf", job(*parts))


def test_matches_are_edited_on_request():
    content = job(file(unit('<target state-qualifier="exact-match">Feile</target>')))
    assert rewritten("a.xlf", content) == content
    assert rewritten("a.xlf", content, scope=Scope(also=frozenset([Skip.MATCH]))) == mend(content)


@pytest.mark.parametrize(
    ("content", "edits"),
    [
        (job(file(unit(attributes='maxwidth="6" size-unit="char"'))), 1),
        (job(file(unit(attributes='maxwidth="5" size-unit="char"'))), 0),
        (job(file(unit('<target><g id="1">Feile</g></target>', 'maxwidth="6"'))), 1),
        (job(file(unit(attributes='maxwidth="500" size-unit="pixel"'))), 0),
        (job(file(unit(attributes='maxbytes="6"'))), 0),
        (job(file(unit(attributes='mq:maxlengthchars="5"'))), 0),
        (job(file(unit(attributes='mq:maxlengthchars="-1"'))), 1),
        (job(file(f'<group maxwidth="5">{unit()}</group>')), 0),
        (job(file(unit(marks("Feile", "Feile"), 'maxwidth="11"'))), 1),
        (version_2("Feile", "Feile", attributes='slr:sizeRestriction="2,11"'), 1),
        (version_2("Feile", attributes='slr:sizeRestriction="*"'), 1),
        (version_2("Feile", attributes='slr:storageRestriction="6"'), 0),
        (version_2('<pc id="1" slr:sizeRestriction="5">Feile</pc>'), 0),
        (catalogue('#, fuzzy, max-length:5\nmsgid "a"\nmsgstr "Feile"'), 0),
    ],
    ids=range(14),
)
def test_no_edit_takes_a_text_past_its_limit(content, edits):
    output = rewritten("input", content, lambda text: text.replace("Feile", "Stücke"))
    assert output == content.replace("Feile", "Stücke", edits)


def test_a_text_over_its_limit_may_be_edited_if_it_does_not_grow():
    content = job(file(unit(attributes='maxwidth="3"')))
    assert rewritten("a.xlf", content) == mend(content)


def test_an_untranslatable_span_holds_across_segments():
    content = version_2('a <sm id="m" translate="no"/>b', "c", 'd<em startRef="m"/> e', "f")
    assert texts_of("a.xlf", content) == ["a <smm/><fixed/>", "<fixed/><emm/> e", "f"]
    content = version_2('a <mrk id="m" translate="yes">b</mrk>', "c", attributes='translate="no"')
    source = '<mrk id="m" translate="yes">x</mrk>'
    assert texts_of("a.xlf", content.replace(">file<", f">{source}<")) == ["<fixed/><mrkm>b</mrkm>"]


@pytest.mark.filterwarnings("ignore::ape.errors.ApeWarning")
def test_the_tags_of_a_memory_pair_by_x(tmp_path):
    def variant(code, first, second):
        pairs = (f'<bpt i="{i}" x="{x}"/>{x}<ept i="{i}"/>' for i, x in ((1, first), (2, second)))
        return f'<tuv xml:lang="{code}"><seg>{"".join(pairs)}</seg></tuv>'

    content = f"<tmx><body><tu>{variant('en', 7, 8)}{variant('de', 8, 7)}</tu></body></tmx>"
    ((_, target, source),) = triples(saved(tmp_path, "a.tmx", content), lang="de", mt_command="cat")
    assert (source, target) == ("<bpt7/>7<ept7/><bpt8/>8<ept8/>", "<bpt8/>8<ept8/><bpt7/>7<ept7/>")


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ("<g2>b</g2><g1>a</g1>", '<g id="2">b</g><g id="1">a</g>'),
        (
            "<g1><g2>b</g2></g1><bx3/>&<ex3/>",
            '<g id="1"><g id="2">b</g></g><bx id="3"/>&amp;<ex id="3"/>',
        ),
        ("<g1><g2></g1></g2>", None),
        ("<g1>a</g1>", None),
        ("<g1></g1><g2></g2><ex3/><bx3/>", None),
        ("<g1></g1><g2></g2><bx3/>", None),
        ("<g1></g1><g2></g2><x9/>", None),
    ],
)
def test_tags_may_move_and_come_back_from_the_source(new, expected):
    tags = '<g id="1">a</g><g id="2">b</g>'
    source = f'{tags}<bx id="3"/>c<ex id="3"/>'
    (slot,) = opened("a.xlf", job(file(unit(f"<target>{tags}</target>", source=source)))).slots
    if expected:
        assert slot.spell(new) == expected
    else:
        with pytest.raises(UnwritableError):
            slot.spell(new)


def test_tags_that_may_not_be_reordered():
    tags = '<ph id="1" canReorder="firstNo"/>a<ph id="2" canReorder="no"/>'
    (slot,) = opened("a.xlf", version_2(tags, source=tags)).slots
    with pytest.raises(UnwritableError):
        slot.spell("<ph2/>a<ph1/>")


TRADOS = '<sdl:seg-defs><sdl:seg id="1" origin="mt"/></sdl:seg-defs>'
WORLDSERVER = (
    '<target>a</target><segment-metadata><status translation_status="pending"/></segment-metadata>'
)
QT = "<TS><context><name>c</name><message><source>s</source>{}</message></context></TS>"
XCODE = {"localizations": {"de": {"stringUnit": {"state": "new", "value": ""}}}}


@pytest.mark.parametrize(
    ("name", "content", "written"),
    [
        ("a.xlf", job(file(unit())), 'state="translated"'),
        ("a.xlf", job(file(unit(""))), '</source><target state="translated">neu</target>'),
        ("a.xlf", job(file(unit("<target state='new'/>"))), "<target state='translated'>neu<"),
        ("a.xlf", job(file(unit(attributes='approved="no"'))), 'approved="yes"'),
        (
            "a.xlf",
            job(file(unit('<target state-qualifier="mt-suggestion">a</target>'))),
            '<target state="translated">',
        ),
        ("a.xlf", job(file(unit(marks("a") + TRADOS))), 'conf="Translated"'),
        (
            "a.xlf",
            job(file(unit(attributes='mq:status="MachineTranslated"'))),
            '"ManuallyConfirmed"',
        ),
        ("a.xlf", job(file(unit(attributes='m:confirmed="0"'))), 'm:confirmed="2"'),
        ("a.xlf", job(file(unit(WORLDSERVER))), '"finished"'),
        ("a.xlf", version_2("a"), '<segment state="translated">'),
        ("a.xlf", version_2("a").replace("<target>a</target>", ""), "<target>neu</target>"),
        (
            "a.po",
            catalogue('#: a.c\n#, fuzzy, c-format\n#| msgid "b"\nmsgid "a"\nmsgstr "x"'),
            "a.c\n#, c-format\nmsgid",
        ),
        ("a.po", catalogue('msgid "a"\nmsgstr ""'), '\n\nmsgid "a"\nmsgstr "neu"'),
        ("a.ts", QT.format('<translation type="unfinished"/>'), "<translation>neu</translation>"),
        (
            "a.xcstrings",
            json.dumps({"sourceLanguage": "en", "strings": {"a": XCODE}}),
            '"translated"',
        ),
    ],
    ids=range(15),
)
def test_a_state_is_written_in_the_dialect_of_the_file(name, content, written):
    done = opened(name, content).write(["neu"], [DONE])
    assert written in done.decode()
    again = opened(name, done)
    assert [(slot.segment.text, slot.skip) for slot in again.slots] == [("neu", Skip.CONFIRMED)]
    assert again.write(["neu"], [DONE]) == done
    reopened = again.write(["anders"], [REVIEW])
    assert [(s.segment.text, s.confirmed) for s in opened(name, reopened).slots] == [
        ("anders", False)
    ]
    if content.startswith("<"):
        assert len(ElementTree.fromstring(done)) == len(ElementTree.fromstring(reopened)) == 1


@pytest.mark.parametrize(
    ("name", "content", "store"),
    [
        ("a.xlf", job(file(unit(""))), xliff.xlifffile),
        ("a.po", catalogue('msgid "a"\nmsgstr ""\n'), po.pofile),
        ("a.ts", QT.format("<translation></translation>"), ts2.tsfile),
    ],
    ids=range(3),
)
def test_another_tool_reads_the_states(name, content, store):
    for state in State:
        found = store.parsestring(opened(name, content).write(["neu"], [state])).units[-1]
        # In XLIFF, the toolkit calls all fuzzy that a reviewer has not approved.
        is_open = found.isreview() if store is xliff.xlifffile else found.isfuzzy()
        assert (found.target, is_open) == ("neu", state is REVIEW)


def test_a_shared_state_is_translated_only_when_all_its_segments_are():
    document = opened("a.xlf", job(file(unit(marks("a", "b")))))
    assert b"state=" not in document.write(["a", "b"], [DONE, None])
    assert b'"needs-review-translation"' in document.write(["a", "b"], [DONE, REVIEW])
    assert document.write(["a", "b"], [DONE, DONE]).count(b'state="translated"') == 1


def test_notes_are_given():
    (slot,) = opened("a.xlf", job(file(unit("<target>a</target><note>A &amp; B</note>")))).slots
    assert slot.notes == ("A & B",)
