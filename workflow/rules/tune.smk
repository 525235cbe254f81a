rule tune:
    input:
        corpus=f"{RESULTS}/corpus/{{links}}",
        parts=plan.parts("{links}"),
        partition=f"{RESULTS}/partition",
        kenlm=user_files([plan.config.search.kenlm]),
    output:
        directory(f"{RESULTS}/parts/{{links}}/{{system}}"),
    log:
        f"{LOGS}/tune/{{links}}.{{system}}.log",
    threads: HALF_THE_THREADS
    resources:
        mem_mb=memory(30),
    params:
        search=fixed(plan.settings("search")),
        kenlm=content_of(plan.config.search.kenlm),
        tuning=fixed(plan.settings("tuning")),
        current=fixed(plan.warm_start()),
        seed=plan.config.seed,
    message:
        "Tuning the {wildcards.system} system"
    shell:
        '"$APE_PYTHON" -P -m ape.stages tune.tune'
        " --system {wildcards.system} --corpus {input.corpus:q}"
        " --parts {input.parts:q} --partition {input.partition:q} --search {params.search:q}"
        " --tuning {params.tuning:q} --current {params.current:q} --seed {params.seed}"
        " --threads {threads} --out {output:q} --log {log:q}"


rule combine:
    input:
        corpus=f"{RESULTS}/corpus/main",
        parts=plan.parts("main", "phrase", "hiero"),
        partition=f"{RESULTS}/partition",
    output:
        directory(f"{RESULTS}/parts/main/combined"),
    log:
        f"{LOGS}/combine.log",
    threads: THREADS
    resources:
        mem_mb=memory(30),
    params:
        tuning=fixed(plan.settings("tuning")),
        current=fixed(plan.warm_start()),
        seed=plan.config.seed,
    message:
        "Tuning the combination"
    shell:
        '"$APE_PYTHON" -P -m ape.stages tune.combine'
        " --corpus {input.corpus:q} --parts {input.parts:q}"
        " --partition {input.partition:q} --tuning {params.tuning:q}"
        " --current {params.current:q} --seed {params.seed}"
        " --threads {threads} --out {output:q} --log {log:q}"


rule gate:
    input:
        corpus=f"{RESULTS}/corpus/main",
        parts=[*plan.parts("main", "phrase", "hiero", "combined"), *plan.encoder()],
        partition=f"{RESULTS}/partition",
    output:
        directory(f"{RESULTS}/parts/main/final"),
    log:
        f"{LOGS}/gate.log",
    threads: THREADS
    resources:
        mem_mb=memory(30, least=3000),
    params:
        settings=fixed(plan.settings("gate")),
        current=fixed(plan.warm_start()),
        seed=plan.config.seed,
    message:
        "Learning which edits to trust"
    shell:
        '"$APE_PYTHON" -P -m ape.stages tune.gate'
        " --corpus {input.corpus:q} --parts {input.parts:q}"
        " --partition {input.partition:q} --settings {params.settings:q}"
        " --current {params.current:q} --seed {params.seed}"
        " --threads {threads} --out {output:q} --log {log:q}"
