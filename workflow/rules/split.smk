rule split:
    input:
        cleaned=plan.per_dump("clean", basis=True),
        dev=plan.given_set("dev"),
        test=plan.given_set("test"),
    output:
        directory(f"{RESULTS}/split"),
    log:
        f"{LOGS}/split.log",
    localrule: True
    resources:
        mem_mb=memory(3),
    params:
        names=fixed([plan.dumps[dump].corpus for dump in plan.basis]),
        lang=plan.config.lang,
        basis=basis,
    message:
        "Setting dev and test apart"
    shell:
        '"$APE_PYTHON" -P -m ape.stages split.split'
        " --cleaned {input.cleaned:q} --names {params.names:q}"
        " --dev {input.dev:q} --test {input.test:q} --basis {params.basis:q}"
        " --lang {params.lang} --out {output:q} --log {log:q}"


rule partition:
    input:
        cleaned=plan.per_dump("clean"),
        dev=plan.given_set("dev"),
        test=plan.given_set("test"),
        split=f"{RESULTS}/split",
    output:
        directory(f"{RESULTS}/partition"),
    log:
        f"{LOGS}/partition.log",
    resources:
        mem_mb=memory(6),
    params:
        names=fixed(list(plan.names.values())),
        contents=dump_contents,
    message:
        "Listing the dropped pairs"
    shell:
        '"$APE_PYTHON" -P -m ape.stages split.partition'
        " --cleaned {input.cleaned:q} --names {params.names:q}"
        " --contents {params.contents} --dev {input.dev:q} --test {input.test:q}"
        " --split {input.split:q} --out {output:q} --log {log:q}"
