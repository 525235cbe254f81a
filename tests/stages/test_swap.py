import os
import resource
import signal
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from ape.errors import ApeError
from ape.stages import swap
from ape.stages.swap import replace_model

# Kills the process just before its n-th use of the file system.
KILLED = """
import os, sys
from pathlib import Path
from ape.stages.swap import replace_model
left = int(sys.argv[1])
def countdown(event, _):
    global left
    if event.split(".")[0] in ("open", "os", "shutil", "ctypes") and event != "os.kill":
        left -= 1
        if left < 0:
            os.kill(os.getpid(), 9)
sys.addaudithook(countdown)
replace_model(Path("new"), Path("model"))
"""


def make(folder, text):
    (folder / "arrays").mkdir(parents=True)
    for name in ("training.json", "arrays/a"):
        (folder / name).write_text(text * 1000)


def version(folder):
    (text,) = {(folder / name).read_text() for name in ("training.json", "arrays/a")}
    assert len(text) == 3000
    return text[:3]


def set_up(folder):
    for name, text in (("new", "new"), ("model", "old"), ("model.previous", "age")):
        make(folder / name, text)
    return folder / "new", folder / "model"


def test_a_kill_at_any_moment_leaves_a_whole_model_and_a_rerun_finishes(tmp_path):
    seen = set()
    for moment in count():
        new, model = set_up(folder := tmp_path / str(moment))
        code = subprocess.call([sys.executable, "-c", KILLED, str(moment)], cwd=folder)
        if code == 0:
            break
        assert code == -signal.SIGKILL
        seen.add(version(model))
        replace_model(new, model)
        assert (version(model), version(folder / "model.previous")) == ("new", "old")
        assert sorted(os.listdir(folder)) == ["model", "model.previous", "new"]  # noqa: PTH208
    assert seen == {"old", "new"}


def test_a_full_disk_leaves_the_old_model(tmp_path):
    new, model = set_up(tmp_path)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.raises(ApeError, match="the new model cannot be written"):
            replace_model(new, model)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (version(model), version(tmp_path / "model.previous")) == ("old", "age")
    assert len(list(tmp_path.iterdir())) == 3


def test_a_file_system_that_cannot_exchange(tmp_path, monkeypatch):
    monkeypatch.setattr(swap, "exchange", lambda first, second: False)
    replace_model(*set_up(tmp_path))
    assert (version(tmp_path / "model"), version(tmp_path / "model.previous")) == ("new", "old")


def test_a_link_to_the_model_stays_a_link(tmp_path):
    new, model = set_up(tmp_path)
    Path(tmp_path, "link").symlink_to(model)
    replace_model(new, tmp_path / "link")
    assert (tmp_path / "link").is_symlink()
    assert version(model) == "new"
