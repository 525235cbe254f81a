"""Runs a module with the sanitized core in place of the installed one: `sanitized.py SO MODULE`."""

import os
import runpy
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

import ape

if __name__ == "__main__":
    _, library, *sys.argv = sys.argv
    spec = spec_from_file_location("ape._native", library)
    ape._native = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(ape._native)
    # Child processes use the installed core, and some limit their address space.
    del os.environ["LD_PRELOAD"]
    sys.path[0] = str(Path(__file__).parents[1])
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
