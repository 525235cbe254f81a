import csv
import io
import json

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from user_files import mend, rewritten, saved, segments_of, texts_of, triples

from ape.corpus.read import read_corpus
from ape.errors import ApeError, ApeWarning

pytestmark = pytest.mark.filterwarnings("error::ape.errors.ApeWarning")

ROW = ("Die Feile, bitte", "Die Datei", "The file")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", 'id,src,mt,pe\n1,The file,"Die Feile, bitte",Die Datei\n'),
        (
            "a.CSV",
            "sep=;\r\nPost-Edit;MT Output;Source (en-US)\r\nDie Datei;Die Feile, bitte;The file",
        ),
        (
            "a.csv",
            'MT,,\nBy,us,\n\nsource, mt, target\n,,\nThe file, "Die Feile, bitte",Die Datei\n',
        ),
        ("a.csv", "source|target|pe|mt_id\rThe file|Die Feile, bitte|Die Datei|7\r|||Total\r"),
        ("a.tsv", "src\tmt\tpe\n\ufeffsrc\tmt\tpe\nThe file\tDie Feile, bitte\tDie Datei\n"),
        ("a.txt", "source_en\tmt_de\tpe_de\nThe file\tDie Feile, bitte\tDie Datei\n"),
        (
            "a.csv,mt=Engine,pe=de,src=EN",
            "en;de;mt;Engine\nThe file;Die Datei;x;Die Feile, bitte\n",
        ),
        ("a.tsv,mt=2,pe=C,src=1", "The file\tDie Feile, bitte\tDie Datei\n"),
        ("a.tsv,mt=2", "src\tmt\tpe\nThe file\tDie Feile, bitte\tDie Datei\n"),
        (
            "a.jsonl",
            '\n{"PE": "Die Datei", "n": 1.10,"mt":"Die Feile, bitte" , "src":"The file"}\r\n',
        ),
        (
            "a.json,mt=de.raw,pe=de.final",
            '[{"src": "The file", "x": [{"raw": "}"}],\n'
            '"de": {"final": "Die Datei", "raw": "Die Feile, bitte"}}]',
        ),
    ],
)
@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
def test_tables_as_they_come(tmp_path, name, content, codec):
    saved(tmp_path, name.partition(",")[0], content.encode(codec))
    assert triples(f"{tmp_path}/{name}") == [ROW]
    assert rewritten(name, content.encode(codec)) == mend(content).encode(codec)


def test_only_the_mt_column_is_edited():
    content = 'source,mt,pe\nFeile,"Feile\r\nFeile",Feile\nFeile\nFeile,Feile,"Feile"'
    assert [(s.line, s.source) for s in segments_of("a.csv", content)] == [
        (2, "Feile"),
        (5, "Feile"),
    ]
    expected = 'source,mt,pe\nFeile,"Datei\r\nDatei",Feile\nFeile\nFeile,Datei,"Feile"'
    assert rewritten("a.csv", content) == expected


def test_one_column_has_no_separator():
    assert texts_of("a.csv", 'target\neins, zwei\n"drei; vier"\n') == ["eins, zwei", "drei; vier"]


def test_a_known_word_in_the_data_is_no_header():
    with pytest.raises(ApeError, match="no column was found"):
        rewritten("a.csv", "Open,Öffnen\nTranslation,Übersetzung\nFile,Feile\n")


@pytest.mark.parametrize(
    "cells", [['"Halt", rief sie', '"Ja"'], ['"Erstens', 'zweitens"'], ['5" Diskette', "x"]]
)
def test_quotes_in_a_script_s_tsv_are_text(cells):
    assert texts_of("a.tsv", "mt\tpe\n" + "".join(f"{cell}\tx\n" for cell in cells)) == cells


@pytest.mark.parametrize("new", ["a\tb", "a\nb", '"a'])
def test_a_tsv_without_quotes_gains_none(new):
    with pytest.warns(ApeWarning, match="need quoting"):
        assert rewritten("a.tsv", "id\tmt\n1\ta\n", lambda _: new) == "id\tmt\n1\ta\n"


def table(rows, separator, quoting=csv.QUOTE_MINIMAL):
    file = io.StringIO(newline="")
    csv.writer(file, delimiter=separator, quoting=quoting).writerows(rows)
    return file.getvalue()


