# The checkpoints are no output, since Snakemake deletes the outputs of a job that is cut short.
rule encoder:
    input:
        f"{RESULTS}/corpus/main",
    output:
        directory(f"{RESULTS}/parts/encoder"),
    log:
        f"{LOGS}/encoder.log",
    threads: THREADS
    resources:
        mem_mb=memory(20, least=6000),
    params:
        settings=fixed(plan.settings("neural")),
        pretrained=content_of(*plan.pretrained_files()),
        use_source=fixed(json.dumps({"use_source": plan.config.rules.use_source})),
        checkpoints=lambda wildcards, output: f"{os.path.dirname(output[0])}/checkpoints",
        seed=plan.config.seed,
    message:
        "Fine-tuning the encoder"
    shell:
        '"$APE_PYTHON" -P -m ape.stages encoder.encoder'
        " --corpus {input:q} --settings {params.settings:q} --rules {params.use_source:q}"
        " --checkpoints {params.checkpoints:q} --seed {params.seed}"
        " --threads {threads} --out {output:q} --log {log:q}"
