"""In each file, `Feile` stands where text is translated, and FEILE where it must stay."""

import json
import re

import pytest
from user_files import mend, opened, rewritten, segments_of, texts_of

from ape.corpus.languages import Languages
from ape.corpus.scope import Scope
from ape.errors import ApeError, ApeWarning

GERMAN = Scope(Languages("de"))
TAGS = re.compile("(<[^<>]*>)")


def catalogue(**strings):
    return json.dumps({"sourceLanguage": "en", "strings": strings}, indent=2)


def unit(value, state="needs_review"):
    return {"stringUnit": {"state": state, "value": value}}


FILES = {
    "strings.xml": """<resources xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2">
  <!-- FEILE --><string name="FEILE">Die <b>Feile</b> <xliff:g id="a">FEILE</xliff:g></string>
  <string name="a" translatable="false">FEILE</string><string name="b">@string/FEILE</string>
  <string name="c"> ?attr/FEILE</string><color name="d">FEILE</color><string name="e"/>
  <style name="s"><item name="FEILE">FEILE</item></style>
  <string-array name="f"><item>Feile</item><item>@string/FEILE</item></string-array>
  <string-array name="g" translatable="false"><item>FEILE</item></string-array>
  <plurals name="h"><item quantity="one">%d Feile</item></plurals>
  <string name="i"><![CDATA[<i>Feile</i>]]></string>
</resources>""",
    "a.strings": '/* "FEILE" = "FEILE"; */\n"FEILE" = "Feile";// FEILE\n'
    'FEILE="%#@FEILE@ Feile";"FEILE";',
    "a.xcstrings": catalogue(
        FEILE={
            "comment": "FEILE",
            "localizations": {
                "en": unit("FEILE 1"),
                "fr": unit("FEILE 2"),
                "de": unit("Die Feile"),
            },
        },
        b={"localizations": {"de-AT": {"variations": {"plural": {"one": unit("Feile")}}}}},
        c={"localizations": {"de": unit("FEILE", "translated")}},
        d={"shouldTranslate": False, "localizations": {"de": unit("FEILE")}},
    ),
    "a.properties": "# FEILE\n! FEILE \\\nFEILE\\ FEILE\\=a : Feile \\\n  # Feile\n"
    "FEILE\nb=img/FEILE.png",
    "a.json": """{"$schema": "FEILE", // FEILE
  "FEILE": {"a_one": "Feile $t(FEILE) @:FEILE", "b": ["Feile", 1, null],}, "_comment": "FEILE"}""",
    "a.arb": '{"@@locale": "de", "a": "Feile", "@a": {"description": "FEILE"}}',
    "messages.json": """{"a": {"message": "Feile $FEILE$", "description": "FEILE",
  "placeholders": {"b": {"content": "FEILE"}}}}""",
    "b.json": '{"error": {"message": "Feile", "description": "Feile"}, "title": "Feile"}',
    "c.json": '{"title": {"en": "FEILE", "de": "Feile"}}',
    "a.yml": """# FEILE
de:
  FEILE: &FEILE Feile # FEILE
  b: *FEILE
  c: [Feile, {FEILE: Feile}, 1.5, true]
  e: :FEILE
  d: !ruby/regexp FEILE
  ? [FEILE]
  : !!str Feile
en:
  a: FEILE
""",
    "a.ts": """<TS language="de_DE"><context><name>FEILE</name>
<message numerus="yes"><source>FEILE</source><translation type="unfinished">
  <numerusform>%n Feile</numerusform><numerusform>%n <byte value="x9"/>Feile</numerusform>
</translation></message>
<message><source>a</source><translation>FEILE</translation></message>
<message><source>b</source><translation type="vanished">FEILE</translation></message>
<message><source>FEILE</source><translation type="unfinished">FEILE</translation></message>
</context></TS>""",
    "a.resx": """<root><resheader name="a"><value>FEILE</value></resheader>
<data name="FEILE"><value>Feile</value><comment>FEILE</comment></data>
<data name="&gt;&gt;b.Name"><value>FEILE</value></data>
<data name="c" type="System.Drawing.Font"><value>FEILE</value></data>
<data name="d" mimetype="x"><value>FEILE</value></data>
<data name="e"><value>FEILE</value><comment>{Locked}</comment></data></root>""",
    "a.ftl": """# FEILE
-FEILE = Feile
    .gender = FEILE
a = Feile { $FEILE } { -FEILE(case: "FEILE") }
    .title = Feile
    .accesskey = FEILE
b = Eine Feile { $n ->
    [FEILE] Feile { $m ->
       *[a] Feile
    }
   *[other] { $n } Feile
} und Feile
""",
    "a.md": """---
title: FEILE
---
Feile `FEILE`
=====

1. **Feile** und _die [Feile](FEILE "FEILE")_ ![Feile](FEILE) <kbd>FEILE</kbd>
   [FEILE] [Feile][FEILE] <https://FEILE.example> {{ FEILE }} $FEILE$ [^FEILE]

       FEILE

   > Feile\\
   > Feile

```FEILE
FEILE
```

| Feile | `FEILE` Feile | Feile |
|---|---|---|
| Feile | | Feile |

:::tip FEILE
Feile
:::

<p align="FEILE">Feile</p>

<!-- FEILE -->

[FEILE]: FEILE
""",
    "a.html": """<!DOCTYPE html><html lang="de"><head><title>Feile</title>
<meta name="description" content="Feile"><meta name="author" content="FEILE">
<script>a = "<p>FEILE</p>"</script><style>FEILE {}</style><body class="FEILE">
<p>Die <a href="FEILE" title="Feile">Feile</a> <img alt="Feile"><code>FEILE <b>FEILE</b></code>
<img alt="Feile"> <span translate="no">FEILE</span> <i lang="en">FEILE</i>
{{ FEILE }} <!-- FEILE --> Feile
<p translate="no" title="FEILE">FEILE <b>FEILE</b><p>Feile<pre>FEILE</pre>
<ul><li class="x notranslate">FEILE<li>Feile</ul><div lang="fr"><p>FEILE</div>
<div translate="no">FEILE<p translate="yes">Feile</p></div><textarea>FEILE</textarea>
<div>Feile <code>FEILE</div> Feile <input type="submit" value="Feile"><input value="FEILE">""",
    "a.srt": "1\n00:00:01,000 --> 00:00:02,000\n{\\FEILE}<i>Feile</i>\n- Feile\n2\n"
    "00:00:03,000 --> 00:00:04,000\n\n3\n00:00:05,000 --> 00:00:06,000\nFeile",
    "a.vtt": "WEBVTT FEILE\n\nNOTE FEILE\nFEILE\n\nSTYLE\n::cue(.FEILE) {}\n\nFEILE\n"
    "00:01.000 --> 00:02.000 region:FEILE\n<v FEILE>Feile <00:01.500><c.FEILE>Feile</c>\n",
}


