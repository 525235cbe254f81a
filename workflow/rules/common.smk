import json
import os
import posixpath
import sys
from importlib.metadata import version
from pathlib import Path

from snakemake.exceptions import WorkflowError

from ape.errors import ApeError
from ape.stages.job import ERROR
from ape.workflow.config import Config
from ape.workflow.plan import Plan

# The Snakefile that was started is another one when this workflow is its `module`.
RULES = Path(str(workflow.current_basedir)).resolve()
IMPORTED = RULES.parents[1] != Path(workflow.basedir).resolve()
try:
    plan = Plan(Config.of(config), imported=IMPORTED)
except ApeError as error:
    sys.exit(f"{ERROR}{error}")

plan.republish_if_lost()
# This is no parameter, since moving the environment must not rerun a job.
os.environ.update(APE_PYTHON=sys.executable)

SYSTEMS = ["phrase", "hiero", "combined", "final"]
RESULTS = plan.results
LOGS = f"{RESULTS}/logs"
VERSION = version("ape-pipeline")
# Snakemake lowers this to the cores that it was given.
THREADS = 64
# For two jobs that can run side by side. Each then fills the other's serial stretches.
try:
    HALF_THE_THREADS = (min(workflow.cores, THREADS) + 1) // 2
except WorkflowError:
    # On a cluster, no total of cores need be given.
    HALF_THE_THREADS = THREADS


wildcard_constraints:
    dump="[A-Za-z0-9-]+",
    part="train|dev|test",
    shard=r"\d+",
    shards=r"\d+",
    links="main|a1",
    system="phrase|hiero",


def user_files(files):
    """Rules follow the content of users' files through a parameter, and ignore their times."""
    # Snakemake would take braces for wildcards.
    names = [str(file) for file in files if file and "{" not in str(file)]
    return names if plan.made_by_rules else [ancient(name) for name in names]


def memory(factor, least=1000):
    """Megabytes: a fixed part, and `factor` times the size of all the text."""
    return lambda wildcards, attempt: attempt * int(least + factor * plan.megabytes())


def fixed(value):
    """A parameter that may hold braces, which Snakemake would otherwise take for wildcards."""
    return lambda wildcards: value


def optional(value):
    return fixed([value] if value else [])


def content_of(*names):
    return lambda wildcards: [plan.digest(name) for name in names]


def corpora(wildcards):
    if "dump" in wildcards.keys():
        return [plan.dumps[wildcards.dump]]
    return plan.given[wildcards.part]


def corpus_inputs(wildcards):
    return user_files(file for dump in corpora(wildcards) for file in dump.files)


def corpus_names(wildcards):
    return [dump.corpus for dump in corpora(wildcards)]


def corpus_contents(wildcards):
    return [dump.content() for dump in corpora(wildcards)]


def dump_name(wildcards):
    return plan.dumps[wildcards.dump].corpus


def dump_contents(wildcards):
    return [dump.content() for dump in plan.dumps.values()]


def read_options(wildcards):
    keys = ("lang", "source_lang", "mt_command")
    return json.dumps({key: getattr(plan.config, key) for key in keys})


def archive_url(wildcards):
    download = plan.config.download
    return posixpath.join(download["base_url"], download[wildcards.part]["archive"])


def archive_sum(wildcards):
    return plan.config.download[wildcards.part]["sha256"]


def basis(wildcards):
    return json.dumps(plan.made_from(plan.basis))


def text_inputs(wildcards):
    return user_files(plan.monolingual[wildcards.dump].files)


def text_name(wildcards):
    return plan.monolingual[wildcards.dump].corpus


def text_content(wildcards):
    return plan.monolingual[wildcards.dump].content()


def bundled_parts(wildcards):
    return plan.parts(wildcards.links, *(["phrase"] if wildcards.links == "a1" else SYSTEMS))


def report_inputs(*further_parts):
    return {
        "bundle": f"{RESULTS}/bundle/main",
        "a1_bundle": [f"{RESULTS}/bundle/a1"] if plan.config.compare_a1 else [],
        "joined": [f"{RESULTS}/join/combined"] if plan.config.join else [],
        "parts": [*plan.parts("main", *SYSTEMS), *further_parts],
        "partition": f"{RESULTS}/partition",
        "jobs": plan.job_folders(SYSTEMS),
    }


def links_name(wildcards):
    return "a1_links" if wildcards.links == "a1" else "links"
