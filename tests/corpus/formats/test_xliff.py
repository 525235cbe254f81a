import warnings
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st
from user_files import mend, rewritten, saved, segments_of, texts_of, triples

from ape.errors import ApeError, ApeWarning
from ape.text.protected import is_protected
from ape.text.tokeniser import Tokeniser

pytestmark = pytest.mark.filterwarnings("error::ape.errors.ApeWarning")


def job(*units, encoding="UTF-8", original="a"):
    return (
        f'<?xml version="1.0" encoding="{encoding}"?>\n<xliff version="1.2">\n'
        f'<file original="{original}" target-language="de-DE"><body>\n'
        + "\n".join(units)
        + "\n</body></file></xliff>"
    )


def unit(target, attributes="", more="", state="", source="file", id="1"):
    return (
        f'<trans-unit id="{id}" {attributes}><source>{source}</source>'
        f"<target {state}>{target}</target>{more}</trans-unit>"
    )


def proposal(text, attributes='origin="MT"', source=""):
    source = source and f"<source>{source}</source>"
    return f"<alt-trans {attributes}>{source}<target>{text}</target></alt-trans>"


def mark(text, mid="1"):
    return f'<mrk mtype="seg" mid="{mid}">{text}</mrk>'


def trados(attributes):
    definitions = f'<sdl:seg-defs><sdl:seg id="1" {attributes}/></sdl:seg-defs>'
    return unit(mark("Feile"), more=definitions + proposal("MT"))


def version_2(unit_attributes, attributes):
    return (
        f'<unit id="1" {unit_attributes}><mtc:matches><mtc:match ref="#s" type="mt">'
        "<source>file</source><target>MT</target></mtc:match></mtc:matches>"
        f'<segment id="s" {attributes}><source>file</source><target>Feile</target></segment></unit>'
    )


def plain(attributes="", state=""):
    return unit("Feile", attributes, proposal("MT"), state)


LEARNT, EDITED, BOTH, NEITHER = (True, False), (False, True), (True, True), (False, False)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (plain(), BOTH),
        (plain(state='state="translated"'), LEARNT),
        (plain('approved="no"', 'state="signed-off"'), LEARNT),
        (plain('approved="yes"'), LEARNT),
        (plain(state='state="needs-review-translation"'), EDITED),
        (plain('translate="no"'), NEITHER),
        (f'<group translate="no">{plain()}</group>', NEITHER),
        (trados('conf="ApprovedSignOff"'), LEARNT),
        (trados('conf="Draft" origin="mt"'), EDITED),
        (trados('conf="RejectedTranslation"'), EDITED),
        (trados(""), EDITED),
        (trados('conf="Translated" locked="true"'), NEITHER),
        (trados('locked="true"'), NEITHER),
        (plain('mq:status="ManuallyConfirmed"'), LEARNT),
        (plain('mq:status="MachineTranslated"'), EDITED),
        (plain('mq:status="Proofread" mq:locked="locked"'), NEITHER),
        (plain('m:confirmed="2" m:locked="false"'), LEARNT),
        (plain('m:confirmed="0" m:locked="false"'), EDITED),
        (plain('m:confirmed="0" m:locked="true"'), NEITHER),
        (version_2("", 'state="reviewed"'), LEARNT),
        (version_2("", 'state="initial"'), EDITED),
        (version_2('translate="no"', ""), NEITHER),
        (version_2("", ""), EDITED),
        (version_2("", 'state="translated" subState="acme:mt"'), EDITED),
        (version_2("", 'state="final" subState="acme:mt"'), LEARNT),
        (version_2("", 'state="initial" subState="acme:fuzzy"'), NEITHER),
        (plain(state='state="translated" state-qualifier="mt-suggestion"'), EDITED),
        (plain(state='state-qualifier="leveraged-mt"'), EDITED),
        (plain('approved="yes"', 'state-qualifier="leveraged-mt"'), LEARNT),
        (plain(state='state="translated" state-qualifier="exact-match"'), NEITHER),
        (plain(state='state-qualifier="fuzzy-match"'), NEITHER),
        (plain(state='state="new" state-qualifier="leveraged-tm"'), NEITHER),
        (plain(state='state="new" state-qualifier="rejected-grammar"'), EDITED),
        (unit("Feile", more=proposal("MT"), state='state="new"', source="Feile"), NEITHER),
        (unit("Feile", more=proposal("Feile", 'origin="TM"'), state='state="new"'), NEITHER),
        (trados('conf="Draft" origin="tm" percent="100" origin-system="Microsoft"'), NEITHER),
        (trados('conf="Draft" origin="tm" origin-system="DeepL Translator"'), EDITED),
        (trados('conf="Draft" origin="mt" percent="100"'), EDITED),
        (trados('conf="Draft" percent="87"'), NEITHER),
        (trados('conf="Draft" origin="interactive"'), NEITHER),
        (trados('conf="Draft" origin="auto-propagated"'), NEITHER),
        (trados('origin="source"'), NEITHER),
        (plain('mq:status="PreTranslated" mq:percent="101"'), NEITHER),
        (plain('mq:status="PartiallyEdited"'), NEITHER),
        (unit("Feile", 'mq:status="PreTranslated"', '<mq:insertedmatch matchtype="1"/>'), EDITED),
        (plain('m:confirmed="0" m:trans-origin="tm"'), NEITHER),
        (plain('m:confirmed="0" m:trans-origin="mt"'), NEITHER),
        (unit("Feile", 'm:confirmed="0" m:trans-origin="mt"'), EDITED),
        (unit("Feile", 'm:confirmed="0" m:trans-origin="null"'), NEITHER),
    ],
    ids=range(49),
)
def test_what_is_learnt_and_what_is_edited(tmp_path, content, expected):
    warnings.simplefilter("ignore", ApeWarning)
    learnt, edited = expected
    content = job(content)
    assert triples(saved(tmp_path, "a.xlf", content)) == [("MT", "Feile", "file")] * learnt
    assert rewritten("a.xlf", content) == (mend(content) if edited else content)