CELL = st.text('ab ,;\t"\n|ü', max_size=6)


@settings(max_examples=60)
@given(
    st.lists(st.tuples(CELL, CELL.map(lambda text: text + "a")), min_size=1, max_size=4),
    CELL,
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_agrees_with_the_csv_module(rows, added, separator, quoting):
    content = table([("source", "mt"), *rows], separator, quoting)
    assume(separator != "\t" or '"' in content)
    assert [(s.source, s.text) for s in segments_of("a.csv", content)] == rows
    output = rewritten("a.csv", content, lambda text: added + text)
    read = list(csv.reader(io.StringIO(output, newline=""), delimiter=separator))
    assert read[1:] == [[source, added + mt] for source, mt in rows]


@given(st.text(min_size=1).filter(str.strip), st.text(), st.booleans())
def test_agrees_with_the_json_module(old, new, escaped):
    content = json.dumps({"id": old, "mt": old, "more": [1, old]}, ensure_ascii=escaped) + "\n"
    output = rewritten("a.jsonl", content, lambda _: new)
    assert json.loads(output) == {"id": old, "mt": new, "more": [1, old]}


def test_a_json_array_is_known_without_a_name():
    content = json.dumps([{"source": "file", "mt": "Feile"}], indent=2)
    assert texts_of("unnamed", content) == ["Feile"]


def test_json_keeps_its_escapes_and_edits_only_strings():
    content = '{"mt": "gro\\u00dfe Feile"}\n{"mt": null}\n{"mt": 12}\n{"id": 4}\n{"MT": "Feile"}\n'
    assert texts_of("a.jsonl", content) == ["große Feile", "Feile"]
    assert rewritten("a.jsonl", content) == mend(content)


@pytest.mark.parametrize(
    ("old", "new"),
    [("a", "=1+1"), ("a", " @b"), ("a", "＋b"), ("a -b", "-b"), ("-a", "-b|c!d"), ("=a", "=b")],
)
def test_an_edit_makes_no_formula(old, new):
    with pytest.warns(ApeWarning, match="line 2: .*formula"):
        assert rewritten("a.csv", f"id,mt\n1,{old}\n", lambda _: new) == f"id,mt\n1,{old}\n"


def test_a_list_item_is_edited():
    assert rewritten("a.csv", "id,mt\n1,- Feile (neu)\n") == "id,mt\n1,- Datei (neu)\n"


def test_a_row_with_too_many_cells_is_passed_over_aloud(tmp_path):
    with pytest.warns(ApeWarning, match="line 2: the row has more cells"):
        assert triples(saved(tmp_path, "a.csv", "mt,pe\na, b,c\nd,e,\n")) == [("d", "e", None)]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", "en,de,x\n1,2,3\n", "no column .* among 'en', 'de', 'x'.*mt=Engine"),
        ("a.csv", "src,mt\n1,2\n", "no column was found for the post-edit"),
        ("a.csv,mt=Raw2", "mt,pe\n1,2\n", "no column was found for mt=Raw2"),
        ("a.csv", "MT (a),MT (b),pe\n1,2,3\n", r"columns 1 \('MT \(a\)'\) and 2 .*,mt=NAME"),
        ("a.csv", 'mt,pe\na,b\n"c,d\ne,f\n', "line 3: a cell opens a quote"),
        ("a.csv", "source,target\n1,2\n", "no MT.*--mt-command.*mt=COLUMN"),
        ("a.csv", "", "empty"),
        ("a.jsonl", '{"mt": "a", "pe": "b"}\n{"mt": ', "line 2: each line must be one JSON object"),
        ("a.jsonl", '{"a":' * 100_000, "nested too deeply"),
        ("a.jsonl", '{"mt": "\\ud800", "pe": "b"}', "surrogate"),
        ("a.jsonl", '{"mt": ["a"], "pe": "b"}', "a list"),
        ("a.txt", "just text\n", "not a corpus in a known format"),
        ("a.xls", b"\xd0\xcf\x11\xe0", "Save it as XLSX"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_cause(tmp_path, name, content, message):
    saved(tmp_path, name.partition(",")[0], content)
    with pytest.raises(ApeError, match=message):
        read_corpus(f"{tmp_path}/{name}")
