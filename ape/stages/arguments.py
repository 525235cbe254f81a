"""From the command line of a job to the call of its function.

The options are the function's parameters. A dataclass or a dict is given as JSON.
A job may be a new process, so a heavy import that only one job of a module needs stands in it.
"""

import argparse
import inspect
import json
import os
import sys
import time
from collections.abc import Callable
from dataclasses import is_dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn, get_args, get_origin

from ape.cores import tune_interpreter
from ape.stages.job import run_job


def prepare_process() -> None:
    """Before NumPy or LightGBM loads."""
    # No stage needs the threads that OpenBLAS would start.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # On a busy machine, LightGBM's threads would spend their time spinning for each other.
    # With no spinning at all, waking them costs what the threads gain.
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")
    os.environ.setdefault("GOMP_SPINCOUNT", "3000")
    tune_interpreter()


def run_and_exit() -> NoReturn:
    """Runs the job that `sys.argv` names."""
    started = time.monotonic()
    prepare_process()
    module, stage = sys.argv[1].split(".")
    run = getattr(import_module(f"ape.stages.{module}"), stage)
    parser = argparse.ArgumentParser(prog=f"ape.stages {stage}")
    parser.add_argument("--log", type=Path, required=True)
    for name, parameter in inspect.signature(run).parameters.items():
        kind, flag = parameter.annotation, f"--{name.replace('_', '-')}"
        # Snakemake writes nothing for an empty value, so lists and optional values may be bare.
        if get_origin(kind) is list:
            parser.add_argument(flag, type=get_args(kind)[0], nargs="*", default=[])
        elif type(None) in get_args(kind):
            parser.add_argument(flag, type=_parser_of(get_args(kind)[0]), nargs="?")
        else:
            parser.add_argument(flag, type=_parser_of(kind), required=True)
    arguments = vars(parser.parse_args(sys.argv[2:]))
    code = run_job(stage, run, arguments.pop("log"), arguments, started)
    sys.stdout.flush()
    sys.stderr.flush()
    # Its files are closed. Freeing its objects one by one would hold up the next job.
    os._exit(code)


def _parser_of(kind: Any) -> Callable[[str], Any]:
    if isinstance(kind, type) and is_dataclass(kind):
        return lambda text: kind(**json.loads(text))
    parser: Callable[[str], Any] = json.loads if get_origin(kind) is dict else kind
    return parser