def test_beside_confirmed_units_an_unmarked_one_is_unconfirmed(tmp_path):
    with pytest.warns(ApeWarning, match="line 5: the segment is not confirmed"):
        assert len(triples(saved(tmp_path, "a.xlf", job(plain('approved="yes"'), plain())))) == 1


@pytest.mark.parametrize(
    "proposals",
    [
        proposal("TM", 'origin="memory" match-quality="100"') + proposal("MT", 'origin="DeepL"'),
        proposal("", 'origin="machine-trans"') + proposal("MT", 'match-quality="1.0"'),
        proposal("fuzzy", 'match-quality="85%"') + proposal("MT", ""),
        proposal("fuzzy", "", source="files") + proposal("MT", 'match-quality="70"', "file"),
        proposal("fichier", 'xml:lang="fr"') + proposal("MT", 'xml:lang="de"'),
        proposal("bad", 'alttranstype="rejected"') + proposal("MT", ""),
        '<mq:insertedmatch matchtype="0" source="TM"><target>TM</target></mq:insertedmatch>'
        '<mq:insertedmatch matchtype="1" source="x"><target>MT</target></mq:insertedmatch>',
    ],
    ids=range(7),
)
def test_the_mt_among_the_proposals(tmp_path, proposals):
    path = saved(tmp_path, "a.xlf", job(unit("Datei", more=proposals)))
    assert triples(path) == [("MT", "Datei", "file")]


def test_a_proposal_is_chosen_by_its_origin(tmp_path):
    proposals = proposal("a", 'origin="MT"') + proposal("b", 'origin="Ours"')
    path = saved(tmp_path, "a.xlf", job(unit("Datei", more=proposals)))
    assert triples(f"{path},mt=ours") == [("b", "Datei", "file")]


def test_segments_find_their_own_source_and_proposal(tmp_path):
    more = f"<seg-source>{mark('A.')} {mark('B.', '2')}</seg-source>"
    more += proposal("b", 'mid="2"') + proposal("a", 'mid="1"')
    target = f'<g id="1">{mark("x")}</g> {mark("y", "2")}'
    path = saved(tmp_path, "a.xlf", job(unit(target, more=more)))
    assert triples(path) == [("a", "x", "A."), ("b", "y", "B.")]


