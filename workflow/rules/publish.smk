rule bundle:
    input:
        corpus=f"{RESULTS}/corpus/{{links}}",
        parts=bundled_parts,
        partition=f"{RESULTS}/partition",
        glossary=user_files([plan.config.glossary]),
    output:
        directory(f"{RESULTS}/bundle/{{links}}"),
    log:
        f"{LOGS}/bundle/{{links}}.log",
    threads: THREADS
    resources:
        mem_mb=memory(5),
    params:
        glossary=optional(plan.config.glossary),
        content=content_of(plan.config.glossary),
    message:
        "Writing the model"
    shell:
        '"$APE_PYTHON" -P -m ape.stages publish.bundle'
        " --corpus {input.corpus:q} --parts {input.parts:q}"
        " --partition {input.partition:q} --glossary {params.glossary:q}"
        " --threads {threads} --out {output:q} --log {log:q}"


rule evaluate:
    input:
        **report_inputs(),
    output:
        directory(f"{RESULTS}/report"),
    log:
        f"{LOGS}/evaluate.log",
    threads: THREADS
    resources:
        mem_mb=memory(10),
    params:
        lang=plan.config.lang,
        thesaurus=optional(plan.config.align.thesaurus),
        seed=plan.config.seed,
    message:
        "Evaluating on the test set"
    shell:
        '"$APE_PYTHON" -P -m ape.stages report.report'
        " --bundle {input.bundle:q} --a1-bundle {input.a1_bundle:q}"
        " --joined {input.joined:q} --parts {input.parts:q}"
        " --partition {input.partition:q} --jobs {input.jobs:q}"
        " --lang {params.lang} --thesaurus {params.thesaurus:q} --seed {params.seed}"
        " --threads {threads} --out {output:q} --log {log:q}"


# The model is no output of this rule, since Snakemake deletes outputs before it runs a job.
rule publish:
    input:
        bundle=f"{RESULTS}/bundle/main",
        report=f"{RESULTS}/report",
        partition=f"{RESULTS}/partition",
    output:
        directory(f"{RESULTS}/publish"),
    log:
        f"{LOGS}/publish.log",
    localrule: True
    threads: THREADS
    params:
        model=fixed(str(plan.model)),
        dumps=[f"{RESULTS}/dumps/{dump}" for dump in plan.dumps],
    message:
        "Putting the model in place"
    shell:
        '"$APE_PYTHON" -P -m ape.stages publish.publish'
        " --bundle {input.bundle:q} --report {input.report:q}"
        " --partition {input.partition:q} --model={params.model:q} --dumps {params.dumps:q}"
        " --threads {threads} --out {output:q} --log {log:q}"
