"""What all jobs have in common: one output folder that appears whole, a log, and a record."""

import glob
import json
import logging
import os
import shutil
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ape.cores import available_cores
from ape.errors import ApeError, ApeWarning
from ape.operating_system import cpu_seconds, peak_bytes

RECORD = "job.json"
PROGRESS, WARNING, ERROR = "ape: progress: ", "ape: warning: ", "ape: error: "
# The variable in which `ape train` names its folder: an MT command like `./engine` is meant there.
STARTED_IN = "APE_STARTED_IN"
_QUIET_SECONDS = 10


def write_json(path: Path, content: object) -> None:
    path.write_text(json.dumps(content), encoding="ascii")


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def notice(message: str) -> None:
    warnings.warn(message, ApeWarning, stacklevel=2)


def describe(error: ApeError | OSError) -> str:
    """The message for a fault that is no bug: bad input, a full disk, a missing permission."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return str(error)


def run_job(
    stage: str, run: Callable[..., None], log: Path, arguments: dict[str, Any], started: float
) -> int:
    """Returns the exit code. Warnings and errors go to the log and to standard error."""
    out = arguments["out"].absolute()
    # Hidden, so that what a killed job leaves under a folder of dumps is not taken for a dump.
    aside = arguments["out"] = out.with_name(f".{out.name}.partial-{os.getpid()}")
    if "threads" in arguments:
        arguments["threads"] = min(arguments["threads"], available_cores())
    notices: list[str] = []
    with log.absolute().open("w", 1, encoding="utf-8", errors="backslashreplace") as file:

        def tell(prefix: str, text: str) -> None:
            # One line, so that `ape train` can tell it from Snakemake's own output.
            line = f"{prefix}{' '.join(text.splitlines())}\n"
            sys.stderr.write(line)
            file.write(line)

        def show(message: Warning | str, category: type[Warning], *_: object) -> None:
            if issubclass(category, ApeWarning):
                notices.append(str(message))
                tell(WARNING, str(message))
            else:
                print(f"{category.__name__}: {message}", file=file)

        class ProgressHandler(logging.Handler):
            def emit(self, record: logging.LogRecord) -> None:
                if time.monotonic() - started > _QUIET_SECONDS:
                    tell(PROGRESS, record.getMessage())

        logging.getLogger("ape").addHandler(ProgressHandler())
        logging.getLogger("ape").setLevel(logging.INFO)
        warnings.showwarning = show  # type: ignore[assignment]
        try:
            for stale in out.parent.glob(f".{glob.escape(out.name)}.partial-*"):
                shutil.rmtree(stale, ignore_errors=True)
            aside.mkdir(parents=True)
            run(**arguments)
            record = {
                "stage": stage,
                "seconds": time.monotonic() - started,
                "cpu_seconds": cpu_seconds(),
                "peak_megabytes": peak_bytes() / 1e6,
            }
            write_json(aside / RECORD, record | {"notices": notices})
            print(json.dumps(record), file=file)
            shutil.rmtree(out, ignore_errors=True)
            aside.rename(out)
        except (ApeError, OSError) as error:
            tell(ERROR, describe(error))
        except KeyboardInterrupt:
            return 130
        except Exception as error:
            traceback.print_exc(file=file)
            tell(ERROR, f"The stage '{stage}' failed with {error!r}. See {file.name}.")
        else:
            return 0
        finally:
            shutil.rmtree(aside, ignore_errors=True)
    return 1