def test_tracked_changes_and_comments_are_not_learnt(tmp_path):
    target = (
        '<mrk mtype="x-sdl-comment">die</mrk> <mrk mtype="x-sdl-deleted">Feile</mrk>'
        '<mrk mq:tctype="del">Feile</mrk><mrk mtype="x-sdl-added">Datei</mrk><!-- x --><x id="7"/>'
    )
    content = job(unit(target, more=proposal("MT")))
    assert triples(saved(tmp_path, "a.xlf", content)) == [("MT", "die Datei<x7/>", "file")]
    assert rewritten("a.xlf", content) == content


def test_two_states_of_a_job_pair_by_id(tmp_path):
    def state(number, text, origin="mt", source="file"):
        return unit(text, f'm:trans-origin="{origin}"', id=number, source=source)

    drafts = [state(2, "b"), state(1, "a"), state(3, "c", "tm"), state(4, "d", source="other")]
    before = saved(tmp_path, "1.xlf", job(*drafts, original="C:/a"))
    after = saved(tmp_path, "2.xlf", job(*(state(n, f"pe{n}") for n in (1, 2, 3, 4, 5))))
    with pytest.warns(ApeWarning, match=r"2\.xlf, line 6 and 2 more: .*1\.xlf has no MT"):
        assert triples(f"mt={before},pe={after}") == [("a", "pe1", "file"), ("b", "pe2", "file")]
    saved(tmp_path, "1.xlf", job(state(9, "a")))
    with pytest.raises(ApeError, match="must be the same job"):
        triples(f"mt={before},pe={after}")
    with pytest.raises(ApeError, match=r"no MT.*mt=BEFORE"):
        triples(after)


def test_white_space_between_and_inside_segments_survives():
    content = job(unit(mark("Ja, Feile.") + " " + mark("Nein.\n\tFeile.", "2")))
    for line_end in ("\n", "\r\n"):
        data = content.replace("\n", line_end)
        assert texts_of("a.xlf", data) == ["Ja, Feile.", "Nein.\n\tFeile."]
        assert rewritten("a.xlf", data) == mend(data)


@pytest.mark.parametrize(
    ("target", "shown"),
    [
        ("<g  id='1' a='>'>Feile</g ><x id=\"\\1\" />", "<g1>Feile</g1><x1/>"),
        ('<bpt id="1">&lt;b></bpt>Feile<ept id="1">&lt;/b></ept>', "<bpt1/>Feile<ept1/>"),
        ('&lt;x1/&gt; Feile <x id="1"/> &lt;x1/&gt;', "<x1/> Feile <x1/> <x1/>"),
        ("&quot;Feile&#160;&amp;lt; > &#x1F;", '"Feile\xa0&lt; > \x1f'),
        ("<![CDATA[<b>Feile</b> & ]]>", "<b>Feile</b> & "),
        ("Feile<!-- <b> --> {1&gt;Feile&lt;1}{2}", "Feile<comment/> <m1>Feile</m1>{2}"),
    ],
)
def test_inline_elements_are_tags_and_text_stays_text(target, shown):
    content = job(unit(target, 'm:confirmed="0"'))
    assert texts_of("a.xlf", content) == [shown]
    assert rewritten("a.xlf", content) == mend(content)


def test_each_element_is_one_protected_token_and_code_is_not_edited():
    target = '<pc id="a b">x</pc><ph id="ü">Feile</ph><mrk translate="no">Feile</mrk><é:é/>'
    tokens = Tokeniser().words(texts_of("a.xlf", job(unit(target)))[0])
    assert [is_protected(token) for token in tokens] == [True, False, True, True, True, True]


@pytest.mark.parametrize("new", ["a", "<x1/>a<x1/><x2/>", "<x1/>a<x2/><b>", "<x1/>\x02<x2/>"])
def test_a_text_that_would_break_the_xml_is_dropped(new):
    content = job(unit('<x id="1"/>b<x id="2"/>'))
    with pytest.warns(ApeWarning, match="line 4: left unchanged"):
        assert rewritten("a.xlf", content, lambda _: new) == content


