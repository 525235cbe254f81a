"""For each resource format, a small file and an independent parser that gives its values."""

import html
import io
import json
import re
from xml.etree import ElementTree

import cmarkgfm
import html5lib
import webvtt
from fluent.syntax import FluentParser, ast
from ruamel.yaml import YAML
from translate.storage import aresource, properties, resx, ts2


def toolkit(store):
    def values(content):
        units = store(io.BytesIO(content.encode())).units
        return [str(unit.target or unit.source) for unit in units if unit.getid()]

    return values


def leaves(tree):
    if isinstance(tree, dict | list):
        inner = tree.values() if isinstance(tree, dict) else tree
        return [leaf for value in inner for leaf in leaves(value)]
    return [tree]


def java(content):
    """translate-toolkit's reader takes UTF-16 escapes one by one."""
    found = toolkit(properties.javautf8file)(content)
    return [text.encode("utf-16", "surrogatepass").decode("utf-16") for text in found]


def fluent(content):
    def said(element):
        is_text = isinstance(element, ast.TextElement)
        return element.value if is_text else element.expression.parse()["value"]

    entries = FluentParser().parse(content).body
    assert all(isinstance(entry, ast.Message) and not entry.attributes for entry in entries)
    return ["".join(map(said, entry.value.elements)) for entry in entries]


def elements(page, path):
    """The texts of elements that must have gained no children."""
    found = html5lib.parse(page, namespaceHTMLElements=False).findall(path)
    assert not any(map(len, found))
    return [re.sub(r"[ \n]+", " ", element.text) for element in found]


def markdown(path):
    # Without GitHub's bare links, which are no part of the syntax.
    render = cmarkgfm.markdown_to_html_with_extensions
    return lambda content: elements(render(content, extensions=["table", "strikethrough"]), path)


def yaml_values(content):
    return [str(leaf).rstrip("\n") for leaf in leaves(YAML(typ="safe", pure=True).load(content))]


def vtt(content):
    return [html.unescape(cue.raw_text) for cue in webvtt.from_string(content)]


def android(value):
    return f'<resources><string name="a">{value}</string><string name="z">end</string></resources>'


def qt(value):
    message = (
        '<message><source>{}</source><translation type="unfinished">{}</translation></message>'
    )
    messages = message.format("a", value) + message.format("z", "end")
    return f'<TS version="2.1"><context><name>c</name>{messages}</context></TS>'


def dotnet(value):
    data = '<data name="{}" xml:space="preserve"><value>{}</value></data>'
    return f"<root>{data.format('a', value)}{data.format('z', 'end')}</root>"


def alt_texts(content):
    return [image.get("alt") for image in html5lib.parse(content).findall(".//{*}img")]


def well_formed(values):
    return lambda content: ElementTree.fromstring(content) is not None and values(content)


ANDROID = well_formed(toolkit(aresource.AndroidResourceFile))
# Each has two values, of which the second is `end`. The first has some of the format's escapes.
SAMPLES = [
    ("a.xml", android(r"uno \"dos\" l\'a &amp; tres"), ANDROID),
    ("a.xml", android('"uno  l\'a dos"'), ANDROID),
    ("a.xml", android("\n  uno\n  dos \\u00e9\n"), ANDROID),
    ("a.xml", android("<![CDATA[uno & dos]]>"), ANDROID),
    (
        "a.strings",
        '"a" = "uno \\"dos\\"\\n\\U00e9 tres";\n"z" = "end";\n',
        toolkit(properties.stringsutf8file),
    ),
    ("a.properties", "a = uno \\u00e9 \\\n    dos\\: tres\nz=end\n", java),
    ("a.properties", "a:uno é dos\nz end\n", java),
    (
        "a.json",
        '{"a": "uno \\"dos\\" \\u00e9\\/ tres", "z": ["end"]}',
        lambda c: leaves(json.loads(c)),
    ),
    ("a.yml", "a: uno dos\n  tres # note\nz: end\n", yaml_values),
    ("a.yml", "a: [uno dos, end]\n", yaml_values),
    ("a.yml", "a: 'uno l''a\n\n  dos'\nz: end\n", yaml_values),
    ("a.yml", 'a: &x "uno\\u00e9 \\\n  dos\n  tres"\nz: end\n', yaml_values),
    ("a.yml", "k:\n  a: |\n    uno dos\n    tres\n\n  z: end\n", yaml_values),
    ("a.yml", "- >-\n  uno dos\n  tres\n\n  cuatro\n- end\n", yaml_values),
    ("a.ts", qt("uno &amp;dos &apos;tres"), well_formed(toolkit(ts2.tsfile))),
    ("a.resx", dotnet("uno &lt; dos\ntres"), well_formed(toolkit(resx.RESXFile))),
    ("a.ftl", 'a =\n    uno {"{"} dos\n    tres\nz = end\n', fluent),
    ("a.md", "> uno \\* dos\n> tres &amp; cuatro\n\nend\n", markdown(".//p")),
    ("a.md", "## uno dos ##\n\n## end\n", markdown(".//h2")),
    ("a.md", "| uno \\| dos | end |\n|---|---|\n", markdown(".//th")),
    ("a.html", "<p>uno&nbsp;dos\n   tres &amp; cuatro<p>end", lambda c: elements(c, ".//p")),
    ("a.html", "<img alt='uno &quot; dos'><img alt=\"end\">", alt_texts),
    (
        "a.vtt",
        "WEBVTT\n\n00:01.000 --> 00:02.000\nuno &amp;\ndos\n\n00:03.000 --> 00:04.000\nend\n",
        vtt,
    ),
]
