rule train_on_shares:
    input:
        corpus=f"{RESULTS}/corpus/main",
        bundle=f"{RESULTS}/bundle/main",
        partition=f"{RESULTS}/partition",
    output:
        directory(f"{RESULTS}/parts/learning-curve"),
    log:
        f"{LOGS}/train_on_shares.log",
    threads: THREADS
    resources:
        mem_mb=memory(30, least=3000),
    params:
        language_model=fixed(plan.settings("language_model")),
        rules=fixed(plan.settings("rules")),
        search=fixed(plan.settings("search")),
        tuning=fixed(plan.settings("tuning")),
        gate=fixed(plan.settings("gate")),
        seed=plan.config.seed,
    message:
        "Training on shares of the corpus"
    shell:
        '"$APE_PYTHON" -P -m ape.stages learning_curve.learning_curve'
        " --corpus {input.corpus:q} --bundle {input.bundle:q} --partition {input.partition:q}"
        " --language-model {params.language_model:q} --rules {params.rules:q}"
        " --search {params.search:q} --tuning {params.tuning:q} --gate {params.gate:q}"
        " --seed {params.seed} --threads {threads} --out {output:q} --log {log:q}"


# Not part of `all`: run `snakemake learning_curve`.
use rule evaluate as learning_curve with:
    input:
        **report_inputs(f"{RESULTS}/parts/learning-curve"),
    output:
        directory(f"{RESULTS}/learning-curve"),
    log:
        f"{LOGS}/learning_curve.log",
    message:
        "Writing the report with a learning curve to {output}"
