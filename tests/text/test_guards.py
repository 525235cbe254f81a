"""Each rule, with edits that it refuses and edits that it must let through."""

import re

import pytest
from awkward_text import FRAGMENTS
from hypothesis import given, settings
from hypothesis import strategies as st

from ape.text.broken_placeholders import restored_placeholders
from ape.text.edits import Edit, apply_edits
from ape.text.guards import Guards, marks
from ape.text.guards.change import Change
from ape.text.protected import compiled, matches_at
from ape.text.spacing import LAYOUT


def parsed(marked):
    """The MT and the edits of a text such as `a ⟦old→new⟧ b`."""
    mt, edits = "", []
    for kept, old, new in re.findall("([^⟦]*)(?:⟦(.*?)→(.*?)⟧)?", marked, re.DOTALL):
        mt += kept
        if old or new:
            edits.append(Edit(len(mt), len(mt) + len(old), old, new, None, ()))
        mt += old
    return mt, edits


def broken_rules(marked, source=None, language=None, source_language=None):
    mt, edits = parsed(marked)
    guards = Guards(mt, source, language, source_language)
    rules = {fault.rule for fault in guards.faults(edits)}
    assert guards.allows(edits[::-1]) == (not rules)
    return rules


REFUSED = {
    "code": [
        ("Mira en /var/⟦hoja→página⟧/ hoy",),
        ("Mira en /var/⟦hoja→página⟧/ hoy", "Look in /var/sheet/ today"),
        ("Usa --⟦hoja→página⟧", "Use --hoja"),
        ("Usa -q⟦ →⟧, no /tmp/a/⟦ →⟧hoy",),
        ("在 14⟦:→：⟧05 开始", "Starts at 2:05 pm"),
        ("保存⟦(&S)→⟧", "&Save"),
        ("调用 max(a⟦, →，⟧b)", "Call max(a, b)"),
        ("你好⟦:→：⟧name", "Hello :name"),
        ("Voir [ici]⟦→ ⟧(a.md)",),
        ("Hallo %⟦→ ⟧s", "Hello %s"),
        ("Hallo ⟦{nombre}→du⟧", "Hello {name}"),
        ("Hallo ⟦du→{name}⟧", "Hello you"),
        ("⟦%s→%d⟧ von ⟦%d→%s⟧", "%d of %s"),
        ("⟦%s von %d→%d von %s⟧",),
        ("⟦<b>ja</b>→</b>ja<b>⟧", "<b>yes</b>"),
        ("Key is ⟦:name→name⟧", "キーは:name"),
        ("Hallo ⟦%1→1%⟧", "Hello %1"),
        ("<b>ja⟦</b>→⟧", "<b>yes"),
        ("ja⟦→<br/>⟧", "yes<br/>"),
        ("{n, plural, ⟦one→uno⟧ {# hoja} other {# hojas}}",),
        ("{n, plural, few {⟦# →⟧listy} other {# listů}}", "{n, plural, other {# sheets}}"),
        ("Usa `⟦hoja→página⟧ nueva`", "Use `new sheet`"),
        ("eins⟦\\n→ ⟧zwei",),
    ],
    "accelerator": [("Nueva ⟦&hoja→página⟧",), ("Nueva ⟦ho&ja→página⟧", "New &sheet")],
    "layout": [("eins⟦\n→ ⟧zwei",)],
    "inside a word": [
        ("一个迷⟦你→您⟧风扇",),
        ("新的⟦帐→账⟧篷",),
        ("die ⟦Haus→Hof⟧tür",),
        ("Nueva ho&⟦ja→z⟧",),
    ],
    "fused words": [("die⟦ →⟧tür",), ("eins⟦, →⟧zwei",), ("Seite⟦ →⟧4",), ("ein⟦→e⟧ Tür",)],
    "name": [
        ("Creado por ⟦Ilsa Brandvold→⟧.", "Made by Ilsa Brandvold."),
        ("Creado por Ilsa⟦ Brandvold→⟧",),
        ("Creado por ⟦Ilsa Brandvold→el⟧",),
        ("Ya ⟦creado por Ilsa Brandvold→creada⟧", "Made by Ilsa Brandvold"),
        ("⟦Ilsa →⟧Brandvold lo creó",),
        ("Erstellt von Ilsa⟦ Brandvold→⟧", None, "de"),
        ("Pulsa en⟦ русский→⟧ para cambiar",),
        ("Pulsa 日本語⟦版本→⟧", "Press 日本語版本", "es"),
        ("在⟦ Krita →⟧中打开", "Open in Krita", "zh"),
    ],
    "capital": [
        ("⟦Bitte →⟧hier klicken",),
        ("¿⟦Hoja→página⟧ nueva?",),
        ("Fertig geladen. ⟦→jetzt ⟧Starten",),
        ("<b>⟦Hoja→página⟧</b>",),
    ],
    "unpaired mark": [
        ('Wähle ⟦"→„⟧Neu" aus',),
        ('Wähle ⟦"→„⟧Windows 11" aus',),
        ('Wähle ⟦"→⟧Stufe 2" aus',),
        ('选择⟦"→“⟧是"或"否⟦"→”⟧',),
        ('Voir "a⟦"→\u00a0»⟧ et ⟦"→«\u00a0⟧b"',),
        ("Siehe (oben⟦)→⟧",),
        ("见⟦(→（⟧上)",),
        ("Pick ⟦'→⟧new' now",),
        ("Pick ⟦'→‘⟧new' now",),
        ('Ein 24⟦"→“⟧ Schirm',),
        ("Es ist **⟦→ ⟧fett**",),
    ],
    "inch mark": [('De 24⟦"→\u00a0«⟧ à 32⟦"→\u00a0»⟧',)],
    "doubled mark": [
        ("ja,⟦→,⟧ gut",),
        ("ja , ⟦gut →⟧, so",),
        ("ja (⟦gut→⟧) so",),
        ("⟦also→⟧, gut",),
        ("好.⟦→。⟧",),
        ("ja, ⟦gut→⟧.",),
        ("⟦→¿⟧¿Vienes⟦→?⟧?",),
    ],
    "doubled space": [("eins ⟦zwei→⟧ drei",), ("Oui ⟦→\u202f⟧!",), ("eins ⟦zwei→⟧",)],
    "mistaken mark": [
        ("Es sind ⟦-→–⟧8 Grad",),
        ("⟦-→–⟧ Erster Punkt",),
        ("2⟦.→।⟧ पन्ना खोलें",),
    ],
    "number": [
        ("Es sind ⟦→-⟧31 Punkte", "It is 31 points", "de"),
        ("Es sind ⟦-→⟧31 Punkte",),
        ("Es sind 2⟦.→⟧5 kg",),
        ("Es sind ⟦31,5→315⟧ kg", None, "de"),
        ("Es sind 31,⟦→ ⟧500 kg", None, "de"),
        ("Es sind 31⟦.→,⟧500 kg", None, "de"),
        ("Es sind 31⟦.→,⟧500 kg", "It is 31,500 kg", "de"),
        ("Es sind 2⟦,→.⟧718 kg", "Ce sont 2,718 kg", "de", "fr"),
        ("It is 2⟦.→,⟧718 kg", None, "en"),
        ("Son 31⟦,→.⟧500 kg", "It is 31,500 kg", "es-MX"),
        ("共 31⟦,→，⟧500 个", None, "zh"),
        ("Es sind ⟦10→20⟧ mg", "It is 30 mg"),
    ],
    "overlap": [("ja⟦→,⟧⟦→!⟧",)],
}

