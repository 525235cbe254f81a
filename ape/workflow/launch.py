"""Runs the workflow for `ape train`, and turns Snakemake's output into a line for each job."""

import fcntl
import json
import re
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

from ape.errors import ApeError
from ape.stages.job import ERROR, WARNING
from ape.workflow.schema import Values, workflow_root

_STARTED = re.compile(r"Job \d+: (.*)")
_TOTAL = re.compile(r"total +(\d+)")


def launch(values: Values, work: Path, cores: int) -> None:
    """`values` is the configuration, with absolute paths."""
    work.mkdir(parents=True, exist_ok=True)
    with (work / "snakemake.log").open("a", 1, encoding="utf-8") as log:
        # Unlike Snakemake's own lock, this one ends with the processes that hold it.
        try:
            fcntl.flock(log, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ApeError(f"Another training is at work in {work}. Wait for its end.") from None
        log.truncate(0)
        (work / "config.json").write_text(json.dumps(values, indent=1), encoding="ascii")
        command = [
            *(
                sys.executable,
                "-P",
                "-m",
                "snakemake",
                "--snakefile",
                workflow_root() / "Snakefile",
            ),
            *("--directory", work, "--configfile", work / "config.json", "--cores", cores),
            *("--nolock", "--rerun-incomplete", "--nocolor", "--scheduler", "greedy"),
        ]
        with subprocess.Popen(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            pass_fds=[log.fileno()],
            encoding="utf-8",
            errors="replace",
        ) as snakemake:
            assert snakemake.stdout is not None
            errors = _follow(snakemake.stdout, log)
    if snakemake.returncode:
        raise ApeError(
            errors[0]
            if errors
            else f"A job was stopped, perhaps for lack of memory. See {log.name}. "
            "The same command goes on from where it was."
        )


def _follow(lines: Iterable[str], log: TextIO) -> list[str]:
    """Shows progress and warnings, and returns the errors."""
    started, jobs, total = time.monotonic(), 0, 0
    errors, warned = [], set()
    here = re.compile(rf"(?<![^ =]){re.escape(str(Path.cwd()))}/")
    for logged in lines:
        log.write(logged)
        line = here.sub("", logged)
        if found := _TOTAL.fullmatch(line.strip()):
            # The last job only names the others.
            total = int(found[1]) - 1
        elif found := _STARTED.match(line):
            jobs += 1
            minutes, seconds = divmod(int(time.monotonic() - started), 60)
            print(f"{minutes:3}:{seconds:02}  [{jobs:2}/{total}] {found[1]}", file=sys.stderr)
        elif line.startswith(WARNING) and line not in warned:
            warned.add(line)
            sys.stderr.write(line)
        elif line.startswith(ERROR):
            errors.append(line.removeprefix(ERROR).strip())
    return errors
