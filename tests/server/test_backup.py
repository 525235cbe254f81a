import threading

import pytest
from servers import Server

from ape.cli.backup import backup
from ape.editor import PostEditor
from ape.errors import ApeError


def test_a_backup_made_during_work_can_be_served_and_its_files_agree(server, tmp_path):
    job = server.upload("a.txt", "".join(f"casa {n}\n" for n in range(500)).encode()).json()["id"]
    acknowledged, started, stop = [], threading.Event(), threading.Event()

    def translate():
        while not stop.is_set() and len(acknowledged) < 500:
            n = len(acknowledged)
            path = f"/api/jobs/{job}/segments/{n}/confirmation"
            server.client.put(path, json={"id": "v", "text": f"hogar {n}"}).raise_for_status()
            acknowledged.append(n)
            started.set()

    translator = threading.Thread(target=translate)
    translator.start()
    try:
        assert started.wait(60)
        before = len(acknowledged)
        backup(server.model, tmp_path / "copy")
    finally:
        stop.set()
        translator.join()
    names = sorted(path.name for path in (tmp_path / "copy").iterdir())
    assert names == ["model.journal", "model.server.sqlite"]
    (tmp_path / "copy/model").symlink_to(server.model)
    with Server(tmp_path / "copy/model") as restored:
        confirmed = [record["pe"] for record in restored.log(job)]
    learnt = [entry.post_edit for entry in PostEditor.load(restored.model).learnt()]
    # A confirmation is stored just before it is learnt.
    assert learnt in (confirmed, confirmed[:-1])
    assert len(learnt) >= before


def test_a_backup_overwrites_nothing_and_never_holds_a_damaged_file(model, tmp_path):
    with pytest.raises(ApeError, match="nothing to back up"):
        backup(model, tmp_path / "copy")
    PostEditor.load(model).learn("casa " * 1000, "hogar " * 1000)
    backup(model, tmp_path / "copy")
    with pytest.raises(ApeError, match="Name a new folder"):
        backup(model, tmp_path / "copy")
    cut = tmp_path / "copy/model.journal"
    cut.write_bytes(cut.read_bytes()[:-50])
    with pytest.raises(ApeError, match="no backup was made"):
        backup(tmp_path / "copy/model", tmp_path / "second")
    assert not list(tmp_path.glob("*second*"))
