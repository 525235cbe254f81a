"""Runs the tutorial's commands in the working folder, and compares the output that it shows.

It needs only the standard library, so that it can check an installed wheel too.
"""

import re
import subprocess
from pathlib import Path

TUTORIAL = Path(__file__).resolve().parents[1] / "docs/tutorial.md"
STEP = re.compile(r"```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)
SEPARATOR = "=== next step ==="


def follow(folder):
    steps = STEP.findall(TUTORIAL.read_text("utf-8"))
    assert any(shown for _, shown in steps)
    script = f"echo {SEPARATOR}\n".join(commands for commands, _ in steps)
    result = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", f"exec 2>&1\n{script}"],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert result.returncode == 0, result.stdout
    for (_, shown), printed in zip(steps, result.stdout.split(SEPARATOR), strict=True):
        pattern = ".+".join(map(re.escape, shown.split("…")))
        assert re.search(pattern, printed), f"The tutorial shows\n{shown}but ape printed{printed}"


if __name__ == "__main__":
    follow(Path.cwd())