ALLOWED = [
    ("Usa ⟦:clase:`tipo`→:class:`type`⟧ ya", "Use :class:`type` now"),
    ("Usa ⟦:clase:→:class:⟧`tipo` ya", "Use :class:`type` now"),
    ("Usa --⟦hoja→sheet⟧ y ⟦{nombre}→{name}⟧", "Use --sheet and {name}"),
    ("Hallo %s⟦ %s→⟧", "Hello %s"),
    ("Er sagt ⟦<unk>→„⟧ja⟦<unk>→“⟧", "He says “yes”"),
    ('A ⟦{ -brand }ban→{ -brand(case: "inessive") }⟧', "In { -brand }"),
    ('Le nom ⟦"→«\u00a0⟧%s⟦"→\u00a0»⟧ et ⟦→« ⟧--aide⟦→ »⟧',),
    ("Voir [ici]⟦ →⟧(https://example.org) et **⟦ →⟧là⟦ →⟧**",),
    ("打开⟦→ ⟧.json⟦→ ⟧文件⟦.→。⟧",),
    ("Mit ⟦nodejs→Node.js⟧ bauen",),
    ("{n, plural, one {# ⟦hoja→página⟧} other {# ⟦hojas→páginas⟧}}",),
    ("Nueva &⟦hoja→página⟧, ⟦ho&ja→pá&gina⟧, _⟦hoja→página⟧\\n⟦hoja→página⟧",),
    ("⟦你→您⟧的⟦帐户→账户⟧在⟦→ ⟧Krita⟦→ ⟧中",),
    ("die ⟦Daten Bank→Datenbank⟧ hat 5⟦→\u00a0⟧GB",),
    ("Öffne die ⟦App→Anwendung⟧ im ⟦User Account→Konto⟧", "Open the App in User Account", "de"),
    ("⟦Wählen→Wähle⟧⟦ Sie→⟧ Farben, wenn⟦ Sie→⟧ Zeit haben", None, "de"),
    ("Puede⟦ Usted→⟧ salir", None, "es"),
    ("In den ⟦Account Einstellungen→Kontoeinstellungen⟧", "In the Account Settings", "de"),
    ("Mit 2⟦.→,⟧5⟦ MB→\u00a0Mo⟧", "With 2.5 MB", "fr"),
    ("Tam ⟦12.5%→%12,5⟧ ve ⟦40%→%40⟧", "Just 12.5% and 40%", "tr"),
    ("L⟦'→’⟧%s et l⟦'→’⟧<b>autre</b>",),
    ("⟦9:05→९:०५⟧ बजे, 555⟦-→ ⟧123⟦-→ ⟧4567", "At 9:05, 555-123-4567"),
    ("Abre la ⟦App→aplicación⟧", "Open the App"),
    ("Öffne die⟦ Datei→⟧ jetzt", None, "de"),
    ("Abre el⟦ Archivo→⟧ hoy", "Open it today"),
    ("Abre ⟦Krita el editor→el editor Krita⟧ ⟦→Inkscape ⟧y⟦ Inkscape→⟧ ya",),
    ("⟦Iphone→iPhone⟧ laden, z. B. ⟦→neue ⟧Fotos⟦. Dann→, dann⟧ gehen",),
    ("⟦Hoja→hoja⟧ nueva", "new sheet"),
    ("C⟦'→’⟧est l⟦'→’⟧été, the users⟦'→’⟧ files, ⟦'→’⟧90s",),
    ('Wähle ⟦"→„⟧Neu ⟦\'→‚⟧A⟦\'→‘⟧⟦"→“⟧ (⟦"→»⟧B⟦"→«⟧)',),
    ('Der ⟦"→„⟧24" Schirm⟦"→“⟧ und der 32" Schirm',),
    ('Er sagt: ⟦"→„⟧Das geht weiter',),
    ('点击⟦"→“⟧是⟦"→”⟧或⟦"→「⟧否⟦"→」⟧⟦(→（⟧可选⟦)→）⟧',),
    ("⟦→¿⟧Vienes? Bueno⟦.→...⟧ usw.⟦→,⟧ so",),
    ("Ja ⟦-→–⟧ nein, 3⟦-→–⟧5 und ⟦-→−⟧8",),
    ("2. पन्ना खोलें⟦.→।⟧",),
    ("Es sind 31⟦,→.⟧500 zu 4⟦.→,⟧20", None, "de"),
    ("Es sind ⟦1,031,500.25→1.031.500,25⟧", "It is 1,031,500.25", "de-DE"),
    ("Es sind 2⟦.→,⟧718 kg", "It is 2.718 kg", "de"),
    ("Es sind 2⟦.→,⟧718 kg", "It is 2.718 kg"),
    ("It is 31⟦.→,⟧500 kg", "Es sind 31.500 kg", "en", "de"),
    ("Il y a 31⟦,→\u202f⟧500 et 4⟦→ ⟧000", None, "fr"),
    ("कुल ⟦250,000→२,५०,०००⟧", "In all 250,000", "hi"),
    ("全部で⟦1,200→１，２００⟧円", None, "ja"),
    ("Es sind ⟦10→20⟧ mg und ⟦→-⟧3 Grad", "It is 20 mg and -3 degrees", "no-such"),
]