def mend_outside_tags(text):
    """As a model does, which never edits a tag."""
    parts = TAGS.split(text)
    return "".join(
        part if n % 2 else mend(part.replace("FEILE", "Feile")) for n, part in enumerate(parts)
    )


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(("line_end", "codec"), [("\n", "utf-8"), ("\r\n", "utf-16")])
@pytest.mark.filterwarnings("error::ape.errors.ApeWarning")
def test_only_translatable_text_changes(name, line_end, codec):
    content = FILES[name].replace("\n", line_end)
    output = rewritten(name, content.encode(codec), mend_outside_tags, scope=GERMAN)
    assert output.decode(codec) == mend(content)


@pytest.mark.parametrize(
    "name", ["strings.xml", "a.ts", "a.html", "a.srt", "a.vtt", "b.json", "a.strings", "a.yml"]
)
def test_a_format_is_known_without_a_name(name):
    assert opened("input", FILES[name]).segments == opened(name, FILES[name]).segments


@pytest.mark.parametrize(
    "name", ["a.mt", "a.de", "a.txt", "a.json,format=text", "a.php,format=text"]
)
def test_plain_endings_stay_plain(name):
    assert texts_of(name, '{"a": "b"}\n<html>\n') == ['{"a": "b"}', "<html>"]


@pytest.mark.parametrize(
    "content",
    ['{"id": "x", "mt": "a"}', '[{"id": "x", "target": "a"}]', '{"raw": "a"}\n{"id": "x"}'],
)
def test_records_are_not_taken_for_messages(content):
    assert texts_of("a.json", content) == ["a"]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.toml", 'a = "b"', r"does not understand a \.toml file"),
        ("a.ts", "const a = 1;", r"\.ts file that is not Qt's"),
        ("a.docx", "PK\3\4", r"a \.docx file"),
        ("a.xml", "<manifest/>", "XML that starts with <manifest>"),
        ("input", '<?xml version="1.0"?>\n<book/>', "starts with <book>"),
        ("a.json", '{"a": "b"\n"c": "d"}', "line 2: this is not valid JSON"),
        ("a.json", '{"a":' * 300, "nested deeper"),
        ("a.yml", "a: b\nc: d: e", "line 2: this is not valid YAML"),
        ("a.yml", "[" * 300, "nested deeper"),
        ("a.strings", '"a" = "b";\n"c" = "d"\n', "line 2: this is not an entry"),
        ("a.ftl", "a = b\nc = {", "line 2: this is not valid Fluent"),
        ("a.srt", "just text", "no cue"),
    ],
    ids=range(12),
)
def test_what_is_not_understood_is_refused_by_name(name, content, message):
    with pytest.raises(ApeError, match=message):
        rewritten(name, content)


