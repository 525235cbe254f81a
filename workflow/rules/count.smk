rule language_model:
    input:
        f"{RESULTS}/corpus/main",
    output:
        directory(f"{RESULTS}/parts/language-model"),
    log:
        f"{LOGS}/language_model.log",
    threads: THREADS
    resources:
        mem_mb=memory(20),
    params:
        settings=fixed(plan.settings("language_model")),
    message:
        "Estimating the language model"
    shell:
        '"$APE_PYTHON" -P -m ape.stages count.language_model'
        " --corpus {input:q} --settings {params.settings:q}"
        " --threads {threads} --out {output:q} --log {log:q}"


# Not part of `all`: run `snakemake arpa`.
rule arpa:
    input:
        f"{RESULTS}/corpus/main",
    output:
        directory(f"{RESULTS}/arpa"),
    log:
        f"{LOGS}/arpa.log",
    threads: THREADS
    resources:
        mem_mb=memory(40),
    params:
        settings=fixed(plan.settings("language_model")),
    message:
        "Writing the language model to {output}"
    shell:
        '"$APE_PYTHON" -P -m ape.stages count.arpa'
        " --corpus {input:q} --settings {params.settings:q}"
        " --threads {threads} --out {output:q} --log {log:q}"


rule count_rules:
    input:
        f"{RESULTS}/corpus/{{links}}",
    output:
        directory(f"{RESULTS}/parts/{{links}}/rules"),
    log:
        f"{LOGS}/count_rules/{{links}}.log",
    threads: THREADS
    resources:
        mem_mb=memory(30),
    params:
        settings=fixed(plan.settings("rules")),
    message:
        "Counting rules"
    shell:
        '"$APE_PYTHON" -P -m ape.stages count.rules'
        " --corpus {input:q} --settings {params.settings:q}"
        " --threads {threads} --out {output:q} --log {log:q}"
