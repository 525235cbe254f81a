import pytest
import typer
from typer.testing import CliRunner

from ape.cli.align import align
from ape.errors import ApeWarning


def run(tmp_path, mt, pe, *options):
    (tmp_path / "train.mt").write_text(mt, "utf-8")
    (tmp_path / "train.pe").write_text(pe, "utf-8")
    app = typer.Typer()
    app.command()(align)
    return CliRunner().invoke(app, [str(tmp_path / "train"), "--lang", "gl", *options])


def test_one_line_a_pair_counting_words_between_spaces(tmp_path):
    mt = "(Auto) rotes\n\nPrix\u00a0: 10\t€\n"
    pe = "rotes (Auto)\nnein\nPrix: 10 €\n"
    assert run(tmp_path, mt, pe).stdout == "0-1 1-0\n\n0-0 1-0 2-1 3-2\n"


def test_characters_count_where_there_are_no_spaces(tmp_path):
    assert (
        run(tmp_path, "关闭窗户\n", "请关闭窗户\n", "--aligner", "ter").stdout
        == "0-1 1-2 2-3 3-4\n"
    )


def test_the_aligner_can_be_chosen(tmp_path):
    assert run(tmp_path, "a b\n", "a c\n", "--aligner", "ter").stdout == "0-0 1-1\n"
    assert run(tmp_path, "a b\n", "a c\n", "--aligner", "meteor").stdout == "0-0\n"
    assert run(tmp_path, "a b\n", "a c\n", "--aligner", "berkeley").exit_code == 2


def test_a_language_that_is_not_a_code_gets_a_warning(tmp_path):
    with pytest.warns(ApeWarning, match="'German' is no ISO 639 language code"):
        assert run(tmp_path, "a\n", "a\n", "--lang", "German").stdout == "0-0\n"
