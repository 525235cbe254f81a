import os
import sys
from pathlib import Path

from follow_tutorial import follow


def test_the_tutorial_runs_as_written(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    follow(tmp_path)
    corrected = (tmp_path / "ape-tutorial/april-corrected.xlf").read_text("utf-8")
    assert "Introduce tu PIN en tu móvil." in corrected
    assert "un correo electrónico a {address}" in corrected
