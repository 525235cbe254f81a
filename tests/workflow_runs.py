"""Runs the workflow as a user does: in processes of its own."""

import json
import re
import subprocess
import sys
from pathlib import Path

from ape.corpus.read import read_corpus

ROOT = Path(__file__).resolve().parents[1]
APE = [sys.executable, "-c", "from ape.cli.main import main; main()"]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "16", "--nocolor"]
# Galician has no stemmer, which spares each run the import of NLTK.
QUICK = {"lang": "gl", "tuning": {"rounds": 1}}


def run(folder, *command, code=0):
    command = list(map(str, command))
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert result.returncode == code, result.stdout + result.stderr
    return result


def planned_rules(folder, *arguments):
    """The rules that Snakemake would run."""
    plan = run(folder, *SNAKEMAKE, "--dry-run", *arguments).stdout
    return set(re.findall(r"^(\w+) +\d+$", plan, re.MULTILINE)) - {"all", "total"}


def write_dump(path, start, stop):
    """Some of the sample's training pairs, as JSON Lines or as line-parallel files."""
    pairs = list(read_corpus(ROOT / "data/train"))[start:stop]
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".jsonl":
        rows = ({"src": pair.source, "mt": pair.mt, "pe": pair.pe} for pair in pairs)
        path.write_text("".join(f"{json.dumps(row)}\n" for row in rows))
    else:
        for side, suffix in enumerate((".mt", ".pe", ".src")):
            path.with_suffix(suffix).write_text("".join(f"{pair[side]}\n" for pair in pairs))


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}