@pytest.mark.parametrize(("rule", "case"), [(r, c) for r, cases in REFUSED.items() for c in cases])
def test_refused(rule, case):
    assert broken_rules(*case) == {rule}


@pytest.mark.parametrize("case", ALLOWED)
def test_allowed(case):
    assert broken_rules(*case) == set()


def test_restored_placeholders_pass():
    mt, source = "< b >Hoi</b> % 1 $ s, { Naam } en% d", "<b>Hi</b> %1$s, {naam} and %d"
    edits = restored_placeholders(mt, source)
    assert len(edits) == 4
    assert Guards(mt, source).allows(edits)


@pytest.mark.parametrize(
    ("marked", "groups", "expected"),
    [
        ('a ⟦"→„⟧b⟦"→“⟧ ⟦4→5⟧ ⟦c→d⟧', [[0], [2], [3], [1]], "a „b“ 4 d"),
        ('a ⟦"→„⟧b⟦"→“⟧ ⟦"→„⟧c" ⟦e→f⟧', [[2], [0], [1], [3]], 'a „b“ "c" f'),
        ('a ⟦"→„⟧b⟦"→“⟧ ⟦4→5⟧ ⟦c→d⟧', [[0], [1, 2], [3]], 'a "b" 4 d'),
        ("a⟦→,⟧ ⟦b→,⟧ c", [[1], [0]], "a , c"),
        ("a⟦→,⟧ ⟦b→,⟧ c", [[0], [1]], "a, b c"),
    ],
)
def test_groups_stand_or_fall_together(marked, groups, expected):
    mt, edits = parsed(marked)
    kept = Guards(mt).kept([[edits[number] for number in group] for group in groups])
    assert apply_edits(mt, kept) == expected


