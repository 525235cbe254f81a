import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from ape.errors import ApeError
from ape.interactive.markup import correct_marked_up, read_markup
from ape.text.glossary import Glossary

LINE = 'Upgrade Vuestro plan para <v translation="coger">get</v> más espacial.'
SOURCE = "Upgrade your plan to get more space."


@pytest.mark.parametrize(
    ("line", "text", "forced"),
    [
        (
            'das ist <np translation="a cute place">ein kleines haus</np>',
            "das ist a cute place",
            ["a cute place"],
        ),
        ('<x translation="a">b</x><wall/><x english="c"> d </x>.', "a c.", ["a", "c"]),
        ('<n translation="dwelling||house" prob="0.2||0.8">haus</n>', "house", ["house"]),
        ('<n translation="&quot;a\\" &amp; b||c">x</n>', '"a" & b', ['"a" & b']),
        ("<zone> a <wall /> b </zone>", "a b", []),
        ('a <n translation="">b</n> c', "a b c", []),
        (" <b>a</b>  < b &amp; ", " <b>a</b>  < b &amp; ", []),
    ],
)
def test_reading(line, text, forced):
    marked = read_markup(line, "here")
    assert marked.text == text
    assert [text[start:end] for start, end in marked.forced] == forced


@pytest.mark.parametrize(
    "line",
    [
        '<n translation="a">b',
        '<n translation="a"/>',
        '<n translation="a"><b>c</b></n>',
        '<n translation="a||b" prob="1">c</n>',
        '<n translation="a" prob="high">c</n>',
        '<n translation="a" span="0-1">c</n>',
    ],
)
def test_bad_markup_names_its_place(line):
    with pytest.raises(ApeError, match=r"^mt\.txt, line 3: "):
        read_markup(line, "mt.txt, line 3")


@pytest.mark.parametrize("system", ["phrase", "hiero", "combined", "final"])
def test_a_forced_translation_stays_while_the_rest_is_corrected(corrector, system):
    corrector, marked = replace(corrector, system=system), read_markup(LINE, "")
    assert "coger" not in corrector.correct([marked.text], [SOURCE])[0].text
    forced = correct_marked_up(corrector, marked, SOURCE)
    assert "para coger" in forced.text
    assert "espacial" not in forced.text


def test_markup_outranks_the_glossary(corrector):
    terms = [("coger", "tomar"), ("Vuestro plan", "su gran tarifa mensual")]
    corrector = replace(corrector, glossary=Glossary(terms))
    forced = correct_marked_up(corrector, read_markup(LINE, ""), SOURCE)
    assert "su gran tarifa mensual para coger" in forced.text


def test_apply_reads_markup_only_when_asked(empty_model):
    def run(text, *flags):
        command = [Path(sys.executable).with_name("ape"), "apply", empty_model, *flags]
        return subprocess.run(command, input=text, capture_output=True, text=True, check=False)

    text = 'a <n translation="b">c</n>\n\nd\n'
    assert run(text).stdout == text
    assert run(text, "--xml-input").stdout == "a b\n\nd\n"
    refused = run('a\n<n translation="b">c\n', "--xml-input")
    assert refused.returncode != 0
    assert "standard input, line 2" in refused.stderr
