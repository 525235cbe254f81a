import os
import random
import shutil
from pathlib import Path

import pytest

from ape.adapt.journal import Journal, Position
from ape.adapt.recovery import recover
from ape.cli.recover import recover as recover_command
from ape.editor import PostEditor
from ape.errors import ApeError, ApeWarning

SWITCH = ("a", "rule", "off", "old", "new")


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """Large enough for a tree of three levels, with rows that spill over several pages."""
    chance, path = random.Random(0), tmp_path_factory.mktemp("whole") / "journal"
    rows = [
        (n, "a", f"mt {n}.", f"ñ{n}." * chance.choice([1, 1500]), chance.choice([None, ""]), "m")
        for n in range(1, 1501)
    ]
    rows = [(*row, chance.randbytes(chance.choice([0, 2500, 6000]))) for row in rows]
    Journal(path).fill(rows, [SWITCH], len(rows), 0)
    return path, rows


@pytest.mark.parametrize("size", [-1, -4096, 200_000, 4096 * 700])
def test_a_cut_is_reported_and_all_whole_entries_before_it_are_recovered(whole, tmp_path, size):
    path, (original, rows) = tmp_path / "model.journal", whole
    left = original.read_bytes()[:size]
    path.write_bytes(left)
    with pytest.raises(ApeError, match=f"cut short.*ape recover {tmp_path}/model`"):
        Journal(path).has_entries("a")
    found = recover(path)
    assert found.original.read_bytes() == left
    news = Journal(path).news("a", Position())
    for entry, model, lesson in news.records:
        row = rows[entry.id - 1]
        assert entry == (row[0], *row[2:5])
        assert (model, lesson) in (row[5:], ("", b""))
    # Of the entries that begin in a whole page, the last may run on past the cut.
    begun = left[: len(left) // 4096 * 4096].count(b"amt ")
    assert begun - 1 <= found.entries == len(news.records) == len(rows) - found.lost
    assert news.switched == [SWITCH[1:]]
    assert Journal(path).append("a", "new", "NEW", None, "m", b"") == len(rows) + 1


def test_the_latest_entries_and_withdrawals_are_taken_from_the_log(whole, tmp_path):
    live, path = Journal(Path(shutil.copy(whole[0], tmp_path / "live"))), tmp_path / "copy"
    latest = live.append("a", "latest", "LATEST", None, "m", b"")
    live.withdraw("a", 1)
    for ending in ("", "-wal"):
        shutil.copy(f"{live.path}{ending}", f"{path}{ending}")
    os.truncate(path, 100_000)
    found = recover(path)
    ids = [entry.id for entry in Journal(path).entries("a")]
    assert (ids[0], ids[-1], len(ids) + found.lost) == (2, latest, 1500)


def test_a_recovered_journal_corrects_again(empty_model, tmp_path, capsys):
    model, path = tmp_path / "model", tmp_path / "model.journal"
    model.symlink_to(empty_model)
    texts = ["Abre el quux.", "Cierra ese quux ahora.", "Un quux basta."]
    pairs = [(mt, mt.replace("quux", "panel")) for mt in texts] + [("x " * 1500, "x " * 1500)]
    Journal(path).fill(
        [(n, "default", *p, None, "", b"") for n, p in enumerate(pairs, 1)], [], 4, 0
    )
    with pytest.raises(ApeError, match="not damaged"):
        recover_command(model)
    os.truncate(path, path.stat().st_size - 1)
    recover_command(model)
    assert (
        "Recovered 3 pair(s) and 0 rule switch(es). 1 pair(s) are lost" in capsys.readouterr().err
    )
    assert PostEditor.load(model).correct("Mi quux.").text == "Mi panel."


def test_a_file_with_nothing_left_says_so(tmp_path):
    path = tmp_path / "journal"
    path.touch()
    with pytest.warns(ApeWarning, match="empty file"):
        assert Journal(path).entries("a") == []
    path.write_bytes(b"SQLite")
    with pytest.raises(ApeError, match="nothing can be recovered"):
        recover(path)
    assert path.read_bytes() == b"SQLite"
