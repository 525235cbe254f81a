# Learns a post-editor from MT and its post-edits. config/README.md lists the settings.

from snakemake.utils import min_version

min_version("9.11.4")


include: "workflow/rules/common.smk"


rule all:
    input:
        f"{RESULTS}/publish",


onsuccess:
    print(plan.news(), end="", flush=True)


include: "workflow/rules/read.smk"
include: "workflow/rules/clean.smk"
include: "workflow/rules/split.smk"
include: "workflow/rules/tokenise.smk"
include: "workflow/rules/align.smk"
include: "workflow/rules/count.smk"
include: "workflow/rules/encoder.smk"
include: "workflow/rules/tune.smk"
include: "workflow/rules/join.smk"
include: "workflow/rules/publish.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/learning_curve.smk"
