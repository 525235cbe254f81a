rule read_outputs:
    input:
        dev=plan.given_set("dev"),
        test=plan.given_set("test"),
        files=user_files(plan.joining_files()),
    output:
        directory(f"{RESULTS}/join/outputs"),
    log:
        f"{LOGS}/read_outputs.log",
    priority: 1
    localrule: True
    params:
        dev=fixed(plan.joining("dev")),
        test=fixed(plan.joining("test")),
        contents=content_of(*plan.joining_files()),
    message:
        "Reading the outputs of further systems"
    shell:
        '"$APE_PYTHON" -P -m ape.stages join.read_outputs'
        " --dev {input.dev:q} --test {input.test:q}"
        " --dev-outputs {params.dev:q} --test-outputs {params.test:q}"
        " --out {output:q} --log {log:q}"


rule join:
    input:
        bundle=f"{RESULTS}/bundle/main",
        outputs=f"{RESULTS}/join/outputs",
        partition=f"{RESULTS}/partition",
    output:
        directory(f"{RESULTS}/join/combined"),
    log:
        f"{LOGS}/join.log",
    threads: THREADS
    resources:
        mem_mb=memory(10),
    params:
        tuning=fixed(plan.settings("tuning")),
        seed=plan.config.seed,
    message:
        "Tuning the combination with further systems"
    shell:
        '"$APE_PYTHON" -P -m ape.stages join.join'
        " --bundle {input.bundle:q} --outputs {input.outputs:q}"
        " --partition {input.partition:q} --tuning {params.tuning:q} --seed {params.seed}"
        " --threads {threads} --out {output:q} --log {log:q}"