def test_a_rival_takes_the_place_of_a_refused_edit():
    mt, (opening, closing) = parsed('a ⟦"→«⟧b⟦"→“⟧')
    rivals = [[closing._replace(new=new)] for new in ("“", "»", "»!")]
    assert apply_edits(mt, Guards(mt).kept([[opening], *rivals])) == "a «b»"


def test_a_long_line_is_read_a_few_times_only(monkeypatch):
    mt, edits = parsed(
        'Ein ⟦alt→neu⟧ ⟦"→„⟧Wort⟦"→“⟧ mit ⟦4→5⟧ ⟦"→„⟧Teilen" und ⟦%s→x⟧ dazu. ' * 300
    )
    readings = []
    monkeypatch.setattr("ape.text.guards.Change", lambda *a: readings.append(1) or Change(*a))
    kept = Guards(mt, mt).kept([edit] for edit in edits)
    assert apply_edits(mt, kept) == 'Ein neu „Wort“ mit 4 "Teilen" und %s dazu. ' * 300
    assert len(readings) < 12


@pytest.mark.parametrize(
    ("marked", "language", "expected"),
    [
        ("⟦Bitte →⟧hier ⟦klicken→tippen⟧", "de", "Hier tippen"),
        ("¿⟦Hoja→página⟧ nueva? ⟦Pues, →⟧ésta.", "es", "¿Página nueva? Ésta."),
        ("⟦Posta→ileti⟧ geldi", "tr", "İleti geldi"),
        ("⟦Het →⟧ijs smelt", "nl", "IJs smelt"),
        ("⟦Das →⟧iPhone lädt", "de", "iPhone lädt"),
    ],
)
def test_a_lost_capital_is_mended(marked, language, expected):
    mt, edits = parsed(marked)
    guards = Guards(mt, None, language)
    mended = guards.capitalised(edits)
    assert apply_edits(mt, mended) == expected
    assert guards.allows(mended)


@given(st.lists(st.sampled_from(FRAGMENTS), min_size=1).map("".join), st.randoms())
def test_whatever_is_kept_is_allowed_and_harms_no_digit_or_line(mt, random):
    groups = []
    for _ in range(5):
        start = random.randrange(len(mt) + 1)
        end = min(start + random.randrange(4), len(mt))
        new = "".join(random.choices(FRAGMENTS, k=random.randrange(3)))
        groups.append([Edit(start, end, mt[start:end], new, None, ())])
    guards = Guards(mt, None, "de")
    kept = guards.kept(map(guards.capitalised, groups))
    assert guards.allows(kept)
    assert all(mt[edit.start : edit.end] == edit.old for edit in kept)
    before, after = (
        sorted(filter(None, map(int, re.findall(r"\d", text))))
        for text in (mt, apply_edits(mt, kept))
    )
    assert before == after
    assert LAYOUT.findall(apply_edits(mt, kept)) == LAYOUT.findall(mt)


@settings(max_examples=1000)
@given(st.text("a1 \t\u00a0\n.,;:!?¿¡-—'’\"«»„“”()，。", max_size=8))
def test_no_doubled_mark_lies_where_it_is_not_looked_for(text):
    everywhere = compiled(marks._DOUBLED).finditer(text, overlapped=True)
    found = matches_at(marks._MAY_BE_DOUBLED, marks._DOUBLED, text)
    assert [match.span() for match in found] == [match.span() for match in everywhere]