WORDS = st.lists(st.sampled_from([*"a<>&\"' \n]ü😀", "]]>", "<b>", "<x1/>", "&amp;"])).map("".join)


@given(WORDS, WORDS, st.booleans())
def test_another_parser_reads_what_was_written(old, added, cdata):
    raw = f"<![CDATA[z{old}]]>" if cdata and "]]>" not in old else f"z{escape(old)}"
    content = job(unit(f'{raw}<x id="1"/>'), encoding="ISO-8859-1")
    data = content.encode("latin-1", "ignore")
    old = old.replace("😀", "")
    with warnings.catch_warnings(record=True) as refused:
        warnings.simplefilter("always")
        output = rewritten("a.xlf", data, lambda text: added + text)
    target = ElementTree.fromstring(output).find(".//target")
    assert not refused or "<" in added
    assert target.text == ("" if refused else added) + f"z{old}"
    assert [child.tag for child in target] == ["x"]


@pytest.mark.parametrize(
    ("declared", "codec"),
    [("UTF-16", "utf-16"), ("UTF-8", "utf-16"), ("UTF-16", "utf-8-sig"), ("cp1250", "cp1250")],
)
def test_the_encoding_is_kept_and_the_format_is_known_without_a_name(declared, codec):
    content = "\n" + job(unit("Šťastná Feile"), encoding=declared)
    assert texts_of("input", content.encode(codec)) == ["Šťastná Feile"]
    assert rewritten("input", content.encode(codec)) == mend(content).encode(codec)


def test_a_large_file_keeps_its_offsets():
    units = [unit("große Feile", id=number) for number in range(4000)]
    content = job(f"<!--{'>' * 600_000}-->", *units)
    assert rewritten("a.xlf", content) == mend(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<!DOCTYPE xliff [<!ENTITY a SYSTEM "{secret}">]><xliff>&a;</xliff>', "entity &a;"),
        ('<!DOCTYPE xliff [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><xliff>&b;</xliff>', "entity &a;"),
        ('<!DOCTYPE xliff SYSTEM "{secret}"><xliff>&a;</xliff>', "entity &a;"),
        ("<xliff>" + "<g>" * 300, "deeper than the limit"),
        ("<xliff>\n<file>\n</xliff>", r"line 3: .*mismatched tag"),
        ("<html/>", "starts with <html>"),
    ],
    ids=range(6),
)
def test_unsafe_and_broken_xml_is_refused(tmp_path, content, message):
    secret = saved(tmp_path, "secret.dtd", '<!ENTITY a "secret">')
    with pytest.raises(ApeError, match=message):
        rewritten("a.xlf", content.format(secret=secret.as_uri()))


def test_real_files_change_only_in_their_targets(shared):
    warnings.simplefilter("ignore", ApeWarning)
    paths = [path for path in (shared / "formats").iterdir() if "xl" in path.suffix]
    edited = 0
    for path in paths:
        data = path.read_bytes()
        texts = texts_of(path.name, data)
        output = rewritten(path.name, data, lambda text: f"{text}QQ")
        assert texts_of(path.name, output) == [f"{text}QQ" for text in texts]
        ElementTree.fromstring(output)
        assert output.replace(b"QQ", b"") == data.replace(b"QQ", b"")
        edited += len(texts)
    assert (len(paths), edited) == (20, 34)


def test_a_real_phrase_job_yields_the_mt_that_its_memory_served(shared):
    with pytest.warns(ApeWarning, match="and 36 more: .*no MT"):
        found = triples(shared / "formats/ufal-input-file-1-en-cs-T.mxliff")
    with pytest.warns(ApeWarning, match="languages differ"):
        memory = triples(shared / "formats/ufal-tm-1.tmx", mt_command="cat")
    assert [(source, mt) for mt, _, source in found] == [(s, text) for _, text, s in memory]
    assert sum(mt != pe for mt, pe, _ in found) == 55


def test_segments_have_ids():
    content = job(unit(mark("a") + mark("b", "2"), id="u"), unit("c", id="v"))
    assert [segment.id for segment in segments_of("a.xlf", content)] == ["u/1", "u/2", "v"]
