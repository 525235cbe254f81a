"""What is code, where words end, and placeholders put back from the source."""

import re

import pytest
from awkward_text import FRAGMENTS
from hypothesis import given
from hypothesis import strategies as st

from ape.text.broken_placeholders import restored_placeholders
from ape.text.code_spans import code_spans
from ape.text.edits import apply_edits
from ape.text.word_boundaries import whole_words, word_boundaries

TEXTS = st.lists(st.sampled_from(FRAGMENTS)).map("".join)


@pytest.mark.parametrize(
    "marked",
    [
        "Hallo ⟦<b>⟧du⟦</b>⟧, ⟦<0>⟧ ⟦{name}⟧ ⟦%1$s⟧ ⟦{{ a }}⟧ ⟦https://example.org/x⟧.",
        "Ciao ⟦$utente⟧, ⟦%conto%⟧, ⟦:nome⟧, ⟦$t(menu.casa)⟧ e ⟦@string/titolo⟧.",
        "Kijk in ⟦/etc/map/⟧, ⟦~/map⟧, ⟦../map/a⟧, ⟦src/map/a.py⟧ of ⟦/tmp⟧.",
        r"Öppna ⟦C:\Program Files\ny\a.txt⟧, ⟦\\server\mapp⟧ eller ⟦%TEMP%⟧⟦\mapp⟧.",
        "Lee ⟦[⟧el manual⟦]⟧⟦(manual)⟧ y [esto] ⟦(../a.md)⟧, no [eso] (nunca).",
        'Mit ⟦--dry-run⟧, ⟦--out=a.txt⟧, "⟦-q⟧" oder ⟦-rf⟧.',
        "Usa ⟦`git add .`⟧, ⟦``a `b` c``⟧ o ⟦:func:⟧⟦`abrir`⟧.",
        "Ve ⟦`⟧la guía ⟦<guia.html>`⟧.",
        "使用⟦max(x, y)⟧、⟦close()⟧、⟦os.stat(路径)⟧和⟦len(items)⟧。",
        "Con ⟦SUM(A1:A3)⟧, ⟦std::sort⟧, ⟦[[hoja]]⟧, ⟦$HOME⟧⟦/hoja⟧ y ⟦{precio}⟧/mes.",
        'Met ⟦kleur="rood"⟧, ⟦size=12⟧ en ⟦max_size⟧.',
        "保存为⟦notes.tar.gz⟧、⟦.json⟧或⟦*.PNG⟧文件，见⟦example.org⟧。",
        "Um ⟦9:05⟧ kommt ⟦v2.1⟧, ⟦1.4.2⟧ oder Version ⟦7.25⟧.",
        "保存⟦(&S)⟧ 閉じる⟦(_C)⟧ ⟦&nbsp;⟧⟦&#8230;⟧",
        r"Erste⟦\n⟧zweite⟦\t⟧dritte ⟦\u00e9⟧",
        "⟦{n, plural, offset:1 =0 {⟧nada⟦} one {⟧⟦#⟧ hoja de ⟦{who}⟧⟦} other {⟧hojas⟦}}⟧ # más",
        "⟦{g, select, f {⟧ella ⟦{n, plural, other {⟧⟦#⟧ veces⟦}}⟧⟦} other {⟧él⟦}}⟧",
        "⟦{ $n -> [one]⟧ una hoja ⟦*[other]⟧ ⟦{ $n }⟧ hojas ⟦}⟧",
        "El 20% de la hoja, 5 % des pages, 10%-20% y/o él/ella/ellos, 90 km/h, 1/2.",
        "Aviso: hoja. Note : page. 注意:app 是/否",
        "hoja(s), Lehrer(innen), élu(e)s, acteur(trice), Linux(推荐), Firefox(Beta)",
        "&hoja, _hoja, ho&ja, R&D, amig@s, US$5, 5$",
        "z.B. p.ej. EE.UU. a.m. 1.234.567 3.5 24.12.2031 y...luego",
        "Ein- und -ausgabe, -3 Grad, - Punkt, E-Mail, ⟦%s⟧-Datei, dijo--y calló",
    ],
)
def test_code_is_told_from_prose(marked):
    text = re.sub("[⟦⟧]", "", marked)
    for start, end in reversed(code_spans(text)):
        text = f"{text[:start]}⟦{text[start:end]}⟧{text[end:]}"
    assert text == marked


@given(TEXTS)
def test_spans_and_boundaries_of_any_text_are_in_order(text):
    places = [place for span in code_spans(text) for place in span]
    assert [0, *places, len(text)] == sorted([0, *places, len(text)])
    boundaries = word_boundaries(text)
    assert (boundaries[0], boundaries[-1]) == (0, len(text))


@pytest.mark.parametrize(
    "cut",
    [
        "你|可以|买|迷你|帐篷",
        "你|的|帐户|在|大陆",
        "关闭|服务器",
        "你们|喜欢|他人",
        "😀|𠀀|关闭|Linux|窗口",
        "ユーザー|を|削除",
        "ฉัน|ชอบ|ข้าว",
        "这个| |播放器| |很| |新",
        "l|'|e\u0301te\u0301| |MP3| |5|km| |नमस्ते",
        "ho&ja| |&|hoja| |R|&|D|\\|n|hoja",
        "Linux|를| |사용",
    ],
)
def test_word_boundaries(cut):
    text, words = cut.replace("|", ""), cut.split("|")
    assert word_boundaries(text) == [len("".join(words[:n])) for n in range(len(words) + 1)]


def test_a_span_is_widened_to_whole_words():
    assert whole_words("关闭帐户吗", 2, 3) == (2, 4)
    assert whole_words("eine Datei da", 7, 7) == (5, 10)
    assert whole_words("eine Datei da", 4, 5) == (4, 5)


@pytest.mark.parametrize(
    ("source", "mt", "expected"),
    [
        ("Save %s now", "Guarda % s ahora", "Guarda %s ahora"),
        ("Save %s now", "Guarda% S ahora", "Guarda %s ahora"),
        ("%1$s of %2$s", "% 2 $ s의 % 1 $ s", "%2$s의 %1$s"),
        ("%d or %d", "%d或％d", "%d或%d"),
        ("{name} and {{name}}", "{ Name } und {{ name}}", "{name} und {{name}}"),
        ("<b>Hi</b>&nbsp;", "< b >Hoi</ B>& nbsp;", "<b>Hoi</b>&nbsp;"),
        ("Hi { $user}", "Hej { $user }", None),
        ("Hi { $user }", "Hej {$user}", "Hej { $user }"),
        ("The %s file", "Die % s-Datei", "Die %s-Datei"),
        # Not certain.
        ("%d of water", "20 % d'eau", None),
        ("%s is sure", "% sicher", None),
        ("%s", "% s und % s", None),
        ("%s", "%s und % s", None),
        ("{a} {A}", "{ a } { A }", None),
        ("{name}", "{nombre}", None),
        (None, "% s", None),
    ],
)
def test_broken_placeholders_are_restored_when_certain(source, mt, expected):
    assert apply_edits(mt, restored_placeholders(mt, source)) == (expected or mt)