def test_an_apostrophe_does_not_swallow_a_placeholder():
    def elide(text):
        return text.replace("le ", "l'")

    assert rewritten("a.properties", "a=le eau {0}\nb=le eau", elide) == "a=l''eau {0}\nb=l'eau"
    assert texts_of("a.properties", "a=l''eau {0}") == ["l'eau {0}"]
    with pytest.warns(ApeWarning, match="ICU takes for quoting"):
        assert rewritten("a.arb", '{"a": "le {b}"}', elide) == '{"a": "le {b}"}'


def test_a_bundle_keeps_its_encoding():
    def change(text):
        return f"{text}č"

    assert rewritten("a.properties", b"a=x", change) == b"a=x\\u010d"
    assert rewritten("a.properties", b"a=\xe9", change) == b"a=\xe9\\u010d"
    assert rewritten("a.properties", "a=é", change) == "a=éč"


@pytest.mark.parametrize(
    ("name", "content", "sources", "expected"),
    [
        ("a.yml", "de:\n  a: x\n  b: w\n  c: z", "en:\n  b: B\n  a: A", ["A", "B", None]),
        ("a.json", '{"n_few": "x", "b": "Same"}', '{"b": "Same", "n_other": "N"}', ["N"]),
        ("a.md", "# x\n\ny\n", "# X\n\nY\n", ["X", "Y"]),
        ("a.ftl", "b = y\n  .t = z\n", "a = A\nb = B\n  .t = T\n", ["B", "T"]),
        (
            "a.srt",
            "1\n0:00:03,0 --> 0:00:04,0\ny\n",
            "1\n0:00:01,0 --> 0:00:02,0\nX\n\n2\n0:00:03,0 --> 0:00:04,0\nY\n",
            ["Y"],
        ),
        (
            "a.xml",
            '<resources><string name="a">x</string><string name="b">y</string></resources>',
            '<resources><string name="b">B</string>'
            '<string name="a" translatable="false">A</string></resources>',
            ["B"],
        ),
    ],
)
def test_sources_pair_by_key(name, content, sources, expected):
    assert [segment.source for segment in segments_of(name, content, sources)] == expected


def test_running_text_with_other_blocks_gets_no_wrong_sources():
    with pytest.warns(ApeWarning, match="without sources"):
        segments = segments_of("a.md", "x\n\ny\n", "# W\n\nX\n\nY\n")
    assert [segment.source for segment in segments] == [None, None]


def test_a_note_may_set_a_limit():
    content = '<resources><!-- A tab [CHAR LIMIT=6] --><string name="a">Feile</string></resources>'
    (slot,) = opened("a.xml", content).slots
    assert (slot.notes, slot.fits("Akten!"), slot.fits("Dateien")) == (
        ("A tab [CHAR LIMIT=6]",),
        True,
        False,
    )


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.md", "[a](1) *[b](2)*", "*[b](2)* [a](1)"),
        ("a.html", "<b>a</b> <br>b", "<br>b <b>a</b>"),
    ],
)
def test_markup_moves_with_its_words(name, content, expected):
    assert rewritten(name, content, lambda text: " ".join(text.split()[::-1])) == expected


def test_a_long_paragraph_keeps_its_line_breaks():
    content = "".join(f"> und die Feile {number} und die\n" for number in range(200))
    assert rewritten("a.md", content) == mend(content)
