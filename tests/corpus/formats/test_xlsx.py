"""openpyxl is the independent reader and writer."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from user_files import rewritten, saved, segments_of, triples

from ape.corpus import files
from ape.errors import ApeError, ApeWarning

pytestmark = pytest.mark.filterwarnings("error::ape.errors.ApeWarning")


def packed(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def loaded(data):
    return openpyxl.load_workbook(io.BytesIO(data), rich_text=True)


def parts(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture
def book():
    workbook = openpyxl.Workbook()
    workbook.active.append(["Read me first"])
    job = workbook.create_sheet("Job")
    job.append(["Post-editing report"])
    job.append([])
    job.append([None, "Source", "MT", "Final"])
    job.append([None, "Feile", "Feile", "Datei"])
    bold = TextBlock(InlineFont(b=True), "Feile")
    job.append([None, "the file", CellRichText("die ", bold, " <&> "), "die\nDatei"])
    job.append([None, 0.1, 12, "=C4"])
    job["C4"].font = Font(italic=True)
    for name, state in (("Week 2", "visible"), ("Old", "hidden")):
        sheet = workbook.create_sheet(name)
        sheet.sheet_state = state
        sheet.append(["pe", "mt"])
        sheet.append([name, "Feile"])
    terms = workbook.create_sheet("Terms")
    terms.append(["source", "target"])
    terms.append(["rasp", "Feile"])
    return packed(workbook)


def test_every_visible_sheet_of_post_edits_is_read(tmp_path, book):
    path = saved(tmp_path, "a.xlsx", book)
    assert triples(path) == [
        ("Feile", "Datei", "Feile"),
        ("die Feile <&> ", "die\nDatei", "the file"),
        ("12", "", "0.1"),
        ("Feile", "Week 2", None),
    ]
    assert triples(f"{path},sheet=old") == [("Feile", "Old", None)]
    with pytest.raises(ApeError, match="its sheets are 'Sheet', 'Job'"):
        triples(f"{path},sheet=x")


def test_an_edit_changes_its_cell_alone(book):
    assert [(s.id, s.text) for s in segments_of("a.xlsx", book)] == [
        ("Job!C4", "Feile"),
        ("Job!C5", "die <r1/>Feile<r2/> <&> "),
        ("Week 2!B2", "Feile"),
    ]
    output = rewritten("a.xlsx", book)
    job = loaded(output)["Job"]
    assert (job["B4"].value, job["C4"].value, job["C4"].font.i) == ("Feile", "Datei", True)
    assert (str(job["C5"].value), job["C5"].value[1].font.b) == ("die Datei <&> ", True)
    assert (job["C6"].value, job["D6"].value) == (12, "=C4")
    changed = {name for name, content in parts(output).items() if content != parts(book)[name]}
    assert changed == {"xl/worksheets/sheet2.xml", "xl/worksheets/sheet3.xml"}
    assert list(parts(output)) == list(parts(book))


def test_a_shared_string_stays_for_the_other_cells():
    """Excel stores each text once. openpyxl does not, so this workbook is put together here."""
    schemas = "http://schemas.openxmlformats.org"
    main = f"{schemas}/spreadsheetml/2006/main"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    content = parts(packed(openpyxl.Workbook()))
    for part, end, addition in [
        (
            "[Content_Types].xml",
            "</Types>",
            f'<Override PartName="/xl/s.xml" ContentType="{kind}"/>',
        ),
        (
            "xl/_rels/workbook.xml.rels",
            "</Relationships>",
            f'<Relationship Id="s" Target="s.xml" Type="{schemas}/officeDocument/2006/'
            'relationships/sharedStrings"/>',
        ),
    ]:
        content[part] = content[part].decode().replace(end, addition + end)
    content["xl/s.xml"] = (
        f'<x:sst xmlns:x="{main}"><x:si><x:t>mt</x:t></x:si><x:si><x:t>pe</x:t></x:si><x:si>'
        "<x:r><x:t>die_x000D_\n</x:t></x:r><x:r><x:rPr><x:b/></x:rPr><x:t>Feile</x:t></x:r>"
        '<x:rPh sb="0" eb="1"><x:t>reading</x:t></x:rPh></x:si></x:sst>'
    )
    rows = '<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row><row>'
    rows += '<c t="s"><v>2</v></c>' * 2 + "</row>"
    sheet = f'<worksheet xmlns="{main}"><sheetData>{rows}</sheetData></worksheet>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in (content | {"xl/worksheets/sheet1.xml": sheet}).items():
            archive.writestr(name, text)
    mt, pe = loaded(rewritten("a.xlsx", file.getvalue())).active[2]
    assert (str(mt.value), mt.value[1].font.b, pe.value[1].text) == ("die\nDatei", True, "Feile")


def test_odd_characters_survive_a_round_trip(book):
    text = "a\x0b_x0041_\rb"
    output = rewritten("a.xlsx,sheet=Week 2", book, lambda _: text)
    assert segments_of("a.xlsx,sheet=Week 2", output)[0].text == text


@pytest.mark.parametrize(("new", "reason"), [("=A1", "formula"), ("x" * 40_000, "longer")], ids=len)
def test_what_a_cell_must_not_hold(book, new, reason):
    with pytest.warns(ApeWarning, match=reason):
        assert rewritten("a.xlsx,sheet=Week 2", book, lambda _: new) == book


def test_damaged_and_oversized_workbooks(book, monkeypatch):
    with pytest.raises(ApeError, match="damaged"):
        rewritten("a.xlsx", book[: len(book) // 2])
    file = io.BytesIO(book)
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(8 << 20))
    monkeypatch.setattr(files, "MAX_DENSE_BYTES", 1 << 20)
    with pytest.raises(ApeError, match="unpacks to over"):
        rewritten("a.xlsx", file.getvalue())
