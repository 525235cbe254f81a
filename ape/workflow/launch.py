"""Runs the workflow for `ape train`, and turns Snakemake's output into a line for each job."""

import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import TextIO

from ape.errors import ApeError
from ape.operating_system import lock
from ape.stages.job import ERROR, PROGRESS, STARTED_IN, WARNING
from ape.workflow import SNAKEFILE
from ape.workflow.schema import Values

_STARTED = re.compile(r"Job \d+: (.*)")
# Snakemake ends its lines with a write of their own, so a job's line can land before that.
_JOB_SPEAKS = re.compile(f"(?={PROGRESS}|{WARNING}|{ERROR})")
_TOTAL = re.compile(r"total +(\d+)")
# Python ends a traceback with "KeyError: why". Snakemake writes "KeyError in file …:", then why.
_EXCEPTION = re.compile(r"^[\w.]*(?:Error|Exception)(?:: .+|\b.*:\n.+)", re.MULTILINE)
_JOB_ENDED = re.compile(r"died with <Signals\.(\w+)|returned non-zero exit status (\d+)")


def launch(values: Values, work: Path, cores: int) -> str:
    """`values` is the configuration, with absolute paths. Returns the summary of the run."""
    work.mkdir(parents=True, exist_ok=True)
    with (work / "snakemake.log").open("a", 1, encoding="utf-8") as log:
        # Unlike Snakemake's own lock, this one ends with the processes that hold it.
        try:
            locked = lock(log)
        except BlockingIOError:
            raise ApeError(f"Another training is at work in {work}. Wait for its end.") from None
        log.truncate(0)
        (work / "config.json").write_text(json.dumps(values, indent=1), encoding="ascii")
        command = [
            *(
                sys.executable,
                "-P",
                "-m",
                "ape.workflow.snakemake_process",
                "--snakefile",
                SNAKEFILE,
            ),
            *("--directory", work, "--configfile", work / "config.json", "--cores", cores),
            *("--rerun-incomplete", "--nocolor", "--scheduler", "greedy"),
            *(["--nolock"] if locked else []),
        ]
        with subprocess.Popen(
            list(map(str, command)),
            env=os.environ | {STARTED_IN: str(Path.cwd())},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            pass_fds=[log.fileno()] if locked else [],
            encoding="utf-8",
            errors="replace",
        ) as snakemake:
            assert snakemake.stdout is not None
            jobs, errors = _follow(snakemake.stdout, log)
            # Leaving the block closes its input, which would kill it.
            snakemake.wait()
    if snakemake.returncode:
        raise ApeError(errors[0] if errors else failure(Path(log.name), snakemake.returncode))
    results = work / values["results"]
    if not jobs:
        return _shortened(f"Nothing has changed. The report is {results}/report/report.html\n")
    summary = (results / "publish/summary.txt").read_text("utf-8", "replace")
    return _shortened(f"\n{summary}")


def failure(log: Path, exit_code: int) -> str:
    """Why the workflow failed, when no job could say so itself."""
    text = log.read_text("utf-8", "replace")
    ended = _JOB_ENDED.search(text)
    # An exception in a job stands above Snakemake's own account of that job.
    exception = _EXCEPTION.search(text.partition("RuleException")[0] if ended else text)
    if exception:
        cause = f"The workflow failed with {' '.join(exception[0].split()).rstrip('.')}"
    elif exit_code == -9 or (ended and (ended[1] == "SIGKILL" or ended[2] == "137")):
        cause = "A job was killed, perhaps for lack of memory"
    elif ended:
        cause = f"A job ended with {ended[1] or f'exit code {ended[2]}'}"
    else:
        cause = f"The workflow ended with exit code {exit_code}"
    return f"{cause}. See {log}. The same command goes on from where it was."


def _follow(lines: Iterable[str], log: TextIO) -> tuple[int, list[str]]:
    """Shows progress and warnings. Returns the number of jobs, and their errors."""
    started, jobs, total = time.monotonic(), 0, 0
    errors, warned = [], set()

    def show(text: str) -> None:
        minutes, seconds = divmod(int(time.monotonic() - started), 60)
        print(f"{minutes:2}:{seconds:02}  {text}", file=sys.stderr)

    for logged in chain.from_iterable(map(_JOB_SPEAKS.split, lines)):
        log.write(logged)
        line = _shortened(logged).rstrip()
        if found := _TOTAL.fullmatch(line):
            # The last job only names the others.
            total = total or int(found[1]) - 1
        elif found := _STARTED.match(line):
            jobs += 1
            show(f"[{jobs:{len(str(total))}}/{total}] {found[1]}")
        elif line.startswith(PROGRESS):
            show(f"        {line.removeprefix(PROGRESS)}")
        elif line.startswith(WARNING) and line not in warned:
            warned.add(line)
            print(line, file=sys.stderr)
        elif line.startswith(ERROR):
            errors.append(line.removeprefix(ERROR))
    return jobs, errors


def _shortened(text: str) -> str:
    """With paths as the user typed them: relative to the working directory."""
    return re.sub(rf"(?<![^\s=]){re.escape(str(Path.cwd()))}/", "", text)
